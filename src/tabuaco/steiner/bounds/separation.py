"""Directed cuts for the LP: those of a dual ascent, and those that a solution violates.

A cut says x(arcs into W) >= y(node), for a set W that holds the node and not the root. Columns
are numbered as arcs, and on from them as nodes.
"""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arcs import Arcs
from tabuaco.kernels.arrays import Flags, Floats, Ints, signed
from tabuaco.kernels.compiling import called, compiled
from tabuaco.steiner.bounds.dual_ascent import Ascent, grow, settle
from tabuaco.steiner.heap import is_empty, pop

NONE = -1
UNIT = 1 << 30  # of flow
_CREEP = 1 << 10  # every arc's extra capacity, which favours cuts of few arcs
_VIOLATION = UNIT // 1000


class Cuts(NamedTuple):
    """Rows in compressed form. The last column of each is its node's."""

    rows: Ints  # one number
    starts: Ints
    columns: Ints


class Flow(NamedTuple):
    capacity: Ints  # by arc
    flow: Ints  # by arc, and the negative of its twin's
    usable: Flags  # by arc
    is_source: Flags  # by node
    seen: Ints  # by node: the last search that reached it; one more entry counts the searches
    via: Ints  # by node: its arc on the way to the sink
    queue: Ints
    touched: Ints  # the arcs whose flow must be reset
    is_touched: Flags


def new_cuts(entries: int) -> Cuts:
    starts = np.zeros(entries + 1, np.int64)
    return Cuts(np.zeros(1, np.int64), starts, np.empty(entries, np.int64))


def new_flow(arcs: Arcs, values: Floats, usable: Flags, root: int) -> Flow:
    nodes = len(arcs.first) - 1
    flow, touched = np.zeros((2, len(usable)), np.int64)
    seen, via, queue = np.zeros((3, nodes + 1), np.int64)
    capacity, is_source = (UNIT * values).astype(np.int64), np.arange(nodes) == root
    return Flow(capacity, flow, usable, is_source, seen, via, queue, touched, flow > 0)


@compiled
def ascend_with_cuts(arcs: Arcs, ascent: Ascent, cuts: Cuts, entering: Ints, most_work: int) -> int:
    """Go on with the ascent, and note each set that it raises, while there is room."""
    work = 0
    while work < most_work and not is_empty(ascent.line):
        prize, count = pop(ascent.line), 0
        size, raised, looked_at = grow(arcs, ascent, prize)
        for at in range(size):
            node, level = ascent.members[at], ascent.joined[ascent.members[at]]
            if level >= raised or cuts.starts[cuts.rows[0]] + count >= len(cuts.columns):
                break
            for arc in range(arcs.first[node], arcs.first[node + 1]):
                entering[count] = arcs.twin[arc]
                count += 1
            if at + 1 == size or ascent.joined[ascent.members[at + 1]] > level:
                before, count = count, 0
                for arc in entering[:before]:
                    entering[count] = arc
                    count += ascent.joined[arcs.tail[arc]] > level
                if at:  # the degree equations imply the cut around one node
                    _add_cut(cuts, entering[:count], len(arcs.head) + prize)
                work += before
        work += looked_at + settle(arcs, ascent, size, raised)
    return work


@called
def _add_cut(cuts: Cuts, entering: Ints, column: int) -> None:
    start = cuts.starts[cuts.rows[0]]
    if start + len(entering) < len(cuts.columns):
        for at in range(len(entering)):
            cuts.columns[start + at] = entering[at]
        cuts.columns[start + len(entering)] = column
        cuts.rows[0] += 1
        cuts.starts[cuts.rows[0]] = start + len(entering) + 1


@compiled
def separate(
    at: int,
    most_work: int,
    arcs: Arcs,
    net: Flow,
    sinks: Ints,
    demands: Floats,
    cuts: Cuts,
    entering: Ints,
) -> tuple[int, int]:
    """Send flow to each sink, by falling demand, and note the nearest cut where it sticks.

    A sink then becomes a source, since a violated cut that holds it would have been its own. That
    keeps most searches short (Hao and Orlin 1994). Koch and Martin (1998), Networks 32.
    """
    work = 0
    while at < len(sinks) and work < most_work:
        sink, demand = sinks[at], int(UNIT * demands[at]) - _VIOLATION
        touched = sent = creep = signed(0)
        while sent < demand:
            source, reached = _find_path(arcs, net, sink, creep)
            work += 4 * reached
            if source != NONE:
                amount, touched = _augment(arcs, net, source, sink, creep, touched)
                sent += amount
            elif not creep:
                creep = _CREEP
            else:
                count = _cut_around(arcs, net, reached, entering)
                _add_cut(cuts, entering[:count], len(arcs.head) + sink)
                break
        for arc in net.touched[:touched]:
            net.flow[arc] = net.flow[arcs.twin[arc]] = net.is_touched[arc] = False
        net.is_source[sink] = True
        at += 1
    return at, work


@called
def _room(net: Flow, arc: int, creep: int) -> int:
    return int(net.capacity[arc] + creep * net.usable[arc] - net.flow[arc])


@called
def _find_path(arcs: Arcs, net: Flow, sink: int, creep: int) -> tuple[int, int]:
    """Search breadth first against the arcs. Return a source or NONE, and the nodes reached."""
    net.seen[-1] += 1
    search, done, count = net.seen[-1], 0, 1
    net.queue[0], net.seen[sink] = sink, search
    while done < count:
        node = net.queue[done]
        done += 1
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            other, inward = arcs.head[arc], signed(arcs.twin[arc])
            if net.seen[other] != search and _room(net, inward, creep) > 0:
                net.seen[other], net.via[other], net.queue[count] = search, inward, other
                count += 1
                if net.is_source[other]:
                    return signed(other), count
    return NONE, count


@called
def _augment(
    arcs: Arcs, net: Flow, source: int, sink: int, creep: int, touched: int
) -> tuple[int, int]:
    amount, node = UNIT, source
    while node != sink:
        amount, node = (
            min(amount, _room(net, net.via[node], creep)),
            signed(arcs.head[net.via[node]]),
        )
    while source != sink:
        arc = net.via[source]
        net.flow[arc] += amount
        net.flow[arcs.twin[arc]] -= amount
        source, touched = signed(arcs.head[arc]), _touch(net, arc, touched)
    return amount, touched


@called
def _touch(net: Flow, arc: int, touched: int) -> int:
    if net.is_touched[arc]:
        return touched
    net.is_touched[arc], net.touched[touched] = True, arc
    return touched + 1


@called
def _cut_around(arcs: Arcs, net: Flow, reached: int, entering: Ints) -> int:
    """List the usable arcs into the nodes that the last search reached."""
    count = 0
    for node in net.queue[:reached]:
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            if net.seen[arcs.head[arc]] != net.seen[-1] and net.usable[arcs.twin[arc]]:
                entering[count] = arcs.twin[arc]
                count += 1
    return count
