"""Directed cuts for the LP: those of a dual ascent, and those that a solution violates.

A cut says x(arcs into W) >= y(node), for a set W that holds the node and not the root. Columns
are numbered as arcs, and on from them as nodes.
"""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arcs import Arcs
from tabuaco.kernels.arrays import Flags, Floats, Ints, signed
from tabuaco.kernels.compiling import called, compiled
from tabuaco.steiner.bounds.dual_ascent import Ascent, apply_turn, grow_set
from tabuaco.steiner.heap import is_empty, pop

_NO_NODE = -1
_FLOW_UNIT = 1 << 30  # flows are whole numbers, and this many stand for a value of 1 in the LP
_CREEP_CAPACITY = 1 << 10  # every usable arc's extra capacity, which favours cuts of few arcs
_LEAST_SHORTFALL = _FLOW_UNIT // 1000  # a cut that is violated by less is not worth a row


class Cuts(NamedTuple):
    """Rows in compressed form. The last column of each is its node's."""

    row_count: Ints  # one number
    starts: Ints  # by row: where its columns begin
    columns: Ints


class Network(NamedTuple):
    """A flow network, with the notes of the searches for augmenting paths."""

    capacity: Ints  # by arc
    flow: Ints  # by arc, and the negative of its twin's
    is_usable: Flags  # by arc
    is_source: Flags  # by node
    search: Ints  # one number: that of the latest search
    reached_by: Ints  # by node: the number of the last search that reached it
    arc_to_sink: Ints  # by node: its arc on the way to the sink
    queue: Ints  # the nodes that the latest search has reached
    touched: Ints  # the arcs whose flow must be reset
    is_touched: Flags  # by arc


def new_cuts(entries: int) -> Cuts:
    """Make room for cuts with this many entries in all."""
    return Cuts(
        row_count=np.zeros(1, np.int64),
        starts=np.zeros(entries + 1, np.int64),
        columns=np.empty(entries, np.int64),
    )


def new_network(arcs: Arcs, arc_values: Floats, is_usable: Flags, root: int) -> Network:
    """Make a network without flow, whose capacities are the arcs' values in the LP."""
    node_count = len(arcs.first) - 1
    arc_count = len(arc_values)
    return Network(
        capacity=(_FLOW_UNIT * arc_values).astype(np.int64),
        flow=np.zeros(arc_count, np.int64),
        is_usable=is_usable,
        is_source=np.arange(node_count) == root,
        search=np.zeros(1, np.int64),
        reached_by=np.zeros(node_count, np.int64),
        arc_to_sink=np.zeros(node_count, np.int64),
        queue=np.zeros(node_count, np.int64),
        touched=np.zeros(arc_count, np.int64),
        is_touched=np.zeros(arc_count, bool),
    )


@compiled
def ascend_with_cuts(arcs: Arcs, ascent: Ascent, cuts: Cuts, entering: Ints, most_work: int) -> int:
    """Go on with the ascent, and note each set that it raises. `entering` is scratch space."""
    work = 0
    while work < most_work and not is_empty(ascent.active):
        prize = pop(ascent.active)
        size, raised, growing_work = grow_set(arcs, ascent, prize)
        work += _add_cuts_of_turn(arcs, ascent, prize, size, raised, cuts, entering)
        work += growing_work + apply_turn(arcs, ascent, size, raised)
    return work


@called
def _add_cuts_of_turn(
    arcs: Arcs, ascent: Ascent, prize: int, size: int, raised: float, cuts: Cuts, entering: Ints
) -> int:
    """Add a cut for each level at which the turn raised its set. Return the work."""
    work = 0
    count = 0  # of the arcs in `entering`
    for place in range(size):
        node = ascent.members[place]
        level = ascent.joined_at[node]
        is_full = cuts.starts[cuts.row_count[0]] + count >= len(cuts.columns)
        if level >= raised or is_full:
            break
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            entering[count] = arcs.twin[arc]
            count += 1
        completes_level = place + 1 == size or ascent.joined_at[ascent.members[place + 1]] > level
        if completes_level:
            # Only the arcs whose tails joined later enter the set at this level.
            candidates = entering[:count]
            count = 0
            for arc in candidates:
                if ascent.joined_at[arcs.tail[arc]] > level:
                    entering[count] = arc
                    count += 1
            if place:  # The degree equations imply the cut around a single node.
                _add_cut(cuts, entering[:count], len(arcs.head) + prize)
            work += len(candidates)
    return work


@called
def _add_cut(cuts: Cuts, entering: Ints, node_column: int) -> None:
    """Append the cut of these arcs and this node, if there is room for it."""
    start = cuts.starts[cuts.row_count[0]]
    last = start + len(entering)
    if last < len(cuts.columns):
        for place in range(len(entering)):
            cuts.columns[start + place] = entering[place]
        cuts.columns[last] = node_column
        cuts.row_count[0] += 1
        cuts.starts[cuts.row_count[0]] = last + 1


@compiled
def separate(
    place: int,
    most_work: int,
    arcs: Arcs,
    network: Network,
    sinks: Ints,
    demands: Floats,
    cuts: Cuts,
    entering: Ints,
) -> tuple[int, int]:
    """Send flow to each sink from `place` on, and note the nearest cut where it falls short.

    The demands must not rise. A sink then becomes a source, since a violated cut that holds it
    would have been its own. That keeps most searches short (Hao and Orlin 1994). The creep flow is
    that of Koch and Martin (1998), Networks 32. Return the next place, and the work.
    """
    work = 0
    while place < len(sinks) and work < most_work:
        sink = sinks[place]
        demand = int(_FLOW_UNIT * demands[place]) - _LEAST_SHORTFALL
        sent = 0
        creep = signed(0)
        touched_count = signed(0)
        while sent < demand:
            source, reached_count = _find_path(arcs, network, sink, creep)
            work += 4 * reached_count
            if source != _NO_NODE:
                amount, touched_count = _augment(arcs, network, source, sink, creep, touched_count)
                sent += amount
            elif not creep:
                creep = _CREEP_CAPACITY
            else:
                count = _list_cut(arcs, network, reached_count, entering)
                _add_cut(cuts, entering[:count], len(arcs.head) + sink)
                break
        for arc in network.touched[:touched_count]:
            network.flow[arc] = network.flow[arcs.twin[arc]] = 0
            network.is_touched[arc] = False
        network.is_source[sink] = True
        place += 1
    return place, work


@called
def _residual(network: Network, arc: int, creep: int) -> int:
    """Return how much more flow the arc can take."""
    return int(network.capacity[arc] + creep * network.is_usable[arc] - network.flow[arc])


@called
def _find_path(arcs: Arcs, network: Network, sink: int, creep: int) -> tuple[int, int]:
    """Search for an augmenting path, breadth first from the sink and against the arcs.

    Return the path's source or _NO_NODE, and how many nodes were reached.
    """
    network.search[0] += 1
    search = network.search[0]
    network.reached_by[sink] = search
    network.queue[0] = sink
    count = 1
    done = 0
    while done < count:
        node = network.queue[done]
        done += 1
        for outward in range(arcs.first[node], arcs.first[node + 1]):
            neighbour = arcs.head[outward]
            inward = signed(arcs.twin[outward])
            if network.reached_by[neighbour] != search and _residual(network, inward, creep) > 0:
                network.reached_by[neighbour] = search
                network.arc_to_sink[neighbour] = inward
                network.queue[count] = neighbour
                count += 1
                if network.is_source[neighbour]:
                    return signed(neighbour), count
    return _NO_NODE, count


@called
def _augment(
    arcs: Arcs, network: Network, source: int, sink: int, creep: int, touched_count: int
) -> tuple[int, int]:
    """Send all that fits along the path just found. Return that, and the new `touched_count`."""
    amount = _FLOW_UNIT
    node = source
    while node != sink:
        arc = network.arc_to_sink[node]
        amount = min(amount, _residual(network, arc, creep))
        node = signed(arcs.head[arc])
    node = source
    while node != sink:
        arc = network.arc_to_sink[node]
        network.flow[arc] += amount
        network.flow[arcs.twin[arc]] -= amount
        if not network.is_touched[arc]:
            network.is_touched[arc] = True
            network.touched[touched_count] = arc
            touched_count += 1
        node = signed(arcs.head[arc])
    return amount, touched_count


@called
def _list_cut(arcs: Arcs, network: Network, reached_count: int, entering: Ints) -> int:
    """List the usable arcs into the nodes that the last search reached. Return how many."""
    count = 0
    for node in network.queue[:reached_count]:
        for outward in range(arcs.first[node], arcs.first[node + 1]):
            inward = arcs.twin[outward]
            comes_from_outside = network.reached_by[arcs.head[outward]] != network.search[0]
            if comes_from_outside and network.is_usable[inward]:
                entering[count] = inward
                count += 1
    return count
