from collections import Counter
from dataclasses import replace
from itertools import islice

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import stats

from tabuaco import (
    Aco,
    Logbook,
    Rules,
    TabuacoError,
    load_puzzle,
    load_results,
    replay,
    run_sweep,
    solve,
)
from tabuaco.objectives.paths.relocations import relocations
from tests.helpers import documented_solver, puzzle_of, puzzles, seeds, stored_rows
from tests.solvers.test_contract import every_solver

STAR = puzzle_of([(0, leaf, leaf) for leaf in range(1, 7)], {1: 5, 2: 7}, nodes=8)
MOVING = Rules(sorties=12, max_steps=3, move_every=4)


def qualities(puzzle, trial, sorties):
    """Path quality after each sortie, and the last best paths, from the trial's two tables."""
    distance, best, after_each = puzzle.optimum.distance, {}, []
    finds, moved = trial.finds.to_dict("records"), trial.relocations.to_dict("records")
    for sortie in range(sorties + 1):
        best |= {find["prize"]: find["cost"] for find in finds if find["sortie"] == sortie}
        worth = sum(distance[prize] / cost if cost else 1 for prize, cost in best.items())
        after_each.append(worth / puzzle.optimum.reachable_prizes)
        for move in (move for move in moved if move["sortie"] == sortie):
            best.pop(move["prize"], None)
    return after_each[1:], best


@every_solver
@settings(max_examples=12)
@given(puzzles(), seeds, st.sampled_from([1, 4]), st.sampled_from([None, 37]))
def test_every_solver_is_measured_against_the_places_of_the_time(
    solver, puzzle, seed, every, steps
):
    assume(np.isfinite(puzzle.optimum.distance).sum() > len(puzzle.prize_nodes) + 6)
    rules = Rules(sorties=12, max_steps=6, move_every=every, step_budget=steps)
    trial = solve(puzzle, solver, rules, seed=seed)
    used = trial.measures.sorties_used
    assert used == 12 or trial.measures.steps == steps
    assert trial.relocations["sortie"].tolist() == list(range(every, used, every))
    after_each, best = qualities(puzzle, trial, used)
    assert trial.offline_quality == pytest.approx(np.mean(after_each))
    assert trial.path_quality == pytest.approx(after_each[-1])
    assert dict(trial.paths[["prize", "cost"]].values) == best
    assert set(best) <= set(trial.puzzle.prize_nodes)
    assert trial.optimal_cost == pytest.approx(trial.puzzle.optimal_cost)


def test_a_random_prize_moves_to_a_reachable_node_that_is_no_nest_and_has_no_prize():
    firsts = Counter(next(relocations(STAR, seed)) for seed in range(800))
    assert set(firsts) == {(left, to) for left in (1, 2) for to in (3, 4, 5, 6)}
    assert stats.chisquare(list(firsts.values())).pvalue > 0.001
    puzzle, places = replace(STAR, prize_nodes=[0, 1, 7], prize_values=[1, 2, 3]), {0, 1}
    for left, to in islice(relocations(puzzle, 0), 200):
        assert to in set(range(1, 7)) - places
        places.remove(left)
        places.add(to)


def test_a_prize_takes_its_value_along():
    trial = solve(STAR, Aco(), replace(MOVING, sorties=200, move_every=100))
    [(left, to)] = trial.relocations[["prize", "to"]].values
    values = {1: 5, 2: 7}
    values[to] = values.pop(left)
    assert dict(zip(trial.puzzle.prize_nodes, trial.puzzle.prize_values, strict=True)) == values
    assert (trial.measures.score, trial.measures.gap_pct) == (12 - sum(values), 0)


def test_without_moves_a_trial_that_stops_at_the_optimum_keeps_it_to_the_end():
    trial = solve(STAR, Aco(), Rules(sorties=50))
    assert trial.measures.sorties_used < 50
    assert trial.offline_quality == pytest.approx(np.mean(qualities(STAR, trial, 50)[0]))


class Quitter:
    def solve(self, puzzle, rules, seed):
        log = Logbook(puzzle, rules)
        next(log.sorties())
        assert [log.claim(0, [leaf - 1], leaf) for leaf in range(1, 7) if log.has_prize(leaf)]
        return log.solution()


class Wrapper:
    def __init__(self, **changes):
        self._changes = changes

    def solve(self, puzzle, rules, seed):
        return replace(Aco().solve(puzzle, rules, seed + 1), **self._changes)


class Stale:
    def solve(self, puzzle, rules, seed):
        log = Logbook(puzzle, replace(rules, move_every=None, stop_at_optimum=False))
        for sortie, _ in enumerate(log.sorties()):
            for prize in puzzle.prize_nodes if sortie == 4 else ():
                log.claim(0, [prize - 1], prize)
        return replace(log.solution(), relocation_steps=np.zeros(2, int))


def test_prizes_go_on_moving_after_a_solver_has_stopped():
    trial = solve(STAR, Quitter(), MOVING)
    assert trial.offline_quality == pytest.approx(np.mean(qualities(STAR, trial, 12)[0]))
    assert trial.offline_quality <= (4 + 8 / 2) / 12


def test_the_moves_follow_the_trials_seed_whatever_the_solver():
    solvers = (Aco(), Wrapper(), documented_solver("Thrifty"))
    tables = [solve(STAR, s, MOVING, seed=5).relocations[["prize", "to"]].values for s in solvers]
    expected = [list(move) for move in islice(relocations(STAR, 5), 2)]
    assert [table.tolist() for table in tables] == [expected] * 3


@pytest.mark.parametrize(
    ("solver", "reason"),
    [
        (Wrapper(relocation_steps=None), "cannot run under move_every: .* Logbook"),
        (Wrapper(relocation_steps=np.array([3])), "does not date each move"),
        (Stale(), "does not name a prize"),
    ],
)
def test_a_solver_that_misses_the_moves_is_refused(solver, reason, caplog):
    with pytest.raises(TabuacoError, match=reason):
        solve(STAR, solver, MOVING)
    assert "only where the prizes start" in caplog.text


def test_what_cannot_move_is_refused():
    with pytest.raises(TabuacoError, match="move_every needs objective=paths"):
        Rules(objective="tree", move_every=5)
    with pytest.raises(TabuacoError, match="move_every must be a whole number"):
        Rules(move_every=0)
    with pytest.raises(TabuacoError, match="for the prizes to move to"):
        solve(puzzle_of([(0, 1, 1)], {1: 1}), Aco(), MOVING)


def test_auto_steps_reach_wherever_a_prize_may_go():
    line = puzzle_of([(node, node + 1, 1) for node in range(50)], {1: 1})
    assert [Rules(move_every=n).for_puzzle(line).max_steps for n in (None, 9)] == [30, 200]


def test_a_sweep_stores_replays_and_traces_the_moves():
    rules = [Rules(sorties=60, move_every=every) for every in (None, 20)]
    puzzle = load_puzzle("K1c100.2")
    puzzle = replace(puzzle, node_ids=np.arange(puzzle.node_count))
    sweep = (puzzle, ["acs_tabu", "aco"], rules)
    results = run_sweep(*sweep, trials=3, jobs=1, out="out")
    assert results.trials.columns[-6:-3].tolist() == ["key", "move_every", "offline_quality"]
    pd.testing.assert_frame_equal(pd.read_parquet("out/relocations.parquet"), results.relocations)
    for entry in load_results("out").entries:
        rows = results.measures_of(entry)
        trial = replay(results, f"{entry.id}-0")
        assert trial.offline_quality == rows["offline_quality"].iloc[0]
        assert trial.optimal_cost == results.with_settings(rows)["optimal_cost"].iloc[0]
        assert results.final_puzzle_of(entry, rows[:1]).checksum == trial.puzzle.checksum
        for metric in results.objectives[0].metrics:
            course = results.course(entry, rows[:1], metric)
            if metric.mean_of:
                latest = course.sorties.searchsorted(range(1, 61), "right")
                by_sortie = np.r_[0, course.value][latest]
                np.testing.assert_allclose(by_sortie, qualities(puzzle, trial, 60)[0], atol=1e-12)
            else:
                np.testing.assert_allclose(course.value[-1], rows[metric.name].iloc[0])
    run_sweep(*sweep, trials=3, jobs=2, out="again")
    assert stored_rows("again") == stored_rows("out")


def test_under_a_time_budget_the_moves_are_dated():
    trial = solve(STAR, Aco(), Rules(sorties=None, time_budget=0.01, move_every=5))
    seconds = trial.relocations["seconds"]
    assert len(seconds) == (trial.measures.sorties_used - 1) // 5 > 0
    assert seconds.is_monotonic_increasing
    assert 0 < seconds.iloc[-1] <= trial.measures.seconds
