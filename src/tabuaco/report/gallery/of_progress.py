"""The pictures with a panel for each puzzle and set of rules: curves, final values and maps."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from tabuaco.analysis.budgets import BUDGETS, binding_axis
from tabuaco.analysis.cells import Cell
from tabuaco.analysis.study import Part
from tabuaco.errors import TabuacoError, log
from tabuaco.objectives.metric import Metric
from tabuaco.report.figures.chart import Chart, Drawing
from tabuaco.report.figures.looks import Look, looks_of
from tabuaco.report.figures.progress import MAX_POINTS, curve_chart, final_chart
from tabuaco.report.figures.scenes import MAX_EDGES, stored_scene
from tabuaco.report.figures.sheet import new_sheet
from tabuaco.report.figures.sweeps import split_into_panels
from tabuaco.report.gallery.pictures import Picture, note_on, selection, sheets
from tabuaco.report.labels import place_words, setting_words

MAX_CURVES = 12  # in a panel
MAX_NAMED_STRIPS = 32  # characters of names under a panel; beyond, the legend names them
MAX_MAPS = 3
_BAND = (
    "Lines are means and bands 95% intervals. A line ends where its solver's allowance did, and a "
    "trial that finished early keeps its last value."
)

Panel = tuple[list[str], list[Cell]]  # with the words of its title


def progress_pictures(part: Part) -> Iterator[Picture]:
    cells = [cell for cell in part.cells if cell.trials]
    for metric in part.metrics if cells else ():
        for against in ("sorties", "steps", "seconds"):
            if chosen := _worth_drawing(part, cells, metric, against):
                yield from _curve_sheets(part, chosen, metric, against)
        yield from _final_sheets(part, cells, metric)


def instance_drawings(part: Part, cells: Sequence[Cell]) -> Iterator[Drawing]:
    """For the conditions of one puzzle: the leading metric, against the budget that bound."""
    for title, group in _panels(part, [cell for cell in cells if cell.trials]):
        against, legend = binding_axis(group), _legend(part, group, marker="")
        chart = curve_chart(*_labelled(part, group), part.leading, against)
        axes = against.capitalize(), part.leading.label
        yield new_sheet([chart._replace(title=title)], *axes, "", legend, size=(4.8, 2.3))


def map_pictures(part: Part, first: int) -> Iterator[Picture]:
    """For each puzzle, its last condition: that of most sorties, and of tabu if it ran."""
    by_puzzle: dict[str, Cell] = {}
    for cell in (cell for cell in part.conditions if cell.trials):
        earlier = by_puzzle.get(name := cell.shared["puzzle"], cell)
        if earlier.puzzle_name == cell.puzzle_name:  # of its placements, the first
            by_puzzle[name] = cell
    chosen = [cell for name, cell in by_puzzle.items() if name in part.plan.maps]
    for place, cell in enumerate(chosen or list(by_puzzle.values())[:MAX_MAPS], first):
        if cell.fact("edges") > MAX_EDGES:
            log.warning("%s has no map: it has over %d edges", cell.puzzle_name, MAX_EDGES)
            continue
        try:
            scene, trial = stored_scene(cell.results, cell.entries[0])
        except TabuacoError as error:
            log.warning("a map is left out: %s", error)
            continue
        words = [*place_words(part, cell), cell.contestant, f"trial {trial}"]
        yield Picture(f"map_{place}", f"Map of {', '.join(words)}", scene)


def _worth_drawing(part: Part, cells: list[Cell], metric: Metric, against: str) -> list[Cell]:
    """Sorties always, steps for the first metric, and otherwise the budgets that were stated."""
    if against == "sorties" or (against == "steps" and metric is part.metrics[0]):
        return cells
    return [cell for cell in cells if cell.shared[BUDGETS[against].rule]]


def _curve_sheets(part: Part, cells: list[Cell], metric: Metric, against: str) -> Iterator[Picture]:
    panels, selected = selection(_panels(part, cells))
    charts = [
        curve_chart(*_labelled(part, group), metric, against)._replace(title=title)
        for title, group in panels
    ]
    partly = "A mean is drawn only where every trial has a value." * bool(metric.why_undefined)
    name, title = f"{metric.slug}_by_{against}", f"{metric.label} against {against}"
    note, legend = note_on(cells, selected, _BAND, partly), _legend(part, cells, marker="")
    yield from sheets(name, title, charts, (against.capitalize(), metric.label), note, legend)


def _final_sheets(part: Part, cells: list[Cell], metric: Metric) -> Iterator[Picture]:
    def chart(title: list[str], group: list[Cell]) -> Chart:
        drawn = final_chart(*_labelled(part, group), metric.name)
        if max(len(name) + 1 for name in _labelled(part, group)[0]) * len(group) > MAX_NAMED_STRIPS:
            counts = {
                at: name.partition("\n")[2].split(" ")[0] for at, name in drawn.x.ticks.items()
            }
            drawn = drawn._replace(x=drawn.x._replace(ticks=counts))
        return drawn._replace(title=title)

    panels, selected = selection(_panels(part, cells))
    units = " or ".join(sorted({cell.unit for cell in cells}))
    note = note_on(
        cells,
        selected,
        f"A point is one {units}; the black mark is the mean with its 95% interval.",
        f"At most {MAX_POINTS:,} are drawn." * any(cell.units > MAX_POINTS for cell in cells),
        "A number under a strip counts those that have a value."
        * (not all(cell.is_defined(metric.name) for cell in cells)),
    )
    legend = _legend(part, cells, line="")
    charts, title = [chart(*panel) for panel in panels], f"{metric.label}, at the end"
    yield from sheets(f"final_{metric.slug}", title, charts, ("", metric.label), note, legend)


def _panels(part: Part, cells: Sequence[Cell]) -> list[Panel]:
    """If a place has too many contestants for one panel, their parameters split it."""
    places = defaultdict(list)
    for cell in cells:
        places[tuple(place_words(part, cell))].append(cell)
    panels: list[Panel] = []
    for words, group in places.items():
        parameters = part.varied if _are_split(part) else []
        for names, own in split_into_panels(group, [], parameters):
            settings = {name: value for cell in own for name, value in cell.own.items()}
            panels.append(([*words, *setting_words(settings, names)], own))
    return panels


def _are_split(part: Part) -> bool:
    """Whether variants get panels of their own, where each goes by its solver's name."""
    return len(part.contestants) > max(MAX_CURVES, len(part.solvers))


def _labelled(part: Part, cells: Sequence[Cell]) -> tuple[dict[str, Cell], dict[str, Look]]:
    named = {cell.solver if _are_split(part) else cell.contestant: cell for cell in cells}
    looks = looks_of(
        {name: name for name in part.solvers} if _are_split(part) else part.contestants
    )
    ordered = {name: look for name, look in looks.items() if name in named}
    return {name: named[name] for name in ordered}, ordered


def _legend(part: Part, cells: Sequence[Cell], **without: str) -> dict[str, Look]:
    return {name: look._replace(**without) for name, look in _labelled(part, cells)[1].items()}
