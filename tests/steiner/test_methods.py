"""The dynamic programme and branch and cut: each alone, in the schedule, and when they fail."""

import random
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import highspy
import numpy as np
import pytest

from tabuaco import generate_hard_puzzle
from tabuaco.objectives.tree.problem import checked, problem_of
from tabuaco.steiner import dreyfus_wagner, schedule
from tabuaco.steiner.bounds.relaxation import Relaxation
from tabuaco.steiner.branch_and_cut import BranchAndCut
from tabuaco.steiner.context import SearchContext
from tabuaco.steiner.dynamic_programme import DynamicProgramme
from tabuaco.steiner.heuristics.primal import PrimalHeuristic
from tabuaco.steiner.incumbent import Incumbent
from tabuaco.steiner.limits import Limits, MethodError
from tabuaco.steiner.problem import NO_ROOT, Tree
from tabuaco.steiner.reductions import REDUCTIONS, reduce
from tabuaco.steiner.search import find_best_tree
from tabuaco.steiner.settings import DEFAULT_SETTINGS, SearchSettings
from tabuaco.steiner.subproblem import whole
from tests.steiner.middling_problems import middling_cases
from tests.steiner.small_problems import AMOUNTS, cases

CORE = problem_of(generate_hard_puzzle(family="cover", nodes=64), True)
# With the default settings, small graphs never get as far as the thorough tests and the schedule.
EAGER = SearchSettings(
    easy_work=0,
    easy_work_per_size=0,
    first_turn_work=0,
    tables_most_work=-1,
    ascent_stall_window=0,
    work_before_helpers=0,
)


def rooted_cases(kind):
    chosen = middling_cases() if kind == "middling" else cases(kind)
    return [c for c in chosen if c.problem.root != NO_ROOT and len(c.problem.costs) and c.optimum]


def alone(method, case, known, settings=DEFAULT_SETTINGS):
    """Run one method, which is told only of a worse tree, and return the value of its own."""
    incumbent = Incumbent(case.problem)
    incumbent.tree = Tree(known, None, None)
    search = SearchContext(incumbent, Limits(), random.Random(0), (), settings)
    solver = method(whole(case.problem), search)
    while solver.bound < incumbent.cutoff:
        assert solver.bound <= case.optimum * (1 + 1e-13)
        solver.step()
    return checked(incumbent.tree, case.puzzle, case.puzzle.rooted).value


def just_worse(case):
    return max(
        case.optimum * (1 + 1e-9), case.optimum + float(Incumbent(case.problem).precision.grain)
    )


def close_to(value):
    return pytest.approx(value, rel=2e-12, abs=0)


@pytest.mark.parametrize("kind", [*AMOUNTS, "middling"])
def test_full_tables_alone_give_an_optimum(kind):
    for puzzle, problem, optimum in middling_cases() if kind == "middling" else cases(kind):
        tree = dreyfus_wagner.best_tiny_tree(problem)
        assert checked(tree, puzzle, puzzle.rooted).value == close_to(optimum)


@pytest.mark.parametrize("kind", [*AMOUNTS, "middling"])
def test_the_programme_alone_finds_an_optimum(kind):
    suitable = [
        case
        for case in rooted_cases(kind)
        if np.isin(case.problem.prizes, [0, np.inf]).all() and case.problem.prizes.any()
    ]
    assert len(suitable) >= 4
    for case in suitable:
        for known in (just_worse(case), 3 * case.optimum):
            assert alone(DynamicProgramme, case, known) == close_to(case.optimum)


@pytest.mark.parametrize("kind", [*AMOUNTS, "middling"])
def test_branch_and_cut_alone_finds_an_optimum_or_gives_up(kind, monkeypatch):
    monkeypatch.setattr(PrimalHeuristic, "run", lambda *_: None)
    solved = 0
    chosen = rooted_cases(kind)[:15]
    for case in chosen:
        try:
            assert alone(BranchAndCut, case, just_worse(case)) == close_to(case.optimum)
            solved += 1
        except MethodError:
            assert kind in ("wide", "extremes")  # whose costs span more than HiGHS can tell apart
    assert solved > len(chosen) / 3


@pytest.mark.parametrize("name", [test.name for test in REDUCTIONS if test.is_thorough])
def test_a_thorough_reduction_keeps_the_optimum_of_a_middling_graph(name):
    chosen = [reduction for reduction in REDUCTIONS if reduction.name == name]
    removed = 0
    for case in middling_cases():
        sub = whole(case.problem)
        relaxation = Relaxation(sub, Limits(), DEFAULT_SETTINGS)
        relaxation.ascend()
        relaxation.review(just_worse(case))
        relaxation.rule_out(just_worse(case))
        sub, counts = reduce(sub, chosen, Limits(), DEFAULT_SETTINGS, relaxation.bounds)
        value = sub.offset + find_best_tree(sub.problem, Limits()).tree.value
        assert value == close_to(case.optimum)
        removed += counts[name]
    assert removed


def test_all_methods_together_agree_with_the_milp(monkeypatch):
    monkeypatch.setattr(
        PrimalHeuristic, "run", lambda self, *_: self.span(np.arange(len(self.sub.node_ids)))
    )
    settings = replace(EAGER, recombination_share=0)
    used = set()
    for puzzle, problem, optimum in middling_cases():
        best = find_best_tree(problem, Limits(), settings=settings)
        assert best.proven
        assert checked(best.tree, puzzle, puzzle.rooted).value == close_to(optimum)
        used |= set(best.statistics["seconds"])
    assert {schedule.PROGRAMME, schedule.CUT_LP} <= used


def test_the_programme_gives_up_when_its_memory_is_spent():
    case = next(c for c in rooted_cases("middling") if np.isinf(c.problem.prizes).sum() > 8)
    with pytest.raises(MethodError, match="memory"):
        alone(DynamicProgramme, case, 3 * case.optimum, SearchSettings(programme_memory=5000))


@pytest.fixture(scope="module")
def optimum_of_core():
    return find_best_tree(CORE, Limits(), without=[schedule.CUT_LP], settings=EAGER).tree.value


def spoil_duals(real):
    def spoilt(highs):
        solution = real(highs)
        solution.row_dual = (
            np.random.default_rng(0).normal(1.5, 1) * np.array(solution.row_dual) + 9
        )
        return solution

    return spoilt


@pytest.mark.parametrize(
    ("name", "fault"),
    [
        ("run", lambda _: lambda _: highspy.HighsStatus.kError),
        ("getModelStatus", lambda _: lambda _: highspy.HighsModelStatus.kUnknown),
        ("getModelStatus", lambda _: lambda _: highspy.HighsModelStatus.kInfeasible),
        ("getModelStatus", lambda _: lambda _: highspy.HighsModelStatus.kIterationLimit),
        ("getSolution", spoil_duals),
    ],
    ids=["error", "unknown", "falsely infeasible", "stalled", "wrong duals"],
)
def test_the_search_survives_a_faulty_highs(name, fault, optimum_of_core, monkeypatch):
    monkeypatch.setattr(highspy.Highs, name, fault(getattr(highspy.Highs, name)))
    best = find_best_tree(CORE, Limits(), settings=EAGER)
    assert schedule.CUT_LP in best.statistics["seconds"]
    assert (best.proven, best.tree.value) == (True, optimum_of_core)


def own_model_is_solved(threads):
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("threads", threads)
    amount = model.addVariable(0, 4)
    model.addConstr(amount >= 1)
    model.run()
    return model.getModelStatus() == highspy.HighsModelStatus.kOptimal


@pytest.mark.parametrize("caller_goes_first", [True, False])
def test_the_lp_and_the_callers_own_highs_do_not_meet(caller_goes_first):
    def caller():
        assert not caller_goes_first or own_model_is_solved(threads=3)
        case = rooted_cases("middling")[0]
        assert alone(BranchAndCut, case, just_worse(case)) == close_to(case.optimum)
        assert own_model_is_solved(threads=3)

    with ThreadPoolExecutor(1) as pool:  # HiGHS has not run on a new thread.
        pool.submit(caller).result()


def test_a_highspy_that_cannot_be_imported_is_reported(optimum_of_core, monkeypatch, caplog):
    monkeypatch.setitem(sys.modules, "highspy", None)
    for module in ("branch_and_cut", "bounds.cut_lp", "bounds.linear_programme"):
        monkeypatch.delitem(sys.modules, f"tabuaco.steiner.{module}")
    best = find_best_tree(CORE, Limits(), settings=EAGER)
    assert (best.proven, best.tree.value) == (True, optimum_of_core)
    assert "without its LP" in caplog.text
    assert "import of highspy halted" in caplog.text


def test_the_same_seed_gives_the_same_search_with_every_method():
    first_limits = Limits()
    second_limits = Limits()
    first = find_best_tree(CORE, first_limits, settings=EAGER)
    second = find_best_tree(CORE, second_limits, settings=EAGER)
    assert first_limits.work == second_limits.work
    assert first.tree.edges.tolist() == second.tree.edges.tolist()
    assert first.statistics["closed_by"] in first.statistics["seconds"]
