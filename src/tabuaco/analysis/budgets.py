"""Which budget ended a trial, and so how far along each axis its solver was allowed to go."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tabuaco.analysis.cells import Cell
from tabuaco.kernels.arrays import Flags


class BudgetAxis(NamedTuple):
    rule: str
    spent: str  # the column that says how much of it a trial used


AXES = {
    "seconds": BudgetAxis("time_budget", "seconds"),
    "steps": BudgetAxis("step_budget", "steps"),
    "sorties": BudgetAxis("sorties", "sorties_used"),
}


def limit(cell: Cell, axis: str) -> float:
    return float(cell.shared[AXES[axis].rule] or math.inf)


def used_up(cell: Cell, axis: str) -> Flags:
    """By trial. A solver may stop where one more sortie would overrun its steps or its time."""
    spent = cell.values(AXES[axis].spent)
    if axis != "sorties":
        spent = spent + spent / np.maximum(cell.values(AXES["sorties"].spent), 1)
    return spent >= limit(cell, axis)


def cut_short(cell: Cell, axis: str) -> Flags:
    """By trial: whether another budget ended it first, while it could still have improved."""
    by_another = np.any([used_up(cell, other) for other in AXES if other != axis], axis=0)
    unbeatable = not cell.is_moving and all(facts.get("proven", True) for facts in cell.facts)
    solved = unbeatable & (cell.values(cell.objective.quality.name) >= 1)
    short: Flags = by_another & ~used_up(cell, axis) & ~solved
    return short


def budget_on(cell: Cell, axis: str) -> float:
    """How far along `axis` every trial's value is known. It may be infinite."""
    ends = cell.values(AXES[axis].spent)[cut_short(cell, axis)]
    return float(ends.min(initial=limit(cell, axis)))


def binding_axis(cells: Sequence[Cell]) -> str:
    """Of the budgets that these cells state, the one that ended most of their trials."""
    stated = [axis for axis in AXES if all(math.isfinite(limit(c, axis)) for c in cells)]
    return max(stated, key=lambda a: sum(used_up(c, a).sum() for c in cells), default="sorties")


def is_shared(cells: Sequence[Cell], axis: str) -> bool:
    """Whether one sortie, step or second is the same work for all these solvers."""
    return axis == "seconds" or len({_kind_of_work(cell, axis) for cell in cells}) == 1


def _kind_of_work(cell: Cell, axis: str) -> object:
    """For paths the rules make every sortie a walk. A tree may be walked, built or computed."""
    origin = cell.entries[0].solver_class
    if cell.objective.answer == "paths":
        return "walks"
    if not origin.startswith("tabuaco."):
        return origin
    if "local_search" in cell.own:  # a step is an arc looked at, in the local search too
        return "builds", axis == "sorties" and cell.own["local_search"]
    return origin if origin.endswith("Gw") else "walks"
