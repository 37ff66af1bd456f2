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
from tabuaco.kernels.arrays import Flags, Floats, Indices, Ints
from tabuaco.kernels.compiling import called, compiled
from tabuaco.steiner.heap import Heap, clear, is_empty, least_key, new_heap, pop, push
from tabuaco.steiner.problem import NO_ROOT, TreeProblem

_NOBODY = -1
# A set grows until its entering arcs weigh this many times as much as those of the next in line.
_PATIENCE = 1.1


class Ascent(NamedTuple):
    """An ascent under way. Its bound and its reduced costs hold at any time."""

    bound: Floats  # one number: the sum of y
    reduced: Floats  # by arc
    unpaid: Floats  # by node: what is left of its prize
    load: Floats  # by node: the sum of y over the sets that hold it
    weights: Floats  # by arc
    line: Heap  # the prizes that may raise their sets
    # A prize that another one reaches waits until that one is spent; for the root, for ever.
    upstream: Ints
    first_waiter: Ints
    next_waiter: Ints
    # The set of the prize whose turn it is.
    members: Indices
    inside: Flags
    joined: Floats  # by member: how far the turn had raised y when it joined
    payers: Indices
    frontier: Heap


def new_ascent(problem: TreeProblem, root: int, weights: Floats | None = None) -> Ascent:
    """With NO_ROOT, `bound - load[node]` bounds the trees that hold the node."""
    nodes = len(problem.prizes)
    ascent = Ascent(
        bound=np.zeros(1),
        reduced=problem.arcs.cost.copy(),
        unpaid=problem.prizes.copy(),
        load=np.zeros(nodes),
        weights=np.ones(len(problem.arcs.cost)) if weights is None else weights,
        line=new_heap(nodes),
        upstream=np.arange(nodes),
        first_waiter=np.full(nodes, _NOBODY),
        next_waiter=np.empty(nodes, np.int64),
        members=np.empty(nodes, np.uint32),
        inside=np.zeros(nodes, bool),
        joined=np.full(nodes, np.inf),
        payers=np.empty(nodes, np.uint32),
        frontier=new_heap(nodes),
    )
    prized = np.flatnonzero(problem.prizes)
    prized = prized[prized != root]
    # With equal keys, any order is a heap.
    ascent.line.items[: len(prized)], ascent.line.size[0] = prized, len(prized)
    ascent.line.place[prized] = np.arange(1, len(prized) + 1)
    if root != NO_ROOT:
        ascent.unpaid[root] = np.inf
    return ascent


def partly_undone(
    ascent: Ascent, problem: TreeProblem, root: int, kept: float, weights: Floats
) -> Ascent:
    """A new ascent that starts from every y multiplied by `kept`, which is between 0 and 1."""
    again = new_ascent(problem, root, weights)
    for name in ("bound", "reduced", "unpaid", "load"):
        amounts = getattr(again, name)
        amounts *= 1 - kept
        amounts += kept * getattr(ascent, name)
    return again


@compiled
def ascend(arcs: Arcs, ascent: Ascent, most_work: int) -> int:
    """Go on until the line is empty or about `most_work` arcs were looked at; return how many."""
    work = 0
    while work < most_work and not is_empty(ascent.line):
        prize = pop(ascent.line)
        size, raised, looked_at = grow(arcs, ascent, prize)
        work += looked_at + settle(arcs, ascent, size, raised)
        if raised == np.inf:  # a terminal that the root cannot reach
            clear(ascent.line)
    return work


@called
def grow(arcs: Arcs, ascent: Ascent, prize: int) -> tuple[int, float, int]:
    """One turn, which is Dijkstra's search against the arcs: members, amount raised and work."""
    ascent.members[0], ascent.inside[prize] = prize, True
    size, scanned, payers, work = 1, 0, 0, 0
    raised, entering, endless = 0.0, 0.0, False
    while True:
        while scanned < size:
            node = ascent.members[scanned]
            scanned += 1
            source = _source(ascent, node)
            if source != prize and ascent.unpaid[source] > 0:
                _wait(ascent, prize, source)
                return size, raised, work
            if ascent.unpaid[node] > 0:
                ascent.payers[payers] = node
                payers += 1
                endless |= ascent.unpaid[node] == np.inf
            size, change = _scan(arcs, ascent, node, raised, size)
            entering = max(entering + change, 0.0)
            work += 4 + len(range(arcs.first[node], arcs.first[node + 1]))
        while not is_empty(ascent.frontier) and ascent.inside[ascent.frontier.items[0]]:
            pop(ascent.frontier)
        target = least_key(ascent.frontier)
        if target > raised:
            if entering > _PATIENCE * least_key(ascent.line):
                push(ascent.line, prize, entering)
                return size, raised, work
            if not endless:
                payers, paid = _pay(ascent, payers, target - raised)
                if not payers:
                    _wake_waiters(ascent, size)
                    return size, raised + paid, work
            raised = target
            if raised == np.inf:
                return size, raised, work
        size = _admit(ascent, pop(ascent.frontier), size)
        work += 8


@called
def _scan(arcs: Arcs, ascent: Ascent, node: int, raised: float, size: int) -> tuple[int, float]:
    """Return the set's size, and the change in the weight of the arcs into it."""
    change = 0.0
    ascent.joined[node] = raised
    for arc in range(arcs.first[node], arcs.first[node + 1]):
        other, inward = arcs.head[arc], arcs.twin[arc]
        if ascent.joined[other] < np.inf:
            change -= ascent.weights[arc]
            continue
        change += ascent.weights[inward]
        if not ascent.inside[other]:
            reach = raised + ascent.reduced[inward]
            if reach == raised:
                size = _admit(ascent, other, size)
            else:
                push(ascent.frontier, other, reach)
    return size, change


@called
def _admit(ascent: Ascent, node: int, size: int) -> int:
    ascent.members[size], ascent.inside[node] = node, True
    return size + 1


@called
def _pay(ascent: Ascent, payers: int, amount: float) -> tuple[int, float]:
    """Spend the set's prizes, the latest first. Return how many are left, and what they paid."""
    paid = 0.0
    while payers:
        payer = ascent.payers[payers - 1]
        share = min(ascent.unpaid[payer], max(amount - paid, 0.0))
        ascent.unpaid[payer] -= share
        paid += share
        if ascent.unpaid[payer] > 0:
            break
        payers -= 1
    return payers, paid


@called
def settle(arcs: Arcs, ascent: Ascent, size: int, raised: float) -> int:
    """Take the turn's amounts off the arcs, and empty the set. Return the work."""
    work = size
    ascent.bound[0] += raised
    for node in ascent.members[:size]:
        since = ascent.joined[node]
        if since < raised < np.inf:
            ascent.load[node] += raised - since
            for arc in range(arcs.first[node], arcs.first[node + 1]):
                until, inward = min(raised, ascent.joined[arcs.head[arc]]), arcs.twin[arc]
                if until > since:
                    ascent.reduced[inward] = max(since + ascent.reduced[inward] - until, 0.0)
                work += 1
    for node in ascent.members[:size]:
        ascent.inside[node], ascent.joined[node] = False, np.inf
    clear(ascent.frontier)
    return work


@called
def _source(ascent: Ascent, node: int) -> int:
    upstream, source = ascent.upstream, np.int64(node)
    while upstream[source] != source:
        upstream[source] = upstream[upstream[source]]
        source = upstream[source]
    return int(source)


@called
def _wait(ascent: Ascent, prize: int, source: int) -> None:
    ascent.upstream[prize] = source
    ascent.next_waiter[prize], ascent.first_waiter[source] = ascent.first_waiter[source], prize


@called
def _wake_waiters(ascent: Ascent, size: int) -> None:
    for node in ascent.members[:size]:
        waiter, ascent.first_waiter[node] = ascent.first_waiter[node], _NOBODY
        while waiter != _NOBODY:
            if ascent.unpaid[waiter] > 0:
                ascent.upstream[waiter] = waiter
                push(ascent.line, waiter, 0.0)
            waiter = ascent.next_waiter[waiter]
