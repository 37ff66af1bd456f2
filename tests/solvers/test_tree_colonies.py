import math
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tabuaco import Pheromone, Puzzle, Rules, TabuacoError, TreeLogbook, solve
from tabuaco.objectives.tree.problem import problem_of
from tabuaco.puzzles.hard import generate_hard_puzzle
from tabuaco.solvers.identity import solver_parameters
from tabuaco.solvers.tree_colonies import TreeAco, TreeRandomAnts, TreeRepulsiveAco, TreeTabuAco
from tests.helpers import puzzle_of, puzzles, seeds
from tests.steiner.graphs import optimum_of

COLONIES = [TreeRandomAnts, TreeAco, TreeRepulsiveAco, TreeTabuAco]
HARD = generate_hard_puzzle(family="cube", nodes=128)


def run(solver, puzzle=HARD, seed=1, **rules):
    """`solve` passes every answer through the checker."""
    return solve(puzzle, solver, Rules(objective="tree", **rules), seed=seed)


def course_of(trial):
    return trial.improvement_records[["sortie", "step", "tree_value"]].tolist()


@given(puzzles(), st.sampled_from(COLONIES), st.booleans(), st.booleans(), seeds)
def test_every_kind_of_puzzle_gets_a_valid_tree(puzzle, colony, local_search, rooted, seed):
    solver = colony(local_search=local_search)
    trial = run(solver, puzzle, seed, sorties=20, ants=3, rooted=rooted, stop_at_optimum=False)
    assert trial.measures.sorties_used == 20
    assert trial.measures.tree_value <= puzzle.prize_values.sum()


@pytest.mark.parametrize("prizes", [[0], [3], [0, 0], [2, 5]])
@pytest.mark.parametrize("nests", [None, 0])
def test_a_puzzle_without_edges_gets_a_lone_node(prizes, nests):
    puzzle = Puzzle.from_arrays(np.zeros((0, 2), int), [], prizes, nests=nests)
    trial = run(TreeTabuAco(), puzzle, sorties=5, stop_at_optimum=False)
    assert trial.measures.tree_value == sum(prizes) - (max(prizes) if nests is None else prizes[0])


def test_terminals_are_joined_whatever_it_costs():
    star = [(0, 3, 2e9), (1, 3, 2e9), (2, 3, 2e9), (0, 1, 3.5e9), (1, 2, 3.5e9)]
    trial = run(TreeTabuAco(), puzzle_of(star, {1: 0, 2: 0}), sorties=20)
    assert trial.measures.tree_value == 6e9


def test_the_ants_stop_once_their_own_bound_proves_their_tree():
    puzzle = puzzle_of([(0, 1, 1.5), (1, 2, 5), (0, 2, 7)], {1: 4, 2: 3})
    trial = run(TreeTabuAco(), puzzle)
    assert trial.measures.tree_value == optimum_of(problem_of(puzzle, rooted=True)) == 4.5
    assert trial.measures.sorties_used == 1


def test_the_seed_decides_the_trial():
    first, again, other = (run(TreeTabuAco(), seed=seed, sorties=40) for seed in (1, 1, 2))
    assert course_of(first) == course_of(again) != course_of(other)
    assert first.edges == again.edges


def test_the_solvers_differ_in_their_pheromones_alone():
    never_laid = Pheromone(schedule="constant", start=1)
    muted = run(TreeTabuAco(attraction=never_laid, repulsion=never_laid), sorties=40)
    trials = [run(colony(), sorties=40) for colony in COLONIES]
    assert (course_of(muted), muted.edges) == (course_of(trials[0]), trials[0].edges)
    assert len({trial.measures.steps for trial in trials}) == 4
    laid = [(trial.attraction.any(), trial.repulsion.any()) for trial in trials]
    assert laid == [(False, False), (True, False), (False, True), (True, True)]


@pytest.mark.parametrize(("schedule", "second"), [("linear", 0.5), ("geometric", 0.4)])
def test_rho_follows_its_schedule(schedule, second):
    solver = TreeAco(attraction=Pheromone(schedule=schedule, start=0.8, end=0.2, keep=0.9))
    trial = run(solver, puzzle_of([(0, 1, 1)], {1: 5}), sorties=2, stop_at_optimum=False)
    after_first = 0.9 * (1 - 0.8)
    assert trial.attraction[0, 0] == pytest.approx(0.9 * (second * after_first + 1 - second))


def test_local_search_improves_the_ants_trees():
    plain, polished = (run(TreeTabuAco(local_search=on), sorties=20) for on in (False, True))
    assert polished.measures.tree_value < plain.measures.tree_value


@pytest.mark.parametrize("steps", [1, 5_000, 300_000])
def test_a_budget_of_steps_is_spent_to_the_last(steps):
    assert run(TreeTabuAco(), sorties=None, step_budget=steps).measures.steps == steps


def test_too_few_steps_to_join_the_terminals_give_no_tree():
    trial = run(TreeTabuAco(), puzzle_of([(0, 1, 1)], {1: 0}), step_budget=1)
    assert math.isnan(trial.measures.tree_value)


def test_improvements_are_dated_within_a_budget_of_time():
    seconds = run(TreeTabuAco(), sorties=None, time_budget=0.05).improvement_records["seconds"]
    assert 0 < seconds[-1] <= 0.05
    assert (np.diff(seconds) > 0).all()


@pytest.mark.parametrize("settings", [{"local_search": "no"}, {"attraction": 0.5}])
def test_a_bad_setting_is_named(settings):
    with pytest.raises(TabuacoError, match=next(iter(settings))):
        TreeTabuAco(**settings)


def test_repulsion_marks_what_pruning_cuts_off():
    puzzle = puzzle_of([(0, 1, 1), (1, 2, 5)], {1: 4, 2: 3})
    trial = run(TreeRepulsiveAco(), puzzle, sorties=1, stop_at_optimum=False)
    assert trial.repulsion[0].tolist() == [0, pytest.approx(1 - 0.9)]
    assert trial.measures.repelled_edges == 1


def test_attraction_waits_for_the_last_ant_of_an_iteration():
    early, complete = (run(TreeAco(), sorties=sorties, ants=3) for sorties in (2, 3))
    assert (early.attraction.any(), complete.attraction.any()) == (False, True)


def test_without_the_guide_no_bound_ends_a_trial_and_all_steps_are_the_ants():
    puzzle = puzzle_of([(0, 1, 1.5), (1, 2, 5), (0, 2, 7)], {1: 4, 2: 3})
    assert run(TreeTabuAco(guide=False), puzzle, sorties=9).measures.sorties_used == 9
    steps = [run(TreeAco(guide=guide), sorties=20).measures.steps for guide in (False, True)]
    assert steps[0] < steps[1]


@pytest.mark.parametrize(
    ("colony", "weight"), [(TreeAco, "attraction_weight"), (TreeRepulsiveAco, "repulsion_weight")]
)
def test_a_pheromone_of_weight_0_steers_no_arc(colony, weight):
    terminals = replace(HARD, prize_values=0 * HARD.prize_values)  # No ant skips a terminal.
    solvers = (TreeRandomAnts(), colony(**{weight: 0}), colony(**{weight: 0.9}))
    steps = [run(solver, terminals, sorties=30).measures.steps for solver in solvers]
    assert steps[0] == steps[1] != steps[2]
    with pytest.raises(TabuacoError, match=f"{weight} must be a number"):
        colony(**{weight: -1})


@dataclass(frozen=True, kw_only=True)
class Heir(TreeAco):
    pass


@pytest.mark.parametrize("colony", [TreeAco, Heir])
def test_later_parameters_enter_seeds_only_away_from_their_defaults(colony):
    assert list(solver_parameters(colony(), for_seeds=True)) == ["local_search", "attraction"]
    assert solver_parameters(colony(guide=False), for_seeds=True)["guide"] is False
    assert solver_parameters(colony())["attraction_weight"] == 0.2


def searched(calls, sorties=0, puzzle=HARD, **rules):
    log = TreeLogbook(puzzle, Rules(objective="tree", **rules).for_puzzle(puzzle))
    start = log.offer_nodes(range(puzzle.node_count))
    trees = [log.local_search() for _ in islice(log.sorties(), sorties)]
    trees += [log.local_search() for _ in range(calls)]
    return start, trees, log.solution()


def test_a_plug_in_gets_the_local_search_and_pays_for_it():
    start, trees, solution = searched(calls=2, sorties=3)
    assert start > trees[0].value >= trees[-1].value == solution.improvements["tree_value"][-1]
    assert solution.sorties_used == 5
    ours = run(TreeRandomAnts(guide=False), sorties=5).measures.steps
    assert 0.5 * ours < solution.steps < 1.5 * ours
    assert searched(calls=9, sorties=3, step_budget=5000)[2].steps == 5000
    log = TreeLogbook(HARD, Rules(objective="tree", sorties=1, rooted=True))
    values = [log.local_search(range(HARD.node_count)).value for _ in range(2)]
    assert values[0] < values[1] == log.offer_nodes(range(HARD.node_count))


@given(puzzles(), st.booleans())
def test_the_logbooks_local_search_takes_every_kind_of_puzzle(puzzle, rooted):
    start, trees, _ = searched(calls=3, puzzle=puzzle, rooted=rooted)
    assert trees[-1].value <= start * (1 + 1e-9)
