"""Results on the terminal. No name is ever read as rich's markup."""

import os
import shlex
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from tabuaco.analysis.study import Part, Study
from tabuaco.report.answers import ranking_answers
from tabuaco.report.caveats import shortfall
from tabuaco.report.file_names import part_name, ranking_name
from tabuaco.report.sentences import MAX_SENTENCES, sentence, tallies
from tabuaco.report.tables.questions import answered_questions
from tabuaco.report.tables.table import Column, Table, width_of
from tabuaco.runner.sweep import Outcome
from tabuaco.workflow.publishing import Published
from tabuaco.workflow.sweeping import describe_failures

TRIALS_FAILED = 1
MAX_ROWS = 40
MAX_RANKINGS = 3
MAX_VARIANTS_FOR_ALL_METRICS = 3  # With more variants, only the leading metric is tallied.
WIDTH_OF_A_PIPE = 200
MIN_NAME_WIDTH = 6
MAX_NOTE_WIDTH = 100


def conclude(published: Published, outcome: Outcome) -> int:
    """Show the results of a run, and return its exit code."""
    show_results(published)
    if not outcome.failures:
        return 0
    print(f"error: {describe_failures(published, outcome)}", file=sys.stderr)
    return TRIALS_FAILED


def show_results(published: Published) -> None:
    """Print the main tables, the verdicts, and where the rest is to be found."""
    is_width_known = sys.stdout.isatty() or "COLUMNS" in os.environ
    width = None if is_width_known else WIDTH_OF_A_PIPE
    console = Console(width=width, markup=False, emoji=False, highlight=False)
    study = published.study
    folder = published.folder
    for part in study.parts:
        for name in _table_names(study, part):
            if name in published.tables:
                _print_table(console, published.tables[name], folder)
        _print_verdicts(console, part)
    for answer in answered_questions(study):
        if isinstance(answer, Table):
            _print_table(console, answer, folder)
        else:
            console.print(answer, "", sep="\n")
    missing = shortfall([cell for part in study.parts for cell in part.cells])
    if missing:
        print(missing)
    print(f"Results: {folder}")
    if published.has_report:
        print(f"Report:  {folder / 'report.html'}")
    else:
        print(f"For figures and an HTML report: tabuaco report {shlex.quote(str(folder))}")


def _table_names(study: Study, part: Part) -> list[str]:
    """Choose the tables of one part of the study that are worth showing on a terminal."""
    if part.plan.paper_layout:
        return [part_name(f"table_3_{number}", study, part) for number in range(8, 12)]
    names = []
    rankings_suffice = part.rankings and (len(part.cells) > MAX_ROWS or part.plan.unit == "puzzle")
    if not rankings_suffice:
        names += [part_name(stem, study, part) for stem in ("means", "nests")]
    ranks = [ranking_name("ranks", study, part, ranked[0]) for ranked in part.rankings.values()]
    return names + ranks[:MAX_RANKINGS]


def _print_verdicts(console: Console, part: Part) -> None:
    """Print what the tests against the baseline found, and then what the rankings found."""
    lines = _test_verdicts(part)
    if lines:
        console.print(*lines, "", sep="\n")
    for answer in ranking_answers(part):
        console.print(f"{answer.scope}: {answer.headline}", style="bold")
        if len(part.rankings) <= MAX_RANKINGS:
            console.print(*answer.details, "", sep="\n")
        else:
            console.print("")


def _test_verdicts(part: Part) -> list[str]:
    """Word each of a few tests, or tally many. Among many solvers, the rankings speak alone."""
    if len(part.comparisons) <= MAX_SENTENCES:
        return [sentence(part, comparison) for comparison in part.comparisons]
    if part.rankings and len(part.variants) > MAX_SENTENCES:
        return []
    metrics = part.metrics if len(part.variants) <= MAX_VARIANTS_FOR_ALL_METRICS else [part.leading]
    counts = [tally for metric in metrics for tally in tallies(part, metric)]
    return ["The tests against the baseline, counted:", *counts]


def _print_table(console: Console, table: Table, folder: Path) -> None:
    """Print the first rows of a table, in as many blocks of columns as the terminal needs."""
    # A table without a name has no file in which to read its other rows.
    rows = MAX_ROWS if table.name else table.length
    width = _column_widths(table, rows, console.width)
    console.print(f"\n{table.title}", style="bold")
    for columns in table.blocks(console.width + 2, width):
        console.print(_rich_table(columns, rows, width))
    if table.length > rows:
        path = folder / "tables" / f"{table.name}.md"
        console.print(f"... and {table.length - rows:,} more rows in {path}")
    console.print(table.note, "", sep="\n", style="dim", width=min(console.width, MAX_NOTE_WIDTH))


def _column_widths(table: Table, rows: int, line_width: int) -> Callable[[Column], int]:
    """Return a function that gives a column's width. Names fold to leave room for a number."""
    names = [column for column in table.shown if column.kind in ("key", "setting")]
    widest_number = max(width_of(column) for column in table.shown if column.kind == "number")
    room_for_names = line_width - widest_number - 2 * len(names) - 2
    names_fit = sum(map(width_of, names)) <= room_for_names

    def width(column: Column) -> int:
        unfolded = width_of(replace(column, cells=column.cells[:rows]), cell_len)
        if names_fit or column not in names:
            return unfolded
        return min(unfolded, max(MIN_NAME_WIDTH, room_for_names // len(names)))

    return width


def _rich_table(columns: Sequence[Column], rows: int, width: Callable[[Column], int]) -> RichTable:
    """Lay out the first `rows` cells of some columns."""
    shown = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for column in columns:
        shown.add_column(
            Text(column.header),
            justify="right" if column.kind == "number" else "left",
            overflow="fold",
            width=None if column.kind == "prose" else width(column),
        )
    for row in zip(*(column.cells[:rows] for column in columns), strict=True):
        shown.add_row(*map(Text, row))
    return shown
