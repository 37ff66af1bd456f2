import json
import shutil
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tabuaco import TabuacoError, compare, load_results, replay
from tabuaco.runner.fingerprints import fingerprint
from tabuaco.runner.replay import rebuild_solver
from tabuaco.solvers.identity import BUILT_IN, solver_parameters
from tabuaco.store.upgrades import LATER_PARAMETERS
from tests.helpers import ROOT, shards_in, stored_rows

# Written by the first release, on stand-ins. Never regenerate it: every release must open it.
VERSION_1 = ROOT / "tests/store/version_1"
# Both objectives; proven, supplied and unproven references; a time budget. Never regenerate it.
VERSION_2 = ROOT / "tests/store/version_2"
# Moving prizes, textbook colonies, and tree ants without their guide. Never regenerate it.
VERSION_3 = ROOT / "tests/store/version_3"
# Common seeds, fingerprints, both walks and a switch of repulsion. Never regenerate it.
VERSION_4 = ROOT / "tests/store/version_4"


def command_of(folder):
    words = json.loads(Path(folder, "run.json").read_text())["command"].split()[1:-1]
    return [word.strip("'") for word in words]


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


def test_version_1_reports_resumes_and_extends(cli, draw_only):
    shutil.copytree(VERSION_1, "old")
    assert cli("report old").code == 0
    draw_only()  # Each later run into the folder writes the report again.
    before, after = (pd.read_csv(Path(folder, "trials.csv")) for folder in (VERSION_1, "old"))
    pd.testing.assert_frame_equal(after[before.columns], before)
    assert stored_rows("old")[1:] == stored_rows(VERSION_1)[1:]
    assert "Running 0 trials" in cli("", *command_of("old"), "out=old").err

    longer = [word for word in command_of(VERSION_1) if not word.startswith("trials=")]
    for folder in ("old", "fresh"):
        assert cli("", *longer, "trials=5", f"out={folder}").code == 0
    assert stored_rows("old") == stored_rows("fresh")


def test_version_1_has_the_courses_that_a_new_run_has(cli):
    cli("", *command_of(VERSION_1), "out=new")
    old, new = load_results(VERSION_1), load_results("new")
    assert [entry.as_asked for entry in old.entries] == [entry.as_asked for entry in new.entries]
    for entry, metric in product(old.entries, old.entries[0].objective.metrics):
        courses = [r.course(entry, r.measures_of(entry), metric) for r in (old, new)]
        np.testing.assert_array_equal(*courses)
        last = np.flatnonzero(np.diff(courses[0].trial, append=-1))
        np.testing.assert_allclose(courses[0].value[last], old.measures_of(entry)[metric.name])


def test_version_1_without_its_puzzles_has_no_path_quality_and_says_so(caplog):
    shutil.copytree(VERSION_1, "bare", ignore=shutil.ignore_patterns("puzzles"))
    assert load_results("bare").trials["path_quality"].isna().all()
    assert "need their puzzle for path_quality" in caplog.text


@pytest.mark.parametrize("python", [False, True])
@pytest.mark.parametrize(("asked", "read"), [(None, "auto"), (77, 77)])
def test_version_1_tells_a_stated_max_steps_from_a_settled_one(python, asked, read):
    manifest = shutil.copytree(VERSION_1, Path("old")) / "run.json"
    content = json.loads(manifest.read_text())
    content["settings"] = {} if python else {"max_steps": asked}
    for condition in content["conditions"]:
        condition["rules"]["max_steps"] = asked or 30
    manifest.write_text(json.dumps(content))
    assert {e.as_asked[0]["max_steps"] for e in load_results("old").entries} == {read}


def test_version_2_opens_whole_replays_and_reports(cli):
    results = load_results(VERSION_2)
    assert (len(results.trials), results.missing) == (20, 0)
    assert set(results.trials["reference_kind"].dropna()) == {"proven", "supplied", "best known"}
    for name in ("finds", "paths", "improvements", "trees"):
        pd.testing.assert_frame_equal(
            getattr(results, name), pd.read_parquet(VERSION_2 / f"{name}.parquet")
        )
    for key in results.select(repeatable=True).trials["key"]:
        assert replay(results, key).measures.sorties_used <= 20
    shutil.copytree(VERSION_2, "old", ignore=shutil.ignore_patterns("trials.csv"))
    assert (
        "Running 0 trials" in cli("run solver=tabu puzzle=K100.2 sorties=20 trials=2 out=old").err
    )
    before, after = (pd.read_csv(Path(folder, "trials.csv")) for folder in (VERSION_2, "old"))
    pd.testing.assert_frame_equal(after[before.columns], before)


def test_version_2_gains_the_later_columns_last_and_as_a_new_run_has_them():
    results, before = load_results(VERSION_2), pd.read_csv(VERSION_2 / "trials.csv")
    assert results.trials.columns[: before.shape[1]].tolist() == before.columns.tolist()
    for _, row in results.select(repeatable=True, objective="paths").trials.iterrows():
        assert replay(results, row).offline_quality == row["offline_quality"]
    for entry in results.select(solver=["tree_aco", "tree_tabu", "gw"]).entries:
        fresh = solver_parameters(BUILT_IN[entry.solver]())
        assert list(entry.parameters) == list(fresh)
        assert LATER_PARAMETERS.get(entry.solver_class, {}).items() <= fresh.items()


def test_version_3_opens_whole_and_replays():
    results, stored = load_results(VERSION_3), pd.read_csv(VERSION_3 / "trials.csv")
    assert (len(results.trials), results.missing) == (18, 0)
    for column in ("offline_quality", "optimal_cost", "tree_value"):
        np.testing.assert_allclose(results.trials[column], stored[column])
    for name in ("finds", "paths", "relocations", "improvements", "trees"):
        pd.testing.assert_frame_equal(
            getattr(results, name), pd.read_parquet(VERSION_3 / f"{name}.parquet")
        )
    for key in results.select(repeatable=True).trials["key"]:
        assert replay(results, key).measures.sorties_used <= 20


def test_version_4_opens_whole_with_paired_tests_and_todays_fingerprints():
    results = load_results(VERSION_4)
    stored = pd.read_csv(VERSION_4 / "trials.csv")
    assert (len(results.trials), results.missing) == (len(stored), 0)
    for column in ("key", "seed", "common_seeds", "steps"):
        assert results.trials[column].tolist() == stored[column].tolist()
    tests = pd.read_csv(VERSION_4 / "comparisons.csv")
    np.testing.assert_allclose(compare(results)["p"], tests["p"])
    assert "paired t" in set(tests["test"])
    for entry in results.entries:
        assert fingerprint(rebuild_solver(entry)) == entry.fingerprint, entry.solver


def test_a_newer_format_is_refused_by_name(cli):
    manifest = shutil.copytree(VERSION_1, Path("new")) / "run.json"
    manifest.write_text(manifest.read_text().replace('"format_version": 1', '"format_version": 99'))
    for command in ("report new", "run out=new"):
        code, _, err = cli(command)
        assert code == 2
        assert "format version 99" in err


def test_selecting_conditions():
    results = load_results(VERSION_1)
    chosen = results.select(solver=["aco", "tabu"], puzzle="K100.2")
    assert len(chosen.trials) == 6
    assert set(chosen.finds["key"]) == set(chosen.trials["key"])
    with pytest.raises(TabuacoError, match="Did you mean 'solver'"):
        results.select(solvr="aco")


@pytest.mark.usefixtures("blank_figures")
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


@pytest.mark.usefixtures("blank_figures")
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
