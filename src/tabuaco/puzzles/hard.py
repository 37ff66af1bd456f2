"""Random puzzles whose best tree is hard to find, after the families of the public benchmarks.

They draw from RandomState, whose stream numpy has frozen, so a seed names the same puzzle in every
release. Node 1 is the nest.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import RandomState

from tabuaco.errors import one_of, whole_number
from tabuaco.kernels.arrays import Flags, Ints
from tabuaco.kernels.capacity import MAX_SEED
from tabuaco.puzzles.puzzle import Puzzle

MOST_NODES = 2**20


class _Graph(NamedTuple):
    edges: Ints
    costs: Ints
    prizes: Ints  # Each node has an entry, and 0 is no prize.


def generate_hard_puzzle(*, family: str = "cover", nodes: int = 256, seed: int = 0) -> Puzzle:
    """Generate a random puzzle whose best Steiner tree is hard to find.

    Parameters
    ----------
    family : {"cover", "cube", "incidence", "sparse"}
        Set covering, a hypercube, costs that rise beside prizes, or prizes that barely pay.
    nodes : int
        16 or more.
    seed : int
        The same seed gives the same puzzle in every release.

    Returns
    -------
    Puzzle
        Node 1 is its nest.

    Examples
    --------
    >>> import tabuaco
    >>> tabuaco.generate_hard_puzzle(family="cube", nodes=16).edge_count
    32
    """
    make = FAMILIES[one_of("puzzle.family", family, FAMILIES)]
    nodes = whole_number("puzzle.nodes", nodes, 16, MOST_NODES)
    seed = whole_number("puzzle.seed", seed, 0, MAX_SEED)
    edges, costs, prizes = make(nodes, RandomState(seed))
    prize_nodes = 1 + np.flatnonzero(prizes[1:])
    return Puzzle(
        name=family,
        source="generated",
        node_ids=np.arange(1, nodes + 1),
        edges=edges,
        costs=costs.astype(float),
        prize_nodes=prize_nodes,
        prize_values=prizes[prize_nodes].astype(float),
        nests=np.array([0]),
        settings={"puzzle_nodes": nodes, "puzzle_seed": seed},
    )


def _cover(nodes: int, random: RandomState) -> _Graph:
    """Draw a set-covering graph: a third of the nodes have prizes, and touch only the others."""
    sets = nodes - nodes // 3
    members = np.repeat(np.arange(sets), 4)
    every_prize = np.column_stack([random.randint(0, sets, nodes - sets), np.arange(sets, nodes)])
    others = np.column_stack([members, random.randint(sets, nodes, len(members))])
    edges = _distinct(np.concatenate([every_prize, others]))
    return _with_nearly_equal_costs(edges, np.arange(nodes) >= sets, random)


def _cube(nodes: int, random: RandomState) -> _Graph:
    """Take a hypercube's first nodes, with prizes on those of even parity, which never touch."""
    numbers = np.arange(nodes)
    bits = 1 << np.arange((nodes - 1).bit_length())
    edges = np.column_stack([np.repeat(numbers, len(bits)), (numbers[:, None] ^ bits).ravel()])
    edges = _distinct(edges[edges[:, 1] < nodes])
    return _with_nearly_equal_costs(edges, np.bitwise_count(numbers) % 2 == 0, random)


def _incidence(nodes: int, random: RandomState) -> _Graph:
    """Draw edges that cost about 100, and 100 more for each prize at their ends."""
    edges = _random_graph(nodes, 5, random)
    has_prize = _some(nodes, nodes // 4, random)
    costs = 100 * (1 + has_prize[edges].sum(axis=1)) + random.randint(-10, 11, len(edges))
    return _Graph(edges, costs, has_prize * random.randint(200, 601, nodes))


def _sparse(nodes: int, random: RandomState) -> _Graph:
    """Draw costs from 1 to 10, and prizes of which many barely pay."""
    edges = _random_graph(nodes, 5, random)
    has_prize = _some(nodes, nodes // 4, random)
    costs = random.randint(1, 11, len(edges))
    return _Graph(edges, costs, has_prize * random.randint(1, 13, nodes))


def _with_nearly_equal_costs(edges: Ints, has_prize: Flags, random: RandomState) -> _Graph:
    """Draw costs so alike that many trees are nearly the best, and a greedy choice says little."""
    prizes = has_prize * random.randint(100, 301, len(has_prize))
    return _Graph(edges, random.randint(100, 111, len(edges)), prizes)


def _random_graph(nodes: int, edges_per_node: int, random: RandomState) -> Ints:
    """Draw a connected graph: a random tree with random chords."""
    children = np.arange(1, nodes)
    tree = np.column_stack([random.randint(0, children), children])
    chords = random.randint(0, nodes, (nodes * (edges_per_node - 1), 2))
    return _distinct(np.concatenate([tree, chords]))


def _some(nodes: int, count: int, random: RandomState) -> Flags:
    """Flag `count` of the nodes, at random."""
    return random.permutation(nodes) < count


def _distinct(edges: Ints) -> Ints:
    """Drop self-loops and repeated edges, and sort the rest."""
    return np.unique(np.sort(edges[edges[:, 0] != edges[:, 1]], axis=1), axis=0)


FAMILIES: dict[str, Callable[[int, RandomState], _Graph]] = {
    "cover": _cover,
    "cube": _cube,
    "incidence": _incidence,
    "sparse": _sparse,
}
