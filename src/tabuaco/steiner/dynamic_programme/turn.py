"""The graph as the dynamic programme sees it, and its notes on the set whose turn it is."""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Flags, Floats, Indices, Ints
from tabuaco.steiner.bits import WORD_BITS
from tabuaco.steiner.dynamic_programme.tables import NONE, Tables
from tabuaco.steiner.heap import Heap, new_heap

# A node's label is the cheapest known way to join the set to the node.
_LABEL = np.dtype(
    [
        ("turn", np.int64),  # the rest holds only during this turn
        ("cost", np.float64),
        ("slack", np.float64),  # as in a state
        ("bottleneck", np.float64),  # see `walk_tree`
        ("walk", np.int64),  # the last walk that found the node common to all its trees
        ("one", np.int32),  # this and the next two: as in a state
        ("other", np.int32),
        ("arc", np.int32),
        ("unsettled_neighbours", np.int32),
        ("is_valid", np.bool_),  # it may yet become a state
    ],
    align=True,
)
_COUNTS = np.dtype([("turns", np.int64), ("walks", np.int64)])
_PENDING = np.dtype([("state", np.int64), ("bottleneck", np.float64)])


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
    root: int  # its place in `terminals`
    shares: Floats  # by node and terminal
    base: Floats  # a row for sets without the root, and one for those with it
    usable: Flags  # the same two rows, by arc: the rest of a better tree may cross it
    margin: float  # costs closer than this may be equal but for rounding


class Turn(NamedTuple):
    """The scratch space of the set whose turn it is. The next set reuses it."""

    counts: AnyArray  # one _COUNTS record
    labels: AnyArray  # by node
    heap: Heap
    settled: Ints  # nodes, cheapest first
    terminals: Ints  # those of the set
    state_at: Ints  # by node: the state that was last noted there
    pending: AnyArray  # a stack of the states that a walk has yet to visit
    common_nodes: Ints  # those that all trees of the latest walks hold
    # The rest of a best tree avoids a node if the set's own tree costs more than its threshold.
    threshold: Floats
    reached: Ints  # by node: the last turn in which the rest reached it, or was barred from it
    level: Floats  # by node: the least threshold on the rest's best way to it
    queue: Ints
    members: Ints  # the bits of some set
    partners: Ints  # a bit for each finished set


def new_turn(node_count: int, terminal_count: int, tables: Tables) -> Turn:
    return Turn(
        counts=np.zeros(1, _COUNTS),
        labels=np.zeros(node_count, _LABEL),
        heap=new_heap(node_count),
        settled=np.empty(node_count, np.int64),
        terminals=np.empty(terminal_count, np.int64),
        state_at=np.full(node_count, NONE),
        pending=np.empty(terminal_count + 1, _PENDING),
        common_nodes=np.empty(node_count, np.int64),
        threshold=np.full(node_count, np.inf),
        reached=np.zeros(node_count, np.int64),
        level=np.empty(node_count),
        queue=np.empty(node_count + 1, np.int64),
        members=np.zeros(tables.members.shape[1], np.int64),
        partners=np.empty(len(tables.finished) // WORD_BITS, np.int64),
    )
