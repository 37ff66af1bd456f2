"""From a set of nodes to a tree: span them (Kruskal), then keep the subtree that pays best."""

from typing import Any, NamedTuple

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Floats, Indices, Ints
from tabuaco.kernels.compiling import called, compiled, unsigned
from tabuaco.steiner.problem import NO_ROOT, Tree, TreeProblem, prizes_with_root, tree_of

_FOLDED = -1
_PART = np.dtype(
    [
        ("prizes", np.float64),  # of the part and all below it
        ("held", np.float64),  # the least value, of the part and all below it, if it is in the tree
        ("apart", np.float64),  # likewise if the tree lies wholly below it
        ("top", np.uint32),  # the highest part of that tree
        ("group", np.uint32),  # of its component, for union-find
        ("degree", np.int32),
        # Both are XORed over the part's edges, so a leaf is left with those of its only one.
        ("above", np.uint32),
        ("edge", np.uint32),
        ("kept", np.bool_),
        ("edge_kept", np.bool_),
    ],
    align=True,
)


class Forest(NamedTuple):
    """Its parts are nodes, or whole pieces of a tree that go by the number of one node."""

    parts: AnyArray  # by node; one more, the sky, stands above every component
    members: Indices
    folded: Indices  # the members, each before the one above it
    size: Ints  # one number: how many members


def new_forest(node_count: int) -> Forest:
    members, folded = np.zeros(node_count, np.uint32), np.zeros(node_count, np.uint32)
    return Forest(np.zeros(node_count + 1, _PART), members, folded, np.zeros(1, np.int64))


def span_and_prune(problem: TreeProblem, nodes: Ints) -> Tree | None:
    """The best subtree of a minimum spanning forest on `nodes` and the root.

    None if that misses a terminal, or if there is neither a node nor a root.
    """
    chosen = np.zeros(len(problem.prizes), bool)
    chosen[nodes] = True
    if problem.root != NO_ROOT:
        chosen[problem.root] = True
    inside = (chosen[problem.edges[:, 0]] & chosen[problem.edges[:, 1]]).nonzero()[0]
    inside = inside[problem.costs[inside].argsort(kind="stable")]
    forest, members = new_forest(len(chosen)), chosen.nonzero()[0]
    prizes, ends = prizes_with_root(problem), problem.edges.take(inside, axis=0)
    if span_forest(forest, members, prizes, inside, ends, problem.costs) == np.inf:
        return None
    parts = forest.parts[:-1]
    edges = parts["edge"][parts["edge_kept"]].astype(np.int64)
    tree = tree_of(problem, parts["kept"].nonzero()[0], edges)
    return tree if tree.value < np.inf else None


@compiled
def span_forest(
    forest: Forest, nodes: Ints, prizes: Floats, edges: Ints, ends: Ints, costs: Floats
) -> float:
    """Kruskal's algorithm on the edges in this order, and then `prune`."""
    for node in nodes:
        add_part(forest, unsigned(node), prizes[node])
    for at in range(len(edges)):
        join(forest.parts, unsigned(ends[at, 0]), unsigned(ends[at, 1]), unsigned(edges[at]))
    return prune(forest, costs)


@called
def add_part(forest: Forest, node: int, prize: float) -> None:
    forest.members[forest.size[0]] = node
    forest.size[0] += 1
    part = forest.parts[node]
    part.prizes, part.held, part.apart = prize, 0.0, np.inf
    part.group = part.top = node
    part.degree = part.above = part.edge = 0


@called
def join(parts: AnyArray, one: int, other: int, edge: int) -> bool:
    """Add the edge between two parts, unless it would close a cycle."""
    group, other_group = group_of(parts, one), group_of(parts, other)
    if group == other_group:
        return False
    parts[group].group = other_group
    _toggle(parts[one], other, edge)
    _toggle(parts[other], one, edge)
    parts[one].degree += 1
    parts[other].degree += 1
    return True


@called
def group_of(records: AnyArray, node: int) -> int:
    """Union-find with path halving, on any records that have a `group`."""
    while records[node].group != node:
        records[node].group = records[records[node].group].group
        node = records[node].group
    return node


@called
def prune(forest: Forest, costs: Floats) -> float:
    """Mark the best subtree as kept, and return its value within the forest's members.

    This is strong pruning (Johnson, Minkoff and Phillips, 2000) in sums of amounts paid or
    forgone, with no differences, so terminals and amounts of any size are safe. For a part v:

        held(v) = sum over its children c of min(cost(v, c) + held(c), prizes(c))
    """
    parts, size = forest.parts, forest.size[0]
    sky = parts[len(parts) - 1]
    sky.prizes, sky.apart, sky.degree = 0.0, np.inf, _FOLDED
    folded = 0
    for member in range(size):
        node = forest.members[member]
        while 0 <= parts[node].degree <= 1:
            leaf = parts[node]
            if leaf.degree == 0:
                leaf.above = len(parts) - 1
            _fold(node, leaf, parts[leaf.above], costs[leaf.edge] if leaf.degree else np.inf)
            forest.folded[folded] = node
            folded += 1
            node = leaf.above
    for place in range(size - 1, -1, -1):
        part = parts[forest.folded[place]]
        part.edge_kept &= parts[part.above].kept
        part.kept = part.edge_kept or forest.folded[place] == sky.top
    return float(sky.apart)


@called
def _fold(node: int, leaf: Any, above: Any, cost: float) -> None:
    """Take the leaf off, and account for it in the part above."""
    tree_below = above.prizes + min(leaf.held, leaf.apart)
    above.apart += leaf.prizes
    if tree_below < above.apart:
        above.apart, above.top = tree_below, node if leaf.held <= leaf.apart else leaf.top
    leaf.edge_kept = cost + leaf.held < leaf.prizes
    above.held += min(cost + leaf.held, leaf.prizes)
    above.prizes += leaf.prizes
    _toggle(above, node, leaf.edge)
    above.degree -= 1
    leaf.degree = _FOLDED


@called
def _toggle(part: Any, neighbour: int, edge: int) -> None:
    part.above ^= neighbour
    part.edge ^= edge
