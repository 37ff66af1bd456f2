"""Prize tables: a row for each node, with its prize."""

from tabuaco.errors import counted
from tabuaco.formats.draft import Draft
from tabuaco.formats.entries import located, quoted
from tabuaco.formats.prize_entries import PrizeEntry, set_prizes
from tabuaco.formats.tables.amounts import BLANKS, read_amounts
from tabuaco.formats.tables.flags import is_set, marks_terminals, refuse_other_meanings
from tabuaco.formats.tables.headers import NODE_WORD, PRIZE_TABLE, is_unnamed, plain
from tabuaco.formats.tables.opening import Opening
from tabuaco.formats.tables.rows import Row, cell_at
from tabuaco.formats.tables.table import TextTable
from tabuaco.formats.tables.terminals import bracketed_list, is_list, plain_list, refuse_bare_prizes
from tabuaco.formats.text import Text


def add_table(draft: Draft, text: Text) -> None:
    """Read a prize table or a list of terminals, in place of any prizes that the graph file has."""
    opening = Opening(text, PRIZE_TABLE)
    read = plain_list if is_list(opening, draft) else _prize_rows
    entries = bracketed_list(text, draft) or read(opening, draft)
    notices = [*text.notices, *opening.notices]
    notices += set_prizes(draft, entries, bool(text.dialect.skip_absent))
    draft.notices += [f"in {text.path.name}, {notice}" for notice in notices]


def _prize_rows(opening: Opening, draft: Draft) -> list[PrizeEntry]:
    """Read each row's node and its prize or flag. A table of one named column lists terminals."""
    text = opening.text
    table = TextTable(opening, is_node=draft.knows)
    [node] = table.ids
    prize = table.amount
    rows = list(table.rows(draft.knows))
    table.account_for_skipped(draft)
    header_is_guessed = table.header and opening.has_header is None and not opening.chosen_columns
    if header_is_guessed:
        _refuse_row_as_header(table, draft)
    if prize is None:
        if sum(not is_unnamed(name) for name in table.header) != 1:
            raise text.error(table.first_line, f"no column holds prizes; {PRIZE_TABLE.advice}")
        entries = [PrizeEntry(text.place(line), cells[node]) for line, cells in rows]
        refuse_bare_prizes(entries, table.header[node], draft)
        return entries

    name = cell_at(table.header, prize)
    column = [cells[prize] for _, cells in rows]
    if marks_terminals(name, column):
        return [
            PrizeEntry(text.place(line), cells[node])
            for line, cells in rows
            if is_set(cells[prize])
        ]
    if table.header and not opening.chosen_columns:
        with located(text.place(table.header_line)):
            refuse_other_meanings(name, column)
    is_lone_row = len(rows) == 1 and not (table.header or opening.chosen_columns)
    if is_lone_row and draft.knows(column[0]):
        table.notices.append("if its two cells are both terminals, give each a line of its own")
    return _prize_entries(table, rows, prize)


def _refuse_row_as_header(table: TextTable, draft: Draft) -> None:
    """Refuse a header that names a node: it is a row whose prize could not be read."""
    [node] = table.ids
    node_id = cell_at(table.header, node)
    cell = cell_at(table.header, node + 1 if table.amount is None else table.amount)
    # A node may bear a header's name, but then the other cell is a word too.
    is_familiar = NODE_WORD.fullmatch(plain(node_id)) or any(map(PRIZE_TABLE.knows, table.header))
    is_name = is_familiar and cell[:1].isalpha()
    if draft.knows(node_id) and not (is_name or cell in BLANKS or cell.isdigit()):
        raise table.text.error(
            table.header_line,
            f"the prize {quoted(cell)} of node {quoted(node_id)} is not a number; if this line is "
            "a header, set puzzle.prize_header=true (--prize-header true)",
        )


def _prize_entries(table: TextTable, rows: list[Row], prize: int) -> list[PrizeEntry]:
    """Read the column of prizes. A blank cell is no prize."""
    text = table.text
    [node] = table.ids
    filled = [(line, cells) for line, cells in rows if cells[prize] not in BLANKS]
    if len(filled) < len(rows):
        table.notices.append(f"took {counted(len(rows) - len(filled), 'blank cell')} as no prize")
    lines = [line for line, _ in filled]
    amounts = [cells[prize] for _, cells in filled]
    values = read_amounts(text, amounts, lines, "prize", table.delimiter)
    return [
        PrizeEntry(text.place(line), cells[node], value)
        for (line, cells), value in zip(filled, values, strict=True)
    ]
