"""The kernel: give each set its turn, smallest first, and pair it with those before it.

Every tree has a node at which it splits into three parts, each with at most half the terminals.
So no larger set is needed.
"""

from tabuaco.kernels.arrays import signed
from tabuaco.kernels.compiling import called, compiled
from tabuaco.steiner.dynamic_programme.labelling import label_nodes
from tabuaco.steiner.dynamic_programme.separators import prune_labels
from tabuaco.steiner.dynamic_programme.tables import NONE, Tables, add_pair, holds, slot_of
from tabuaco.steiner.dynamic_programme.turn import DualGraph, Turn


@compiled
def take_turns(graph: DualGraph, tables: Tables, turn: Turn, most_work: int) -> bool:
    """Go on until the tally has that much work, or the tables are full. True at the end."""
    tally, terminals = tables.tally[0], len(graph.terminals)
    while 2 * tally.size <= terminals and tally.work < most_work and not tally.is_full:
        number = tables.waiting[tally.size]
        if number == NONE:
            tally.size += 1
            tables.finished_below[tally.size] = tally.finished
            continue
        tables.waiting[tally.size] = tables.sets[number].next
        turn.counts[0].turns += 1
        size = 0
        for terminal in range(terminals):
            turn.inside[size] = terminal
            size += holds(tables, number, terminal)
        tally.work += 50 + terminals // 2
        settled = label_nodes(graph, tables, turn, number)
        prune_labels(graph, tables, turn, number, settled)
        if _store(graph, tables, turn, number, settled):
            _pair_up(graph, tables, turn, number)
    return bool(2 * tally.size > terminals and not tally.is_full)


@called
def _store(graph: DualGraph, tables: Tables, turn: Turn, number: int, settled: int) -> bool:
    """Make states of the valid labels that rest on valid ones. False if there is none."""
    tally, own, place = tables.tally[0], tables.sets[number], tables.tally[0].finished
    if tally.states + settled > len(tables.states) or place == len(tables.finished):
        tally.is_full = True
        return False
    own.first = tally.states
    for node in turn.settled[:settled]:
        label = turn.labels[node]
        if label.is_valid and label.arc != NONE:
            tail = graph.head[graph.twin[label.arc]]
            label.is_valid, label.one = turn.labels[tail].is_valid, turn.state_at[tail]
        if label.is_valid:
            state = tables.states[tally.states]
            state.cost, state.slack, state.node = label.cost, label.slack, node
            state.one, state.other, state.arc = label.one, label.other, label.arc
            turn.state_at[node] = tally.states
            tables.occurs[node, place >> 6] |= 1 << (place & 63)
            tally.states += 1
    own.end = tally.states
    if own.first == own.end:
        return False
    for terminal in turn.inside[: tally.size]:
        tables.occurs[len(turn.labels) + terminal, place >> 6] |= 1 << (place & 63)
    tables.slots[slot_of(tables, own.hash, tables.members[number])] = number + 1
    tables.finished[place] = number
    tally.finished += 1
    return True


@called
def _pair_up(graph: DualGraph, tables: Tables, turn: Turn, number: int) -> None:
    """With each finished set that shares a node and no terminal, if their sizes suit."""
    tally, terminals = tables.tally[0], len(graph.terminals)
    for size in range(1, tally.size + 1):
        merges = 2 * (tally.size + size) <= terminals
        completes = tally.size + 2 * size >= terminals
        if not (merges or completes):
            continue
        first = tables.finished_below[size]
        end = tally.finished if size == tally.size else tables.finished_below[size + 1]
        _find_partners(tables, turn, number, first >> 6, (end + 63) >> 6)
        for word in range(first >> 6, (end + 63) >> 6):
            bits, place = turn.partners[word], word << 6
            while bits:
                if bits & 1 and first <= place < end:
                    other = tables.finished[place]
                    if completes:
                        _complete(graph, tables, turn, number, other, tally.size + size)
                    elif _meet(graph, tables, turn, number, other):
                        add_pair(tables, number, other, tally.size + size, turn.members)
                bits, place = (bits >> 1) & (2**63 - 1), place + 1


@called
def _find_partners(tables: Tables, turn: Turn, number: int, first: int, end: int) -> None:
    own, size, partners = tables.sets[number], tables.tally[0].size, turn.partners[first:end]
    for word in range(len(partners)):
        partners[word] = 0
    for state in range(own.first, own.end if len(partners) else 0):
        row = tables.occurs[tables.states[state].node, first:end]
        for word in range(len(partners)):
            partners[word] |= row[word]
    for terminal in turn.inside[: size if len(partners) else 0]:
        row = tables.occurs[len(turn.labels) + terminal, first:end]
        for word in range(len(partners)):
            partners[word] &= ~row[word]
    tables.tally[0].work += (own.end - own.first + size) * ((len(partners) + 15) // 16)


@called
def _meet(graph: DualGraph, tables: Tables, turn: Turn, number: int, other: int) -> bool:
    """Whether the two have states at one node that the bound allows to merge."""
    tally, own, partner = tables.tally[0], tables.sets[number], tables.sets[other]
    base = graph.base[int(holds(tables, number, graph.root) or holds(tables, other, graph.root))]
    tally.work += 10 + (partner.end - partner.first) // 2
    for state in tables.states[partner.first : partner.end]:
        one = turn.state_at[state.node]
        if (
            one >= own.first
            and tables.states[one].slack + state.slack + base[state.node] < tally.best
        ):
            return True
    return False


@called
def _complete(
    graph: DualGraph, tables: Tables, turn: Turn, number: int, other: int, size: int
) -> None:
    """Look for a better tree of these two sets, of `size` terminals, and the set of all others."""
    tally, own, partner = tables.tally[0], tables.sets[number], tables.sets[other]
    terminals, third = len(graph.terminals), signed(NONE)
    tally.work += 10
    if size < terminals:
        for word in range(len(turn.members)):
            every = -1 if terminals >= 64 * (word + 1) else (1 << (terminals & 63)) - 1
            turn.members[word] = every ^ tables.members[number, word] ^ tables.members[other, word]
        code = tally.hash_of_all ^ own.hash ^ partner.hash
        third = tables.slots[slot_of(tables, code, turn.members)] - 1
        if third == NONE or tables.sets[third].first == tables.sets[third].end:
            return
    for two in range(partner.first, partner.end):
        node, three = tables.states[two].node, signed(NONE)
        one = turn.state_at[node]
        if one < own.first:
            continue
        cost = tables.states[one].cost + tables.states[two].cost
        if third != NONE:
            three = _state_below(tables, third, signed(node), tally.best - cost)
            cost += tally.best if three == NONE else tables.states[three].cost
        if cost < tally.best:
            tally.best = cost
            tally.best_states[0], tally.best_states[1], tally.best_states[2] = one, two, three
    tally.work += partner.end - partner.first


@called
def _state_below(tables: Tables, number: int, node: int, limit: float) -> int:
    """The set's state at the node, unless it costs more than the limit. They ascend by cost."""
    for state in range(signed(tables.sets[number].first), signed(tables.sets[number].end)):
        if tables.states[state].cost > limit:
            break
        if tables.states[state].node == node:
            return state
        tables.tally[0].work += 1
    return NONE
