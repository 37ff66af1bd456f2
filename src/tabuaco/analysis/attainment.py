"""A whole contest as one curve for each contestant: targets reached, and distance from the best."""

from typing import NamedTuple

import numpy as np

from tabuaco.analysis.budgets import allowance, binding_axis
from tabuaco.analysis.cells import Cell
from tabuaco.analysis.contests import Contest
from tabuaco.analysis.curves import grid_to
from tabuaco.analysis.statistics import METRIC_ROUNDING, levelled
from tabuaco.arrays import Floats

# Of the objective's quality. They crowd toward 1, where good solvers differ.
TARGETS = np.array(
    [*np.arange(1, 10) / 10, 0.95, 0.98, 0.99, 0.995, 0.998, 0.999, 0.9995, 0.9998, 0.9999, 1]
)


class Attainment(NamedTuple):
    against: str  # sorties, steps or seconds
    x: Floats
    shares: Floats  # by contestant and x: of the pairs of a trial and a target, those reached
    areas: Floats  # by contestant: the mean share over the logarithm of the budget


def attainment_of(contest: Contest) -> Attainment:
    """Each puzzle weighs the same. The axis ends where the first solver's allowance does."""
    against = binding_axis(contest.cells)
    grid = grid_to(min(allowance(cell, against) for cell in contest.cells), against)
    shares = np.zeros((len(contest.contestants), len(grid)))
    areas = np.zeros(len(contest.contestants))
    span = np.log(grid[-1] / grid[0])
    for row in contest.rows:
        for place, cell in enumerate(row):
            moments, gains = _gains(cell, against)
            in_time = moments <= grid[-1]
            moments, gains = moments[in_time].clip(grid[0]), gains[in_time] / len(contest.rows)
            shares[place] += np.bincount(grid.searchsorted(moments), gains, len(grid)).cumsum()
            areas[place] += gains @ np.log(grid[-1] / moments) / span if span else gains.sum()
    return Attainment(against, grid, shares, areas)


def _gains(cell: Cell, against: str) -> tuple[Floats, Floats]:
    """When each improvement came, and the share of the cell's pairs that it reached."""
    moments, gains = [], []
    for _, course in cell.courses(0, cell.objective.quality):
        reached = TARGETS.searchsorted(course.value + METRIC_ROUNDING, "right")
        is_first = np.diff(course.trial, prepend=-1) != 0
        gains.append(np.where(is_first, reached, np.diff(reached, prepend=0)))
        moments.append(getattr(course, against))
    return np.concatenate(moments, dtype=float), np.concatenate(gains) / len(TARGETS) / cell.trials


def performance_ratios(contest: Contest) -> Floats:
    """By puzzle and contestant: the best mean quality over its own; infinite if its own is 0.

    Their distribution is the profile of Dolan and More, Mathematical Programming 91, 2002.
    """
    name = contest.cells[0].objective.quality.name
    means = levelled(np.array([[cell.sample(name).mean() for cell in row] for row in contest.rows]))
    best = means.max(axis=1, keepdims=True)
    ratios = np.divide(best, means, out=np.full(means.shape, np.inf), where=means > 0)
    return np.where(means == best, 1.0, ratios)
