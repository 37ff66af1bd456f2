"""The rows of data in a table whose layout is known."""

from collections.abc import Callable, Iterator

from tabuaco.errors import counted
from tabuaco.formats.amounts import is_number
from tabuaco.formats.draft import Draft, amount, located, quoted
from tabuaco.formats.headers import PRIZE_TABLE, TableKind
from tabuaco.formats.layout import Layout
from tabuaco.formats.rows import COMMENT_MARKS, Row, is_comment, split_rows
from tabuaco.formats.text import Text

BLANK_PRIZES = ("", "NA")  # as pandas and R write a missing value


def data_rows(
    text: Text, layout: Layout, kind: TableKind, notices: list[str], is_id: Callable[[str], bool]
) -> Iterator[Row]:
    """Rows that have a cell for each role, and nothing beyond the table's width.

    `is_id` tells an id such as #python from a row that is commented out.
    """
    columns = layout.columns
    last, first_id, last_id, width = max(columns), layout.ids[0], layout.ids[-1], layout.width
    all_marked = all(cells[0].startswith(COMMENT_MARKS) for cells in layout.sample)
    comments = 0
    for line, cells in split_rows(text, layout.delimiter, layout.first_line):
        if cells[0].startswith(COMMENT_MARKS) and (
            is_comment(cells) or not (all_marked or is_id(cells[0]))
        ):
            comments += 1
            continue
        if len(cells) <= last or not (cells[first_id] and cells[last_id]):
            filled = [column < len(cells) and bool(cells[column]) for column in columns]
            raise text.error(line, f"the {kind.roles[filled.index(False)]} is missing")
        if len(cells) > width and any(cells[width:]) and not cells[width].startswith("#"):
            raise text.error(
                line,
                f"this row has more than the table's {width} cells; quote any cell that "
                "holds the delimiter, or set puzzle.delimiter",
            )
        yield line, cells
    if comments:
        notices.append(f"skipped {counted(comments, 'comment line')}")


def account_for_skipped(text: Text, layout: Layout, kind: TableKind, draft: Draft) -> list[str]:
    """A broken first row must not pass for a title."""
    skipped = [row for row in layout.skipped if not row[1][0].startswith(COMMENT_MARKS)]
    for line, cells in skipped:
        ids = [cells[column] for column in layout.ids if column < len(cells)]
        if layout.amount is None or len(ids) < kind.id_count or line < layout.header_line:
            continue
        cell = "".join(cells[layout.amount : layout.amount + 1])
        names_a_node = any(draft.find(i) is not None or is_number(i) for i in ids)
        if names_a_node and not (kind is PRIZE_TABLE and cell in BLANK_PRIZES and cells[1:]):
            with located(f"{text.path}, line {line}"):
                amount(cell, kind.amount)
    if not skipped:
        return []
    example = quoted(" ".join(filter(None, skipped[0][1])))
    return [f"skipped {counted(len(skipped), 'line')} above the data, from {example}"]
