"""Swept settings: a line plot for one, and a heat map for two."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np
from matplotlib.axes import Axes

from tabuaco.analysis.cells import Cell
from tabuaco.analysis.comparisons import Comparison
from tabuaco.analysis.labels import instance_label
from tabuaco.analysis.names import setting_text, signature
from tabuaco.analysis.study import Part, Study
from tabuaco.errors import log
from tabuaco.objectives.metric import Metric
from tabuaco.report.caveats import caveats_on
from tabuaco.report.figures.heat_maps import (
    heat_map_of_advantage,
    heat_map_of_means,
    mean_if_defined,
)
from tabuaco.report.figures.sheets import Panel, Picture, selection
from tabuaco.report.figures.style import Look, label_axes, literal, log_x, looks_of, remark
from tabuaco.report.wording import joined, setting_label, setting_words
from tabuaco.store.entry import sortable
from tabuaco.store.plan import Plot

LOG_AXIS_FROM_RATIO = 20
MAX_LABELLED_VALUES = 8
Point = TypeVar("Point", Cell, Comparison)


def line_plot(
    ax: Axes, cells: Sequence[Cell], looks: Mapping[str, Look], x: str, measure: str
) -> str:
    """Draw means with 95% intervals. A solver to which `x` does not apply is a level line."""
    values = sorted({cell.settings.get(x) for cell in cells} - {None}, key=sortable)
    numeric = all(type(value) in (int, float) for value in values)
    position = _x_axis(ax, values, numeric)
    # A mean over the lucky trials alone is left out.
    defined = [cell for cell in cells if cell.is_defined(measure)]
    for solver, look in looks.items():
        points = []
        for cell in (cell for cell in defined if cell.solver == solver):
            _, mean, _, low, high = cell.mean(measure)
            if cell.settings.get(x) is not None:
                points.append((position[cell.settings[x]], mean, low, high))
                continue
            ax.axhline(mean, **look.line)
            if np.isfinite(low):
                ax.axhspan(low, high, color=look.colour, alpha=0.15, linewidth=0)
        if points:
            at, means, lows, highs = zip(*sorted(points), strict=True)
            ax.vlines(at, lows, highs, color=look.colour, linewidth=1.2)
            ax.plot(at, means, **look.points | (look.line if numeric else {}))
    if not defined:
        remark(ax, "it is undefined in some trials")
    label_axes(ax, setting_label(x), cells[0].objective.measures[measure])
    caption = "Means with 95% intervals."
    if any(cell.settings.get(x) is None for cell in defined):
        caption += " A level line is without this setting."
    if len(defined) < len(cells):
        caption += " A mean is drawn only where every trial has a value."
    return caption


def _x_axis(ax: Axes, values: Sequence[Any], numeric: bool) -> dict[Any, float]:
    """Set up the x axis, and return each value's place on it.

    Values such as 0, 0.9 and 0.99 crowd on any scale, and so are spaced evenly.
    """
    names = [literal(setting_text(value)) for value in values]
    if numeric and len(values) > 1:
        logarithmic = values[0] > 0 and values[-1] >= LOG_AXIS_FROM_RATIO * values[0]
        spaced = np.log(values) if logarithmic else values
        are_few = len(values) <= MAX_LABELLED_VALUES
        are_crowded = are_few and np.diff(spaced).min() < 0.085 * np.ptp(spaced)
        if not are_crowded:
            if logarithmic:
                log_x(ax)
            if are_few:
                ax.set_xticks(values, names)
            ax.minorticks_off()
            return {value: value for value in values}
    ax.set_xticks(range(len(values)), names)
    ax.set_xlim(-0.5, max(len(values), 1) - 0.5)
    return {value: place for place, value in enumerate(values)}


def sweep_pictures(study: Study, part: Part, first: int) -> Iterator[Picture]:
    """Yield the plots that the plan lists, or else the obvious ones, numbered from `first`."""
    for place, plot in enumerate(part.plan.plots or _default_plots(part), first):
        measure = plot.metric or part.metrics[0].name
        cells = [cell for cell in part.cells if cell.trials and _is_in_plot(cell, plot)]
        axes = [plot.x, plot.y] if plot.y else [plot.x]
        lacking = [name for name in axes if all(cell.settings.get(name) is None for cell in cells)]
        if measure not in part.objective.measures:
            lacking.append(measure)
        if lacking:
            if len(study.parts) == 1:
                log.warning("a plot is left out: no finished trial has the column %s", lacking[0])
            continue
        label = part.objective.measures[measure]
        if plot.y:
            title, panels = _heat_maps(part, cells, measure, plot.x, plot.y)
        else:
            title = f"{label} against {plot.x}"
            panels = _line_plots(part, cells, measure, plot.x)
        if panels:
            shown, selection_note = selection(panels)
            yield Picture(f"sweep_{place}", title, shown, joined(selection_note, caveats_on(cells)))


def _is_in_plot(cell: Cell, plot: Plot) -> bool:
    return plot.conditions is None or any(entry.id in plot.conditions for entry in cell.entries)


def _default_plots(part: Part) -> Sequence[Plot]:
    """Choose a plot for each metric, if one or two settings were swept on one puzzle."""
    swept = [
        name for name in part.varied if name not in ("source", "solver_version", "puzzle_checksum")
    ]
    if len({cell.shared["sorties"] for cell in part.cells} - {None}) > 1:
        swept.append("sorties")
    if len({cell.shared["puzzle"] for cell in part.cells}) > 1 or len(swept) not in (1, 2):
        return []
    y = swept[1] if len(swept) == 2 else None
    return [Plot(x=swept[0], y=y, metric=metric.name) for metric in part.metrics]


def _line_plots(part: Part, cells: list[Cell], measure: str, x: str) -> list[Panel]:
    """Make a panel against `x` for each combination of other settings, on one scale a puzzle."""
    axes = [x, "solver"]
    looks = looks_of({solver: solver for solver in part.solvers}, part.labels)
    draw = partial(line_plot, looks=looks, x=x, measure=measure)
    return [
        Panel(_title(group, axes, splitting), partial(draw, cells=group), group[0].shared["puzzle"])
        for splitting, group in split_into_panels(cells, axes, ["puzzle", "sorties", *part.varied])
    ]


def _heat_maps(
    part: Part, cells: list[Cell], measure: str, x: str, y: str
) -> tuple[str, list[Panel]]:
    """Return a title and panels: of the advantage if two solvers met, and else of the means."""
    chosen = set(cells)
    contests = [
        comparison
        for comparison in part.comparisons
        if comparison.metric.name == measure
        and comparison.solver in chosen
        and comparison.solver.solver != comparison.baseline.solver
    ]
    label = part.objective.measures[measure]
    if contests:
        return f"{label}: the advantage over {x} and {y}", _panels_of_advantage(
            part, contests, x, y
        )
    [metric] = (metric for metric in part.objective.metrics if metric.name == measure)
    return f"{label} over {x} and {y}", _panels_of_means(part, cells, metric, x, y)


def _panels_of_means(part: Part, cells: list[Cell], metric: Metric, x: str, y: str) -> list[Panel]:
    """Make a panel for each solver and combination of other settings, all on one colour scale."""
    means = list(filter(math.isfinite, (mean_if_defined(cell, metric) for cell in cells)))
    limits = (min(means, default=0), max(means, default=1))
    panels = []
    for splitting, group in split_into_panels(cells, [x, y], _other_settings(part)):
        title = f"{part.labels[group[0].solver]}\n{_title(group, [x, y], splitting)}"
        draw = partial(heat_map_of_means, cells=group, metric=metric, x=x, y=y, limits=limits)
        panels.append(Panel(title, draw))
    return panels


def _panels_of_advantage(part: Part, contests: list[Comparison], x: str, y: str) -> list[Panel]:
    """Make a panel for each solver and combination of other settings, if any has a difference."""
    sizes = list(filter(math.isfinite, (abs(each.result.difference) for each in contests)))
    if not sizes:
        return []
    panels = []
    for splitting, group in split_into_panels(contests, [x, y], _other_settings(part)):
        contest = f"{part.labels[group[0].solver.solver]} minus {part.labels[part.baseline]}"
        title = f"{group[0].metric.label}: {contest}\n{_title(group, [x, y], splitting)}"
        draw = partial(heat_map_of_advantage, comparisons=group, x=x, y=y, largest=max(sizes) or 1)
        panels.append(Panel(title, draw))
    return panels


def _other_settings(part: Part) -> list[str]:
    return ["puzzle", "sorties", "solver", *part.varied]


def _title(group: Sequence[Cell | Comparison], axes: list[str], splitting: list[str]) -> str:
    """Name a panel by the puzzle and budgets that it holds fixed, and by what sets it apart."""
    settings = {name: value for point in group for name, value in point.settings.items()}
    usual = ("puzzle", "sorties", "step_budget", "time_budget", "move_every")
    constant = [name for name in usual if len({point.settings[name] for point in group}) == 1]
    names = [name for name in (*constant, *splitting) if name not in (*axes, "puzzle", "solver")]
    cell = group[0] if isinstance(group[0], Cell) else group[0].solver
    words = setting_words(settings, names)
    if "puzzle" in constant:
        words.insert(0, instance_label(settings["puzzle"], cell.entries[0]))
    return ", ".join(words)


def split_into_panels(
    points: Sequence[Point], axes: Sequence[str], others: Sequence[str]
) -> list[tuple[list[str], list[Point]]]:
    """Group points that agree in each setting of `others` that does not follow from the axes.

    A point that lacks a setting, as aco lacks repulsion, joins the panel of each of its values.
    Each panel is returned as the settings that set it apart, and its points.
    """
    splitting = [name for name in others if name not in axes and not _follows(points, name, axes)]
    terms_of = {
        point: {name: point.settings[name] for name in splitting if name in point.settings}
        for point in points
    }
    distinct = {signature(terms): terms for terms in terms_of.values()}.values()
    panels = []
    for terms in distinct:
        is_part_of_another = any(terms.items() < other.items() for other in distinct)
        if not is_part_of_another:
            members = [point for point in points if terms_of[point].items() <= terms.items()]
            panels.append((list(terms), members))
    return panels


def _follows(points: Sequence[Point], name: str, axes: Sequence[str]) -> bool:
    """Tell whether the values on the axes determine the setting `name`."""
    seen = defaultdict(set)
    for point in points:
        if name in point.settings:
            seen[signature(*map(point.settings.get, axes))].add(point.settings[name])
    return bool(axes) and all(len(values) == 1 for values in seen.values())
