"""The degree tests of a directed graph: remove, contract or bypass a node by its ways in and out.

Leitner, Ljubic, Luipersbeck and Sinnl (2018), INFORMS J. Computing 30.
"""

import numpy as np

from tabuaco.kernels.arrays import Ints, signed
from tabuaco.kernels.compiling import called, compiled
from tabuaco.steiner.reductions.graph import (
    ReducedGraph,
    add_edge,
    contract,
    delete_edge,
    delete_node,
    is_present,
    mark_outdated,
    survivor,
)
from tabuaco.steiner.reductions.interface import Context


def apply(graph: ReducedGraph, _context: Context) -> None:
    most_arcs = int(np.diff(graph.first).max(initial=0))
    _test_nodes(graph, np.empty(most_arcs, np.int64), np.empty(most_arcs, np.int64))


@compiled
def _test_nodes(graph: ReducedGraph, ways_in: Ints, ways_out: Ints) -> None:
    """Test each node but the root, if its arcs list all its edges. The lists are scratch space."""
    for node in range(len(graph.prizes)):
        if node == graph.fixed_root or graph.is_outdated[node]:
            continue
        in_count = 0
        out_count = 0
        for arc in range(signed(graph.first[node]), signed(graph.first[node + 1])):
            if not is_present(graph, arc):
                continue
            if graph.ends[graph.edge[arc], 1] == node:
                ways_in[in_count] = arc
                in_count += 1
            elif _far_end(graph, arc) == graph.fixed_root:
                delete_edge(graph, signed(graph.edge[arc]))
            else:
                ways_out[out_count] = arc
                out_count += 1
        _test_node(graph, node, ways_in[:in_count], ways_out[:out_count])


@called
def _test_node(graph: ReducedGraph, node: int, ways_in: Ints, ways_out: Ints) -> None:
    """Test one node. Its ways are its own arcs, so each has its head at the neighbour."""
    if not len(ways_in):
        delete_node(graph, node)
        return
    cheapest = ways_in[0]
    for arc in ways_in:
        if graph.costs[graph.edge[arc]] < graph.costs[graph.edge[cheapest]]:
            cheapest = arc
    edge = signed(graph.edge[cheapest])
    parent = _far_end(graph, cheapest)
    pays_as_leaf = graph.prizes[node] > graph.costs[edge]
    # Any tree that holds the node also holds this parent, and may as well enter it from there.
    has_certain_parent = parent == graph.fixed_root or _all_lead_to(graph, ways_in, parent, parent)

    if not (len(ways_out) or pays_as_leaf):
        delete_node(graph, node)
    elif has_certain_parent and graph.prizes[node] >= graph.costs[edge]:
        for arc in ways_in:
            if arc != cheapest:
                delete_edge(graph, signed(graph.edge[arc]))
        contract(graph, node, edge, parent)
        mark_outdated(graph, parent)
    elif not graph.prizes[node] and _cannot_fork(graph, ways_in, ways_out):
        for way_in in ways_in:
            for way_out in ways_out:
                if _far_end(graph, way_in) != _far_end(graph, way_out):
                    add_edge(graph, way_in, way_out)
        delete_node(graph, node)


@called
def _cannot_fork(graph: ReducedGraph, ways_in: Ints, ways_out: Ints) -> bool:
    """Say whether a tree can leave the node by only one way, however it has come in."""
    if len(ways_out) == 1:
        return True
    if len(ways_out) > 2 or len(ways_in) > 2:
        return False
    # A tree that comes from one of the two neighbours cannot go back to it.
    return _all_lead_to(graph, ways_in, _far_end(graph, ways_out[0]), _far_end(graph, ways_out[1]))


@called
def _all_lead_to(graph: ReducedGraph, ways: Ints, one: int, other: int) -> bool:
    """Say whether the far end of each way is one of these two nodes."""
    for arc in ways:
        end = _far_end(graph, arc)
        if end != one and end != other:
            return False
    return True


@called
def _far_end(graph: ReducedGraph, arc: int) -> int:
    return survivor(graph, signed(graph.head[arc]))
