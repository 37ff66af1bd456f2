"""From a table's text to rows of cells: delimiters, quotes and comments."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from tabuaco.formats.amounts import is_number
from tabuaco.formats.dialect import DELIMITERS
from tabuaco.formats.draft import EntryError
from tabuaco.formats.headers import TableKind, recognise
from tabuaco.formats.text import Text

SAMPLE_LINES = 200
COMMENT_MARKS = ("#", "%")
Row = tuple[int, list[str]]  # a line number and the cells
_COMMENT = re.compile(r"([#%]+|~)(\s|$)")
_TNTP_METADATA = re.compile(r"<(NUMBER OF|FIRST THRU|ORIGINAL HEADER|END OF METADATA)")


def split_rows(text: Text, delimiter: str, first_line: int = 1) -> Iterator[Row]:
    """Every row from `first_line` on that is not blank."""
    lines = islice(text.lines(), first_line - 1, None)
    if _is_bare(text, delimiter):  # the usual table is split much quicker without the CSV rules
        for number, line in enumerate(lines, first_line):
            if any(
                cells := line.split() if delimiter == " " else line.rstrip("\n").split(delimiter)
            ):
                yield number, cells
        return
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


def sample_lines(text: Text) -> list[tuple[int, str]]:
    lines = ((number, line) for number, line in enumerate(text.lines(), 1) if line.strip())
    return [(n, line) for n, line in islice(lines, SAMPLE_LINES) if not _TNTP_METADATA.match(line)]


def find_delimiter(lines: list[str], kind: TableKind, chosen: str | None) -> str:
    """The chosen one, unless it splits no line."""
    content = [line for line in lines if not _COMMENT.match(line)]
    if chosen and any(_fits(content, DELIMITERS[chosen], kind)):
        return DELIMITERS[chosen]
    return _guess_delimiter(content, kind)


def is_comment(cells: list[str]) -> bool:
    """A mark with text straight after it may also start an id, which the whole table tells."""
    return bool(_COMMENT.match(cells[0]))


def filled_width(cells: list[str]) -> int:
    return max((place + 1 for place, cell in enumerate(cells) if cell), default=0)


def cells_of(line: str, delimiter: str) -> list[str]:
    try:
        return [cell.strip() for cell in next(_reader([line], delimiter, strict=False))]
    except csv.Error:
        return [line]


def _is_bare(text: Text, delimiter: str) -> bool:
    """Whether no cell is quoted or padded."""
    signs = '"\v\f' if delimiter == " " else '"\v\f \t'.replace(delimiter, "")
    return text.utf8.isascii() and not any(sign in text.utf8 for sign in signs.encode())


def _reader(lines: Iterable[str], delimiter: str, strict: bool = True) -> Any:
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    else:  # blanks after a closing quote would trip the strict reader
        padding = re.compile(rf'((?:"[^"]*")+)( +(?={re.escape(delimiter)}|$))?')
        lines = (padding.sub(r"\1", line) if '" ' in line else line for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _guess_delimiter(lines: list[str], kind: TableKind) -> str:
    """The one that gives most rows an amount or, in a table without amounts, just splits them."""
    fits = {delimiter: _fits(lines, delimiter, kind) for delimiter in DELIMITERS.values()}
    by_amounts = max(fits, key=lambda delimiter: fits[delimiter][0])  # the first wins a tie
    by_cells = max(fits, key=lambda delimiter: fits[delimiter][1])
    with_amounts = fits[by_amounts][0]
    # Blanks split titles too, so that tells nothing.
    splits_all = by_cells != " " and fits[by_cells][1] == len(lines) > 2 * with_amounts
    return by_amounts if with_amounts and not splits_all else by_cells


def _fits(lines: list[str], delimiter: str, kind: TableKind) -> tuple[int, int]:
    """How many lines are a full row, with a number or a known header, and how many split at all."""
    rows = [cells for line in lines if len(cells := cells_of(line, delimiter)) > 1]
    full = (cells for cells in rows if len(cells) >= len(kind.roles))
    return sum(any(map(is_number, cells)) or _is_header(cells, kind) for cells in full), len(rows)


def _is_header(cells: list[str], kind: TableKind) -> bool:
    try:
        return None not in recognise(cells, kind)
    except EntryError:
        return True
