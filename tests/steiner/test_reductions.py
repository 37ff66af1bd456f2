"""Each reduction does what it says, keeps an optimum, and leads back to a real tree."""

import numpy as np
import pytest

from tabuaco.objectives.tree.problem import checked
from tabuaco.steiner.bounds.relaxation import Relaxation
from tabuaco.steiner.branch_and_bound import Branch
from tabuaco.steiner.heuristics.pruning import span_and_prune
from tabuaco.steiner.limits import Limits
from tabuaco.steiner.problem import TERMINAL, Kind
from tabuaco.steiner.reductions import REDUCTIONS, reduce
from tabuaco.steiner.settings import DEFAULT_SETTINGS
from tabuaco.steiner.subproblem import lift, whole
from tests.steiner.graphs import problem_from
from tests.steiner.small_problems import AMOUNTS, cases, trees_of

BY_NAME = {reduction.name: reduction for reduction in REDUCTIONS if Kind.PLAIN in reduction.kinds}


def after(name, problem):
    return reduce(whole(problem), [BY_NAME[name]], Limits(), DEFAULT_SETTINGS)[0]


def bounds_of(sub, optimum):
    """Work out the bounds for the least cutoff that must spare an optimum."""
    relaxation = Relaxation(sub, Limits(), DEFAULT_SETTINGS)
    cutoff = optimum * (1 + 1e-11) + 1e-300
    for _ in range(3):
        relaxation.ascend()
        assert relaxation.bound <= optimum * (1 + 1e-13)
        relaxation.review(cutoff)
        relaxation.rule_out(cutoff)
    return relaxation.bounds


def best_value(case, subs):
    """Find the subproblems' best value by brute force, and let the checker confirm its tree."""
    value, nodes, sub = min(
        (
            (value + sub.offset, nodes, sub)
            for sub in subs
            for value, nodes in trees_of(sub.problem)
        ),
        key=lambda found: found[0],
    )
    tree = span_and_prune(sub.problem, np.array(nodes))
    lifted = span_and_prune(case.problem, lift(sub, tree.nodes, tree.edges, case.problem)[0])
    assert checked(lifted, case.puzzle, case.puzzle.rooted).value == close_to(value)
    return value


def close_to(value):
    return pytest.approx(value, rel=1e-12, abs=0)


@pytest.fixture(scope="module")
def cases_with_bounds():
    every_case = [case for amounts in AMOUNTS for case in cases(amounts)]
    return [(case, bounds_of(whole(case.problem), case.optimum)) for case in every_case]


@pytest.mark.parametrize("names", [*([name] for name in BY_NAME), [*BY_NAME]], ids="+".join)
def test_a_reduction_keeps_an_optimum_and_counts_what_it_removed(names, cases_with_bounds):
    shrunk = 0
    for case, bounds in cases_with_bounds:
        sub = whole(case.problem)
        reductions = [BY_NAME[name] for name in names]
        reduced, removed = reduce(sub, reductions, Limits(), DEFAULT_SETTINGS, bounds)
        assert best_value(case, [reduced]) == close_to(case.optimum)
        assert removed.total() == sub.size - reduced.size
        shrunk += reduced.size < sub.size
    assert shrunk >= 10


@pytest.mark.parametrize("amounts", AMOUNTS)
def test_one_side_of_a_split_has_an_optimum(amounts):
    for number, case in enumerate(cases(amounts)):
        sub, node = whole(case.problem), number % len(case.problem.prizes)
        sides = [Branch(sub, node=node, holds=holds).subproblem() for holds in (True, False)]
        assert best_value(case, sides) == close_to(case.optimum)


@pytest.mark.parametrize(("prize", "costs_left"), [(0, [3, 3, 4]), (1.5, [3, 3, 4]), (2, [3, 3])])
def test_a_prize_on_a_path_shortens_its_special_distance(prize, costs_left):
    triangle = problem_from([(0, 1, 3), (1, 2, 3), (0, 2, 4)], [9, prize, 9])
    assert after("special_distance", triangle).problem.costs.tolist() == costs_left


def test_the_degree_tests_reduce_a_tree_to_its_root():
    fork = problem_from([(0, 1, 2), (1, 2, 3), (1, 3, 5)], [0, 0, 7, 4, 1], root=0)
    reduced = after("degree_tests", fork)
    assert (reduced.size, reduced.offset) == (1, 2 + 3 + 4 + 1)


def test_a_replaced_node_leaves_edges_that_share_one_of_its_own():
    star = [(0, 3, 1), (1, 3, 5), (2, 3, 5), (1, 2, 3), (0, 1, 7)]
    problem = problem_from(star, [0, TERMINAL, TERMINAL, 0], root=0)
    reduced = after("bottleneck_degree_3", problem)
    assert reduced.problem.costs.tolist() == [3, 7, 6, 6]
    lifted = [lift(reduced, np.array([0]), np.array([edge]), problem) for edge in (2, 3)]
    assert [(list(nodes), list(edges)) for nodes, edges in lifted] == [
        ([0, 3], [0, 1]),
        ([0, 3], [0, 2]),
    ]


def test_a_tree_without_a_node_also_lacks_those_from_which_prizes_pay_the_way_to_it():
    path = problem_from([(0, 1, 2), (1, 2, 4), (2, 3, 1)], [3, 3, 0, 50])
    assert Branch(whole(path), node=0, holds=False).subproblem().node_ids.tolist() == [3]
