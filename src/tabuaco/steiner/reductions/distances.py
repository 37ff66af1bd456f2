"""Upper bounds on special distances, each found in constant time.

Two nodes are at most their distance apart, if one is close to the other. And they are at most as
far apart as the dearest link on a way over terminals: to the nearest terminal of each, and between
those along a spanning tree of the Voronoi regions. Mehlhorn (1988), Inf. Processing Letters 27.
"""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arcs import Arcs
from tabuaco.kernels.arrays import AnyArray, Floats, Ints, signed
from tabuaco.kernels.compiling import called, compiled, inlined
from tabuaco.steiner.heap import Heap, clear, is_empty, least_key, new_heap, pop, push
from tabuaco.steiner.heuristics.pruning import group_of
from tabuaco.steiner.limits import Limits
from tabuaco.steiner.problem import TERMINAL, TreeProblem
from tabuaco.steiner.shortest_paths import voronoi_regions

_CLOSE, _SLOTS, _MOST_ARCS = 48, 64, 20
_NEIGHBOUR = np.dtype([("distance", np.float64), ("node", np.int32)])
_RUN = np.dtype([("group", np.int64), ("last", np.int64), ("next", np.int64), ("link", np.float64)])


class Distances(NamedTuple):
    close: AnyArray  # by node: a small hash table of _NEIGHBOUR records
    to_terminal: Floats
    # The terminals stand in a row, so that the dearest link between two is the dearest of those
    # between neighbours there. `links[level, at]` is that of `2 ** level` links from `at` on.
    place: Ints  # by node: that of its nearest terminal
    links: Floats


def special_distances(problem: TreeProblem, limits: Limits) -> Distances:
    nodes, is_terminal = len(problem.prizes), problem.prizes == TERMINAL
    close, seen = np.full((nodes, _SLOTS), np.array((np.inf, -1), _NEIGHBOUR)), np.full(nodes, -1)
    limits.in_slices(_find_close, nodes, problem.arcs, problem.prizes, close, new_heap(nodes), seen)

    base, distance = voronoi_regions(problem.arcs, is_terminal)
    number = np.maximum(np.cumsum(is_terminal) - 1, 0)[base]
    lengths = problem.costs + distance[problem.edges].sum(axis=1)
    order = np.argsort(lengths, kind="stable")
    count = number.max() + 1
    place, links = np.zeros(count, np.int64), np.full((int(count).bit_length(), count), np.inf)
    _line_up(number[problem.edges[order]], lengths[order], np.empty(count, _RUN), place, links[0])
    for level in range(1, len(links)):
        half = 1 << (level - 1)
        links[level, :-half] = np.maximum(links[level - 1, :-half], links[level - 1, half:])
    limits.spend(40 * len(lengths))
    return Distances(close, distance, place[number], links)


@called
def special_distance(distances: Distances, one: int, other: int) -> float:
    best: float = max(distances.to_terminal[one], distances.to_terminal[other])
    low = min(distances.place[one], distances.place[other])
    high = max(distances.place[one], distances.place[other])
    if low < high:
        level = 0
        while 2 << level <= high - low:
            level += 1
        best = max(best, distances.links[level, low], distances.links[level, high - (1 << level)])
    for entry, node in (
        (distances.close[one, _slot(other)], other),
        (distances.close[other, _slot(one)], one),
    ):
        if entry.node == node:
            best = min(best, entry.distance)
    return best


@inlined
def _slot(node: int) -> int:
    return (node * 0x9E3779B1 >> 20) & (_SLOTS - 1)


@compiled
def _find_close(
    source: int, most_work: int, arcs: Arcs, prizes: Floats, close: AnyArray, heap: Heap, seen: Ints
) -> tuple[int, int]:
    work = 0
    while source < len(prizes) and work < most_work:
        push(heap, source, 0.0)
        for _ in range(_CLOSE):
            if is_empty(heap):
                break
            distance, node = least_key(heap), signed(pop(heap))
            entry, first, seen[node] = close[source, _slot(node)], signed(arcs.first[node]), source
            if entry.node < 0:
                entry.node, entry.distance = node, distance
            if prizes[node] < TERMINAL or node == source:
                for arc in range(first, min(first + _MOST_ARCS, signed(arcs.first[node + 1]))):
                    if seen[arcs.head[arc]] != source:
                        push(heap, signed(arcs.head[arc]), distance + arcs.cost[arc])
                    work += 2
        clear(heap)
        source, work = source + 1, work + _SLOTS
    return source, work


@compiled
def _line_up(ends: Ints, lengths: Floats, runs: AnyArray, place: Ints, links: Floats) -> None:
    """Kruskal's algorithm, in which two groups join by standing one behind the other."""
    for terminal in range(len(runs)):
        run = runs[terminal]
        run.group, run.last, run.next, run.link = terminal, terminal, -1, np.inf
    for at in range(len(lengths)):
        one, other = group_of(runs, ends[at, 0]), group_of(runs, ends[at, 1])
        if one != other and lengths[at] < np.inf:
            runs[runs[one].last].next, runs[runs[one].last].link = other, lengths[at]
            runs[one].last, runs[other].group = runs[other].last, one
    count = 0
    for first in range(len(runs)):
        terminal = first if runs[first].group == first else -1
        while terminal >= 0:
            place[terminal], links[count] = count, runs[terminal].link
            terminal, count = runs[terminal].next, count + 1
