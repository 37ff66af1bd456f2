"""From a reader's draft to a puzzle: the rules that all formats share."""

import numpy as np

from tabuaco.errors import TabuacoError, counted, log
from tabuaco.formats.draft import Draft
from tabuaco.formats.entries import check_size, listed, located, quoted
from tabuaco.kernels.arrays import Floats, Ints
from tabuaco.kernels.matrices import components, cost_matrix
from tabuaco.puzzles.puzzle import Puzzle


def assemble(draft: Draft, name: str, source: str, nests: object) -> Puzzle:
    """Make the puzzle of a draft, choose its nests, and log its notices."""
    edges, costs, loops = _edges_without_loops(draft)
    prize_nodes = np.array(draft.prize_nodes(), np.int64)
    matrix = cost_matrix(len(draft.ids), edges, costs)
    repeated = len(costs) - matrix.nnz
    if repeated:
        draft.notices.append(f"kept {counted(repeated, 'repeated edge')} as parallel edges")

    component = components(matrix)
    named = _named_nests(draft, nests)
    chosen = named or [_default_nest(draft, component, prize_nodes)]
    unreachable = int((~np.isin(component[prize_nodes], component[chosen])).sum())
    if unreachable:
        # The notice must hold for an unrooted tree too, which any puzzle may be asked for.
        starts = listed(str(draft.ids[node]) for node in chosen)
        draft.notices.append(
            f"the graph is in separate parts, so a path or tree that starts at {starts} has "
            f"{counted(unreachable, 'unreachable prize')}; an unrooted tree may lie in any one part"
        )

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
    )


def _edges_without_loops(draft: Draft) -> tuple[Ints, Floats, Ints]:
    """Return the proper edges, their costs, and the places that the self-loops had."""
    with located(draft.origin):
        check_size(len(draft.ids), len(draft.costs))
    edges = np.asarray(draft.ends, np.int64).reshape(-1, 2)
    proper = edges[:, 0] != edges[:, 1]
    if not proper.all():
        draft.notices.append(f"ignored {counted(int((~proper).sum()), 'self-loop')}")
    return edges[proper], np.asarray(draft.costs, np.float64)[proper], np.flatnonzero(~proper)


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
