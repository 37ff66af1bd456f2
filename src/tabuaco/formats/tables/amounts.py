"""A table's column of costs or prizes, in whichever way it writes numbers."""

import re
from collections.abc import Sequence

from tabuaco.formats.dialect import DECIMAL_MARKS
from tabuaco.formats.entries import EntryError, amount, quoted
from tabuaco.formats.signs import may_have_unusual_sign, with_plain_sign
from tabuaco.formats.text import Text
from tabuaco.kernels.capacity import MAX_AMOUNT

BLANKS = ("", "NA")  # pandas and R write a missing value in these ways.
_SPACERS = " \u00a0\u202f\u2009'\u2019"

# These three tables go by the name of the decimal mark.
_THOUSANDS_MARKS = {"point": "," + _SPACERS, "comma": "." + _SPACERS}
_SPELLINGS = {
    name: re.compile(
        rf"[+-]?(?:[1-9]\d{{0,2}}(?:[{_THOUSANDS_MARKS[name]}]\d{{3}})+|\d+|(?=[.,]\d))"
        rf"(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for name, mark in DECIMAL_MARKS.items()
}
_TO_PYTHON = {
    name: str.maketrans(mark, ".", _THOUSANDS_MARKS[name]) for name, mark in DECIMAL_MARKS.items()
}


def is_number(cell: str) -> bool:
    """Tell whether a cell is a number, with either decimal mark."""
    cell = with_plain_sign(cell)
    return any(spelling.fullmatch(cell) for spelling in _SPELLINGS.values())


def read_amounts(
    text: Text, cells: list[str], lines: Sequence[int], what: str, delimiter: str
) -> list[float]:
    """Read a column of costs or prizes, all of which must have the same decimal mark."""
    if may_have_unusual_sign("|".join(cells)):
        cells = list(map(with_plain_sign, cells))
    decimal = _decimal_mark(text, cells, lines, delimiter)
    plain_values = _plain_amounts(cells, DECIMAL_MARKS[decimal])
    if plain_values is not None:
        return plain_values
    signed = what == "prize" and text.dialect.negative_prizes
    spelling = _SPELLINGS[decimal]
    to_python = _TO_PYTHON[decimal]
    values: list[float] = []
    try:
        for cell in cells:
            if not cell.isdigit():  # Digits alone need no pattern, which saves much time.
                if spelling.fullmatch(cell):
                    cell = cell.translate(to_python)
                elif is_number(cell):
                    raise EntryError(
                        f"the {what} {quoted(cell)} does not fit the column's decimal {decimal}"
                    )
            values.append(amount(cell, what, signed))
    except EntryError as error:
        raise text.error(lines[len(values)], error) from None
    return values


def _plain_amounts(cells: list[str], mark: str) -> list[float] | None:
    """Read a column of digits and decimal marks alone in one sweep. Return None for any other."""
    column = "|".join(cells)
    if not re.fullmatch(f"[0-9|{mark}]*", column):
        return None
    try:
        values = list(map(float, column.replace(mark, ".").split("|")))
    except ValueError:
        return None
    if len(values) != len(cells) or max(values, default=0) > MAX_AMOUNT:
        return None
    return values


def _decimal_mark(text: Text, cells: list[str], lines: Sequence[int], delimiter: str) -> str:
    """Name the column's decimal mark.

    The first cell that can be read in only one way decides. Failing that, the user does, and
    failing that, the delimiter: semicolons go with decimal commas, and the others with points.
    A cell such as 1,250 is refused if its mark is not the one that the delimiter suggests.
    """
    suggested = "comma" if delimiter == ";" else "point"
    doubtful_row = None
    for row, cell in enumerate(cells):
        if "." not in cell and "," not in cell:
            continue
        fitting = [name for name, spelling in _SPELLINGS.items() if spelling.fullmatch(cell)]
        if len(fitting) == 1:
            return fitting[0]
        if fitting and doubtful_row is None and DECIMAL_MARKS[suggested] not in cell:
            doubtful_row = row
    if text.dialect.decimal:
        return text.dialect.decimal
    if doubtful_row is not None:
        raise text.error(
            lines[doubtful_row],
            f"{quoted(cells[doubtful_row])} may be a decimal or thousands; "
            "set puzzle.decimal=point or puzzle.decimal=comma",
        )
    return suggested
