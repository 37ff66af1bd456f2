"""The parts that hang from a core by one node are found, and solved alone."""

import numpy as np
import pytest

from tabuaco.steiner import schedule
from tabuaco.steiner.blocks import outermost_parts
from tabuaco.steiner.limits import Limits
from tabuaco.steiner.problem import NO_ROOT, TERMINAL, new_problem
from tabuaco.steiner.search import find_best_tree
from tabuaco.steiner.subproblem import whole
from tests.steiner.graphs import problem_from
from tests.steiner.kinds import checked_value, middling_cases, node_costs_of
from tests.steiner.test_methods import CORE, EAGER, close_to


def ring(*nodes):
    return [(one, other, 1) for one, other in zip(nodes, [*nodes[1:], nodes[0]], strict=True)]


def glued(problems, random, at=None):
    """Hang each further problem by its root from `at`, or any node of those before it."""
    edges, costs, prizes, root, *_ = problems[0]
    node_costs = node_costs_of(problems[0])
    for problem in problems[1:]:
        is_new = np.arange(len(problem.prizes)) != problem.root
        cut_node = random.integers(len(prizes)) if at is None else at
        number = np.where(is_new, len(prizes) + is_new.cumsum() - 1, cut_node)
        edges = np.r_[edges, number[problem.edges]]
        costs = np.r_[costs, problem.costs]
        prizes = np.r_[prizes, problem.prizes[is_new]]
        node_costs = np.r_[node_costs, node_costs_of(problem)[is_new]]
    return new_problem(edges, costs, prizes, root, np.arange(len(costs)), node_costs=node_costs)


def test_only_small_outermost_parts_with_a_cycle_are_listed():
    main = ring(*range(10))
    hanging = ring(1, 10, 11) + ring(11, 12, 13) + ring(5, 14, 15, 16) + [(7, 17, 1), (17, 18, 1)]
    parts = outermost_parts(whole(problem_from(main + hanging, np.zeros(19), root=0)))
    found = [(part.cut_node, sorted(part.nodes)) for part in parts]
    assert found == [(5, [14, 15, 16]), (11, [12, 13])]


@pytest.mark.slow
@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("seed", range(4))
def test_solving_the_parts_alone_keeps_the_optimum(seed, jobs):
    random = np.random.default_rng(seed)
    rooted = [problem for problem, _ in middling_cases("node costs") if problem.root != NO_ROOT]
    finite_prizes = CORE._replace(prizes=np.minimum(CORE.prizes, np.median(CORE.costs) * 2))
    problem = glued([CORE, *(rooted if seed % 2 else []), finite_prizes], random)
    best = find_best_tree(problem, Limits(), settings=EAGER, jobs=jobs)
    whole_core = find_best_tree(problem, Limits(), without=[schedule.BLOCKS])
    assert best.proven
    assert schedule.BLOCKS in best.statistics["seconds"]
    assert checked_value(problem, best.tree) == close_to(whole_core.tree.value)


@pytest.mark.slow
def test_many_parts_with_gaps_take_about_the_sum_of_their_work():
    core = CORE._replace(prizes=np.where(CORE.prizes, TERMINAL, 0))
    one = Limits()
    optimum = find_best_tree(core, one).tree.value
    chain = glued([core] * 6, np.random.default_rng(0), at=core.root)
    all_six = Limits(effort=5)
    best = find_best_tree(chain, all_six)
    assert (best.proven, best.tree.value) == (True, 6 * optimum)
    assert all_six.work < 20 * one.work
