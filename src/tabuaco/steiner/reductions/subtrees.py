"""Show that no best tree holds a small subtree, by growing it until each case fails a test.

The subtree's inner nodes have no prize, and no other edges in the whole tree. A leaf without a
prize must lead on, by some set of its other edges. If each such set is ruled out, so is the
subtree. Polzin and Vahdati Daneshmand (2002), ESA; Rehfeldt and Koch (2023), Math. Programming 197.
"""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Floats, Ints, signed
from tabuaco.kernels.compiling import called
from tabuaco.steiner.bounds.reduced_costs import ReducedCosts
from tabuaco.steiner.reductions.distances import Distances, special_distance
from tabuaco.steiner.reductions.graph import NONE, ReducedGraph, is_there

MOST_ARCS = 5  # of a node that is looked into
_DEPTH, _MOST_CASES, _MOST_TESTS = 5, 3, 400
_STRICTLY = 1 - 1e-12  # a swap must gain more than rounding can feign
_MEMBER = np.dtype(
    [
        ("node", np.int64),
        ("parent", np.int64),  # an earlier member
        ("degree", np.int64),
        ("cost", np.float64),  # of the edge to the parent
        ("down", np.float64),  # the reduced cost of the arc from the parent
        (
            "turn",
            np.float64,
        ),  # how that of the way from the first member changes, if it is reversed
        ("nearest", np.float64),  # for Prim's algorithm
    ]
)
# A leaf at which the subtree of `size` members grows, with a bit for each case that is still open.
_LEVEL = np.dtype([("leaf", np.int64), ("size", np.int64), ("cases", np.int64)])
_COUNTS = np.dtype([("size", np.int64), ("tests", np.int64), ("work", np.int64)])


class Subtree(NamedTuple):
    counts: AnyArray  # one _COUNTS record
    members: AnyArray
    distance: Floats  # the special distance of each member to each earlier one
    levels: AnyArray
    arcs: Ints  # those that `list_arcs` found
    costs: ReducedCosts  # none above the room
    distances: Distances


def new_subtree(costs: ReducedCosts, distances: Distances) -> Subtree:
    size = 2 + MOST_ARCS * (_DEPTH + 2)
    capped = ReducedCosts(float(costs.room), *(part.clip(max=costs.room) for part in costs[1:]))
    members, levels = np.zeros(size, _MEMBER), np.zeros(_DEPTH, _LEVEL)
    arcs, distance = np.zeros(MOST_ARCS, np.int64), np.zeros((size, size))
    return Subtree(np.zeros(1, _COUNTS), members, distance, levels, arcs, capped, distances)


@called
def plant(tree: Subtree, node: int) -> None:
    """Begin again, with this node alone."""
    member = tree.members[0]
    member.node, member.parent, member.degree = node, NONE, 0
    member.cost = member.down = member.turn = 0.0
    tree.counts[0].size, tree.counts[0].tests = 1, 0


@called
def list_arcs(graph: ReducedGraph, tree: Subtree, leaf: int) -> int:
    """Those to nodes outside the subtree. NONE if the leaf has a prize, or too many."""
    node, count = tree.members[leaf].node, 0
    if graph.prizes[node] or graph.first[node + 1] - graph.first[node] > 3 * MOST_ARCS:
        return NONE
    for arc in range(signed(graph.first[node]), signed(graph.first[node + 1])):
        is_new = is_there(graph, arc)
        for member in range(tree.counts[0].size):
            is_new &= tree.members[member].node != graph.head[arc]
        if is_new:
            if count + tree.members[leaf].degree == MOST_ARCS:
                return NONE
            tree.arcs[count] = arc
            count += 1
    return count


@called
def extend(graph: ReducedGraph, tree: Subtree, leaf: int, case: int) -> bool:
    """Add the listed arcs whose bits are set. Return whether a test rules the result out."""
    counts, parent, first = tree.counts[0], tree.members[leaf], tree.counts[0].size
    for at in range(MOST_ARCS):
        if case >> at & 1:
            arc, member = tree.arcs[at], tree.members[counts.size]
            member.node, member.parent, member.degree = graph.head[arc], leaf, 1
            member.cost, member.down = graph.costs[graph.edge[arc]], tree.costs.of_arcs[arc]
            member.turn = parent.turn + tree.costs.of_arcs[graph.twin[arc]] - member.down
            parent.degree += 1
            counts.size += 1
    counts.tests += 1
    counts.work += 2 * counts.size
    return _is_too_dear(tree) or _has_shortcut(tree, first) or _has_cheaper_span(tree)


@called
def _cut_back(tree: Subtree, leaf: int, size: int) -> None:
    tree.members[leaf].degree, tree.counts[0].size = 1, size


@called
def is_ruled_out(graph: ReducedGraph, tree: Subtree) -> bool:
    """By growing it depth first, always at the leaf that leaves the fewest cases open."""
    depth = 0
    while True:
        level = tree.levels[depth]
        level.size, level.leaf, fewest = tree.counts[0].size, NONE, _MOST_CASES + 1
        if depth == _DEPTH - 1:
            fewest = 1
        for leaf in range(level.size - 1, -1, -1):
            count = list_arcs(graph, tree, leaf) if tree.members[leaf].degree == 1 else NONE
            if count == NONE or not fewest:
                continue
            cases = open_cases = 0
            for case in range(1, 1 << count):
                if not extend(graph, tree, leaf, case):
                    cases, open_cases = cases | 1 << case, open_cases + 1
                _cut_back(tree, leaf, level.size)
                if open_cases == fewest:
                    break
            if open_cases < fewest:
                level.leaf, level.cases, fewest = leaf, cases, open_cases
        if level.leaf == NONE or (fewest and tree.counts[0].tests > _MOST_TESTS):
            return False
        while not tree.levels[depth].cases:
            depth -= 1
            if depth < 0:
                return True
            _cut_back(tree, tree.levels[depth].leaf, tree.levels[depth].size)
        level, case = tree.levels[depth], 1
        while not level.cases >> case & 1:
            case += 1
        level.cases ^= 1 << case
        list_arcs(graph, tree, level.leaf)
        extend(graph, tree, level.leaf, case)
        depth += 1


@called
def _is_too_dear(tree: Subtree) -> bool:
    """The root lies beyond one leaf, and a prize beyond each other."""
    total, entry = 0.0, np.inf
    for member in tree.members[: tree.counts[0].size]:
        total += member.down
        if member.degree == 1:
            onward = tree.costs.to_prize[member.node]
            total += onward
            entry = min(entry, tree.costs.from_root[member.node] + member.turn - onward)
    return total + entry >= tree.costs.room


@called
def _has_shortcut(tree: Subtree, first: int) -> bool:
    """Whether a new member's special distance to another is below a key path between them."""
    members = tree.members
    for new in range(first, tree.counts[0].size):
        tree.counts[0].work += 4 * new
        for old in range(new):
            if members[new].node == members[old].node:  # by parallel edges
                return True
            distance = special_distance(tree.distances, members[new].node, members[old].node)
            tree.distance[new, old] = tree.distance[old, new] = distance
            one, other, run, other_run, longest = new, old, 0.0, 0.0, 0.0
            while one != other:
                if one < other:
                    one, other, run, other_run = other, one, other_run, run
                run += members[one].cost
                one, longest = members[one].parent, max(longest, run)
                run = run if members[one].degree == 2 else 0.0
            if distance < _STRICTLY * max(longest, run + other_run):
                return True
    return False


@called
def _has_cheaper_span(tree: Subtree) -> bool:
    """Whether a spanning tree of the leaves, under the special distance, costs less."""
    members, cost, latest = tree.members[: tree.counts[0].size], 0.0, NONE
    for at in range(len(members)):
        cost += members[at].cost
        members[at].nearest = np.inf if members[at].degree == 1 else -1.0
        latest = at if members[at].degree == 1 else latest
    span = 0.0
    while latest != NONE and span < cost:
        joined, latest, least = latest, NONE, np.inf
        members[joined].nearest = -1.0
        for at in range(len(members)):
            if members[at].nearest >= 0:
                members[at].nearest = min(members[at].nearest, tree.distance[joined, at])
                if members[at].nearest <= least:
                    latest, least = at, members[at].nearest
        span += least if latest != NONE else 0.0
    return span < _STRICTLY * cost
