"""Charts of curves over a run, and of each trial's final value."""

from collections.abc import Iterator, Mapping

import numpy as np

from tabuaco.analysis.cells import Cell
from tabuaco.analysis.curves import Curve, curves_of
from tabuaco.arrays import Floats
from tabuaco.objectives.metric import Metric
from tabuaco.report.figures.chart import (
    Area,
    Chart,
    Line,
    Mark,
    linear_scale,
    log_scale,
    named_scale,
    rule,
)
from tabuaco.report.figures.looks import Look

MAX_POINTS = 2000  # drawn for each cell; more only blacken the strip
FEW_POINTS = 50
MAX_REMARKS = 6


def curve_chart(
    cells: Mapping[str, Cell], looks: Mapping[str, Look], metric: Metric, against: str
) -> Chart:
    """Means with 95% bands. Both mappings are by label."""
    curves = curves_of(list(cells.values()), metric, against)
    bands: list[Mark] = []
    lines, remarks = [], []
    for (label, cell), curve in zip(cells.items(), curves, strict=True):
        if np.isnan(curve.mean).all():
            missed = cell.units - cell.mean(metric.name).n
            remarks.append(f"{label}: undefined in {missed:,} of {cell.units:,} {cell.unit}s")
            continue
        look = looks[label]
        is_point = np.isfinite(curve.mean).sum() == 1
        lines.append(
            Line(curve.x, curve.mean, look._replace(marker="o" * int(is_point)), label=label)
        )
        bands.append(_band(curve, look, _floor(cell, metric.name), len(cells)))
    x = log_scale(min(curve.x[0] for curve in curves), max(curve.x[-1] for curve in curves))
    ideals = {np.mean([metric.ideal(facts) for facts in cell.facts]) for cell in cells.values()}
    goals = [rule([x.low, x.high], [ideal] * 2, "#999999", 0.7) for ideal in ideals if lines]
    lines.sort(key=lambda line: line.look.line != "-")  # a dashed line stays visible on a solid one
    marks = [*goals, *bands, *lines]
    if len(remarks) > MAX_REMARKS:
        remarks = [f"{len(remarks)} solvers have trials in which it is undefined"]
    return Chart(x, linear_scale(mark.y for mark in marks), marks, remarks)


def final_chart(cells: Mapping[str, Cell], looks: Mapping[str, Look], measure: str) -> Chart:
    """A strip of points for each cell, under its label, beside the mean and its interval."""
    marks: list[Mark] = []
    names = []
    for place, (label, cell) in enumerate(cells.items()):
        marks += _strip(cell, measure, place, looks[label])
        defined = cell.mean(measure).n
        names.append(label + f"\n{defined:,} of {cell.units:,}" * (defined < cell.units))
    values = np.concatenate([cell.sample(measure) for cell in cells.values()])
    y = linear_scale((mark.y for mark in marks), whole=not np.nansum(values % 1), ticks=4)
    return Chart(named_scale(names, 0.6), y, marks)


def _floor(cell: Cell, measure: str) -> float:
    """An interval stops at 0, unless some trial lies below."""
    return -np.inf if (cell.values(measure) < 0).any() else 0


def _band(curve: Curve, look: Look, floor: float, among: int) -> Area:
    """The more bands may overlap, the paler each is."""
    x, mean, half = (values[np.isfinite(curve.half_width)] for values in curve)
    outline = np.concatenate([np.maximum(mean - half, floor), (mean + half)[::-1]])
    return Area(np.concatenate([x, x[::-1]]), outline, look.colour, 0.54 / max(among, 3))


def _strip(cell: Cell, measure: str, place: int, look: Look) -> Iterator[Line]:
    sample, mean = cell.sample(measure), cell.mean(measure)
    values = sample[~np.isnan(sample)][:MAX_POINTS]
    yield Line(
        place - 0.05 + _spread(values),
        values,
        look._replace(line=""),
        size=4 if len(values) <= FEW_POINTS else 2,
        alpha=0.75 if len(values) <= 200 else 0.3,
    )
    low = max(mean.ci_low, _floor(cell, measure))
    x = place + 0.32 + np.array([0, 0, np.nan, -0.07, 0.07])
    yield rule(x, [low, mean.ci_high, np.nan, mean.mean, mean.mean], width=1)


def _spread(values: Floats) -> Floats:
    """Sideways offsets that scatter the points; among few, equal values stand side by side."""
    offsets = (np.arange(len(values)) * 0.618034 % 1 - 0.5) * 0.4
    for value in np.unique(values) if len(values) <= FEW_POINTS else ():
        if (count := int((values == value).sum())) > 1:
            offsets[values == value] = np.linspace(-1, 1, count) * min(0.25, 0.03 * count)
    return offsets
