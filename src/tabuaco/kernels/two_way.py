"""Directed graphs in which every arc has an opposite one of the same cost.

Any tree of such a graph can point away from any of its nodes, at the same cost. So the graph can
be solved as an undirected one, for which the solver has stronger methods.
"""

import numpy as np
from scipy.sparse import csgraph

from tabuaco.kernels.arrays import Floats, Ints
from tabuaco.kernels.matrices import components, cost_matrix


def all_are_two_way(arcs: Ints, costs: Floats) -> bool:
    """Tell whether the arcs come in opposite pairs of the same cost."""
    tails, heads = arcs.T
    if not np.array_equal(np.bincount(tails), np.bincount(heads)):  # This spares most the sorting.
        return False
    opposite = _opposite_arcs(arcs, costs)
    return np.array_equal(arcs[opposite], arcs[:, ::-1]) and np.array_equal(costs[opposite], costs)


def _opposite_arcs(arcs: Ints, costs: Floats) -> Ints:
    """Pair each arc with its opposite, given that all are two-way."""
    tails, heads = arcs.T
    opposite = np.empty(len(arcs), np.int64)
    opposite[np.lexsort((costs, heads, tails))] = np.lexsort((costs, tails, heads))
    return opposite


def pointing_away(arcs: Ints, costs: Floats, chosen: Ints, roots: Ints) -> Ints:
    """Swap each of a forest's arcs that points toward its root for the opposite one, and sort.

    If `roots` is empty, each tree starts at its first node.
    """
    if not len(chosen):
        return chosen
    ends = arcs[chosen]
    node_count = 1 + int(max(ends.max(), roots.max(initial=0)))
    links = cost_matrix(node_count, ends, np.ones(len(ends)))
    if not len(roots):
        _, roots = np.unique(components(links), return_index=True)
    depth = csgraph.dijkstra(links, directed=False, indices=roots, min_only=True)
    points_away = depth[ends[:, 0]] < depth[ends[:, 1]]
    return np.sort(np.where(points_away, chosen, _opposite_arcs(arcs, costs)[chosen]))
