"""The extended tests: follow a short tree from an edge or a fork before ruling it out.

An edge that no best tree holds is deleted. A node at which none forks is replaced by edges between
its neighbours. `subtrees.py` has the method and its sources.
"""

import numpy as np

from tabuaco.kernels.arrays import Ints, signed
from tabuaco.kernels.compiling import called, compiled
from tabuaco.steiner.reductions.distances import special_distances
from tabuaco.steiner.reductions.graph import (
    NONE,
    ReducedGraph,
    add_edge,
    delete_edge,
    delete_node,
    is_there,
)
from tabuaco.steiner.reductions.interface import Context
from tabuaco.steiner.reductions.subtrees import (
    Subtree,
    extend,
    is_ruled_out,
    list_arcs,
    new_subtree,
    plant,
)

_MOST_NODES = 200_000  # each takes about a kilobyte


def apply(graph: ReducedGraph, context: Context) -> None:
    bounds, limits, nodes = context.bounds, context.limits, len(graph.prizes)
    if bounds and nodes <= _MOST_NODES:
        tree = new_subtree(bounds.costs, special_distances(bounds.problem, limits))
        # All nodes are tested before any is replaced, since the tests do not see new edges.
        pairs = np.full(nodes, NONE)
        limits.in_slices(_test_nodes, 2 * nodes, graph, tree, pairs)
        _replace_nodes(graph, pairs, tree.arcs)


@compiled
def _test_nodes(
    turn: int, most_work: int, graph: ReducedGraph, tree: Subtree, pairs: Ints
) -> tuple[int, int]:
    """Each node has a turn for its edges, and later one for itself."""
    counts, nodes = tree.counts[0], len(pairs)
    counts.work = 0
    while turn < 2 * nodes and counts.work < most_work:
        node = turn % nodes
        if turn >= nodes:
            pairs[node] = _usable_pairs(graph, tree, node)
        else:
            for arc in range(signed(graph.first[node]), signed(graph.first[node + 1])):
                if graph.head[arc] > node and is_there(graph, arc):
                    plant(tree, node)
                    tree.arcs[0] = arc
                    if _fails(graph, tree, signed(1)):
                        delete_edge(graph, signed(graph.edge[arc]))
        turn, counts.work = turn + 1, counts.work + 5
    return turn, counts.work


@called
def _fails(graph: ReducedGraph, tree: Subtree, case: int) -> bool:
    return extend(graph, tree, signed(0), case) or is_ruled_out(graph, tree)


@called
def _usable_pairs(graph: ReducedGraph, tree: Subtree, node: int) -> int:
    """A bit for each case of two arcs that a best tree may use. NONE if the node must stay."""
    plant(tree, node)
    degree, usable, count = list_arcs(graph, tree, signed(0)), 0, 0
    if degree < 3:
        return NONE
    for forks in (True, False):
        for case in range(1 << degree):
            size = 0
            for at in range(degree):
                size += case >> at & 1
            if size > 2 if forks else size == 2:
                plant(tree, node)
                list_arcs(graph, tree, signed(0))
                if not _fails(graph, tree, case):
                    usable, count = usable | 1 << case, count + 1
                    if forks or count > degree:
                        return NONE
    return usable


@compiled
def _replace_nodes(graph: ReducedGraph, pairs: Ints, arcs: Ints) -> None:
    for node in range(len(pairs)):
        if pairs[node] != NONE and not graph.outdated[node]:
            degree = 0
            for arc in range(signed(graph.first[node]), signed(graph.first[node + 1])):
                if is_there(graph, arc):
                    graph.outdated[graph.head[arc]] = graph.tally[0].outdated = True
                    for earlier in range(degree):
                        if pairs[node] >> (1 << degree | 1 << earlier) & 1:
                            add_edge(graph, arc, arcs[earlier])
                    arcs[degree] = arc
                    degree += 1
            delete_node(graph, node)
