from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from tabuaco import (
    Aco,
    Acs,
    AcsTabu,
    Mmas,
    MmasTabu,
    Pheromone,
    Rules,
    TabuAco,
    TabuacoError,
    load_puzzle,
    solve,
)
from tabuaco.kernels.random_stream import new_stream, uniform
from tabuaco.objectives.paths.relocations import relocations
from tabuaco.puzzles.topology import dead_end_edges
from tabuaco.solvers.colonies import ColonyRun
from tabuaco.solvers.textbook import TextbookRun
from tabuaco.solvers.walking import walk
from tabuaco.solvers.walking.trail import rho_at
from tests.helpers import puzzle_of, puzzles, seeds
from tests.solvers.reference import Reference
from tests.solvers.textbook_reference import TextbookReference

pheromones = st.builds(
    Pheromone,
    schedule=st.sampled_from(["constant", "linear", "geometric"]),
    start=st.sampled_from([0.93, 0.37, 1.0]),
    end=st.sampled_from([0.53, 0.11]),
    keep=st.sampled_from([1.0, 0.99, 0.6, 0.01, 0.0]),
)
rules = st.builds(
    Rules,
    sorties=st.sampled_from([1, 7, 60]),
    max_steps=st.sampled_from([1, 4, 15]),
    step_budget=st.sampled_from([None, None, 101]),
    ants=st.sampled_from([1, 1, 4]),
    claim=st.sampled_from(["improving", "until_solved"]),
    stop_at_optimum=st.sampled_from([False, False, True]),
    move_every=st.sampled_from([None, None, None, 1, 9]),
)
shared = {
    "beta": st.sampled_from([0, 0, 1, 2]),
    "update_every": st.sampled_from([1, 3, 10]),
    "keep": st.sampled_from([1, 0.98, 0.37, 1e-30, 0]),
}
max_min = shared | {"tau_min": st.sampled_from([0.1, 0.003, 1])}
colony_system = shared | {
    "q0": st.sampled_from([0, 0.5, 1]),
    "local_keep": st.sampled_from([1, 0.9, 0]),
    "tau_max": st.sampled_from([3, 41.3]),
}
textbook_colonies = st.one_of(
    st.builds(Mmas, **max_min),
    st.builds(Acs, **colony_system),
    st.builds(MmasTabu, **max_min, repulsion=pheromones),
    st.builds(AcsTabu, **colony_system, repulsion=pheromones),
)
LONG = Rules(sorties=100, max_steps=20, stop_at_optimum=False)


def view_of(run):
    return walk.View(run.trails.attraction.stored[0], run.trails.repulsion.stored[0], 0.5, 0.5)


def test_the_draws_are_splitmix64():
    stream = new_stream(1234567)
    known = [6457827717110365317, 3203168211198807973, 9817491932198370423]
    assert [uniform(stream) for _ in known] == [(bits >> 11) / 2**53 for bits in known]


def test_table_3_7():
    """At node 2, having come 0, 1, 2: a homeward edge, one to the nest, and two fresh ones."""
    puzzle = puzzle_of([(0, 1, 1), (1, 2, 1), (2, 0, 1), (2, 3, 1), (2, 4, 1)], {4: 1})
    run = ColonyRun(puzzle, LONG, 0, None, None)
    arcs, ant, view = run.arcs, run.ant, view_of(run)
    for level in (0, 1):
        walk.cross(arcs, ant, level, level, arcs.forward[level])
    total = walk.weigh_edges(arcs, view, ant, 2, ant.homeward[2])
    assert np.diff(ant.cdf, prepend=0).tolist() == [0.25, 0, 0.5, 0.5]
    assert (ant.cdf / total).tolist() == [0.2, 0.2, 0.6, 1]
    draws = [0, 0.199, 0.2, 0.599, 0.6, 1 - 2**-53]
    assert [walk.choose_edge(ant.cdf, 4, total, draw) for draw in draws] == [0, 0, 2, 2, 3, 3]


@pytest.mark.parametrize(
    ("schedule", "expected"),
    [("constant", [0.9, 0.9, 0.9]), ("linear", [0.9, 0.65, 0.4]), ("geometric", [0.9, 0.6, 0.4])],
)
def test_schedules(schedule, expected):
    pheromone = Pheromone(schedule=schedule, start=0.9, end=0.4)
    trail = ColonyRun(puzzle_of([(0, 1, 1)], {1: 1}), LONG, 0, pheromone, None).trails.attraction
    assert [rho_at(trail, progress) for progress in (0, 0.5, 1)] == pytest.approx(expected)


def feasible(puzzle, rules):
    """Prizes stay where they are if they have nowhere to go."""
    try:
        return rules.for_puzzle(puzzle)
    except TabuacoError:
        return replace(rules, move_every=None)


def assert_same_moves(run, plain):
    tally, steps = run.ledger.tally[0], 0
    for number, route in enumerate(plain.routes, 1):
        while tally["sorties"] < number:
            assert not run.advance_and_relocate(number) or tally["sorties"] == number
        assert run.arcs.edge[run.ant.route[: tally["steps"] - steps]].tolist() == route
        steps = int(tally["steps"])
    solution = run.finish()
    assert (solution.sorties_used, solution.finds.tolist()) == (len(plain.routes), plain.finds)
    assert_same_pheromone(solution.repulsion, plain, "r")
    return solution


def assert_same_pheromone(values, plain, kind):
    edges = range(plain.puzzle.edge_count)
    expected = [[plain.values[kind][nest, edge] for edge in edges] for nest in plain.puzzle.nests]
    np.testing.assert_allclose(values, expected, rtol=1e-9, atol=1e-13)


@settings(max_examples=400)
@given(puzzles(), rules, st.none() | pheromones, st.none() | pheromones, seeds)
def test_the_kernel_makes_the_moves_of_the_plain_version(
    puzzle, rules, attraction, repulsion, seed
):
    rules, draw = feasible(puzzle, rules), partial(uniform, new_stream(seed))
    plain = Reference(puzzle, rules, attraction, repulsion, draw, relocations(puzzle, seed)).run()
    solution = assert_same_moves(ColonyRun(puzzle, rules, seed, attraction, repulsion), plain)
    assert_same_pheromone(solution.attraction, plain, "a")


@settings(max_examples=400)
@given(puzzles(), rules, textbook_colonies, seeds)
def test_the_textbook_colonies_make_the_moves_of_their_plain_version(puzzle, rules, solver, seed):
    rules, draw = feasible(puzzle, rules), partial(uniform, new_stream(seed))
    plain = TextbookReference(puzzle, rules, solver, draw, relocations(puzzle, seed)).run()
    run = TextbookRun(puzzle, rules, seed, solver)
    assert_same_moves(run, plain)
    arcs = list(zip(run.arcs.edge.tolist(), run.arcs.tail.tolist(), strict=False))
    expected = [[plain.tau[nest, *arc] for arc in arcs] for nest in puzzle.nests.tolist()]
    np.testing.assert_allclose(run.tau, expected, rtol=1e-9)


@pytest.mark.parametrize(("base", "tabu"), [(Mmas, MmasTabu), (Acs, AcsTabu)])
def test_a_textbook_colony_differs_from_its_tabu_form_by_repulsion_alone(base, tabu):
    puzzle, none_laid = load_puzzle("K14c100.2"), Pheromone(schedule="constant", start=1)
    solvers = (base(), tabu(repulsion=none_laid), tabu())
    finds = [solve(puzzle, solver, LONG).find_records.tolist() for solver in solvers]
    assert finds[0] == finds[1] != finds[2]


@pytest.mark.parametrize(
    "setting", [{"beta": -1}, {"q0": 1.5}, {"keep": "much"}, {"update_every": 0}, {"tau_max": True}]
)
def test_a_bad_setting_of_a_textbook_colony_is_named(setting):
    with pytest.raises(TabuacoError, match=f"^{next(iter(setting))} must be"):
        Acs(**setting)


@given(puzzles(), rules, pheromones, pheromones, seeds)
def test_pheromone_stays_within_one(puzzle, rules, attraction, repulsion, seed):
    rules = feasible(puzzle, rules)
    trial = solve(puzzle, TabuAco(attraction=attraction, repulsion=repulsion), rules, seed=seed)
    assert np.abs([trial.attraction, trial.repulsion]).max() <= 1 + 1e-12


@given(puzzles(), seeds)
def test_without_a_prize_free_leaf_both_solvers_are_the_same(puzzle, seed):
    edges = [(*ends, cost) for ends, cost in zip(puzzle.edges, puzzle.costs, strict=True)]
    prizes = dict.fromkeys([*puzzle.prize_nodes, *np.flatnonzero(puzzle.degrees == 1)], 1)
    puzzle = puzzle_of(edges, prizes, puzzle.nests, puzzle.node_count)
    aco, tabu = (solve(puzzle, solver, LONG, seed=seed) for solver in (Aco(), TabuAco()))
    assert tabu.measures.repelled_edges == 0
    assert aco.find_records.tolist() == tabu.find_records.tolist()
    assert aco.measures.steps == tabu.measures.steps


@given(puzzles(), seeds)
def test_repulsion_lies_only_on_edges_into_prize_free_trees(puzzle, seed):
    repelled = solve(puzzle, TabuAco(), LONG, seed=seed).repulsion.any(axis=0)
    assert not (repelled & ~dead_end_edges(puzzle)).any()


def test_a_dead_branch_is_marked_all_the_way_and_pushes_homeward():
    puzzle = puzzle_of([(0, 1, 1), (0, 2, 1), (2, 3, 1), (4, 2, 1)], {1: 1})
    assert np.sign(solve(puzzle, TabuAco(), LONG).repulsion).tolist() == [[0, -1, -1, 1]]


def test_evaporation_is_exact_across_rescalings_and_forgets_faded_edges():
    puzzle = puzzle_of([(0, 1, 1)], {1: 1})

    def after(sorties):
        rules = Rules(sorties=sorties, max_steps=1, stop_at_optimum=False)
        run = ColonyRun(puzzle, rules, 0, Pheromone(keep=0.5), None)
        return run.finish().attraction[0, 0], run.trails.attraction.state["listed"][0]

    assert after(500) == (pytest.approx(0.1 * 0.5**500, rel=1e-9, abs=0), 1)
    assert after(2000) == (0, 0)


def test_a_hub_is_sampled_with_the_chances_of_the_cdf():
    degree = 2 * walk.HUB_DEGREE
    puzzle = puzzle_of([(0, leaf, 1) for leaf in range(1, degree + 1)], {1: 1})
    run = ColonyRun(puzzle, LONG, 0, None, None)
    run.trails.repulsion.stored[0, :degree] = np.arange(degree) % 3 * -0.4
    run.ant.off_stack[5] = 0
    view = view_of(run)
    chosen = [walk.next_arc(run.arcs, view, run.ant, 0, walk.NO_ARC) for _ in range(6000)]
    weights = np.array([0.5 * 171, 0.3 * 170, 0.1 * 170])
    assert 4 not in chosen
    counts = np.bincount(np.array(chosen) % 3)
    assert stats.chisquare(counts, 6000 * weights / weights.sum()).pvalue > 0.001


def test_version_1_of_the_kernels_still_makes_its_moves():
    """If this fails on purpose, raise the solvers' `version`, or stored trials would be reused."""
    trial = solve(load_puzzle("K14c100.2"), TabuAco(), Rules(sorties=300), seed=1)
    assert (TabuAco.version, trial.measures.steps, trial.measures.path_cost) == ("1", 6806, 497544)
