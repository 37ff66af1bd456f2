"""The first rows of a table: which are a title, which is the header, and where the data start."""

import re

from tabuaco.formats.tables.amounts import BLANKS, is_number
from tabuaco.formats.tables.columns import chosen_columns
from tabuaco.formats.tables.flags import (
    are_flags,
    are_flags_and_no_ids,
    names_costs,
    names_terminal_flags,
)
from tabuaco.formats.tables.headers import TableKind
from tabuaco.formats.tables.rows import (
    COMMENT_MARKS,
    Cells,
    cell_at,
    cells_of,
    filled_cells,
    filled_width,
    find_delimiter,
    is_comment,
    is_marked,
    sample_lines,
    usual_width,
)
from tabuaco.formats.text import Text

TITLE_LINES = 5


class Opening:
    """The first rows of a table, among which its header is sought.

    A *place* is a position in `rows`, which leaves out blank lines.

    Attributes
    ----------
    chosen_columns, has_header
        What the user said of this table, or None.
    """

    def __init__(self, text: Text, kind: TableKind) -> None:
        self.text = text
        self.kind = kind
        self.chosen_columns = getattr(text.dialect, f"{kind.prefix}columns")
        self.has_header = getattr(text.dialect, f"{kind.prefix}header")
        self.notices: list[str] = []
        lines = sample_lines(text)
        self.delimiter = find_delimiter(list(lines.values()), kind.is_row, text.dialect.delimiter)
        rows = ((number, cells_of(line, self.delimiter)) for number, line in lines.items())
        self.rows = [(number, cells) for number, cells in rows if any(cells)]
        self._is_quoted_as_by_r = all(
            line.startswith(('"', *COMMENT_MARKS)) for line in lines.values()
        )

    def data_from(self, start: int) -> list[Cells]:
        """Return the rows from a place on, without comments. If all are marked, they are data."""
        data = [cells for _, cells in self.rows[start:] if not is_comment(cells)]
        return [cells for cells in data if not is_marked(cells)] or data

    def header_at(self, place: int) -> Cells:
        """Read a row as a header, with each name above its column.

        A comment's mark may stand above a column or above none, and R names no row names.
        """
        _, cells = self.rows[place]
        data = self.data_from(place + 1)
        unnamed_columns = max(map(filled_width, data), default=0) - filled_width(cells)
        opens_with_lone_mark = len(cells) > 1 and re.fullmatch(r"[^\w\s]+", cells[0])
        if opens_with_lone_mark:
            mark_has_a_column = unnamed_columns >= 0 and self.delimiter != " "
            if mark_has_a_column or not any(row[0] for row in data):
                return ["", *cells[1:]]
            return cells[1:]
        lacks_one_name = unnamed_columns == 1 and usual_width(data) > len(cells)
        if lacks_one_name and self._has_row_names(cells, data):
            return ["", *cells]
        return [cells[0].lstrip("#% "), *cells[1:]]

    def find_header(self) -> tuple[int | None, int]:
        """Return the place of the header, or None, and the place of the first row of data."""
        first_with_amount = self._first_row_with_amount()
        if first_with_amount is None:
            start = self._first_row_of_ids()
            search_end = len(self.rows)
        else:
            start = first_with_amount
            # A title such as "Exported,2024,12" can pass for data, so the search goes further.
            search_end = min(start + TITLE_LINES, len(self.rows))
        if self.has_header is False:
            return None, start
        for place in range(search_end):
            if self._names_the_columns(self.header_at(place)):
                return place, place + 1
        if start == len(self.rows):
            return None, start
        if first_with_amount is None and self._is_header_of_ids(start):
            return start, start + 1
        above = self._header_above(start)
        if above is not None:
            return above, start
        if self.has_header or (start == 0 and self._is_numbered_header()):
            return start, start + 1
        return None, start

    def _names_the_columns(self, header: Cells) -> bool:
        """Tell whether a row has the names that the user chose, or else a name for each role."""
        if self.chosen_columns is None:
            return self.kind.is_header(header) or self._names_flags_or_costs(header)
        if self._places_chosen_by_number():
            return False
        return chosen_columns(self.kind, header, self.chosen_columns) is not None

    def _names_flags_or_costs(self, header: Cells) -> bool:
        """Tell whether a prize table's row names the node, and something in the place of prizes."""
        if self.kind.lists_edges or any(map(is_number, header)):
            return False
        others = [name for name in header if not self.kind.knows(name)]
        has_stand_in = any(names_terminal_flags(name) or names_costs(name) for name in others)
        return has_stand_in and bool(self.kind.called("node", header))

    def _places_chosen_by_number(self) -> tuple[int, ...]:
        """Return the columns that the user chose, if numbers and not names chose them."""
        reading = self.chosen_columns and chosen_columns(self.kind, [], self.chosen_columns)
        return reading.places if reading else ()

    def _has_row_names(self, header: Cells, data: list[Cells]) -> bool:
        """Tell whether a header is one name short because R wrote row names under no name."""
        if is_comment(header) or any(map(is_number, header)):
            return False
        firsts = [row[0] for row in data]
        are_distinct = len(set(firsts)) == len(firsts)
        are_row_numbers = are_distinct and all(map(str.isdigit, firsts))
        prize_columns = [] if self.kind.lists_edges else self.kind.called("prize", header)
        if self._is_quoted_as_by_r and are_row_numbers:
            return True
        if len(header) < len(self.kind.roles):
            return bool(prize_columns)
        if self.delimiter == "," and all(row[-2].isdigit() for row in data if len(row) > 1):
            return False  # More likely, a decimal comma has split the amount.
        if self._is_quoted_as_by_r or prize_columns == [0]:
            return are_distinct
        if any(map(self.kind.knows, header)):
            return are_row_numbers
        counts_from_one = firsts == [str(number) for number in range(1, len(data) + 1)]
        return counts_from_one and is_number(data[0][-1])

    def _first_row_with_amount(self) -> int | None:
        """Find the first row that has a cost or a prize. Return None if the table has none."""
        chosen = self._places_chosen_by_number()
        role_count = len(self.kind.roles)

        def has_amount(cells: Cells) -> bool:
            if is_comment(cells) or len(cells) < role_count:
                return False
            if len(chosen) == role_count:
                return max(chosen) < len(cells) and is_number(cells[chosen[-1]])
            return any(map(is_number, cells))

        places = (place for place, (_, cells) in enumerate(self.rows) if has_amount(cells))
        first = next(places, None)
        # Most prizes may be blank, but few costs may: the odd number is rather a node's name.
        if first is None or not self.kind.lists_edges:
            return first
        width = usual_width(self.data_from(first))
        as_wide = [cells for cells in self.data_from(0) if filled_width(cells) == width]
        if 3 * sum(map(has_amount, as_wide)) < len(as_wide):
            return None
        return first

    def _first_row_of_ids(self) -> int:
        """Find the first row of the usual width. Return the number of rows if there is none."""
        data = self.data_from(0)
        width = max(usual_width(data), 2)
        for place, (_, cells) in enumerate(self.rows):
            if filled_width(cells) == width and cells in data:
                return place
        return len(self.rows)

    def _is_header_of_ids(self, place: int) -> bool:
        """Tell a header from an edge in a table without amounts: its words are no nodes."""
        header = self.header_at(place)
        data = self.data_from(place + 1)
        if any(map(is_number, header)):
            return False
        if not self.kind.lists_edges and _heads_flags(header, data):
            return True
        named_ids = self.kind.named_ids(header)
        if named_ids:
            return not _names_a_node(header, data, named_ids[0])
        ids_are_numbers = bool(data) and all(is_number(cells[0]) for cells in data)
        return ids_are_numbers and not _names_a_node(header, data, (0, 1))

    def _header_above(self, start: int) -> int | None:
        """Find the nearest row above that is as wide as the data, if it can be a header."""
        data = self.data_from(start)
        for place in reversed(range(start)):
            header = self.header_at(place)
            if usual_width(data) <= filled_width(header) <= max(map(len, data)):
                return place if self._can_be_header(place, header, data) else None
        return None

    def _can_be_header(self, place: int, header: Cells, data: list[Cells]) -> bool:
        """Tell a header with unfamiliar names from prose, and from a broken row of data."""
        if any(map(is_number, header)):
            return False
        leading = tuple(range(self.kind.id_count))
        names = filled_cells(header)
        _, written = self.rows[place]
        if written[0].startswith((*COMMENT_MARKS, "~")):
            # Prose can have a header's words, but does not start with them.
            return leading in self.kind.named_ids(names[: len(leading)])
        # A row that names a node is a broken row of data, which the reader reports.
        names_in_data = {cell for row in data for cell in row}.intersection(names)
        return not _names_a_node(header, data, leading) and len(names_in_data) < 2

    def _is_numbered_header(self) -> bool:
        """Tell whether the first row is pandas' default header, 0,1,2, and say so in a notice."""
        line, cells = self.rows[0]
        data = self.data_from(1)
        has_index = not cells[0]
        numbers = cells[1:] if has_index else cells
        if not data or numbers != [str(number) for number in range(len(numbers))]:
            return False
        # Where pandas is not the likely writer, the other rows must speak against this one.
        id_count = self.kind.id_count
        pandas_is_likely = self.delimiter != " " and len(cells) >= len(self.kind.roles)
        occurs_again = any(sorted(row[:id_count]) == cells[:id_count] for row in data)
        ids_are_words = not any(is_number(cell) for row in data for cell in row[:id_count])
        row = f"{self.delimiter.join(cells)!r} in line {line}"
        setting = f"set puzzle.{self.kind.prefix}header"
        if has_index or pandas_is_likely or occurs_again or ids_are_words:
            self.notices.append(
                f"skipped {row} as pandas' default header; if it is data, {setting}=false"
            )
            return True
        self.notices.append(f"took {row} as data; if it is pandas' default header, {setting}=true")
        return False


def _heads_flags(row: Cells, data: list[Cells]) -> bool:
    """Tell whether a row has a name above a column of flags."""
    return any(
        name not in BLANKS
        and not are_flags([name])
        and are_flags_and_no_ids([cell_at(cells, column) for cells in data])
        for column, name in enumerate(row)
    )


def _names_a_node(row: Cells, data: list[Cells], columns: tuple[int, ...]) -> bool:
    """Tell whether one of a row's cells in these columns occurs in them again, among the data."""
    nodes = {cells[column] for cells in data for column in columns if column < len(cells)}
    return any(row[column] in nodes for column in columns if column < len(row) and row[column])
