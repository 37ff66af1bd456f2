"""What the page holds, in order: the answer, one picture, the tables, and the folded detail."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from tabuaco.analysis.across_puzzles import MultipleComparison
from tabuaco.analysis.budgets import binding_axis, is_shared
from tabuaco.analysis.cells import Cell, natural_order
from tabuaco.analysis.comparisons import Comparison
from tabuaco.analysis.study import Part, Study
from tabuaco.errors import counted
from tabuaco.report.answers import answers_of
from tabuaco.report.figures.gallery import instance_pictures, puzzle_pictures, ranking_pictures
from tabuaco.report.figures.maps import map_pictures
from tabuaco.report.figures.sheets import Picture
from tabuaco.report.figures.sweeps import sweep_pictures
from tabuaco.report.figures.tuning import tuning_section
from tabuaco.report.file_names import part_name, ranking_name
from tabuaco.report.sentences import tallies
from tabuaco.report.tables.by_condition import means_table, tests_table
from tabuaco.report.tables.questions import answered_questions
from tabuaco.report.tables.table import Table

MAX_OPEN_ROWS = 30
MAX_INSTANCE_CURVES = 100
MAX_OPEN_RANKINGS = 2


class Fold(NamedTuple):
    """A section that opens on a click. It holds tables, pictures, sentences or further folds."""

    title: str
    items: Sequence[Any]


@dataclass
class Outline:
    """The items of each section of the page."""

    answers: list[Any] = field(default_factory=list)
    questions: list[Any] = field(default_factory=list)
    overview: list[Any] = field(default_factory=list)
    tables: list[Any] = field(default_factory=list)
    figures: list[Any] = field(default_factory=list)
    instances: list[Fold] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)  # all of them, to be saved


def outline_of(study: Study, tables: dict[str, Table]) -> Outline:
    """Lay out the page, for one objective after another. Nothing is drawn yet."""
    outline = Outline()
    for part in study.parts:
        _add_answers(outline, study, part)
        _add_pictures(outline, study, part)
        outline.tables += _tables(study, part, tables)
        outline.instances += _instances(study, part)
    outline.questions += answered_questions(study)
    return outline


def _add_answers(outline: Outline, study: Study, part: Part) -> None:
    """Add the answers of one objective, and fold all but the first few."""
    answers = answers_of(part)
    if len(study.parts) > 1:
        answers = [
            answer._replace(scope=f"objective={part.objective.name}, {answer.scope}")
            for answer in answers
        ]
    outline.answers += answers[:MAX_OPEN_RANKINGS]
    more = answers[MAX_OPEN_RANKINGS:]
    if more:
        outline.answers.append(Fold(f"Answers under other rules ({len(more)})", more))


def _add_pictures(outline: Outline, study: Study, part: Part) -> None:
    """Add the figures of one objective: one in the overview, and the others folded."""

    def next_number(stem: str) -> int:
        names = [picture.name for picture in outline.pictures if picture.name.startswith(stem)]
        return max((int(name.removeprefix(stem)) for name in names), default=0) + 1

    # A figure is a list of sheets. Only those with a panel for each puzzle have several.
    across = [[picture] for picture in ranking_pictures(study, part)]
    swept = [[picture] for picture in sweep_pictures(study, part, next_number("sweep_"))]
    maps = [[picture] for picture in map_pictures(part, next_number("map_"))]
    figures = [*across, *swept, *puzzle_pictures(part), *maps]
    leading_name = _leading_figure_name(part)
    leading = [sheets for sheets in figures if sheets[0].name == leading_name]
    asked_for = swept if part.plan.plots else []
    opening = next(iter([*asked_for, *across, *leading, *figures]), [])
    outline.overview += opening
    for sheets in figures:
        outline.pictures += sheets
        if sheets is not opening:
            title = sheets[0].title.partition(" (sheet ")[0]
            outline.figures.append(Fold(title, sheets))
    tuning = tuning_section(study.results.folders[0], part)
    if tuning:
        sentences, picture = tuning
        outline.overview += [*sentences, picture]
        outline.pictures.append(picture)


def _leading_figure_name(part: Part) -> str:
    """Name the figure that shows the leading metric best.

    The answer rests on final values. Curves show those too, but mislead without a shared axis.
    """
    axis = binding_axis(part.cells)
    if not is_shared(part.cells, axis):
        return f"final_{part.leading.slug}"
    averaged = (metric for metric in part.metrics if metric is part.leading.mean_of)
    return f"{next(averaged, part.leading).slug}_by_{axis}"


def _tables(study: Study, part: Part, tables: dict[str, Table]) -> Iterator[Any]:
    """Yield the tables of one objective in the page's order, the lesser ones folded."""

    def named(*stems: str) -> list[Table]:
        names = [part_name(stem, study, part) for stem in stems]
        return [tables[name] for name in names if name in tables]

    in_papers_layout = part.plan.paper_layout and part is study.parts[0]
    if in_papers_layout:
        yield from named("table_3_8", "table_3_9", "table_3_10", "table_3_11")
    for place, across in enumerate(part.rankings):
        is_open = place < MAX_OPEN_RANKINGS and not in_papers_layout
        yield from _ranking_tables(study, part, across, tables, is_open)
    for name, table in tables.items():
        if name.startswith("benchmark") and part.objective.answer == "trees":
            is_open = name == "benchmark" and not part.rankings
            yield table if is_open else _folded(table)
    is_brief = (part.plan.pools or not part.rankings) and not in_papers_layout
    for table in named("means", "tests", "nests"):
        if table.length <= MAX_OPEN_ROWS and is_brief:
            yield table
        elif part.plan.pools or table.name.startswith("nests"):
            # Means and tests that are not pooled stand under each instance instead.
            yield _folded(table)
    verdicts = [tally for metric in part.metrics for tally in tallies(part, metric)]
    if verdicts:
        yield Fold(f"The tests against {part.labels[part.baseline]}, counted", verdicts)
    if not in_papers_layout:
        yield from map(_folded, named("puzzles"))


def _ranking_tables(
    study: Study, part: Part, across: MultipleComparison, tables: dict[str, Table], is_open: bool
) -> Iterator[Any]:
    """Yield the tables of one set of rules. Only the leading metric's may stand open."""
    for place, ranking in enumerate(part.rankings[across]):
        ranks, instances, pairs = (
            tables[ranking_name(stem, study, part, ranking)]
            for stem in ("ranks", "instances", "pairs")
        )
        if place == 0 and is_open:
            yield ranks
            yield instances if len(across.rows) <= 2 * MAX_OPEN_ROWS else _folded(instances)
            yield _folded(pairs)
        else:
            yield Fold(ranks.title, [replace(ranks, title=""), instances, pairs])


def _folded(table: Table) -> Fold:
    return Fold(table.title, [replace(table, title="")])


def _instances(study: Study, part: Part) -> Iterator[Fold]:
    """Yield a fold for each puzzle, with its curve, its means and its tests."""
    cells: dict[str, list[Cell]] = defaultdict(list)
    tests: dict[str, list[Comparison]] = defaultdict(list)
    for cell in sorted(part.conditions, key=natural_order):
        cells[cell.instance].append(cell)
    for comparison in part.comparisons:
        if comparison.solver.unit == "trial":
            tests[comparison.solver.instance].append(comparison)
    for name, own in cells.items():
        tables = [means_table(part, own)]
        if tests[name]:
            tables.append(tests_table(part, tests[name]))
        # The fold's title names the puzzle, so the tables lose their first column.
        items = [replace(table, name="", columns=table.columns[1:]) for table in tables]
        facts = [counted(int(own[0].fact(f"{noun}s")), noun) for noun in ("node", "edge", "prize")]
        if len(study.parts) > 1:
            facts.append(f"objective={part.objective.name}")
        curves = instance_pictures(part, own) if len(cells) <= MAX_INSTANCE_CURVES else ()
        yield Fold(f"{name} ({', '.join(facts)})", [*curves, *items])
