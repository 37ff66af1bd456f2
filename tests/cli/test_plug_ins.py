import importlib
import re
import shutil
import sys
from pathlib import Path

import pandas as pd
import pytest

from tabuaco import Rules, TabuacoError, run_sweep
from tabuaco.cli.config import folders
from tests.helpers import ROOT, process, stored_rows, write

RUN = "run --config-dir conf puzzle=K1c100.2 sorties=30 trials=8"
PLUG_IN = """
from tabuaco import Aco, Logbook
from flaky_settings import EVERY

class Flaky:
    def solve(self, puzzle, rules, seed):
        if seed % EVERY == 0:
            {fault}
        return Aco().solve(puzzle, rules, seed)
"""
CHEAT = (
    "log = Logbook(puzzle, rules); log.claim(0, [], puzzle.prize_nodes[-1]); return log.solution()"
)


@pytest.fixture(autouse=True)
def fresh_modules(monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    yield
    forget()


def forget():
    for name in ("flaky", "flaky_settings", "thrifty"):
        sys.modules.pop(name, None)


def install(fault, every=2):
    write("flaky.py", PLUG_IN.format(fault=fault))
    write("flaky_settings.py", f"EVERY = {every}\n")
    write("conf/solver/flaky.yaml", "_target_: flaky.Flaky\n")
    forget()


def test_the_documented_example_runs_as_documented():
    page = (ROOT / "docs/colonies/solvers.md").read_text()
    code, config, command = (
        re.search(f"```{kind}\n(.*?)```", page, re.S)[1] for kind in ("python", "yaml", "sh")
    )
    assert len(code.splitlines()) < 40
    write("thrifty.py", code)
    write("my_conf/solver/thrifty.yaml", config)
    command = command.replace("\\\n", " ").split()[1:]
    with process("tabuaco", *command, "trials=2", "out=out", "report=true", log="log") as run:
        assert run.wait(120) == 0, Path("log").read_text()
    assert set(pd.read_csv("out/comparisons.csv")["solver"]) == {"thrifty"}
    assert "thrifty" in Path("out/report.html").read_text()


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("1 / 0", "ZeroDivisionError: division by zero (flaky.py, line 8)"),
        ("raise SystemExit", "SystemExit"),
        ("puzzle.costs[0] = 0", "read-only"),
        (CHEAT, "does not end at its prize"),
    ],
)
def test_a_faulty_trial_fails_visibly_and_the_others_finish(cli, fault, message):
    install(fault)
    code, out, err = cli(f"{RUN} solver=aco,flaky out=out")
    failed = len(pd.read_csv("out/failures.csv"))
    assert (code, 0 < failed < 8) == (1, True)
    assert message in err
    assert f"{failed} of 16 trials are missing" in out
    assert pd.read_csv("out/trials.csv")["solver"].value_counts().to_dict() == {
        "aco": 8,
        "flaky": 8 - failed,
    }
    assert pd.read_csv("out/comparisons.csv")["verdict"].str.match("no verdict: .* failed").all()
    assert f"Running {failed} trial" in cli(f"{RUN} solver=aco,flaky out=out").err


def test_a_sweep_in_which_every_trial_fails_still_reports(cli):
    install("1 / 0", every=1)
    assert cli(f"{RUN} solver=flaky report=true out=out").code == 1
    assert "8 of 8 trials are missing" in Path("out/report.html").read_text()


def test_editing_a_plug_in_or_its_helper_runs_it_again(cli):
    for fault, every, ran in (("1 / 0", 2, 16), ("pass", 2, 8), ("pass", 2, 0), ("pass", 3, 8)):
        install(fault, every)
        assert f"Running {ran} trials" in cli(f"{RUN} solver=aco,flaky out=out").err
    cli(f"{RUN} solver=aco,flaky out=fresh")
    assert stored_rows("out") == stored_rows("fresh")
    assert not Path("out/failures.csv").exists()


def test_an_edit_counts_only_once_the_module_is_reloaded(monkeypatch, caplog):
    def missing_after_sweep():
        sweep = {"trials": 8, "out": "out", "backend": "processes", "jobs": 2}
        return run_sweep("K100.2", flaky.Flaky(), Rules(sorties=5), **sweep).missing

    install("1 / 0", every=1)
    monkeypatch.syspath_prepend(Path.cwd())
    flaky = importlib.import_module("flaky")
    assert missing_after_sweep() == 8
    write("flaky.py", PLUG_IN.format(fault="pass"))
    assert missing_after_sweep() == 8
    assert "until it is reloaded" in caplog.text
    importlib.reload(flaky)
    assert missing_after_sweep() == 0


@pytest.mark.parametrize(
    ("name", "config", "message"),
    [
        ("tabu", "_target_: flaky.Flaky", "clashes with a built-in"),
        ("mine", "_target_: flaky.Flaky\nname: aco", "clashes with a built-in"),
        ("mine", "_target_: absent.Solver", "No module named 'absent'"),
        ("mine", "_target_: flaky.Flaky\ngreed: 1", "takes no arguments"),
        ("mine", "_target_: builtins.dict", "an object with solve"),
        ("mine", "greed: 1", "needs `_target_"),
        ("mine", "a: [", "cannot compose"),
    ],
)
def test_a_bad_plug_in_config_is_named(cli, name, config, message):
    install("pass")
    write(f"conf/solver/{name}.yaml", config)
    code, _, err = cli(f"{RUN} solver={name}")
    assert code == 2
    assert message in err


def test_a_variant_of_a_built_in_is_compared_with_the_original(cli):
    write("conf/solver/lasting.yaml", "defaults: [aco, _self_]\nattraction: {keep: 1}\n")
    assert cli(f"{RUN} solver=aco,lasting out=out").code == 0
    row = pd.read_csv("out/comparisons.csv").iloc[0]
    assert row[["solver", "attraction_keep", "baseline_attraction_keep"]].tolist() == [
        "lasting",
        1,
        0.99,
    ]


def test_a_users_config_wins_over_a_built_in_that_came_later(cli):
    write("conf/config.yaml", "trials: 7\n")  # not asked for
    write("conf/solver/gw.yaml", "defaults: [aco, _self_]\n")
    write("conf/experiment/steiner.yaml", "# @package _global_\nsorties: 21\n")
    finished = cli("run --conf conf experiment=steiner solver=gw puzzle=K100.2 out=out")
    assert "takes the place of the built-in solver=gw" in finished.err
    rows = pd.read_csv("out/trials.csv")[["solver", "objective", "sorties", "attraction_keep"]]
    assert rows.values.tolist() == [["gw", "paths", 21, 0.99]] * 10


def test_only_the_first_releases_names_are_refused(monkeypatch):
    ours = shutil.copytree(folders.BUILT_IN, Path("ours").resolve())
    monkeypatch.setattr(folders, "BUILT_IN", ours)
    future = {f"{group}/future" for group in folders.GROUPS}
    for name in future:
        write(f"ours/{name}.yaml", "")
    refused = set()
    for number, path in enumerate(sorted(ours.glob("*/*.yaml"))):
        name = f"{path.parent.name}/{path.stem}"
        theirs = write(f"{number}/{name}.yaml", "").resolve()
        try:
            assert folders.ConfigFolders([str(number)]).file_of(*name.split("/")) == theirs
        except TabuacoError:
            refused.add(name)
    assert len(refused) == 32  # the files in the groups of the first release
    assert refused.isdisjoint({*future, "solver/gw", "puzzle/hard", "experiment/steiner"})
