"""Shortest paths from the nests: the exact answer that the ants are measured against."""

from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csgraph

from tabuaco.kernels.arrays import Floats, Ints, frozen

# Equally cheap paths can differ in their last digits, because floats round as they add.
COST_TOLERANCE = 1e-12


class Optimum(NamedTuple):
    """The shortest paths from the nests to the prizes.

    Attributes
    ----------
    distance : array
        For each node, the least cost from any nest. It is infinite if there is no path.
    cost : float
        The sum of `distance` over the reachable prizes.
    longest_path : int
        The most edges on any of the cheapest paths that were found to the prizes.
    """

    distance: Floats
    cost: float
    reachable_prizes: int
    longest_path: int


def find_optimum(matrix: Any, nests: Ints, prize_nodes: Ints) -> Optimum:
    """Run Dijkstra's algorithm from all the nests at once."""
    distance, previous, _ = csgraph.dijkstra(
        matrix, directed=False, indices=nests, min_only=True, return_predecessors=True
    )
    reachable = prize_nodes[np.isfinite(distance[prize_nodes])]
    return Optimum(
        distance=frozen(distance),
        cost=float(distance[reachable].sum()),
        reachable_prizes=len(reachable),
        longest_path=int(_depths(previous)[reachable].max(initial=0)),
    )


def fewest_moves(matrix: Any, nests: Ints) -> Floats:
    """Count, for each node, the fewest edges on a path from any nest."""
    moves: Floats = csgraph.dijkstra(
        matrix, directed=False, indices=nests, min_only=True, unweighted=True
    )
    return moves


def _depths(previous: Ints) -> Ints:
    """Find each node's depth in a forest of parent links.

    Pointer doubling takes a logarithmic number of rounds, so long paths stay cheap.
    """
    depth = (previous >= 0).astype(np.int64)
    ancestor = np.where(previous >= 0, previous, np.arange(len(previous)))
    while depth[ancestor].any():
        depth += depth[ancestor]
        ancestor = ancestor[ancestor]
    return depth
