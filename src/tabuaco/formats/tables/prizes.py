"""Prize tables: a row for each node, with its prize."""

from tabuaco.errors import counted
from tabuaco.formats.draft import Draft
from tabuaco.formats.prize_entries import PrizeEntry, add_named_prizes, add_terminals
from tabuaco.formats.tables.amounts import BLANKS, read_amounts
from tabuaco.formats.tables.headers import PRIZE_TABLE, is_unnamed
from tabuaco.formats.tables.opening import Opening
from tabuaco.formats.tables.table import TextTable
from tabuaco.formats.tables.terminals import bracketed_list, is_list, plain_list, refuse_bare_prizes
from tabuaco.formats.text import Text


def add_table(draft: Draft, text: Text) -> None:
    """Read a prize table or a list of terminals, in place of any prizes that the graph file has."""
    opening = Opening(text, PRIZE_TABLE)
    read = plain_list if is_list(opening, draft) else _prize_rows
    entries = bracketed_list(text, draft) or read(opening, draft)
    notices = [*text.notices, *opening.notices]
    if draft.has_prizes:
        replaced = "those of the graph file"
        if min(draft.values.values(), default=0) < 0:
            replaced += ", and its node costs"
        notices.append(f"its prizes replace {replaced}")
    draft.values = {}
    draft.terminals = set()
    draft.use_names_that_match([entry.node_id for entry in entries])
    prizes = [entry for entry in entries if entry.value is not None]
    terminals = [entry for entry in entries if entry.value is None]
    notices += add_named_prizes(draft, prizes)
    notices += add_terminals(draft, terminals, bool(text.dialect.skip_absent))
    if terminals:
        notices.append(f"took a list without prizes as {counted(len(draft.terminals), 'terminal')}")
    draft.notices += [f"in {text.path.name}, {notice}" for notice in notices]


def _prize_rows(opening: Opening, draft: Draft) -> list[PrizeEntry]:
    """Read each row's node and prize. A table with one named column lists terminals."""
    text = opening.text
    table = TextTable(opening, is_node=draft.knows)
    [node] = table.ids
    prize = table.amount
    rows = list(table.rows(draft.knows))
    table.account_for_skipped(draft)
    if prize is None:
        if sum(not is_unnamed(name) for name in table.header) != 1:
            raise text.error(table.first_line, f"no column holds prizes; {PRIZE_TABLE.advice}")
        entries = [PrizeEntry(text.place(line), cells[node]) for line, cells in rows]
        refuse_bare_prizes(entries, table.header[node], draft)
        return entries

    is_lone_row = len(rows) == 1 and not (table.header or opening.chosen_columns)
    if is_lone_row and draft.knows(rows[0][1][prize]):
        table.notices.append("if its two cells are both terminals, give each a line of its own")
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
