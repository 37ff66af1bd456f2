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
    header: str
    cells: list[str]
    kind: Kind = "number"
    in_csv: list[str] | None = None  # if the cells there are others
    bold: frozenset[int] = frozenset()
    csv_header: str | None = None  # likewise
    group: str = ""  # the heading that it shares with its neighbours
    repeats: bool = False  # in each block of a split table, as keys and settings do


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    caption: str
    columns: list[Column]  # in the order of CSV
    sources: list[str]  # by row, for CSV, which has no caption
    totals: int = 0  # how many of the last rows sum up the others
    records: list[Column] | None = None  # the columns of CSV, if it has other rows altogether

    @property
    def length(self) -> int:
        return len(self.columns[0].cells)

    @property
    def shown(self) -> list[Column]:
        """For readers. A setting that is the same in every row moves to the note."""
        results = [c for c in self.columns if c.kind not in ("key", "setting", "data")]
        keys = [column for column in self.columns if column.kind == "key"]
        settings = [c for c in self.columns if c.kind == "setting" and len(set(c.cells)) > 1]
        return [*keys, *results, *settings]

    @property
    def note(self) -> str:
        constant = [c for c in self.columns if c.kind == "setting" and len(set(c.cells)) == 1]
        facts = "; ".join(f"{c.header}: {c.cells[0]}" for c in constant if c.cells[0])
        return f"{facts}. {self.caption}" if facts else self.caption

    def blocks(self, room: int, width: Callable[[Column], int] | None = None) -> list[list[Column]]:
        """Split to fit `room` characters. Each block repeats the columns that identify a row."""
        shown = self.shown
        keys, settings = ([c for c in shown if c.kind == kind] for kind in ("key", "setting"))
        widths = {id(column): (width or width_of)(column) + 2 for column in shown}
        results = shown[len(keys) : len(shown) - len(settings)]
        runs = [
            run
            for heading, group in groups_of(results)
            for run in ([group] if heading else [[column] for column in group])
        ]
        blocks = [keys.copy()]
        for run in runs:
            taken = sum(widths[id(column)] for column in [*blocks[-1], *run, *settings])
            if taken > room and run is not runs[0]:
                blocks.append([*keys, *(column for column in blocks[-1] if column.repeats)])
            blocks[-1] += run
        return [[*block, *settings] for block in blocks]


def groups_of(columns: list[Column]) -> list[tuple[str, list[Column]]]:
    return [(heading, list(run)) for heading, run in groupby(columns, lambda column: column.group)]


def width_of(column: Column, length: Callable[[str], int] = len) -> int:
    """In characters, if a long header and prose may wrap."""
    header = [column.header] if len(column.header) <= 8 else column.header.split()
    widest = max(map(length, [*header, *column.cells]))
    return min(widest, PROSE_WIDTH) if column.kind == "prose" else widest


def to_markdown(table: Table) -> str:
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
    def lines(column: Column) -> list[str]:
        cells = column.in_csv or column.cells
        if column.kind not in ("key", "text"):
            cells = [c.replace(",", "") if _GROUPED_NUMBER.fullmatch(c) else c for c in cells]
        return [inert_cell(cell) for cell in [column.csv_header or column.header, *cells]]

    columns = table.records or table.columns
    if not table.records and all(column.header != "Source" for column in columns):
        columns = [*columns, Column("Source", table.sources, "text")]
    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows(zip(*map(lines, columns), strict=True))
    return output.getvalue()
