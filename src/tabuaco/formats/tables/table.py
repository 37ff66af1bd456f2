"""A table whose header and columns are settled, and its rows of data."""

from collections.abc import Callable, Iterator
from itertools import islice

from tabuaco.errors import counted
from tabuaco.formats.draft import Draft
from tabuaco.formats.entries import EntryError, amount, located, quoted
from tabuaco.formats.tables.amounts import BLANKS, is_number
from tabuaco.formats.tables.columns import Reading, choose_columns, chosen_columns
from tabuaco.formats.tables.opening import Opening
from tabuaco.formats.tables.rows import (
    COMMENT_MARKS,
    Cells,
    Row,
    cell_at,
    filled_cells,
    is_comment,
    is_marked,
    split_rows,
    usual_width,
)

CELLS_TO_COMPARE = 50_000


class TextTable:
    """A table in a text file.

    Attributes
    ----------
    header, header_line : list of str, int
        They are empty and 0 if the table has no header.
    sample, first_line : list of rows, int
        The first rows of data, and the line on which they start.
    skipped : list of rows
        The titles and comments above the data.
    ids, amount : tuple of int, int or None
        The columns of the nodes, and of the cost or the prize.
    """

    def __init__(
        self, opening: Opening, needs_amount: bool = True, is_node: Callable[[str], bool] = bool
    ) -> None:
        self.text = opening.text
        self.kind = opening.kind
        self.delimiter = opening.delimiter
        self.notices = opening.notices
        self.header: Cells = []
        self.header_line = 0
        rows = opening.rows
        top = rows[0][0] if rows else 1
        if _is_adjacency_matrix(opening.data_from(0)):
            raise self.text.error(
                top, "this is an adjacency matrix, which is not read; list its edges"
            )
        header_place, start = opening.find_header()
        self.sample = opening.data_from(start)
        if header_place is not None:
            self.header = opening.header_at(header_place)
            self.header_line = rows[header_place][0]
            if not self.sample:
                raise self.text.error(self.header_line, "the table has a header and no rows")
        if not self.sample:
            raise self.text.error(top, self.kind.unknown)
        self.first_line = rows[start][0]
        self.skipped = [row for place, row in enumerate(rows[:start]) if place != header_place]

        with located(self.text.place(self.first_line)):
            reading = self._reading(opening, needs_amount, is_node)
        self.notices += reading.notices
        self.width = max(len(self.header) or usual_width(self.sample), max(reading.places) + 1)
        self.ids = reading.ids
        self.amount = reading.amount if needs_amount else None

    def _reading(
        self, opening: Opening, needs_amount: bool, is_node: Callable[[str], bool]
    ) -> Reading:
        """Take the columns that the user chose, or else work them out."""
        kind = self.kind
        if opening.chosen_columns:
            reading = chosen_columns(kind, self.header, opening.chosen_columns)
            if reading is None:
                names = ", ".join(map(str, opening.chosen_columns))
                raise EntryError(f"no header has the columns {names} (puzzle.{kind.prefix}columns)")
            return reading
        data = self.sample
        width = usual_width(data)
        has_spare_columns = width > kind.id_count + needs_amount
        if has_spare_columns:
            # In a large graph, the first few edges may have no node in common.
            rows = split_rows(self.text, self.delimiter, self.first_line)
            rows = islice(rows, max(CELLS_TO_COMPARE // width, len(data)))
            data = [cells for _, cells in rows if not is_marked(cells)] or data
        return choose_columns(kind, self.header, data, needs_amount, is_node)

    def rows(self, is_id: Callable[[str], bool]) -> Iterator[Row]:
        """Yield the rows of data. Refuse one that lacks a role's cell, or is too wide.

        `is_id` tells an id such as #python from a row that is commented out.
        """
        columns = Reading(self.ids, self.amount).places
        last_column = max(columns)
        first_id = self.ids[0]
        last_id = self.ids[-1]
        width = self.width
        all_marked = all(map(is_marked, self.sample))
        comments = 0
        for line, cells in split_rows(self.text, self.delimiter, self.first_line):
            # This loop runs for millions of rows, so it spells out `is_marked` to save the call.
            if cells[0].startswith(COMMENT_MARKS) and (
                is_comment(cells) or not (all_marked or is_id(cells[0]))
            ):
                comments += 1
                continue
            if len(cells) <= last_column or not (cells[first_id] and cells[last_id]):
                role = self.kind.roles[[cell_at(cells, column) for column in columns].index("")]
                raise self.text.error(line, f"the {role} is missing")
            if len(cells) > width and any(cells[width:]) and not cells[width].startswith("#"):
                raise self.text.error(
                    line,
                    f"this row has more than the table's {width} cells; quote any cell that "
                    "holds the delimiter, or set puzzle.delimiter",
                )
            yield line, cells
        if comments:
            self.notices.append(f"skipped {counted(comments, 'comment line')}")

    def account_for_skipped(self, draft: Draft) -> None:
        """Give notice of the titles above the data. Refuse one that is a broken row of data."""
        titles = [(line, cells) for line, cells in self.skipped if not is_marked(cells)]
        for line, cells in titles:
            if self.amount is None or len(cells) <= max(self.ids) or line < self.header_line:
                continue
            cell = cell_at(cells, self.amount)
            is_blank_prize = not self.kind.lists_edges and cell in BLANKS and len(cells) > 1
            ids = [cells[column] for column in self.ids]
            names_a_node = any(draft.find(name) is not None or is_number(name) for name in ids)
            if names_a_node and not is_blank_prize:
                with located(self.text.place(line)):
                    amount(cell, self.kind.amount)
        if titles:
            first = quoted(" ".join(filled_cells(titles[0][1])))
            lines = counted(len(titles), "line")
            self.notices.append(f"skipped {lines} above the data, from {first}")


def _is_adjacency_matrix(rows: list[Cells]) -> bool:
    """Tell whether the diagonal is empty, and the rows are symmetric or have the top's names."""
    widths = set(map(len, rows))
    if len(rows) < 3 or len(widths) > 1 or len(rows) > len(rows[0]):
        return False
    if any(rows[i][i].strip("0.e+") for i in range(1, len(rows))):
        return False
    mirrored = [[cells[i] for cells in rows] == row[: len(rows)] for i, row in enumerate(rows)]
    has_names = not rows[0][0]
    if has_names:
        return mirrored[0]
    return all(mirrored)
