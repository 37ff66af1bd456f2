"""Progress and results on the terminal. No name is ever read as rich's markup."""

import shlex
import sys
import time
from pathlib import Path

from rich import box, progress
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from tabuaco.errors import counted
from tabuaco.report.markup import Column, Table
from tabuaco.report.sentences import sentence, verdicts_of
from tabuaco.workflow.publishing import Published
from tabuaco.workflow.sweeping import Sweep

SECONDS_BETWEEN_LINES = 5
MAX_ROWS = 40
MAX_SENTENCES = 8
PROSE_WIDTH = 28
WIDTH_OF_A_PIPE = 200


class ProgressDisplay:
    """A bar on a terminal, and a plain line every few seconds elsewhere."""

    def __init__(self, sweep: Sweep, folder: Path) -> None:
        self._wanted = sum(condition.entry.trials for condition in sweep.conditions)
        self._opening = f"of {counted(len(sweep.conditions), 'condition')} into {folder}"
        self._last_line = time.monotonic()
        self._noun: str | None = None  # of the phase that is under way
        self.has_started = False
        self.bar = _new_bar()

    def __call__(self, done: int, total: int, noun: str = "trial") -> None:
        if noun != self._noun:
            self._begin(total, noun)
        elif sys.stderr.isatty():
            self.bar.update(self._task, completed=done)
        elif done == total or time.monotonic() - self._last_line >= SECONDS_BETWEEN_LINES:
            self._last_line = time.monotonic()
            verb = "run" if noun == "trial" else "worked out"
            print(f"{done:,} of {counted(total, noun)} {verb}", file=sys.stderr)
        if done == total:
            self.close()

    def _begin(self, total: int, noun: str) -> None:
        self.close()
        self._noun, self.has_started, self.bar = noun, True, _new_bar()
        if noun == "trial":
            stored = self._wanted - total
            kept = f" ({stored:,} are stored already)" if stored > 0 else ""
            print(f"Running {counted(total, noun)} {self._opening}{kept}", file=sys.stderr)
        elif total:
            print(f"Working out {counted(total, noun)}", file=sys.stderr)
        self._task = self.bar.add_task("", total=total)
        if sys.stderr.isatty():
            self.bar.start()

    def close(self) -> None:
        if self.bar.live.is_started:
            self.bar.stop()


def _new_bar() -> progress.Progress:
    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn()
    return progress.Progress(*columns, console=Console(stderr=True), transient=True)


def show_results(published: Published) -> None:
    width = None if sys.stdout.isatty() else WIDTH_OF_A_PIPE
    console = Console(width=width, markup=False, emoji=False, highlight=False)
    study, folder = published.study, published.folder
    for table in published.tables:
        if table.name == "nests" or (table.name == "means") != published.has_report:
            _print_table(console, table, folder)
    if study.comparisons:
        few = len(study.comparisons) <= MAX_SENTENCES
        sentences = [sentence(study, comparison) for comparison in study.comparisons]
        console.print(*(sentences if few else verdicts_of(study).tallies), "", sep="\n")
    print(f"Results: {folder}")
    if published.has_report:
        print(f"Report:  {folder / 'report.html'}")
    else:
        print(f"For figures and an HTML report: tabuaco report {shlex.quote(str(folder))}")


def _print_table(console: Console, table: Table, folder: Path) -> None:
    console.print(f"\n{table.title}", style="bold")
    for columns in _blocks(table.columns, console.width):
        shown = RichTable(
            box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True
        )
        for column in columns:
            shown.add_column(
                Text(column.header),
                justify="right" if column.kind == "number" else "left",
                overflow="fold",
                width=None if column.kind == "prose" else _width(column),
            )
        for row in zip(*(column.cells[:MAX_ROWS] for column in columns), strict=True):
            shown.add_row(*map(Text, row))
        console.print(shown)
    if len(table.rows) > MAX_ROWS:
        path = folder / "tables" / f"{table.name}.md"
        console.print(f"... and {len(table.rows) - MAX_ROWS:,} more rows in {path}")
    console.print(table.caption, "", sep="\n", style="dim", width=min(console.width, 100))


def _blocks(columns: list[Column], room: int) -> list[list[Column]]:
    """Split a table that is too wide, repeating its key columns, so that no number is cut."""
    keys = [column for column in columns if column.kind == "key"]
    blocks = [list(keys)]
    for column in (column for column in columns if column.kind != "key"):
        if len(blocks[-1]) > len(keys) and sum(_width(c) + 2 for c in [*blocks[-1], column]) > room:
            blocks.append(list(keys))
        blocks[-1].append(column)
    return blocks


def _width(column: Column) -> int:
    header = [column.header] if len(column.header) <= 8 else column.header.split()
    widest = max(map(cell_len, [*header, *column.cells[:MAX_ROWS]]))
    return min(widest, PROSE_WIDTH) if column.kind == "prose" else widest
