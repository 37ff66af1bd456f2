"""From a set of nodes to a tree: span them, then keep the subtree that pays best."""

from typing import Any, NamedTuple

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Flags, Floats, Indices, Ints
from tabuaco.kernels.compiling import called, compiled, unsigned
from tabuaco.steiner.heuristics.arborescence import arborescence
from tabuaco.steiner.problem import NO_ROOT, Tree, TreeProblem, signed_prizes, tree_of

_FOLDED = -1  # as a degree: the part has been accounted for in its parent
# The first three amounts are those of a part together with all parts below it.
_PART = np.dtype(
    [
        ("prizes", np.float64),
        ("value_if_held", np.float64),  # the least value, if the part is in the tree
        ("value_if_below", np.float64),  # the least value, if the tree lies wholly below the part
        ("top_if_below", np.uint32),  # the highest part of that tree
        ("group", np.uint32),  # of its component, for union-find
        ("degree", np.int32),
        # Both are XORed over the part's edges, so a leaf is left with those of its only one.
        ("parent", np.uint32),
        ("edge", np.uint32),
        ("is_kept", np.bool_),
        ("is_edge_kept", np.bool_),
    ],
    align=True,
)


class Forest(NamedTuple):
    """A forest whose parts are nodes, or whole pieces of a tree that go by one node's number."""

    parts: AnyArray  # by node; one more, the virtual root, is the parent of every component
    members: Indices  # the parts that are in use
    folded: Indices  # the members, each before its parent
    size: Ints  # one number: how many members


def new_forest(node_count: int) -> Forest:
    return Forest(
        parts=np.zeros(node_count + 1, _PART),
        members=np.zeros(node_count, np.uint32),
        folded=np.zeros(node_count, np.uint32),
        size=np.zeros(1, np.int64),
    )


def span_and_prune(problem: TreeProblem, nodes: Ints) -> Tree | None:
    """Find the best subtree of a minimum spanning forest on `nodes` and the root.

    Return None if that misses a terminal, or if there is neither a node nor a root.
    """
    is_chosen = np.zeros(len(problem.prizes), bool)
    is_chosen[nodes] = True
    if problem.root != NO_ROOT:
        is_chosen[problem.root] = True
    by_cost = _edges_to_span(problem, is_chosen)
    ends = problem.edges.take(by_cost, axis=0)
    forest = new_forest(len(is_chosen))
    members = is_chosen.nonzero()[0]
    value = span_forest(forest, members, signed_prizes(problem), by_cost, ends, problem.costs)
    if value == np.inf:
        return None
    parts = forest.parts[:-1]
    edges = parts["edge"][parts["is_edge_kept"]].astype(np.int64)
    tree = tree_of(problem, parts["is_kept"].nonzero()[0], edges)
    return tree if tree.value < np.inf else None


def _edges_to_span(problem: TreeProblem, is_chosen: Flags) -> Ints:
    """List edges between chosen nodes, in the order for Kruskal's algorithm."""
    if problem.directed:
        return arborescence(problem, is_chosen)
    inside = (is_chosen[problem.edges[:, 0]] & is_chosen[problem.edges[:, 1]]).nonzero()[0]
    if problem.node_costs is not None:
        # Of equal edges, those at dear nodes come last. Such nodes then tend to be leaves, and go.
        inside = inside[
            problem.node_costs[problem.edges[inside]].sum(axis=1).argsort(kind="stable")
        ]
    return inside[problem.costs[inside].argsort(kind="stable")]


@compiled
def span_forest(
    forest: Forest, nodes: Ints, prizes: Floats, edges: Ints, ends: Ints, costs: Floats
) -> float:
    """Run Kruskal's algorithm on the edges in this order, and then `prune`."""
    for node in nodes:
        add_part(forest, unsigned(node), prizes[node])
    for place in range(len(edges)):
        one = unsigned(ends[place, 0])
        other = unsigned(ends[place, 1])
        join(forest.parts, one, other, unsigned(edges[place]))
    return prune(forest, costs)


@called
def add_part(forest: Forest, node: int, prize: float) -> None:
    """Add a part without edges to the forest. A negative prize is a cost."""
    forest.members[forest.size[0]] = node
    forest.size[0] += 1
    part = forest.parts[node]
    part.prizes = max(prize, 0.0)
    part.value_if_held = max(-prize, 0.0)
    part.value_if_below = np.inf
    part.group = part.top_if_below = node
    part.degree = part.parent = part.edge = 0


@called
def join(parts: AnyArray, one: int, other: int, edge: int) -> bool:
    """Add the edge between two parts unless it would close a cycle. Say whether it was added."""
    group = group_of(parts, one)
    other_group = group_of(parts, other)
    if group == other_group:
        return False
    parts[group].group = other_group
    _toggle_edge(parts[one], other, edge)
    _toggle_edge(parts[other], one, edge)
    parts[one].degree += 1
    parts[other].degree += 1
    return True


@called
def group_of(records: AnyArray, node: int) -> int:
    """Find the node's group by union-find with path halving, in any records that have a `group`."""
    while records[node].group != node:
        records[node].group = records[records[node].group].group
        node = records[node].group
    return node


@called
def prune(forest: Forest, costs: Floats) -> float:
    """Mark the best subtree as kept, and return its value within the forest's members.

    This is strong pruning (Johnson, Minkoff and Phillips, 2000) in sums of amounts paid or
    forgone, with no differences, so terminals and amounts of any size are safe. For a part v:

        value_if_held(v) = cost(v) + sum over children c of min(cost(v, c) + value_if_held(c),
                                                                prizes(c))
    """
    parts = forest.parts
    size = forest.size[0]
    virtual_root = parts[len(parts) - 1]
    virtual_root.prizes = 0.0
    virtual_root.value_if_below = np.inf
    virtual_root.degree = _FOLDED

    # Each leaf is folded into its parent, which may become a leaf in turn.
    folded_count = 0
    for member in range(size):
        node = forest.members[member]
        while _FOLDED < parts[node].degree <= 1:
            leaf = parts[node]
            if leaf.degree:
                cost = costs[leaf.edge]
            else:
                cost = np.inf
                leaf.parent = len(parts) - 1
            _fold(node, leaf, parts[leaf.parent], cost)
            forest.folded[folded_count] = node
            folded_count += 1
            node = leaf.parent

    # The best tree is then marked from its top down.
    for place in range(size - 1, -1, -1):
        node = forest.folded[place]
        part = parts[node]
        part.is_edge_kept &= parts[part.parent].is_kept
        part.is_kept = part.is_edge_kept or node == virtual_root.top_if_below
    return float(virtual_root.value_if_below)


@called
def _fold(node: int, leaf: Any, parent: Any, cost: float) -> None:
    """Take the leaf off, and account for it in its parent. `cost` is that of their edge."""
    # A tree below the parent lies either under an earlier child, or at or under this leaf.
    parent.value_if_below += leaf.prizes
    value_at_leaf = parent.prizes + min(leaf.value_if_held, leaf.value_if_below)
    if value_at_leaf < parent.value_if_below:
        parent.value_if_below = value_at_leaf
        is_leaf_held = leaf.value_if_held <= leaf.value_if_below
        parent.top_if_below = node if is_leaf_held else leaf.top_if_below

    value_if_joined = cost + leaf.value_if_held
    leaf.is_edge_kept = value_if_joined < leaf.prizes
    parent.value_if_held += min(value_if_joined, leaf.prizes)
    parent.prizes += leaf.prizes
    _toggle_edge(parent, node, leaf.edge)
    parent.degree -= 1
    leaf.degree = _FOLDED


@called
def _toggle_edge(part: Any, neighbour: int, edge: int) -> None:
    """Add an edge to the part's XORed lists, or take it out again."""
    part.parent ^= neighbour
    part.edge ^= edge
