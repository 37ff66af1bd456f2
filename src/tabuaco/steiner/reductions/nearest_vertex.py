"""The nearest vertex test: contract a node's cheapest edge, if each end's prize pays for it.

A tree with one end gains by taking the other, and can swap that edge for another at the node.
Beasley (1984), Networks 14; with prizes, Duin and Volgenant (1987), Networks 17.
"""

from tabuaco.kernels.arrays import signed
from tabuaco.kernels.compiling import compiled
from tabuaco.steiner.reductions.graph import (
    NONE,
    ReducedGraph,
    contract,
    is_present,
    mark_outdated,
    survivor,
    two_cheapest_arcs,
)
from tabuaco.steiner.reductions.interface import Context


def apply(graph: ReducedGraph, _context: Context) -> None:
    _test_nodes(graph)


@compiled
def _test_nodes(graph: ReducedGraph) -> None:
    """Test each node that is still there and whose arcs list all its edges."""
    for node in range(len(graph.prizes)):
        if graph.is_outdated[node] or graph.successor[node] != node:
            continue
        cheapest, _ = two_cheapest_arcs(graph, node)
        if cheapest == NONE:
            continue
        least_cost = graph.costs[graph.edge[cheapest]]
        if graph.prizes[node] < least_cost:
            continue
        for arc in range(cheapest, signed(graph.first[node + 1])):
            edge = signed(graph.edge[arc])
            if graph.costs[edge] == least_cost and is_present(graph, arc):
                neighbour = survivor(graph, signed(graph.head[arc]))
                if graph.prizes[neighbour] >= least_cost:
                    contract(graph, node, edge, neighbour)
                    mark_outdated(graph, neighbour)
                    break
