"""Several threads prove the same optima, keep to the limits, and survive each other's failures."""

import json
import random
import threading
from itertools import count

import pytest

from tabuaco import TabuacoError, solve_tree, write_stp
from tabuaco.objectives.tree.problem import checked, problem_of
from tabuaco.steiner import schedule
from tabuaco.steiner.branch_and_bound import BranchAndBound
from tabuaco.steiner.context import SearchContext
from tabuaco.steiner.dynamic_programme import DynamicProgramme
from tabuaco.steiner.incumbent import Incumbent
from tabuaco.steiner.limits import Limits
from tabuaco.steiner.problem import TERMINAL
from tabuaco.steiner.search import find_best_tree
from tabuaco.steiner.subproblem import whole
from tests.steiner.graphs import problem_from
from tests.steiner.middling_problems import middling_cases
from tests.steiner.small_problems import AMOUNTS, cases
from tests.steiner.test_methods import CORE, EAGER, close_to
from tests.steiner.test_search import HARD


@pytest.mark.slow
@pytest.mark.parametrize("kind", [*AMOUNTS, "middling"])
def test_proofs_with_two_jobs_agree_with_brute_force(kind):
    for puzzle, problem, optimum in middling_cases() if kind == "middling" else cases(kind):
        best = find_best_tree(problem, Limits(), settings=EAGER, jobs=2)
        assert best.proven
        assert checked(best.tree, puzzle, puzzle.rooted).value == close_to(optimum)


def expansions(monkeypatch, before=lambda: None):
    """Note the threads on which branches are expanded."""
    threads = set()
    expand = BranchAndBound.expand

    def noting(self, branch):
        threads.add(threading.get_ident())
        before()
        return expand(self, branch)

    monkeypatch.setattr(BranchAndBound, "expand", noting)
    return threads


def test_all_threads_work_until_the_signal_and_none_is_left(monkeypatch):
    stop = threading.Event()
    threads = expansions(monkeypatch, lambda: len(threads) == 3 and stop.set())
    count_before = threading.active_count()
    best = find_best_tree(problem_of(HARD, True), Limits(60, stop=stop), settings=EAGER, jobs=3)
    assert (len(threads), threading.active_count()) == (3, count_before)
    assert 0 < best.lower_bound < checked(best.tree, HARD, True).value


@pytest.mark.parametrize("failing_calls", [{1}, {2}, {2, 3}])
def test_a_failing_thread_loses_no_tree(failing_calls, monkeypatch, caplog):
    optimum = find_best_tree(CORE, Limits()).tree.value
    calls = count(1)

    def fail():
        if next(calls) in failing_calls:
            raise MemoryError

    expansions(monkeypatch, fail)
    best = find_best_tree(CORE, Limits(), settings=EAGER, jobs=2)
    assert "a thread of the search failed" in caplog.text
    assert best.proven == (len(failing_calls) == 1)
    assert best.lower_bound <= optimum <= best.tree.value < float("inf")


def test_a_search_has_the_tables_of_one_programme_at_a_time():
    sub = whole(problem_from([(0, 1, 1), (1, 2, 1), (0, 2, 1)], [0, TERMINAL, TERMINAL], root=0))
    incumbent = Incumbent(sub.problem)
    incumbent.tree = incumbent.tree._replace(value=3.0)
    search = SearchContext(incumbent, Limits(), random.Random(0), (), EAGER)
    core = schedule.Core(sub, 0.0, search, other_cores=0)
    others = [schedule.BLOCKS, schedule.CUT_LP]
    programme = DynamicProgramme(sub, search)
    assert core.next_method(others) == schedule.BRANCHING
    del programme
    assert core.next_method(others) == schedule.PROGRAMME


def test_the_command_and_the_function_take_jobs(cli):
    puzzle, _, optimum = middling_cases()[0]
    assert solve_tree(puzzle, jobs=2).value == optimum
    path = write_stp(HARD, "hard.stp")[0]
    assert json.loads(cli(f"solve {path} --jobs 2 --seconds 0.2 --json").out)["value"] > 0
    with pytest.raises(TabuacoError, match="jobs"):
        solve_tree(puzzle, jobs=0)
