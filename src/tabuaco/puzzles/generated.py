"""Random puzzles: stand-ins for the published files, and graphs with a chosen share of tree."""

import numpy as np
from scipy.sparse import csgraph

from tabuaco.errors import TabuacoError, fraction, whole_number
from tabuaco.formats.draft import Draft
from tabuaco.kernels.arrays import Floats, Ints
from tabuaco.kernels.capacity import MAX_NODES, MAX_SEED
from tabuaco.puzzles.constructions import ADDED_EDGE_COST
from tabuaco.puzzles.puzzle import Puzzle

SIDE = 100_000  # Points lie in a square of this side.
MAX_PRIZE = 30_000
STAND_IN_SEED = 0
MESH_EDGES_PER_NODE = 3.5  # K100.2 has about as many.


def stand_in(name: str, nodes: int, edges: int, prizes: int) -> Draft:
    """Draw random points, and join them by a spanning tree and the shortest other edges.

    Each leaf of the tree gets a second edge, since the published graphs have no leaves.
    """
    random = np.random.RandomState(STAND_IN_SEED)
    points = random.uniform(0, SIDE, (nodes, 2))
    pairs = np.column_stack(np.triu_indices(nodes, 1))
    lengths = _lengths(points, pairs)
    order = np.argsort(lengths, kind="stable")
    pairs = pairs[order]
    lengths = lengths[order]

    # Ranks stand in for lengths, so that the spanning tree has no ties to break.
    ranks = np.zeros((nodes, nodes))
    ranks[*pairs.T] = 1 + np.arange(len(pairs))
    chosen = csgraph.minimum_spanning_tree(ranks).toarray()[*pairs.T] > 0
    for node in range(nodes):
        touching = (pairs == node).any(axis=1)
        if (chosen & touching).sum() == 1:
            chosen[np.argmax(touching & ~chosen)] = True
    chosen[np.flatnonzero(~chosen)[: edges - chosen.sum()]] = True

    prize_nodes = random.choice(nodes, prizes, replace=False).tolist()
    values = random.randint(1, MAX_PRIZE + 1, prizes).astype(float).tolist()
    draft = Draft(name, range(1, nodes + 1), values=dict(zip(prize_nodes, values, strict=True)))
    return draft.set_edges(pairs[chosen], lengths[chosen])


def generate_puzzle(
    *, nodes: int = 1000, tree_fraction: float = 0.9, prize_count: int = 15, seed: int = 0
) -> Puzzle:
    """Generate a random mesh with binary trees spread evenly over it, and prizes on random nodes.

    The mesh is a ring with random chords. Its diameter grows with the logarithm of its size, so
    that size can be varied without putting prizes out of the ants' reach.

    Parameters
    ----------
    nodes, prize_count : int
        How many of each the puzzle has.
    tree_fraction : float
        The share of the nodes that lie in trees, outside the mesh.
    seed : int
        The same seed gives the same puzzle in every release.

    Returns
    -------
    Puzzle
        Node 1 is its nest.

    Examples
    --------
    >>> import tabuaco
    >>> tabuaco.generate_puzzle(nodes=50, prize_count=3).node_count
    50
    """
    nodes = whole_number("puzzle.nodes", nodes, 3, MAX_NODES)
    tree_fraction = fraction("puzzle.tree_fraction", tree_fraction)
    prize_count = whole_number("puzzle.prize_count", prize_count, 1, nodes - 1)
    seed = whole_number("puzzle.seed", seed, 0, MAX_SEED)
    mesh_nodes = round(nodes * (1 - tree_fraction))
    if mesh_nodes < 3:
        raise TabuacoError(
            f"puzzle.tree_fraction={tree_fraction} leaves the mesh under 3 of {nodes:,} nodes"
        )
    random = np.random.RandomState(seed)
    mesh = _ring_with_chords(mesh_nodes, random)
    mesh_costs = _lengths(random.uniform(0, SIDE, (mesh_nodes, 2)), mesh)
    children = np.arange(mesh_nodes, nodes)
    place_in_tree, root = np.divmod(children, mesh_nodes)
    parents = (place_in_tree - 1) // 2 * mesh_nodes + root
    return Puzzle(
        name="generated",
        source="generated",
        node_ids=np.arange(1, nodes + 1),
        edges=np.concatenate([mesh, np.column_stack([parents, children])]),
        costs=np.concatenate([mesh_costs, np.full(len(children), ADDED_EDGE_COST)]),
        prize_nodes=1 + np.sort(random.choice(nodes - 1, prize_count, replace=False)),
        prize_values=random.randint(1, MAX_PRIZE + 1, prize_count).astype(float),
        nests=np.array([0]),
        settings={
            "puzzle_nodes": nodes,
            "puzzle_tree_fraction": tree_fraction,
            "puzzle_prize_count": prize_count,
            "puzzle_seed": seed,
        },
    )


def _ring_with_chords(nodes: int, random: np.random.RandomState) -> Ints:
    """Draw a ring with random chords. Loops and repeats are dropped, so a small one is sparser."""
    ring = np.column_stack([np.arange(nodes), np.roll(np.arange(nodes), -1)])
    chords = random.randint(0, nodes, (round(nodes * (MESH_EDGES_PER_NODE - 1)), 2))
    pairs = np.sort(np.concatenate([ring, chords[chords[:, 0] != chords[:, 1]]]), axis=1)
    return np.unique(pairs, axis=0)


def _lengths(points: Floats, pairs: Ints) -> Floats:
    """Measure the distance between each pair of points, rounded to a whole number."""
    return np.asarray(np.linalg.norm(points[pairs[:, 0]] - points[pairs[:, 1]], axis=1).round())
