"""The settings that colonies gained later, and changed colonies, in configs and in results."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pytest

from tabuaco import (
    AntSystem,
    Pheromone,
    Rules,
    TabuAco,
    TabuacoError,
    load_results,
    replay,
    run_sweep,
)
from tabuaco.analysis.names import answers_to
from tabuaco.analysis.study import Study
from tabuaco.cli.config.composer import Composer
from tabuaco.cli.config.folders import ConfigFolders
from tabuaco.cli.config.grid import compose_sweep
from tabuaco.cli.config.instantiate import build_points, build_sweep
from tabuaco.report.caveats import remarks_of
from tabuaco.solvers.identity import solver_parameters
from tabuaco.solvers.walking.driver import WalkingTrial
from tests.helpers import write

SMALL = "puzzle=K14c100.2 sorties=20 trials=2 jobs=1"
CONSTANT = Pheromone(schedule="constant", start=0.7)


@dataclass(frozen=True, kw_only=True)
class Changed(TabuAco):
    def weight(self, edge):
        return 1.0


@dataclass(frozen=True, kw_only=True)
class ChangedSystem(AntSystem):
    def weight(self, edge):
        return 1.0


@dataclass(frozen=True, kw_only=True)
class Unchanged(TabuAco):
    extra: int = 1


@pytest.fixture(autouse=True)
def configs():
    for solver in (Changed, ChangedSystem, Unchanged):
        write(f"conf/solver/{solver.__name__}.yaml", f"_target_: {__name__}.{solver.__name__}\n")


def repulsions(settings):
    folders = ConfigFolders(["conf"] if "Changed" in settings else [])
    composer = Composer(folders)
    composition = compose_sweep(composer, composer.parse([*settings.split(), "puzzle=K100.2"]))
    return [built.solver.repulsion for built in build_points(composition)]


@pytest.mark.parametrize("solver", ["ant_system", "best_worst", "ChangedSystem"])
@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ("schedule=constant", [None]),
        ("solver.repulsion=false,true", [None, Pheromone()]),
        ("solver.repulsion=true schedule=constant", [CONSTANT]),
        ("solver.repulsion.keep=0.99", [Pheromone(keep=0.99)]),
        (
            "solver.repulsion.keep=0.5,1 solver.repulsion=false,true",
            [None, Pheromone(keep=0.5), Pheromone()],
        ),
    ],
)
def test_repulsion_is_switched_on_by_its_flag_or_by_any_of_its_settings(solver, settings, expected):
    assert repulsions(f"solver={solver} {settings}") == expected


def test_the_switch_passes_over_a_colony_that_always_repels():
    assert repulsions("solver=tabu,elitist solver.repulsion=false") == [Pheromone(), None]


def test_a_changed_colony_follows_the_schedule_and_a_released_kind_of_subclass_does_not():
    assert repulsions("solver=Changed,Unchanged schedule=constant") == [CONSTANT, Pheromone()]


def test_repulsion_is_told_in_names_and_labels_and_replays(cli):
    cli(f"run solver=ant_system solver.repulsion=true {SMALL} out=out")
    assert "Ant System + repulsion" in Path("out/tables/means.md").read_text()
    cli(f"run solver=ant_system {SMALL} out=out")
    means = Path("out/tables/means.md").read_text()
    assert "| Ant System |" in means
    assert "| Ant System + repulsion |" in means
    results = load_results("out")
    assert results.trials["repulsion"].tolist() == [False, False, True, True]
    assert replay(results, results.trials.iloc[-1]).measures.repelled_edges > 0


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("solver=mmas solver.rho=0.1", "1 - solver.keep"),
        ("solver=tabu solver.attraction.rho=0.1", "schedule.start"),
        ("solver=tabu solver.repulsion=false", "aco and tabu"),
    ],
)
def test_a_mistake_is_explained_before_the_folder_is_touched(cli, settings, message):
    code, _, err = cli(f"run {settings} {SMALL} out=out")
    assert (code, message in err, Path("out").exists()) == (2, True, False)


def test_a_rule_that_cannot_be_compiled_is_refused_before_the_folder_is_touched(cli, monkeypatch):
    def refuse(trial):
        raise TabuacoError("the rule weight cannot be compiled")

    monkeypatch.setattr(WalkingTrial, "compile", refuse)  # A real failure takes seconds.
    code, _, err = cli(f"run --config-dir conf solver=Changed {SMALL} out=out")
    assert (code, "cannot be compiled" in err, Path("out").exists()) == (2, True, False)


def test_the_later_settings_come_last_and_stay_out_of_tables_until_they_are_set(cli):
    cli(f"run solver=aco,mmas {SMALL} out=out")
    columns = pd.read_csv("out/comparisons.csv").columns.tolist()
    later = columns[columns.index("trials_needed") + 1 :]
    assert {"walk", "alpha", "iteration_best", "restart_after", "baseline_walk"} <= set(later)
    assert not any("walk" in path.read_text() for path in Path("out/tables").glob("*.csv"))
    cli(f"run solver=aco solver.walk=tour {SMALL} out=out")
    assert "ACO (walk tour)" in Path("out/tables/means.md").read_text()


def test_a_subclass_without_rules_records_a_later_setting_only_if_it_is_set():
    assert "walk" not in run_sweep("K100.2", Unchanged(), Rules(sorties=5), trials=1).trials
    assert solver_parameters(Unchanged(walk="tour"))["walk"] == "tour"


def test_a_swept_switch_puts_each_colony_on_its_side_and_only_swept_parameters_split_panels(cli):
    cli(f"run solver=aco,tabu,mmas,ant_system solver.repulsion=false,true {SMALL} out=out")
    [part] = Study.of(load_results("out")).parts
    repelling = {cell.label for cell in part.cells if cell.settings["repulsion"]}
    assert repelling == {"TabuACO", "Ant System + repulsion"}
    assert part.varied == ["repulsion"]
    assert "differ in their walk" in " ".join(remarks_of(Study.of(load_results("out"))))


def test_each_question_of_the_baselines_study_has_both_its_sides():
    composer = Composer(ConfigFolders())
    settings = ["experiment=baselines", "puzzle=K14c100.2", "puzzle.seed=0"]
    composition = compose_sweep(composer, composer.parse(settings))
    sweep = build_sweep(composition, build_points(composition), "")
    entries = [condition.entry for condition in sweep.conditions]
    assert len(entries) == 74
    for question in sweep.plan.questions:
        for side in (question.solver, question.against):
            assert any(answers_to(side, entry.solver, entry.own) for entry in entries), side
