"""A table, and its forms in Markdown and CSV, with every name kept as plain text."""

import csv
import io
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby
from typing import Literal

from tabuaco.formats.files import inert_cell

PROSE_WIDTH = 28
_MARKDOWN_SPECIAL = re.compile(r"[\\`*|<>\[\]$~&#]|(?<![^\W_])_|_(?![^\W_])")
_GROUPED_NUMBER = re.compile(r"-?\d{1,3}(,\d{3})+(\.\d+)?")

# Keys and settings identify a row: keys stand left of the results, and settings right of them.
# Data is for CSV alone, because a key already says it to a reader.
Kind = Literal["key", "text", "number", "prose", "setting", "data"]


@dataclass(frozen=True)
class Column:
    """One column, with its cells as text."""

    header: str
    cells: list[str]
    kind: Kind = "number"
    in_csv: list[str] | None = None  # the cells for CSV, if they differ
    bold: frozenset[int] = frozenset()
    csv_header: str | None = None  # the header for CSV, if it differs
    group: str = ""  # the heading that it shares with its neighbours
    repeats: bool = False  # whether it stands in each block of a split table, as keys do
    summary: str = ""  # sentences that replace the column in LaTeX, where width is scarce


@dataclass(frozen=True)
class Table:
    """A table, from which its forms for the page, the terminal and each file are made."""

    name: str
    title: str
    caption: str
    columns: list[Column]  # in the order of CSV
    sources: list[str]  # by row, for CSV, which has no caption
    totals: int = 0  # how many of the last rows sum up the others
    records: list[Column] | None = None  # the columns of CSV, if it has other rows altogether
    last_in_csv: tuple[Column, ...] = ()  # further columns of CSV, which follow the source

    @property
    def length(self) -> int:
        return len(self.columns[0].cells)

    @property
    def shown(self) -> list[Column]:
        """List the columns for readers. A setting that never varies moves to the note."""
        keys = self._of_kind("key")
        results = self._of_kind("text", "number", "prose")
        settings = [column for column in self._of_kind("setting") if len(set(column.cells)) > 1]
        return [*keys, *results, *settings]

    @property
    def note(self) -> str:
        """Return the caption, after the settings that are the same in every row."""
        constant = [column for column in self._of_kind("setting") if len(set(column.cells)) == 1]
        facts = "; ".join(f"{each.header}: {each.cells[0]}" for each in constant if each.cells[0])
        return f"{facts}. {self.caption}" if facts else self.caption

    def blocks(self, room: int, width: Callable[[Column], int] | None = None) -> list[list[Column]]:
        """Split the columns to fit `room` characters, with the keys and settings in each block."""
        shown = self.shown
        keys = self._of_kind("key")
        settings = [column for column in shown if column.kind == "setting"]
        widths = {id(column): (width or width_of)(column) + 2 for column in shown}
        runs = []  # The columns of one run stay together.
        for heading, group in groups_of(self._of_kind("text", "number", "prose")):
            runs += [group] if heading else [[column] for column in group]
        blocks = [keys.copy()]
        for run in runs:
            taken = sum(widths[id(column)] for column in [*blocks[-1], *run, *settings])
            if taken > room and run is not runs[0]:
                blocks.append([*keys, *(column for column in blocks[-1] if column.repeats)])
            blocks[-1] += run
        return [[*block, *settings] for block in blocks]

    def _of_kind(self, *kinds: Kind) -> list[Column]:
        return [column for column in self.columns if column.kind in kinds]


def groups_of(columns: list[Column]) -> list[tuple[str, list[Column]]]:
    """Group neighbouring columns by the heading that they share, which may be empty."""
    return [(heading, list(run)) for heading, run in groupby(columns, lambda column: column.group)]


def width_of(column: Column, length: Callable[[str], int] = len) -> int:
    """Count the characters across a column, given that a long header and prose may wrap."""
    header = [column.header] if len(column.header) <= 8 else column.header.split()
    widest = max(map(length, [*header, *column.cells]))
    return min(widest, PROSE_WIDTH) if column.kind == "prose" else widest


def to_markdown(table: Table) -> str:
    """Write a table as Markdown, with its title above and its note below."""

    def escaped(text: str) -> str:
        return _MARKDOWN_SPECIAL.sub(r"\\\g<0>", " ".join(text.split()))

    def lines(column: Column) -> list[str]:
        cells = [escaped(cell) for cell in column.cells]
        marked = (f"**{cell}**" if row in column.bold else cell for row, cell in enumerate(cells))
        header = f"{column.group}: {column.header}" if column.group else column.header
        return [escaped(header), "---:" if column.kind == "number" else "---", *marked]

    rows = zip(*map(lines, table.shown), strict=True)
    body = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    return f"**{escaped(table.title)}**\n\n{body}\n\n{escaped(table.note)}\n"


def to_csv(table: Table) -> str:
    """Write a table as CSV, with plain numbers and no cell that a spreadsheet would run."""

    def lines(column: Column) -> list[str]:
        cells = column.in_csv or column.cells
        if column.kind not in ("key", "text"):
            cells = [
                cell.replace(",", "") if _GROUPED_NUMBER.fullmatch(cell) else cell for cell in cells
            ]
        return [inert_cell(cell) for cell in [column.csv_header or column.header, *cells]]

    columns = table.records or table.columns
    if not table.records and all(column.header != "Source" for column in columns):
        columns = [*columns, Column("Source", table.sources, "text")]
    columns = [*columns, *table.last_in_csv]
    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows(zip(*map(lines, columns), strict=True))
    return output.getvalue()
