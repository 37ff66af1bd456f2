"""What someone who knows Hydra would type."""

import shlex
import sys
import time
from pathlib import Path

import pandas as pd
import pytest
import yaml
from hydra import compose, initialize_config_dir
from omegaconf import OmegaConf

from tabuaco.cli.config import composer as composing
from tabuaco.cli.config.composer import Composer
from tabuaco.cli.config.folders import BUILT_IN, ConfigFolders
from tabuaco.cli.config.grid import compose_sweep
from tests.helpers import write

QUICK = "puzzle=K100.2 sorties=20 trials=1"
NET = "2 1\n1 2 {}\n2\n1 2\n"
GLOBAL = "# @package _global_\n"
PLUG_IN = """
from dataclasses import dataclass, field
from tabuaco import TabuAco

@dataclass(frozen=True, kw_only=True)
class Greedy(TabuAco):
    greed: float = 0.5
    tags: list = field(default_factory=list)

    def __post_init__(self):
        pass
"""


@pytest.fixture
def greedy():
    write("greedy.py", PLUG_IN)
    write("conf/solver/greedy.yaml", "_target_: greedy.Greedy\n")
    yield
    sys.modules.pop("greedy", None)


def configs(line, name=None):
    folders = ConfigFolders(["conf"] if Path("conf").exists() else [], name)
    composer = Composer(folders)
    points = compose_sweep(composer, composer.parse(shlex.split(line))).points
    return [point.config for point in points]


def values(line, key, name=None):
    found = configs(line, name)
    for part in key.split("."):
        found = [config[part] for config in found]
    return found


def grid(line, more=""):
    write("conf/experiment/mine.yaml", GLOBAL + yaml.safe_dump({"grid": {"all": line}}) + more)
    return "experiment=mine"


def test_cfg_prints_the_config_and_writes_nothing(cli):
    plain = yaml.safe_load(cli("run --cfg job solver=aco schedule.start=0.8 out=x").out)
    resolved = yaml.safe_load(cli("run solver=aco -c job --resolve schedule.start=0.8").out)
    assert plain["solver"]["attraction"]["start"] == "${schedule.start}"
    assert resolved["solver"]["attraction"]["start"] == 0.8
    swept = cli("run --cfg job -p solver solver=aco,random sorties=1,2").out
    targets = [config["_target_"] for config in yaml.safe_load_all(swept)]
    assert targets == ["tabuaco.Aco", "tabuaco.RandomAnts"]
    assert "step_budget" not in yaml.safe_load(cli("run --cfg job ~step_budget").out)
    assert not list(Path().iterdir())


def test_dry_run_counts_what_out_has_and_writes_nothing(cli):
    assert "1 condition, 1 trial. All would run" in cli(f"run {QUICK} --dry-run").out
    assert not list(Path().iterdir())
    cli("run puzzle=K100.2 sorties=20 trials=2 solver=aco,random out=out")
    before = {path: path.stat().st_mtime_ns for path in Path().rglob("*")}
    out = cli("run puzzle=K100.2 sorties=20 trials=3 solver=aco,tabu out=out --dry-run").out
    assert [line.split() for line in out.splitlines()[:3]] == [
        ["puzzle", "solver", "trials", "stored"],
        ["K100.2", "aco", "3", "2"],
        ["K100.2", "tabu", "3", "0"],
    ]
    assert "out has 2 of them, and 2 other trials; 4 would run" in out
    assert before == {path: path.stat().st_mtime_ns for path in Path().rglob("*")}
    assert "holds other files" in cli(f"run {QUICK} out=. --dry-run").err


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("mine", "defaults: [config, {override solver: aco}, _self_]\nsorties: 7\n"),
        ("mine", "defaults: [{override solver: aco}, _self_]\nsorties: 7\n"),
        ("mine.yaml", "defaults: [{solver: aco}, _self_]\nsorties: 7\n"),
        ("mine", "defaults: [base, _self_]\nsorties: 7\n"),
        ("config", "defaults: [_self_, {solver: aco}, {experiment: null}]\nsorties: 7\n"),
    ],
)
def test_a_primary_config_is_laid_over_ours(name, content):
    write("conf/base.yaml", "defaults: [{solver: aco}]\n")
    write(f"conf/{name.removesuffix('.yaml')}.yaml", content)
    assert configs("", name) == configs("solver=aco sorties=7")
    assert configs("solver=tabu experiment=placement puzzle.seed=1", name) == configs(
        "solver=tabu experiment=placement puzzle.seed=1"
    )


def test_config_path_and_a_folder_named_in_the_config(cli):
    write("own/config.yaml", "trials: 2\nhydra: {run: {dir: 'runs/${trials}'}}\n")
    assert cli("run -cp own puzzle=K100.2 sorties=20").code == 0
    assert len(pd.read_csv("runs/2/trials.csv")) == 2
    assert yaml.safe_load(cli("run -cd own --cfg job").out)["trials"] == 10


@pytest.mark.parametrize(
    ("line", "key", "wanted"),
    [
        ("solver.attraction.keep=range(0.7,1.0,0.1)", "solver.attraction.keep", [0.7, 0.8, 0.9]),
        ("schedule.end=range(0.3,0,-0.1)", "schedule.end", [0.3, 0.2, 0.1]),
        ("schedule.end=sort(range(0.1,0.4,0.1),reverse=true)", "schedule.end", [0.3, 0.2, 0.1]),
        ("sorties=1,2 step_budget=${sorties}", "step_budget", [1, 2]),
        ("trials=2 seed=range(0,${trials})", "seed", [0, 1]),
        ("sorties=${oc.env:COUNT}", "sorties", [12]),
        ("solver.repulsion.keep=${oc.env:UNSET,0.5}", "solver.repulsion.keep", [0.5]),
        ("step_budget=${oc.env:UNSET,null}", "step_budget", [None]),
        ("solver=${oc.env:UNSET,aco}", "solver._target_", ["tabuaco.Aco"]),
        ("+n=3,4 sorties=${n}", "sorties", [3, 4]),
        ("++sorties=3 +experiment=placement puzzle.seed=1 solver=aco", "trials", [20]),
        ("puzzle.nests=[${oc.env:UNSET,7},8]", "puzzle.nests", [["7", "8"]]),
        (r"'puzzle.nests=[\${x}]'", "puzzle.nests", [["${x}"]]),
        ("analysis.title=of_${trials}", "analysis.title", ["of_10"]),
        ("solver=aco out=${solver}/${hydra:runtime.choices.schedule}", "out", ["aco/linear"]),
        ("hydra.run.dir=a/${hydra.job.override_dirname} seed=2", "out", ["a/seed=2"]),
        ("hydra.sweep.dir=b", "out", ["b"]),
        (
            "experiment=time_limit ~grid.equal_sorties ~step_budget solver=aco",
            "step_budget",
            [None] * 120,
        ),
        ("experiment=signpost ~baseline=tabu ~grid", "baseline", [None]),
        ("experiment=placement ~analysis.unit ~grid", "analysis.unit", [None]),
        ("~experiment", "trials", [10]),
        ("experiment=tuning solver=random puzzle.seed=0 ~grid.schedules", "sorties", [1000]),
    ],
)
def test_values(monkeypatch, line, key, wanted):
    monkeypatch.setenv("COUNT", "12")
    assert values(line, key) == wanted


def test_multirun_prefers_the_sweep_folder(cli):
    both = "run --cfg job hydra.run.dir=a hydra.sweep.dir=b"
    assert [yaml.safe_load(cli(both + flag).out)["out"] for flag in ("", " -m")] == ["a", "b"]


def test_the_resume_hint_names_the_resolved_folder(cli, monkeypatch):
    def stop(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("tabuaco.runner.sweep._batches", stop)
    code, _, err = cli(f"run {QUICK} hydra.run.dir=runs/${{now:%Y}}")
    assert code == 130
    assert err.rstrip().endswith(f"tabuaco run {QUICK} out=runs/{time.strftime('%Y')}")


def test_paths_are_interpolated_unless_they_exist(monkeypatch):
    for name in ("nets/a.txt", "nets/${b}.txt", "${trials}/c.txt"):
        write(name, "")
    monkeypatch.setenv("NETS", "nets")
    assert values("puzzle.path=${oc.env:NETS,x}/*.txt,${trials}/*.txt", "puzzle.path") == [
        "nets/${b}.txt",
        "nets/a.txt",
        "${trials}/c.txt",
    ]
    assert values("out=${trials}", "out") == ["${trials}"]


@pytest.mark.parametrize(
    ("pattern", "wanted"),
    [
        ("nets/g[0-1].stp", ["nets/g0.stp", "nets/g1.stp"]),
        ("nets/g[0,2].stp,nets/g[1].stp", ["nets/g0.stp", "nets/g2.stp", "nets/g[1].stp"]),
        ("nets/g[!01].stp", ["nets/g2.stp"]),
        ("nets/g[^01].stp", ["nets/g2.stp"]),
        ("net[s]/g0.stp", ["nets/g0.stp"]),
        ("old[1]/g[0-4].stp", ["old[1]/g3.stp"]),
    ],
)
def test_brackets_are_a_glob_unless_a_file_has_that_name(pattern, wanted):
    for name in ("nets/g0", "nets/g1", "nets/g2", "nets/g[1]", "old[1]/g3", "old1/g4"):
        write(f"{name}.stp", "")
    assert values(f"puzzle.path={pattern}", "puzzle.path") == wanted
    assert values(grid(f"puzzle.path=a puzzle.prizes={pattern}"), "puzzle.prizes") == wanted


@pytest.mark.parametrize(
    ("line", "key", "wanted"),
    [
        (r"puzzle.path=C:\nets\a.stp", "puzzle.path", [r"C:\nets\a.stp"]),
        (r"puzzle.path=my\ net.stp puzzle.nests=[D\1]", "puzzle.nests", [[r"D\1"]]),
        (r"puzzle.path=\${x}.stp", "puzzle.path", ["${x}.stp"]),
        ("""puzzle.path=a puzzle.nests=['a, b'],["c"]""", "puzzle.nests", [["a, b"], ["c"]]),
        ("puzzle.path='a,b','c'", "puzzle.path", ["a,b", "c"]),
        ("'seed=range(0, 2)' ants='3'", "seed", [0, 1]),
        ("sorties=1,2 step_budget=${sorties}", "step_budget", [1, 2]),
        ("trials=2 seed=range(0,${trials})", "seed", [0, 1]),
        ("${shared} ants=2", "seed", [4, 5]),
    ],
)
def test_grid_lines(line, key, wanted):
    assert values(grid(line, "shared: seed=4,5 trials=1\n"), key) == wanted


def test_the_users_files_take_the_place_of_an_experiments_puzzles():
    for name in "ab":
        write(f"nets/{name}.stp", "")
    study = grid("puzzle=hard puzzle.family=cube,cover puzzle.seed=0,1 solver=aco,tabu")
    assert values(f"{study} puzzle.path=nets/*", "puzzle.path") == ["nets/a.stp", "nets/b.stp"] * 2
    assert values(f"{study} puzzle=K1c100.2 solver=aco", "puzzle.seed") == [0, 1]
    write("conf/puzzle/own.yaml", "path: x\nconstruction: K1c\n")
    assert values(f"{grid('puzzle=own')} puzzle.path=y puzzle.prizes=z", "puzzle") == [
        {"path": "y", "construction": "K1c", "prizes": "z"}
    ]


def test_a_plug_ins_fields_need_no_plus(cli, greedy):
    settings = (
        "solver.greed=0.9 solver.attraction.start=0.2",
        """solver.tags=['a,b'],["c",{d:'e'}]""",
    )
    assert (
        cli(f"run -cd conf {QUICK} solver=aco,greedy out=out {settings[0]}", settings[1]).code == 0
    )
    rows = pd.read_csv("out/trials.csv").query("solver == 'greedy'")
    assert (
        rows[["greed", "attraction_start", "attraction_keep"]].values.tolist()
        == [[0.9, 0.2, 0.99]] * 2
    )
    assert values(f"solver=greedy {shlex.quote(settings[1])}", "solver.tags") == [
        ["a,b"],
        ["c", {"d": "e"}],
    ]
    assert "Did you mean 'solver.greed'" in cli("run -cd conf solver=greedy solver.gred=1").err


def test_globs_take_what_can_run(cli):
    out = cli("run puzzle=* solver=* --dry-run").out
    listed = [line.split() for line in out.partition("\n\n")[0].splitlines()[1:]]
    solvers = {row[1] for row in listed}
    assert {"aco", "random", "repulsive", "signpost", "tabu"} <= solvers
    assert not solvers & {"gw", "tree_aco"}
    assert "cover" not in {row[0] for row in listed}


def test_a_part_may_name_its_solver_and_lapses_if_the_user_chooses_others(cli):
    run = f"run -cd conf {grid('solver=aco +solver.name=slow solver.attraction.keep=1')} --dry-run"
    assert "slow" in cli(run).out
    assert "slow" not in cli(f"{run} solver=tabu").out


def test_a_missing_extra_is_refused_by_name_and_left_out_of_a_grid(cli, monkeypatch):
    monkeypatch.setattr("tabuaco.solvers.gw.find_spec", lambda name: None)
    run = f"run -cd conf {grid('solver=aco,gw')} objective=tree --dry-run"
    code, out, err = cli(run)
    assert (code, "1 condition" in out, "gw is left out" in err) == (0, True, True)
    code, _, err = cli(f"{run} solver=aco,gw")
    assert (code, "needs the extra" in err) == (2, True)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("solver=aco, tabu", "write solver=aco,tabu without"),
        ("solver=aco tabu trials=2", "write solver=aco,tabu without"),
        ("solver = aco", "write solver=aco without"),
        ("seed=range(0, 3)", "write seed=range(0,3) without"),
        ("solver=aco, trials=2", "ends with a comma"),
        ("--sorties=5", "setting=value, with no dashes"),
        ("hydra/launcher=joblib -m", "hydra/launcher is not supported: use jobs=N"),
        ("hydra.launcher.n_jobs=4", "use jobs=N"),
        ("hydra/sweeper=optuna", "`tabuaco tune`"),
        ("+hydra.job.chdir=true", "working folder never changes"),
        ("solver@rival=aco", "group@package"),
        ("--cfg hydra", "use --cfg job"),
        ("--info defaults", "--info is not supported"),
        ("--resolve", "need --cfg job"),
        ("--config-name paper", "write experiment=paper"),
        ("-cd conf -cn launched", "use jobs=N"),
        ("-cd conf -cn swept", "hydra.sweeper.params is not supported"),
        ("-cd conf -cn valued", "write `defaults: [{override /solver: aco}]`"),
        ("-cd conf -cn required puzzle=generated", "sorties must be"),
        ("out=~no-such-user/x", "write ./~no-such-user/x"),
        ("schedule.start=interval(0,1)", "`tabuaco tune`"),
        ("tune.evaluations=3", "a setting of `tabuaco tune`"),
        ("~sortie", "Did you mean 'sorties'"),
        ("~sorties=1", "its value is 5000"),
        ("~solver", "without a solver"),
        ("out=runs/${nowhere}", "Write \\${ for a plain ${"),
        ("out=runs/${seed} seed=1,2", "one folder for the whole run"),
        ("trials=1,2 seed=range(0,${trials})", "cannot follow trials"),
    ],
)
def test_what_is_not_supported_is_named(cli, settings, message):
    write("conf/launched.yaml", "defaults: [{override /hydra/launcher: joblib}]\n")
    write("conf/valued.yaml", "solver: aco\n")
    write("conf/required.yaml", "sorties: ???\n")
    write("conf/swept.yaml", "hydra: {sweeper: {params: {seed: '1,2'}}}\n")
    code, out, err = cli(f"run {settings}")
    assert (code, out, len(err.splitlines())) == (2, "", 1)
    assert message in err
    assert [path.name for path in Path().iterdir()] == ["conf"]


@pytest.mark.parametrize(
    "line",
    [
        "experiment=overlaid puzzle=own solver=aco",
        "experiment=chosen puzzle=own solver=variant",
        "puzzle=global solver=random schedule=constant",
        "solver=following schedule=geometric",
    ],
)
def test_the_shortcuts_give_what_hydra_gives(line):
    write("conf/puzzle/own.yaml", "base: K100.1\nseed: ${trials}\nconstruction: K1c\n")
    write("conf/puzzle/global.yaml", f"{GLOBAL}puzzle: {{base: K100.1}}\ntrials: 3\n")
    write("conf/solver/variant.yaml", "defaults: [tabu, _self_]\nrepulsion: {keep: 1e-1}\n")
    write("conf/solver/following.yaml", "defaults: [{'/schedule@rho': '${schedule}'}, _self_]\n")
    write("conf/experiment/overlaid.yaml", f"{GLOBAL}solver: {{attraction: {{keep: 0.5}}}}\n")
    write("conf/experiment/chosen.yaml", f"{GLOBAL}defaults: [{{override /puzzle: generated}}]\n")
    with initialize_config_dir(str(BUILT_IN), version_base="1.3"):
        search_path = f"hydra.searchpath=['{Path('conf').resolve()}']"
        wanted = OmegaConf.to_container(
            compose("config", [search_path, *line.split()]), resolve=True
        )
    assert configs(line) == [wanted]


@pytest.mark.parametrize("remembered_compositions", [None])  # This switches that fixture off.
def test_hydra_composes_twice_however_many_the_conditions(monkeypatch):
    calls = []
    monkeypatch.setattr(composing, "compose", lambda *a, **k: calls.append(a) or compose(*a, **k))
    assert len(configs("experiment=paper")) == 22
    assert len(calls) == 2
