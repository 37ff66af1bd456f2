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
    AntSystem,
    BestWorst,
    Elitist,
    Mmas,
    MmasTabu,
    Pheromone,
    RandomAnts,
    RankBased,
    RepulsiveAco,
    Rules,
    Signpost,
    TabuAco,
    TabuacoError,
    load_puzzle,
    solve,
)
from tabuaco.kernels.random_stream import new_stream, uniform
from tabuaco.objectives.paths.relocations import relocations
from tabuaco.puzzles.topology import dead_end_edges
from tabuaco.solvers.pheromone import scheduled_rho
from tabuaco.solvers.walking import choice, roulette, stack, tau
from tabuaco.solvers.walking.driver import WalkingTrial
from tabuaco.solvers.walking.state import WalkState
from tests.helpers import puzzle_of, puzzles, seeds
from tests.solvers import textbook_reference as plain_textbook
from tests.solvers.reference import Reference
from tests.solvers.signpost_reference import SignpostReference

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
walks = st.sampled_from(["stack", "tour"])
paper_colonies = st.one_of(
    st.builds(TabuAco, attraction=pheromones, repulsion=pheromones, walk=walks),
    st.builds(Aco, attraction=pheromones, walk=walks),
    st.builds(RepulsiveAco, repulsion=pheromones, walk=walks),
    st.builds(RandomAnts, walk=walks),
)
shared = {
    "walk": walks,
    "alpha": st.sampled_from([1, 1, 0, 2.5]),
    "beta": st.sampled_from([0, 0, 1, 2]),
    "update_every": st.sampled_from([1, 3, 10]),
    "keep": st.sampled_from([1, 0.98, 0.37, 1e-30, 0]),
}
restarts = {"restart_after": st.sampled_from([0, 5])}
max_min = shared | restarts
max_min |= {"tau_min": st.sampled_from([0.1, 0.003, 1]), "iteration_best": st.booleans()}
colony_system = shared | {
    "q0": st.sampled_from([0, 0.5, 1]),
    "local_keep": st.sampled_from([1, 0.9, 0]),
    "tau_max": st.sampled_from([3, 41.3]),
}
ant_system = shared | {"repulsion": st.none() | pheromones}
mutation = {"mutation_rate": st.sampled_from([0, 0.3]), "mutation_power": st.just(0.7)}
TEXTBOOK_COLONIES = {
    plain_textbook.MmasReference: st.builds(Mmas, **max_min)
    | st.builds(MmasTabu, **max_min, repulsion=pheromones),
    plain_textbook.AcsReference: st.builds(Acs, **colony_system)
    | st.builds(AcsTabu, **colony_system, repulsion=pheromones),
    plain_textbook.AntSystemReference: st.builds(AntSystem, **ant_system)
    | st.builds(Elitist, **ant_system, elite=st.sampled_from([0, 2.5])),
    plain_textbook.RankBasedReference: st.builds(RankBased, **ant_system, ranks=st.integers(1, 4)),
    plain_textbook.BestWorstReference: st.builds(BestWorst, **ant_system, **restarts, **mutation),
}
LONG = Rules(sorties=100, max_steps=20, stop_at_optimum=False)


def plain_state(puzzle):
    """Return TabuACO and the state of its trial, for calling the loop's parts uncompiled."""
    trial = WalkingTrial(TabuAco(), puzzle, LONG, 0)
    return trial.program.plain_solver(), WalkState(*trial.arrays)


def test_the_draws_are_splitmix64():
    stream = new_stream(1234567)
    known = [6457827717110365317, 3203168211198807973, 9817491932198370423]
    assert [uniform(stream) for _ in known] == [(bits >> 11) / 2**53 for bits in known]


def test_table_3_7():
    """At node 2, having come 0, 1, 2: a homeward edge, one to the nest, and two fresh ones."""
    puzzle = puzzle_of([(0, 1, 1), (1, 2, 1), (2, 0, 1), (2, 3, 1), (2, 4, 1)], {4: 1})
    solver, state = plain_state(puzzle)
    for edge in (0, 1):
        stack.cross(state, state.arcs.forward[edge])
    choice.weigh_exits(solver, state)
    assert state.weights.tolist() == [0.25, 0, 0.5, 0.5]
    assert (state.weights.cumsum() / state.total_weight).tolist() == [0.2, 0.2, 0.6, 1]
    for draw, edge in {0: 1, 0.199: 1, 0.2: 3, 0.599: 3, 0.6: 4, 1 - 2**-53: 4}.items():
        state.next_draw[0] = draw
        assert state.arcs.edge[roulette.draw_in_proportion(state)] == edge


@pytest.mark.parametrize(
    ("schedule", "expected"),
    [("constant", [0.9, 0.9, 0.9]), ("linear", [0.9, 0.65, 0.4]), ("geometric", [0.9, 0.6, 0.4])],
)
def test_schedules(schedule, expected):
    pheromone = Pheromone(schedule=schedule, start=0.9, end=0.4)
    settings = (pheromone.start, pheromone.end, schedule == "geometric")
    rhos = [scheduled_rho(*settings, progress) for progress in (0, 0.5, 1)]
    assert rhos == pytest.approx(expected)


def feasible(puzzle, rules):
    """Prizes stay where they are if they have nowhere to go."""
    try:
        return rules.for_puzzle(puzzle)
    except TabuacoError:
        return replace(rules, move_every=None)


def run_beside(reference, puzzle, rules, solver, seed):
    """Run a solver and its plain version, assert that every move is the same, and return both."""
    rules, draw = feasible(puzzle, rules), partial(uniform, new_stream(seed))
    plain = reference(puzzle, rules, solver, draw, relocations(puzzle, seed)).run()
    trial = WalkingTrial(solver, puzzle, rules, seed)
    for number, route in enumerate(plain.routes, 1):
        trial.run_until(number)
        assert puzzle.arcs.edge[trial.last_route()].tolist() == route
    solution = trial.finish()
    assert (solution.sorties_used, solution.finds.tolist()) == (len(plain.routes), plain.finds)
    return trial, plain


def assert_same_pheromone(values, plain, kind):
    edges = range(plain.puzzle.edge_count)
    expected = [[plain.values[kind][nest, edge] for edge in edges] for nest in plain.puzzle.nests]
    np.testing.assert_allclose(values, expected, rtol=1e-9, atol=1e-13)


@settings(max_examples=300)
@given(puzzles(), rules, paper_colonies, seeds)
def test_the_papers_colonies_make_the_moves_of_their_plain_version(puzzle, rules, solver, seed):
    trial, plain = run_beside(Reference, puzzle, rules, solver, seed)
    assert_same_pheromone(trial.solution().attraction, plain, "a")
    assert_same_pheromone(trial.solution().repulsion, plain, "r")


@pytest.mark.parametrize("reference", TEXTBOOK_COLONIES)
@given(puzzles(), rules, st.data(), seeds)
def test_a_textbook_colony_makes_the_moves_of_its_plain_version(
    reference, puzzle, rules, data, seed
):
    solver = data.draw(TEXTBOOK_COLONIES[reference])
    trial, plain = run_beside(reference, puzzle, rules, solver, seed)
    assert_same_pheromone(trial.solution().repulsion, plain, "r")
    values = tau.arc_values(trial.arrays.tau).ravel()
    np.testing.assert_allclose(values, list(plain.tau.values()), rtol=1e-9, atol=1e-15)


@given(puzzles(), rules, walks, seeds)
def test_signpost_makes_the_moves_of_its_plain_version(puzzle, rules, walk, seed):
    trial, plain = run_beside(SignpostReference, puzzle, rules, Signpost(walk=walk), seed)
    assert np.flatnonzero(trial.solution().repulsion).tolist() == sorted(plain.closed)


@pytest.mark.parametrize("solver", [Mmas(beta=20), Acs(beta=100), AntSystem(beta=20)])
@pytest.mark.parametrize("tiny_edge", [(4, 5), (2, 5), (0, 1)], ids=["apart", "beyond", "behind"])
def test_a_tiny_cost_elsewhere_leaves_an_ant_its_preference(solver, tiny_edge):
    """At node 1 the ant chooses between the costs 1 and 2."""
    costs = {(0, 1): 1, (1, 2): 1, (1, 3): 2} | {tiny_edge: 1e-12}
    puzzle = puzzle_of([(*ends, cost) for ends, cost in costs.items()], {2: 1, 3: 1}, nodes=6)
    rules = Rules(sorties=1, max_steps=2)
    assert {solver.solve(puzzle, rules, seed).finds["prize"][0] for seed in range(30)} == {2}


def test_a_free_edge_counts_as_the_cheapest_of_its_own_node():
    def first_finds(cost_elsewhere):
        puzzle = puzzle_of([(0, 1, 0), (0, 2, 1), (3, 4, cost_elsewhere)], {1: 1, 2: 1})
        rules = Rules(sorties=1, max_steps=1)
        return [Mmas(beta=2).solve(puzzle, rules, seed).finds["prize"][0] for seed in range(30)]

    assert first_finds(1e-12) == first_finds(5)
    assert set(first_finds(5)) == {1, 2}


@pytest.mark.parametrize(("base", "tabu"), [(Mmas, MmasTabu), (Acs, AcsTabu)])
def test_a_textbook_colony_differs_from_its_tabu_form_by_repulsion_alone(base, tabu):
    puzzle, none_laid = load_puzzle("K14c100.2"), Pheromone(schedule="constant", start=1)
    solvers = (base(), tabu(repulsion=none_laid), tabu())
    finds = [solve(puzzle, solver, LONG).find_records.tolist() for solver in solvers]
    assert finds[0] == finds[1] != finds[2]


@pytest.mark.parametrize(
    "setting",
    [
        {"beta": -1},
        {"q0": 1.5},
        {"keep": "much"},
        {"update_every": 0},
        {"tau_max": True},
        {"alpha": -1},
    ],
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
        trial = WalkingTrial(Aco(attraction=Pheromone(keep=0.5)), puzzle, rules, 0)
        return trial.finish().attraction[0, 0], trial.arrays.attraction.header["listed"][0]

    assert after(500) == (pytest.approx(0.1 * 0.5**500, rel=1e-9, abs=0), 1)
    assert after(2000) == (0, 0)


def test_a_hub_is_sampled_with_the_chances_of_the_cdf():
    degree = 2 * choice.HUB_DEGREE
    puzzle = puzzle_of([(0, leaf, 1) for leaf in range(1, degree + 1)], {1: 1})
    solver, state = plain_state(puzzle)
    state.repulsion.stored[0, :degree] = np.arange(degree) % 3 * -0.4
    state.stack.is_open[5] = 0
    chosen = [choice.sample_at_hub(solver, state) for _ in range(6000)]
    weights = np.array([0.5 * 171, 0.3 * 170, 0.1 * 170])
    assert 4 not in chosen
    counts = np.bincount(np.array(chosen) % 3)
    assert stats.chisquare(counts, 6000 * weights / weights.sum()).pvalue > 0.001
