"""Run a stored trial again, to get its pheromone."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from tabuaco.errors import TabuacoError
from tabuaco.objectives.rules import Rules
from tabuaco.solvers.identity import BUILT_IN
from tabuaco.solvers.pheromone import Pheromone
from tabuaco.solvers.protocol import Solver
from tabuaco.solvers.trial import Trial, run_trial
from tabuaco.store.manifest import Entry
from tabuaco.store.results import Results

_COMPARED = ("prizes_found", "path_cost", "tree_cost", "sorties_used", "steps", "repelled_edges")


def replay(results: Results, row: Mapping[str, Any] | str, solver: Solver | None = None) -> Trial:
    """Repeat the trial of a row of `results.trials`, or of its key, and check that it agrees.

    A plug-in must be passed as `solver`: a results folder never decides what code is imported.
    """
    key = row if isinstance(row, str) else str(row["key"])
    condition, _, number = key.partition("-")
    entry = next((entry for entry in results.entries if entry.id == condition), None)
    rows = [] if entry is None else results.measures_of(entry).to_dict("records")
    stored = next((stored for stored in rows if str(stored["trial"]) == number), None)
    if entry is None or stored is None:
        raise TabuacoError(f"these results have no trial with the key {key!r}")
    puzzle, rules = results.puzzle_of(entry), Rules(**entry.rules)
    trial = run_trial(puzzle, solver or _built_in(entry), rules, stored["seed"])
    for name in _COMPARED:
        if not math.isclose(getattr(trial.measures, name), stored[name], rel_tol=1e-12):
            raise TabuacoError(
                f"the replay of {key} gave another {name}; the solver is not the one that ran "
                f"({entry.solver}, version {entry.solver_version}), or it ignores its seed"
            )
    return replace(trial, solver_name=entry.solver)


def _built_in(entry: Entry) -> Solver:
    for solver_class in BUILT_IN.values():
        if entry.solver_class == f"{solver_class.__module__}.{solver_class.__qualname__}":
            pheromones = {name: Pheromone(**values) for name, values in entry.parameters.items()}
            solver: Solver = solver_class(**pheromones)
            return solver
    raise TabuacoError(f"{entry.solver} is a plug-in: pass an instance of it as `solver`")
