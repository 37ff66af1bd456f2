"""Seeded random puzzles of every kind, small enough to list all their trees."""

import math
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from tabuaco import Puzzle, TabuacoError
from tabuaco.objectives.tree.problem import problem_of
from tabuaco.steiner.problem import NO_ROOT, TreeProblem

AMOUNTS = {
    "ties": lambda random, size: random.integers(0, 4, size).astype(float),
    "near": lambda random, size: random.integers(10, 13, size).astype(float),
    "tenths": lambda random, size: random.integers(0, 12, size) / 10,
    "fractions": lambda random, size: random.random(size),
    "wide": lambda random, size: 10 ** random.uniform(-6, 12, size),
    "extremes": lambda random, size: random.choice([0, 1e-6, 3e-6, 1, 1e12, 1e12 + 1], size),
}


class Case(NamedTuple):
    puzzle: Puzzle
    problem: TreeProblem
    optimum: float


@cache
def cases(amounts, count=60):
    random, made = np.random.default_rng(list(AMOUNTS).index(amounts)), []
    while len(made) < count:
        puzzle = random_puzzle(random, AMOUNTS[amounts])
        try:
            problem = problem_of(puzzle, puzzle.rooted)
        except TabuacoError:  # its terminals lie apart
            continue
        nests = puzzle.nests.tolist() if puzzle.rooted else []
        prizes = np.zeros(puzzle.node_count)
        prizes[puzzle.prize_nodes] = np.where(puzzle.prize_values, puzzle.prize_values, np.inf)
        optimum = min(value for value, _ in trees(puzzle.edges, puzzle.costs, prizes, nests))
        made.append(Case(puzzle, problem, optimum))
    return made


def random_puzzle(random, draw, most_nodes=9):
    """Rooted or not, with several nests, terminals, parallel edges and separate parts."""
    size = int(random.integers(1, most_nodes + 1) if random.random() < 0.3 else most_nodes)
    edges = random.integers(0, size, (int(size * random.uniform(1, 4)), 2))
    has_prize = random.random(size) < random.choice([0.5, 0.5, 1])
    if random.random() < 0.5:  # with no edge between prizes, reductions leave more to do
        edges = edges[~has_prize[edges].all(axis=1)]
    edges = edges[edges[:, 0] != edges[:, 1]]
    values = draw(random, size) + random.integers(0, 2) * draw(random, size)
    has_prize &= values > 0
    values[random.random(size) < random.choice([0, 0, 0.3, 1])] = 0
    return Puzzle(
        name="random",
        source="generated",
        node_ids=np.arange(size),
        edges=edges,
        costs=draw(random, len(edges)),
        prize_nodes=np.flatnonzero(has_prize),
        prize_values=values[has_prize],
        nests=random.permutation(size)[: random.choice([1, 1, 2, 3])],
        rooted=bool(random.random() < 0.4),
    )


def trees(edges, costs, prizes, nests):
    """Yield the value and the nodes of the cheapest tree on each set of nodes that has one."""
    by_cost = sorted(zip(costs.tolist(), edges.tolist(), strict=True))
    others = [node for node in range(len(prizes)) if node not in nests]
    for size in range(not nests, len(others) + 1):
        for chosen in combinations(others, size):
            part = {node: node for node in chosen} | dict.fromkeys(nests, -1)
            paid = []
            for cost, (one, other) in by_cost:
                if one in part and other in part and (old := part[one]) != (new := part[other]):
                    part = {node: new if label == old else label for node, label in part.items()}
                    paid.append(cost)
            if len(set(part.values())) == 1:
                left_out = [prizes[node] for node in others if node not in part]
                yield math.fsum(paid + left_out), sorted(part)


_LISTED_TREES = {}


def trees_of(problem):
    """List a problem's trees as `trees` does. Tests that meet one problem share its list."""
    key = (problem.edges.tobytes(), problem.costs.tobytes(), problem.prizes.tobytes(), problem.root)
    if key not in _LISTED_TREES:
        nests = [] if problem.root == NO_ROOT else [problem.root]
        _LISTED_TREES[key] = list(trees(problem.edges, problem.costs, problem.prizes, nests))
    return _LISTED_TREES[key]
