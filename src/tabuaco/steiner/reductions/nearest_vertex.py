"""The nearest vertex test: contract a node's cheapest edge, if either end's prize pays for it.

A tree with one end gains by taking the other, and can swap that edge for another at the node.
Beasley (1984), Networks 14; with prizes, Duin and Volgenant (1987), Networks 17.
"""

from tabuaco.kernels.arrays import signed
from tabuaco.kernels.compiling import compiled
from tabuaco.steiner.reductions.graph import (
    NONE,
    ReducedGraph,
    contract,
    survivor,
    two_cheapest_arcs,
)
from tabuaco.steiner.reductions.interface import Context


def apply(graph: ReducedGraph, _context: Context) -> None:
    _test_nodes(graph)


@compiled
def _test_nodes(graph: ReducedGraph) -> None:
    for node in range(len(graph.prizes)):
        if graph.outdated[node] or graph.successor[node] != node:
            continue
        arc = two_cheapest_arcs(graph, node)[0]
        if arc == NONE:
            continue
        other, edge = survivor(graph, signed(graph.head[arc])), signed(graph.edge[arc])
        if graph.costs[edge] <= min(graph.prizes[node], graph.prizes[other]):
            contract(graph, node, edge, other)
            graph.outdated[other] = graph.tally[0].outdated = True
