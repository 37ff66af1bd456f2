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
        arc, _ = two_cheapest_arcs(graph, node)
        if arc == NONE:
            continue
        neighbour = survivor(graph, signed(graph.head[arc]))
        edge = signed(graph.edge[arc])
        each_end_pays = graph.costs[edge] <= min(graph.prizes[node], graph.prizes[neighbour])
        if each_end_pays:
            contract(graph, node, edge, neighbour)
            mark_outdated(graph, neighbour)
