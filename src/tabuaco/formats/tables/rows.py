"""From a table's text to rows of cells: delimiters, quotes and comments."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from tabuaco.formats.dialect import DELIMITERS
from tabuaco.formats.text import Text

Cells = list[str]
Row = tuple[int, Cells]  # The number is that of the row's line.

COMMENT_MARKS = ("#", "%")
SAMPLE_LINES = 200
_FEWEST_SAMPLE_LINES = 21
_SAMPLE_CHARACTERS = 2_000_000
_COMMENT = re.compile(r"([#%]+|~)(\s|$)")
_ENDS_INSIDE_QUOTES = re.compile(r'(?:[^"]*+"[^"]*+")*+[^"]*+(?<=[,;\t|])"(?:[^"]|"")*+')
_TNTP_METADATA = re.compile(r"<(NUMBER OF|FIRST THRU|ORIGINAL HEADER|END OF METADATA)")


def split_rows(text: Text, delimiter: str, first_line: int = 1) -> Iterator[Row]:
    """Yield every row from `first_line` on that is not blank."""
    if _is_bare(text, delimiter):
        return _bare_rows(text, delimiter, first_line)
    return _csv_rows(text, delimiter, first_line)


def sample_lines(text: Text) -> dict[int, str]:
    """Return the first lines by their numbers, or fewer if they are long.

    A quoted cell that runs over several lines is joined to the line on which it starts.
    """
    sample: dict[int, str] = {}
    characters = 0
    lines = enumerate(text.lines(), 1)
    for number, line in lines:
        if _ENDS_INSIDE_QUOTES.fullmatch(line) and not line.startswith(COMMENT_MARKS):
            for _, continuation in lines:
                line += continuation
                if continuation.count('"') % 2:
                    break
        if line.strip() and not _TNTP_METADATA.match(line):
            sample[number] = line
            characters += len(line)
        is_large = len(sample) >= _FEWEST_SAMPLE_LINES and characters > _SAMPLE_CHARACTERS
        if is_large or len(sample) == SAMPLE_LINES:
            break
    return sample


def find_delimiter(lines: list[str], is_row: Callable[[Cells], bool], chosen: str | None) -> str:
    """Pick the delimiter that gives most full rows or, failing that, splits most lines.

    The user's choice holds unless it splits no line, since it may be meant for the other table.
    A tie goes to the delimiter that comes first in `DELIMITERS`.
    """
    lines = [line for line in lines if not _COMMENT.match(line)]
    split_lines = {}
    for mark in DELIMITERS.values():
        rows = (cells_of(line, mark) for line in lines)
        split_lines[mark] = [cells for cells in rows if len(cells) > 1]
    if chosen and split_lines[DELIMITERS[chosen]]:
        return DELIMITERS[chosen]

    full_rows = {mark: sum(map(is_row, rows)) for mark, rows in split_lines.items()}
    fills_most = max(full_rows, key=lambda mark: full_rows[mark])
    splits_most = max(split_lines, key=lambda mark: len(split_lines[mark]))
    # Blanks split titles too, so it tells nothing if they split every line.
    splits_all = splits_most != " " and len(split_lines[splits_most]) == len(lines)
    few_are_full = 2 * full_rows[fills_most] < len(lines)
    if not full_rows[fills_most] or (splits_all and few_are_full):
        return splits_most
    return fills_most


def is_comment(cells: Cells) -> bool:
    """Tell whether a row is surely a comment, because a blank follows its mark."""
    return bool(_COMMENT.match(cells[0]))


def is_marked(cells: Cells) -> bool:
    """Tell whether a row starts with # or %, as a comment does, but also an id such as #python."""
    return cells[0].startswith(COMMENT_MARKS)


def filled_width(cells: Cells) -> int:
    """Count a row's cells, up to the last that is not blank."""
    return max((place + 1 for place, cell in enumerate(cells) if cell), default=0)


def usual_width(data: Sequence[Cells]) -> int:
    """Return the filled width that most rows have."""
    if not data:
        return 0
    [(width, _)] = Counter(map(filled_width, data)).most_common(1)
    return width


def cell_at(cells: Cells, column: int) -> str:
    """Return a row's cell, which is blank if the row is too short."""
    return cells[column] if column < len(cells) else ""


def filled_cells(cells: Cells) -> Cells:
    """Return the cells that are not blank."""
    return [cell for cell in cells if cell]


def cells_of(line: str, delimiter: str) -> Cells:
    """Split one line, and forgive bad quotes, since the delimiter may be only a guess."""
    try:
        return [cell.strip() for cell in next(_csv_reader([line], delimiter, strict=False))]
    except csv.Error:
        return [line]


def _is_bare(text: Text, delimiter: str) -> bool:
    """Tell whether no cell is quoted or padded."""
    signs = '"\v\f'
    if delimiter != " ":
        signs += " \t".replace(delimiter, "")
    return text.utf8.isascii() and not any(sign in text.utf8 for sign in signs.encode())


def _bare_rows(text: Text, delimiter: str, first_line: int) -> Iterator[Row]:
    """Split the usual table without the rules of CSV, which is much quicker."""
    separator = None if delimiter == " " else delimiter
    lines = islice(text.lines(), first_line - 1, None)
    for number, line in enumerate(lines, first_line):
        cells = line.rstrip("\n").split(separator)
        if any(cells):
            yield number, cells


def _csv_rows(text: Text, delimiter: str, first_line: int) -> Iterator[Row]:
    """Split a table by the rules of CSV, and strip its cells."""
    lines_above = first_line - 1
    reader = _csv_reader(islice(text.lines(), lines_above, None), delimiter)
    last_line = lines_above
    try:
        for padded in reader:
            last_line = lines_above + reader.line_num
            cells = list(map(str.strip, padded))
            if any(cells):
                yield last_line, cells
    except csv.Error as error:
        raise text.error(last_line + 1, f"a cell is badly quoted or cut off ({error})") from None


def _csv_reader(lines: Iterable[str], delimiter: str, strict: bool = True) -> Any:
    """Make a reader that takes blanks around quoted cells."""
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    else:
        # Blanks after a closing quote would trip the strict reader.
        padding = re.compile(rf'((?:"[^"]*")+)( +(?={re.escape(delimiter)}|$))?')
        lines = (padding.sub(r"\1", line) if '" ' in line else line for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
