"""A table's column of costs or prizes, in whichever way it writes numbers."""

import re
from collections.abc import Sequence
from contextlib import suppress

from tabuaco.formats.dialect import DECIMAL_MARKS
from tabuaco.formats.draft import EntryError, amount, quoted
from tabuaco.formats.text import Text
from tabuaco.kernels.capacity import MAX_AMOUNT

BLANKS = ("", "NA")  # as pandas and R write a missing value
_SPACERS = " \u00a0\u202f\u2009'\u2019"
_GROUP_MARKS = {"point": "," + _SPACERS, "comma": "." + _SPACERS}
_SPELLINGS = {
    name: re.compile(
        rf"[+-]?(?:[1-9]\d{{0,2}}(?:[{_GROUP_MARKS[name]}]\d{{3}})+|\d+|(?=[.,]\d))"
        rf"(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for name, mark in DECIMAL_MARKS.items()
}
_TO_PYTHON = {
    name: str.maketrans(mark, ".", _GROUP_MARKS[name]) for name, mark in DECIMAL_MARKS.items()
}
_ADVICE = "set puzzle.decimal=point or puzzle.decimal=comma"


def is_number(cell: str) -> bool:
    return any(spelling.fullmatch(cell) for spelling in _SPELLINGS.values())


def read_amounts(
    text: Text, cells: list[str], lines: Sequence[int], what: str, delimiter: str
) -> list[float]:
    """One decimal mark must explain the whole column."""
    decimal = _decimal_mark(text, cells, lines, delimiter)
    spelling, to_python = _SPELLINGS[decimal], _TO_PYTHON[decimal]
    if (plain := _plain_amounts(cells, DECIMAL_MARKS[decimal])) is not None:
        return plain
    values: list[float] = []
    try:
        for cell in cells:
            if not cell.isdigit() and spelling.fullmatch(cell):
                cell = cell.translate(to_python)
            elif not cell.isdigit() and is_number(cell):
                raise EntryError(
                    f"the {what} {quoted(cell)} does not fit the column's decimal {decimal}"
                )
            values.append(amount(cell, what, what == "prize" and text.dialect.negative_prizes))
    except EntryError as error:
        raise text.error(lines[len(values)], error) from None
    return values


def _plain_amounts(cells: list[str], mark: str) -> list[float] | None:
    """The usual column, of digits and decimal marks alone, is read in one sweep."""
    column = "|".join(cells)
    if re.fullmatch(f"[0-9|{mark}]*", column):
        with suppress(ValueError):
            values = list(map(float, column.replace(mark, ".").split("|")))
            if len(values) == len(cells) and max(values, default=0) <= MAX_AMOUNT:
                return values
    return None


def _decimal_mark(text: Text, cells: list[str], lines: Sequence[int], delimiter: str) -> str:
    """The first cell that can be read in only one way decides; failing that, the user does."""
    doubtful = None
    for row, cell in enumerate(cells):
        if "." in cell or "," in cell:
            fitting = [name for name, spelling in _SPELLINGS.items() if spelling.fullmatch(cell)]
            if len(fitting) == 1:
                return fitting[0]
            # Semicolons go with decimal commas and other delimiters with points; a cell such as
            # 1,250 is in doubt only if its mark is not the one that the delimiter suggests.
            if fitting and doubtful is None and ("," in cell) != (delimiter == ";"):
                doubtful = row
    if text.dialect.decimal:
        return text.dialect.decimal
    if doubtful is not None:
        raise text.error(
            lines[doubtful], f"{quoted(cells[doubtful])} may be a decimal or thousands; {_ADVICE}"
        )
    return "comma" if delimiter == ";" else "point"
