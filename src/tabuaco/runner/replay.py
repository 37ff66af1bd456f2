"""Run a stored trial again, to get its pheromone."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from tabuaco.errors import TabuacoError
from tabuaco.objectives.rules import Rules
from tabuaco.solvers.identity import BUILT_IN
from tabuaco.solvers.pheromone import Pheromone
from tabuaco.solvers.protocol import Solver
from tabuaco.solvers.trials.paths import Trial
from tabuaco.solvers.trials.running import run_trial
from tabuaco.solvers.trials.tree import TreeTrial
from tabuaco.store.entry import Entry
from tabuaco.store.results import Results

_RELATIVE_TOLERANCE = 1e-12  # between a replay's measures and the stored ones


def replay(results: Results, row: Mapping[str, Any] | str, solver: Solver | None = None) -> Any:
    """Run a stored trial again, to get its pheromone, and check that it agrees with its row.

    Parameters
    ----------
    results : Results
    row : row of ``results.trials``, or its key
        A trial that ran under a time budget cannot be replayed.
    solver : Solver, optional
        A plug-in must be passed: a results folder never decides what code is imported.

    Returns
    -------
    Trial or TreeTrial

    Examples
    --------
    >>> import tabuaco
    >>> results = tabuaco.run_sweep(tabuaco.generate_puzzle(nodes=60), trials=2, out="replayed")
    >>> tabuaco.replay(results, results.trials.iloc[-1]).solver_name
    'tabu'
    """
    key = row if isinstance(row, str) else str(row["key"])
    entry, stored = _find_trial(results, key)
    if not entry.repeatable:
        raise TabuacoError(f"{key} ran under a time_budget, so it is not repeatable")
    puzzle = results.puzzle_of(entry)
    rules = Rules(**entry.rules)
    trial = run_trial(puzzle, solver or rebuild_solver(entry), rules, stored["seed"])
    measure = differing_measure(trial, stored)
    if measure:
        raise TabuacoError(
            f"the replay of {key} gave another {measure}; the solver is not the one that ran "
            f"({entry.solver}, version {entry.solver_version}), or it ignores its seed"
        )
    return replace(trial, solver_name=entry.solver)


def differing_measure(trial: Trial | TreeTrial, stored: Mapping[str, Any]) -> str | None:
    """Name the first measure in which a trial differs from its stored row, apart from time."""
    for name, value in trial.measures._asdict().items():
        agrees = np.isclose(value, stored[name], rtol=_RELATIVE_TOLERANCE, atol=0, equal_nan=True)
        if name != "seconds" and not agrees:
            return name
    return None


def _find_trial(results: Results, key: str) -> tuple[Entry, dict[str, Any]]:
    """Return the condition and the stored measures of the trial with this key."""
    condition, _, number = key.partition("-")
    for entry in results.entries:
        if entry.id == condition:
            for stored in results.measures_of(entry).to_dict("records"):
                if str(stored["trial"]) == number:
                    return entry, stored
    raise TabuacoError(f"these results have no trial with the key {key!r}")


def rebuild_solver(entry: Entry) -> Solver:
    """Rebuild a condition's built-in solver from its stored class and parameters."""
    for solver_class in BUILT_IN.values():
        if entry.solver_class == f"{solver_class.__module__}.{solver_class.__qualname__}":
            parameters = {
                name: Pheromone(**value) if isinstance(value, dict) else value
                for name, value in entry.parameters.items()
            }
            solver: Solver = solver_class(**parameters)
            return solver
    raise TabuacoError(f"{entry.solver} is a plug-in: pass an instance of it as `solver`")
