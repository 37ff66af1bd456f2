"""A line plot for one swept setting, and a heat map of the advantage for two."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, Protocol, TypeVar

import numpy as np
from matplotlib.axes import Axes

from tabuaco.analysis.cells import Cell, signature
from tabuaco.analysis.comparisons import Comparison
from tabuaco.analysis.summary import mean_of
from tabuaco.report.figures.style import literal, look_of, tidy
from tabuaco.report.labels import number, setting_text
from tabuaco.store.manifest import sortable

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

    def terms(point: Point) -> dict[str, Any]:
        return {name: point.settings[name] for name in splitting if name in point.settings}

    own = {signature(terms(point)): terms(point) for point in points}
    panels = [
        t for t in own.values() if not any(t.items() < other.items() for other in own.values())
    ]
    return [(list(t), [p for p in points if terms(p).items() <= t.items()]) for t in panels]


def draw_lines(ax: Axes, cells: Sequence[Cell], x: str, metric: str) -> None:
    """Means with 95% intervals. A solver to which `x` does not apply is a level line."""
    values = sorted({c.settings[x] for c in cells if c.settings.get(x) is not None}, key=sortable)
    numeric = all(type(value) in (int, float) for value in values)
    scale = _scale_for(values) if numeric else None
    position = {value: value if scale else place for place, value in enumerate(values)}
    for solver in dict.fromkeys(cell.solver for cell in cells):
        look = look_of(solver)
        points = []
        for cell in (cell for cell in cells if cell.solver == solver):
            mean = mean_of(cell, metric)
            if mean.n < len(cell.sample(metric)) or not mean.n:
                continue  # a gap over the lucky trials alone
            if cell.settings.get(x) is None:
                ax.axhline(mean.mean, color=look.colour, linestyle=look.line)
                if mean.n > 1:
                    ax.axhspan(
                        mean.ci_low, mean.ci_high, color=look.colour, alpha=0.15, linewidth=0
                    )
            else:
                points.append((position[cell.settings[x]], mean.mean, mean.ci_high - mean.mean))
        if points:
            xs, means, errors = np.array(sorted(points)).T
            line = look.line if numeric else "none"
            ax.errorbar(
                xs,
                means,
                errors,
                color=look.colour,
                linestyle=line,
                marker=look.marker,
                markersize=4,
            )
    if not ax.has_data():
        ax.set_yticks([])
        ax.text(0.5, 0.5, "some trials have no gap", ha="center", transform=ax.transAxes)
    if scale:
        ax.set_xscale(scale)
    elif values:
        ax.set_xlim(-0.5, len(values) - 0.5)
    if not scale or len(values) <= MAX_LABELLED_VALUES:
        ax.set_xticks(list(position.values()), [literal(setting_text(value)) for value in values])
        ax.minorticks_off()
    tidy(ax)


def _scale_for(values: Sequence[float]) -> str | None:
    """None spaces the values evenly, for those such as 0, 0.9, 0.99 that crowd on any scale."""
    if len(values) < 2:
        return None
    logarithmic = values[0] > 0 and values[-1] >= LOG_AXIS_FROM_RATIO * values[0]
    places = np.log(values) if logarithmic else np.array(values)
    if len(values) <= MAX_LABELLED_VALUES and np.diff(places).min() < 0.08 * np.ptp(places):
        return None
    return "log" if logarithmic else "linear"


def draw_heat_map(
    ax: Axes, comparisons: Sequence[Comparison], x: str, y: str, limit: float
) -> None:
    """The solver minus the baseline; orange favours the solver, and `limit` sets the scale."""
    xs, ys = (sorted({c.settings.get(name) for c in comparisons}, key=sortable) for name in (x, y))
    advantage = np.full((len(ys), len(xs)), np.nan)
    for comparison in comparisons:
        row, column = ys.index(comparison.settings.get(y)), xs.index(comparison.settings.get(x))
        difference = comparison.result.difference
        advantage[row, column] = difference if comparison.metric == "prizes_found" else -difference
        label = number(difference) + ("*" if comparison.winner else "")
        colour = "white" if abs(difference) > 0.65 * limit else "black"
        ax.text(column, row, label, ha="center", va="center", fontsize=8, color=colour)
    ax.imshow(advantage, cmap="PuOr_r", vmin=-limit, vmax=limit, origin="lower", aspect="auto")
    ax.set_xticks(range(len(xs)), [literal(setting_text(value)) for value in xs])
    ax.set_yticks(range(len(ys)), [literal(setting_text(value)) for value in ys])
    ax.spines[:].set_visible(False)


def _follows(points: Sequence[_Point], name: str, axes: Sequence[str]) -> bool:
    seen = defaultdict(set)
    for point in points:
        if name in point.settings:
            seen[signature(*map(point.settings.get, axes))].add(point.settings[name])
    return bool(axes) and all(len(values) == 1 for values in seen.values())
