"""Stripping a graph of its leaves, in linear time."""

import numpy as np

from tabuaco.kernels.arrays import Flags, Ints


def stripped_nodes(edges: Ints, keep: Flags) -> Flags:
    """Flag the nodes that go when leaves outside `keep` are removed until none is left."""
    # Two edges more ensure that a node to keep never counts as a leaf.
    degrees = np.bincount(edges.ravel(), minlength=len(keep)) + 2 * keep
    if leaves := np.flatnonzero(degrees == 1).tolist():
        # A leaf's only neighbour is the XOR of its remaining neighbours.
        neighbour_xor = np.zeros(len(keep), np.int64)
        np.bitwise_xor.at(neighbour_xor, edges.ravel(), edges[:, ::-1].ravel())
        # Memory views are quicker to index than arrays.
        degree = degrees.data
        neighbours = neighbour_xor.data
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
    """Cut a tree back until all its leaves are in `keep`, and return its nodes and edges.

    `ends` has the two ends of each edge of the whole graph. A tree with no node in `keep` shrinks
    to one node. Solvers leave such leaves on edges of no cost, where they do not change the value.
    """
    gone = stripped_nodes(ends[edges], keep)
    nodes_left = nodes[~gone[nodes]]
    if not len(nodes_left):
        nodes_left = nodes[:1]
    edges_left = edges[~gone[ends[edges]].any(axis=1)]
    return nodes_left, edges_left
