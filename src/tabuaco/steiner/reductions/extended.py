"""The extended tests: follow a short tree from an edge or a fork before ruling it out.

An edge that no best tree holds is deleted. A node at which none forks is replaced by edges between
its neighbours. `subtrees.py` has the method and its sources.
"""

import numpy as np

from tabuaco.kernels.arrays import Ints, signed
from tabuaco.kernels.compiling import called, compiled
from tabuaco.steiner.bits import count_bits, has_bit, with_bit
from tabuaco.steiner.reductions.distances import special_distances
from tabuaco.steiner.reductions.graph import (
    NONE,
    ReducedGraph,
    add_edge,
    delete_edge,
    delete_node,
    is_present,
    mark_outdated,
)
from tabuaco.steiner.reductions.interface import Context
from tabuaco.steiner.reductions.subtrees import (
    Subtree,
    is_case_ruled_out,
    list_arcs,
    new_subtree,
    start_at,
)


def apply(graph: ReducedGraph, context: Context) -> None:
    """Run both tests, if there are bounds and the graph is small enough for the tables."""
    bounds = context.bounds
    node_count = len(graph.prizes)
    if not bounds or node_count > context.settings.extended_tests_most_nodes:
        return
    tree = new_subtree(bounds.costs, special_distances(bounds.problem, context.limits))
    # All nodes are tested before any is replaced, since the tests do not see new edges.
    usable_pairs = np.full(node_count, NONE)
    context.limits.in_slices(_run_tests, 2 * node_count, graph, tree, usable_pairs)
    _replace_nodes(graph, usable_pairs, tree.arcs)


@compiled
def _run_tests(
    turn: int, most_work: int, graph: ReducedGraph, tree: Subtree, usable_pairs: Ints
) -> tuple[int, int]:
    """Give each node a turn for its edges, and then each one for itself.

    Return the next turn, and the work.
    """
    node_count = len(usable_pairs)
    counts = tree.counts[0]
    counts.work = 0
    while turn < 2 * node_count and counts.work < most_work:
        node = turn % node_count
        if turn < node_count:
            for arc in range(signed(graph.first[node]), signed(graph.first[node + 1])):
                if graph.head[arc] > node and is_present(graph, arc):
                    start_at(tree, node)
                    tree.arcs[0] = arc
                    that_arc_alone = signed(1)
                    if is_case_ruled_out(graph, tree, that_arc_alone):
                        delete_edge(graph, signed(graph.edge[arc]))
        else:
            usable_pairs[node] = _usable_pairs(graph, tree, node)
        counts.work += 5
        turn += 1
    return turn, counts.work


@called
def _usable_pairs(graph: ReducedGraph, tree: Subtree, node: int) -> int:
    """Return a bit for each case of two arcs that a best tree may use, or NONE if the node stays.

    A node without a prize can be replaced only if every case in which a tree forks there is ruled
    out. It also stays if it would take more new edges than it has.
    """
    start_at(tree, node)
    degree = list_arcs(graph, tree, signed(0))
    if degree < 3:
        return NONE
    for case in range(1 << degree):
        is_fork = count_bits(case) > 2
        if is_fork:
            start_at(tree, node)
            list_arcs(graph, tree, signed(0))
            if not is_case_ruled_out(graph, tree, case):
                return NONE
    usable = signed(0)
    for case in range(1 << degree):
        is_pair = count_bits(case) == 2
        if is_pair:
            start_at(tree, node)
            list_arcs(graph, tree, signed(0))
            if not is_case_ruled_out(graph, tree, case):
                usable = with_bit(usable, case)
                if count_bits(usable) > degree:
                    return NONE
    return usable


@compiled
def _replace_nodes(graph: ReducedGraph, usable_pairs: Ints, arcs: Ints) -> None:
    """Replace each node that passed by an edge for each usable pair. `arcs` is scratch space.

    A replacement makes all neighbours outdated, so they stay: their cases would no longer fit.
    """
    for node in range(len(usable_pairs)):
        if usable_pairs[node] == NONE or graph.is_outdated[node]:
            continue
        count = 0
        for arc in range(signed(graph.first[node]), signed(graph.first[node + 1])):
            if is_present(graph, arc):
                mark_outdated(graph, signed(graph.head[arc]))
                for earlier in range(count):
                    case = 1 << count | 1 << earlier
                    if has_bit(usable_pairs[node], case):
                        add_edge(graph, arc, arcs[earlier])
                arcs[count] = arc
                count += 1
        delete_node(graph, node)
