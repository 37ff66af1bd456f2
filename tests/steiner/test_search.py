"""Proofs agree with brute force and with published optima, and limits leave valid bounds."""

import csv
import random
import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import count

import numba
import numpy as np
import pytest
from numba.core import event

from tabuaco import load_puzzle, solve_tree
from tabuaco.objectives.tree import problem as objective
from tabuaco.objectives.tree.problem import problem_of
from tabuaco.puzzles.hard import generate_hard_puzzle
from tabuaco.steiner import limits
from tabuaco.steiner.bounds.ascent_series import AscentSeries
from tabuaco.steiner.branch_and_bound import BranchAndBound
from tabuaco.steiner.context import SearchContext
from tabuaco.steiner.heuristics.primal import PrimalHeuristic
from tabuaco.steiner.incumbent import Incumbent
from tabuaco.steiner.limits import Limits
from tabuaco.steiner.precision import Precision
from tabuaco.steiner.problem import Kind, Tree
from tabuaco.steiner.reductions import REDUCTIONS
from tabuaco.steiner.search import find_best_tree
from tabuaco.steiner.settings import DEFAULT_SETTINGS, SearchSettings
from tabuaco.steiner.subproblem import whole
from tests.steiner.graphs import problem_from
from tests.steiner.small_problems import AMOUNTS, cases, trees_of

HARD = generate_hard_puzzle(family="cube", nodes=256)
PLAIN_REDUCTIONS = [test.name for test in REDUCTIONS if Kind.PLAIN in test.kinds]


def checked(puzzle, rooted, tree):
    return objective.checked(tree, puzzle, rooted).value


def search(problem, without=(), settings=DEFAULT_SETTINGS, **limits):
    return find_best_tree(problem, Limits(**limits), without=without, settings=settings)


def branch_without_ants(problem, monkeypatch, known=np.inf, reductions=REDUCTIONS, **tuning):
    """The ants find small optima at once, which would hide a branch that was wrongly closed."""
    monkeypatch.setattr(PrimalHeuristic, "run", lambda *_: None)
    settings = SearchSettings(tables_most_work=-1, **tuning)
    incumbent = Incumbent(problem)
    incumbent.tree = Tree(known, None, None)
    shared = SearchContext(incumbent, Limits(), random.Random(0), reductions, settings)
    branches = BranchAndBound(whole(problem), shared)
    while not branches.is_done:
        branches.step()
    return incumbent.tree


@pytest.mark.parametrize("amounts", AMOUNTS)
def test_proofs_agree_with_brute_force(amounts):
    for puzzle, _, optimum in cases(amounts):
        tree = solve_tree(puzzle)
        assert tree.proven
        assert tree.lower_bound == tree.value == pytest.approx(optimum, rel=2e-12, abs=0)


@pytest.mark.parametrize("reductions", [REDUCTIONS, ()], ids=["reduced", "unreduced"])
@pytest.mark.parametrize("amounts", AMOUNTS)
def test_branching_alone_beats_the_second_best_tree(amounts, reductions, monkeypatch):
    for puzzle, problem, optimum in cases(amounts):
        worse = [value for value, _ in trees_of(problem) if value > optimum * (1 + 1e-11)]
        tree = branch_without_ants(problem, monkeypatch, min(worse, default=np.inf), reductions)
        assert checked(puzzle, puzzle.rooted, tree) == pytest.approx(optimum, rel=2e-12, abs=0)


@pytest.mark.parametrize("rooted", [True, False])
@pytest.mark.parametrize("family", ["cover", "cube", "incidence"])
def test_deep_branching_finds_what_the_ants_find(family, rooted, monkeypatch):
    problem = problem_of(generate_hard_puzzle(family=family, nodes=24), rooted)
    best = search(problem)
    tree = branch_without_ants(problem, monkeypatch, open_size_to_dive=10_000)
    assert tree.value == best.tree.value


@pytest.mark.parametrize("rooted", [True, False])
def test_a_search_cut_short_anywhere_has_a_tree_and_a_valid_bound(rooted):
    puzzle = generate_hard_puzzle(family="cover", nodes=64)
    problem = problem_of(puzzle, rooted)
    optimum = search(problem).tree.value
    results = [search(problem, effort=effort) for effort in np.geomspace(1e-6, 0.05, 25)]
    for tree, bound, proven, *_ in results:
        assert bound <= optimum <= checked(puzzle, rooted, tree) == tree.value
        assert proven == (bound == tree.value)
    assert len({result.lower_bound for result in results}) > 2


@pytest.mark.parametrize("without", [(), *([name] for name in PLAIN_REDUCTIONS)], ids="".join)
def test_the_statistics_account_for_the_graph_with_any_reduction_switched_off(without):
    problem = problem_of(generate_hard_puzzle(family="sparse", nodes=200), True)
    best = search(problem, without)
    removed = best.statistics["reductions"]
    left = best.statistics["nodes"] + best.statistics["edges"]
    assert (best.proven, best.tree.value) == (True, search(problem).tree.value)
    assert [*removed] == [name for name in PLAIN_REDUCTIONS if name not in without]
    assert sum(removed.values()) == len(problem.prizes) + len(problem.costs) - left > 0


def test_branches_are_counted():
    assert search(problem_of(HARD, True), effort=0.2).statistics["branches"] > 0


def test_an_ascent_cut_short_has_a_valid_bound():
    problem = problem_of(HARD, True)
    series = AscentSeries(problem, DEFAULT_SETTINGS)
    bounds = []
    while not series.is_over:
        series.advance(2000)
        bounds.append(series.bound)
        assert ((series.ascent.reduced >= 0) & (series.ascent.reduced <= problem.arcs.cost)).all()
    assert bounds == sorted(bounds)
    assert bounds[0] < bounds[-1] <= search(problem, effort=0.01).tree.value


def test_further_ascents_raise_the_bound():
    series = AscentSeries(problem_of(HARD, True), DEFAULT_SETTINGS)
    bounds = []
    for _ in range(10):
        series.advance(10**9)
        bounds.append(series.bound)
        series.review()
        series.begin_again()
    assert bounds[-1] > bounds[0]


def test_effort_gives_the_same_result_on_busy_threads():
    problem = problem_of(HARD, False)
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(lambda _: search(problem, effort=0.1), range(3)))
    assert not results[0].proven
    assert len({(r.lower_bound, r.tree.value, *r.tree.edges) for r in results}) == 1


def test_a_full_memory_leaves_the_rest_to_the_ants():
    settings = SearchSettings(open_size_to_stop_branching=0)
    best = search(problem_of(HARD, True), settings=settings, effort=0.1)
    assert 0 < best.lower_bound < checked(HARD, True, best.tree)


def test_the_signal_and_the_clock_end_a_search(monkeypatch):
    stop = threading.Event()
    stop.set()
    assert not search(problem_of(HARD, True), stop=stop).proven
    ticks = count()
    monkeypatch.setattr(limits, "perf_counter", lambda: next(ticks))
    assert not search(problem_of(HARD, True), seconds=100).proven
    assert 100 <= next(ticks) < 110


def test_a_pause_is_not_counted(monkeypatch):
    monkeypatch.setattr(limits, "perf_counter", lambda: now)
    now = 5
    clock = Limits(seconds=10)
    with clock.paused(), clock.paused():
        now = 100
    now = 103
    assert (clock.seconds, clock.seconds_left) == (3, 7)


def test_compiling_stops_the_clock_and_the_signal_stops_compiling():
    paused, stop = [], threading.Event()
    clock = Limits(stop=stop)

    class Spy(event.Listener):
        def on_start(self, _):
            paused.append(clock.seconds == clock.seconds)

        on_end = on_start

    with clock.watching_compiler():
        with event.install_listener("numba:run_pass", Spy()):
            assert numba.njit(lambda: 1)() == 1
        stop.set()
        with pytest.raises(limits.LimitError):
            numba.njit(lambda: 2)()
    assert set(paused) == {True}


@pytest.mark.parametrize(
    ("cost", "prize", "grain"),
    [(6, 15, 3), (0.25, 0.1, Fraction(1, 20)), (1 / 3, 1, 0), (1e-7, 1, 0), (2, np.inf, 2)],
)
def test_the_grain_divides_every_amount(cost, prize, grain):
    assert Precision(problem_from([(0, 1, cost)], [0, prize], root=0)).grain == grain


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("K100.1", 138_966),
        ("K100.2", 158_175),
        ("K100.3", 97_345),
        ("K1c100.1", 221_813),
        ("K1c100.2", 166_175),
        ("K1c100.3", 176_710),
        ("K14c100.2", 182_175),
        ("K196c100.2", 192_622),
    ],
)
def test_the_papers_puzzles(published, name, optimum):
    tree = solve_tree(load_puzzle(name))
    assert (tree.value, tree.proven) == (optimum, True)


@pytest.mark.parametrize("table", ["trees", "harder"])
def test_no_bound_exceeds_a_published_optimum(public_instances, table):
    with (public_instances / f"{table}.tsv").open() as lines:
        rows = list(csv.DictReader(lines, delimiter="\t"))
    for row in rows:
        path, rooted = public_instances / table / row["file"], row["rooted"] == "yes"
        if path.stat().st_size < 100_000:  # the benchmark checks all, and for longer
            best = search(problem_of(puzzle := load_puzzle(path), rooted), effort=0.05)
            assert best.lower_bound <= float(row["upper"]) + 1e-6, row["file"]
            assert checked(puzzle, rooted, best.tree) >= float(row["lower"]) - 1e-6, row["file"]
