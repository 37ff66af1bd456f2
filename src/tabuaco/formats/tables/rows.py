"""From a table's text to rows of cells: delimiters, quotes and comments."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from tabuaco.formats.dialect import DELIMITERS
from tabuaco.formats.text import Text
from tabuaco.kernels.capacity import MAX_FILE_BYTES

SAMPLE_LINES = 200
_LONG_LINE = 10_000
COMMENT_MARKS = ("#", "%")
Cells = list[str]
Row = tuple[int, Cells]  # with its line's number
_COMMENT = re.compile(r"([#%]+|~)(\s|$)")
_OPEN_QUOTE = re.compile(r'(?:[^"]*+"[^"]*+")*+[^"]*+(?<=[,;\t|])"(?:[^"]|"")*+')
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
    reader, last = _reader(lines, delimiter), first_line - 1
    try:
        for cells in reader:
            last = first_line - 1 + reader.line_num
            if any(cells := [*map(str.strip, cells)]):
                yield last, cells
    except csv.Error as error:
        raise text.error(last + 1, f"a cell is badly quoted or cut off ({error})") from None


def sample_lines(text: Text) -> dict[int, str]:
    """The first lines by number, fewer if they are long. A quoted cell's further lines join it."""
    sample: dict[int, str] = {}
    lines, size = enumerate(text.lines(), 1), 0
    for number, line in lines:
        if _OPEN_QUOTE.fullmatch(line) and not line.startswith(COMMENT_MARKS):
            for _, more in lines:
                line += more
                if more.count('"') % 2:
                    break
        if line.strip() and not _TNTP_METADATA.match(line):
            sample[number], size = line, size + len(line)
        if len(sample) == SAMPLE_LINES or (len(sample) > 20 and size > SAMPLE_LINES * _LONG_LINE):
            break
    return sample


def find_delimiter(lines: list[str], is_row: Callable[[Cells], bool], chosen: str | None) -> str:
    """The one that gives most full rows or, in a table without amounts, just splits most lines.

    The user's choice holds unless it splits no line, since it may be meant for the other table.
    """
    lines = [line for line in lines if not _COMMENT.match(line)]
    split = {
        mark: [cells for line in lines if len(cells := cells_of(line, mark)) > 1]
        for mark in DELIMITERS.values()
    }
    if chosen and split[DELIMITERS[chosen]]:
        return DELIMITERS[chosen]
    full = {mark: sum(map(is_row, rows)) for mark, rows in split.items()}
    by_rows = max(full, key=lambda mark: full[mark])  # the first wins a tie
    by_cells = max(split, key=lambda mark: len(split[mark]))
    # Blanks split titles too, so that tells nothing.
    splits_all = by_cells != " " and len(split[by_cells]) == len(lines) > 2 * full[by_rows]
    return by_rows if full[by_rows] and not splits_all else by_cells


def is_comment(cells: Cells) -> bool:
    """A mark with text straight after it may also start an id, which the whole table tells."""
    return bool(_COMMENT.match(cells[0]))


def filled_width(cells: Cells) -> int:
    return max((place + 1 for place, cell in enumerate(cells) if cell), default=0)


def usual_width(data: Sequence[Cells]) -> int:
    return Counter(map(filled_width, data)).most_common(1)[0][0] if data else 0


def cell_at(cells: Cells, column: int) -> str:
    return cells[column] if column < len(cells) else ""


def cells_of(line: str, delimiter: str) -> Cells:
    try:
        return [cell.strip() for cell in next(_reader([line], delimiter, strict=False))]
    except csv.Error:
        return [line]


def _is_bare(text: Text, delimiter: str) -> bool:
    """Whether no cell is quoted or padded."""
    signs = '"\v\f' if delimiter == " " else '"\v\f \t'.replace(delimiter, "")
    return text.utf8.isascii() and not any(sign in text.utf8 for sign in signs.encode())


def _reader(lines: Iterable[str], delimiter: str, strict: bool = True) -> Any:
    # A geometry is easily longer than csv's default limit, which has no setting for one reader.
    csv.field_size_limit(max(csv.field_size_limit(), MAX_FILE_BYTES))
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    else:  # blanks after a closing quote would trip the strict reader
        padding = re.compile(rf'((?:"[^"]*")+)( +(?={re.escape(delimiter)}|$))?')
        lines = (padding.sub(r"\1", line) if '" ' in line else line for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
