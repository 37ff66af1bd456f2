"""The degree tests: remove nodes with no edge or one, and bypass those with two.

Duin and Volgenant (1989), Networks 19. The largest prize stays: it is a terminal, or else the
best tree of one node.
"""

import numpy as np

from tabuaco.kernels.arrays import Ints, signed
from tabuaco.kernels.compiling import called, compiled
from tabuaco.steiner.reductions.graph import (
    NONE,
    ReducedGraph,
    add_part,
    contract,
    delete_edge,
    delete_node,
    is_present,
    two_cheapest_arcs,
)
from tabuaco.steiner.reductions.interface import Context


def apply(graph: ReducedGraph, _context: Context) -> None:
    node_count = len(graph.prizes)
    _test_nodes(graph, np.zeros(node_count, np.int64), np.arange(node_count))


@compiled
def _test_nodes(graph: ReducedGraph, degree: Ints, pending: Ints) -> None:
    """Test each node on the stack `pending`, and again whenever it loses a neighbour."""
    node_count = len(graph.prizes)
    richest = signed(0)
    for node in range(node_count):
        if graph.prizes[node] > graph.prizes[richest]:
            richest = signed(node)
        for arc in range(signed(graph.first[node]), signed(graph.first[node + 1])):
            degree[node] += is_present(graph, arc)

    pending_count = node_count
    while pending_count:
        pending_count -= 1
        node = pending[pending_count]
        is_gone = graph.successor[node] != node
        if degree[node] > 2 or node == richest or is_gone:
            continue
        cheap_arc, dear_arc = two_cheapest_arcs(graph, node)
        if cheap_arc == NONE:
            delete_node(graph, node)
            continue
        neighbour = signed(graph.head[cheap_arc])
        edge = signed(graph.edge[cheap_arc])
        # A node whose prize does not pay for its cheapest edge is no leaf of some best tree.
        pays_as_leaf = graph.prizes[node] > graph.costs[edge]
        has_two_neighbours = dear_arc != NONE and graph.head[dear_arc] != neighbour
        if has_two_neighbours:
            if not pays_as_leaf:
                _bypass(graph, node, cheap_arc, dear_arc)
            continue

        if dear_arc != NONE:  # It is parallel to the cheap one.
            delete_edge(graph, signed(graph.edge[dear_arc]))
        if pays_as_leaf:
            contract(graph, node, edge, neighbour)
        else:
            delete_node(graph, node)
        if graph.prizes[neighbour] > graph.prizes[richest]:
            richest = neighbour
        degree[neighbour] -= degree[node]
        pending[pending_count] = neighbour
        pending_count += 1


@called
def _bypass(graph: ReducedGraph, node: int, kept_arc: int, dropped_arc: int) -> None:
    """Make one edge of the node's two. A prize is paid now and taken off it, and a cost added."""
    node_count = len(graph.prizes)
    edge = graph.edge[kept_arc]
    dropped_edge = graph.edge[dropped_arc]
    prize = graph.prizes[node]
    graph.costs[edge] = graph.costs[edge] - prize + graph.costs[dropped_edge]
    graph.tally[0].paid += max(prize, 0.0)
    graph.tally[0].removed += 2
    graph.prizes[node] = 0.0
    graph.successor[node] = NONE
    graph.is_edge_present[dropped_edge] = False
    add_part(graph, node, node_count + edge)
    add_part(graph, node_count + dropped_edge, node_count + edge)

    # The two arcs that led into the node now lead past it, and become each other's twins.
    one_end = graph.head[kept_arc]
    other_end = graph.head[dropped_arc]
    from_one = graph.twin[kept_arc]
    from_other = graph.twin[dropped_arc]
    graph.ends[edge, 0] = graph.head[from_other] = one_end
    graph.ends[edge, 1] = graph.head[from_one] = other_end
    graph.twin[from_one] = from_other
    graph.twin[from_other] = from_one
    graph.edge[from_other] = edge
