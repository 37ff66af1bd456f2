"""From a reader's draft to a puzzle: the rules that all formats share."""

import numpy as np

from tabuaco.errors import TabuacoError, counted, log
from tabuaco.formats.draft import BACKWARD, BOTH, CLOSED, FORWARD, Draft
from tabuaco.formats.entries import check_size, listed, located, quoted
from tabuaco.kernels.arrays import Floats, Ints
from tabuaco.kernels.matrices import components, cost_matrix
from tabuaco.kernels.reach import Reach
from tabuaco.puzzles.puzzle import Puzzle


def assemble(draft: Draft, name: str, source: str, nests: object) -> Puzzle:
    """Make the puzzle of a draft, choose its nests, and log its notices."""
    with located(draft.origin):
        check_size(len(draft.ids), len(draft.costs))
    edges, costs, loops = _edges_without_loops(draft)
    prize_nodes = np.array(draft.prize_nodes(), np.int64)
    given_places = None
    if draft.directed:
        edges, costs, given_places = _arcs(draft)
        named = _named_nests(draft, nests)
        chosen = named or [0]
        _note_shape_of_arcs(draft, edges, prize_nodes, named)
    else:
        matrix = cost_matrix(len(draft.ids), edges, costs)
        _note_repeated(draft, len(costs) - matrix.nnz)
        named = _named_nests(draft, nests)
        chosen = _undirected_nests(draft, components(matrix), prize_nodes, named)

    by_node = np.zeros(len(draft.ids))
    by_node[list(draft.values)] = list(draft.values.values())
    negative = int((by_node < 0).sum())
    if negative:
        draft.notices.append(f"took {counted(negative, 'negative prize')} as costs of nodes")
    for notice in draft.notices:
        log.warning("%s: %s", draft.origin, notice)

    node_ids = draft.id_array()
    settings = {}
    if nests is not None:
        settings["nests"] = ", ".join(map(str, node_ids[chosen]))
    return Puzzle(
        name=name,
        source=source,
        node_ids=node_ids,
        edges=edges,
        costs=costs,
        prize_nodes=prize_nodes,
        prize_values=np.maximum(by_node, 0)[prize_nodes],
        nests=np.array(chosen),
        settings=settings,
        notices=tuple(draft.notices),
        rooted=bool(named),
        given_nodes=np.fromiter(draft.given_nodes, object) if draft.given_nodes else None,
        given_loops=tuple(loops.tolist()),
        node_costs=np.where(by_node < 0, -by_node, 0),
        directed=draft.directed,
        given_places=given_places,
    )


def _edges_without_loops(draft: Draft) -> tuple[Ints, Floats, Ints]:
    """Return the proper edges, their costs, and the places that the self-loops had."""
    edges = np.asarray(draft.ends, np.int64).reshape(-1, 2)
    proper = edges[:, 0] != edges[:, 1]
    if not proper.all():
        draft.notices.append(f"ignored {counted(int((~proper).sum()), 'self-loop')}")
    return edges[proper], np.asarray(draft.costs, np.float64)[proper], np.flatnonzero(~proper)


def _arcs(draft: Draft) -> tuple[Ints, Floats, Ints]:
    """Make an arc of each way of each proper edge. Return them, their costs and their edges."""
    edges = np.asarray(draft.ends, np.int64).reshape(-1, 2)
    ways = np.frombuffer(draft.ways or bytes([BOTH]) * len(edges), np.uint8)
    is_open = (ways[:, None] & [FORWARD, BACKWARD]) > 0
    is_proper = edges[:, :1] != edges[:, 1:]
    places, side = np.nonzero(is_open & is_proper)  # The side is that of the arc's tail.
    with located(draft.origin):
        check_size(edges=len(places))
    arcs = np.column_stack([edges[places, side], edges[places, 1 - side]])
    costs = np.column_stack([draft.costs, draft.reverse_costs or draft.costs])
    if closed := draft.ways.count(CLOSED):
        draft.notices.append(f"ignored {counted(closed, 'edge')} closed in both directions")
    if len(edges) and (ways == BOTH).all():
        draft.notices.append("no edge is one-way")
    return arcs, costs[places, side], places


def _note_repeated(draft: Draft, count: int) -> None:
    if count:
        draft.notices.append(f"kept {counted(count, 'repeated edge')} as parallel edges")


def _note_shape_of_arcs(draft: Draft, arcs: Ints, prize_nodes: Ints, nests: list[int]) -> None:
    """Give notice of repeated arcs, and of prizes to which no path leads from a named nest."""
    _note_repeated(draft, len(arcs) - len(np.unique(arcs @ [len(draft.ids), 1])))
    if not nests:
        return
    is_reached = Reach(len(draft.ids), arcs, directed=True).from_roots(np.array(nests))
    if unreachable := int((~is_reached[prize_nodes]).sum()):
        starts = listed(str(draft.ids[node]) for node in nests)
        draft.notices.append(
            f"along the arcs, a tree that starts at {starts} has "
            f"{counted(unreachable, 'unreachable prize')}"
        )


def _undirected_nests(
    draft: Draft, component: Ints, prize_nodes: Ints, named: list[int]
) -> list[int]:
    """Return the named nests or else a default one, and give notice of prizes out of reach."""
    chosen = named or [_default_nest(draft, component, prize_nodes)]
    unreachable = int((~np.isin(component[prize_nodes], component[chosen])).sum())
    if unreachable:
        # The notice must hold for an unrooted tree too, which any puzzle may be asked for.
        starts = listed(str(draft.ids[node]) for node in chosen)
        draft.notices.append(
            f"the graph is in separate parts, so a path or tree that starts at {starts} has "
            f"{counted(unreachable, 'unreachable prize')}; an unrooted tree may lie in any one part"
        )
    return chosen


def _default_nest(draft: Draft, component: Ints, prize_nodes: Ints) -> int:
    """Pick the first node or, if it reaches no prize, the first of the part with most prizes."""
    prizes_in = np.bincount(component[prize_nodes], minlength=component.max() + 1)
    if prizes_in[component[0]] or not len(prize_nodes):
        return 0
    nest = int(prizes_in[component].argmax())
    draft.notices.append(
        f"the first node, {draft.ids[0]}, reaches no prize, so paths start at {draft.ids[nest]}, "
        "the first node of the component with most prizes"
    )
    return nest


def _named_nests(draft: Draft, wanted: object) -> list[int]:
    """Find the nests that the user named or, if `wanted` is None, those that the file names."""
    if wanted is None:
        return list(dict.fromkeys(draft.roots))
    nests: dict[int, None] = {}
    for node_id in draft.ids_of(wanted):
        node = draft.find_by_any_name(node_id)
        if node is None:
            raise TabuacoError(f"{draft.origin}: unknown nest {quoted(node_id)} in puzzle.nests")
        if node in nests:
            raise TabuacoError(f"puzzle.nests names {quoted(node_id)} twice")
        nests[node] = None
    if not nests:
        raise TabuacoError("puzzle.nests is empty: name at least one node")
    return list(nests)
