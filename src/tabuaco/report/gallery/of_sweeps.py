"""The pictures of swept settings: those that the plan lists, or else the obvious ones."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from tabuaco.analysis.cells import Cell
from tabuaco.analysis.study import Part, Study
from tabuaco.errors import log
from tabuaco.report.figures.chart import Drawing
from tabuaco.report.figures.looks import look_of
from tabuaco.report.figures.sheet import new_sheet
from tabuaco.report.figures.sweeps import Point, heat_chart, line_chart, split_into_panels
from tabuaco.report.gallery.pictures import Picture, note_on, selection
from tabuaco.report.labels import setting_words
from tabuaco.store.plan import Plot


def sweep_pictures(study: Study, part: Part, first: int) -> Iterator[Picture]:
    for place, plot in enumerate(part.plan.plots or _default_plots(part), first):
        plot = replace(plot, metric=plot.metric or part.metrics[0].name)
        wanted = None if plot.conditions is None else set(plot.conditions)
        cells = [c for c in part.cells if wanted is None or any(e.id in wanted for e in c.entries)]
        cells = [cell for cell in cells if cell.trials]
        columns = [plot.x, plot.y] if plot.y else [plot.x]
        lacking = [n for n in columns if all(cell.settings.get(n) is None for cell in cells)]
        lacking += [str(plot.metric)] * (plot.metric not in part.objective.measures)
        if not lacking and (made := (_heat_map if plot.y else _line_plot)(part, cells, plot)):
            yield Picture(f"sweep_{place}", *made)
        elif lacking and len(study.parts) == 1:
            log.warning("a plot is left out: no finished trial has the column %s", lacking[0])


def _default_plots(part: Part) -> Sequence[Plot]:
    """For a sweep of one or two settings on one puzzle."""
    swept = [n for n in part.varied if n not in ("source", "solver_version", "puzzle_checksum")]
    if len({cell.shared["sorties"] for cell in part.cells} - {None}) > 1:
        swept.append("sorties")
    if len({cell.shared["puzzle"] for cell in part.cells}) > 1 or len(swept) not in (1, 2):
        return []
    y = swept[1] if len(swept) == 2 and len(part.solvers) > 1 else None
    return [Plot(x=swept[0], y=y, metric=metric.name) for metric in part.metrics]


def _line_plot(part: Part, cells: list[Cell], plot: Plot) -> tuple[str, Drawing]:
    axes, measure = [plot.x, "solver"], str(plot.metric)
    panels, selected = selection(
        split_into_panels(cells, axes, ["puzzle", "sorties", *part.varied])
    )
    charts = [
        line_chart(group, plot.x, measure)._replace(title=_title(group, axes, splitting))
        for splitting, group in panels
    ]
    partly = not all(cell.is_defined(measure) for cell in cells)
    gaps = "A mean is drawn only where every trial has a value." * partly
    note = note_on(cells, selected, "Means with 95% intervals.", gaps)
    label, present = part.objective.measures[measure], {cell.solver for cell in cells}
    legend = {s: look_of(s) for s in part.solvers if s in present and plot.x != "solver"}
    return f"{label} against {plot.x}", new_sheet(charts, plot.x, label, note, legend)


def _heat_map(part: Part, cells: list[Cell], plot: Plot) -> tuple[str, Drawing] | None:
    chosen = set(cells)
    compared = [c for c in part.comparisons if c.metric.name == plot.metric and c.solver in chosen]
    sizes = [abs(c.result.difference) for c in compared if math.isfinite(c.result.difference)]
    if not sizes or plot.y is None:
        return None
    axes, label = [plot.x, plot.y], compared[0].metric.label
    others = ["puzzle", "sorties", "solver", *part.varied]
    panels, selected = selection(split_into_panels(compared, axes, others))
    charts = []
    for splitting, group in panels:
        subject = f"{label}: {group[0].solver.solver} minus {part.baseline}"
        chart = heat_chart(group, plot.x, plot.y, max(sizes) or 1)
        charts.append(chart._replace(title=[subject, *_title(group, axes, splitting)]))
    note = note_on(
        cells,
        selected,
        "Orange favours the solver and purple the baseline. * marks a difference that is "
        "significant after Holm's correction.",
    )
    drawing = new_sheet(charts, plot.x, plot.y, note, {})
    return f"{label}: the advantage over {plot.x} and {plot.y}", drawing


def _title(group: Sequence[Point], axes: list[str], splitting: list[str]) -> list[str]:
    """The puzzle and the budgets, unless they vary within the panel, and what sets it apart."""
    settings = {name: value for point in group for name, value in point.settings.items()}
    usual = ("puzzle", "sorties", "step_budget", "time_budget")
    constant = [n for n in usual if len({point.settings[n] for point in group}) == 1]
    names = [name for name in (*constant, *splitting) if name not in (*axes, "puzzle", "solver")]
    return [*[str(settings["puzzle"])] * ("puzzle" in constant), *setting_words(settings, names)]
