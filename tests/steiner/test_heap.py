import numpy as np

from tabuaco.steiner.heap import clear, is_empty, least_key, new_heap, pop, push


def test_items_leave_in_the_order_of_their_lowest_keys():
    random, heap, waiting = np.random.default_rng(0), new_heap(60), {}
    for turn in range(3000):
        if turn % 1000 == 999:
            clear(heap)
            waiting.clear()
        elif waiting and random.random() < 0.3:
            key, item = least_key(heap), pop(heap)
            assert key == min(waiting.values()) == waiting.pop(item)
        else:
            item, key = int(random.integers(60)), float(random.integers(40))
            push(heap, item, key)
            waiting[item] = min(key, waiting.get(item, np.inf))
        assert is_empty(heap) == (not waiting)
    assert least_key(heap) == np.inf
