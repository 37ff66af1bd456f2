"""Trials of a built-in solver are never mixed with those of its edited code."""

import json
import shutil
from dataclasses import replace
from functools import wraps
from pathlib import Path

import pytest

from tabuaco import Rules, TabuAco, TabuacoError, load_results, run_sweep, write_report
from tabuaco.runner import continuity, fingerprints
from tests.helpers import ROOT, shards_in

SHORT = Rules(sorties=30)
TIMED = Rules(sorties=30, time_budget=10)


class Inheriting(TabuAco):
    pass


def sweep(out, rules=SHORT, trials=2, solver="tabu", puzzle="K100.2"):
    return run_sweep(puzzle, solver, rules, trials=trials, jobs=1, out=out)


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def forget_fingerprints(folder):
    """Make the folder look like one of an earlier release."""
    path = Path(folder, "run.json")
    content = json.loads(path.read_text())
    for condition in content["conditions"]:
        del condition["fingerprint"]
    path.write_text(json.dumps(content))


@pytest.fixture
def edit_tabu(monkeypatch):
    """Return a function that changes TabuACO's moves: in all trials, or in those of 30 sorties."""
    solve = TabuAco.solve

    def edit(everywhere=True):
        @wraps(solve)
        def edited(solver, puzzle, rules, seed):
            if everywhere or rules.sorties == 30:
                solver = replace(solver, walk="tour")
            return solve(solver, puzzle, rules, seed)

        monkeypatch.setattr(TabuAco, "solve", edited)
        fingerprints._digest_of_moves.cache_clear()

    yield edit
    fingerprints._digest_of_moves.cache_clear()


@pytest.mark.parametrize(
    ("rules", "solver", "everywhere", "evidence"),
    [
        (SHORT, "tabu", False, "the trial c.*-0 now has another"),
        (SHORT, Inheriting(), False, "the trial c.*-0 now has another"),
        (TIMED, "tabu", True, "fixed test puzzle"),
        (TIMED, Inheriting(), True, "fixed test puzzle"),
    ],
)
def test_an_edited_solver_leaves_the_folder_as_it_was(
    edit_tabu, rules, solver, everywhere, evidence
):
    sweep("out", rules, solver=solver)
    before = contents("out")
    edit_tabu(everywhere)
    with pytest.raises(TabuacoError, match=f"no longer gives the trials that out.*{evidence}"):
        sweep("out", rules, trials=4, solver=solver, puzzle="K100.1")
    assert contents("out") == before
    assert sweep("out", rules, solver="aco").missing == 0


def test_an_edit_that_changes_one_trial_in_several_is_found(monkeypatch):
    last_seed = sweep("out", trials=5).trials["seed"].iloc[-1]
    solve = TabuAco.solve

    def edited(solver, puzzle, rules, seed):
        return solve(solver, puzzle, rules, seed + int(seed == last_seed))

    monkeypatch.setattr(TabuAco, "solve", edited)
    with pytest.raises(TabuacoError, match=r"the trial c\w*-4 now has another"):
        sweep("out", trials=6)


def test_a_new_version_starts_afresh_and_keeps_the_shards(edit_tabu, monkeypatch):
    sweep("out")
    shards = shards_in("out")
    edit_tabu()
    monkeypatch.setattr(TabuAco, "version", "2")
    assert sweep("out").trials["solver_version"].tolist() == ["2", "2"]
    assert set(shards) < set(shards_in("out"))


def test_a_long_trial_is_run_again_only_if_the_folder_has_no_fingerprints(
    edit_tabu, monkeypatch, caplog
):
    sweep("out")
    monkeypatch.setattr(continuity, "SECONDS_TO_SPEND", 0)
    monkeypatch.setattr(continuity, "LONG_TRIAL_SECONDS", 0)
    forget_fingerprints("out")
    sweep("out", puzzle="K100.1")
    assert caplog.text.count("runs again") == 1
    sweep("out", puzzle="K100.1")
    assert caplog.text.count("runs again") == 1
    edit_tabu()
    with pytest.raises(TabuacoError, match="fixed test puzzle"):
        sweep("out")


def test_old_timed_trials_cannot_be_checked_and_a_warning_says_so(caplog):
    sweep("out", TIMED)
    forget_fingerprints("out")
    assert len(sweep("out", TIMED, trials=3).trials) == 3
    assert "it is not checked" in caplog.text


def test_a_folder_of_the_first_release_is_checked(edit_tabu):
    shutil.copytree(ROOT / "tests/store/version_1", "old")
    edit_tabu()
    with pytest.raises(TabuacoError, match="tabu no longer gives"):
        sweep("old")


@pytest.mark.parametrize("has_fingerprints", [True, False])
def test_folders_of_different_code_are_not_read_together(edit_tabu, has_fingerprints):
    sweep("before")
    edit_tabu()
    # With fingerprints, the folders need have no trial in common.
    sweep("after", puzzle="K100.1" if has_fingerprints else "K100.2")
    if not has_fingerprints:
        forget_fingerprints("before")
    untouched = contents("after")
    with pytest.raises(TabuacoError, match="tabu made other moves in before than in after"):
        load_results("before", "after")
    with pytest.raises(TabuacoError, match="made other moves"):
        write_report("before", out="after")
    assert contents("after") == untouched


def test_tuning_does_not_resume_with_edited_code(cli, edit_tabu, monkeypatch):
    monkeypatch.setattr("tabuaco.report.page.write_page", lambda *_: None)
    command = (
        "tune solver=tabu puzzle=K100.1,K100.2 sorties=30 trials=1 jobs=1 tune.evaluations=2 "
        "solver.attraction.keep=0.5,0.99 out=out"
    )
    assert cli(command).code == 0
    for shard in shards_in("out"):  # The search alone has trials, as after a stop.
        shard.unlink()
    edit_tabu(everywhere=False)
    code, _, err = cli(command)
    assert (code, f"trials that {Path('out', 'search')} holds" in err) == (2, True)
