"""A line plot for one swept setting, and a heat map of the advantage for two."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, Protocol, TypeVar

import numpy as np

from tabuaco.analysis.cells import Cell
from tabuaco.analysis.comparisons import Comparison
from tabuaco.analysis.names import setting_text, signature
from tabuaco.report.figures.chart import (
    INK,
    Area,
    Chart,
    Line,
    Mark,
    Scale,
    Words,
    linear_scale,
    log_scale,
    named_scale,
    rule,
)
from tabuaco.report.figures.looks import look_of
from tabuaco.report.labels import number
from tabuaco.store.entry import sortable

# From the baseline's advantage, in purple, to the solver's, in orange.
_HEAT = np.array([(84, 39, 136), (178, 171, 210), (247, 247, 247), (253, 184, 99), (179, 88, 6)])
LOG_AXIS_FROM_RATIO = 20
MAX_LABELLED_VALUES = 8


class _Point(Protocol):
    @property
    def settings(self) -> dict[str, Any]: ...


Point = TypeVar("Point", bound=_Point)


def split_into_panels(
    points: Sequence[Point], axes: Sequence[str], others: Sequence[str]
) -> list[tuple[list[str], list[Point]]]:
    """Points share a panel if they agree in each of `others` that does not follow from the axes.

    A point that lacks a setting, as aco lacks repulsion, joins the panel of each of its values.
    Returns the settings that split the panels, and each panel's points.
    """
    splitting = [name for name in others if name not in axes and not _follows(points, name, axes)]

    held = [{name: p.settings[name] for name in splitting if name in p.settings} for p in points]
    distinct = list({signature(terms): terms.items() for terms in held}.values())
    return [
        (
            [name for name, _ in panel],
            [p for p, t in zip(points, held, strict=True) if t.items() <= panel],
        )
        for panel in distinct
        if not any(panel < other for other in distinct)
    ]


def line_chart(cells: Sequence[Cell], x: str, measure: str) -> Chart:
    """Means with 95% intervals. A solver to which `x` does not apply is a level line."""
    values = sorted({c.settings[x] for c in cells if c.settings.get(x) is not None}, key=sortable)
    numeric = all(type(value) in (int, float) for value in values)
    scale, position = _scale_for(values, numeric)
    ends, marks = [scale.low, scale.high], list[Mark]()
    for solver in dict.fromkeys(cell.solver for cell in cells):
        look, points = look_of(solver), []
        # A mean over the lucky trials alone is left out.
        for cell in (c for c in cells if c.solver == solver and c.trials and c.is_defined(measure)):
            _, mean, _, low, high = cell.mean(measure)
            if cell.settings.get(x) is not None:
                points.append(((at := position[cell.settings[x]]), mean))
                marks.append(rule([at, at], [low, high], look.colour, 1.2))
                continue
            marks.append(Line(ends, [mean, mean], look._replace(marker="")))
            if np.isfinite(low):
                marks.append(Area(ends + ends[::-1], [low, low, high, high], look.colour, 0.15))
        if points:
            xs, means = zip(*sorted(points), strict=True)
            marks.append(Line(xs, means, look if numeric else look._replace(line=""), size=5))
    remarks = [] if marks else ["it is undefined in some trials"]
    return Chart(scale, linear_scale(mark.y for mark in marks), marks, remarks)


def _scale_for(values: Sequence[Any], numeric: bool) -> tuple[Scale, dict[Any, float]]:
    """With each value's place. Those such as 0, 0.9, 0.99 crowd on any scale, and go evenly."""
    names = [setting_text(value) for value in values]
    if numeric and len(values) > 1:
        logarithmic = values[0] > 0 and values[-1] >= LOG_AXIS_FROM_RATIO * values[0]
        scale = log_scale(values[0], values[-1]) if logarithmic else linear_scale(values)
        if len(values) > MAX_LABELLED_VALUES:
            return scale, {value: value for value in values}
        if np.diff(scale.share(values)).min() >= 0.08:
            return scale._replace(ticks=dict(zip(values, names, strict=True))), {
                v: v for v in values
            }
    return named_scale(names or [""]), {value: place for place, value in enumerate(values)}


def heat_chart(comparisons: Sequence[Comparison], x: str, y: str, limit: float) -> Chart:
    """The solver minus the baseline; orange favours the solver, and `limit` sets the scale."""
    xs, ys = (sorted({c.settings.get(name) for c in comparisons}, key=sortable) for name in (x, y))
    marks: list[Mark] = []
    for comparison in comparisons:
        row, column = ys.index(comparison.settings.get(y)), xs.index(comparison.settings.get(x))
        difference, metric = comparison.result.difference, comparison.metric
        heat = np.nan_to_num(difference / limit) * (1 if metric.higher_is_better else -1)
        corners = column + np.array([-0.5, 0.5, 0.5, -0.5]), row + np.array([-0.5, -0.5, 0.5, 0.5])
        label = number(difference, metric.decimals) + ("*" if comparison.winner else "")
        marks.append(Area(*corners, _colour_of(heat)))
        marks.append(Words(column, row, label, 8, "center", "white" if abs(heat) > 0.7 else INK))
    scales = (named_scale([setting_text(value) for value in values]) for values in (xs, ys))
    return Chart(next(scales), next(scales), marks)


def _colour_of(heat: float) -> str:
    stops = np.linspace(-1, 1, len(_HEAT))
    return "#" + "".join(f"{round(np.interp(heat, stops, channel)):02x}" for channel in _HEAT.T)


def _follows(points: Sequence[_Point], name: str, axes: Sequence[str]) -> bool:
    seen = defaultdict(set)
    for point in points:
        if name in point.settings:
            seen[signature(*map(point.settings.get, axes))].add(point.settings[name])
    return bool(axes) and all(len(values) == 1 for values in seen.values())
