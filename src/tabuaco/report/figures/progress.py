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

MAX_POINTS = 2000  # drawn for each cell; more only blacken the strip
FEW_POINTS = 50
MAX_REMARKS = 6
SETTLED = 0.1  # the share of a run after which every value is shown
_BANDS = (
    "Lines are means and bands 95% intervals. A line ends where its solver's budget did, and a "
    "trial that finished early keeps its last value."
)


def curve(ax: Axes, looks: Mapping[Cell, Look], metric: str, against: str) -> str:
    """Means with 95% bands, over the range in which they differ."""
    cells, declared = list(looks), _declared(looks, metric)
    curves, undefined = curves_of(cells, declared, against), []
    for ideal in (ideals := _ideals(cells, declared)):
        ax.axhline(ideal, color="#999999", linewidth=0.7)
    for (cell, look), (x, mean, half) in zip(looks.items(), curves, strict=True):
        if not (points := int(np.isfinite(mean).sum())):
            missed = f"{cell.units - cell.mean(metric).n:,} of {counted(cell.units, cell.unit)}"
            undefined.append(f"{look.label}: undefined in {missed}")
            ax.update_datalim([(x[0], 0), (x[-1], 0)], updatey=False)
            continue
        band = np.clip([mean - half, mean + half], *_bounds(cell, metric))
        ax.fill_between(x, *band, color=look.colour, alpha=0.54 / max(len(cells), 3), linewidth=0)
        layer = 2 + (look.dashes != "-")  # a dashed line stays visible on a solid one
        ax.plot(x, mean, marker="o" * (points == 1), zorder=layer, **look.line)
    if undefined:
        many = f"{len(undefined)} solvers have trials in which it is undefined"
        remark(ax, many if len(undefined) > MAX_REMARKS else "\n".join(undefined))
    effort, unshared = effort_axis(cells, against)
    label_axes(ax, effort, declared.label)
    scale = " A curve falls where a prize moves."
    if not any(cell.is_moving for cell in cells):
        ax.set_xscale("log")
        focused = not declared.whole and len(ideals) == 1
        scale = focus(ax, curves, _courses(cells, declared), ideal) if focused else ""
        log_x(ax)
    partly = " A mean is drawn only where every trial has a value." * bool(declared.why_undefined)
    return f"{_BANDS}{partly}{scale}{unshared}"


def effort_axis(cells: Sequence[Cell], against: str) -> tuple[str, str]:
    """Its name, and a sentence for the caption if the solvers do not share it."""
    if is_shared(cells, against):
        return against.capitalize(), ""
    return f"{against.capitalize()} (not equal work)", (
        f" The solvers share no such axis, since their {against} are different things: compare "
        "where the lines end, or seconds under a time budget."
    )


def level_of_curves(looks: Mapping[Cell, Look], metric: str) -> float | None:
    """The value at which all lines lie from the first sortie on, if there is one."""
    courses = _courses(list(looks), _declared(looks, metric))
    return _only_value([course.mean for course in courses]) if len(courses) == len(looks) else None


def level_of_final_values(looks: Mapping[Cell, Look], metric: str) -> float | None:
    return _only_value([cell.values(metric) for cell in looks])


def _only_value(arrays: list[Floats]) -> float | None:
    values = levelled(np.concatenate(arrays))
    return float(values[0]) if (values == values[0]).all() else None


def spread_out(ax: Axes, means: Floats, cells: Sequence[Cell], metric: Metric) -> str:
    """Keep far means from flattening those near the ideal. Returns a sentence if it has to."""
    ideal, *others = _ideals(cells, metric)
    away = abs(means[np.isfinite(means)] - ideal)
    finest = away[away > METRIC_ROUNDING].min(initial=np.inf)
    if metric.whole or others or away.max(initial=0) <= LOG_FROM_RATIO * finest:
        return ""
    return y_range(ax, ax.dataLim.ymin, ax.dataLim.ymax, ideal, finest)


def _ideals(cells: Sequence[Cell], metric: Metric) -> set[float]:
    return {float(np.mean([metric.ideal(facts) for facts in cell.facts])) for cell in cells}


def _declared(looks: Mapping[Cell, Look], name: str) -> Metric:
    """The metric whose curve stands for `name`."""
    [metric] = (each for each in next(iter(looks)).objective.metrics if each.name == name)
    return metric.mean_of or metric


def _courses(cells: Sequence[Cell], metric: Metric) -> list[Curve]:
    """The defined part of each curve by sorties, which omits the lone node before the first.

    The final mean is its last point, as a budget of time ends the curve before most trials.
    """
    courses = []
    for cell, (x, mean, half) in zip(cells, curves_of(cells, metric, "sorties"), strict=True):
        final = cell.sample(metric.name).mean() if cell.trials else np.nan
        points = np.column_stack([[x, mean, half], [x[-1], final, 0]])
        if (defined := np.isfinite(points[1])).any():
            courses.append(Curve(*points[:, defined]))
    return courses


def focus(ax: Axes, drawn: list[Curve], courses: list[Curve], ideal: float) -> str:
    """Leave out the first wild values, and keep a far solver from flattening the rest."""
    if not courses or _only_value([course.mean for course in courses]) is not None:
        return ""
    whole = np.concatenate([course.mean for course in courses])
    late = [course.mean[course.x >= SETTLED * course.x[-1]] for course in courses]
    if _only_value(late) is not None:  # they differ only early on
        late = [course.mean for course in courses]
    low, high = min(map(min, late)), max(map(max, late))
    low, high = max(whole.min(), 2 * low - high), min(whole.max(), 2 * high - low)
    # A line that ends at the ideal has the size of its way there.
    sizes = (abs(own - ideal) for own in late)
    distances = [own[-1] if own[-1] > METRIC_ROUNDING else own.max() for own in sizes]
    finest = min((d for d in distances if d > METRIC_ROUNDING), default=np.inf)
    inside = [x[(low <= mean) & (mean <= high)] for x, mean, _ in drawn if len({*mean}) > 1]
    if (entry := min((x[0] for x in inside if len(x)), default=0) / 2) > ax.get_xlim()[0]:
        ax.set_xlim(entry, 1.15 * max(x[-1] for x, *_ in drawn))
    scale = y_range(ax, low, high, ideal, finest)
    return f" The axes leave out early values that are far from the rest.{scale}"


def final_values(ax: Axes, looks: Mapping[Cell, Look], metric: str, named: bool = False) -> str:
    """A strip of points for each cell, beside the mean and its interval. Any measure will do.

    The strips are named if they have room or are `named`, and otherwise left to a legend.
    """
    cells, counts = list(looks), []
    for place, (cell, look) in enumerate(looks.items()):
        sample, mean = cell.sample(metric), cell.mean(metric)
        values = sample[~np.isnan(sample)][:MAX_POINTS]
        size, alpha = 4 if len(values) <= FEW_POINTS else 2, 0.75 if len(values) <= 200 else 0.3
        ax.plot(place - 0.05 + _spread(values), values, markersize=size, alpha=alpha, **look.points)
        x = place + 0.32 + np.array([0, 0, np.nan, -0.07, 0.07])
        ends = np.clip([mean.ci_low, mean.ci_high], *_bounds(cell, metric))
        ax.plot(x, [*ends, np.nan, mean.mean, mean.mean], color=INK, linewidth=1)
        counts.append(f"{mean.n:,} of {cell.units:,}" * (mean.n < cell.units))
    names = [look.label for look in looks.values()]
    room = 13 * ax.bbox.width / ax.figure.dpi / len(cells)  # in letters
    named = named or max(map(len, names)) <= float(room)
    texts = (f"{name * named}\n{count}".strip() for name, count in zip(names, counts, strict=True))
    ticks = {place: literal(text) for place, text in enumerate(texts) if text}
    ax.set_xticks(list(ticks), ticks.values())
    ax.set_xlim(-0.6, len(cells) - 0.4)
    label_axes(ax, "", cell.objective.measures[metric])
    values = np.concatenate([cell.sample(metric) for cell in cells])
    if not np.nansum(values % 1):
        ax.locator_params(axis="y", integer=True, min_n_ticks=1)
    declared = (each for each in cell.objective.metrics if each.name == metric)
    means = np.array([cell.mean(metric).mean for cell in cells])
    scale = "".join(spread_out(ax, means, cells, each) for each in declared)
    capped = f" At most {MAX_POINTS:,} are drawn." * any(cell.units > MAX_POINTS for cell in cells)
    partly = " A number under a strip counts those that have a value." * any(counts)
    marks = f"A point is one {cell.unit}. The black mark is the mean with its 95% interval."
    return f"{marks}{capped}{partly}{scale}"


def _bounds(cell: Cell, measure: str) -> tuple[float, float]:
    """An interval stops at 0 and at an ideal above it, unless some trial lies beyond."""
    tops = (m for m in cell.objective.metrics if m.name == measure and m.higher_is_better)
    top, values = (
        max((i for m in tops for i in _ideals([cell], m)), default=np.inf),
        cell.values(measure),
    )
    return -np.inf if (values < 0).any() else 0, np.inf if (values > top).any() else top


def _spread(values: Floats) -> Floats:
    """Sideways offsets that scatter the points; among few, equal values stand side by side."""
    offsets = (np.arange(len(values)) * 0.618034 % 1 - 0.5) * 0.4
    for value in np.unique(values) if len(values) <= FEW_POINTS else ():
        if (count := int((values == value).sum())) > 1:
            offsets[values == value] = np.linspace(-1, 1, count) * min(0.25, 0.03 * count)
    return offsets
