"""The graph as the dynamic programme sees it, and its notes on the set whose turn it is."""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Flags, Floats, Indices, Ints
from tabuaco.steiner.dynamic_programme.tables import Tables
from tabuaco.steiner.heap import Heap, new_heap

# By node: the cheapest known way to join the set to it.
_LABEL = np.dtype(
    [
        ("turn", np.int64),  # the rest holds only during this turn
        ("cost", np.float64),
        ("slack", np.float64),
        ("bottleneck", np.float64),  # the dearest key path above it, in the least of the trees
        ("walk", np.int64),  # the last walk down one of those that passed it, if all others did
        ("one", np.int32),  # this and the next two: as in a state
        ("other", np.int32),
        ("arc", np.int32),
        ("open_arcs", np.int32),  # how many of its neighbours have not been settled
        ("is_valid", np.bool_),  # it may yet become a state
    ],
    align=True,
)
_COUNTS = np.dtype([("turns", np.int64), ("walks", np.int64)])
_STEP = np.dtype([("state", np.int64), ("bottleneck", np.float64)])


class DualGraph(NamedTuple):
    """A graph with a dual solution, by which the rest of a tree is bounded.

    A tree that joins the set S to a node must be completed by one that costs at least

        base(node) - sum over t in S of shares(node, t),

    since that enters every cut which holds the node or was raised by a terminal outside S. If S
    holds the root, the rest is directed away from the node, and only the latter cuts count.
    """

    first: Indices
    head: Indices
    twin: Indices
    cost: Floats
    terminals: Ints
    terminal_at: Ints  # by node: its place in `terminals`, or NONE
    root: int  # likewise
    shares: Floats
    base: Floats  # a row for sets without the root, and one for those with it
    usable: Flags  # the same two rows, by arc: the rest of a better tree may cross it
    margin: float  # costs closer than this may be equal but for rounding


class Turn(NamedTuple):
    counts: AnyArray  # one _COUNTS record
    labels: AnyArray
    heap: Heap
    settled: Ints  # nodes, cheapest first
    inside: Ints  # the set's terminals
    state_at: Ints  # by node: some state there
    steps: AnyArray  # a stack, for walks down a tree
    tree: Ints  # the nodes that a walk has passed
    # By node: the rest of a best tree avoids it, if the set's own tree costs more than this.
    threshold: Floats
    reached: Ints  # by node: the last turn in which the rest reached it, or was barred from it
    level: Floats  # by node: the least threshold on the rest's best way to it
    queue: Ints
    members: Ints  # the bits of some set
    partners: Ints  # a bit for each finished set


def new_turn(nodes: int, terminals: int, tables: Tables) -> Turn:
    return Turn(
        counts=np.zeros(1, _COUNTS),
        labels=np.zeros(nodes, _LABEL),
        heap=new_heap(nodes),
        settled=np.empty(nodes, np.int64),
        inside=np.empty(terminals, np.int64),
        state_at=np.full(nodes, -1),
        steps=np.empty(terminals + 1, _STEP),
        tree=np.empty(nodes, np.int64),
        threshold=np.full(nodes, np.inf),
        reached=np.zeros(nodes, np.int64),
        level=np.empty(nodes),
        queue=np.empty(nodes + 1, np.int64),
        members=np.zeros(tables.members.shape[1], np.int64),
        partners=np.empty(tables.occurs.shape[1], np.int64),
    )
