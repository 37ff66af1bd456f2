import html
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import tabuaco
from tabuaco import Rules


def ends(results, against):
    ax = tabuaco.plot_curve(results, Figure().subplots(), against=against)
    solvers = results.trials["solver"].unique()
    return {
        s: line.get_xdata()[-1]
        for s, line in zip(solvers, ax.get_legend_handles_labels()[0], strict=True)
    }


@pytest.mark.usefixtures("no_figures")
def test_a_step_budget_that_did_not_bind_is_named_and_curves_end_with_the_budget(cli):
    sweep = "run solver=aco,tabu puzzle=K196c100.2 step_budget=100000 sorties=300 trials=3 out=out"
    finished = cli(f"{sweep} analysis.metric=path_quality report=true")
    results = tabuaco.load_results("out")
    steps = results.trials.groupby("solver")["steps"]
    warning = "step_budget=100000 did not bind: sorties ended 6 of 6 trials first"
    page = html.unescape(Path("out/report.html").read_text())
    for text in (finished.err, page):
        assert warning in text
        assert f"ACO {steps.mean()['aco']:,.0f}" in text
        assert "sorties=null" in text
    shown = pd.read_csv("out/tables/means.csv")["Steps used"]
    assert shown.tolist() == pytest.approx(steps.mean(), abs=0.5)
    assert ends(results, "steps") == steps.min().to_dict()


def test_a_budget_that_bound_draws_no_warning_and_ends_the_axis_of_sorties(cli):
    finished = cli("run solver=aco,tabu sorties=null step_budget=2000 trials=3 out=out")
    assert "did not bind" not in finished.err
    results = tabuaco.load_results("out")
    assert ends(results, "steps") == {"aco": 2000, "tabu": 2000}
    assert (
        ends(results, "sorties") == results.trials.groupby("solver")["sorties_used"].min().to_dict()
    )


def test_a_trial_that_stopped_at_the_optimum_had_all_its_budget(cli):
    finished = cli("run solver=signpost puzzle=K100.2 step_budget=1000000 trials=2 out=out")
    assert "did not bind" not in finished.err
    assert ends(tabuaco.load_results("out"), "steps") == {"signpost": 1_000_000}


@pytest.mark.usefixtures("unrendered")
def test_timed_trials_have_curves_against_seconds_and_are_marked(cli):
    assert "time_budget=50 did not bind" in cli("run sorties=20 time_budget=50 trials=2").err
    timed = tabuaco.run_sweep("K196c100.2", "aco", Rules(sorties=None, time_budget=0.01), trials=2)
    ax = tabuaco.plot_curve(timed, Figure().subplots(), against="seconds")
    x, y = ax.lines[-1].get_data()
    in_time = timed.finds.query("seconds <= 0.01").groupby("key")["prize"].nunique()
    assert (x[-1], y[-1]) == pytest.approx((0.01, in_time.mean()))
    assert (np.diff(y) >= 0).all()
    page = tabuaco.write_report(*timed.folders, metric="path_quality")
    assert "not repeatable" in page.read_text()
    assert (page.parent / "figures/quality_by_seconds.png").exists()
    untimed = tabuaco.run_sweep("K100.2", "aco", Rules(sorties=20), trials=1)
    with pytest.raises(tabuaco.TabuacoError, match="time_budget"):
        tabuaco.plot_curve(untimed, ax, against="seconds")
