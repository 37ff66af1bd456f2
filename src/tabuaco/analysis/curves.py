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
SPAN_OF_SECONDS = 1000  # the ratio of a time axis's end to its beginning
# The targets are values of the objective's quality. They crowd toward 1, where good solvers differ.
TARGETS = np.array(
    [*np.arange(1, 10) / 10, 0.95, 0.98, 0.99, 0.995, 0.998, 0.999, 0.9995, 0.9998, 0.9999, 1]
)


class Curve(NamedTuple):
    """A metric's mean along a run. It is NaN until every trial has a value."""

    x: Floats
    mean: Floats
    half_width: Floats  # of the 95% confidence band; NaN for a single value


def curves_of(cells: Sequence[Cell], metric: Metric, against: str) -> list[Curve]:
    """Compute each cell's curve, as far as its budget went.

    A trial that finished early keeps its last value.
    """
    ends = [budget_on(cell, against) for cell in cells]
    spent = (cell.values(AXES[against].spent).max(initial=0) for cell in cells)
    furthest = max([*spent, *filter(math.isfinite, ends)])
    return [
        _curve(cell, metric, against, _grid(cell, min(end, furthest), against))
        for cell, end in zip(cells, ends, strict=True)
    ]


def grid_to(end: float, against: str, points: int = GRID_POINTS) -> Floats:
    """Return points up to `end` that are evenly spaced on a logarithmic axis."""
    if against == "seconds":
        return np.geomspace(1 / SPAN_OF_SECONDS, 1, points) * max(end, 1e-6)
    return np.unique(np.geomspace(1, max(end, 1), points).round())


def _grid(cell: Cell, end: float, against: str) -> Floats:
    """Choose a curve's points. Where prizes move they are even, and flank every move."""
    if not cell.is_moving:
        return grid_to(end, against)
    if against == "seconds":
        return np.linspace(0, max(end, 1e-6), MOVING_POINTS + 1)[1:]
    every = cell.shared["move_every"]
    grid = np.linspace(1, max(end, 1), MOVING_POINTS).round()
    moves_can_be_seen = against == "sorties" and 2 * end <= MOVING_POINTS * every
    if not moves_can_be_seen:
        return np.unique(grid)
    moves = np.arange(every, end, every)
    return np.unique(np.concatenate([grid, moves, moves + 1]))


def _curve(cell: Cell, metric: Metric, against: str, grid: Floats) -> Curve:
    """Average the units' trajectories, a chunk at a time, and work out the band."""
    n = 0
    scale = 0.0
    total = np.zeros(len(grid))
    squares = np.zeros(len(grid))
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
    """Yield the trajectories of the cell's units, in arrays of units by grid points."""
    for place in range(len(cell.entries)):
        chunks = (
            _trajectories(trials, course, metric.start, against, grid)
            for trials, course in cell.courses(place, metric)
        )
        if cell.unit == "trial":
            yield from chunks
            continue
        sums = [(len(chunk), chunk.sum(axis=0, keepdims=True)) for chunk in chunks]
        if sums:
            counts, totals = zip(*sums, strict=True)
            yield np.sum(totals, axis=0) / sum(counts)


def _trajectories(trials: int, course: Course, start: float, against: str, grid: Floats) -> Floats:
    """Look up each trial's value at each grid point. Before any improvement it is `start`."""
    # The extra column takes the improvements that lie beyond the grid.
    latest = np.full((trials, len(grid) + 1), -1)
    columns = grid.searchsorted(getattr(course, against))
    np.maximum.at(latest, (course.trial, columns), np.arange(len(course.value)))
    latest = np.maximum.accumulate(latest[:, :-1], axis=1)
    values: Floats = np.append(course.value, start)[latest]  # An index of -1 picks `start`.
    return values


class Attainment(NamedTuple):
    """How many targets of quality each variant has reached, as its budget is spent."""

    against: str  # sorties, steps or seconds
    x: Floats
    shares: Floats  # by variant and x: of the pairs of a trial and a target, those reached
    areas: Floats  # by variant: the mean share over the logarithm of the budget


def attainment_of(across: MultipleComparison) -> Attainment:
    """Compute the share of targets reached, with the same weight for each puzzle.

    The axis ends with the smallest budget of any solver.
    """
    against = binding_axis(across.cells)
    grid = grid_to(min(budget_on(cell, against) for cell in across.cells), against)
    shares = np.zeros((len(across.variants), len(grid)))
    areas = np.zeros(len(across.variants))
    span = np.log(grid[-1] / grid[0])
    for row in across.rows:
        for place, cell in enumerate(row):
            moments, gains = _gains(cell, against)
            in_time = moments <= grid[-1]
            moments = moments[in_time].clip(grid[0])
            gains = gains[in_time] / len(across.rows)
            shares[place] += np.bincount(grid.searchsorted(moments), gains, len(grid)).cumsum()
            areas[place] += gains @ np.log(grid[-1] / moments) / span if span else gains.sum()
    return Attainment(against, grid, shares, areas)


def _gains(cell: Cell, against: str) -> tuple[Floats, Floats]:
    """Return when each improvement came, and the share of all trials' targets that it added."""
    moments = []
    gains = []
    for _, course in cell.courses(0, cell.objective.quality):
        reached = TARGETS.searchsorted(course.value + METRIC_ROUNDING, "right")
        is_first = np.diff(course.trial, prepend=-1) != 0
        gains.append(np.where(is_first, reached, np.diff(reached, prepend=0)))
        moments.append(getattr(course, against))
    return np.concatenate(moments, dtype=float), np.concatenate(gains) / len(TARGETS) / cell.trials
