"""Which budget ended a trial, and so how far along each axis its solver was allowed to go."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tabuaco.analysis.cells import Cell
from tabuaco.kernels.arrays import Flags


class BudgetAxis(NamedTuple):
    rule: str  # the rule that sets the budget
    spent: str  # the column that says how much of it a trial used


AXES = {
    "seconds": BudgetAxis("time_budget", "seconds"),
    "steps": BudgetAxis("step_budget", "steps"),
    "sorties": BudgetAxis("sorties", "sorties_used"),
}


def limit(cell: Cell, axis: str) -> float:
    """Return the cell's budget on this axis, which is infinite if none was set."""
    return float(cell.shared[AXES[axis].rule] or math.inf)


def used_up(cell: Cell, axis: str) -> Flags:
    """Tell for each trial whether it spent its budget on this axis.

    A solver may stop where one more sortie would overrun its steps or its time, so a trial that is
    within one mean sortie of the limit counts too.
    """
    spent = cell.values(AXES[axis].spent)
    if axis != "sorties":
        spent = spent + spent / np.maximum(cell.values(AXES["sorties"].spent), 1)
    return spent >= limit(cell, axis)


def cut_short(cell: Cell, axis: str) -> Flags:
    """Tell for each trial whether another budget ended it while it could still improve."""
    by_another = np.any([used_up(cell, other) for other in AXES if other != axis], axis=0)
    reference_is_optimal = not cell.is_moving and all(
        facts.get("proven", True) for facts in cell.facts
    )
    solved = reference_is_optimal & (cell.values(cell.objective.quality.name) >= 1)
    short: Flags = by_another & ~used_up(cell, axis) & ~solved
    return short


def budget_on(cell: Cell, axis: str) -> float:
    """Return how far along `axis` every trial's value is known. That may be infinite."""
    ends = cell.values(AXES[axis].spent)[cut_short(cell, axis)]
    return float(ends.min(initial=limit(cell, axis)))


def binding_axis(cells: Sequence[Cell]) -> str:
    """Find the budget that ended the most trials, among those that all these cells state."""

    def trials_ended(axis: str) -> int:
        return sum(int(used_up(cell, axis).sum()) for cell in cells)

    stated = [axis for axis in AXES if all(math.isfinite(limit(cell, axis)) for cell in cells)]
    return max(stated, key=trials_ended, default="sorties")


def is_shared(cells: Sequence[Cell], axis: str) -> bool:
    """Tell whether one sortie, step or second is the same work for all these solvers."""
    return axis == "seconds" or len({_kind_of_work(cell, axis) for cell in cells}) == 1


def _kind_of_work(cell: Cell, axis: str) -> object:
    """Return a key that is equal for solvers whose sorties, or steps, are the same work.

    For paths the rules make every sortie a walk. A tree may be walked, built or computed.
    """
    solver_class = cell.entries[0].solver_class
    if cell.objective.answer == "paths":
        return "walks"
    if not solver_class.startswith("tabuaco."):
        return solver_class
    if "local_search" in cell.own:
        # Local search makes a sortie dearer. A step is an arc looked at, with or without it.
        return "builds", axis == "sorties" and cell.own["local_search"]
    if solver_class.endswith("Gw"):
        return solver_class
    return "walks"
