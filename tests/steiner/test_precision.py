"""Proofs hold when a small solved instance is buried among many amounts of very different sizes."""

import math

import numpy as np
import pytest

from tabuaco.steiner import schedule
from tabuaco.steiner.bounds.ascent_series import AscentSeries
from tabuaco.steiner.limits import Limits
from tabuaco.steiner.problem import NO_ROOT, TERMINAL, new_problem, prizes_with_root
from tabuaco.steiner.search import find_best_tree
from tabuaco.steiner.settings import DEFAULT_SETTINGS
from tabuaco.steiner.units import Units
from tests.steiner.graphs import problem_from
from tests.steiner.middling_problems import middling_cases
from tests.steiner.test_methods import CORE, EAGER

MANY = 20_000


def rooted_cases():
    return [case for case in middling_cases() if case.problem.root != NO_ROOT]


def extended(problem, edges, costs, prizes):
    """Add edges, and further nodes with these prizes."""
    edges = np.r_[problem.edges, np.reshape(edges, (-1, 2)).astype(np.int64)]
    costs = np.r_[problem.costs, costs]
    prizes = np.r_[problem.prizes, prizes]
    return new_problem(edges, costs, prizes, problem.root, np.arange(len(costs)))


def forced_by_prizes(problem, huge):
    """Replace the root and the terminals by huge prizes."""
    prizes = prizes_with_root(problem)
    prizes[prizes == TERMINAL] = huge
    return new_problem(problem.edges, problem.costs, prizes, NO_ROOT, problem.origin)


# Each burial returns the larger problem, and the amounts that its best tree pays besides.


def beside_a_ring(problem, amounts):
    nodes = len(problem.prizes) + np.arange(len(amounts))
    ring = np.c_[nodes, np.roll(nodes, 1)]
    return extended(problem, ring, np.full(len(ring), 5 * amounts.max()), amounts), amounts


def under_leaves(problem, amounts):
    leaves = len(problem.prizes) + np.arange(len(amounts))
    costs = amounts[::-1]
    star = np.c_[np.full(len(leaves), problem.root), leaves]
    return extended(problem, star, costs, amounts), np.minimum(costs, amounts)


def behind_a_path(problem, amounts):
    nodes = np.r_[problem.root, len(problem.prizes) + np.arange(len(amounts))]
    prizes = np.r_[np.zeros(len(amounts) - 1), TERMINAL]
    return extended(problem, np.c_[nodes[:-1], nodes[1:]], amounts, prizes), amounts


AMOUNTS = {
    "one decimal": lambda _: np.full(MANY, 0.7),
    "one fraction": lambda _: np.full(MANY, 1 / 7),
    "all sizes": lambda random: 10 ** random.uniform(-12, 2, MANY),
}


@pytest.mark.parametrize("amounts", AMOUNTS)
@pytest.mark.parametrize("bury", [beside_a_ring, under_leaves, behind_a_path])
def test_a_buried_instance_keeps_its_optimum(bury, amounts):
    random = np.random.default_rng(len(amounts))
    chosen = [case for case in rooted_cases() if 1 < case.optimum < 1e6]
    for case, huge in zip(chosen, (None, 1e9, 1e15, 1e18), strict=False):
        problem, paid = bury(case.problem, AMOUNTS[amounts](random))
        if huge:
            problem = forced_by_prizes(problem, huge)
        best = find_best_tree(problem, Limits(effort=5))
        assert best.proven
        assert best.tree.value == pytest.approx(math.fsum([case.optimum, *paid]), rel=1e-13)


@pytest.mark.parametrize("huge", [1e9, 1e12, 1e15, 1e18])
@pytest.mark.parametrize("without", [schedule.CUT_LP, schedule.PROGRAMME])
def test_each_method_sees_small_costs_beside_huge_prizes(without, huge):
    for case in [case for case in rooted_cases() if case.optimum < 1e6][:6]:
        problem = forced_by_prizes(case.problem, huge)
        best = find_best_tree(problem, Limits(), without=[without], settings=EAGER)
        assert best.proven
        assert best.tree.value == pytest.approx(case.optimum, rel=2e-12, abs=0)


@pytest.mark.parametrize("huge", [1e12, 1e15, 1e18])
def test_an_ascent_allows_for_small_prizes_that_round_beside_a_huge_one(huge):
    small = 0.6 * math.ulp(huge)  # Each rounds up as it is added to the huge one.
    problem = problem_from([], [huge, *[small] * MANY])
    series = AscentSeries(problem, DEFAULT_SETTINGS)
    series.advance(10**9)
    assert series.bound <= MANY * small


def test_a_search_that_lacks_the_digits_gives_a_bound_and_no_proof():
    # Each small prize is just below the unit that the two large ones call for.
    small = 0.99 * 2.0**-52
    problem = problem_from([], np.r_[1.0, 1.0, np.full(400_000, small)])
    best = find_best_tree(problem, Limits())
    assert (best.proven, best.lacks_digits) == (False, True)
    assert 1 - 1e-9 < best.lower_bound < best.tree.value == pytest.approx(1, rel=1e-9)


@pytest.mark.parametrize("scale", [1e-308, 2.0**-1070, 1e95])
def test_costs_at_the_ends_of_the_range_reach_the_lp(scale):
    optimum = find_best_tree(CORE, Limits()).tree.value
    problem = new_problem(
        CORE.edges, CORE.costs * scale, CORE.prizes * scale, CORE.root, CORE.origin
    )
    best = find_best_tree(problem, Limits(), without=[schedule.PROGRAMME], settings=EAGER)
    assert schedule.CUT_LP in best.statistics["seconds"]
    assert best.proven
    assert best.tree.value == pytest.approx(optimum * scale, rel=1e-11, abs=0)


def test_an_amount_above_the_ceiling_costs_no_digits():
    problem = problem_from([(0, 1, 0.25), (1, 2, 1e18), (0, 2, 0.1)], [math.pi * 1e30, 0, 0.3])
    units = Units(problem, ceiling=0.3)
    assert units.is_exact
    assert units.problem.costs.tolist() == [5, 7, 2]
    assert units.problem.prizes.tolist() == [7, 0, 6]
