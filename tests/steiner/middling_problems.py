"""Seeded random puzzles that are too large for brute force, and their optima by a MILP."""

from functools import cache

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array, eye_array, hstack, kron, vstack

from tabuaco import Puzzle
from tabuaco.objectives.tree.problem import problem_of
from tests.steiner.small_problems import Case

SCALES = (1, 1, 1e-9, 0.1, 1 / 3, 1e9)


@cache
def middling_cases(count=24, seed=0):
    random = np.random.default_rng(seed)
    return [middling_case(random, SCALES[number % len(SCALES)]) for number in range(count)]


def middling_case(random, scale, size=36):
    """Connected, with ties, free and parallel edges, and few edges between prizes."""
    side, nodes = round(size**0.5), np.arange(size)
    prized = random.permutation(size)[: random.integers(5, size // 3)]
    if random.random() < 0.5:
        edges = np.r_[np.c_[nodes[:-1], nodes[1:]], np.c_[nodes[:-side], nodes[side:]]]
    else:
        others = np.setdiff1d(nodes, prized)
        edges = np.c_[np.repeat(prized, 5), random.choice(others, 5 * len(prized))]
        edges = np.r_[edges, np.c_[others[1:], others[:-1]]]
    edges = np.r_[edges, edges[:3]]
    low, high = [(1, 2), (10, 13), (100, 200), (1, 50)][random.integers(4)]
    costs = random.integers(low, high, len(edges)) * (random.random(len(edges)) > 0.03)
    values = random.integers(low, 4 * high, len(prized))
    values[random.random(len(prized)) < random.choice([0, 0.5, 1, 1])] = 0
    rooted = bool(random.random() < 0.4)
    nests = random.permutation(size)[: random.choice([1, 1, 3])]
    puzzle = Puzzle(
        name="middling",
        source="generated",
        node_ids=nodes,
        edges=edges,
        costs=costs * scale,
        prize_nodes=np.sort(prized),
        prize_values=values * scale,
        nests=nests,
        rooted=rooted,
    )
    tops = nests if rooted else np.sort(prized)
    arcs = np.r_[edges, edges[:, ::-1], np.c_[np.full(len(tops), size), tops]]
    arc_costs = np.r_[costs, costs, np.zeros(len(tops))]
    optimum = by_flows(size, arcs, arc_costs, np.sort(prized), values, np.inf if rooted else 1)
    return Case(puzzle, problem_of(puzzle, rooted), optimum * scale)


def by_flows(size, arcs, costs, prized, values, most_roots):
    """A source, which is node `size`, sends a unit of its own to each prize taken, over paid arcs.

    It may use `most_roots` of its own arcs. A value of 0 is a terminal's.
    """
    count, goods, numbers = len(arcs), len(prized), np.arange(len(arcs))
    into, out_of = (
        csr_array((np.ones(count), (end, numbers)), (size + 1, count)) for end in arcs.T[::-1]
    )
    sinks = csr_array(
        (np.ones(goods), (size * np.arange(goods) + prized, np.arange(goods))),
        (size * goods, goods),
    )
    each, nothing = eye_array(goods), csr_array((size * goods, count))
    balances = hstack([nothing, -sinks, kron(each, (into - out_of)[:size])])
    paid = vstack([eye_array(count)] * goods)
    capacities = hstack([paid, csr_array((count * goods, goods)), -eye_array(count * goods)])
    objective = np.r_[costs, -values, np.zeros(count * goods)]
    columns = np.arange(len(objective))
    from_source = np.isin(columns, np.flatnonzero(arcs[:, 0] == size))
    constraints = [
        LinearConstraint(balances, 0, 0),
        LinearConstraint(capacities, 0, np.inf),
        LinearConstraint(from_source[None], 0, most_roots),
    ]
    lower = np.r_[np.zeros(count), values == 0, np.zeros(count * goods)]
    solved = milp(
        objective,
        constraints=constraints,
        integrality=columns < count + goods,
        bounds=Bounds(lower, 1),
        options={"mip_rel_gap": 0},
    )
    return round(solved.fun) + int(values.sum())
