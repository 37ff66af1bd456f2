"""The kernels' priority queue: a 4-ary min-heap of the numbers below its capacity."""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import Floats, Indices, Ints
from tabuaco.kernels.compiling import inlined, unsigned

_CHILDREN = 4


class Heap(NamedTuple):
    """An item waits at most once, so the heap cannot overflow."""

    keys: Floats
    items: Indices
    place: Indices  # by item: 1 + its place in `keys` and `items`, or 0 if it is not waiting
    size: Ints  # one number


def new_heap(capacity: int) -> Heap:
    return Heap(
        keys=np.zeros(capacity),
        items=np.zeros(capacity, np.uint32),
        place=np.zeros(capacity, np.uint32),
        size=np.zeros(1, np.int64),
    )


def fill(heap: Heap, items: Ints) -> None:
    """Put these items into a new heap, each with the key 0. Equal keys are a heap in any order."""
    heap.items[: len(items)] = items
    heap.place[items] = np.arange(1, len(items) + 1)
    heap.size[0] = len(items)


@inlined
def is_empty(heap: Heap) -> bool:
    return bool(heap.size[0] == 0)


@inlined
def least_key(heap: Heap) -> float:
    """Return the key of the item that `pop` would return, or infinity if there is none."""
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
        parent = unsigned((place - 1) // _CHILDREN)
        if heap.keys[parent] <= key:
            break
        _put(heap, unsigned(place), heap.items[parent], heap.keys[parent])
        place = np.int64(parent)
    _put(heap, unsigned(place), unsigned(item), key)


@inlined
def pop(heap: Heap) -> int:
    """Remove and return the item of least key. The heap must not be empty."""
    least: int = heap.items[0]
    heap.size[0] -= 1
    size = heap.size[0]
    # The last item sinks from the top to its new place.
    item = heap.items[size]
    key = heap.keys[size]
    place = unsigned(0)
    while _CHILDREN * place + 1 < size:
        first_child = _CHILDREN * place + 1
        least_child = unsigned(first_child)
        least_child_key = heap.keys[least_child]
        for child in range(first_child + 1, min(first_child + _CHILDREN, size)):
            if heap.keys[unsigned(child)] < least_child_key:
                least_child = unsigned(child)
                least_child_key = heap.keys[least_child]
        if key <= least_child_key:
            break
        _put(heap, place, heap.items[least_child], least_child_key)
        place = least_child
    _put(heap, place, item, key)
    heap.place[least] = 0
    return least


@inlined
def clear(heap: Heap) -> None:
    """Empty the heap, in time proportional to the items that still wait."""
    for place in range(heap.size[0]):
        heap.place[heap.items[place]] = 0
    heap.size[0] = 0


@inlined
def _put(heap: Heap, place: int, item: int, key: float) -> None:
    heap.keys[place] = key
    heap.items[place] = item
    heap.place[item] = place + 1
