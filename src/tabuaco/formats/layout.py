"""Work out how a table is laid out: its delimiter, where its data starts, and its columns."""

from dataclasses import dataclass

from tabuaco.formats.amounts import is_number
from tabuaco.formats.directions import tells_direction
from tabuaco.formats.draft import EntryError, quoted
from tabuaco.formats.headers import EDGE_TABLE, is_key, is_unnamed, only_one, recognise
from tabuaco.formats.heading import find_heading, id_columns
from tabuaco.formats.opening import Cells, Opening, has_row_numbers, usual_width
from tabuaco.formats.rows import Row
from tabuaco.formats.text import Text


@dataclass(frozen=True)
class Layout:
    delimiter: str
    ids: list[int]  # the columns of the nodes
    amount: int | None  # the column of the cost or the prize
    width: int
    header_line: int  # 0 if there is none
    first_line: int  # of the data
    header: Cells
    sample: list[Cells]  # the first rows of data
    skipped: list[Row]  # titles and comments above the data
    notices: list[str]

    @property
    def columns(self) -> list[int]:
        return self.ids if self.amount is None else [*self.ids, self.amount]

    @property
    def amount_header(self) -> str:
        """Empty if the column has no name, or a number for one."""
        name = "" if self.amount is None else "".join(self.header[self.amount : self.amount + 1])
        return "" if name.isdigit() else name


def find_layout(text: Text, opening: Opening, needs_amount: bool = True) -> Layout:
    rows, kind = opening.rows, opening.kind
    line = rows[0][0] if rows else 1
    try:
        if _is_adjacency_matrix(opening.data_from(0)):
            raise EntryError("this is an adjacency matrix, which is not read; list its edges")
        place, start, notice = find_heading(opening)
        header = [] if place is None else opening.header_at(place)
        data = opening.data_from(start)
        if place is not None and not data:
            raise text.error(rows[place][0], "the table has a header and no rows")
        if not data:
            raise EntryError(kind.unknown)
        line = rows[start][0]
        columns = _columns(opening, header, data, needs_amount)
    except EntryError as error:
        raise text.error(line, error) from None
    return Layout(
        delimiter=opening.delimiter,
        ids=columns[: kind.id_count],
        amount=columns[-1] if needs_amount and len(columns) > kind.id_count else None,
        width=max(len(header) or usual_width(data), max(columns) + 1),
        header_line=0 if place is None else rows[place][0],
        first_line=line,
        header=header,
        sample=data,
        skipped=[row for i, row in enumerate(rows[:start]) if i != place],
        notices=[notice] if notice else [],
    )


def _is_adjacency_matrix(rows: list[Cells]) -> bool:
    """The same names run along the top and down the side, and the diagonal is empty."""
    if (
        len(rows) < 3
        or rows[0][0]
        or {*map(len, rows)} != {len(rows[0])}
        or len(rows) > len(rows[0])
    ):
        return False
    return all(
        cells[0] == rows[0][i] and not cells[i].strip("0.") for i, cells in enumerate(rows[1:], 1)
    )


def _columns(opening: Opening, header: Cells, data: list[Cells], needs_amount: bool) -> list[int]:
    """The columns of the nodes, and then that of the amount if there is one."""
    kind = opening.kind
    if columns := opening.places or opening.columns_named_by(header):
        return columns
    if opening.named:
        names = ", ".join(map(str, opening.named))
        raise EntryError(f"no header has the columns {names} ({kind.prefix}columns)")
    numeric = [
        column
        for column in range(max(usual_width(data), len(header)))
        if _is_numeric([cells[column] for cells in data if column < len(cells)])
    ]
    if not header or all(name.isdigit() for name in header if name):
        return _by_position(opening, data, numeric, first=int(header[:1] == [""]))
    ids = id_columns(header, opening) or _leading_ids(opening, header, data, numeric)
    if not needs_amount:
        return ids
    if (amount := recognise(header, kind)[-1]) is None:
        others = [column for column in numeric if column not in ids and column < len(header)]
        measures = [c for c in others if not (is_key(header[c]) or tells_direction(header[c]))]
        amount = only_one(measures, header, kind.amount, kind)
    return ids if amount is None else [*ids, amount]


def _is_numeric(cells: Cells) -> bool:
    filled = [cell for cell in cells if cell and cell != "NA"]
    return bool(filled) and 2 * sum(map(is_number, filled)) >= len(filled)


def _by_position(opening: Opening, data: list[Cells], numeric: list[int], first: int) -> list[int]:
    """Without names the order counts, and it must leave no room for doubt.

    `first` is 1 after a data frame's index, unless that holds the nodes.
    """
    kind, width = opening.kind, usual_width(data)
    first = first if width > 2 else 0
    *ids, amount = range(first, first + len(kind.roles))
    if width > amount + 1 and max(numeric, default=0) > amount:
        raise EntryError(f"there are {width} columns and no header; {kind.advice}")
    return [*ids, amount] if amount in numeric else ids


def _leading_ids(
    opening: Opening, header: Cells, data: list[Cells], numeric: list[int]
) -> list[int]:
    """Under an unfamiliar header the nodes come first, if nothing speaks against it."""
    kind, count = opening.kind, opening.kind.id_count
    numbers_rows = has_row_numbers(data) and (kind is EDGE_TABLE or count not in numeric)
    spare = usual_width(data) > count + 1 or numbers_rows
    first = int(is_unnamed(header[0]) and spare and len(header) > count)
    ids = list(range(first, first + count))
    *known_ids, amount = recognise(header, kind)
    in_order = all(known in (None, column) for known, column in zip(known_ids, ids, strict=True))
    hinted = amount == first + count or len(header) == first + count or is_unnamed(header[ids[0]])
    if not in_order or amount in ids or not (hinted or set(ids).isdisjoint(numeric)):
        raise EntryError(
            f"the header {quoted(', '.join(header))} does not say which column is which; "
            f"{kind.advice}"
        )
    return ids
