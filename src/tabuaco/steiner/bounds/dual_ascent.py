"""Dual ascent: a lower bound on every tree, and what each arc would add to it.

Direct a tree away from its root. For a set W of nodes without the root, either an arc of the tree
enters W, or all prizes in W are left out. So W may be given an amount y(W), if that much is taken
off every arc into W and, in total, off the prizes in W. While nothing falls below 0,

    value of any tree >= sum of y + reduced costs of its arcs + unpaid prizes that it leaves out.

Each prize in turn raises y on the set of nodes that reach it by arcs of reduced cost 0, the set
whose entering arcs weigh least first. Wong (1984), Math. Programming 28; with prizes, Leitner,
Ljubic, Luipersbeck and Sinnl (2018), INFORMS J. Computing 30.
"""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arcs import Arcs
from tabuaco.kernels.arrays import Flags, Floats, Indices, Ints, signed
from tabuaco.kernels.compiling import called, compiled
from tabuaco.steiner.heap import Heap, clear, fill, is_empty, least_key, new_heap, pop, push
from tabuaco.steiner.problem import NO_ROOT, TreeProblem

_NO_NODE = -1
# A turn ends once the arcs into its set weigh this many times as much as those into the next set.
_WEIGHT_RATIO_TO_YIELD = 1.1


class Ascent(NamedTuple):
    """An ascent under way. Its bound and its reduced costs hold between any two turns.

    Without a root, `bound - load[node]` bounds the trees that hold the node.
    """

    bound: Floats  # one number: the sum of y
    reduced: Floats  # by arc
    unpaid: Floats  # by node: what is left of its prize
    load: Floats  # by node: the sum of y over the sets that hold it
    weights: Floats  # by arc
    active: Heap  # the prized nodes that may raise their sets, by the weight of the arcs into them

    # A prize that another one reaches waits until that one is spent. The root is never spent.
    waits_for: Ints  # by node, as a union-find forest: itself unless it waits
    first_waiter: Ints  # this and the next: by node, a linked list of those that wait for it
    next_waiter: Ints

    # The rest describes the set of the prize whose turn it is.
    members: Indices
    is_member: Flags  # by node
    joined_at: Floats  # by node: how far the turn had raised y when it was scanned, or infinity
    payers: Indices  # a stack of the members whose prizes are not yet spent
    frontier: Heap  # the nodes outside, by how far y must rise for them to join

    @property
    def is_over(self) -> bool:
        return not self.active.size[0]


def new_ascent(problem: TreeProblem, weights: Floats | None = None) -> Ascent:
    """Start an ascent with every y at 0. By default all arcs weigh the same."""
    node_count = len(problem.prizes)
    ascent = Ascent(
        bound=np.zeros(1),
        reduced=problem.arcs.cost.copy(),
        unpaid=problem.prizes.copy(),
        load=np.zeros(node_count),
        weights=np.ones(len(problem.arcs.cost)) if weights is None else weights,
        active=new_heap(node_count),
        waits_for=np.arange(node_count),
        first_waiter=np.full(node_count, _NO_NODE),
        next_waiter=np.empty(node_count, np.int64),
        members=np.empty(node_count, np.uint32),
        is_member=np.zeros(node_count, bool),
        joined_at=np.full(node_count, np.inf),
        payers=np.empty(node_count, np.uint32),
        frontier=new_heap(node_count),
    )
    if problem.directed:
        ascent.weights[problem.arcs.cost == np.inf] = 0
    prized = np.flatnonzero(problem.prizes)
    fill(ascent.active, prized[prized != problem.root])
    if problem.root != NO_ROOT:
        ascent.unpaid[problem.root] = np.inf
    return ascent


def partly_undone(ascent: Ascent, problem: TreeProblem, kept: float, weights: Floats) -> Ascent:
    """Start a new ascent from every y of this one multiplied by `kept`, between 0 and 1.

    The four amounts below are linear in y, so each is a mix of its first and its present value.
    """
    again = new_ascent(problem, weights)
    for name in ("bound", "reduced", "unpaid", "load"):
        amounts = getattr(again, name)
        amounts *= 1 - kept
        amounts += kept * getattr(ascent, name)
    return again


@compiled
def ascend(arcs: Arcs, ascent: Ascent, most_work: int) -> int:
    """Take turns until no prize is active or about `most_work` is done. Return the work done."""
    work = 0
    while work < most_work and not is_empty(ascent.active):
        prize = pop(ascent.active)
        size, raised, growing_work = grow_set(arcs, ascent, prize)
        work += growing_work + apply_turn(arcs, ascent, size, raised)
        root_cannot_reach_terminal = raised == np.inf
        if root_cannot_reach_terminal:
            clear(ascent.active)
    return work


@called
def grow_set(arcs: Arcs, ascent: Ascent, prize: int) -> tuple[int, float, int]:
    """Grow the set of a prized node for one turn, by Dijkstra's search against the arcs.

    The turn ends when the set meets another active prize, when its prizes are spent, or when
    another set has become much lighter. Return the set's size, how far y was raised, and the work.
    The caller must then call `apply_turn`.
    """
    size = _admit(ascent, prize, signed(0))
    scanned = 0
    payer_count = signed(0)
    holds_terminal = False
    entering_weight = 0.0
    raised = 0.0
    work = 0
    while True:
        while scanned < size:
            node = ascent.members[scanned]
            scanned += 1
            leader = _leader_of(ascent, node)
            meets_active_prize = leader != prize and ascent.unpaid[leader] > 0
            if meets_active_prize:
                _wait_for(ascent, prize, leader)
                return size, raised, work
            if ascent.unpaid[node] > 0:
                ascent.payers[payer_count] = node
                payer_count += 1
                holds_terminal |= ascent.unpaid[node] == np.inf
            size, weight_change = _scan(arcs, ascent, node, raised, size)
            entering_weight = max(entering_weight + weight_change, 0.0)
            degree = signed(arcs.first[node + 1]) - signed(arcs.first[node])
            work += 4 + degree

        # Nodes that have joined by a free arc may still wait in the frontier.
        while not is_empty(ascent.frontier) and ascent.is_member[ascent.frontier.items[0]]:
            pop(ascent.frontier)
        next_join = least_key(ascent.frontier)
        if next_join > raised:
            if entering_weight > _WEIGHT_RATIO_TO_YIELD * least_key(ascent.active):
                push(ascent.active, prize, entering_weight)
                return size, raised, work
            if not holds_terminal:
                payer_count, paid = _pay(ascent, payer_count, next_join - raised)
                if not payer_count:
                    _wake_waiters(ascent, size)
                    return size, raised + paid, work
            raised = next_join
            if raised == np.inf:
                return size, raised, work
        size = _admit(ascent, pop(ascent.frontier), size)
        work += 8


@called
def _scan(arcs: Arcs, ascent: Ascent, node: int, raised: float, size: int) -> tuple[int, float]:
    """Look at the arcs into a new member: admit the tails of free ones, and queue the others.

    Return the set's size, and the change in the weight of the arcs into it.
    """
    weight_change = 0.0
    ascent.joined_at[node] = raised
    for outward in range(arcs.first[node], arcs.first[node + 1]):
        neighbour = arcs.head[outward]
        inward = arcs.twin[outward]
        if ascent.joined_at[neighbour] < np.inf:
            # The arc to an earlier member entered the set until now.
            weight_change -= ascent.weights[outward]
            continue
        weight_change += ascent.weights[inward]
        if not ascent.is_member[neighbour]:
            joins_at = raised + ascent.reduced[inward]
            if joins_at == raised:
                size = _admit(ascent, neighbour, size)
            else:
                push(ascent.frontier, neighbour, joins_at)
    return size, weight_change


@called
def _admit(ascent: Ascent, node: int, size: int) -> int:
    """Add the node to the set, and return the set's new size."""
    ascent.members[size] = node
    ascent.is_member[node] = True
    return size + 1


@called
def _pay(ascent: Ascent, payer_count: int, amount: float) -> tuple[int, float]:
    """Take the amount off the set's prizes, the latest first, as far as they suffice.

    Return how many prizes are not yet spent, and what was paid.
    """
    paid = 0.0
    while payer_count:
        payer = ascent.payers[payer_count - 1]
        share = min(ascent.unpaid[payer], max(amount - paid, 0.0))
        ascent.unpaid[payer] -= share
        paid += share
        if ascent.unpaid[payer] > 0:
            break
        payer_count -= 1
    return payer_count, paid


@called
def apply_turn(arcs: Arcs, ascent: Ascent, size: int, raised: float) -> int:
    """Add a turn to the bound, take it off the arcs, and empty its set. Return the work.

    An arc entered the set from when its head joined until its tail did, or until the turn ended.
    """
    work = size
    ascent.bound[0] += raised
    for node in ascent.members[:size]:
        since = ascent.joined_at[node]
        if since < raised < np.inf:
            ascent.load[node] += raised - since
            for outward in range(arcs.first[node], arcs.first[node + 1]):
                inward = arcs.twin[outward]
                until = min(raised, ascent.joined_at[arcs.head[outward]])
                if until > since:
                    # This repeats the sum in `_scan`, so an arc that let its tail join gets 0.
                    ascent.reduced[inward] = max(since + ascent.reduced[inward] - until, 0.0)
                work += 1
    for node in ascent.members[:size]:
        ascent.is_member[node] = False
        ascent.joined_at[node] = np.inf
    clear(ascent.frontier)
    return work


@called
def _leader_of(ascent: Ascent, node: int) -> int:
    """Follow the waiting prizes from the node to one that does not wait, halving the path."""
    waits_for = ascent.waits_for
    leader = signed(node)
    while waits_for[leader] != leader:
        waits_for[leader] = waits_for[waits_for[leader]]
        leader = waits_for[leader]
    return leader


@called
def _wait_for(ascent: Ascent, prize: int, leader: int) -> None:
    ascent.waits_for[prize] = leader
    ascent.next_waiter[prize] = ascent.first_waiter[leader]
    ascent.first_waiter[leader] = prize


@called
def _wake_waiters(ascent: Ascent, size: int) -> None:
    """Make active again the prizes that waited for a member, now that all members are spent."""
    for node in ascent.members[:size]:
        waiter = ascent.first_waiter[node]
        ascent.first_waiter[node] = _NO_NODE
        while waiter != _NO_NODE:
            if ascent.unpaid[waiter] > 0:
                ascent.waits_for[waiter] = waiter
                push(ascent.active, waiter, 0.0)
            waiter = ascent.next_waiter[waiter]
