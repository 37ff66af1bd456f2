"""A picture, and the words around it, say what is true."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import tabuaco
from tabuaco.analysis.study import Study
from tabuaco.report.answers import ranking_answers
from tabuaco.report.figures.gallery import puzzle_pictures
from tabuaco.report.figures.pheromone import PHEROMONE_COLOURS, pheromone_stroke
from tabuaco.report.figures.sheets import figure_of
from tabuaco.report.figures.style import looks_of
from tabuaco.report.figures.sweeps import sweep_pictures
from tabuaco.solvers.identity import BUILT_IN
from tests.helpers import puzzle_of


def strokes(trial, name):
    """Return the widths and opacities with which a map draws one pheromone."""
    ax = tabuaco.plot_map(trial, Figure().subplots())
    own = [line for line in ax.lines if line.get_color() == PHEROMONE_COLOURS[name]]
    return {(line.get_linewidth(), line.get_alpha()) for line in own if len(line.get_xdata())}


@pytest.mark.parametrize(("nodes", "value"), [(20, 0.0003), (20, -0.5), (20, 1), (1100, 1)])
def test_a_value_of_pheromone_looks_the_same_on_every_map(nodes, value):
    puzzle = tabuaco.generate_puzzle(nodes=nodes, tree_fraction=1 - 10 / nodes, prize_count=3)
    trial = tabuaco.solve(puzzle, tabuaco.TabuAco(), tabuaco.Rules(sorties=3))
    even = np.full((1, puzzle.edge_count), value)
    trial = replace(trial, attraction=even, repulsion=even)
    expected = {tuple(map(float, pheromone_stroke(value)))} if abs(value) > 0.01 else set()
    assert strokes(trial, "attraction") == strokes(trial, "repulsion") == expected


def test_stronger_pheromone_is_wider_and_more_opaque_up_to_one():
    for measure in pheromone_stroke(np.array([0.009, 0.01, 0.5, 1, 7])):
        assert 0 == measure[0] < measure[1] < measure[2] < measure[3] == measure[4]


def test_the_line_plots_of_one_puzzle_share_a_y_axis(cli, unrendered):
    sweep = "solver=tabu puzzle=K100.1,K100.2 sorties=20,200 ants=1,2 trials=2"
    cli(f"run {sweep} analysis.plots=[{{x:ants,metric:path_quality}}] out=out")
    study = Study.of(tabuaco.load_results("out"))
    [picture] = sweep_pictures(study, study.parts[0], 1)
    panels = figure_of(picture)[0].axes
    assert len(panels) == 4
    assert len({(ax.get_title("left")[:6], ax.get_ylim()) for ax in panels}) == 2
    assert len({ax.get_ylim() for ax in panels}) == 2
    for ax in panels:
        low, high = ax.get_ylim()
        assert all(low < mean < high for mean in ax.lines[0].get_ydata())


@pytest.mark.parametrize("plots", ["", "analysis.plots=[{x:keep,y:beta,metric:path_quality}]"])
def test_one_solver_over_two_settings_gets_a_heat_map_of_its_means(cli, plots):
    sweep = "solver=mmas solver.keep=0.5,0.9 solver.beta=0,1,2 puzzle=K100.2 sorties=30 trials=2"
    cli(f"run {sweep} analysis.metric=path_quality {plots} out=out")
    results = tabuaco.load_results("out")
    study = Study.of(results)
    [picture] = sweep_pictures(study, study.parts[0], 1)
    tiles, colour_bar = figure_of(picture)[0].axes
    means = results.trials.groupby(["beta", "keep"])["path_quality"].mean().unstack()
    if tiles.get_xlabel() == "Beta":
        means = means.T
    assert np.asarray(tiles.collections[0].get_array()) == pytest.approx(means.to_numpy())
    assert colour_bar.get_ylabel() == "Path quality"
    assert colour_bar.get_ylim() == pytest.approx((means.min(axis=None), means.max(axis=None)))
    assert "minus" not in tiles.get_title("left")


@pytest.mark.parametrize(
    "solvers",
    [
        {name: name for name in BUILT_IN},
        {name + end: name + end for name in list(BUILT_IN)[:8] for end in ("", "_tuned")},
        {f"plug-in {number}": f"plug-in {number}" for number in range(36)},
        {
            f"{name}{end} {flag}": name + end
            for name in list(BUILT_IN)[:9]
            for end in ("", "_tuned")
            for flag in "ab"
        },
        {f"tabu keep={number}": "tabu" for number in range(12)},
    ],
)
def test_no_two_solvers_in_a_figure_share_a_marker_or_a_line(solvers):
    looks = looks_of(solvers).values()
    assert len({(look.marker, look.fill) for look in looks}) == len(solvers)
    assert len({(look.colour, look.dashes) for look in looks}) == len(solvers)


def test_a_heat_map_of_one_value_claims_no_other():
    solvers = [tabuaco.Mmas(keep=keep, beta=beta) for keep in (0.5, 0.9) for beta in (0, 1)]
    study = Study.of(tabuaco.run_sweep(puzzle_of([(0, 1, 1)], {1: 5}), solvers, trials=1))
    picture = next(sweep_pictures(study, study.parts[0], 1))
    assert figure_of(picture)[0].axes[1].get_yticks().tolist() == [1]


def test_many_solvers_get_panels_that_can_be_read_and_a_legend_that_fits():
    solvers = [tabuaco.Aco()]
    for number in range(12):
        named = type(f"A rather wide name, WWW {number}", (tabuaco.TabuAco,), {})
        for keep in (0.5, 1):
            solvers.append(named(repulsion=tabuaco.Pheromone(keep=keep - number / 100)))
    puzzle = tabuaco.generate_puzzle(nodes=40, prize_count=5)
    study = Study.of(tabuaco.run_sweep(puzzle, solvers, tabuaco.Rules(sorties=5), trials=1))
    [picture] = next(puzzle_pictures(study.parts[0]))
    figure, _ = figure_of(picture)
    labels = [ax.get_legend_handles_labels()[1] for ax in figure.axes]
    assert [(own[0], len(own)) for own in labels] == [("ACO", 9)] * 3
    assert len({label for own in labels for label in own}) == 25
    legend = figure.legends[0].get_window_extent()
    assert 0 <= legend.x0 < legend.x1 <= figure.bbox.width
    assert legend.y0 > max(ax.bbox.y1 for ax in figure.axes)


@pytest.mark.parametrize("objective", ["paths", "tree"])
def test_a_plug_in_that_gives_no_count_has_its_repelled_edges_counted(objective):
    class Uncounted:
        def solve(self, puzzle, rules, seed):
            return replace(tabuaco.TabuAco().solve(puzzle, rules, seed), repelled_edges=0)

    puzzle = tabuaco.generate_puzzle(nodes=60)
    trial = tabuaco.solve(puzzle, Uncounted(), tabuaco.Rules(sorties=20, objective=objective))
    assert trial.measures.repelled_edges == np.count_nonzero(trial.repulsion) > 0


@pytest.mark.parametrize(
    ("puzzles", "scope"),
    [
        ("puzzle=K14c100.1,K14c100.2 puzzle.seed=0,1,2", "3 placements on each of 2 graphs"),
        ("puzzle=K14c100.2 puzzle.seed=range(0,5)", "5 placements on 1 graph"),
        ("puzzle=generated puzzle.nodes=40 puzzle.seed=range(0,5)", "5 puzzles"),
    ],
)
def test_placements_on_one_graph_are_not_counted_as_puzzles(cli, puzzles, scope):
    cli(f"run solver=aco,tabu {puzzles} sorties=20 trials=1 analysis.metric=path_quality out=out")
    [answer] = ranking_answers(Study.of(tabuaco.load_results("out")).parts[0])
    assert answer.scope == f"{scope}, 20 sorties"
    tables = [Path(f"out/tables/{name}.md").read_text() for name in ("ranks", "pairs")]
    assert all(scope in table for table in tables)
    words = " ".join([answer.headline, *answer.details, *tables])
    assert ("puzzle" in words) == ("puzzle" in scope)
