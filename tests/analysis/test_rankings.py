from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

import tabuaco
from tabuaco.analysis.across_puzzles import MultipleComparison, performance_ratios
from tabuaco.analysis.curves import TARGETS
from tabuaco.analysis.rankings import Ranking
from tabuaco.analysis.statistics import stratified_interval
from tabuaco.analysis.study import Study
from tabuaco.objectives.paths.metrics import GAP, PATH_QUALITY

SOLVERS = ["aco", "signpost", "tabu"]


def ranking_of(table, metric=GAP):
    """From values by puzzle, variant and perhaps trial."""
    rows = [
        [SimpleNamespace(sample=lambda _, v=v: np.atleast_1d(v).astype(float)) for v in row]
        for row in table
    ]
    return Ranking(MultipleComparison({}, list("abcdef"[: len(rows[0])]), rows, 0), metric, 0.05)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    puzzles = [tabuaco.load_puzzle("K14c100.2", seed=seed) for seed in range(7)]
    out, rules = tmp_path_factory.mktemp("ranked") / "out", tabuaco.Rules(sorties=60)
    tabuaco.run_sweep(puzzles[:6], SOLVERS, rules, trials=3, out=out)
    return tabuaco.run_sweep(puzzles[6], SOLVERS[:2], rules, trials=3, out=out)


def test_a_ranking_worked_by_hand():
    # The ranks are 1 2 3 four times, then 1.5 1.5 3 and 2 1 3: their sums are 7.5, 10.5 and 18.
    table = [[1, 2, 9], [1, 3, 9], [1, 4, 9], [1, 5, 9], [0.3, 0.1 + 0.2, 9], [2.5, 1, 9]]
    ranking = ranking_of(table)
    assert [(s.solver, s.mean_rank, s.best_on) for s in ranking.standings] == [
        ("a", 1.25, 5),
        ("b", 1.75, 2),
        ("c", 3, 0),
    ]
    # 2 * (4.5^2 + 1.5^2 + 6^2) / 11.5, on 2 degrees of freedom, where p = exp(-x / 2).
    assert ranking.friedman_p == pytest.approx(np.exp(-58.5 / 11.5))
    # a loses only by 1.5, which has rank 2; 3 of the 32 sets of five ranks sum to 2 or less.
    close, clear, _ = ranking.pairwise_tests
    assert (close.wins, close.ties, close.losses, close.p) == (4, 1, 1, 2 * 3 / 32)
    assert (close.probability, close.difference.mean) == pytest.approx((4.5 / 6, -8.5 / 6))
    assert (clear.p, clear.p_holm, ranking.family_size) == (2 / 64, 3 * 2 / 64, 3)


def test_the_direction_of_the_metric_decides_and_bars_join_the_inseparable():
    table = np.arange(10)[:, None] + np.array([[0, 1, 5, 6], [1, 0, 6, 5]] * 5)
    low, high = ranking_of(table), ranking_of(table, PATH_QUALITY)
    assert (low.pairwise_test("a", "c").outcome, low.pairwise_test("c", "a").outcome) == (
        "better",
        "worse",
    )
    assert high.pairwise_test("a", "c").verdict == "c better"
    assert low.cliques == [(0, 1), (2, 3)]


def test_a_win_on_each_of_too_few_puzzles_is_not_called_no_difference():
    [pair] = ranking_of([[0, gap] for gap in range(1, 6)]).pairwise_tests
    assert (pair.outcome, pair.verdict[:23]) == ("not significant", "a ahead on every puzzle")


def test_solvers_that_are_equal_everywhere_tie():
    ranking = ranking_of(np.ones((6, 3)))
    assert {pair.outcome for pair in ranking.pairwise_tests} == {"tie"}
    assert np.isnan(ranking.friedman_p)
    assert ranking.family_size == 0


@pytest.mark.parametrize(("puzzles", "levels"), [(9, 4), (30, 10**9), (120, 6)])
def test_friedman_and_wilcoxon_are_scipys(puzzles, levels):
    table = np.random.default_rng(puzzles).integers(0, levels, (puzzles, 3))
    ranking = ranking_of(table)
    assert ranking.friedman_p == pytest.approx(stats.friedmanchisquare(*table.T).pvalue)
    assert ranking.pairwise_test("a", "b").p == pytest.approx(stats.wilcoxon(*table.T[:2]).pvalue)


def test_wilcoxons_p_is_exact_with_ties():
    gains = np.array([1.0, 1, -1, 2, 2, 3, -3, 3, 4, 0])
    exact = stats.wilcoxon(gains, method=stats.PermutationMethod(n_resamples=np.inf))
    assert ranking_of(np.column_stack([gains, 0 * gains])).pairwise_tests[0].p == pytest.approx(
        exact.pvalue
    )


def false_rankings(puzzles, solvers, repeats):
    """The shares of sweeps in which Friedman's test, and any pair's, finds a difference."""
    rng, alarms = np.random.default_rng(puzzles), []
    for _ in range(repeats):
        difficulty = rng.exponential(size=(puzzles, 1))
        ranking = ranking_of(difficulty * rng.exponential(size=(puzzles, solvers)))
        differ = any(pair.outcome in ("better", "worse") for pair in ranking.pairwise_tests)
        alarms.append((ranking.friedman_p < 0.05, differ))
    return np.mean(alarms, axis=0)


@pytest.mark.slow
def test_identical_solvers_are_ranked_apart_about_one_time_in_twenty():
    assert false_rankings(20, 3, 300) == pytest.approx([0.05, 0.05], abs=0.038)


def test_the_stratified_interval_has_the_width_that_the_trials_noise_gives():
    strata = list(np.random.default_rng(0).normal(size=(40, 3)) + np.arange(40)[:, None])
    error = np.sqrt(np.var(strata, axis=1, ddof=1).sum() / 3) / 40
    low, high = stratified_interval(strata)
    assert (low, high) == pytest.approx(
        np.mean(strata) + error * np.array([-1.96, 1.96]), abs=0.2 * error
    )
    assert np.isnan(stratified_interval([np.ones(1)] * 5)).all()


def test_the_files_are_those_of_the_trials_on_the_puzzles_that_all_solvers_have(results):
    [folder] = results.folders
    trials = results.trials.query("puzzle_seed < 6")
    means = trials.pivot_table("path_quality", "puzzle_seed", "solver")
    stored = pd.read_csv(folder / "rankings.csv")
    assert set(stored["metric"]) == {"path_quality", "prizes_found", "prizes_optimal"}
    assert stored["mean_rank"].tolist() == pytest.approx(tabuaco.rankings(results)["mean_rank"])
    quality = stored.query("metric == 'path_quality'").set_index("solver").loc[SOLVERS]
    assert quality["mean_rank"].tolist() == pytest.approx(
        means.rank(axis=1, ascending=False).mean()
    )
    assert quality["mean"].tolist() == pytest.approx(means.mean())
    assert quality[["puzzles", "left_out"]].values.tolist() == [[6, 1]] * 3

    pair = tabuaco.pairwise(results, metric="path_quality").iloc[0]
    ours, theirs = (trials[trials["solver"] == pair[side]] for side in ("solver", "against"))
    met = ours.merge(theirs, on="puzzle_seed")
    assert pair["probability"] == pytest.approx(
        (met["path_quality_x"] > met["path_quality_y"]).mean()
    )
    assert pair["p"] == pytest.approx(
        stats.wilcoxon(means[pair["solver"]], means[pair["against"]]).pvalue
    )

    instances = pd.read_csv(folder / "tables/instances.csv")
    assert instances["Instance"].tolist()[5:] == [
        "K14c100.2 seed=5",
        "Mean",
        "Mean rank",
        "Best on",
    ]
    np.testing.assert_allclose(instances[SOLVERS][:6], means)
    first_row = (folder / "tables/instances.md").read_text().splitlines()[4]
    assert f"**{means.iloc[0].max():.3f} ± " in first_row
    assert first_row.count("**") == 2


def test_attainment_and_the_profile_end_at_the_final_qualities(results):
    [part] = Study.of(results).parts
    [(across, attainment)] = part.attainments.items()
    trials = results.trials.query("puzzle_seed < 6")
    for place, solver in enumerate(across.variants):
        final = trials[trials["solver"] == solver]["path_quality"].to_numpy()
        shares = attainment.shares[place]
        assert shares[-1] == pytest.approx((final[:, None] >= TARGETS - 1e-11).mean())
        # Up to 60 the grid has every sortie, so its steps give the area exactly.
        area = shares[:-1] @ np.diff(np.log(attainment.x)) / np.log(60)
        assert attainment.areas[place] == pytest.approx(area, abs=0.003)
    means = trials.pivot_table("path_quality", "puzzle_seed", "solver")
    np.testing.assert_allclose(performance_ratios(across), means.rdiv(means.max(axis=1), axis=0))


def test_the_pictures_across_puzzles_go_onto_given_axes(results):
    ranks, attainment, profile = Figure().subplots(3)
    best = tabuaco.rankings(results).iloc[0]
    texts = [text.get_text() for text in tabuaco.plot_ranks(results, ranks).texts]
    assert f"Signpost ({best['mean_rank']:.2f})" in texts
    labels = tabuaco.plot_attainment(results, attainment).get_legend_handles_labels()[1]
    assert f"Signpost ({best['attainment_area']:.3f})" in labels
    assert tabuaco.plot_profile(results, profile).get_legend_handles_labels()[1] == [
        "ACO",
        "Signpost",
        "TabuACO",
    ]
    with pytest.raises(tabuaco.TabuacoError, match="5 or more puzzles"):
        tabuaco.plot_ranks(results.select(puzzle_seed=0), ranks)


def test_variants_are_ranked_and_each_set_of_rules_has_its_ranking(cli):
    sweep = "solver=tabu solver.repulsion.keep=0.9,1 puzzle=generated puzzle.nodes=60"
    cli(f"run {sweep} puzzle.seed=range(0,5) sorties=5,9 trials=1 out=out")
    quality = pd.read_csv("out/rankings.csv").query("metric == 'path_quality'")
    assert sorted(zip(quality["sorties"], quality["solver"], strict=True)) == [
        (sorties, f"tabu repulsion_keep={keep}") for sorties in (5, 9) for keep in (0.9, 1)
    ]
    assert quality["friedman_p"].isna().all()
    assert Path("out/tables/instances_2.tex").exists()
