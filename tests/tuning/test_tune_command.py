import json
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml

from tabuaco import load_results
from tabuaco.workflow import tuning
from tests.helpers import stored_rows, write

SMALL = "puzzle=generated puzzle.nodes=60 puzzle.prize_count=4 sorties=12 trials=2 jobs=1"
TUNE = f"tune {SMALL} puzzle.seed=range(0,4) tune.evaluations="
KEEP = "solver.attraction.keep=interval(0.8,1)"
PLUG_IN = """
from dataclasses import dataclass
from tabuaco import Signpost

@dataclass(frozen=True)
class Picky:
    mood: str = "idle"

    def solve(self, puzzle, rules, seed):
        if self.mood == "cross":
            raise ValueError("not today")
        sorties = rules.sorties if self.mood == "keen" else 1
        return Signpost().solve(puzzle, type(rules)(**vars(rules) | {"sorties": sorties}), seed)
"""


@pytest.fixture(autouse=True)
def no_figures(monkeypatch):
    """Drawing takes longer than these searches do."""
    publish = tuning.publish
    monkeypatch.setattr(tuning, "publish", lambda results, *_, **__: publish(results, False))


def test_solvers_get_equal_searches_and_meet_on_held_out_puzzles_only(cli, draw_only):
    ranges = f"{KEEP} solver.repulsion.start=interval(0,0.5) schedule=constant,linear"
    code, out, _ = cli(f"{TUNE}7 solver=aco,tabu,random {ranges} out=out")
    assert (code, "random is untuned" in out) == (0, True)
    course = pd.read_csv("out/tuning.csv")
    assert course["solver"].value_counts().to_dict() == {"aco": 7, "tabu": 7}
    assert course.query("default")[["solver", "evaluation"]].values.tolist() == [["aco", 1]]
    assert course.query("solver == 'aco'")["solver.repulsion.start"].isna().all()

    searched, compared = load_results("out/search").trials, pd.read_csv("out/trials.csv")
    shares = pd.read_csv("out/split.csv").groupby("share")["puzzle_seed"].agg(set)
    assert [set(compared["puzzle_seed"]), set(searched["puzzle_seed"])] == shares.tolist()
    assert shares["held_out"] ^ shares["training"] == {0, 1, 2, 3}
    assert set(compared["master_seed"]).isdisjoint(searched["master_seed"])
    assert set(compared["solver"]) == {"aco", "aco_tuned", "tabu", "tabu_tuned", "random"}
    analysis = json.loads(Path("out/run.json").read_text())["analysis"]
    assert (analysis["unit"], analysis["baseline"]) == ("puzzle", "aco_tuned")
    assert [(question["solver"], question["against"]) for question in analysis["questions"]] == [
        ("tabu_tuned", "aco_tuned"),
        ("aco_tuned", "aco"),
        ("tabu_tuned", "tabu"),
    ]

    means = searched.query("solver == 'tabu'").groupby("repulsion_start")["path_quality"].mean()
    [chosen] = course.query("solver == 'tabu' and chosen").to_dict("records")
    saved = yaml.safe_load(Path("out/conf/solver/tabu_tuned.yaml").read_text())
    assert chosen["mean"] == pytest.approx(means.max())
    assert chosen["mean"] == pytest.approx(means[saved["repulsion"]["start"]])
    again = f"run -cd out/conf solver=tabu_tuned {SMALL} puzzle.seed={min(shares['held_out'])}"
    assert "Running 0 trials" in cli(f"{again} out=out").err

    draw_only("tuning")
    assert cli("report out --metric path_quality").code == 0
    page = Path("out/report.html").read_text()
    assert "The course of the search" in page
    assert f"solver.repulsion.start={saved['repulsion']['start']}" in page


def test_a_stopped_search_resumes_to_the_unbroken_result(cli, monkeypatch):
    line = f"{TUNE}12 solver=aco {KEEP}"
    cli(f"{line} out=whole")
    store, rounds = tuning.store_trials, iter(range(99))

    def store_and_stop(*arguments):
        outcome = store(*arguments)
        if next(rounds) == 1:
            raise KeyboardInterrupt
        return outcome

    monkeypatch.setattr(tuning, "store_trials", store_and_stop)
    code, _, err = cli(f"{line} out=broken")
    assert (code, err.rstrip().endswith("out=broken")) == (130, True)
    cli(f"{line} out=broken".replace("jobs=1", "jobs=2"))
    assert stored_rows("broken") == stored_rows("whole")
    for name in ("tuning.csv", "conf/solver/aco_tuned.yaml"):
        assert Path("broken", name).read_text() == Path("whole", name).read_text()
    stored = [
        len(pd.read_parquet(f"{out}/search/shards", columns=["trial"]))
        for out in ("broken", "whole")
    ]
    assert stored[0] == stored[1]


def test_another_split_into_the_folder_leaves_no_training_puzzle_in_the_tables(cli):
    shares = set()
    for seed in range(3):
        cli(f"{TUNE}1 solver=aco {KEEP} seed={seed} out=out")
        held_out = set(pd.read_csv("out/split.csv").query("share == 'held_out'")["puzzle_seed"])
        assert set(pd.read_csv("out/trials.csv")["puzzle_seed"]) == held_out
        shares.add(frozenset(held_out))
    assert len(shares) > 1


def test_a_tuned_plug_in_runs_from_anywhere_and_its_failures_count_as_bad(cli, monkeypatch):
    write("own/conf/picky_solver.py", PLUG_IN)
    write("own/conf/solver/picky.yaml", "_target_: picky_solver.Picky\n")
    path = list(sys.path)
    assert cli(f"{TUNE}7 -cd own/conf solver=picky solver.mood=cross,idle,keen out=out").code == 0
    course = pd.read_csv("out/tuning.csv").groupby("solver.mood")
    assert course["undefined"].max().to_dict() == {"cross": 4, "idle": 0, "keen": 0}
    sys.path[:] = path
    del sys.modules["picky_solver"]
    monkeypatch.chdir("out/search")
    assert cli(f"run -cd ../conf solver=picky_tuned {SMALL} out=../../later").code == 0
    assert set(pd.read_csv("../../later/trials.csv")["mood"]) == {"keen"}
    del sys.modules["picky_solver"]


def test_trees_are_tuned_for_the_least_gap(cli):
    assert cli(f"{TUNE}4 objective=tree solver=aco {KEEP} out=out").code == 0
    course = pd.read_csv("out/tuning.csv")
    assert set(course["metric"]) == {"gap_pct"}
    assert course.query("chosen")["mean"].item() == course["mean"].min() < course["mean"].max()


def test_a_dry_run_writes_nothing_and_other_results_are_no_place_to_tune(cli):
    out = cli(f"{TUNE}7 solver=aco {KEEP} out=out --dry-run").out
    assert "7 evaluations of each solver on 2 training puzzles, which is up to 28 trials" in out
    assert not list(Path().iterdir())
    cli(f"run {SMALL} out=out")
    assert "not of tuning" in cli(f"{TUNE}7 solver=aco {KEEP} out=out").err


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (f"{KEEP} puzzle=K100.2", "at least 2 different puzzles"),
        ("solver=aco", "nothing to tune"),
        ("solver=aco solver.repulsion.keep=interval(0,1)", "No solver of this run has it"),
        ("solver=random schedule.start=interval(0,1)", "changes none of the solvers"),
        ("solver.attraction.keep=interval(0.5,2)", "too wide"),
        ("solver.attraction.keep=interval(1,0.5)", "from a lower number"),
        ("solver.attraction.keep=tag(log,interval(0,1))", "start above 0"),
        (f"{KEEP} ants=choice(1,2)", "ants binds every solver alike"),
        (f"{KEEP} ants=interval(1,2)", "ants takes no interval"),
        (f"{KEEP} tune.held_out=1", "puzzles on both sides"),
        (f"{KEEP} tune.evaluations=0", "tune.evaluations must be"),
        (f"{KEEP} tune.metric=tree_quality", "unknown tune.metric"),
    ],
)
def test_bad_input_is_refused_before_anything_runs(cli, settings, message):
    puzzles = "" if "puzzle=" in settings else SMALL
    code, out, err = cli(f"tune {puzzles} puzzle.seed=0,1,2 {settings}")
    assert (code, out) == (2, "")
    assert message in err.splitlines()[-1]
    assert not list(Path().iterdir())


def test_the_missing_extra_is_named(cli, monkeypatch):
    monkeypatch.setattr("tabuaco.tuning.sampling.find_spec", lambda name: None)
    assert ".[tune]" in cli(f"{TUNE}7 {KEEP}").err


def test_the_usual_ranges_yield_to_the_users_settings_and_hold_the_defaults(cli):
    mine = "solver.attraction.keep=0.5 solver.repulsion.end=interval(0.4,0.6)"
    assert cli(f"{TUNE}3 solver=tabu,random tune.ranges=usual {mine} out=out").code == 0
    course = pd.read_csv("out/tuning.csv")
    searched = course.filter(regex="attraction|repulsion")
    assert searched.shape == (3, 5)
    assert searched.filter(regex="repulsion.end").squeeze().between(0.4, 0.6).all()
    assert course["default"].tolist() == [True, False, False]


def test_the_usual_ranges_of_ant_systems_switch_no_repulsion_on_and_spare_max_min(cli):
    def ranges(settings):
        lines = cli(f"{TUNE}3 {settings} tune.ranges=usual --dry-run").out.splitlines()
        return dict(line.strip().split(": ") for line in lines if line.startswith("  "))

    plain = ranges("solver=mmas,best_worst")
    assert plain["mmas"] == "solver.beta, solver.keep, solver.tau_min, solver.update_every"
    assert "solver.restart_after" in plain["best_worst"]
    assert "repulsion" not in plain["best_worst"]
    assert "solver.repulsion.start" in ranges("solver=elitist solver.repulsion=true")["elitist"]
