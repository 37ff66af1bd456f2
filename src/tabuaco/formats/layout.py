"""Work out how a table is laid out: its delimiter, where its data starts, and its columns."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from tabuaco.formats.amounts import is_number
from tabuaco.formats.dialect import DELIMITERS
from tabuaco.formats.draft import EntryError, quoted
from tabuaco.formats.headers import TableKind, recognise
from tabuaco.formats.text import Text

SAMPLE_LINES = 200
TITLE_LINES = 5
Row = tuple[int, list[str]]  # a line number and the cells


@dataclass(frozen=True)
class Layout:
    delimiter: str
    columns: list[int]  # by role
    width: int
    first_line: int  # of the data
    header: list[str]
    skipped: list[Row]  # titles above the table, and a header that was not understood


def split_rows(text: Text, delimiter: str, first_line: int = 1) -> Iterator[Row]:
    """Every row from `first_line` on that is not blank."""
    lines = islice(text.lines(), first_line - 1, None)
    reader = _reader(lines, delimiter)
    try:
        for cells in reader:
            if any(cells := [*map(str.strip, cells)]):
                yield first_line - 1 + reader.line_num, cells
    except csv.Error as error:
        raise text.error(
            first_line - 1 + reader.line_num,
            f"a cell is too long, badly quoted or cut off ({error})",
        ) from None


def is_comment(cells: list[str]) -> bool:
    return cells[0] in ("#", "%") or cells[0].startswith(("# ", "% "))


def find_layout(
    text: Text, kind: TableKind, delimiter: str | None, named: Sequence[str | int] | None
) -> Layout:
    sample = list(
        islice(((n, s) for n, s in enumerate(text.lines(), 1) if s.strip()), SAMPLE_LINES)
    )
    mark = DELIMITERS[delimiter] if delimiter else _delimiter([s for _, s in sample], kind)
    rows = [(line, cells) for line, content in sample if any(cells := _cells(content, mark))]
    start = next((i for i, (_, cells) in enumerate(rows) if _is_data(cells, kind, named)), None)
    line = 1
    try:
        # A title such as "Exported,2024,12" can pass for data, so look a little further.
        for place, (line, cells) in enumerate(
            rows[: None if start is None else start + TITLE_LINES]
        ):
            header = _uncommented(cells)
            if len(header) >= len(kind.roles) and (columns := _by_header(header, kind, named)):
                return Layout(mark, columns, len(header), line + 1, header, rows[:place])
        line = rows[start or 0][0] if rows else 1
        if start is None and named:
            raise EntryError(
                f"no header has the columns {', '.join(map(str, named))} ({kind.setting})"
            )
        if start is None:
            raise EntryError(
                f"this is not {kind.name} ({', '.join(kind.roles)}) or another known format; "
                "puzzle.delimiter names a table's delimiter"
            )
        return _layout_by_position(rows, start, mark, kind, named)
    except EntryError as error:
        raise text.error(line, error) from None


def _reader(lines: Iterable[str], delimiter: str, strict: bool = True) -> Any:
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    else:  # blanks after a closing quote would trip the strict reader
        padding = re.compile(rf'((?:"[^"]*")+)( +(?={re.escape(delimiter)}|$))?')
        lines = (padding.sub(r"\1", line) if '" ' in line else line for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        return [cell.strip() for cell in next(_reader([line], delimiter, strict=False))]
    except csv.Error:
        return [line]


def _delimiter(lines: list[str], kind: TableKind) -> str:
    """The delimiter that gives most rows enough cells, one of them a number or a known header."""

    def fit(delimiter: str) -> int:
        rows = (_cells(line, delimiter) for line in lines)
        return sum(
            len(cells) >= len(kind.roles)
            and (any(map(is_number, cells)) or _by_header_or_none(cells, kind) is not None)
            for cells in rows
        )

    return max(DELIMITERS.values(), key=fit)  # the first wins a tie


def _uncommented(cells: list[str]) -> list[str]:
    """numpy and others write their header as a comment."""
    first = cells[0].lstrip("#% ")
    return cells[1:] if cells[0] in ("#", "%") and len(cells) > 1 else [first, *cells[1:]]


def _by_header_or_none(cells: list[str], kind: TableKind) -> list[int] | None:
    try:
        return _by_header(cells, kind, None)
    except EntryError:
        return []


def _by_header(
    cells: list[str], kind: TableKind, named: Sequence[str | int] | None
) -> list[int] | None:
    """The columns, if this row is a header that names them."""
    if named is not None:
        folded, wanted = [cell.casefold() for cell in cells], [str(n).casefold() for n in named]
        if _places(named) is None and all(name in folded for name in wanted):
            return [folded.index(name) for name in wanted]
        return None
    try:
        columns = recognise(cells, kind)
    except EntryError:
        if any(map(is_number, cells)):  # data, between nodes with names like headers
            return None
        raise
    known = [column for column in columns if column is not None]
    return known if len(known) == len(columns) else None


def _places(named: Sequence[str | int] | None) -> list[int] | None:
    if named is None or not all(re.fullmatch(r"[1-9][0-9]{0,5}", str(name)) for name in named):
        return None
    return [int(name) - 1 for name in named]


def _is_data(cells: list[str], kind: TableKind, named: Sequence[str | int] | None) -> bool:
    if is_comment(cells) or len(cells) < len(kind.roles):
        return False
    if places := _places(named):
        return max(places) < len(cells) and is_number(cells[places[-1]])
    return False if named else any(map(is_number, cells))


def _layout_by_position(
    rows: list[Row], start: int, mark: str, kind: TableKind, named: Sequence[str | int] | None
) -> Layout:
    """A table without a header that names its columns. It must leave no room for doubt."""
    count = len(kind.roles)
    data = [cells for _, cells in rows[start:] if not is_comment(cells)]
    width = Counter(map(_filled_width, data)).most_common(1)[0][0]
    columns = _places(named) or list(range(count))
    layout = Layout(mark, columns, max(width, count), rows[start][0], [], rows[:start])
    if named:
        return layout
    numeric = [
        column
        for column in range(width)
        if 2 * sum(column < len(cells) and is_number(cells[column]) for cells in data) >= len(data)
    ]
    above = rows[start - 1][1] if start else []
    # A row that names a node of the data is no header but a broken row, which the reader reports.
    names_a_node = any(cell in cells[: count - 1] for cells in data for cell in above[: count - 1])
    if _filled_width(above) == width >= count and not is_comment(above) and not names_a_node:
        known = recognise(above, kind)
        in_order = all(column in (None, role) for role, column in enumerate(known))
        hinted = width == count and (known[-1] is not None or None not in known[:-1])
        if not in_order or not (hinted or numeric == [count - 1]):
            raise EntryError(
                f"the header {quoted(', '.join(above))} does not say which column is which; "
                f"{kind.advice}"
            )
    elif width > count and max(numeric, default=0) != count - 1:
        raise EntryError(f"there are {width} columns and no header; {kind.advice}")
    return layout


def _filled_width(cells: list[str]) -> int:
    return max((place + 1 for place, cell in enumerate(cells) if cell), default=0)
