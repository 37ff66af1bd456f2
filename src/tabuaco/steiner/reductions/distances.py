"""Upper bounds on special distances, each found in constant time.

Two nodes are at most their distance apart, if one is close to the other. And they are at most as
far apart as the dearest link on a way over terminals: to the nearest terminal of each, and between
those along a spanning tree of the Voronoi regions. Mehlhorn (1988), Inf. Processing Letters 27.
"""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arcs import Arcs
from tabuaco.kernels.arrays import AnyArray, Floats, Ints, signed
from tabuaco.kernels.compiling import called, compiled
from tabuaco.steiner.heap import Heap, clear, is_empty, least_key, new_heap, pop, push
from tabuaco.steiner.heuristics.pruning import group_of
from tabuaco.steiner.limits import Limits
from tabuaco.steiner.problem import TERMINAL, TreeProblem
from tabuaco.steiner.shortest_paths import voronoi_regions

_CLOSE_NODES_PER_NODE = 48
_SLOTS_PER_NODE = 64  # a power of two
_ARCS_TRIED_PER_CLOSE_NODE = 20
_NONE = -1
_CLOSE_NODE = np.dtype([("distance", np.float64), ("node", np.int32)])
# The terminals of each group of Kruskal's algorithm form a linked list, which starts at the group.
_LIST_ENTRY = np.dtype(
    [
        ("group", np.int64),
        ("last", np.int64),  # of a group: the end of its list
        ("next", np.int64),
        ("link", np.float64),  # the length of the link between this terminal and the next
    ]
)


class Distances(NamedTuple):
    """The tables from which `special_distance` reads.

    The terminals stand in a row, in such an order that the dearest link on the way between two is
    the dearest of those between neighbours in that stretch of the row.
    """

    close: AnyArray  # by node: a small hash table of _CLOSE_NODE records
    to_terminal: Floats  # by node: the distance to its nearest terminal
    place: Ints  # by node: the place of that terminal in the row
    links: Floats  # by level and place: the dearest of the `2 ** level` links from that place on


def special_distances(problem: TreeProblem, limits: Limits) -> Distances:
    """Build the tables for one problem."""
    node_count = len(problem.prizes)
    close = np.full((node_count, _SLOTS_PER_NODE), np.array((np.inf, _NONE), _CLOSE_NODE))
    heap = new_heap(node_count)
    settled_by = np.full(node_count, _NONE)
    limits.in_slices(_find_close, node_count, problem.arcs, problem.prizes, close, heap, settled_by)

    # Regions are numbered as their terminals. Each edge is a link between the regions of its ends.
    is_terminal = problem.prizes == TERMINAL
    base, to_terminal = voronoi_regions(problem.arcs, is_terminal)
    region = np.maximum(np.cumsum(is_terminal) - 1, 0)[base]
    region_count = int(region.max()) + 1
    lengths = problem.costs + to_terminal[problem.edges].sum(axis=1)
    by_length = np.argsort(lengths, kind="stable")

    place = np.zeros(region_count, np.int64)
    links = np.full((region_count.bit_length(), region_count), np.inf)
    entries = np.empty(region_count, _LIST_ENTRY)
    _line_up(region[problem.edges[by_length]], lengths[by_length], entries, place, links[0])
    for level in range(1, len(links)):
        half = 1 << (level - 1)
        links[level, :-half] = np.maximum(links[level - 1, :-half], links[level - 1, half:])
    limits.spend(40 * len(lengths))
    return Distances(close, to_terminal, place[region], links)


@called
def special_distance(distances: Distances, one: int, other: int) -> float:
    """Bound the special distance of two nodes from above."""
    bound: float = max(distances.to_terminal[one], distances.to_terminal[other])
    low = min(distances.place[one], distances.place[other])
    high = max(distances.place[one], distances.place[other])
    if low < high:
        # Two stretches of the same power of two cover all links between the two places.
        level = 0
        while 2 << level <= high - low:
            level += 1
        bound = max(bound, distances.links[level, low], distances.links[level, high - (1 << level)])
    entry = distances.close[one, _slot_of(other)]
    if entry.node == other:
        bound = min(bound, entry.distance)
    entry = distances.close[other, _slot_of(one)]
    if entry.node == one:
        bound = min(bound, entry.distance)
    return bound


@called
def _slot_of(node: int) -> int:
    """Hash the node by Knuth's multiplicative method."""
    return (node * 0x9E3779B1 >> 20) & (_SLOTS_PER_NODE - 1)


@compiled
def _find_close(
    source: int,
    most_work: int,
    arcs: Arcs,
    prizes: Floats,
    close: AnyArray,
    heap: Heap,
    settled_by: Ints,
) -> tuple[int, int]:
    """Run a short Dijkstra search from each node from `source` on. Return the next, and the work.

    A search does not go on from a terminal, since the links cover such ways. Of two nodes with the
    same slot, the nearer one keeps it.
    """
    work = 0
    while source < len(prizes) and work < most_work:
        push(heap, source, 0.0)
        for _ in range(_CLOSE_NODES_PER_NODE):
            if is_empty(heap):
                break
            distance = least_key(heap)
            node = signed(pop(heap))
            settled_by[node] = source
            entry = close[source, _slot_of(node)]
            if entry.node == _NONE:
                entry.node = node
                entry.distance = distance
            if prizes[node] < TERMINAL or node == source:
                first = signed(arcs.first[node])
                end = min(first + _ARCS_TRIED_PER_CLOSE_NODE, signed(arcs.first[node + 1]))
                for arc in range(first, end):
                    if settled_by[arcs.head[arc]] != source:
                        push(heap, signed(arcs.head[arc]), distance + arcs.cost[arc])
                    work += 2
        clear(heap)
        work += _SLOTS_PER_NODE
        source += 1
    return source, work


@compiled
def _line_up(ends: Ints, lengths: Floats, entries: AnyArray, place: Ints, links: Floats) -> None:
    """Put the terminals in a row by Kruskal's algorithm, in which groups join end to end."""
    for terminal in range(len(entries)):
        entry = entries[terminal]
        entry.group = entry.last = terminal
        entry.next = _NONE
        entry.link = np.inf
    for link in range(len(lengths)):
        front = group_of(entries, ends[link, 0])
        back = group_of(entries, ends[link, 1])
        if front != back and lengths[link] < np.inf:
            seam = entries[entries[front].last]
            seam.next = back
            seam.link = lengths[link]
            entries[front].last = entries[back].last
            entries[back].group = front
    count = 0
    for first in range(len(entries)):
        if entries[first].group == first:
            terminal = first
            while terminal != _NONE:
                place[terminal] = count
                links[count] = entries[terminal].link
                count += 1
                terminal = entries[terminal].next
