"""Refuse to extend a folder whose trials the code of tabuaco's own solvers no longer gives.

A plug-in's version follows its code. A built-in's is declared, so an edit to it could go unseen.
"""

import math
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from tabuaco.errors import TabuacoError, log
from tabuaco.kernels.compiling import announcing_compilation
from tabuaco.objectives.rules import Rules
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.runner.conditions import Condition
from tabuaco.runner.fingerprints import fingerprint
from tabuaco.runner.replay import differing_measure, rebuild_solver
from tabuaco.runner.sweep import stored_trials
from tabuaco.solvers.protocol import Solver
from tabuaco.solvers.trials.paths import Trial
from tabuaco.solvers.trials.running import run_trial
from tabuaco.store.entry import Entry
from tabuaco.store.loading import load_results
from tabuaco.store.manifest import Manifest
from tabuaco.store.results import Results

# A small edit changes only some trials, so several run again if they are cheap.
MOST_TRIALS = 50
SECONDS_TO_SPEND = 0.5
LONG_TRIAL_SECONDS = 10  # A longer trial is run again only if the folder has no fingerprint.


class _StoredTrial(NamedTuple):
    """A stored trial that could run again."""

    entry: Entry
    place: int  # among the condition's stored trials
    seconds: float


def check_continuity(conditions: list[Condition], manifest: Manifest, folder: Path) -> None:
    """Check the stored trials of these conditions' solvers against today's code.

    Stored conditions that pass, and have no fingerprint, get one in `manifest`.
    """
    if not manifest.conditions:
        return
    running = defaultdict(list)
    for condition in conditions:
        running[_code_of(condition.entry)].append(condition)
    has_trials = {condition for condition, _ in stored_trials(folder, set_aside=True)}
    stored = defaultdict(list)
    for entry in manifest.conditions.values():
        if entry.id in has_trials and _code_of(entry) in running:
            stored[_code_of(entry)].append(entry)
    with announcing_compilation():
        ours = [code for code in stored if fingerprint(running[code][0].solver)]
        if ours:
            results = load_results(folder)
            for code in ours:
                _check_solver(running[code], stored[code], results)


def _code_of(entry: Entry) -> tuple[str, str]:
    return entry.solver_class, entry.solver_version


def _check_solver(running: list[Condition], stored: list[Entry], results: Results) -> None:
    """Compare the fingerprint of each stored variant of one solver, and run some trials again."""
    today = {entry.id: _fingerprint_today(entry, running[0].solver) for entry in stored}
    for entry in stored:
        if today[entry.id] is None or entry.fingerprint not in (None, today[entry.id]):
            raise _refusal(entry, results, "it makes other moves on a fixed test puzzle")
    has_fingerprints = all(entry.fingerprint for entry in stored)
    longest = LONG_TRIAL_SECONDS if has_fingerprints else math.inf
    if _repeat_some(running, stored, results, longest):
        for entry in stored:
            entry.fingerprint = today[entry.id]
    elif not has_fingerprints:
        log.warning(
            "%s has no trial of %s that can be run again, so it is not checked that the "
            "solver's code still gives the stored ones",
            results.folders[0],
            stored[0].solver,
        )


def _fingerprint_today(entry: Entry, namesake: Solver) -> str | None:
    """Return a stored variant's fingerprint, or None if its class now refuses its parameters."""
    try:
        return fingerprint(rebuild_solver(entry) if entry.is_built_in else namesake)
    except (TypeError, TabuacoError):
        return None


def _repeat_some(
    running: list[Condition], stored: list[Entry], results: Results, longest: float
) -> int:
    """Run one stored trial again, and more while they are cheap. Return how many ran."""
    puzzles = {condition.entry.checksum: condition.puzzle for condition in running}
    repeated = 0
    spent = 0.0
    for entry, place, seconds in _repeatable_trials(stored, results):
        is_enough = repeated == MOST_TRIALS or (repeated and spent + seconds > SECONDS_TO_SPEND)
        if is_enough or seconds > longest:
            break
        if not repeated and entry.checksum not in puzzles:
            # A puzzle that the run does not have may be large, so only the first trial reads one.
            with suppress(TabuacoError):
                puzzles[entry.checksum] = results.puzzle_of(entry)
        alike = (each.solver for each in running if each.entry.parameters == entry.parameters)
        solver = rebuild_solver(entry) if entry.is_built_in else next(alike, None)
        if solver is not None and entry.checksum in puzzles:
            _repeat(entry, place, puzzles[entry.checksum], solver, results)
            repeated += 1
            spent += seconds
    return repeated


def _repeatable_trials(stored: list[Entry], results: Results) -> list[_StoredTrial]:
    """List repeatable trials: the short ones of each condition in turn, and then the long ones."""
    candidates = []
    for entry in stored:
        if entry.repeatable:
            seconds = results.measures_of(entry)["seconds"].to_numpy()[:MOST_TRIALS]
            candidates += [_StoredTrial(entry, *timed) for timed in enumerate(seconds.tolist())]
    short = [each for each in candidates if each.seconds <= SECONDS_TO_SPEND]
    long = [each for each in candidates if each.seconds > SECONDS_TO_SPEND]
    short.sort(key=lambda each: (each.place, -each.seconds))  # A longer trial shows more.
    long.sort(key=lambda each: each.seconds)
    return short + long


def _repeat(entry: Entry, place: int, puzzle: Puzzle, solver: Solver, results: Results) -> None:
    """Run a stored trial again, and refuse another outcome."""
    row = results.measures_of(entry).iloc[[place]]
    [stored] = row.to_dict("records")
    if stored["seconds"] > LONG_TRIAL_SECONDS:
        log.warning(
            "one stored trial of %s runs again, to check that the solver is unchanged; it took "
            "%.0f s",
            entry.solver,
            stored["seconds"],
        )
    trial = run_trial(puzzle, solver, Rules(**entry.rules), stored["seed"])
    measure = differing_measure(trial, stored)
    key = f"{entry.id}-{stored['trial']}"
    if measure:
        raise _refusal(entry, results, f"the trial {key} now has another {measure}")
    if isinstance(trial, Trial):
        steps_of_finds = results.nested(row, "finds").flatten().field("step").to_pylist()
        if trial.find_records["step"].tolist() != steps_of_finds:
            raise _refusal(entry, results, f"the trial {key} now makes other finds")


def _refusal(entry: Entry, results: Results, evidence: str) -> TabuacoError:
    return TabuacoError(
        f"{entry.solver} no longer gives the trials that {results.folders[0]} holds: {evidence}. "
        "Its code in tabuaco, or a library, has changed. No trial was added or removed. Choose a "
        "new out, restore the code, or give the solver's class another `version`."
    )
