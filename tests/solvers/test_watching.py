"""Frames of a running trial. Only the paper's colonies run compiled, to spare the compiler."""

import copy
import math
import re
import time
from dataclasses import dataclass

import numpy as np
import pytest
from scipy.stats import entropy

import tabuaco
from tabuaco import Memory, Rules, TabuAco, TabuacoError, solve, watch
from tests.helpers import ROOT, puzzle_of
from tests.solvers.pinned import (
    PATH_SETTINGS,
    TREE_SETTINGS,
    WALKING_SOLVERS,
    digest,
    puzzle_named,
)

SHORT = Rules(sorties=45, max_steps=12, stop_at_optimum=False)
# The nest is the one node with a choice. Its first edge leads to the prize.
STAR = puzzle_of([(0, 1, 1), (0, 2, 2), (3, 0, 4)], {1: 5})
ONE_STEP = Rules(sorties=60, max_steps=1, stop_at_optimum=False)


@pytest.fixture
def uncompiled(monkeypatch):
    monkeypatch.setenv("TABUACO_DEBUG_RULES", "1")


def last_frame(puzzle, solver, rules):
    [frame] = watch(puzzle, solver, rules, every=10**6)
    return frame


def assert_shows_the_trial_of_solve(puzzle, solver, rules, every):
    *earlier, last = watch(puzzle, solver, rules, 5, every=every)
    trial = solve(puzzle, solver, rules, seed=5)
    assert digest(last.trial) == digest(trial)
    assert last.sortie == trial.measures.sorties_used
    assert [frame.sortie for frame in earlier] == list(range(every, last.sortie, every))
    assert all(frame.trial is None for frame in earlier)
    assert np.array_equal(last.attraction, trial.attraction)
    assert np.array_equal(last.repulsion, trial.repulsion)
    return last, trial


@pytest.mark.parametrize("setting", PATH_SETTINGS)
def test_watching_changes_no_move(setting):
    puzzle, rules = PATH_SETTINGS[setting]
    last, trial = assert_shows_the_trial_of_solve(puzzle_named(puzzle), TabuAco(), rules, 25)
    if not rules.seeks_tree:
        assert last.paths.equals(trial.paths)
        assert last.prizes_found == trial.measures.prizes_found
        assert last.puzzle.checksum == trial.puzzle.checksum


@pytest.mark.parametrize("name", ["signpost", "acs_tabu, varied", "best_worst, varied"])
def test_every_family_of_walking_ants_can_be_watched(name, uncompiled):
    solver = WALKING_SOLVERS[name]
    last, _ = assert_shows_the_trial_of_solve(puzzle_named("nests"), solver, SHORT, 11)
    assert 0 < last.entropy < math.log(puzzle_named("nests").degrees.max())


@pytest.mark.parametrize("every", [1, 7])
@pytest.mark.parametrize("setting", TREE_SETTINGS)
def test_watching_changes_no_tree(setting, every):
    puzzle, rules = TREE_SETTINGS[setting]
    solver = tabuaco.TreeTabuAco()
    last, trial = assert_shows_the_trial_of_solve(puzzle_named(puzzle), solver, rules, every)
    assert last.tree_value == pytest.approx(trial.measures.tree_value)
    assert last.prizes_found == trial.measures.prizes_taken
    assert last.best_edges.tolist() == trial.best.edges.tolist()
    assert last.paths is None


@dataclass(frozen=True, kw_only=True)
class Meddling(TabuAco):
    looks = Memory("trial")

    def weight(self, edge):
        self.looks[0] += 1
        edge.lay_attraction(0.9, 1)
        edge.tau += 1
        return edge.ant.random() + edge.attraction + 1 + edge.tau + self.looks[0] % 3


def test_a_weight_with_side_effects_has_none_while_a_frame_is_made(uncompiled):
    assert_shows_the_trial_of_solve(puzzle_named("nests"), Meddling(), SHORT, 11)


def test_a_frame_shows_its_own_moment_for_good():
    puzzle = puzzle_named("nests")
    rules = Rules(sorties=120, move_every=9)
    frames = []
    snapshots = []
    for frame in watch(puzzle, TabuAco(), rules):
        frames.append(frame)
        snapshots.append(copy.deepcopy((frame.attraction, frame.repulsion, frame.walk_edges)))
    trial = frames[-1].trial
    finds = trial.finds
    for frame, snapshot in zip(frames, snapshots, strict=True):
        np.testing.assert_equal((frame.attraction, frame.repulsion, frame.walk_edges), snapshot)
        assert frame.walk[0] == puzzle.nests[(frame.sortie - 1) % 3]
        crossed = np.sort(np.column_stack([frame.walk[:-1], frame.walk[1:]]))
        assert np.array_equal(crossed, np.sort(puzzle.edges[frame.walk_edges]))
        assert set(frame.located) <= set(frame.puzzle.prize_nodes)
        assert set(finds.prize[finds.sortie == frame.sortie]) <= set(frame.located)
    assert sum(len(frame.walk_edges) for frame in frames) == trial.measures.steps
    [rare, *_] = watch(puzzle, TabuAco(), rules, every=50)
    assert rare.entropy == frames[49].entropy


def test_the_entropy_of_ants_without_pheromone_is_weighted_by_visits_and_skips_leaves():
    puzzle = puzzle_named("nests")
    frames = list(watch(puzzle, tabuaco.RandomAnts(), SHORT))
    degrees = puzzle.degrees[[node for frame in frames for node in frame.walk[:-1]]]
    assert frames[-1].entropy == pytest.approx(np.log(degrees[degrees > 1]).mean())
    assert frames[-1].branching_factor == pytest.approx(degrees[degrees > 1].mean())


def test_the_signs_of_the_papers_colony_follow_from_its_pheromone():
    frame = last_frame(STAR, TabuAco(), ONE_STEP)
    pheromone = (frame.attraction + frame.repulsion)[0] * [1, 1, -1]
    assert frame.entropy == pytest.approx(entropy(np.clip((1 + pheromone) / 2, 0.01, 1)))
    assert frame.branching_factor == 1
    assert frame.tau is None


def test_tau_is_the_true_one_in_each_direction(uncompiled):
    frame = last_frame(STAR, tabuaco.Mmas(keep=0.5, tau_min=0.125, update_every=20), ONE_STEP)
    assert frame.tau.tolist() == [[[1, 0.125], [0.125, 0.125], [0.125, 0.125]]]
    assert frame.entropy == pytest.approx(entropy([1, 0.125, 0.125]))
    assert frame.branching_factor == 1


def test_entropy_is_that_of_the_choice_and_not_of_the_weights(uncompiled):
    class Cheapest(tabuaco.Acs):
        def choose(self, ant):
            return ant.draw_edge(at_least=math.inf)

    frame = last_frame(STAR, tabuaco.Acs(q0=0.6, beta=1), ONE_STEP)
    weights = np.array([frame.tau[0, 0, 0], frame.tau[0, 1, 0] / 2, frame.tau[0, 2, 1] / 4])
    assert frame.entropy == pytest.approx(entropy([0.6, 0, 0] + 0.4 * weights / weights.sum()))
    assert last_frame(STAR, Cheapest(beta=1), ONE_STEP).entropy == 0


def test_a_trial_without_a_sortie_has_one_frame():
    [frame] = watch(puzzle_of([(0, 1, 1)], {0: 5}), TabuAco())
    assert (frame.sortie, frame.walk, frame.prizes_found) == (0, [], 1)
    assert math.isnan(frame.entropy)


def test_a_time_budget_does_not_count_the_watchers_time(monkeypatch):
    last_frame(STAR, TabuAco(), ONE_STEP)
    clock = [0.0]
    monkeypatch.setattr(time, "thread_time", lambda: clock[0])
    for frame in watch(STAR, TabuAco(), Rules(sorties=9, time_budget=1, stop_at_optimum=False)):
        clock[0] += 60 * (frame.trial is None)
    assert frame.sortie == 9


def test_what_cannot_be_watched_is_refused_at_once():
    class Wrapping(TabuAco):
        def solve(self, puzzle, rules, seed):
            return super().solve(puzzle, rules, seed)

    with pytest.raises(TabuacoError, match="gw cannot be watched, because its solve runs"):
        watch(STAR, tabuaco.Gw(), Rules(objective="tree"))
    with pytest.raises(TabuacoError, match="Wrapping cannot be watched, because it overrides"):
        watch(STAR, Wrapping())
    with pytest.raises(TabuacoError, match="every"):
        watch(STAR, TabuAco(), every=0)


def test_the_manuals_examples_run(capsys):
    page = (ROOT / "docs/colonies/watching.md").read_text()
    exec("".join(re.findall(r"```python\n(.*?)```", page, re.S)), {})
    assert capsys.readouterr().out == "".join(re.findall(r"```text\n(.*?)```", page, re.S))
