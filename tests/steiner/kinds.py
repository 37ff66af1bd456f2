"""Seeded problems with node costs, directions or several trees, and their optima."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from tabuaco.steiner.checker import check_arrays
from tabuaco.steiner.problem import NO_ROOT, TERMINAL, TreeProblem, new_problem
from tests.steiner.middling_problems import by_flows
from tests.steiner.small_problems import AMOUNTS

# A kind's directions, whether it has node costs, and its numbers of trees.
ONE_TREE_KINDS = {
    "node costs": (False, True, [1]),
    "directed": (True, False, [1]),
    "directed, node costs": (True, True, [1]),
}
KINDS = ONE_TREE_KINDS | {
    "free root": (True, True, [1]),
    "forest": (False, False, [2, 2, 3, 4]),
    "forest, node costs": (False, True, [2, 3]),
    "directed forest": (True, True, [2, 3]),
}


class Solved(NamedTuple):
    problem: TreeProblem
    optimum: float  # infinite if no answer holds all terminals


@cache
def small_cases(kind, count=90, seed=0):
    random = np.random.default_rng([seed, list(KINDS).index(kind)])
    draws = list(AMOUNTS.values())
    problems = [small_problem(random, kind, draws[number % len(draws)]) for number in range(count)]
    return [Solved(problem, by_subsets(problem)) for problem in problems]


def small_problem(random, kind, draw):
    size = int(random.integers(1, 9) if random.random() < 0.2 else 8)
    edges = random.integers(0, size, (int(size * random.uniform(1, 4)), 2))
    has_prize = random.random(size) < random.choice([0.4, 0.6, 1])
    if random.random() < 0.4:
        edges = edges[~has_prize[edges].all(axis=1)]
    prizes = has_prize * (draw(random, size) + draw(random, size))
    prizes[has_prize & (random.random(size) < random.choice([0, 0, 0.3, 1]))] = TERMINAL
    node_costs = draw(random, size) * (~has_prize | (random.random(size) < 0.2))
    return problem_of_kind(
        random, kind, edges, lambda count: draw(random, count), prizes, node_costs
    )


def problem_of_kind(random, kind, edges, draw_costs, prizes, node_costs):
    directed, has_node_costs, tree_counts = KINDS[kind]
    edges = edges[edges[:, 0] != edges[:, 1]]
    if directed:
        edges = np.r_[edges, edges[random.random(len(edges)) < random.choice([0.3, 0.9]), ::-1]]
    has_free_edges = has_node_costs and random.random() < 0.3
    root = NO_ROOT
    if kind in ONE_TREE_KINDS and (directed or random.random() < 0.3):
        root = int(random.integers(len(prizes)))
    elif kind in ONE_TREE_KINDS and prizes.max() == TERMINAL:
        root = int(prizes.argmax())
    return new_problem(
        edges,
        draw_costs(len(edges)) * (not has_free_edges),
        np.where(np.arange(len(prizes)) == root, 0, prizes),
        root,
        np.arange(len(edges)),
        directed=directed,
        node_costs=node_costs * has_node_costs,
        trees=int(random.choice(tree_counts)),
    )


def node_costs_of(problem):
    return np.zeros(len(problem.prizes)) if problem.node_costs is None else problem.node_costs


def arcs_of(problem):
    if problem.directed:
        return problem.edges, problem.costs
    return np.r_[problem.edges, problem.edges[:, ::-1]], np.r_[problem.costs, problem.costs]


def by_subsets(problem):
    """Build every forest node by node: each new node is a root, or hangs from an earlier one."""
    size = len(problem.prizes)
    holds = (np.arange(1 << size)[:, None] >> np.arange(size) & 1).astype(bool)
    arcs, costs = arcs_of(problem)
    cheapest = np.full((size, size), np.inf)
    np.minimum.at(cheapest, tuple(arcs.T), costs)
    entry = np.where(holds[:, :, None], cheapest, np.inf).min(axis=1, initial=np.inf)
    spanning = np.full((1 << size, problem.trees + 1), np.inf)  # by set and number of roots
    spanning[0, 0] = 0
    for count in range(size):
        for node in range(size):
            before = np.flatnonzero((holds.sum(axis=1) == count) & ~holds[:, node])
            grown = spanning[before] + entry[before, node, None]
            if problem.root in (NO_ROOT, node):
                grown[:, 1:] = np.minimum(grown[:, 1:], spanning[before, :-1])
            after = before | 1 << node
            spanning[after] = np.minimum(spanning[after], grown)
    at_nodes = np.where(holds, node_costs_of(problem), problem.prizes).sum(axis=1)
    return float((spanning[:, 1:].min(axis=1) + at_nodes).min(initial=np.inf))


@cache
def middling_cases(kind, count=6, seed=0):
    random = np.random.default_rng([seed, list(KINDS).index(kind)])
    problems = [middling_problem(random, kind) for _ in range(count)]
    return [Solved(problem, by_milp(problem)) for problem in problems]


def middling_problem(random, kind, size=30):
    """A ring, so that every node reaches all others, with a grid or with stars at the prizes."""
    nodes = np.arange(size)
    prized = random.permutation(size)[: random.integers(6, 11)]
    if random.random() < 0.5:
        edges = np.c_[nodes[:-5], nodes[5:]]
    else:
        others = np.setdiff1d(nodes, prized)
        edges = np.c_[random.choice(others, 4 * len(prized)), np.repeat(prized, 4)]
    edges = np.r_[edges, np.c_[nodes, np.roll(nodes, 1)]]
    low, high = [(1, 3), (10, 13), (1, 50)][random.integers(3)]
    prizes = np.zeros(size)
    prizes[prized] = random.integers(2 * high, 6 * high, len(prized))
    prizes[prized[random.random(len(prized)) < random.choice([0, 0.5, 1])]] = TERMINAL
    node_costs = random.integers(low, high, size) * (prizes == 0)
    return problem_of_kind(
        random,
        kind,
        edges,
        lambda count: random.integers(low, high, count).astype(float),
        prizes,
        node_costs.astype(float),
    )


def by_milp(problem):
    size = len(problem.prizes)
    tops = np.arange(size) if problem.root == NO_ROOT else np.array([problem.root])
    arcs, costs = arcs_of(problem)
    arcs = np.r_[arcs, np.c_[np.full(len(tops), size), tops]]
    costs = np.r_[costs, np.zeros(len(tops))] + node_costs_of(problem)[arcs[:, 1]]
    prizes = np.where(np.arange(size) == problem.root, TERMINAL, problem.prizes)
    prized = np.flatnonzero(prizes)
    values = np.where(prizes == TERMINAL, 0, prizes)[prized]
    return by_flows(size, arcs, costs, prized, values, problem.trees)


def checked_value(problem, tree):
    """Let the checker confirm a tree. It takes no node costs beside prizes, so add those."""
    edges, costs, prizes, root, *_ = problem
    kind = {"directed": problem.directed, "trees": problem.trees}
    value = check_arrays(edges, costs, prizes, root, tree.nodes, tree.edges, **kind)
    return math.fsum([value, *node_costs_of(problem)[tree.nodes]])
