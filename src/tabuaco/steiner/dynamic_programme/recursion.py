"""The kernel: give each set its turn, smallest first, and pair it with those before it.

Every tree has a node at which it splits into three parts, each with at most half the terminals.
So no larger set is needed.
"""

from tabuaco.kernels.arrays import signed
from tabuaco.kernels.compiling import called, compiled
from tabuaco.steiner.bits import WORD_BITS, set_row_bit, word_of
from tabuaco.steiner.dynamic_programme.labelling import label_nodes
from tabuaco.steiner.dynamic_programme.separators import prune_labels
from tabuaco.steiner.dynamic_programme.tables import NONE, Tables, add_pair, holds, slot_of
from tabuaco.steiner.dynamic_programme.turn import DualGraph, Turn

LEAST_STEPS_PER_TURN = 50
_ALL_BUT_SIGN_BIT = 2**63 - 1


@compiled
def take_turns(graph: DualGraph, tables: Tables, turn: Turn, most_steps: int) -> bool:
    """Give sets their turns, up to `most_steps` in the tally. Say whether all have had theirs."""
    tally = tables.tally[0]
    terminal_count = len(graph.terminals)
    while 2 * tally.size <= terminal_count and tally.steps < most_steps and not tally.is_full:
        subset = tables.waiting[tally.size]
        if subset == NONE:
            tally.size += 1
            tables.finished_below[tally.size] = tally.finished
            continue
        tables.waiting[tally.size] = tables.sets[subset].next
        turn.counts[0].turns += 1

        # Each terminal is written, and kept only if the set holds it. A branch would be slower.
        size = 0
        for terminal in range(terminal_count):
            turn.terminals[size] = terminal
            size += holds(tables, subset, terminal)
        tally.steps += LEAST_STEPS_PER_TURN + terminal_count // 2

        settled_count = label_nodes(graph, tables, turn, subset)
        prune_labels(graph, tables, turn, subset, settled_count)
        if _store_states(graph, tables, turn, subset, settled_count):
            _pair_up(graph, tables, turn, subset)
    return bool(2 * tally.size > terminal_count and not tally.is_full)


@called
def _store_states(
    graph: DualGraph, tables: Tables, turn: Turn, subset: int, settled_count: int
) -> bool:
    """Make states of the valid labels that rest on valid ones. Say whether there are any."""
    tally = tables.tally[0]
    own = tables.sets[subset]
    place = tally.finished
    if tally.states + settled_count > len(tables.states) or place == len(tables.finished):
        tally.is_full = True
        return False

    own.first = tally.states
    for node in turn.settled[:settled_count]:
        label = turn.labels[node]
        if label.is_valid and label.arc != NONE:
            tail = graph.head[graph.twin[label.arc]]
            label.is_valid = turn.labels[tail].is_valid
            label.one = turn.state_at[tail]
        if label.is_valid:
            state = tables.states[tally.states]
            state.cost = label.cost
            state.slack = label.slack
            state.node = node
            state.one = label.one
            state.other = label.other
            state.arc = label.arc
            turn.state_at[node] = tally.states
            set_row_bit(tables.sets_at_node, node, place)
            tally.states += 1
    own.end = tally.states
    if own.first == own.end:
        return False

    for terminal in turn.terminals[: tally.size]:
        set_row_bit(tables.sets_with_terminal, terminal, place)
    tables.slots[slot_of(tables, own.hash, tables.members[subset])] = subset + 1
    tables.finished[place] = subset
    tally.finished += 1
    return True


@called
def _pair_up(graph: DualGraph, tables: Tables, turn: Turn, subset: int) -> None:
    """Pair the set with each finished one that shares a node with it and no terminal.

    A pair either merges into a set that will have its own turn, or makes the two largest of the
    three parts of a whole tree. Its sizes decide which, if either.
    """
    tally = tables.tally[0]
    terminal_count = len(graph.terminals)
    for partner_size in range(1, tally.size + 1):
        union_size = tally.size + partner_size
        union_is_at_most_half = 2 * union_size <= terminal_count
        rest_is_smallest_part = terminal_count - union_size <= partner_size
        if not (union_is_at_most_half or rest_is_smallest_part):
            continue
        first = tables.finished_below[partner_size]
        end = tally.finished
        if partner_size < tally.size:
            end = tables.finished_below[partner_size + 1]
        first_word = word_of(first)
        end_word = word_of(end + WORD_BITS - 1)
        _mark_partners(tables, turn, subset, first_word, end_word)
        for word in range(first_word, end_word):
            bits = turn.partners[word]
            place = word * WORD_BITS
            while bits:
                if bits & 1 and first <= place < end:
                    partner = tables.finished[place]
                    if rest_is_smallest_part:
                        _complete_tree(graph, tables, turn, subset, partner, union_size)
                    elif _can_merge(graph, tables, turn, subset, partner):
                        add_pair(tables, subset, partner, union_size, turn.members)
                bits = (bits >> 1) & _ALL_BUT_SIGN_BIT  # the shift alone would copy the sign
                place += 1


@called
def _mark_partners(tables: Tables, turn: Turn, subset: int, first_word: int, end_word: int) -> None:
    """Set the bits, within these words, of the finished sets that share a node and no terminal."""
    if first_word == end_word:
        return
    own = tables.sets[subset]
    size = tables.tally[0].size
    partners = turn.partners[first_word:end_word]
    for word in range(len(partners)):
        partners[word] = 0
    for state in range(own.first, own.end):
        sharing_node = tables.sets_at_node[tables.states[state].node, first_word:end_word]
        for word in range(len(partners)):
            partners[word] |= sharing_node[word]
    for terminal in turn.terminals[:size]:
        sharing_terminal = tables.sets_with_terminal[terminal, first_word:end_word]
        for word in range(len(partners)):
            partners[word] &= ~sharing_terminal[word]
    tables.tally[0].steps += (own.end - own.first + size) * ((len(partners) + 15) // 16)


@called
def _can_merge(graph: DualGraph, tables: Tables, turn: Turn, subset: int, partner: int) -> bool:
    """Say whether the two sets have states at one node whose merge the dual bound allows."""
    tally = tables.tally[0]
    own = tables.sets[subset]
    other = tables.sets[partner]
    holds_root = holds(tables, subset, graph.root) or holds(tables, partner, graph.root)
    base = graph.base[int(holds_root)]
    tally.steps += 10 + (other.end - other.first) // 2
    for state in tables.states[other.first : other.end]:
        own_state = turn.state_at[state.node]
        if own_state >= own.first:  # A lower number is left over from an earlier set.
            bound_on_whole_tree = tables.states[own_state].slack + state.slack + base[state.node]
            if bound_on_whole_tree < tally.cutoff:
                return True
    return False


@called
def _complete_tree(
    graph: DualGraph, tables: Tables, turn: Turn, subset: int, partner: int, union_size: int
) -> None:
    """Look for a better tree in which these two sets, and that of all other terminals, meet."""
    tally = tables.tally[0]
    own = tables.sets[subset]
    other = tables.sets[partner]
    tally.steps += 10
    rest = signed(NONE)
    if union_size < len(graph.terminals):
        for word in range(len(turn.members)):
            union = tables.members[subset, word] | tables.members[partner, word]
            turn.members[word] = tables.all_terminals[word] & ~union
        hash_of_rest = tally.hash_of_all ^ own.hash ^ other.hash
        rest = tables.slots[slot_of(tables, hash_of_rest, turn.members)] - 1
        if rest == NONE or tables.sets[rest].first == tables.sets[rest].end:
            return

    for partner_state in range(other.first, other.end):
        node = signed(tables.states[partner_state].node)
        own_state = turn.state_at[node]
        if own_state < own.first:
            continue
        cost = tables.states[own_state].cost + tables.states[partner_state].cost
        rest_state = signed(NONE)
        if rest != NONE:
            rest_state = _state_within(tables, rest, node, tally.cutoff - cost)
            if rest_state == NONE:
                continue
            cost += tables.states[rest_state].cost
        if cost < tally.cutoff:
            tally.cutoff = cost
            tally.best_states[0] = own_state
            tally.best_states[1] = partner_state
            tally.best_states[2] = rest_state
    tally.steps += other.end - other.first


@called
def _state_within(tables: Tables, subset: int, node: int, most_cost: float) -> int:
    """Find the set's state at the node. Return NONE if it has none that costs so little."""
    for state in range(signed(tables.sets[subset].first), signed(tables.sets[subset].end)):
        if tables.states[state].cost > most_cost:  # A set's states ascend by cost.
            break
        if tables.states[state].node == node:
            return state
        tables.tally[0].steps += 1
    return NONE
