"""Tune solvers on some puzzles, and compare them with their defaults on the others."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from tabuaco.errors import TabuacoError, counted, log
from tabuaco.objectives.rules import Rules
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.runner.conditions import Condition, distinct, make_condition
from tabuaco.runner.optima import supplied_references
from tabuaco.runner.registration import register
from tabuaco.runner.sweep import Outcome, Progress
from tabuaco.solvers.protocol import Solver
from tabuaco.store.folder import hold_folder
from tabuaco.store.loading import load_results
from tabuaco.store.manifest import Manifest
from tabuaco.store.results import Results
from tabuaco.tuning.records import write_course, write_split
from tabuaco.tuning.sampling import Evaluation, Search, Settings
from tabuaco.tuning.splitting import Split
from tabuaco.workflow.publishing import Published, publish
from tabuaco.workflow.sweeping import Sweep, store_trials

SEARCH_FOLDER = "search"
# Evaluations of each solver that share a pool. It is fixed, so that `jobs` changes no result.
ROUND = 5


@dataclass(frozen=True, kw_only=True)
class Tuning:
    sweep: Sweep  # how to run and report; its conditions give way to those of each phase
    solvers: Mapping[str, Solver]  # at their defaults
    searches: list[Search]  # of those that have a range
    split: Split
    rules: Rules
    trials: int
    seed: int
    evaluations: int

    def on_training(self, name: str, solver: Solver) -> list[Condition]:
        """Under another master seed than the comparison's."""
        return self._conditions(self.split.training, name, solver, self.seed ^ 1)

    def on_held_out(self, solvers: Mapping[str, Solver]) -> list[Condition]:
        return distinct(
            condition
            for name, solver in solvers.items()
            for condition in self._conditions(self.split.held_out, name, solver, self.seed)
        )

    def outline(self) -> Sweep:
        """The comparison, with the default solvers standing in for the tuned ones."""
        stand_ins = {search.tuned_name: self.solvers[search.name] for search in self.searches}
        return self.sweep_of(self.on_held_out({**self.solvers, **stand_ins}))

    def sweep_of(self, conditions: Iterable[Condition]) -> Sweep:
        """A table of optima need not list a puzzle of each share."""
        sweep = replace(self.sweep, conditions=distinct(conditions))
        if sweep.optima is not None:
            listed = supplied_references(sweep.optima, self.sweep.conditions)
            if not any(c.entry.reference_key in listed for c in sweep.conditions):
                return replace(sweep, optima=None)
        return sweep

    def _conditions(
        self, puzzles: list[Puzzle], name: str, solver: Solver, seed: int
    ) -> list[Condition]:
        return distinct(
            make_condition(puzzle, solver, self.rules, trials=self.trials, seed=seed, name=name)
            for puzzle in puzzles
        )


def tune(
    tuning: Tuning, folder: Path, progress: Progress, keep: Callable[[Search], None]
) -> tuple[Published, Outcome]:
    """`keep` is given each finished search before the comparison runs."""
    with hold_folder(folder) as manifest:
        _claim(tuning, manifest, folder)
        _search(tuning, folder, progress)
        for search in tuning.searches:
            _check_best(search, folder)
            keep(search)
        tuned = {search.tuned_name: search.make(search.best.settings) for search in tuning.searches}
        sweep = tuning.sweep_of(tuning.on_held_out({**tuning.solvers, **tuned}))
        _retire_earlier_tuning(tuning, sweep, manifest)
        outcome = store_trials(sweep, manifest, folder, progress)
        return publish(load_results(folder), report=True), outcome


def check_folder(manifest: Manifest, folder: Path) -> None:
    """Other trials there may be on the training puzzles, and would join the comparison."""
    if manifest.conditions and not any("tune" in run.get("settings", ()) for run in manifest.runs):
        raise TabuacoError(
            f"out={folder} holds results that are not of tuning; choose a new folder"
        )


def _claim(tuning: Tuning, manifest: Manifest, folder: Path) -> None:
    """Makes the folder one of results at once, which a later command can resume."""
    check_folder(manifest, folder)
    manifest.runs.append(tuning.sweep.provenance)
    register(tuning.on_held_out(tuning.solvers), manifest, folder)


def _search(tuning: Tuning, out: Path, progress: Progress) -> None:
    folder, total = out / SEARCH_FOLDER, tuning.evaluations * len(tuning.searches)
    shown = _InEvaluations(progress, total)
    with hold_folder(folder) as manifest:
        for done in range(0, tuning.evaluations, ROUND):
            count = min(ROUND, tuning.evaluations - done)
            candidates = [
                (search, settings, _conditions_of(tuning, search, settings))
                for search in tuning.searches
                for settings in search.propose(count, tuning.seed)
            ]
            shown.next_round(len(candidates))
            sweep = tuning.sweep_of(c for *_, conditions in candidates for c in conditions)
            store_trials(replace(sweep, plan=manifest.plan), manifest, folder, shown)
            results = load_results(folder)
            for search, settings, conditions in candidates:
                search.evaluations.append(_evaluate(tuning, search, settings, conditions, results))
    write_split(tuning.split, out)
    write_course(tuning.searches, out)


def _conditions_of(tuning: Tuning, search: Search, settings: Settings) -> list[Condition]:
    try:
        return tuning.on_training(search.name, search.make(settings))
    except TabuacoError as error:
        log.warning("settings that %s refuses count as its worst: %s", search.name, error)
        return []


def _evaluate(
    tuning: Tuning,
    search: Search,
    settings: Settings,
    conditions: list[Condition],
    results: Results,
) -> Evaluation:
    """The folder may hold more trials of a condition than this command asks for."""
    rows = [results.measures_of(condition.entry) for condition in conditions]
    values = [own[search.metric.name][own["trial"] < tuning.trials].astype(float) for own in rows]
    asked = tuning.trials * (len(conditions) or len(tuning.split.training))
    return Evaluation.of(settings, np.concatenate([[], *values]), asked)


def _check_best(search: Search, folder: Path) -> None:
    best, lack = search.best, f"failed or left {search.metric.name} undefined"
    if np.isnan(best.mean):
        failures = folder / SEARCH_FOLDER / "failures.csv"
        advice = f"see {failures}" if failures.exists() else "raise the budget or set tune.metric"
        raise TabuacoError(f"{search.name} cannot be tuned, as all its trials {lack}; {advice}")
    if best.undefined:
        trials = counted(best.undefined, "trial")
        log.warning("even with the best settings of %s, %s %s", search.name, trials, lack)


def _retire_earlier_tuning(tuning: Tuning, sweep: Sweep, manifest: Manifest) -> None:
    """What another split held out may now be trained on, and another search chose otherwise."""
    wanted = {condition.entry.id for condition in sweep.conditions}
    trained_on = {puzzle.checksum for puzzle in tuning.split.training}
    tuned = {search.tuned_name for search in tuning.searches}
    others = (entry for entry in manifest.current() if entry.id not in wanted)
    outdated = [entry for entry in others if entry.checksum in trained_on or entry.solver in tuned]
    for entry in outdated:
        entry.superseded = True
    if outdated:
        log.warning(
            "%s of an earlier tuning left the tables; their shards are kept",
            counted(len(outdated), "condition"),
        )


class _InEvaluations:
    """Shows the trials of each round as a share of the whole search."""

    def __init__(self, progress: Progress, total: int) -> None:
        self._progress, self._total = progress, total
        self._before = self._round = 0
        self._shown = -1

    def next_round(self, evaluations: int) -> None:
        self._before, self._round = self._before + self._round, evaluations

    def __call__(self, done: int, total: int, noun: str = "trial", /) -> None:
        if noun != "trial":
            self._progress(done, total, noun)
            return
        reached = self._before + (self._round * done // total if total else self._round)
        if reached > self._shown:
            self._shown = reached
            self._progress(reached, self._total, "evaluation")
