"""What the dynamic programme remembers: sets of terminals, and the states of each."""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Ints
from tabuaco.kernels.compiling import called

NONE = -1
_MEMORY = 600_000_000  # bytes, of which only those in use are ever touched
_TALLY = np.dtype(
    [
        ("sets", np.int64),  # this and the next three: how many rows are in use
        ("pairs", np.int64),
        ("states", np.int64),
        ("finished", np.int64),
        ("size", np.int64),  # of the sets whose turn it is
        ("work", np.int64),
        ("is_full", np.bool_),
        ("hash_of_all", np.uint64),
        ("best", np.float64),  # no tree that costs this much is of interest
        ("best_states", np.int64, 3),  # that make up a tree of that cost, if one was found
    ],
    align=True,
)
_SET = np.dtype(
    [
        ("hash", np.uint64),
        ("next", np.int32),  # among the waiting sets of its size
        ("pair", np.int32),  # the latest pair of sets that it is the union of
        ("first", np.int32),  # its states are `first .. end`
        ("end", np.int32),
    ]
)
_PAIR = np.dtype([("one", np.int32), ("other", np.int32), ("next", np.int32)])
# A tree that joins a set to a node: two states at that node, or an arc and the state at its tail.
_STATE = np.dtype(
    [
        ("cost", np.float64),
        ("slack", np.float64),  # the cost less the dual amounts that it accounts for
        ("node", np.int32),
        ("one", np.int32),  # NONE for a terminal alone
        ("other", np.int32),
        ("arc", np.int32),
    ]
)


class Tables(NamedTuple):
    tally: AnyArray  # one _TALLY record
    sets: AnyArray
    members: Ints  # by set: a bit for each terminal
    slots: AnyArray  # a hash table of 1 + a set's number
    pairs: AnyArray
    states: AnyArray
    waiting: Ints  # by size: the first set in line
    finished: Ints  # the sets that have states, by ascending size
    finished_below: Ints  # by size: how many of those are smaller
    # A bit for each finished set. By node: it has a state there. Then by terminal: it holds that.
    occurs: Ints


def new_tables(nodes: int, terminals: int) -> Tables:
    """Each terminal waits as the set of its own number."""
    words, rows = -(-terminals // 64), nodes + terminals
    sets = min(2**terminals, _MEMORY // 5 // (40 + 8 * words))
    finished = 64 * -(-min(sets, 2 * _MEMORY // rows) // 64)
    tables = Tables(
        tally=np.zeros(1, _TALLY),
        sets=np.zeros(sets, _SET),
        members=np.zeros((sets, words), np.int64),
        slots=np.zeros(1 << (sets + sets // 2).bit_length(), np.int32),
        pairs=np.empty(min(3**terminals, _MEMORY // 5 // _PAIR.itemsize), _PAIR),
        states=np.empty(min(sets * nodes, _MEMORY // 2 // _STATE.itemsize), _STATE),
        waiting=np.full(terminals + 1, NONE),
        finished=np.empty(finished, np.int64),
        finished_below=np.zeros(terminals + 1, np.int64),
        occurs=np.zeros((rows, finished // 64), np.int64),
    )
    singles, number = tables.sets[:terminals], np.arange(terminals)
    singles["hash"] = np.random.PCG64(0).random_raw(terminals)
    singles["next"], singles["pair"], tables.waiting[1] = number - 1, NONE, terminals - 1
    tables.members[number, number // 64] = 1 << number % 64
    tables.tally["sets"], tables.tally["size"] = terminals, 1
    tables.tally["hash_of_all"] = np.bitwise_xor.reduce(singles["hash"])
    tables.tally["best_states"] = NONE
    return tables


@called
def holds(tables: Tables, number: int, terminal: int) -> bool:
    return bool(tables.members[number, terminal >> 6] >> (terminal & 63) & 1)


@called
def slot_of(tables: Tables, code: int, members: Ints) -> int:
    """Where the set of this hash and these members is in `slots`, or would be."""
    last = len(tables.slots) - 1
    slot = int(np.int64(code) & last)
    while tables.slots[slot]:
        number = tables.slots[slot] - 1
        same = tables.sets[number].hash == code
        for word in range(len(members) if same else 0):
            same &= tables.members[number, word] == members[word]
        if same:
            break
        slot = (slot + 1) & last
    return slot


@called
def add_pair(tables: Tables, one: int, other: int, size: int, members: Ints) -> None:
    """Note that their union, of `size` terminals, can be made of them. `members` is scratch."""
    tally, code = tables.tally[0], tables.sets[one].hash ^ tables.sets[other].hash
    if tally.sets == len(tables.sets) or tally.pairs == len(tables.pairs):
        tally.is_full = True
        return
    for word in range(len(members)):
        members[word] = tables.members[one, word] | tables.members[other, word]
    slot = slot_of(tables, code, members)
    if not tables.slots[slot]:
        new = tables.sets[tally.sets]
        new.hash, new.pair, new.next = code, NONE, tables.waiting[size]
        for word in range(len(members)):
            tables.members[tally.sets, word] = members[word]
        tables.waiting[size] = tally.sets
        tables.slots[slot] = tally.sets = tally.sets + 1
    union, pair = tables.sets[tables.slots[slot] - 1], tables.pairs[tally.pairs]
    pair.one, pair.other, pair.next, union.pair = one, other, union.pair, tally.pairs
    tally.pairs += 1
