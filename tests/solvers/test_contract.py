"""What every solver of paths must do, the documented plug-in included."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tabuaco import Rules, Signpost, load_puzzle, solve
from tabuaco.solvers.identity import BUILT_IN
from tabuaco.solvers.trials.preflight import builds_trees
from tests.helpers import documented_solver, puzzle_of, puzzles, seeds

WALKERS = {name: solver() for name, solver in BUILT_IN.items() if not builds_trees(solver())}
SOLVERS = WALKERS | {"example": documented_solver("Thrifty")}
every_solver = pytest.mark.parametrize("solver", SOLVERS.values(), ids=SOLVERS)


@every_solver
@settings(max_examples=50)
@given(puzzles(), seeds, st.sampled_from([None, 37]))
def test_it_is_valid_repeatable_within_budget_and_never_beats_dijkstra(solver, puzzle, seed, steps):
    rules = Rules(sorties=20, max_steps=8, step_budget=steps)
    first, again = (solve(puzzle, solver, rules, seed=seed) for _ in range(2))
    finds = first.find_records
    assert finds.tolist() == again.find_records.tolist()
    assert first.measures.steps <= (steps or 160)
    assert (finds["cost"] >= puzzle.optimum.distance[finds["prize"]]).all()


@every_solver
def test_it_solves_a_small_puzzle_and_stops_there(solver):
    edges = [(0, 1, 5), (0, 1, 2), (1, 2, 0), (2, 3, 1), (0, 3, 9), (2, 4, 1), (5, 6, 1)]
    trial = solve(puzzle_of(edges, {0: 1, 2: 10, 3: 20, 6: 99}), solver)
    assert trial.paths["nodes"].tolist() == [[0], [0, 1, 2], [0, 1, 2, 3]]
    assert trial.measures[:6] == (3, 3, 5, 0, 31 - 5, 3)
    assert trial.finds.iloc[0].tolist() == [0, 0, 0, 0, 0]
    assert trial.measures.sorties_used == trial.finds["sortie"].max() < 5000


@every_solver
def test_the_nest_with_the_cheapest_path_holds_the_contract(solver):
    line = puzzle_of([(0, 1, 1), (1, 2, 5), (2, 3, 2)], {1: 9, 2: 9}, nests=[0, 3])
    assert solve(line, solver).paths[["prize", "nest", "cost"]].values.tolist() == [
        [1, 0, 1],
        [2, 3, 2],
    ]


@every_solver
def test_it_spends_its_budget_if_told_to_and_a_missed_prize_leaves_no_gap(solver):
    line = puzzle_of([(0, 1, 1), (1, 2, 1), (2, 3, 1)], {1: 9, 3: 9})
    measures = solve(line, solver, Rules(sorties=40, max_steps=2, stop_at_optimum=False)).measures
    assert (measures.sorties_used, measures.prizes_found) == (40, 1)
    assert np.isnan(measures.gap_pct)


@every_solver
def test_the_seed_matters_and_the_optimum_does_not_steer(solver):
    rules = Rules(sorties=40, max_steps=30, stop_at_optimum=False)
    puzzle, blinded = load_puzzle("K1c100.2"), load_puzzle("K1c100.2")
    lie = np.full(puzzle.node_count, 1e30)
    lie.flags.writeable = False
    vars(blinded)["optimum"] = puzzle.optimum._replace(distance=lie)
    finds = [
        solver.solve(p, rules, s).finds.tolist()
        for p, s in ((puzzle, 0), (blinded, 0), (puzzle, 1))
    ]
    assert finds[0] == finds[1] != finds[2]


def test_a_huge_hub_and_a_very_long_path_both_work():
    size = 100_000
    path = puzzle_of([(node, node + 1, 1) for node in range(size)], {size: 1})
    star = puzzle_of([(0, n, 1) for n in range(1, size + 1)], dict.fromkeys(range(1, size + 1), 1))
    for name in WALKERS:
        assert solve(path, SOLVERS[name], Rules(sorties=5)).measures.path_cost == size, name
        assert solve(star, SOLVERS[name], Rules(sorties=100)).measures.prizes_found == 100, name


@given(puzzles(), seeds)
def test_signpost_reaches_the_optimum_of_any_small_puzzle(puzzle, seed):
    assert solve(puzzle, Signpost(), Rules(sorties=500), seed=seed).measures.gap_pct == 0
