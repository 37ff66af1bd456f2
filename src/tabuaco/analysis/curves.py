"""Progress over a run, from the stored improvements: mean curves, and targets reached."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tabuaco.analysis.across_puzzles import MultipleComparison
from tabuaco.analysis.budgets import AXES, binding_axis, budget_on
from tabuaco.analysis.cells import Cell
from tabuaco.analysis.statistics import METRIC_ROUNDING, half_width
from tabuaco.kernels.arrays import Floats
from tabuaco.objectives.metric import Metric
from tabuaco.store.course import Course

GRID_POINTS = 150
MOVING_POINTS = 600
SPAN_OF_SECONDS = 1000  # an axis of time begins at this fraction of its end
# Of the objective's quality. They crowd toward 1, where good solvers differ.
TARGETS = np.array(
    [*np.arange(1, 10) / 10, 0.95, 0.98, 0.99, 0.995, 0.998, 0.999, 0.9995, 0.9998, 0.9999, 1]
)


class Curve(NamedTuple):
    """The mean is NaN until every trial has a value."""

    x: Floats
    mean: Floats
    half_width: Floats  # of the 95% confidence band; NaN for a single value


def curves_of(cells: Sequence[Cell], metric: Metric, against: str) -> list[Curve]:
    """Each ends where its solver's budget did. A trial that was finished keeps its value."""
    ends = [budget_on(cell, against) for cell in cells]
    spent = (cell.values(AXES[against].spent).max(initial=0) for cell in cells)
    furthest = max([*spent, *filter(math.isfinite, ends)])
    return [
        _curve(cell, metric, against, _grid(cell, min(end, furthest), against))
        for cell, end in zip(cells, ends, strict=True)
    ]


def grid_to(end: float, against: str, points: int = GRID_POINTS) -> Floats:
    """Evenly spaced on a logarithmic axis."""
    if against == "seconds":
        return np.geomspace(1 / SPAN_OF_SECONDS, 1, points) * max(end, 1e-6)
    return np.unique(np.geomspace(1, max(end, 1), points).round())


def _grid(cell: Cell, end: float, against: str) -> Floats:
    """Where prizes move it is even, with a point on each side of every move."""
    if not cell.is_moving:
        return grid_to(end, against)
    if against == "seconds":
        return np.linspace(0, max(end, 1e-6), MOVING_POINTS + 1)[1:]
    every, grid = cell.shared["move_every"], np.linspace(1, max(end, 1), MOVING_POINTS).round()
    apart = against == "sorties" and 2 * end <= MOVING_POINTS * every
    moves = np.arange(every, end if apart else 0, every)
    return np.unique([*grid, *moves, *moves + 1])


def _curve(cell: Cell, metric: Metric, against: str, grid: Floats) -> Curve:
    n, scale, total, squares = 0, 0.0, np.zeros(len(grid)), np.zeros(len(grid))
    for values in _units(cell, metric, against, grid):
        # In units of the first values' size, no square overflows.
        scale = scale or float(np.nan_to_num(abs(values)).max()) or 1.0
        n += len(values)
        total += values.sum(axis=0)
        squares += ((values / scale) ** 2).sum(axis=0)
    undefined = np.full(len(grid), np.nan)
    if n < 2:
        return Curve(grid, total if n else undefined, undefined)
    variance = np.maximum(squares - (total / scale) ** 2 / n, 0) / (n - 1)
    return Curve(grid, total / n, half_width(scale * np.sqrt(variance / n), n - 1))


def _units(cell: Cell, metric: Metric, against: str, grid: Floats) -> Iterator[Floats]:
    """Arrays of units by grid points."""
    for place in range(len(cell.entries)):
        chunks = (
            _trajectories(trials, course, metric.start, against, grid)
            for trials, course in cell.courses(place, metric)
        )
        if cell.unit == "trial":
            yield from chunks
        elif sums := [(len(chunk), chunk.sum(axis=0, keepdims=True)) for chunk in chunks]:
            counts, totals = zip(*sums, strict=True)
            yield np.sum(totals, axis=0) / sum(counts)


def _trajectories(trials: int, course: Course, start: float, against: str, grid: Floats) -> Floats:
    """By trial and grid point."""
    latest = np.full((trials, len(grid) + 1), -1)  # the extra column takes what lies beyond
    places = course.trial, grid.searchsorted(getattr(course, against))
    np.maximum.at(latest, places, np.arange(len(course.value)))
    values: Floats = np.append(course.value, start)[np.maximum.accumulate(latest[:, :-1], axis=1)]
    return values


class Attainment(NamedTuple):
    against: str  # sorties, steps or seconds
    x: Floats
    shares: Floats  # by variant and x: of the pairs of a trial and a target, those reached
    areas: Floats  # by variant: the mean share over the logarithm of the budget


def attainment_of(across: MultipleComparison) -> Attainment:
    """Each puzzle weighs the same. The axis ends where the first solver's budget does."""
    against = binding_axis(across.cells)
    grid = grid_to(min(budget_on(cell, against) for cell in across.cells), against)
    shares = np.zeros((len(across.variants), len(grid)))
    areas = np.zeros(len(across.variants))
    span = np.log(grid[-1] / grid[0])
    for row in across.rows:
        for place, cell in enumerate(row):
            moments, gains = _gains(cell, against)
            in_time = moments <= grid[-1]
            moments, gains = moments[in_time].clip(grid[0]), gains[in_time] / len(across.rows)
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
