import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from tabuaco import TabuacoError, load_results, replay
from tests.helpers import ROOT, shards_in, stored_rows

# Written by the first release, on stand-ins. Never regenerate it: every release must open it.
VERSION_1 = ROOT / "tests/store/version_1"


def test_version_1_opens_whole_and_replays():
    results = load_results(VERSION_1)
    stored = pd.read_csv(VERSION_1 / "trials.csv", dtype={"nests": str})
    assert (len(results.trials), results.missing) == (18, 0)
    for column in ("key", "puzzle", "solver", "seed", "prizes_found", "path_cost", "steps"):
        assert results.trials[column].tolist() == stored[column].tolist()
    for name in ("finds", "paths"):
        pd.testing.assert_frame_equal(
            getattr(results, name), pd.read_parquet(VERSION_1 / f"{name}.parquet")
        )
    for _, row in stored.iterrows():
        assert replay(results, row).measures.path_cost == row["path_cost"]


def test_version_1_reports_and_resumes(cli):
    shutil.copytree(VERSION_1, "old")
    assert cli("report old").code == 0
    assert stored_rows("old") == stored_rows(VERSION_1)
    command = json.loads(Path("old/run.json").read_text())["command"].split()[1:-1]
    assert "Running 0 trials" in cli("", *(word.strip("'") for word in command), "out=old").err


def test_a_newer_format_is_refused_by_name(cli):
    manifest = shutil.copytree(VERSION_1, Path("new")) / "run.json"
    manifest.write_text(manifest.read_text().replace('"format_version": 1', '"format_version": 2'))
    for command in ("report new", "run out=new"):
        code, _, err = cli(command)
        assert code == 2
        assert "format version 2" in err


def test_selecting_conditions():
    results = load_results(VERSION_1)
    chosen = results.select(solver=["aco", "tabu"], puzzle="K100.2")
    assert len(chosen.trials) == 6
    assert set(chosen.finds["key"]) == set(chosen.trials["key"])
    with pytest.raises(TabuacoError, match="Did you mean 'solver'"):
        results.select(solvr="aco")


def test_merging_counts_no_trial_twice(cli):
    base = "run puzzle=K100.2 sorties=30"
    cli(f"{base} solver=aco,tabu trials=3 out=a")
    cli(f"{base} solver=tabu trials=5 out=b")
    assert cli("report a b a --out merged").code == 0
    assert pd.read_csv("merged/trials.csv")["solver"].value_counts().to_dict() == {
        "tabu": 5,
        "aco": 3,
    }
    assert len(load_results("a", "b", "merged").trials) == 8
    assert set(pd.read_csv("merged/comparisons.csv")["n_solver"]) == {5}


def test_a_report_never_empties_tables_whose_shards_are_gone(cli):
    command = "run puzzle=K100.2 sorties=30 out=out"
    cli(f"{command} trials=2")
    first = shards_in("out")
    cli(f"{command} trials=5")
    before = stored_rows("out")
    for shard in first:
        shard.unlink()
    assert "2 of 5 trials are missing" in cli("report out").out
    shutil.rmtree("out/shards")
    assert "holds none of the trials" in cli("report out").err
    assert stored_rows("out") == before
