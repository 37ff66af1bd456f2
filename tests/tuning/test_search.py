from dataclasses import replace

import numpy as np
import pytest

from tabuaco import TabuacoError
from tabuaco.objectives.registry import OBJECTIVES
from tabuaco.tuning.ranges import Choice, Interval
from tabuaco.tuning.sampling import Evaluation, Search
from tabuaco.tuning.splitting import split_puzzles
from tests.helpers import puzzle_of

HIGHER, LOWER = OBJECTIVES["paths"].leading, OBJECTIVES["tree"].leading


def searched(ranges, defaults, score, metric=HIGHER, rounds=8, seed=0):
    search = Search(name="s", ranges=ranges, defaults=defaults, make=dict, metric=metric)
    for _ in range(rounds):
        for settings in search.propose(5, seed):
            search.evaluations.append(Evaluation.of(settings, np.array(score(**settings)), 2))
    return search


@pytest.mark.parametrize(("metric", "sign"), [(HIGHER, -1), (LOWER, 1)])
def test_the_search_closes_in_on_the_best_in_the_metrics_direction(metric, sign):
    search = searched(
        {"x": Interval(0, 1)}, {"x": 0.9}, lambda x: [sign * abs(x - 0.3)] * 2, metric
    )
    distances = [abs(evaluation.settings["x"] - 0.3) for evaluation in search.evaluations]
    assert search.evaluations[0].settings == {"x": 0.9}
    assert abs(search.best.settings["x"] - 0.3) == min(distances) < 0.02
    assert np.median(distances[-15:]) < 0.125  # half of what blind draws give


def test_a_lucky_trial_does_not_make_up_for_one_without_a_value():
    search = searched(
        {"x": Interval(0, 1)}, {"x": 0.9}, lambda x: [9, np.nan] if x > 0.5 else [x, x], rounds=2
    )
    assert search.best.settings["x"] <= 0.5
    assert Evaluation.of({}, np.array([1.0]), 3).undefined == 2  # the others failed


def test_draws_keep_to_their_ranges_and_follow_the_seed():
    ranges = {
        "count": Interval(1, 9, whole=True),
        "rate": Interval(1e-9, 1, log=True),
        "shape": Choice(([1, 2], None, "a")),
    }
    defaults = {"count": 20, "rate": 0.5, "shape": None}

    def drawn(seed):
        search = searched(ranges, defaults, lambda **_: [0, 0], rounds=3, seed=seed)
        return [evaluation.settings for evaluation in search.evaluations]

    draws = drawn(0)
    assert all(draw[key] in allowed for draw in draws for key, allowed in ranges.items())
    assert {type(draw["count"]) for draw in draws} == {int}
    assert min(draw["rate"] for draw in draws) < 1e-4
    assert draws == drawn(0) != drawn(1)


def test_the_split_follows_the_seed_alone_and_keeps_copies_together():
    def held_out(puzzles, seed):
        split = split_puzzles(puzzles, 0.3, seed)
        assert len(split.training) + len(split.held_out) == len(puzzles)
        return [puzzle.name for puzzle in split.held_out]

    puzzles = []
    for cost in range(10):
        rows = [(0, 1, cost), (1, 2, 1)]
        puzzles.append(replace(puzzle_of(rows, {2: 5}), name=f"{cost}"))
        turned = [(v, u, c) for u, v, c in reversed(rows)]
        puzzles.append(replace(puzzle_of(turned, {2: 5}, nests=(1,)), name=f"{cost} copy"))
    splits = [held_out(puzzles, seed) for seed in range(5)]
    assert all((len(names), len({name[0] for name in names})) == (6, 3) for names in splits)
    assert held_out(puzzles[::-1], 0) == splits[0] != splits[1]
    with pytest.raises(TabuacoError, match="at least 2 different puzzles"):
        split_puzzles(puzzles[:2], 0.5, 0)
