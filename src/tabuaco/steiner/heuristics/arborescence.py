"""The cheapest directed tree that spans a set of nodes: Edmonds's algorithm, in Tarjan's form.

Each group of nodes takes its cheapest entering edge. Where those edges close a cycle, its groups
merge into one, whose entering edges count less the cost of the edge that they would replace.
Edmonds (1967), J. Research of the National Bureau of Standards 71B; Tarjan (1977), Networks 7.
"""

import numpy as np

from tabuaco.kernels.arcs import Arcs
from tabuaco.kernels.arrays import AnyArray, Flags, Ints, signed
from tabuaco.kernels.compiling import called, compiled
from tabuaco.steiner.problem import TreeProblem

_NONE = -1
# The edges into a group form a skew heap by their keys.
_ENTRY = np.dtype(
    [
        ("key", np.float64),
        ("discount", np.float64),  # still to be taken off this key and all keys below it
        ("left", np.int64),
        ("right", np.int64),
    ]
)
# The first groups are the nodes. Each cycle adds one.
_GROUP = np.dtype(
    [
        ("heap", np.int64),
        ("edge", np.int64),  # the cheapest into it
        ("parent", np.int64),  # the group that it has merged into
        ("top", np.int64),  # some group above it, for union-find
        ("walk", np.int64),  # the node from which the walk that met it began
        ("is_entered", np.bool_),  # by the edge of a group above it
    ],
    align=True,
)


def arborescence(problem: TreeProblem, is_chosen: Flags) -> Ints:
    """Return the edges of the cheapest tree from the root to all chosen nodes that it can reach.

    The tree keeps to the chosen nodes, of which the root must be one.
    """
    node_count = len(is_chosen)
    entering = np.full(node_count, _NONE)
    _span(
        problem.arcs,
        problem.edges,
        problem.root,
        is_chosen.copy(),
        np.empty(node_count, np.int64),
        np.empty(len(problem.costs), _ENTRY),
        np.empty(2 * node_count, _GROUP),
        entering,
    )
    edges: Ints = entering[entering != _NONE]
    return edges


@compiled
def _span(
    arcs: Arcs,
    ends: Ints,
    root: int,
    is_unreached: Flags,
    queue: Ints,
    entries: AnyArray,
    groups: AnyArray,
    entering: Ints,
) -> None:
    """Note in `entering` the tree's edge into each node. `queue` and the records are scratch."""
    node_count = len(entering)
    for number in range(len(groups)):
        group = groups[number]
        group.heap = group.edge = group.parent = group.walk = _NONE
        group.top = number
        group.is_entered = False
    reached_count = _reach(arcs, root, is_unreached, queue, groups)
    for node in queue[:reached_count]:
        _offer_arcs(arcs, node, groups, entries)

    for node in queue[:reached_count]:
        groups[node].walk = _NONE
    groups[root].walk = root
    group_count = signed(node_count)
    for start in queue[1:reached_count]:
        group_count = _walk_back(ends, start, group_count, entries, groups)

    # A group's edge stands unless it is part of a cycle that a later edge enters at this group.
    for number in range(group_count - 1, -1, -1):
        edge = groups[number].edge
        if edge != _NONE and not groups[number].is_entered:
            inner = ends[edge, 1]
            entering[inner] = edge
            while inner != number:
                groups[inner].is_entered = True
                inner = groups[inner].parent


@called
def _reach(arcs: Arcs, root: int, is_unreached: Flags, queue: Ints, groups: AnyArray) -> int:
    """List the chosen nodes that the root reaches, mark them by a `walk`, and count them."""
    queue[0] = root
    is_unreached[root] = False
    count = 1
    done = 0
    while done < count:
        node = queue[done]
        done += 1
        groups[node].walk = root
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            head = arcs.head[arc]
            if is_unreached[head] and arcs.cost[arc] < np.inf:
                is_unreached[head] = False
                queue[count] = head
                count += 1
    return count


@called
def _offer_arcs(arcs: Arcs, node: int, groups: AnyArray, entries: AnyArray) -> None:
    """Put the node's edges into the heaps of the reached nodes that they enter."""
    for arc in range(arcs.first[node], arcs.first[node + 1]):
        head = groups[arcs.head[arc]]
        if head.walk != _NONE and arcs.cost[arc] < np.inf:
            edge = signed(arcs.edge[arc])
            entry = entries[edge]
            entry.key = arcs.cost[arc]
            entry.discount = 0.0
            entry.left = entry.right = _NONE
            head.heap = _merged(entries, head.heap, edge)


@called
def _walk_back(
    ends: Ints, start: int, group_count: int, entries: AnyArray, groups: AnyArray
) -> int:
    """Follow cheapest entering edges back to an earlier walk. Return the new number of groups."""
    current = _top_of(groups, start)
    while groups[current].walk == _NONE:
        groups[current].walk = start
        behind = current
        while behind == current:
            groups[current].edge = _take_cheapest(entries, groups, current)
            behind = _top_of(groups, ends[groups[current].edge, 0])
        closes_cycle = groups[behind].walk == start
        if closes_cycle:
            cycle = group_count
            group_count += 1
            while behind != cycle:
                member = groups[behind]
                member.parent = member.top = cycle
                groups[cycle].heap = _merged(entries, groups[cycle].heap, member.heap)
                behind = _top_of(groups, ends[member.edge, 0])
        current = behind
    return group_count


@called
def _take_cheapest(entries: AnyArray, groups: AnyArray, group: int) -> int:
    """Take the cheapest edge out of the group's heap, and its key off all that remain."""
    edge: int = groups[group].heap
    _pass_discount_down(entries, edge)
    rest = _merged(entries, entries[edge].left, entries[edge].right)
    if rest != _NONE:
        entries[rest].discount += entries[edge].key
    groups[group].heap = rest
    return edge


@called
def _merged(entries: AnyArray, one: int, other: int) -> int:
    """Merge two skew heaps, either of which may be empty, and return the top of the result."""
    top = signed(_NONE)
    last = signed(_NONE)
    while one != _NONE and other != _NONE:
        _pass_discount_down(entries, one)
        _pass_discount_down(entries, other)
        if entries[other].key < entries[one].key:
            one, other = other, one
        if last == _NONE:
            top = one
        else:
            entries[last].left = one
        last = one
        one = entries[last].right
        entries[last].right = entries[last].left
    rest = max(one, other)  # At least one of them is _NONE.
    if last == _NONE:
        return rest
    entries[last].left = rest
    return top


@called
def _pass_discount_down(entries: AnyArray, edge: int) -> None:
    entry = entries[edge]
    entry.key -= entry.discount
    for child in (entry.left, entry.right):
        if child != _NONE:
            entries[child].discount += entry.discount
    entry.discount = 0.0


@called
def _top_of(groups: AnyArray, group: int) -> int:
    """Find the largest group that holds this one, by union-find with path halving."""
    while groups[group].top != group:
        groups[group].top = groups[groups[group].top].top
        group = groups[group].top
    return group
