"""Tune solvers on some puzzles, and compare them with their defaults on the others."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tabuaco.errors import TabuacoError, counted, log
from tabuaco.objectives.rules import Rules
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.runner.conditions import Condition, distinct, make_condition
from tabuaco.runner.continuity import check_continuity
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
# A round's evaluations share one pool. Their number is fixed, so that `jobs` changes no result.
EVALUATIONS_PER_ROUND = 5


@dataclass(frozen=True, kw_only=True)
class Tuning:
    """A job of tuning: the searches on the training puzzles, and the comparison after them."""

    sweep: Sweep  # how to run and report; its conditions give way to those of each phase
    solvers: Mapping[str, Solver]  # at their defaults
    searches: list[Search]  # one for each solver that has a range
    split: Split
    rules: Rules
    trials: int
    seed: int
    common_seeds: bool
    evaluations: int

    def on_training(self, name: str, solver: Solver) -> list[Condition]:
        """Make a solver's training conditions, under another master seed than the comparison's."""
        return self._conditions(self.split.training, name, solver, self.seed ^ 1)

    def on_held_out(self, solvers: Mapping[str, Solver]) -> list[Condition]:
        """Make the conditions of the comparison for these solvers, given by name."""
        return distinct(
            condition
            for name, solver in solvers.items()
            for condition in self._conditions(self.split.held_out, name, solver, self.seed)
        )

    def outline(self) -> Sweep:
        """Return the comparison's sweep, with the default solvers standing in for the tuned."""
        stand_ins = {search.tuned_name: self.solvers[search.name] for search in self.searches}
        return self.sweep_of(self.on_held_out({**self.solvers, **stand_ins}))

    def sweep_of(self, conditions: Iterable[Condition]) -> Sweep:
        """Return the sweep of these conditions.

        It drops a table of optima that lists none of their puzzles, since the table may list only
        those on the other side of the split.
        """
        sweep = replace(self.sweep, conditions=distinct(conditions))
        if sweep.optima is not None:
            listed = supplied_references(sweep.optima, self.sweep.conditions)
            if not any(condition.entry.reference_key in listed for condition in sweep.conditions):
                return replace(sweep, optima=None)
        return sweep

    def _conditions(
        self, puzzles: list[Puzzle], name: str, solver: Solver, seed: int
    ) -> list[Condition]:
        """Make a condition of one solver on each of the puzzles, under the master seed `seed`."""
        return distinct(
            make_condition(
                puzzle,
                solver,
                self.rules,
                trials=self.trials,
                seed=seed,
                name=name,
                common_seeds=self.common_seeds,
            )
            for puzzle in puzzles
        )


class _Candidate(NamedTuple):
    """Settings that a search has proposed, and the conditions that try them."""

    search: Search
    settings: Settings
    conditions: list[Condition]  # none if the solver refuses the settings


def tune(
    tuning: Tuning, folder: Path, progress: Progress, keep: Callable[[Search], None]
) -> tuple[Published, Outcome]:
    """Run the searches, and then compare the tuned and the default solvers in a report.

    `keep` is given each finished search before the comparison runs.
    """
    with hold_folder(folder) as manifest:
        _claim_folder(tuning, manifest, folder)
        _run_searches(tuning, folder, progress)
        for search in tuning.searches:
            _check_best(search, folder)
            keep(search)
        tuned = {search.tuned_name: search.make(search.best.settings) for search in tuning.searches}
        sweep = tuning.sweep_of(tuning.on_held_out({**tuning.solvers, **tuned}))
        _retire_earlier_tuning(tuning, sweep, manifest)
        outcome = store_trials(sweep, manifest, folder, progress)
        return publish(load_results(folder), report=True), outcome


def check_folder(manifest: Manifest, folder: Path) -> None:
    """Refuse a folder with results that are not of tuning.

    Its trials may be on the training puzzles, and would join the comparison.
    """
    is_of_tuning = any("tune" in run.get("settings", ()) for run in manifest.runs)
    if manifest.conditions and not is_of_tuning:
        raise TabuacoError(
            f"out={folder} holds results that are not of tuning; choose a new folder"
        )


def _claim_folder(tuning: Tuning, manifest: Manifest, folder: Path) -> None:
    """Write run.json at once, so that a later command can resume in this folder."""
    check_folder(manifest, folder)
    check_continuity(tuning.sweep.conditions, manifest, folder)
    manifest.runs.append(tuning.sweep.provenance)
    register(tuning.on_held_out(tuning.solvers), manifest, folder)


def _run_searches(tuning: Tuning, out: Path, progress: Progress) -> None:
    """Evaluate the proposals of all searches, round by round, in a results folder below `out`."""
    folder = out / SEARCH_FOLDER
    search_progress = _SearchProgress(progress, tuning.evaluations * len(tuning.searches))
    with hold_folder(folder) as manifest:
        check_continuity(tuning.sweep.conditions, manifest, folder)
        for done in range(0, tuning.evaluations, EVALUATIONS_PER_ROUND):
            count = min(EVALUATIONS_PER_ROUND, tuning.evaluations - done)
            candidates = [
                _Candidate(search, settings, _conditions_of(tuning, search, settings))
                for search in tuning.searches
                for settings in search.propose(count, tuning.seed)
            ]
            search_progress.next_round(len(candidates))
            sweep = tuning.sweep_of(
                condition for candidate in candidates for condition in candidate.conditions
            )
            store_trials(replace(sweep, plan=manifest.plan), manifest, folder, search_progress)
            results = load_results(folder)
            for candidate in candidates:
                candidate.search.evaluations.append(_evaluate(tuning, candidate, results))
    write_split(tuning.split, out)
    write_course(tuning.searches, out)


def _conditions_of(tuning: Tuning, search: Search, settings: Settings) -> list[Condition]:
    """Make the training conditions of some settings, or none if the solver refuses them."""
    try:
        return tuning.on_training(search.name, search.make(settings))
    except TabuacoError as error:
        log.warning("settings that %s refuses count as its worst: %s", search.name, error)
        return []


def _evaluate(tuning: Tuning, candidate: _Candidate, results: Results) -> Evaluation:
    """Score a candidate by its stored trials."""
    values = [np.zeros(0)]
    for condition in candidate.conditions:
        rows = results.measures_of(condition.entry)
        # The folder may hold more trials of a condition than this command asks for.
        is_asked_for = rows["trial"] < tuning.trials
        values.append(rows[candidate.search.metric.name][is_asked_for].astype(float))
    puzzle_count = len(candidate.conditions) or len(tuning.split.training)
    return Evaluation.of(candidate.settings, np.concatenate(values), tuning.trials * puzzle_count)


def _check_best(search: Search, folder: Path) -> None:
    """Refuse a search in which no trial had a value, and warn if some of its best had none."""
    best = search.best
    lack = f"failed or left {search.metric.name} undefined"
    if np.isnan(best.mean):
        failures = folder / SEARCH_FOLDER / "failures.csv"
        advice = f"see {failures}" if failures.exists() else "raise the budget or set tune.metric"
        raise TabuacoError(f"{search.name} cannot be tuned, as all its trials {lack}; {advice}")
    if best.undefined:
        trials = counted(best.undefined, "trial")
        log.warning("even with the best settings of %s, %s %s", search.name, trials, lack)


def _retire_earlier_tuning(tuning: Tuning, sweep: Sweep, manifest: Manifest) -> None:
    """Take out of the tables the conditions of an earlier tuning that this one outdates.

    What another split held out may now be trained on, and another search chose other settings.
    """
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


class _SearchProgress:
    """A Progress that shows the trials of each round as a share of all the evaluations."""

    def __init__(self, progress: Progress, evaluations: int) -> None:
        self._progress = progress
        self._evaluations = evaluations
        self._in_earlier_rounds = 0
        self._in_this_round = 0
        self._shown = -1

    def next_round(self, evaluations: int) -> None:
        self._in_earlier_rounds += self._in_this_round
        self._in_this_round = evaluations

    def __call__(self, done: int, total: int, noun: str = "trial", /) -> None:
        if noun != "trial":
            self._progress(done, total, noun)
            return
        finished = self._in_this_round * done // total if total else self._in_this_round
        reached = self._in_earlier_rounds + finished
        if reached > self._shown:
            self._shown = reached
            self._progress(reached, self._evaluations, "evaluation")
