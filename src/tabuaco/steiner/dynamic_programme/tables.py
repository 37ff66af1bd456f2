"""What the dynamic programme remembers: sets of terminals, and the states of each."""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Ints
from tabuaco.kernels.compiling import called
from tabuaco.steiner.bits import WORD_BITS, row_has_bit

NONE = -1
_TALLY = np.dtype(
    [
        ("sets", np.int64),  # this and the next three: how many rows are in use
        ("pairs", np.int64),
        ("states", np.int64),
        ("finished", np.int64),
        ("size", np.int64),  # of the sets whose turn it is
        ("steps", np.int64),  # the kernel's count of its work
        ("is_full", np.bool_),
        ("hash_of_all", np.uint64),  # of the set of all terminals
        ("cutoff", np.float64),  # no tree that costs this much is of interest
        ("best_states", np.int64, 3),  # that make up a tree of that cost, if one was found
    ],
    align=True,
)
_SET = np.dtype(
    [
        ("hash", np.uint64),  # the XOR of a random number for each of its terminals
        ("next", np.int32),  # among the waiting sets of its size
        ("pair", np.int32),  # the latest pair of sets that it is the union of
        ("first", np.int32),  # its states are `first .. end`
        ("end", np.int32),
    ]
)
# Two sets whose union is a third, and the next such pair for the same union.
_PAIR = np.dtype([("one", np.int32), ("other", np.int32), ("next", np.int32)])
# A state is a tree that joins a set to a node. It is a terminal alone, a merge of two states at
# that node, or an arc and the state at the arc's tail.
_STATE = np.dtype(
    [
        ("cost", np.float64),
        ("slack", np.float64),  # the cost less the dual amounts that it accounts for
        ("node", np.int32),
        ("one", np.int32),  # NONE for a terminal alone
        ("other", np.int32),  # NONE unless it is a merge
        ("arc", np.int32),  # NONE unless it came by an arc
    ]
)


class Tables(NamedTuple):
    """A set of terminals goes by its row in `sets`, which the kernels call `subset`."""

    tally: AnyArray  # one _TALLY record
    sets: AnyArray
    members: Ints  # by set: a bit for each terminal
    all_terminals: Ints  # the same bits, for the set of all
    slots: AnyArray  # a hash table of 1 + a set's number
    pairs: AnyArray
    states: AnyArray
    waiting: Ints  # by size: the first set in line
    finished: Ints  # the sets that have states, by ascending size
    finished_below: Ints  # by size: how many of those are smaller
    sets_at_node: Ints  # by node: a bit for each finished set that has a state there
    sets_with_terminal: Ints  # by terminal: a bit for each finished set that holds it


def new_tables(node_count: int, terminal_count: int, memory: int) -> Tables:
    """Make tables of about `memory` bytes, in which each terminal waits as a set of one.

    The states get a half of the memory, the bits of the finished sets a quarter, and the sets and
    the pairs a fifth each. The rows of bits start short: see `with_room_to_finish`.
    """
    words = _words_for(terminal_count)
    bytes_per_set = 40 + 8 * words  # its record, its slots and its members
    most_sets = min(2**terminal_count, memory // 5 // bytes_per_set)
    most_pairs = min(3**terminal_count, memory // 5 // _PAIR.itemsize)
    most_states = min(most_sets * node_count, memory // 2 // _STATE.itemsize)
    bits_per_row = 8 * memory // 4 // (node_count + terminal_count)
    finished_words = _words_for(min(most_sets, bits_per_row))
    slot_count = 1 << (most_sets + most_sets // 2).bit_length()
    tables = Tables(
        tally=np.zeros(1, _TALLY),
        sets=np.zeros(most_sets, _SET),
        members=np.zeros((most_sets, words), np.int64),
        all_terminals=np.zeros(words, np.int64),
        slots=np.zeros(slot_count, np.int32),
        pairs=np.empty(most_pairs, _PAIR),
        states=np.empty(most_states, _STATE),
        waiting=np.full(terminal_count + 1, NONE),
        finished=np.empty(finished_words * WORD_BITS, np.int64),
        finished_below=np.zeros(terminal_count + 1, np.int64),
        sets_at_node=np.zeros((node_count, 1), np.int64),
        sets_with_terminal=np.zeros((terminal_count, 1), np.int64),
    )
    _add_single_terminals(tables, terminal_count)
    tables.tally["cutoff"] = np.inf
    tables.tally["best_states"] = NONE
    return tables


def with_room_to_finish(tables: Tables, count: int) -> Tables:
    """Lengthen the rows of bits for this many more finished sets, as far as the memory allows.

    A set's bits are spread over all rows. Rows at full length would thus be touched all over,
    which takes longer than many a whole search.
    """
    words = tables.sets_at_node.shape[1]
    most_words = _words_for(len(tables.finished))
    words_needed = min(_words_for(int(tables.tally["finished"][0]) + count), most_words)
    if words_needed <= words:
        return tables
    padding = ((0, 0), (0, min(2 * words_needed, most_words) - words))
    return tables._replace(
        sets_at_node=np.pad(tables.sets_at_node, padding),
        sets_with_terminal=np.pad(tables.sets_with_terminal, padding),
    )


def _words_for(bits: int) -> int:
    return (bits + WORD_BITS - 1) // WORD_BITS


def _add_single_terminals(tables: Tables, terminal_count: int) -> None:
    """Line up a set for each terminal, under the terminal's own number."""
    terminals = np.arange(terminal_count)
    singles = tables.sets[:terminal_count]
    singles["hash"] = np.random.PCG64(0).random_raw(terminal_count)
    singles["pair"] = NONE
    singles["next"] = terminals - 1
    tables.waiting[1] = terminal_count - 1
    tables.members[terminals, terminals // WORD_BITS] = 1 << (terminals % WORD_BITS)
    tables.all_terminals[:] = np.bitwise_or.reduce(tables.members[:terminal_count])
    tables.tally["sets"] = terminal_count
    tables.tally["size"] = 1
    tables.tally["hash_of_all"] = np.bitwise_xor.reduce(singles["hash"])


@called
def holds(tables: Tables, subset: int, terminal: int) -> bool:
    return row_has_bit(tables.members, subset, terminal)


@called
def slot_of(tables: Tables, hash_value: int, members: Ints) -> int:
    """Find the slot of the set with this hash and these members, or the empty one it would get."""
    mask = len(tables.slots) - 1
    slot = int(np.int64(hash_value) & mask)
    while tables.slots[slot]:
        subset = tables.slots[slot] - 1
        if tables.sets[subset].hash == hash_value:
            is_same = True
            for word in range(len(members)):
                is_same &= tables.members[subset, word] == members[word]
            if is_same:
                break
        slot = (slot + 1) & mask
    return slot


@called
def add_pair(tables: Tables, one: int, other: int, union_size: int, members: Ints) -> None:
    """Note that the union of two sets can be made of them, and line the union up if it is new.

    `members` is scratch space.
    """
    tally = tables.tally[0]
    if tally.sets == len(tables.sets) or tally.pairs == len(tables.pairs):
        tally.is_full = True
        return
    hash_value = tables.sets[one].hash ^ tables.sets[other].hash
    for word in range(len(members)):
        members[word] = tables.members[one, word] | tables.members[other, word]
    slot = slot_of(tables, hash_value, members)
    if not tables.slots[slot]:
        new = tables.sets[tally.sets]
        new.hash = hash_value
        new.pair = NONE
        new.next = tables.waiting[union_size]
        for word in range(len(members)):
            tables.members[tally.sets, word] = members[word]
        tables.waiting[union_size] = tally.sets
        tables.slots[slot] = tally.sets + 1
        tally.sets += 1

    union = tables.sets[tables.slots[slot] - 1]
    pair = tables.pairs[tally.pairs]
    pair.one = one
    pair.other = other
    pair.next = union.pair
    union.pair = tally.pairs
    tally.pairs += 1
