"""The adjacency arrays that ants walk on."""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import Floats, Indices, Ints, frozen


class Arcs(NamedTuple):
    """A graph with two arcs for each edge, one in each direction, sorted by the node they leave.

    The arcs that leave `node` are `range(first[node], first[node + 1])`.
    """

    first: Indices  # by node: its first arc
    tail: Indices  # by arc: the node that it leaves; an extra entry, of no node, marks the end
    head: Indices  # by arc: the node that it leads to
    twin: Indices  # by arc: the arc of the same edge in the other direction
    edge: Indices  # by arc
    cost: Floats  # by arc
    forward: Indices  # by edge: the arc from its first end to its second


def build_arcs(node_count: int, edges: Ints, costs: Floats) -> Arcs:
    """Build the arcs of a graph. Those that leave a node keep the order of the edge list."""
    # Before sorting, edge e has the arcs 2e and 2e + 1.
    tails = edges.ravel()
    # numpy sorts narrow integers by radix, which is quicker.
    order = np.argsort(tails.astype(np.min_scalar_type(node_count)), kind="stable")
    position = np.empty(len(order), np.uint32)
    position[order] = np.arange(len(order), dtype=np.uint32)
    unsorted_twin = order ^ 1
    edge = order // 2
    first = np.zeros(node_count + 1, np.uint32)
    np.cumsum(np.bincount(tails, minlength=node_count), out=first[1:])
    return Arcs(
        first=frozen(first),
        tail=frozen(np.append(tails[order], node_count).astype(np.uint32)),
        head=frozen(tails[unsorted_twin].astype(np.uint32)),
        twin=frozen(position[unsorted_twin]),
        edge=frozen(edge.astype(np.uint32)),
        cost=frozen(costs[edge]),
        forward=frozen(position[::2].copy()),
    )
