"""Drafts from networkx graphs and from pandas DataFrames."""

from collections.abc import Hashable
from typing import Any

from tabuaco.errors import TabuacoError, one_of
from tabuaco.formats.dialect import EDGE_COSTS
from tabuaco.formats.draft import Draft
from tabuaco.formats.frames import add_edge_frame, is_frame
from tabuaco.formats.given_prizes import add_given_prizes, is_mapping, wrong_type
from tabuaco.formats.graphs.attributes import Attributes, add_costs, add_prizes


def draft_from_networkx(graph: Any, cost: Any, prize: Any, skip_absent: bool, name: str) -> Draft:
    """Read a graph's nodes, edges and attributes, as `Puzzle.from_networkx` describes."""
    if not hasattr(graph, "is_multigraph"):
        raise wrong_type(name, "graph", "a networkx graph", graph)
    ids = list(map(str, graph))
    if len(set(ids)) < len(ids):  # Nodes such as 1 and "1" look the same.
        ids = [f"{node_id} #{place}" for place, node_id in enumerate(ids)]
    number = {node: place for place, node in enumerate(graph)}
    draft = Draft(name, ids, given_nodes=number, node_attributes=list(graph.nodes.values()))
    edges = []
    for u, v, attributes in graph.edges(data=True):
        draft.ends.extend((number[u], number[v]))
        edges.append(attributes)
    _add_graph_costs(draft, edges, cost)
    if graph.is_directed():
        draft.direct_forward()

    if is_mapping(prize) or is_frame(prize):
        add_given_prizes(draft, prize, skip_absent)
    elif not _can_name_attribute(prize):
        raise wrong_type(name, "prize", "an attribute's name, a mapping or a Series", prize)
    elif prize in ("prize", None) or any(prize in node for node in draft.node_attributes):
        add_prizes(draft, prize, signed=True)
    else:
        raise TabuacoError(f"{name}: no node has a prize, since none has the attribute {prize!r}")
    return draft


def draft_from_frames(
    edges: Any, prizes: Any, costs: Any, directed: bool, skip_absent: bool, name: str
) -> Draft:
    """Read a frame of edges and their nodes' prizes, as `Puzzle.from_frames` describes."""
    if not is_frame(edges):
        raise wrong_type(name, "edges", "a pandas DataFrame", edges)
    draft = Draft(name)
    add_edge_frame(draft, edges, needs_costs=costs is None, directed=directed)
    if costs is not None:
        draft.set_all_costs(EDGE_COSTS[one_of("costs", costs, EDGE_COSTS)])
    if is_mapping(prizes) or is_frame(prizes):
        add_given_prizes(draft, prizes, skip_absent)
    elif prizes is not None:
        raise wrong_type(name, "prizes", "a DataFrame, a Series or a mapping", prizes)
    return draft


def _add_graph_costs(draft: Draft, edges: list[Attributes], cost: Any) -> None:
    """Take the costs from an attribute. "unit" and "zero" set them, if no edge has that one."""
    if not _can_name_attribute(cost):
        raise wrong_type(draft.origin, "cost", "an attribute's name, or None for unit costs", cost)
    if cost is None:
        draft.set_all_costs(EDGE_COSTS["unit"])
    elif cost in EDGE_COSTS and not any(cost in edge for edge in edges):
        draft.set_all_costs(EDGE_COSTS[str(cost)])
    else:
        add_costs(draft, edges, cost)


def _can_name_attribute(value: object) -> bool:
    return isinstance(value, Hashable) and not callable(value)
