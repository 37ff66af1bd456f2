"""The adjacency arrays that ants walk on."""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import Floats, Indices, Ints, frozen


class Arcs(NamedTuple):
    """Each edge as two arcs. Those that leave `node` are `first[node] .. first[node + 1]`."""

    first: Indices
    tail: Indices  # the node an arc leaves; one more entry, of no node, ends the last node's arcs
    head: Indices  # the node an arc leads to
    twin: Indices  # the same edge, the other way
    edge: Indices
    cost: Floats
    forward: Indices  # by edge: its arc in the direction of reference


def build_arcs(node_count: int, edges: Ints, costs: Floats) -> Arcs:
    """Arcs at each node keep the order of the edge list."""
    tails = edges.ravel()
    # numpy sorts narrow integers by radix, which is quicker.
    order = np.argsort(tails.astype(np.min_scalar_type(node_count)), kind="stable")
    position = np.empty(len(order), np.uint32)
    position[order] = np.arange(len(order), dtype=np.uint32)
    first = np.zeros(node_count + 1, np.uint32)
    np.cumsum(np.bincount(tails, minlength=node_count), out=first[1:])
    return Arcs(
        first=frozen(first),
        tail=frozen(np.append(tails[order], node_count).astype(np.uint32)),
        head=frozen(tails[order ^ 1].astype(np.uint32)),
        twin=frozen(position[order ^ 1]),
        edge=frozen((order >> 1).astype(np.uint32)),
        cost=frozen(costs[order >> 1]),
        forward=frozen(position[::2].copy()),
    )
