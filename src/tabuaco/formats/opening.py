"""The first rows of a table, and how one of them would read as its header."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from tabuaco.formats.amounts import is_number
from tabuaco.formats.dialect import Columns
from tabuaco.formats.draft import EntryError
from tabuaco.formats.headers import PRIZE_TABLE, TableKind, recognise
from tabuaco.formats.rows import (
    COMMENT_MARKS,
    Row,
    cells_of,
    filled_width,
    find_delimiter,
    is_comment,
    sample_lines,
)
from tabuaco.formats.text import Text

Cells = list[str]


@dataclass(frozen=True)
class Opening:
    """The first rows of a table, and what the user said of it."""

    rows: list[Row]
    delimiter: str
    kind: TableKind
    named: Columns | None
    has_header: bool | None
    quoted: bool  # whether each line opens with a quote, as R's do

    @property
    def places(self) -> list[int] | None:
        """The columns that the user named, if by number."""
        names = [str(name) for name in self.named or ()]
        numbered = names and all(re.fullmatch(r"[1-9][0-9]{0,5}", name) for name in names)
        return [int(name) - 1 for name in names] if numbered else None

    def data_from(self, start: int) -> list[Cells]:
        data = [cells for _, cells in self.rows[start:] if not is_comment(cells)]
        return [cells for cells in data if not cells[0].startswith(COMMENT_MARKS)] or data

    def header_at(self, place: int) -> Cells:
        """That row, with each name above its column.

        A comment's mark may stand above a column or above none, and R names no row names.
        """
        cells, data = self.rows[place][1], self.data_from(place + 1)
        surplus = max(map(filled_width, data), default=0) - filled_width(cells)
        if len(cells) > 1 and re.fullmatch(r"[^\w\s]+", cells[0]):
            if (surplus >= 0 and self.delimiter != " ") or not any(row[0] for row in data):
                return ["", *cells[1:]]
            return cells[1:]
        if surplus == 1 and usual_width(data) > len(cells) and self._has_row_names(place, data):
            return ["", *cells]
        return [cells[0].lstrip("#% "), *cells[1:]]

    def _has_row_names(self, place: int, data: list[Cells]) -> bool:
        cells = self.rows[place][1]
        if is_comment(cells) or any(map(is_number, cells)):
            return False
        if self.quoted and has_row_numbers(data):
            return True
        if len(cells) < len(self.kind.roles):
            return self.kind is PRIZE_TABLE and recognise(cells, self.kind)[-1] is not None
        if self.delimiter == "," and all(row[-2].isdigit() for row in data if row[1:]):
            return False  # more likely, a decimal comma has split the amount
        firsts = [row[0] for row in data]
        if self.quoted:
            return len(set(firsts)) == len(firsts)
        if any(map(self.kind.knows, cells)):
            return has_row_numbers(data)
        return firsts == [str(n + 1) for n in range(len(data))] and is_number(data[0][-1])

    def columns_named_by(self, header: Cells) -> list[int] | None:
        """The columns, if this header has all that the user named or else one for each role."""
        if self.named is not None:
            folded = [cell.casefold() for cell in header]
            wanted = [str(name).casefold() for name in self.named]
            if self.places is None and all(name in folded for name in wanted):
                return [folded.index(name) for name in wanted]
            return None
        try:
            known = [column for column in recognise(header, self.kind) if column is not None]
        except EntryError:
            if len(header) < len(self.kind.roles) or any(map(is_number, header)):
                return None  # a title, or data between nodes with names like headers
            raise
        return known if len(known) == len(self.kind.roles) else None


def open_table(
    text: Text, kind: TableKind, chosen: str | None, named: Columns | None, has_header: bool | None
) -> Opening:
    """`chosen` is the user's delimiter, which may be meant for the other table."""
    lines = sample_lines(text)
    delimiter = find_delimiter([line for _, line in lines], kind, chosen)
    rows = [(number, cells) for number, line in lines if any(cells := cells_of(line, delimiter))]
    quoted = all(line.startswith(('"', *COMMENT_MARKS)) for _, line in lines)
    return Opening(rows, delimiter, kind, named, has_header, quoted)


def usual_width(data: Sequence[Cells]) -> int:
    return Counter(map(filled_width, data)).most_common(1)[0][0] if data else 0


def has_row_numbers(data: Sequence[Cells]) -> bool:
    firsts = [cells[0] for cells in data]
    return all(map(str.isdigit, firsts)) and len(set(firsts)) == len(firsts)
