"""Dijkstra's search from many nodes at once."""

import numpy as np

from tabuaco.kernels.arcs import Arcs
from tabuaco.kernels.arrays import Flags, Floats, Ints
from tabuaco.kernels.compiling import compiled
from tabuaco.steiner.heap import Heap, is_empty, new_heap, pop, push


def lower_distances(
    arcs: Arcs, costs: Floats, distance: Floats, limit: float, gains: Floats | None = None
) -> Ints:
    """Lower `distance` in place to that of the shortest paths from the distances given.

    Paths longer than `limit` are not followed. Leaving a node takes its gain off a path's length.
    Return for each node the one at which its path began.
    """
    node_count = len(distance)
    if gains is None:
        gains = np.zeros(node_count)
    base = np.arange(node_count)
    settled = np.zeros(node_count, bool)
    _dijkstra(arcs, costs, distance, base, gains, limit, new_heap(node_count), settled)
    return base


def voronoi_regions(arcs: Arcs, is_base: Flags) -> tuple[Ints, Floats]:
    """Find each node's nearest base and its distance. A node that reaches none is its own base."""
    distance = np.where(is_base, 0, np.inf)
    # The copy is writable like all other costs here, which spares the kernel a second compilation.
    base = lower_distances(arcs, arcs.cost.copy(), distance, np.inf)
    return base, distance


@compiled
def _dijkstra(
    arcs: Arcs,
    costs: Floats,
    distance: Floats,
    base: Ints,
    gains: Floats,
    limit: float,
    heap: Heap,
    settled: Flags,
) -> None:
    """Settle each node at most once, so the search ends even where gains outweigh costs."""
    for node in range(len(distance)):
        if distance[node] <= limit and distance[node] < np.inf:
            push(heap, node, distance[node])
    while not is_empty(heap):
        node = pop(heap)
        settled[node] = True
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            head = arcs.head[arc]
            length = distance[node] - gains[node] + costs[arc]
            if length <= limit and length < distance[head] and not settled[head]:
                distance[head] = length
                base[head] = base[node]
                push(heap, head, length)
