"""Mean progress over a run, derived from the stored finds."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pyarrow.compute as pc

from tabuaco.analysis.cells import Cell
from tabuaco.analysis.statistics import half_width
from tabuaco.arrays import Floats, Ints
from tabuaco.store.manifest import Entry
from tabuaco.store.results import Results

GRID_POINTS = 150


class Curve(NamedTuple):
    """The gap's mean is NaN until every trial has located every prize."""

    x: Ints
    mean: Floats
    half_width: Floats  # of the 95% confidence band; NaN for a single value


def curve_of(cell: Cell, metric: str, against: str) -> Curve:
    """`metric` is prizes_found or gap_pct, and `against` is sorties or steps."""
    grid = _grid(cell, against)
    n, total, squares = 0, np.zeros(len(grid)), np.zeros(len(grid))
    for entry in cell.entries:
        chunks = _trajectories(cell.results, entry, metric, against, grid)
        if cell.unit == "placement":
            count = len(cell.results.measures_of(entry))
            chunks = iter(
                [sum(c.sum(axis=0, keepdims=True) for c in chunks) / count] if count else []
            )
        for values in chunks:
            n += len(values)
            total += values.sum(axis=0)
            squares += (values**2).sum(axis=0)
    undefined = np.full(len(grid), np.nan)
    if n < 2:
        return Curve(grid, total if n else undefined, undefined)
    variance = np.maximum(squares - total**2 / n, 0) / (n - 1)
    return Curve(grid, total / n, half_width(np.sqrt(variance / n), n - 1))


def _grid(cell: Cell, against: str) -> Ints:
    """Up to the whole budget, so that a trial that stopped early carries its last value forward."""
    end = cell.shared["sorties"]
    if against == "steps":
        end *= cell.shared["max_steps"]
    end = min(end, cell.shared["step_budget"] or end)
    return np.unique(np.geomspace(1, end, GRID_POINTS).round().astype(np.int64))


def _trajectories(
    results: Results, entry: Entry, metric: str, against: str, grid: Ints
) -> Iterator[Any]:
    """Arrays of trials by grid points."""
    topology = results.topology_of(entry)
    for rows in results.chunks(entry):
        lists = results.nested(rows, "finds")
        finds = lists.flatten()
        trial = pc.list_parent_indices(lists).to_numpy()
        prize = finds.field("prize").dictionary_encode().indices.to_numpy()
        order = np.lexsort((prize, trial))  # stable, so each prize's finds stay in order of time
        is_first = (np.diff(trial[order], prepend=-1) != 0) | (
            np.diff(prize[order], prepend=-1) != 0
        )
        moment = finds.field(against.removesuffix("s")).to_numpy()[order]
        place = trial[order] * (len(grid) + 1) + np.searchsorted(grid, moment)

        found = _running_sum(place, is_first, len(rows), len(grid))
        if metric == "prizes_found":
            yield found
            continue
        cost = finds.field("cost").to_numpy()[order]
        change = np.where(is_first, cost, np.diff(cost, prepend=0))
        path_cost = _running_sum(place, change, len(rows), len(grid))
        if optimum := topology["optimal_cost"]:
            gap = np.maximum(100 * (path_cost / optimum - 1), 0)
        else:
            gap = np.where(path_cost > 0, np.nan, 0)
        yield np.where(found == topology["reachable_prizes"], gap, np.nan)


def _running_sum(place: Ints, changes: Any, trials: int, points: int) -> Floats:
    """The extra column takes finds beyond the grid's end."""
    sums = np.bincount(place, changes, minlength=trials * (points + 1)).reshape(trials, points + 1)
    return np.cumsum(sums[:, :-1], axis=1, dtype=np.float64)
