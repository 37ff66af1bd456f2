"""The kinds of plot that a report has, and the pictures that each gives for a study."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from tabuaco.analysis.budgets import binding_axis
from tabuaco.analysis.cells import Cell, natural_order
from tabuaco.analysis.names import some_of
from tabuaco.analysis.rankings import Ranking
from tabuaco.analysis.study import Part, Study
from tabuaco.objectives.metric import Metric
from tabuaco.report.caveats import caveats_on
from tabuaco.report.figures.across_puzzles import (
    attainment,
    final_means,
    profile,
    ranks,
    size_of_means,
    size_of_ranks,
)
from tabuaco.report.figures.progress import (
    curve,
    final_values,
    level_of_curves,
    level_of_final_values,
)
from tabuaco.report.figures.sheets import MAX_PANELS, WIDE, Panel, Picture, selection
from tabuaco.report.figures.style import Look, family_of, looks_of
from tabuaco.report.figures.sweeps import split_into_panels
from tabuaco.report.file_names import SLUGS, numbered, ranking_name
from tabuaco.report.wording import (
    amount,
    in_sentence,
    joined,
    place_words,
    scope_of,
    setting_words,
)

PANELS_PER_SHEET = 16
MAX_LEADING_PANELS = 160
MAX_CURVES = 12  # in a panel, give or take the variants of one solver


class PlotKind(NamedTuple):
    """One kind of figure. In `stem` and `title`, {} stands for the metric."""

    stem: str
    title: str
    draw: Callable[..., str]  # It returns its caption.
    shows: Callable[[Part, Metric, Cell], object] = lambda *_: True
    size: Callable[[Ranking], tuple[float, float]] = lambda _: WIDE
    # If a panel would show just one value, `level` returns it, and a sentence replaces the panel.
    level: Callable[[Mapping[Cell, Look], str], float | None] = lambda *_: None


def _curves(against: str, shows: Callable[[Part, Metric, Cell], object]) -> PlotKind:
    """Declare the curves against one axis. A metric that averages another has none of its own."""

    def has_own_curve(part: Part, metric: Metric, cell: Cell) -> object:
        return metric.mean_of not in part.metrics and shows(part, metric, cell)

    return PlotKind(
        stem=f"{{}}_by_{against}",
        title=f"{{}} against {against}",
        draw=partial(curve, against=against),
        shows=has_own_curve,
        level=level_of_curves,
    )


def _is_shown_by_steps(part: Part, metric: Metric, cell: Cell) -> object:
    return metric is part.metrics[0] or cell.shared["step_budget"]


def _is_timed(part: Part, metric: Metric, cell: Cell) -> object:
    return cell.shared["time_budget"]


def _is_leading(part: Part, metric: Metric, cell: Cell) -> object:
    return metric is part.leading


def _has_quality(part: Part, metric: Metric, cell: Cell) -> object:
    """Show a plot of quality once, with the leading metric, if every trial has a quality."""
    return metric is part.leading and cell.is_defined(part.objective.quality.name)


def _has_quality_of_fixed_prizes(part: Part, metric: Metric, cell: Cell) -> object:
    return _has_quality(part, metric, cell) and not cell.is_moving


# These kinds have a panel for each puzzle, which draw(ax, looks, metric) makes.
BY_PUZZLE = [
    _curves("sorties", lambda *_: True),
    _curves("steps", _is_shown_by_steps),
    _curves("seconds", _is_timed),
    PlotKind("final_{}", "{}, at the end", final_values, level=level_of_final_values),
]
# These have a picture for each ranking, by draw(ax, part, ranking). The first opens the report.
ACROSS_PUZZLES = [
    PlotKind("instances", "Each instance's {}", final_means, _is_leading, size_of_means),
    PlotKind("ranks", "Mean rank by {}", ranks, size=size_of_ranks),
    PlotKind("attainment", "Targets reached", attainment, _has_quality_of_fixed_prizes),
    PlotKind("profile", "Performance profile", profile, _has_quality),
]
STEMS = ["sweep", "map", "tuning"]
STEMS += [re.escape(kind.stem).replace(r"\{\}", SLUGS) for kind in (*BY_PUZZLE, *ACROSS_PUZZLES)]


def ranking_pictures(study: Study, part: Part) -> Iterator[Picture]:
    """Yield each kind of picture across puzzles, for each ranking that it suits."""
    for across, rankings in part.rankings.items():
        scope = scope_of(part, across)
        for kind in ACROSS_PUZZLES:
            for ranking in rankings:
                if all(kind.shows(part, ranking.metric, cell) for cell in across.cells):
                    yield Picture(
                        ranking_name(kind.stem, study, part, ranking),
                        f"{kind.title.format(in_sentence(ranking.metric))}: {scope}",
                        [Panel("", partial(kind.draw, part=part, ranking=ranking))],
                        caveats_on(across.cells),
                        kind.size(ranking),
                    )


def puzzle_pictures(part: Part) -> Iterator[list[Picture]]:
    """Yield the sheets of each metric and each kind that has a panel for each puzzle."""
    for metric in part.metrics:
        for kind in BY_PUZZLE:
            cells = [cell for cell in part.cells if kind.shows(part, metric, cell)]
            if any(cell.trials for cell in cells):
                yield _sheets(part, cells, kind, metric)


def instance_pictures(part: Part, cells: Sequence[Cell]) -> Iterator[Picture | str]:
    """Yield one puzzle's curves of the leading metric, against the budget that bound."""
    metric = part.leading
    for words, looks in _groups(part, cells):
        title = ", ".join(words)
        level = level_of_curves(looks, metric.name)
        if level is None:
            draw = partial(curve, looks=looks, metric=metric.name, against=binding_axis([*looks]))
            yield Picture("", title, [Panel(title, draw)], size=(6, 2.8))
        else:
            yield _left_out(metric, level, [title])


def _sheets(part: Part, cells: list[Cell], kind: PlotKind, metric: Metric) -> list[Picture]:
    """Make a panel for each puzzle and set of rules, and deal the panels evenly onto sheets."""
    groups = _groups(part, cells)
    _, *first_rules = groups[0][0]
    common = [word for word in first_rules if all(word in words for words, _ in groups)]
    panels = []
    titles_by_level = defaultdict(list)
    for words, looks in groups:
        title = ", ".join(word for word in words if word not in common)
        level = kind.level(looks, metric.name)
        if level is None:
            panels.append(Panel(title, partial(kind.draw, looks=looks, metric=metric.name)))
        else:
            titles_by_level[level].append(title)
    most = MAX_LEADING_PANELS if metric is part.leading else MAX_PANELS
    shown, selection_note = selection(panels, most)
    left_out = [_left_out(metric, level, titles) for level, titles in titles_by_level.items()]
    title = ", ".join([kind.title.format(metric.label), *common])
    count = math.ceil(len(shown) / PANELS_PER_SHEET) or 1
    size = math.ceil(len(shown) / count)
    sheets = []
    for place in range(count):
        notes = [selection_note, caveats_on(cells)]
        if place == 0:
            notes = left_out + notes
        sheet = Picture(
            numbered(kind.stem.format(metric.slug), place),
            title if count == 1 else f"{title} (sheet {place + 1} of {count})",
            shown[place * size : (place + 1) * size],
            joined(*notes),
        )
        sheets.append(sheet)
    return sheets


def _left_out(metric: Metric, level: float, titles: list[str]) -> str:
    """Name the panels that are not drawn, because all that they would show is `level`."""
    places = "; ".join(titles) if "," in "".join(titles) else some_of(titles, MAX_LEADING_PANELS)
    value = f"every solver's {in_sentence(metric)} is {amount(level)} throughout"
    return f"Not drawn, since {value}: {places}."


def _groups(part: Part, cells: Sequence[Cell]) -> list[tuple[list[str], dict[Cell, Look]]]:
    """Group cells into panels, each with the words of its title and the look of its cells.

    The many variants of a sweep are split by their parameters, and many solvers into groups.
    """
    places = defaultdict(list)
    for cell in sorted((cell for cell in cells if cell.trials), key=natural_order):
        places[tuple(place_words(part, cell))].append(cell)
    most_variants = max(Counter(part.variants.values()).values())
    are_split = len(part.variants) > MAX_CURVES and most_variants > 2
    solvers = {name: name for name in part.solvers} if are_split else part.variants
    looks = looks_of(solvers, part.labels)
    swept = _swept_parameters(part) if are_split else []
    groups = []
    for words, group in places.items():
        for names, own in split_into_panels(group, [], swept):
            settings = {name: value for cell in own for name, value in cell.own.items()}
            named = {cell.solver if are_split else cell.variant: cell for cell in own}
            drawn = [(named[name], look) for name, look in looks.items() if name in named]
            title = [*words, *setting_words(settings, names)]
            shares = _dealt_out(drawn)
            for place, share in enumerate(shares, 1):
                numbering = [f"group {place} of {len(shares)}"] if len(shares) > 1 else []
                groups.append(([*title, *numbering], share))
    return groups


def _swept_parameters(part: Part) -> list[str]:
    """List the settings that differ between a solver's variants, and not just between solvers."""
    values = defaultdict(set)
    for cell in part.cells:
        for name in part.varied:
            values[cell.solver, name].add(cell.own.get(name))
    swept = {name for (_, name), taken in values.items() if len(taken) > 1}
    return [name for name in part.varied if name in swept]


def _dealt_out(drawn: list[tuple[Cell, Look]]) -> list[dict[Cell, Look]]:
    """Deal too many curves for one panel into several.

    A solver stays with its tuned form. The first curve, which is the baseline's, is in each panel.
    """
    if len(drawn) <= MAX_CURVES:
        return [dict(drawn)]
    baseline, *others = drawn
    families = defaultdict(list)
    for cell, look in others:
        families[family_of(cell.solver)].append((cell, look))
    fair_share = len(others) / math.ceil(len(others) / (MAX_CURVES - 1))
    shares: dict[int, list[tuple[Cell, Look]]] = defaultdict(lambda: [baseline])
    dealt = 0
    for family in families.values():
        shares[int((dealt + len(family) / 2) / fair_share)] += family
        dealt += len(family)
    return [dict(share) for share in shares.values()]
