"""A graph as the sparse matrix that scipy's graph routines take."""

from typing import Any

import numpy as np
from scipy.sparse import csgraph, csr_array

from tabuaco.kernels.arrays import Floats, Ints


def cost_matrix(node_count: int, edges: Ints, costs: Floats) -> Any:
    """Build the matrix of costs. Of parallel edges, which scipy would add, the cheapest counts."""
    # Each pair of nodes becomes one number, so that sorting brings parallel edges together.
    pairs = edges.min(axis=1) * node_count + edges.max(axis=1)
    order = np.argsort(pairs)
    starts = np.flatnonzero(np.diff(pairs[order], prepend=-1))
    cheapest = np.minimum.reduceat(costs[order], starts) if len(starts) else costs
    low, high = (part.astype(np.int32) for part in np.divmod(pairs[order[starts]], node_count))
    return csr_array((cheapest, (low, high)), shape=(node_count, node_count))


def components(matrix: Any) -> Ints:
    """Label each node with the number of its connected component."""
    labels: Ints = csgraph.connected_components(matrix, directed=False)[1]
    return labels
