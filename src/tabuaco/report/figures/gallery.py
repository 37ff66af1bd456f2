"""The figures of a report."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from matplotlib.figure import Figure

from tabuaco.analysis.cells import Cell
from tabuaco.analysis.study import Study
from tabuaco.errors import TabuacoError, log
from tabuaco.report.figures import maps
from tabuaco.report.figures.progress import MAX_POINTS, draw_curves, draw_final_values
from tabuaco.report.figures.scenes import stored_scene
from tabuaco.report.figures.sheet import new_sheet
from tabuaco.report.figures.sweeps import Point, draw_heat_map, draw_lines, split_into_panels
from tabuaco.report.labels import METRIC_LABELS, describe, setting_text, source_note
from tabuaco.store.plan import COMPARED_METRICS, Plot

MAX_PANELS = 12
MAX_MAPS = 3
_BAND = "Lines are means and bands 95% intervals; a trial that stopped early keeps its last value."
_WHOLE_GAP = "A gap is drawn only where every trial has located every prize."
_POINTS = "A point is one {unit}; the black mark is the mean with its 95% interval."


class Picture(NamedTuple):
    name: str
    title: str
    figure: Figure


def all_pictures(study: Study) -> Iterator[Picture]:
    if cells := [cell for cell in study.cells if cell.trials]:
        yield from _sweep_pictures(study, cells)
        yield from _progress_pictures(study, cells)
        yield from _map_pictures(study, cells)


def _progress_pictures(study: Study, cells: list[Cell]) -> Iterator[Picture]:
    groups = split_into_panels(cells, [], ["puzzle", "sorties", *study.varied])
    # An even selection, so that a large grid is seen from end to end.
    shown = groups[:: math.ceil(len(groups) / MAX_PANELS)]
    titles = [describe(_merged(group), study.varied) for _, group in shown]
    note = _note(study, cells, len(shown), len(groups))
    points = _POINTS.format(unit=" or ".join(sorted({cell.unit for cell in cells})))
    if any(len(cell.sample("prizes_found")) > MAX_POINTS for cell in cells):
        points += f" At most {MAX_POINTS:,} are drawn."
    for name, metric, against, explanation in (
        ("prizes_by_sorties", "prizes_found", "sorties", _BAND),
        ("prizes_by_steps", "prizes_found", "steps", _BAND),
        ("gap_by_sorties", "gap_pct", "sorties", f"{_BAND} {_WHOLE_GAP}"),
        ("final_prizes", "prizes_found", None, points),
        ("final_gap", "gap_pct", None, f"{points} Those that missed a prize have no gap."),
    ):
        label, x_label = METRIC_LABELS[metric], (against or "").capitalize()
        legend = study.solvers if against else []
        figure, panels = new_sheet(titles, x_label, label, f"{note} {explanation}", legend)
        draw = partial(draw_curves, against=against) if against else draw_final_values
        for ax, (_, group) in zip(panels, shown, strict=True):
            draw(ax, group, [cell.solver for cell in group], metric)
        yield Picture(
            name, f"{label} against {against}" if against else f"{label}, at the end", figure
        )


def _sweep_pictures(study: Study, cells: list[Cell]) -> Iterator[Picture]:
    for place, plot in enumerate(study.results.manifest.plan.plots or _default_plots(study), 1):
        wanted = None if plot.conditions is None else set(plot.conditions)
        chosen = [c for c in cells if wanted is None or any(e.id in wanted for e in c.entries)]
        axes = [plot.x, plot.y] if plot.y else [plot.x]
        if all(any(cell.settings.get(axis) is not None for cell in chosen) for axis in axes):
            make = _heat_map if plot.y else _line_plot
            if made := make(study, chosen, plot):
                yield Picture(f"sweep_{place}", *made)
        else:
            log.warning(
                "a plot is left out: no finished trial has the column %s", " and ".join(axes)
            )


def _default_plots(study: Study) -> Sequence[Plot]:
    """For a sweep of one or two settings on one puzzle."""
    swept = [name for name in study.varied if name not in ("source", "solver_version")]
    if len({cell.shared["sorties"] for cell in study.cells}) > 1:
        swept.append("sorties")
    if len({cell.shared["puzzle"] for cell in study.cells}) > 1 or len(swept) not in (1, 2):
        return []
    y = swept[1] if len(swept) == 2 and study.comparisons else None
    return [Plot(x=swept[0], y=y, metric=metric) for metric in COMPARED_METRICS]


def _line_plot(study: Study, cells: list[Cell], plot: Plot) -> tuple[str, Figure]:
    axes = [plot.x, "solver"]
    groups = split_into_panels(cells, axes, ["puzzle", "sorties", *study.varied])
    shown = groups[:MAX_PANELS]
    note = f"{_note(study, cells, len(shown), len(groups))} Means with 95% intervals."
    if plot.metric == "gap_pct":
        note += f" {_WHOLE_GAP}"
    label = METRIC_LABELS[plot.metric]
    titles = [_title(group, axes, splitting) for splitting, group in shown]
    solvers = [solver for solver in study.solvers if any(c.solver == solver for c in cells)]
    figure, panels = new_sheet(titles, plot.x, label, note, [] if plot.x == "solver" else solvers)
    for ax, (_, group) in zip(panels, shown, strict=True):
        draw_lines(ax, group, plot.x, plot.metric)
    return f"{label} against {plot.x}", figure


def _heat_map(study: Study, cells: list[Cell], plot: Plot) -> tuple[str, Figure] | None:
    compared = [c for c in study.comparisons if c.metric == plot.metric and c.solver in cells]
    sizes = [abs(c.result.difference) for c in compared if math.isfinite(c.result.difference)]
    if not sizes or plot.y is None:
        return None
    axes = [plot.x, plot.y]
    groups = split_into_panels(compared, axes, ["puzzle", "sorties", "solver", *study.varied])
    shown = groups[:MAX_PANELS]
    label = METRIC_LABELS[plot.metric]
    titles = [
        [
            f"{label}: {group[0].solver.solver} minus {study.baseline}",
            *_title(group, axes, splitting),
        ]
        for splitting, group in shown
    ]
    note = (
        f"{_note(study, cells, len(shown), len(groups))} Orange favours the solver and purple "
        "the baseline. * marks a difference that is significant after Holm's correction."
    )
    figure, panels = new_sheet(titles, plot.x, plot.y, note, [])
    for ax, (_, group) in zip(panels, shown, strict=True):
        draw_heat_map(ax, group, plot.x, plot.y, max(sizes) or 1)
    return f"{label}: the advantage over {plot.x} and {plot.y}", figure


def _map_pictures(study: Study, cells: list[Cell]) -> Iterator[Picture]:
    """For each puzzle, its last condition: that of most sorties, and of tabu if it ran."""
    wanted = study.results.manifest.plan.maps
    by_puzzle = {cell.shared["puzzle"]: cell for cell in cells}
    chosen = [cell for name, cell in by_puzzle.items() if name in wanted]
    for place, cell in enumerate(chosen or list(by_puzzle.values())[:MAX_MAPS], 1):
        entry = next(entry for entry in cell.entries if len(cell.results.measures_of(entry)))
        if cell.fact("edges") > maps.MAX_EDGES:
            log.warning(
                "%s has no map: it has over %d edges", entry.puzzle["puzzle"], maps.MAX_EDGES
            )
            continue
        try:
            scene, number = stored_scene(cell.results, entry)
        except TabuacoError as error:
            log.warning("a map is left out: %s", error)
            continue
        varied = [*study.varied, *(["puzzle_seed"] if cell.unit == "placement" else [])]
        words = [*describe(entry.shared | entry.own, varied), cell.solver, f"trial {number}"]
        yield Picture(
            f"map_{place}", f"Map of {', '.join(words)}", maps.map_figure(scene, ", ".join(words))
        )


def _merged(group: Sequence[Point]) -> dict[str, object]:
    return {name: value for point in group for name, value in point.settings.items()}


def _title(group: Sequence[Point], axes: list[str], splitting: list[str]) -> list[str]:
    """The puzzle, the budget unless it varies within the panel, and what sets the panel apart."""
    settings = _merged(group)
    apart = [name for name in splitting if name not in ("puzzle", "sorties", "solver")]
    puzzle, sorties, *rest = describe(settings, apart)
    constant = {name: len({p.settings[name] for p in group}) == 1 for name in ("puzzle", "sorties")}
    if (budget := settings["step_budget"]) and "step_budget" not in (*axes, *apart):
        rest.append(f"step_budget={setting_text(budget)}")
    return [*[puzzle] * constant["puzzle"], *[sorties] * constant["sorties"], *rest]


def _note(study: Study, cells: Sequence[Cell], shown: int, total: int) -> str:
    parts = (
        source_note(cell.shared["source"] for cell in cells),
        study.shortfall,
        f"{shown} of {total} panels are shown." if shown < total else None,
    )
    return " ".join(filter(None, parts))
