"""Each reduction and method, alone on each kind of graph for which it says that it is valid."""

import math
import random

import numpy as np
import pytest

from tabuaco.errors import InvalidSolutionError
from tabuaco.steiner import schedule
from tabuaco.steiner.branch_and_bound import Branch
from tabuaco.steiner.branch_and_cut import BranchAndCut
from tabuaco.steiner.checker import check_arrays
from tabuaco.steiner.context import SearchContext
from tabuaco.steiner.dreyfus_wagner import best_tiny_tree
from tabuaco.steiner.heuristics.colony import TreeColony
from tabuaco.steiner.heuristics.directed_colony import DirectedColony
from tabuaco.steiner.heuristics.primal import PrimalHeuristic
from tabuaco.steiner.heuristics.pruning import span_and_prune
from tabuaco.steiner.incumbent import Incumbent
from tabuaco.steiner.limits import Limits, MethodError
from tabuaco.steiner.problem import NO_ROOT, NO_TREE, TERMINAL, Kind, Tree
from tabuaco.steiner.reductions import REDUCTIONS, reduce
from tabuaco.steiner.search import find_best_tree
from tabuaco.steiner.settings import DEFAULT_SETTINGS
from tabuaco.steiner.subproblem import lift, whole
from tests.steiner.graphs import problem_from
from tests.steiner.kinds import (
    KINDS,
    ONE_TREE_KINDS,
    by_subsets,
    checked_value,
    middling_cases,
    small_cases,
)
from tests.steiner.test_methods import EAGER, close_to
from tests.steiner.test_reductions import bounds_of
from tests.steiner.test_search import branch_without_ants


def solvable(kind):
    """List the small cases that have an answer, and the middling ones."""
    return [case for case in small_cases(kind) + middling_cases(kind) if case.optimum < math.inf]


def just_above(optimum):
    return Tree(optimum * (1 + 1e-9) + 1e-300, None, None)


def optimum_of(sub):
    if sub.offset == math.inf:
        return math.inf
    if len(sub.node_ids) <= 8:
        return sub.offset + by_subsets(sub.problem)
    return sub.offset + find_best_tree(sub.problem, Limits()).tree.value


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "jobs"), [(DEFAULT_SETTINGS, 1), (EAGER, 2)], ids=["default", "eager"]
)
@pytest.mark.parametrize("kind", KINDS)
def test_proofs_agree_with_brute_force_and_a_milp(kind, settings, jobs):
    for problem, optimum in small_cases(kind) + middling_cases(kind):
        best = find_best_tree(problem, Limits(), settings=settings, jobs=jobs)
        assert best.proven
        if optimum == math.inf:
            assert best.tree is NO_TREE
        else:
            assert checked_value(problem, best.tree) == close_to(optimum)
            assert best.lower_bound == best.tree.value == close_to(optimum)


@pytest.mark.parametrize("kind", KINDS)
def test_a_search_cut_short_has_an_answer_and_a_valid_bound(kind):
    for problem, optimum in middling_cases(kind):
        for effort in (1e-9, 1e-3, 1e-2):
            best = find_best_tree(problem, Limits(effort=effort), settings=EAGER)
            assert best.lower_bound <= optimum <= checked_value(problem, best.tree)


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        (kind, reduction.name)
        for kind, (directed, *_) in ONE_TREE_KINDS.items()
        for reduction in REDUCTIONS
        if (Kind.DIRECTED if directed else Kind.NODE_COSTS) in reduction.kinds
    ],
)
def test_a_reduction_alone_keeps_an_optimum_and_leads_back_to_it(kind, name):
    chosen = [reduction for reduction in REDUCTIONS if reduction.name == name]
    shrunk = 0
    for problem, optimum in solvable(kind):
        sub = whole(problem)
        reduced, _ = reduce(sub, chosen, Limits(), DEFAULT_SETTINGS, bounds_of(sub, optimum))
        assert optimum_of(reduced) == close_to(optimum)
        tree = best_tiny_tree(reduced.problem)
        nodes, _ = lift(reduced, tree.nodes, tree.edges, problem)
        assert checked_value(problem, span_and_prune(problem, nodes)) == close_to(optimum)
        shrunk += reduced.size < sub.size
    assert shrunk >= 3


@pytest.mark.parametrize("kind", ONE_TREE_KINDS)
def test_one_side_of_a_split_has_an_optimum(kind):
    for number, (problem, optimum) in enumerate(solvable(kind)):
        node = number % len(problem.prizes)
        sides = [Branch(whole(problem), node=node, holds=holds) for holds in (True, False)]
        assert min(optimum_of(side.subproblem()) for side in sides) == close_to(optimum)


@pytest.mark.parametrize("kind", ONE_TREE_KINDS)
def test_full_tables_alone_give_an_optimum(kind):
    for problem, optimum in solvable(kind):
        assert checked_value(problem, best_tiny_tree(problem)) == close_to(optimum)


@pytest.mark.parametrize("kind", ONE_TREE_KINDS)
def test_branching_alone_finds_an_optimum(kind, monkeypatch):
    for problem, optimum in solvable(kind):
        known = max(just_above(optimum).value, optimum + float(Incumbent(problem).precision.grain))
        tree = branch_without_ants(problem, monkeypatch, known, reductions=())
        assert checked_value(problem, tree) == close_to(optimum)


@pytest.mark.parametrize("kind", ONE_TREE_KINDS)
def test_branch_and_cut_alone_finds_an_optimum_or_gives_up(kind, monkeypatch):
    monkeypatch.setattr(PrimalHeuristic, "run", lambda *_: None)
    rooted = [case for case in solvable(kind) if case.problem.root != NO_ROOT]
    chosen = [case for case in rooted if len(case.problem.costs) and case.optimum][-20:]
    failures = 0
    for problem, optimum in chosen:
        incumbent = Incumbent(problem)
        incumbent.tree = Tree(2 * optimum + float(incumbent.precision.grain), None, None)
        search = SearchContext(incumbent, Limits(), random.Random(0), (), DEFAULT_SETTINGS)
        solver = BranchAndCut(whole(problem), search)
        try:
            while solver.bound < incumbent.cutoff:
                assert solver.bound <= optimum * (1 + 1e-13)
                solver.step()
        except MethodError:
            failures += 1
        else:
            assert checked_value(problem, incumbent.tree) == close_to(optimum)
    assert failures < len(chosen) / 3


@pytest.mark.parametrize("kind", ONE_TREE_KINDS)
def test_the_ants_alone_find_the_optimum_of_a_middling_graph(kind):
    for problem, optimum in middling_cases(kind):
        sub = whole(problem)
        colony = (DirectedColony if problem.directed else TreeColony)(sub.problem, 0)
        colony.advance(1_000_000)
        assert optimum <= checked_value(problem, colony.best) <= 1.1 * optimum
        assert sub.offset + colony.best.value == checked_value(problem, colony.best)


@pytest.mark.parametrize("kind", ONE_TREE_KINDS)
def test_the_programme_gets_only_plain_graphs(kind):
    problem = middling_cases(kind)[0].problem
    sub = whole(problem._replace(prizes=np.where(problem.prizes, TERMINAL, 0)))
    search = SearchContext(Incumbent(problem), Limits(), random.Random(0), (), EAGER)
    core = schedule.Core(sub, 0.0, search, other_cores=0)
    assert core.next_method(without=[schedule.CUT_LP, schedule.BLOCKS]) == schedule.BRANCHING


def test_a_forest_that_no_price_favours_is_found_by_branching_on_roots():
    # One tree costs 9 and three cost nothing, so two at 6 are never the cheapest at any price.
    star = problem_from([(0, 3, 3), (1, 3, 3), (2, 3, 3)], [TERMINAL, TERMINAL, TERMINAL, 0])
    best = find_best_tree(star._replace(trees=2), Limits())
    assert (best.tree.value, best.proven) == (6, True)
    assert best.statistics["branches"] > 0


@pytest.mark.parametrize(
    ("edges", "root", "trees", "words"),
    [
        ([0, 1], -1, 1, "point away"),
        ([0, 2], 1, 1, "point away"),
        ([0], -1, 1, "not one tree"),
        ([], -1, 2, "at most 2 trees"),
        ([1, 2], -1, 2, "at most 2 trees"),
    ],
)
def test_the_checker_refuses_wrong_directions_and_too_many_trees(edges, root, trees, words):
    arrays = (np.array([(0, 1), (2, 1), (1, 2)]), np.ones(3), np.ones(3))
    with pytest.raises(InvalidSolutionError, match=words):
        check_arrays(*arrays, root, np.arange(3), np.array(edges, int), directed=True, trees=trees)
