"""Stripping a graph of its leaves, in linear time."""

import numpy as np

from tabuaco.kernels.arrays import Flags, Ints


def stripped_nodes(edges: Ints, keep: Flags) -> Flags:
    """By node: whether it goes when leaves outside `keep` are removed until none is left."""
    degrees = np.bincount(edges.ravel(), minlength=len(keep)) + 2 * keep
    if leaves := np.flatnonzero(degrees == 1).tolist():
        # A leaf's only neighbour is the XOR of its remaining neighbours.
        neighbour_xor = np.zeros(len(keep), np.int64)
        np.bitwise_xor.at(neighbour_xor, edges.ravel(), edges[:, ::-1].ravel())
        degree, neighbours = degrees.data, neighbour_xor.data  # these index faster than arrays
        for leaf in leaves:
            if degree[leaf] == 1:
                parent = neighbours[leaf]
                degree[leaf] = 0
                degree[parent] -= 1
                neighbours[parent] ^= leaf
                if degree[parent] == 1:
                    leaves.append(parent)
    return np.asarray(degrees == 0)


def without_idle_leaves(ends: Ints, nodes: Ints, edges: Ints, keep: Flags) -> tuple[Ints, Ints]:
    """A tree's nodes and edges, cut back to those of `keep`, or to one node if it has none.

    `ends` are those of all the graph's edges. A leaf on a free edge does not show in the value.
    """
    gone = stripped_nodes(ends[edges], keep)
    left = nodes[~gone[nodes]]
    return left if len(left) else nodes[:1], edges[~gone[ends[edges]].any(axis=1)]
