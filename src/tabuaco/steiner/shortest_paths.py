"""Dijkstra's search from many nodes at once."""

import numpy as np

from tabuaco.kernels.arcs import Arcs
from tabuaco.kernels.arrays import Flags, Floats, Ints
from tabuaco.kernels.compiling import compiled
from tabuaco.steiner.heap import Heap, is_empty, new_heap, pop, push


def lower_distances(
    arcs: Arcs, costs: Floats, distance: Floats, limit: float, gains: Floats | None = None
) -> Ints:
    """Go on from the distances given, up to `limit`. Leaving a node earns its gain.

    Return for each node the one at which its path began.
    """
    nodes = len(distance)
    gains, base = np.zeros(nodes) if gains is None else gains, np.arange(nodes)
    _spread(arcs, costs, distance, base, gains, limit, new_heap(nodes), np.zeros(nodes, bool))
    return base


def voronoi_regions(arcs: Arcs, is_base: Flags) -> tuple[Ints, Floats]:
    """By node: the nearest base, and its distance. A node that reaches none is its own base."""
    distance = np.where(is_base, 0, np.inf)
    return lower_distances(arcs, arcs.cost.copy(), distance, np.inf), distance


@compiled
def _spread(
    arcs: Arcs,
    costs: Floats,
    distance: Floats,
    base: Ints,
    gains: Floats,
    limit: float,
    heap: Heap,
    settled: Flags,
) -> None:
    for node in range(len(distance)):
        if distance[node] <= limit and distance[node] < np.inf:
            push(heap, node, distance[node])
    while not is_empty(heap):
        node = pop(heap)
        settled[node] = True
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            other, reach = arcs.head[arc], distance[node] - gains[node] + costs[arc]
            if reach <= limit and reach < distance[other] and not settled[other]:
                distance[other], base[other] = reach, base[node]
                push(heap, other, reach)
