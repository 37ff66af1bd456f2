"""Drafts from networkx graphs, and the prizes and terminals that Python's objects give by node."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from tabuaco.errors import TabuacoError, flag
from tabuaco.formats.draft import Draft
from tabuaco.formats.entries import amount, is_missing, located
from tabuaco.formats.graphs.attributes import add_costs, add_prizes
from tabuaco.formats.prize_entries import PrizeEntry, add_named_prizes, add_terminals


def draft_from_networkx(graph: Any, cost: Any, prize: Any, name: str) -> Draft:
    """Read a graph's nodes, edges and attributes, as `Puzzle.from_networkx` describes."""
    if not hasattr(graph, "is_multigraph"):
        raise wrong_type(name, "graph", "a networkx Graph or MultiGraph", graph)
    if graph.is_directed():
        raise TabuacoError(
            f"{name}: directed arcs are not supported; graph.to_undirected() drops the directions"
        )
    ids = list(map(str, graph))
    if len(set(ids)) < len(ids):  # Nodes such as 1 and "1" look the same.
        ids = [f"{node_id} #{place}" for place, node_id in enumerate(ids)]
    number = {node: place for place, node in enumerate(graph)}
    draft = Draft(name, ids, given_nodes=number)
    edges = []
    for u, v, attributes in graph.edges(data=True):
        draft.ends.extend((number[u], number[v]))
        edges.append(attributes)

    if cost is None:
        draft.set_all_costs(1.0)
    elif _can_name_attribute(cost):
        add_costs(draft, edges, cost)
    else:
        raise wrong_type(name, "cost", "an attribute's name, or None for unit costs", cost)

    if is_mapping(prize):
        add_prize_pairs(draft, prize.items())
    elif _can_name_attribute(prize):
        if prize not in ("prize", None) and not any(prize in node for node in graph.nodes.values()):
            raise TabuacoError(
                f"{name}: no node has a prize, since none has the attribute {prize!r}"
            )
        add_prizes(draft, graph.nodes.values(), prize, signed=True)
    else:
        raise wrong_type(name, "prize", "an attribute's name, a mapping or a Series", prize)
    return draft


def add_prize_pairs(draft: Draft, prizes: Iterable[tuple[object, object]]) -> None:
    """Add prizes from pairs of a node and its value. A missing value is no prize."""
    entries = []
    for node, value in prizes:
        if not is_missing(value):
            place = f"{draft.origin}, prizes, node {node}"
            with located(place):
                prize = amount(value, "prize", signed=True)
            entries.append(PrizeEntry(place, draft.id_of(node), prize))
    draft.notices += add_named_prizes(draft, entries)


def add_given_terminals(draft: Draft, terminals: object, skip_absent: bool) -> None:
    """Add the terminals that a caller gave: none, one node, or several."""
    ids = [] if terminals is None else draft.ids_of(terminals)
    are_flags = set(ids) <= {"True", "False"} or set(ids) == {"0", "1"}
    if are_flags and len(ids) == len(draft.ids) > 2:
        raise TabuacoError(
            f"{draft.origin}: terminals must list nodes, not hold a flag for each node; "
            "numpy.flatnonzero gives the places of the flags"
        )
    entries = [PrizeEntry(f"{draft.origin}, terminals", node_id) for node_id in ids]
    draft.notices += add_terminals(draft, entries, flag("skip_absent", skip_absent))


def wrong_type(name: str, argument: str, wanted: str, value: object) -> TabuacoError:
    return TabuacoError(f"{name}: {argument} must be {wanted}, not {type(value).__name__}")


def is_frame(value: object) -> bool:
    """Recognise a DataFrame without importing pandas."""
    return hasattr(value, "iloc") and getattr(value, "ndim", 0) == 2


def is_series(value: object) -> bool:
    return hasattr(value, "iloc") and not is_frame(value)


def is_mapping(value: object) -> bool:
    """Tell whether a value gives something by node, as a dict and a Series do."""
    return isinstance(value, Mapping) or is_series(value)


def _can_name_attribute(value: object) -> bool:
    return isinstance(value, Hashable) and not callable(value)
