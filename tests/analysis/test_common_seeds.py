"""With common seeds, trial k of every solver has one seed, and tests are paired by trial."""

from pathlib import Path

import pandas as pd
import pytest
from scipy import stats

from tabuaco import Aco, Rules, compare, load_results, run_sweep
from tests.helpers import stored_rows

RUN = "run puzzle=K14c100.2 sorties=60 jobs=1"


def sweep(solvers, trials, rules=None, puzzles="K14c100.2"):
    rules = rules or Rules(sorties=60)
    return run_sweep(puzzles, solvers, rules, trials=trials, jobs=1, out="out", common_seeds=True)


def assert_is_scipys_paired_test(row, table):
    expected = stats.ttest_rel(table["tabu"], table["aco"])
    assert (row["t"], row["df"], row["p"], row["ci_low"], row["ci_high"]) == pytest.approx(
        (expected.statistic, expected.df, expected.pvalue, *expected.confidence_interval())
    )
    assert row["test"] == "paired t"


def test_solvers_share_their_seeds_and_the_moves_of_prizes():
    results = sweep(["aco", "tabu"], 3, Rules(sorties=60, move_every=20), ["K100.1", "K100.2"])
    trials = results.trials
    assert trials["seed"].nunique() == 6
    assert set(trials.groupby(["puzzle", "trial"])["seed"].nunique()) == {1}
    moves = results.relocations.merge(trials, on="key").groupby("solver")
    aco, tabu = (group[["sortie", "prize", "to"]].values.tolist() for _, group in moves)
    assert len(aco) == 12
    assert aco == tabu


def test_the_test_is_scipys_paired_one_and_the_tables_say_so(cli):
    cli(f"{RUN} solver=aco,tabu trials=8 common_seeds=true out=shell")
    results = sweep(["aco", "tabu"], 8)
    assert stored_rows("shell") == stored_rows("out")
    table = results.trials.pivot(index="trial", columns="solver", values="prizes_found")
    row = compare(results, metric="prizes_found").iloc[0]
    assert_is_scipys_paired_test(row, table)
    printed = pd.read_csv("out/tables/table_3_10.csv")["t"].item()
    assert printed == pytest.approx(row["t"], abs=0.005)
    for name in ("tests", "table_3_9", "table_3_10", "table_3_11"):
        assert "comparisons are paired by trial" in Path(f"out/tables/{name}.tex").read_text()


def test_trials_without_a_partner_are_left_out_and_counted(caplog):
    sweep("aco", 7)
    results = sweep("tabu", 5)
    table = results.trials.pivot(index="trial", columns="solver", values="path_quality").dropna()
    assert_is_scipys_paired_test(compare(results, metric="path_quality").iloc[0], table)
    assert "leaves out 2 trials that only one of them has" in caplog.text
    assert "leaves out each trial" in Path("out/tables/table_3_10.md").read_text()

    # A trial that is missing in the middle shifts no pair.
    results._index = results._index.drop(results.measures_of(results.entries[1]).index[2])
    gapped = results.select(sorties=60)
    assert_is_scipys_paired_test(compare(gapped, metric="path_quality").iloc[0], table.drop(2))


def test_a_failed_trial_leaves_no_verdict():
    class Flaky:
        def solve(self, puzzle, rules, seed):
            assert seed % 2
            return Aco().solve(puzzle, rules, seed)

    results = sweep(["aco", Flaky()], 8)
    assert 0 < results.missing < 7
    assert set(compare(results)["outcome"]) == {"no verdict"}


def test_placements_stay_the_pairs_when_they_are_the_unit(cli):
    pooled = "puzzle.seed=range(0,4) analysis.unit=puzzle_seed"
    cli(f"{RUN} solver=aco,tabu trials=2 common_seeds=true {pooled} out=out")
    results = load_results("out")
    means = results.trials.pivot_table("path_quality", "puzzle_seed", "solver")
    assert_is_scipys_paired_test(compare(results, metric="path_quality").iloc[0], means)
    assert "comparisons are paired by placement" in Path("out/tables/tests.md").read_text()


def test_trials_with_and_without_common_seeds_are_kept_apart(cli):
    cli(f"{RUN} solver=aco,tabu trials=3 common_seeds=false,true out=both")
    cli(f"{RUN} solver=aco,tabu trials=3 out=plain")
    both = load_results("both")
    own = both.select(common_seeds=False).trials
    assert own[["key", "seed"]].equals(load_results("plain").trials[["key", "seed"]])
    tests = compare(both, metric="path_quality").set_index("common_seeds")["test"]
    assert (tests == "paired t").to_dict() == {False: False, True: True}
    assert "must be true or false" in cli(f"{RUN} common_seeds=1").err
