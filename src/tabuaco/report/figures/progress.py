"""Plots of one puzzle: curves over a run, and each trial's final value. Each gives its caption."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from tabuaco.analysis.budgets import is_shared
from tabuaco.analysis.cells import Cell
from tabuaco.analysis.curves import Curve, curves_of
from tabuaco.analysis.statistics import METRIC_ROUNDING, levelled
from tabuaco.errors import counted
from tabuaco.kernels.arrays import Floats
from tabuaco.objectives.metric import Metric
from tabuaco.report.figures.style import (
    INK,
    LOG_FROM_RATIO,
    Look,
    label_axes,
    literal,
    log_x,
    remark,
    y_range,
)

MAX_POINTS = 2000  # Any more points would only blacken a cell's strip.
FEW_POINTS = 50
MAX_REMARKS = 6
SETTLED = 0.1  # the share of a run after which every value is shown
_BANDS = (
    "Lines are means and bands 95% intervals. A line ends where its solver's budget did, and a "
    "trial that finished early keeps its last value."
)


def curve(ax: Axes, looks: Mapping[Cell, Look], metric: str, against: str) -> str:
    """Draw each cell's mean with its 95% band, over the range in which the means differ."""
    cells = list(looks)
    declared = _declared(looks, metric)
    curves = curves_of(cells, declared, against)
    ideals = _ideals(cells, declared)
    for ideal in ideals:
        ax.axhline(ideal, color="#999999", linewidth=0.7)
    _draw_lines(ax, looks, curves, metric)
    effort, unshared = effort_axis(cells, against)
    label_axes(ax, effort, declared.label)
    caption = _BANDS
    if declared.why_undefined:
        caption += " A mean is drawn only where every trial has a value."
    if any(cell.is_moving for cell in cells):
        caption += " A curve falls where a prize moves."
    else:
        ax.set_xscale("log")
        if not declared.whole and len(ideals) == 1:
            caption += focus(ax, curves, _courses(cells, declared), ideals.pop())
        log_x(ax)
    return caption + unshared


def _draw_lines(ax: Axes, looks: Mapping[Cell, Look], curves: list[Curve], metric: str) -> None:
    """Draw the curves with their bands, and remark on those that are undefined throughout."""
    undefined = []
    opacity = 0.54 / max(len(looks), 3)
    for (cell, look), (x, mean, half) in zip(looks.items(), curves, strict=True):
        points = int(np.isfinite(mean).sum())
        if not points:
            missed = f"{cell.units - cell.mean(metric).n:,} of {counted(cell.units, cell.unit)}"
            undefined.append(f"{look.label}: undefined in {missed}")
            ax.update_datalim([(x[0], 0), (x[-1], 0)], updatey=False)
            continue
        band = np.clip([mean - half, mean + half], *_bounds(cell, metric))
        ax.fill_between(x, *band, color=look.colour, alpha=opacity, linewidth=0)
        layer = 2 if look.dashes == "-" else 3  # A dashed line stays visible on a solid one.
        ax.plot(x, mean, marker="o" if points == 1 else "", zorder=layer, **look.line)
    if len(undefined) > MAX_REMARKS:
        remark(ax, f"{len(undefined)} solvers have trials in which it is undefined")
    elif undefined:
        remark(ax, "\n".join(undefined))


def effort_axis(cells: Sequence[Cell], against: str) -> tuple[str, str]:
    """Return the axis's name, and a sentence for the caption if the solvers do not share it."""
    if is_shared(cells, against):
        return against.capitalize(), ""
    return f"{against.capitalize()} (not equal work)", (
        f" The solvers share no such axis, since their {against} are different things: compare "
        "where the lines end, or seconds under a time budget."
    )


def level_of_curves(looks: Mapping[Cell, Look], metric: str) -> float | None:
    """Return the value at which all lines lie from the first sortie on, if there is one."""
    courses = _courses(list(looks), _declared(looks, metric))
    if len(courses) < len(looks):
        return None
    return _only_value([course.mean for course in courses])


def level_of_final_values(looks: Mapping[Cell, Look], metric: str) -> float | None:
    """Return the value with which every trial ends, if there is one."""
    return _only_value([cell.values(metric) for cell in looks])


def _only_value(arrays: list[Floats]) -> float | None:
    """Return the one value that the arrays hold, apart from rounding, or else None."""
    values = levelled(np.concatenate(arrays))
    return float(values[0]) if (values == values[0]).all() else None


def spread_out(ax: Axes, means: Floats, cells: Sequence[Cell], metric: Metric) -> str:
    """Keep far means from flattening those near the ideal. Return a sentence if that was done."""
    ideal, *others = _ideals(cells, metric)
    away = abs(means[np.isfinite(means)] - ideal)
    finest = away[away > METRIC_ROUNDING].min(initial=np.inf)
    if metric.whole or others or away.max(initial=0) <= LOG_FROM_RATIO * finest:
        return ""
    return y_range(ax, ax.dataLim.ymin, ax.dataLim.ymax, ideal, finest)


def _ideals(cells: Sequence[Cell], metric: Metric) -> set[float]:
    """Collect the best values that the metric can take, on the cells' puzzles."""
    return {float(np.mean([metric.ideal(facts) for facts in cell.facts])) for cell in cells}


def _declared(looks: Mapping[Cell, Look], name: str) -> Metric:
    """Return the metric whose curve stands for `name`."""
    [metric] = (each for each in next(iter(looks)).objective.metrics if each.name == name)
    return metric.mean_of or metric


def _courses(cells: Sequence[Cell], metric: Metric) -> list[Curve]:
    """Compute the defined part of each curve by sorties, to judge the range of its values.

    Sorties leave out the lone node with which a tree begins. The final mean is added as a last
    point, since a budget of time ends the curve before most trials.
    """
    courses = []
    for cell, (x, mean, half) in zip(cells, curves_of(cells, metric, "sorties"), strict=True):
        final = cell.sample(metric.name).mean() if cell.trials else np.nan
        points = np.column_stack([[x, mean, half], [x[-1], final, 0]])
        defined = np.isfinite(points[1])
        if defined.any():
            courses.append(Curve(*points[:, defined]))
    return courses


def focus(ax: Axes, drawn: list[Curve], courses: list[Curve], ideal: float) -> str:
    """Leave out the first wild values, and keep a far solver from flattening the rest."""
    means = [course.mean for course in courses]
    if not means or _only_value(means) is not None:
        return ""
    late = [course.mean[course.x >= SETTLED * course.x[-1]] for course in courses]
    differ_only_early = _only_value(late) is not None
    if differ_only_early:
        late = means
    # The axis spans the late values, and as much again on each side where there are any.
    late_low = min(map(min, late))
    late_high = max(map(max, late))
    low = max(min(map(min, means)), 2 * late_low - late_high)
    high = min(max(map(max, means)), 2 * late_high - late_low)
    _start_where_lines_enter(ax, drawn, low, high)
    scale = y_range(ax, low, high, ideal, _finest_distance(late, ideal))
    return f" The axes leave out early values that are far from the rest.{scale}"


def _finest_distance(lines: list[Floats], ideal: float) -> float:
    """Find the least distance from the ideal that the axis must still show."""
    distances = []
    for line in lines:
        away = abs(line - ideal)
        # A line that ends at the ideal counts with the length of its way there.
        distances.append(away[-1] if away[-1] > METRIC_ROUNDING else away.max())
    return float(min((each for each in distances if each > METRIC_ROUNDING), default=np.inf))


def _start_where_lines_enter(ax: Axes, drawn: list[Curve], low: float, high: float) -> None:
    """Start the x axis shortly before the first sloping line comes between `low` and `high`."""
    inside = [x[(low <= mean) & (mean <= high)] for x, mean, _ in drawn if len(set(mean)) > 1]
    start = min((x[0] for x in inside if len(x)), default=0) / 2
    if start > ax.get_xlim()[0]:
        ax.set_xlim(start, 1.15 * max(line.x[-1] for line in drawn))


def final_values(ax: Axes, looks: Mapping[Cell, Look], metric: str, named: bool = False) -> str:
    """Draw a strip of points for each cell, beside the mean and its interval, for any measure.

    The strips are named if they have room or are `named`, and otherwise left to a legend.
    """
    cells = list(looks)
    objective = cells[0].objective
    for place, (cell, look) in enumerate(looks.items()):
        _draw_strip(ax, place, cell, look, metric)
    _name_strips(ax, looks, metric, named)
    label_axes(ax, "", objective.measures[metric])
    values = np.concatenate([cell.sample(metric) for cell in cells])
    are_whole = not np.nansum(values % 1)
    if are_whole:
        ax.locator_params(axis="y", integer=True, min_n_ticks=1)
    caption = f"A point is one {cells[-1].unit}. The black mark is the mean with its 95% interval."
    if any(cell.units > MAX_POINTS for cell in cells):
        caption += f" At most {MAX_POINTS:,} are drawn."
    if np.isnan(values).any():
        caption += " A number under a strip counts those that have a value."
    means = np.array([cell.mean(metric).mean for cell in cells])
    for declared in objective.metrics:
        if declared.name == metric:
            caption += spread_out(ax, means, cells, declared)
    return caption


def _draw_strip(ax: Axes, place: int, cell: Cell, look: Look, metric: str) -> None:
    """Draw one cell's values as points, and to their right the mean with its interval."""
    sample = cell.sample(metric)
    values = sample[~np.isnan(sample)][:MAX_POINTS]
    size = 4 if len(values) <= FEW_POINTS else 2
    opacity = 0.75 if len(values) <= 200 else 0.3
    ax.plot(place - 0.05 + _spread(values), values, markersize=size, alpha=opacity, **look.points)
    mean = cell.mean(metric)
    low, high = np.clip([mean.ci_low, mean.ci_high], *_bounds(cell, metric))
    x = place + 0.32 + np.array([0, 0, np.nan, -0.07, 0.07])
    ax.plot(x, [low, high, np.nan, mean.mean, mean.mean], color=INK, linewidth=1)


def _name_strips(ax: Axes, looks: Mapping[Cell, Look], metric: str, named: bool) -> None:
    """Write under each strip its name, and how many units have a value if some lack one."""
    letters_per_strip = 13 * ax.bbox.width / ax.figure.dpi / len(looks)
    names_fit = all(
        len(line) <= letters_per_strip for look in looks.values() for line in look.label.split("\n")
    )
    ticks = {}
    for place, (cell, look) in enumerate(looks.items()):
        lines = [look.label] if named or names_fit else []
        defined = cell.mean(metric).n
        if defined < cell.units:
            lines.append(f"{defined:,} of {cell.units:,}")
        if lines:
            ticks[place] = literal("\n".join(lines))
    ax.set_xticks(list(ticks), ticks.values())
    if named and not names_fit:
        ax.tick_params(axis="x", labelrotation=90, labelsize=7)
    ax.set_xlim(-0.6, len(looks) - 0.4)


def _bounds(cell: Cell, measure: str) -> tuple[float, float]:
    """Return where an interval stops: at 0 and at an ideal above, unless a trial lies beyond."""
    values = cell.values(measure)
    bottom = -np.inf if (values < 0).any() else 0
    for metric in cell.objective.metrics:
        if metric.name == measure and metric.higher_is_better:
            [ideal] = _ideals([cell], metric)
            if not (values > ideal).any():
                return bottom, ideal
    return bottom, np.inf


def _spread(values: Floats) -> Floats:
    """Scatter points sideways, by the golden ratio. Among few, equal ones stand side by side."""
    offsets = (np.arange(len(values)) * 0.618034 % 1 - 0.5) * 0.4
    if len(values) <= FEW_POINTS:
        for value, count in zip(*np.unique(values, return_counts=True), strict=True):
            if count > 1:
                offsets[values == value] = np.linspace(-1, 1, count) * min(0.25, 0.03 * count)
    return offsets
