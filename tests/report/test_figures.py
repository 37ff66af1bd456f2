import re
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import tabuaco
from tabuaco.analysis.cells import condition_cells
from tabuaco.analysis.curves import Curve, curves_of
from tabuaco.analysis.study import Study
from tabuaco.objectives.paths.metrics import GAP, PRIZES_FOUND
from tabuaco.report.figures.gallery import ranking_pictures
from tabuaco.report.figures.layout import place_nodes, place_tree
from tabuaco.report.figures.maps import save_tree
from tabuaco.report.figures.progress import focus
from tabuaco.report.figures.sheets import save
from tabuaco.report.figures.style import looks_of
from tabuaco.solvers.identity import BUILT_IN
from tests.helpers import puzzle_of


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    out = tmp_path_factory.mktemp("curves") / "out"
    return tabuaco.run_sweep("K1c100.2", ["aco", "signpost"], tabuaco.Rules(sorties=400), out=out)


@pytest.mark.parametrize("against", ["sortie", "step"])
def test_curves_are_the_means_of_the_stored_finds(results, against):
    for cell in condition_cells(results, {}):
        own = results.select(solver=cell.solver)
        prizes, gap = (
            curves_of([cell], metric, f"{against}s")[0] for metric in (PRIZES_FOUND, GAP)
        )
        for place in (10, 50, -20, -1):
            so_far = own.finds[own.finds[against] <= prizes.x[place]]
            best = so_far.groupby(["key", "prize"])["cost"].min().groupby("key")
            assert prizes.mean[place] == pytest.approx(best.size().sum() / 10)
            if best.size().sum() == 10 * 16:
                expected = 100 * (best.sum().mean() / own.trials["optimal_cost"][0] - 1)
                assert gap.mean[place] == pytest.approx(expected)
            else:
                assert np.isnan(gap.mean[place])


def test_a_trial_that_stopped_early_carries_its_value_to_the_end(results):
    signpost = results.select(solver="signpost")
    [curve] = curves_of(condition_cells(signpost, {}), PRIZES_FOUND, "sorties")
    assert signpost.trials["sorties_used"].max() < curve.x[-1] == 400
    assert (curve.mean[-1], curve.half_width[-1]) == (16, 0)


def test_plots_go_onto_the_given_axes_in_the_solvers_own_colour(results):
    both, alone, points = Figure().subplots(3)
    assert tabuaco.plot_curve(results, both) is both
    tabuaco.plot_curve(results.select(solver="signpost"), alone, metric="gap_pct", against="steps")
    colours = [{line.get_label(): line.get_color() for line in ax.lines} for ax in (both, alone)]
    assert colours[0]["ACO"] != colours[0]["Signpost"] == colours[1]["Signpost"]
    assert "stand-ins" in both.get_title("right")
    tabuaco.plot_final_values(results, points, metric="gap_pct")
    assert sorted(points.lines[0].get_ydata()) == sorted(
        results.select(solver="aco").trials["gap_pct"]
    )


def test_a_new_solver_gets_a_colour_that_is_its_own_in_any_company():
    new = ["mmas", "acs", "mmas_tabu", "acs_tabu"]
    looks = looks_of({name: name for name in [*BUILT_IN, *new]})
    assert len({look.colour for look in looks.values()}) == len(looks)
    assert all(looks_of({name: name})[name].colour == looks[name].colour for name in looks)
    many = looks_of({name: name for name in "abcdefgh"})
    assert len({look.colour for look in many.values()}) == 8


def test_the_map_shows_each_nests_contracts_and_spending():
    line = puzzle_of([(0, 1, 1), (1, 2, 5), (2, 3, 2), (4, 5, 1)], {1: 9, 2: 9, 5: 9}, nests=[0, 3])
    ax = tabuaco.plot_map(tabuaco.solve(line, tabuaco.TabuAco()), Figure().subplots())
    labels = {text.get_text() for text in ax.get_legend().get_texts()}
    assert {
        "nest 0: 1 contract, spent 1",
        "nest 3: 1 contract, spent 2",
        "2 prizes located",
    } <= labels


@pytest.mark.parametrize(("nodes", "share"), [(60, 0), (500, 0.1), (5000, 0.995)])
def test_every_node_gets_a_place_of_its_own(nodes, share):
    puzzle = tabuaco.generate_puzzle(nodes=nodes, tree_fraction=share)
    positions = place_nodes(puzzle, puzzle.nests)
    assert np.isfinite(positions).all()
    assert len(np.unique(positions.round(7), axis=0)) == nodes


def test_a_tree_is_drawn_away_from_the_nest_with_its_value_its_proof_and_its_names():
    apart = puzzle_of([(0, 1, 1), (1, 2, 5), (3, 4, 2)], {1: 1.5, 3: 9, 4: 9})
    assert np.isfinite(place_nodes(apart, np.array([3]))[:, 0]).tolist() == [0, 0, 0, 1, 1]
    tree = tabuaco.solve_tree(apart, rooted=False)
    save_tree(tree, "tree.svg")
    texts = set(re.findall("<!-- (.*) -->", Path("tree.svg").read_text()))
    assert {"small: value 3.5, proven optimal", "tree: 1 edge of cost 2", "3", "4"} <= texts
    assert "Lengths are not costs. Not in the tree: 1 prize, worth 1.5." in texts
    save_tree(replace(tree, proven=False, lower_bound=3), "tree.svg")
    assert "not proven optimal (lower bound 3)" in Path("tree.svg").read_text()
    with pytest.raises(tabuaco.TabuacoError, match="kind of picture 'doc'"):
        save_tree(tree, "tree.doc")


def test_no_two_edges_of_a_laid_out_forest_cross():
    rng = np.random.default_rng(0)
    forest = puzzle_of([(rng.integers(v), v, 1) for v in range(2, 200)], {5: 1}, nests=[0, 1])
    parents, children = place_tree(forest, forest.nests)[forest.edges.T]
    assert (children[:, 0] == parents[:, 0] + 1).all()
    assert len(np.unique(children, axis=0)) == len(children)
    for depth in np.unique(parents[:, 0]):
        layer = np.flatnonzero(parents[:, 0] == depth)
        assert (np.diff(parents[layer[np.argsort(children[layer, 1])], 1]) >= 0).all()


def test_the_axis_leaves_out_wild_beginnings_and_spreads_those_near_the_ideal():
    def focused(*lines):
        x, ax = np.geomspace(1, 1000, 4), Figure().subplots()
        curves = [Curve(x, np.array(line, float), 0 * x) for line in lines]
        focus(ax, curves, curves, ideal=0)
        finals = [(0, line[-1]) for line in lines]
        return ax.get_ylim(), (ax.transScale + ax.transLimits).transform(finals)[:, 1]

    (_, top), heights = focused([900, 90, 22, 21], [900, 70, 21, 20])
    assert top < 30
    assert heights[0] - heights[1] > 0.2
    _, heights = focused([40] * 4, [1, 0.5, 0.3, 0.2], [1, 0.2, 0.1, 0.02])
    assert (np.diff([1, *heights, 0]) < 0).all()
    assert heights[1] - heights[2] > 0.2


def test_a_curve_falls_where_a_prize_moves_and_fixed_prizes_stay_in_the_analysis(cli):
    sweep = "solver=aco,tabu puzzle=K100.2 sorties=300 move_every=null,100 trials=3 out=out"
    cli(f"run {sweep}")
    results = tabuaco.load_results("out")
    compared = tabuaco.compare(results, metric="offline_quality")
    assert compared["move_every"].isna().tolist() == [True, False]
    assert list(compared)[-4:] == ["move_every", "trials_needed", "walk", "common_seeds"]
    ax = tabuaco.plot_curve(results.select(move_every=100, solver="aco"), Figure().subplots())
    x, y = ax.lines[-1].get_data()
    assert (ax.get_xscale(), ax.get_ylabel()) == ("linear", "Path quality")
    assert x[1:][np.diff(y) < -1e-9].tolist() == [101, 201]


def test_the_figures_of_a_ranking_render_without_a_warning(cli):
    sweep = "solver=aco,tabu puzzle=generated puzzle.nodes=40 puzzle.seed=range(0,5) sorties=20"
    cli(f"run {sweep} trials=1 analysis.metric=path_quality out=out")
    study = Study.of(tabuaco.load_results("out"))
    pictures = list(ranking_pictures(study, study.parts[0]))
    assert [picture.name for picture in pictures] == ["instances", "ranks", "attainment", "profile"]
    with warnings.catch_warnings(action="error", category=UserWarning):
        assert all(len(save(picture, Path("figures")).png) > 10_000 for picture in pictures)
