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
    is_there,
    two_cheapest_arcs,
)
from tabuaco.steiner.reductions.interface import Context


def apply(graph: ReducedGraph, _context: Context) -> None:
    _test_nodes(graph, np.zeros(len(graph.prizes), np.int64), np.arange(len(graph.prizes)))


@compiled
def _test_nodes(graph: ReducedGraph, degree: Ints, waiting: Ints) -> None:
    count, richest = len(graph.prizes), signed(0)
    for node in range(count):
        richest = signed(node) if graph.prizes[node] > graph.prizes[richest] else richest
        for arc in range(signed(graph.first[node]), signed(graph.first[node + 1])):
            degree[node] += is_there(graph, arc)
    while count:
        count -= 1
        node = waiting[count]
        if degree[node] > 2 or node == richest or graph.successor[node] != node:
            continue
        cheap, dear = two_cheapest_arcs(graph, node)
        if cheap == NONE:
            delete_node(graph, node)
            continue
        other, edge = signed(graph.head[cheap]), signed(graph.edge[cheap])
        pays = graph.prizes[node] > graph.costs[edge]
        if dear != NONE and graph.head[dear] != other:
            if not pays:  # no best tree needs to end here
                _bypass(graph, node, cheap, dear)
            continue
        if dear != NONE:
            delete_edge(graph, signed(graph.edge[dear]))
        if pays:
            contract(graph, node, edge, other)
        else:
            delete_node(graph, node)
        richest = other if graph.prizes[other] > graph.prizes[richest] else richest
        degree[other] -= degree[node]
        waiting[count] = other
        count += 1


@called
def _bypass(graph: ReducedGraph, node: int, kept: int, other: int) -> None:
    """Make one edge of the node's two. Its prize is paid now, and taken off that edge."""
    nodes, edge, prize = len(graph.prizes), graph.edge[kept], graph.prizes[node]
    graph.costs[edge] = graph.costs[edge] - prize + graph.costs[graph.edge[other]]
    graph.tally[0].paid += prize
    graph.tally[0].removed += 2
    graph.prizes[node], graph.successor[node], graph.present[graph.edge[other]] = 0.0, NONE, False
    add_part(graph, node, nodes + edge)
    add_part(graph, nodes + graph.edge[other], nodes + edge)
    there, back = graph.twin[kept], graph.twin[other]
    graph.ends[edge, 0] = graph.head[back] = graph.head[kept]
    graph.ends[edge, 1] = graph.head[there] = graph.head[other]
    graph.twin[there], graph.twin[back], graph.edge[back] = back, there, edge
