import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tabuaco import compare, load_results, summarise


def run(cli, settings):
    finished = cli(f"run {settings} out=out")
    assert finished.code == 0
    for text in (finished.out, *(p.read_text() for p in Path("out").rglob("*.csv"))):
        assert not re.search(r"\b(nan|inf)\b", text, re.I)
    return pd.read_csv("out/trials.csv"), pd.read_csv("out/comparisons.csv")


def test_the_stored_test_is_scipys_on_the_stored_trials(cli):
    trials, comparisons = run(cli, "solver=aco,tabu puzzle=K14c100.2 sorties=100 trials=30")
    tabu, aco = (trials[trials["solver"] == s]["prizes_found"] for s in ("tabu", "aco"))
    row = comparisons.set_index("metric").loc["prizes_found"]
    assert (row["t"], row["p"]) == pytest.approx(tuple(stats.ttest_ind(tabu, aco)))
    assert row["verdict"] == "tabu better (Student's t, Holm)"
    reverse = compare(load_results("out"), baseline="tabu").iloc[0]
    assert (reverse["t"], reverse["verdict"]) == (pytest.approx(-row["t"]), row["verdict"])


def test_no_verdict_rests_on_the_survivors(cli):
    trials, comparisons = run(cli, "solver=aco,tabu puzzle=K14c100.2 sorties=300 trials=30")
    covered = trials.query("solver == 'aco'")["gap_pct"].count()
    assert 1 < covered < 30
    row = comparisons.set_index("metric").loc["gap_pct"]
    assert (row["n_baseline"], row["verdict"]) == (
        covered,
        "no verdict: some trials missed a prize",
    )
    assert np.isnan(row["p"])
    assert f"({covered} of 30)" in Path("out/tables/table_3_9.md").read_text()


def test_conditions_are_never_pooled_and_each_meets_its_own_baseline(cli):
    sweep = "solver=aco,tabu ants=1,2 solver.repulsion.keep=0.5,1 solver.attraction.keep=0.9,1"
    _, comparisons = run(cli, f"{sweep} puzzle=K1c100.2 sorties=20 trials=3")
    summary = summarise(load_results("out")).query("metric == 'prizes_found'")
    assert summary["n"].tolist() == [3] * (4 + 8)
    compared = comparisons.query("metric == 'prizes_found'")
    aco = summary.query("solver == 'aco'").set_index(["ants", "attraction_keep"])["mean"]
    keys = list(zip(compared["ants"], compared["attraction_keep"], strict=True))
    assert len(keys) == 8
    assert compared["mean_baseline"].tolist() == pytest.approx(aco.loc[keys].tolist())
    table = pd.read_csv("out/tables/table_3_10.csv")
    assert {"ants", "attraction_keep", "repulsion_keep"} <= set(table)
    assert "claim" not in table


def test_one_trial_and_one_solver_say_why_there_is_no_verdict(cli):
    _, comparisons = run(cli, "solver=aco puzzle=K100.2 trials=1")
    assert comparisons.empty
    assert "verdict" in comparisons
    _, comparisons = run(cli, "solver=aco,tabu puzzle=K100.2 trials=1")
    assert set(comparisons["verdict"]) == {"no verdict: a test needs 2 or more trials"}


def test_the_placement_can_be_the_unit(cli):
    sweep = "solver=aco,tabu puzzle=K14c100.2 puzzle.seed=range(0,6) sorties=50 trials=4"
    trials, comparisons = run(cli, f"{sweep} analysis.unit=puzzle_seed")
    means = trials.pivot_table("prizes_found", "puzzle_seed", "solver")
    row = comparisons.iloc[0]
    assert (len(comparisons), row["unit"], row["n_solver"], row["df"]) == (2, "placement", 6, 5)
    assert row["t"] == pytest.approx(stats.ttest_rel(means["tabu"], means["aco"]).statistic)


def test_each_nest_reports_its_contracts_and_spending(cli):
    trials, _ = run(cli, "puzzle=K100.2 puzzle.nests=[1,9] sorties=200 trials=4")
    nests = pd.read_csv("out/summary.csv").dropna(subset="nest").groupby("metric")["mean"]
    assert nests.size().tolist() == [2, 2]
    assert nests.sum().tolist() == pytest.approx(
        trials[["prizes_found", "path_cost"]].mean().tolist()
    )
    assert pd.read_csv("out/tables/nests.csv")["Nest"].tolist() == [1, 9]
