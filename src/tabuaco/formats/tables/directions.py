"""The ways in which tables say that an edge is directed."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from tabuaco.formats.entries import directed, quoted
from tabuaco.formats.signs import with_plain_sign
from tabuaco.formats.tables.amounts import is_number
from tabuaco.formats.tables.headers import DIRECTED_FLAG, REVERSE_COST, UNDIRECTED_FLAG, plain
from tabuaco.formats.tables.rows import Cells, Row, cell_at
from tabuaco.formats.text import Text

# KONECT and SNAP declare a directed graph with such words, in their opening comments.
DECLARATION = re.compile(
    r"(?i)\basym(metric)?\b|\bdigraph\b"
    r"|(?<!not )(?<!non-)(?<!un-)\bdirected\b(?!\W*(by|false|no|0)\b)"
)
UNDIRECTED_DECLARATION = re.compile(
    r"(?i)\bsym(metric)?\b|\b(un-?|not |non-)directed\b|\bdirected\W*(false|no|0)\b"
)
ARROWS = {"->", "-->", "<-", "=>"}
_YES = re.compile(r"(?i)d|directed|t|true|y|yes|-?1(\.0)?|-*>|<-*|forward|backward|one.?way|ft|tf")
_NO = re.compile(r"(?i)f|false|n|no|0(\.0)?")
_EDGE_KINDS = {"u", "d", "undirected", "directed", "mutual", "--", "<->", *ARROWS}
_DIRECTED_KIND = re.compile("(?i)d|directed|[-=]+>|<-")
_DIRECTED_TYPE = re.compile("(?i)directed")

# Such a test says what marks a row as directed, or returns None.
DirectionTest = Callable[[Cells], str | None]


def first_sign_of_direction(
    header: Cells, rows: list[Cells], ids: Sequence[int] = ()
) -> str | None:
    """Say what marks any of the rows as directed. Return None if nothing does."""
    signs = (test(cells) for test in _direction_tests(header, rows, ids) for cells in rows)
    return next(filter(None, signs), None)


def refusing_directed(
    text: Text, rows: Iterator[Row], header: Cells, sample: list[Cells], ids: Sequence[int]
) -> Iterator[Row]:
    """Pass the rows on, and refuse the first that is directed."""
    tests = list(_direction_tests(header, sample, ids))
    if not tests:
        return rows

    def checked(row: Row) -> Row:
        line, cells = row
        for test in tests:
            sign = test(cells)
            if sign:
                raise text.error(line, directed(sign))
        return row

    return map(checked, rows)


def open_either_way(rows: Iterator[Row], header: Cells, cost: int | None) -> Iterator[Row]:
    """Give each row the cost of a direction that is open, and drop it if neither is.

    In pgRouting, a negative cost closes one direction.
    """
    reverse = reverse_cost_column(header)
    for line, cells in rows:
        if cost is not None and reverse is not None and reverse < len(cells):
            if is_negative(cells[cost]):
                cells[cost] = cells[reverse]
            if is_negative(cells[cost]):
                continue
        yield line, cells


def is_negative(cell: str) -> bool:
    return with_plain_sign(cell).startswith("-")


def forward_cost_column(header: Cells) -> int | None:
    return next((i for i, name in enumerate(header) if plain(name) == "cost"), None)


def reverse_cost_column(header: Cells) -> int | None:
    return next((i for i, name in enumerate(header) if REVERSE_COST.fullmatch(plain(name))), None)


def _direction_tests(
    header: Cells, sample: list[Cells], ids: Sequence[int]
) -> Iterator[DirectionTest]:
    """Yield a test for each column that can mark a row as directed."""
    for column in range(max(map(len, [header, *sample]))):
        if column in ids:
            continue
        name = cell_at(header, column)
        values = {cell_at(cells, column).casefold() for cells in sample} - {""}
        if DIRECTED_FLAG.fullmatch(plain(name)):
            yield partial(_flag_sign, column, name, _YES)
        elif UNDIRECTED_FLAG.fullmatch(plain(name)):
            yield partial(_flag_sign, column, name, _NO)
        elif values and values <= _EDGE_KINDS:
            yield partial(_flag_sign, column, name, _DIRECTED_KIND)
        elif plain(name) == "type":
            yield partial(_flag_sign, column, name, _DIRECTED_TYPE)
    reverse = reverse_cost_column(header)
    if reverse is not None:
        yield partial(_uneven_cost_sign, forward_cost_column(header), reverse, header[reverse])


def _flag_sign(column: int, name: str, means_directed: re.Pattern[str], cells: Cells) -> str | None:
    """Quote the row's cell in this column, if it means that the edge is directed."""
    cell = cell_at(cells, column)
    if not means_directed.fullmatch(with_plain_sign(cell)):
        return None
    return f"column {quoted(name) if name else column + 1} says {quoted(cell)}"


def _uneven_cost_sign(forward: int | None, reverse: int, name: str, cells: Cells) -> str | None:
    """Quote the row's reverse cost, if it differs from the cost or closes that direction."""
    back = with_plain_sign(cell_at(cells, reverse))
    there = back.lstrip("-") if forward is None else with_plain_sign(cell_at(cells, forward))
    if is_number(back) and is_number(there) and _trimmed(back) != _trimmed(there):
        return f"{name} is {back}, so the two directions differ"
    return None


def _trimmed(number: str) -> str:
    """Drop the zeros that end a fraction, so that 4.0 equals 4 whatever the decimal mark."""
    return re.sub(r"[.,]0*$|([.,]\d*[1-9])0+$", r"\1", number)
