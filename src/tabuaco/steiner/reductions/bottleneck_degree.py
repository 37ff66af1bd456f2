"""The bottleneck degree test: replace a node without a prize by edges between its neighbours.

If any three or more of the node's edges cost at least a spanning tree of their far ends under the
special distance, some best tree has at most two of them. Each pair then becomes one edge, unless
the special distance test deletes it at once. Duin and Volgenant (1989), Networks 19, where it is
the test for non-terminals of degree k; with prizes, Uchoa (2006), Operations Research Letters 34.
"""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Floats, Ints, signed
from tabuaco.kernels.compiling import called, compiled
from tabuaco.steiner.bits import count_bits, has_bit
from tabuaco.steiner.heap import Heap, new_heap, push
from tabuaco.steiner.reductions.graph import (
    NONE,
    ReducedGraph,
    add_edge,
    delete_node,
    is_present,
    node_cost,
)
from tabuaco.steiner.reductions.interface import Context
from tabuaco.steiner.reductions.spanning import spanning_cost
from tabuaco.steiner.reductions.special_distance import LABEL, bar_node, search_paths

_ARCS_TRIED_PER_NEIGHBOUR = 60


class _Star(NamedTuple):
    """The arcs of the node under test."""

    arcs: Ints
    costs: Floats
    centre_cost: Floats  # one number: the node's own
    distance: Floats  # the special distance of each two far ends, without the node
    nearest: Floats  # scratch space for `spanning_cost`


def apply(degree: int, graph: ReducedGraph, context: Context) -> None:
    """Test the nodes that have exactly this many edges."""
    node_count = len(graph.prizes)
    star = _Star(
        arcs=np.zeros(degree, np.int64),
        costs=np.zeros(degree),
        centre_cost=np.zeros(1),
        distance=np.zeros((degree, degree)),
        nearest=np.zeros(degree),
    )
    labels = np.zeros(node_count, LABEL)
    context.limits.in_slices(_test_nodes, node_count, graph, star, new_heap(node_count), labels)


@compiled
def _test_nodes(
    node: int, most_work: int, graph: ReducedGraph, star: _Star, heap: Heap, labels: AnyArray
) -> tuple[int, int]:
    """Test the nodes from this one on. Return the next node, and the work."""
    degree = len(star.arcs)
    work = 0
    while node < len(labels) and work < most_work:
        work += 2
        is_candidate = graph.prizes[node] <= 0 and not graph.is_outdated[node]
        if is_candidate and _fill_star(graph, node, star):
            work += _measure_distances(graph, node, star, heap, labels)
            if _is_needless_as_fork(star) and _count_needed_pairs(star) <= degree:
                for one in range(degree):
                    for other in range(one):
                        if _is_pair_needed(star, one, other):
                            add_edge(graph, star.arcs[one], star.arcs[other])
                delete_node(graph, node)
        node += 1
    return node, work


@called
def _fill_star(graph: ReducedGraph, node: int, star: _Star) -> bool:
    """Copy the node's arcs into the star, and say whether they fill it exactly."""
    star.centre_cost[0] = node_cost(graph, node)
    count = 0
    for arc in range(signed(graph.first[node]), signed(graph.first[node + 1])):
        if is_present(graph, arc):
            if count == len(star.arcs):
                return False
            star.arcs[count] = arc
            star.costs[count] = graph.costs[graph.edge[arc]]
            count += 1
    return count == len(star.arcs)


@called
def _measure_distances(
    graph: ReducedGraph, node: int, star: _Star, heap: Heap, labels: AnyArray
) -> int:
    """Bound the special distances of the star's far ends from above. Return the work."""
    degree = len(star.arcs)
    star_cost = star.centre_cost[0]
    for cost in star.costs:
        star_cost += cost
    work = 0
    for one in range(degree - 1):
        search = 1 + degree * node + one  # no other search has this number
        source = signed(graph.head[star.arcs[one]])
        bar_node(labels, node, search)
        bar_node(labels, source, search)
        labels[source].dearest = 0.0
        labels[source].last = -np.inf  # No stretch has the source inside it.
        labels[source].first_arc = NONE
        push(heap, source, 0.0)
        work += search_paths(graph, star_cost, signed(_ARCS_TRIED_PER_NEIGHBOUR), heap, labels)
        for other in range(one + 1, degree):
            label = labels[graph.head[star.arcs[other]]]
            distance = label.dearest if label.search == search else np.inf
            star.distance[one, other] = star.distance[other, one] = distance
    return work


@called
def _is_needless_as_fork(star: _Star) -> bool:
    """Say whether any three or more of the edges can give way to a tree that costs no more."""
    degree = len(star.arcs)
    for chosen in range(1 << degree):
        is_fork = count_bits(chosen) > 2
        if is_fork:
            fork_cost = star.centre_cost[0]
            for place in range(degree):
                if has_bit(chosen, place):
                    fork_cost += star.costs[place]
            if spanning_cost(star.distance, chosen, fork_cost, star.nearest) > fork_cost:
                return False
    return True


@called
def _is_pair_needed(star: _Star, one: int, other: int) -> bool:
    """Say whether the way over these two edges would survive the special distance test."""
    return bool(
        star.costs[one] + star.centre_cost[0] + star.costs[other] < star.distance[one, other]
    )


@called
def _count_needed_pairs(star: _Star) -> int:
    count = 0
    for one in range(len(star.arcs)):
        for other in range(one):
            count += _is_pair_needed(star, one, other)
    return count
