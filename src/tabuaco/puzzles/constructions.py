"""The paper's three ways of growing trees on a base graph.

Placements draw from RandomState, whose stream numpy has frozen, so a seed names the same puzzle
in every release.
"""

from dataclasses import replace

import numpy as np

from tabuaco.errors import TabuacoError, one_of
from tabuaco.kernels.arrays import AnyArray, Floats, Ints
from tabuaco.kernels.capacity import MAX_NODES
from tabuaco.puzzles.puzzle import Puzzle

ADDED_EDGE_COST = 1000.0
TREE_NODES = 14  # A binary tree of depth 3 has these, without its root.
TREE_LEAVES = 8
HIDDEN_PRIZES = 7
# Each construction multiplies the number of nodes by this factor.
GROWTH = {"K1c": 2, "K14c": 1 + TREE_NODES, "K196c": 1 + TREE_NODES + TREE_NODES**2}


def construct(base: Puzzle, construction: str, seed: int) -> Puzzle:
    """Apply K1c, K14c or K196c to `base`; `seed` places the added prizes."""
    one_of("puzzle.construction", construction, GROWTH)
    if base.directed:
        raise TabuacoError(f"{base.name} is a directed graph, which takes no puzzle.construction")
    nodes = base.node_count * GROWTH[construction]
    if nodes > MAX_NODES:
        raise TabuacoError(
            f"puzzle.construction={construction} would give {base.name} {nodes:,} nodes, "
            f"more than the limit of {MAX_NODES:,}"
        )
    settings = {**base.settings, "construction": construction}
    if construction == "K1c":
        return replace(_k1c(base), settings=settings)
    grow = _k14c if construction == "K14c" else _k196c
    grown = grow(base, np.random.RandomState(seed))
    return replace(grown, settings=settings | {"puzzle_seed": seed})


def _k1c(base: Puzzle) -> Puzzle:
    """Give each node one child, which copies its parent's prize."""
    count = base.node_count
    return _grown(base, np.arange(count), count + base.prize_nodes, base.prize_values)


def _k14c(base: Puzzle, random: np.random.RandomState) -> Puzzle:
    """Give each node a tree, and copy each prize to a random leaf of its node's tree."""
    count = base.node_count
    leaf = random.randint(TREE_NODES - TREE_LEAVES, TREE_NODES, len(base.prize_nodes))
    copies = count + TREE_NODES * base.prize_nodes + leaf
    return _grown(base, _binary_trees(np.arange(count), count), copies, base.prize_values)


def _k196c(base: Puzzle, random: np.random.RandomState) -> Puzzle:
    """Give each node a tree, give each node of those another, and hide 7 prizes among them."""
    count = base.node_count
    inner = _binary_trees(np.arange(count), count)
    outer = _binary_trees(count + np.arange(len(inner)), count + len(inner))
    parents = np.concatenate([inner, outer])
    hidden = count + np.sort(random.choice(len(parents), HIDDEN_PRIZES, replace=False))
    return _grown(base, parents, hidden, random.choice(base.prize_values, HIDDEN_PRIZES))


def _binary_trees(roots: Ints, first_new: int) -> Ints:
    """Return the parent of each new node: tree after tree, and each tree level by level."""
    starts = first_new + TREE_NODES * np.arange(len(roots))
    parents = starts[:, None] + np.arange(TREE_NODES) // 2 - 1
    parents[:, :2] = roots[:, None]
    return parents.ravel()


def _grown(base: Puzzle, parents: Ints, prize_nodes: Ints, prize_values: Floats) -> Puzzle:
    """Add a new node under each of `parents`, and add the prizes."""
    children = base.node_count + np.arange(len(parents))
    return replace(
        base,
        node_ids=np.concatenate([base.node_ids, _new_ids(base.node_ids, len(parents))]),
        edges=np.concatenate([base.edges, np.column_stack([parents, children])]),
        costs=np.concatenate([base.costs, np.full(len(parents), ADDED_EDGE_COST)]),
        prize_nodes=np.concatenate([base.prize_nodes, prize_nodes]),
        prize_values=np.concatenate([base.prize_values, prize_values]),
        node_costs=np.pad(base.node_costs, (0, len(parents))),
    )


def _new_ids(taken: AnyArray, count: int) -> AnyArray:
    """Make ids that no node has: the next numbers, or else added1, added2 and so on."""
    if taken.dtype.kind == "i":
        return np.asarray(taken.max() + 1 + np.arange(count))
    prefix = "added"
    while any(node_id.startswith(prefix) for node_id in taken):
        prefix += "_"
    return np.array([f"{prefix}{number + 1}" for number in range(count)], dtype=object)
