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
from tabuaco.steiner.heap import Heap, new_heap, push
from tabuaco.steiner.reductions.graph import NONE, ReducedGraph, add_edge, delete_node, is_there
from tabuaco.steiner.reductions.interface import Context
from tabuaco.steiner.reductions.special_distance import LABEL, bar, spread

_REACH = 60  # about so many arcs are tried from each neighbour


class _Star(NamedTuple):
    """The arcs of one node."""

    arcs: Ints
    costs: Floats
    distance: Floats  # the special distance of each two far ends, without the node


def apply(degree: int, graph: ReducedGraph, context: Context) -> None:
    nodes = len(graph.prizes)
    star = _Star(np.zeros(degree, np.int64), np.zeros(degree), np.zeros((degree, degree)))
    arguments = graph, star, new_heap(nodes), np.zeros(nodes, LABEL)
    context.limits.in_slices(_test_nodes, nodes, *arguments)


@compiled
def _test_nodes(
    node: int, most_work: int, graph: ReducedGraph, star: _Star, heap: Heap, labels: AnyArray
) -> tuple[int, int]:
    work, degree = 0, len(star.arcs)
    while node < len(labels) and work < most_work:
        work += 2
        if not (graph.prizes[node] or graph.outdated[node]) and _has_star(graph, node, star):
            work += _measure(graph, node, star, heap, labels)
            if _is_needless_as_fork(star) and _add_edges(graph, star, False) <= degree:
                _add_edges(graph, star, True)
                delete_node(graph, node)
        node += 1
    return node, work


@called
def _has_star(graph: ReducedGraph, node: int, star: _Star) -> bool:
    """Fill the star in, if the node has exactly that many arcs."""
    count = 0
    for arc in range(signed(graph.first[node]), signed(graph.first[node + 1])):
        if is_there(graph, arc):
            if count == len(star.arcs):
                return False
            star.arcs[count], star.costs[count] = arc, graph.costs[graph.edge[arc]]
            count += 1
    return count == len(star.arcs)


@called
def _measure(graph: ReducedGraph, node: int, star: _Star, heap: Heap, labels: AnyArray) -> int:
    work, degree, longest = 0, len(star.arcs), 0.0
    for cost in star.costs:
        longest += cost
    for one in range(degree - 1):
        search, end = 1 + degree * node + one, signed(graph.head[star.arcs[one]])
        bar(labels, node, search)
        bar(labels, end, search)
        labels[end].dearest, labels[end].last, labels[end].first_arc = 0.0, 0.0, NONE
        push(heap, end, 0.0)
        work += spread(graph, longest, _REACH, heap, labels)
        for other in range(one + 1, degree):
            label = labels[graph.head[star.arcs[other]]]
            distance = label.dearest if label.search == search else np.inf
            star.distance[one, other] = star.distance[other, one] = distance
    return work


@called
def _is_needless_as_fork(star: _Star) -> bool:
    degree = len(star.arcs)
    for chosen in range(1 << degree):  # as bits
        size, cost = 0, 0.0
        for one in range(degree):
            size += chosen >> one & 1
            cost += star.costs[one] * (chosen >> one & 1)
        if size > 2 and _spanning_cost(star.distance, chosen) > cost:
            return False
    return True


@called
def _spanning_cost(distance: Floats, chosen: int) -> float:
    """Prim's algorithm on the few rows whose bits are set."""
    joined, total = chosen & -chosen, 0.0
    while joined != chosen:
        least, nearest = np.inf, chosen
        for one in range(len(distance)):
            for other in range(len(distance)):
                across = joined >> one & (chosen ^ joined) >> other & 1
                if across and distance[one, other] < least:
                    least, nearest = distance[one, other], 1 << other
        joined, total = joined | nearest, total + least
    return total


@called
def _add_edges(graph: ReducedGraph, star: _Star, really: bool) -> int:
    count = 0
    for one in range(len(star.arcs)):
        for other in range(one):
            if star.costs[one] + star.costs[other] < star.distance[one, other]:
                count += 1
                if really:
                    add_edge(graph, star.arcs[one], star.arcs[other])
    return count
