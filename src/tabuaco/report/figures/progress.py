"""Curves over a run, and each trial's final value."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from tabuaco.analysis.cells import Cell, cells_of, varied_settings
from tabuaco.analysis.curves import curve_of
from tabuaco.analysis.summary import mean_of
from tabuaco.arrays import Floats
from tabuaco.errors import one_of
from tabuaco.report.figures.style import credit, literal, look_of, new_axes, tidy
from tabuaco.report.labels import METRIC_LABELS, describe
from tabuaco.store.plan import COMPARED_METRICS
from tabuaco.store.results import Results

MAX_POINTS = 2000  # drawn for each cell; more only blacken the strip
FEW_POINTS = 50
_LINES = ("-", "--", "-.", ":")


def plot_curve(
    results: Results,
    ax: Axes | None = None,
    *,
    metric: str = "prizes_found",
    against: str = "sorties",
) -> Axes:
    """Draw each condition's mean `metric` (or "gap_pct") against "sorties" or "steps".

    The band is the 95% confidence interval of the mean.
    """
    one_of("metric", metric, COMPARED_METRICS)
    one_of("axis", against, ("sorties", "steps"))
    ax, cells = ax or new_axes(), cells_of(results)
    draw_curves(ax, cells, _labels(cells, ax), metric, against)
    ax.set(xlabel=against.capitalize(), ylabel=METRIC_LABELS[metric])
    if ax.get_legend_handles_labels()[0]:
        ax.legend(frameon=False)
    return ax


def plot_final_values(
    results: Results, ax: Axes | None = None, *, metric: str = "prizes_found"
) -> Axes:
    """Draw each trial's final `metric` as a point, beside the mean and its 95% interval."""
    one_of("metric", metric, METRIC_LABELS)
    ax, cells = ax or new_axes(), cells_of(results)
    draw_final_values(
        ax, cells, [label.replace(", ", "\n") for label in _labels(cells, ax)], metric
    )
    ax.set_ylabel(METRIC_LABELS[metric])
    return ax


def draw_curves(
    ax: Axes, cells: Sequence[Cell], labels: Sequence[str], metric: str, against: str
) -> None:
    undrawn, solvers = [], [cell.solver for cell in cells]
    for place, (cell, label) in enumerate(zip(cells, labels, strict=True)):
        curve, look = curve_of(cell, metric, against), look_of(cell.solver)
        ax.update_datalim([(curve.x[0], 0), (max(curve.x[-1], 2), 0)])
        if np.isnan(curve.mean).all():
            units = len(cell.sample(metric))
            missed = units - mean_of(cell, metric).n
            undrawn.append(f"{label}: no gap in {missed:,} of {units:,} {cell.unit}s")
            continue
        repeated = solvers.count(cell.solver) > 1
        line = _LINES[solvers[:place].count(cell.solver) % len(_LINES)] if repeated else look.line
        order = 3 if line != "-" else 2  # a dashed line stays visible on a solid one
        ax.plot(curve.x, curve.mean, line, color=look.colour, label=literal(label), zorder=order)
        low, high = np.maximum(curve.mean - curve.half_width, 0), curve.mean + curve.half_width
        ax.fill_between(curve.x, low, high, color=look.colour, alpha=0.18, linewidth=0)
    if undrawn:
        ax.text(0.02, 0.03, literal("\n".join(undrawn)), transform=ax.transAxes, fontsize=7)
    if metric == "prizes_found":
        for prizes in {cell.fact("reachable_prizes") for cell in cells}:
            ax.axhline(prizes, color="#999999", linewidth=0.7, zorder=1)
    ax.set_xscale("log")
    ax.xaxis.set_major_locator(LogLocator(numticks=7))
    ax.xaxis.set_minor_locator(NullLocator())
    ax.xaxis.set_major_formatter(FuncFormatter(_short_number))
    ax.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5], integer=metric == "prizes_found"))
    ax.autoscale_view()
    ax.set_ylim(bottom=0)
    if len(undrawn) == len(cells):
        ax.set_yticks([])
    tidy(ax)


def draw_final_values(ax: Axes, cells: Sequence[Cell], labels: Sequence[str], metric: str) -> None:
    ticks = []
    for place, (cell, label) in enumerate(zip(cells, labels, strict=True)):
        sample, mean, colour = (
            cell.sample(metric),
            mean_of(cell, metric),
            look_of(cell.solver).colour,
        )
        values = sample[~np.isnan(sample)][:MAX_POINTS]
        ax.plot(
            *(place - 0.05 + _spread(values), values, "o"),
            color=colour,
            markersize=4 if len(values) <= FEW_POINTS else 2,
            markeredgewidth=0,
            alpha=0.75 if len(values) <= 200 else 0.3,
        )
        ax.plot([place + 0.3] * 2, [max(mean.ci_low, 0), mean.ci_high], color="black", linewidth=1)
        ax.plot(place + 0.3, mean.mean, "_", color="black", markersize=8)
        coverage = f"\n{mean.n:,} of {len(sample):,}" if mean.n < len(sample) else ""
        ticks.append(literal(label) + coverage)
    ax.set_xticks(range(len(cells)), ticks)
    ax.set_xlim(-0.6, len(cells) - 0.4)
    if metric.startswith("prizes"):
        low, high = ax.get_ylim()
        ax.set_ylim(min(low, high - 1.2), max(high, low + 1.2))
    ax.yaxis.set_major_locator(MaxNLocator(4, integer=metric != "gap_pct", min_n_ticks=1))
    if not any(mean_of(cell, metric).n for cell in cells):
        ax.set_yticks([])
    tidy(ax)


def _spread(values: Floats) -> Floats:
    """Sideways offsets that scatter the points; among few, equal values stand side by side."""
    offsets = (np.arange(len(values)) * 0.618034 % 1 - 0.5) * 0.4
    for value in np.unique(values) if len(values) <= FEW_POINTS else ():
        if (count := int((values == value).sum())) > 1:
            offsets[values == value] = np.linspace(-1, 1, count) * min(0.25, 0.03 * count)
    return offsets


def _labels(cells: Sequence[Cell], ax: Axes) -> list[str]:
    """What all cells share becomes the title, and the rest each one's label."""
    varied = varied_settings(cells)
    words = [describe(cell.settings, varied) for cell in cells]
    common = [word for word in words[0] if all(word in others for others in words)]
    ax.set_title(literal(", ".join(common)), loc="left", fontsize=10)
    credit(ax, [cell.shared["source"] for cell in cells])
    return [
        ", ".join([cell.solver, *(word for word in own if word not in common)])
        for cell, own in zip(cells, words, strict=True)
    ]


def _short_number(value: float, _: object) -> str:
    for size, suffix in ((1e6, "M"), (1e3, "k")):
        if value >= size:
            return f"{value / size:g}{suffix}"
    return f"{value:g}"
