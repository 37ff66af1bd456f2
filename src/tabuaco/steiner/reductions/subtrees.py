"""Show that no best tree holds a small subtree, by growing it until each case fails a test.

The subtree's inner nodes have no prize, and no other edges in the whole tree. A leaf without a
prize must lead on, by some set of its other edges. If each such set is ruled out, so is the
subtree. Polzin and Vahdati Daneshmand (2002), ESA; Rehfeldt and Koch (2023), Math. Programming 197.
The subtree's own cost leaves out any node costs, which only makes the tests rule out less.

A case is such a set, as an integer with a bit for each arc that `list_arcs` found. A set of cases
is again an integer, with a bit for each case. A case is open until it has been ruled out.
"""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Floats, Ints, signed
from tabuaco.kernels.compiling import called
from tabuaco.steiner.bits import count_bits, has_bit, with_bit, without_bit
from tabuaco.steiner.bounds.reduced_costs import ReducedCosts
from tabuaco.steiner.problem import STRICTLY_BELOW
from tabuaco.steiner.reductions.distances import Distances, special_distance
from tabuaco.steiner.reductions.graph import NONE, ReducedGraph, is_present
from tabuaco.steiner.reductions.spanning import spanning_cost

_MOST_INNER_DEGREE = 5  # a set of cases needs 2 ** this many bits
_MOST_ARCS_SCANNED = 3 * _MOST_INNER_DEGREE  # at one node, deleted ones included
_MOST_EXTENSION_DEPTH = 5
_MOST_OPEN_CASES_PER_LEAF = 3
_MOST_TESTS_PER_SUBTREE = 400
_MOST_MEMBERS = 2 + _MOST_INNER_DEGREE * (_MOST_EXTENSION_DEPTH + 2)  # at most 63, for a set's bits

_MEMBER = np.dtype(
    [
        ("node", np.int64),
        ("parent", np.int64),  # an earlier member
        ("degree", np.int64),  # in the subtree
        ("cost", np.float64),  # of the edge to the parent
        ("reduced_cost", np.float64),  # of the arc from the parent
        # Reversing the path from the first member to this one adds this to its reduced cost.
        ("reversal_cost", np.float64),
    ]
)
# A level of the depth-first search grows the subtree of `size` members at one leaf.
_LEVEL = np.dtype([("leaf", np.int64), ("size", np.int64), ("open_cases", np.int64)])
_COUNTS = np.dtype([("size", np.int64), ("tests", np.int64), ("work", np.int64)])


class Subtree(NamedTuple):
    counts: AnyArray  # one _COUNTS record
    members: AnyArray
    distance: Floats  # the special distance of each two members
    nearest: Floats  # scratch space for `spanning_cost`
    levels: AnyArray
    arcs: Ints  # those that `list_arcs` found
    costs: ReducedCosts  # capped at the gap, so that no difference of two is infinite
    distances: Distances


def new_subtree(costs: ReducedCosts, distances: Distances) -> Subtree:
    """Make room for a subtree, with the tables that its tests read."""
    capped_costs = ReducedCosts(
        gap=float(costs.gap),
        of_arcs=costs.of_arcs.clip(max=costs.gap),
        from_root=costs.from_root.clip(max=costs.gap),
        to_prize=costs.to_prize.clip(max=costs.gap),
    )
    return Subtree(
        counts=np.zeros(1, _COUNTS),
        members=np.zeros(_MOST_MEMBERS, _MEMBER),
        distance=np.zeros((_MOST_MEMBERS, _MOST_MEMBERS)),
        nearest=np.zeros(_MOST_MEMBERS),
        levels=np.zeros(_MOST_EXTENSION_DEPTH, _LEVEL),
        arcs=np.zeros(_MOST_INNER_DEGREE, np.int64),
        costs=capped_costs,
        distances=distances,
    )


@called
def start_at(tree: Subtree, node: int) -> None:
    """Make the subtree this node alone."""
    member = tree.members[0]
    member.node = node
    member.parent = NONE
    member.degree = 0
    member.cost = member.reduced_cost = member.reversal_cost = 0.0
    tree.counts[0].size = 1
    tree.counts[0].tests = 0


@called
def list_arcs(graph: ReducedGraph, tree: Subtree, leaf: int) -> int:
    """List the leaf's arcs to nodes outside the subtree, and return how many there are.

    Return NONE if the leaf has too many, or has a prize and so need not lead on.
    """
    node = tree.members[leaf].node
    if graph.prizes[node] > 0 or graph.first[node + 1] - graph.first[node] > _MOST_ARCS_SCANNED:
        return NONE
    count = 0
    for arc in range(signed(graph.first[node]), signed(graph.first[node + 1])):
        leads_outside = is_present(graph, arc)
        for member in range(tree.counts[0].size):
            leads_outside &= tree.members[member].node != graph.head[arc]
        if leads_outside:
            if count + tree.members[leaf].degree == _MOST_INNER_DEGREE:
                return NONE
            tree.arcs[count] = arc
            count += 1
    return count


@called
def is_case_ruled_out(graph: ReducedGraph, tree: Subtree, first_case: int) -> bool:
    """Say whether no best tree holds the lone first member with these of the listed arcs.

    The subtree grows depth first, until every case has failed a test or the search gives up.
    """
    if _extend_and_test(graph, tree, signed(0), first_case):
        return True
    depth = signed(0)
    while True:
        if not _choose_leaf(graph, tree, depth):
            return False
        while not tree.levels[depth].open_cases:
            depth -= 1
            if depth < 0:
                return True
            _cut_back(tree, tree.levels[depth].leaf, tree.levels[depth].size)
        level = tree.levels[depth]
        case = signed(1)
        while not has_bit(level.open_cases, case):
            case += 1
        level.open_cases = without_bit(level.open_cases, case)
        list_arcs(graph, tree, level.leaf)
        _extend_and_test(graph, tree, level.leaf, case)
        depth += 1


@called
def _choose_leaf(graph: ReducedGraph, tree: Subtree, depth: int) -> bool:
    """Fill in a level with the leaf that leaves the fewest cases open. Return False to give up."""
    level = tree.levels[depth]
    level.size = tree.counts[0].size
    level.leaf = NONE
    # A leaf is chosen only if it has fewer open cases than this. At the last level, it needs none.
    count_to_beat = _MOST_OPEN_CASES_PER_LEAF + 1
    if depth == _MOST_EXTENSION_DEPTH - 1:
        count_to_beat = 1
    for leaf in range(level.size - 1, -1, -1):
        if tree.members[leaf].degree != 1:
            continue
        arc_count = list_arcs(graph, tree, leaf)
        if arc_count == NONE:
            continue
        open_cases = signed(0)
        for case in range(1, 1 << arc_count):
            if not _extend_and_test(graph, tree, leaf, case):
                open_cases = with_bit(open_cases, case)
            _cut_back(tree, leaf, level.size)
            if count_bits(open_cases) == count_to_beat:
                break
        if count_bits(open_cases) < count_to_beat:
            level.leaf = leaf
            level.open_cases = open_cases
            count_to_beat = count_bits(open_cases)
            if not open_cases:
                return True
    return bool(level.leaf != NONE and tree.counts[0].tests <= _MOST_TESTS_PER_SUBTREE)


@called
def _extend_and_test(graph: ReducedGraph, tree: Subtree, leaf: int, case: int) -> bool:
    """Add the case's arcs at the leaf, and say whether a test rules the result out."""
    counts = tree.counts[0]
    parent = tree.members[leaf]
    first_new = counts.size
    for place in range(_MOST_INNER_DEGREE):
        if has_bit(case, place):
            arc = tree.arcs[place]
            member = tree.members[counts.size]
            member.node = graph.head[arc]
            member.parent = leaf
            member.degree = 1
            member.cost = graph.costs[graph.edge[arc]]
            member.reduced_cost = tree.costs.of_arcs[arc]
            backward_cost = tree.costs.of_arcs[graph.twin[arc]]
            member.reversal_cost = parent.reversal_cost + backward_cost - member.reduced_cost
            parent.degree += 1
            counts.size += 1
    counts.tests += 1
    counts.work += 2 * counts.size
    # The second test also fills in the distances that the third reads.
    return _is_too_dear(tree) or _has_shortcut(tree, first_new) or _has_cheaper_span(tree)


@called
def _cut_back(tree: Subtree, leaf: int, size: int) -> None:
    """Undo the extension at this leaf of a subtree that had `size` members."""
    tree.members[leaf].degree = 1
    tree.counts[0].size = size


@called
def _is_too_dear(tree: Subtree) -> bool:
    """Say whether the reduced costs of any tree that holds the subtree use up the gap.

    The root lies beyond one leaf, and a prize beyond each other. The sum first takes a prize
    beyond every leaf, and then adds the least that it costs to put the root beyond one instead.
    """
    total = 0.0
    least_change = np.inf
    for member in tree.members[: tree.counts[0].size]:
        total += member.reduced_cost
        if member.degree == 1:
            to_prize = tree.costs.to_prize[member.node]
            total += to_prize
            change = tree.costs.from_root[member.node] + member.reversal_cost - to_prize
            least_change = min(least_change, change)
    return total + least_change >= tree.costs.gap


@called
def _has_shortcut(tree: Subtree, first_new: int) -> bool:
    """Say whether a new member's special distance to another is below a key path between them.

    A tree could then swap that key path for a cheaper one. The swap must gain more than rounding.
    """
    members = tree.members
    for new in range(first_new, tree.counts[0].size):
        tree.counts[0].work += 4 * new
        for old in range(new):
            closes_cycle = members[new].node == members[old].node  # by parallel edges
            if closes_cycle:
                return True
            distance = special_distance(tree.distances, members[new].node, members[old].node)
            tree.distance[new, old] = tree.distance[old, new] = distance
            if distance < STRICTLY_BELOW * _dearest_key_path(members, new, old):
                return True
    return False


@called
def _dearest_key_path(members: AnyArray, one: int, other: int) -> float:
    """Return the cost of the dearest stretch without a fork on the way between two members."""
    dearest = 0.0
    stretch = 0.0
    other_stretch = 0.0
    while one != other:
        # The later member climbs, since it cannot be an ancestor of the earlier one.
        if one < other:
            one, other = other, one
            stretch, other_stretch = other_stretch, stretch
        stretch += members[one].cost
        dearest = max(dearest, stretch)
        one = members[one].parent
        if members[one].degree != 2:
            stretch = 0.0
    return max(dearest, stretch + other_stretch)


@called
def _has_cheaper_span(tree: Subtree) -> bool:
    """Say whether a spanning tree of the leaves, under the special distance, costs less."""
    size = tree.counts[0].size
    cost = 0.0
    leaves = signed(0)
    for member in range(size):
        cost += tree.members[member].cost
        if tree.members[member].degree == 1:
            leaves = with_bit(leaves, member)
    return spanning_cost(tree.distance, leaves, cost, tree.nearest[:size]) < STRICTLY_BELOW * cost
