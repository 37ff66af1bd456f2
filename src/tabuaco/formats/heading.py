"""Find where a table's data starts, and which row above it is the header."""

from typing import NamedTuple

from tabuaco.formats.amounts import is_number
from tabuaco.formats.headers import PRIZE_TABLE, recognise, twin_columns
from tabuaco.formats.opening import Cells, Opening, usual_width
from tabuaco.formats.rows import COMMENT_MARKS, filled_width, is_comment

TITLE_LINES = 5


class Heading(NamedTuple):
    header: int | None  # a place among the opening rows
    start: int  # of the data
    notice: str | None = None


def find_heading(opening: Opening) -> Heading:
    with_amount = _first_row_with_amount(opening)
    start = _first_row_of_ids(opening) if with_amount is None else with_amount
    if opening.has_header is False:
        return Heading(None, start)
    # A title such as "Exported,2024,12" can pass for data, so look a little further.
    for place in range(len(opening.rows))[: None if with_amount is None else start + TITLE_LINES]:
        if opening.columns_named_by(opening.header_at(place)):
            return Heading(place, place + 1)
    if start == len(opening.rows):
        return Heading(None, start)
    if with_amount is None and _is_header_of_ids(opening, start):
        return Heading(start, start + 1)
    if (above := _header_above(opening, start)) is not None:
        return Heading(above, start)
    if opening.has_header:
        return Heading(start, start + 1)
    return _numbered_heading(opening) if start == 0 else Heading(None, start)


def id_columns(header: Cells, opening: Opening) -> list[int] | None:
    """The columns of the nodes, if the header says which they are."""
    known = [column for column in recognise(header, opening.kind)[:-1] if column is not None]
    if len(known) == opening.kind.id_count:
        return known
    return None if opening.kind is PRIZE_TABLE else twin_columns(header)


def _first_row_with_amount(opening: Opening) -> int | None:
    """None in a table without amounts, where the odd row may still have a number for a name."""
    places, count = opening.places, len(opening.kind.roles)

    def has_amount(cells: Cells) -> bool:
        if is_comment(cells) or len(cells) < count:
            return False
        if places and len(places) == count:
            return max(places) < len(cells) and is_number(cells[places[-1]])
        return any(map(is_number, cells))

    first = next((i for i, (_, cells) in enumerate(opening.rows) if has_amount(cells)), None)
    if first is None or opening.kind is PRIZE_TABLE:  # whose amounts may be blank
        return first
    width = usual_width(opening.data_from(first))
    alike = [has_amount(cells) for cells in opening.data_from(0) if filled_width(cells) == width]
    return first if 3 * sum(alike) >= len(alike) else None


def _first_row_of_ids(opening: Opening) -> int:
    data = opening.data_from(0)
    width = max(usual_width(data), 2)
    first = next((cells for cells in data if filled_width(cells) == width), None)
    return next((i for i, row in enumerate(opening.rows) if row[1] is first), len(opening.rows))


def _is_header_of_ids(opening: Opening, place: int) -> bool:
    """Without amounts, a header differs from an edge only in that its words are no nodes."""
    header, data = opening.header_at(place), opening.data_from(place + 1)
    if any(map(is_number, header)):
        return False
    ends = id_columns(header, opening)
    if _names_a_node(header, data, ends or [0, 1]):
        return False
    return bool(ends or (data and all(is_number(cells[0]) for cells in data)))


def _header_above(opening: Opening, start: int) -> int | None:
    """The nearest row above that is as wide as the data, if it can be a header."""
    data = opening.data_from(start)
    for place in reversed(range(start)):
        header = opening.header_at(place)
        if usual_width(data) <= filled_width(header) <= max(map(len, data)):
            if any(map(is_number, header)):
                return None
            if opening.rows[place][1][0].startswith((*COMMENT_MARKS, "~")):
                return place if _is_worded_as_header(header, opening) else None
            # A row that names a node is a broken row of data, which the reader reports.
            ends = list(range(opening.kind.id_count))
            return None if _names_a_node(header, data, ends) else place
    return None


def _is_worded_as_header(comment: Cells, opening: Opening) -> bool:
    """Prose can have the same words, but does not start with them."""
    named = [cell for cell in comment if cell]
    first = named[: opening.kind.id_count]
    return id_columns(first, opening) == list(range(opening.kind.id_count))


def _names_a_node(row: Cells, data: list[Cells], columns: list[int]) -> bool:
    nodes = {cells[column] for cells in data for column in columns if column < len(cells)}
    return any(row[column] in nodes for column in columns if column < len(row) and row[column])


def _numbered_heading(opening: Opening) -> Heading:
    """pandas numbers the columns that have no names, which looks just like a row of data."""
    (line, cells), data = opening.rows[0], opening.data_from(1)
    numbers = cells[1:] if not cells[0] else cells
    if not data or numbers != [str(number) for number in range(len(numbers))]:
        return Heading(None, 0)
    # Where pandas is not the likely writer, the other rows must speak against this one.
    likely = opening.delimiter != " " and len(cells) >= len(opening.kind.roles)
    ids = opening.kind.id_count
    repeated = any(sorted(row[:ids]) == cells[:ids] for row in data)
    named = not any(is_number(cell) for row in data for cell in row[:ids])
    shown, setting = opening.delimiter.join(cells), f"{opening.kind.prefix}header"
    if likely or repeated or named or not cells[0]:
        notice = f"skipped {shown!r} in line {line} as pandas' default header"
        return Heading(0, 1, f"{notice}; if it is data, set {setting}=false")
    notice = f"took {shown!r} in line {line} as data"
    return Heading(None, 0, f"{notice}; if it is pandas' default header, set {setting}=true")
