"""The kernels' priority queue: a 4-ary min-heap of the numbers below its capacity."""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import Floats, Indices, Ints
from tabuaco.kernels.compiling import inlined, unsigned

_BRANCHES = 4


class Heap(NamedTuple):
    """An item waits at most once, so the heap cannot overflow."""

    keys: Floats
    items: Indices
    place: Indices  # by item: 1 + its place in `keys` and `items`, or 0 if it is not waiting
    size: Ints  # one number


def new_heap(capacity: int) -> Heap:
    items, place = np.zeros((2, capacity), np.uint32)
    return Heap(np.zeros(capacity), items, place, np.zeros(1, np.int64))


@inlined
def is_empty(heap: Heap) -> bool:
    return bool(heap.size[0] == 0)


@inlined
def least_key(heap: Heap) -> float:
    """The key of the item that `pop` would return; infinity if there is none."""
    return float(heap.keys[0]) if heap.size[0] else np.inf


@inlined
def push(heap: Heap, item: int, key: float) -> None:
    """Add the item. If it is waiting already, it keeps the lower of its two keys."""
    place = np.int64(heap.place[item]) - 1
    if place < 0:
        place = heap.size[0]
        heap.size[0] += 1
    elif heap.keys[unsigned(place)] <= key:
        return
    while place:
        above = unsigned((place - 1) // _BRANCHES)
        if heap.keys[above] <= key:
            break
        _put(heap, unsigned(place), heap.items[above], heap.keys[above])
        place = np.int64(above)
    _put(heap, unsigned(place), item, key)


@inlined
def pop(heap: Heap) -> int:
    """Remove and return the item of least key. The heap must not be empty."""
    least: int = heap.items[0]
    heap.size[0] -= 1
    size = heap.size[0]
    item, key = heap.items[size], heap.keys[size]
    place = unsigned(0)
    while _BRANCHES * place + 1 < size:
        first = _BRANCHES * place + 1
        below, lowest = unsigned(first), heap.keys[unsigned(first)]
        for other in range(first + 1, min(first + _BRANCHES, size)):
            if heap.keys[unsigned(other)] < lowest:
                below, lowest = unsigned(other), heap.keys[unsigned(other)]
        if key <= lowest:
            break
        _put(heap, place, heap.items[below], lowest)
        place = below
    _put(heap, place, item, key)
    heap.place[least] = 0
    return least


@inlined
def clear(heap: Heap) -> None:
    """Costs in proportion to the items that still wait."""
    for place in range(heap.size[0]):
        heap.place[heap.items[place]] = 0
    heap.size[0] = 0


@inlined
def _put(heap: Heap, place: int, item: int, key: float) -> None:
    heap.keys[place], heap.items[place], heap.place[item] = key, item, place + 1
