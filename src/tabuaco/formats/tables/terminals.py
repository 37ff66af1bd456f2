"""Plain lists of terminals, which may stand in place of a prize table."""

import re

from tabuaco.errors import TabuacoError
from tabuaco.formats.draft import Draft
from tabuaco.formats.entries import quoted
from tabuaco.formats.prize_entries import PrizeEntry
from tabuaco.formats.tables.amounts import BLANKS, is_number
from tabuaco.formats.tables.flags import are_flags_and_no_ids, names_costs
from tabuaco.formats.tables.headers import NODE_WORD, PRIZE_TABLE, plain
from tabuaco.formats.tables.opening import Opening
from tabuaco.formats.tables.rows import COMMENT_MARKS, Row, cells_of, filled_cells
from tabuaco.formats.text import Text

_BRACKETED = re.compile(rb"\s*\[([^\[\]]*)\]\s*")
_ITEM = re.compile(r""""([^"]*)"|'([^']*)'|([^\s,]+)""")
_VECTOR_HEADER = "x"  # R writes this above any vector.


def is_list(opening: Opening, draft: Draft) -> bool:
    """Tell whether a file has nodes alone: one to a line, or side by side."""
    if opening.chosen_columns:
        return False
    data = opening.data_from(0)
    if all(len(cells) == 1 for cells in data):
        return True
    rows = list(map(filled_cells, data))
    if PRIZE_TABLE.amount in map(plain, rows[0]):
        return False
    # A node's name may hold the delimiter, as New York does.
    if all(draft.knows(opening.delimiter.join(cells)) for cells in rows[1:] or rows):
        return True
    if len(rows) == 2 and len(rows[0]) == 1 and NODE_WORD.fullmatch(plain(rows[0][0])):
        rows = rows[1:]

    cells = [cell for row in rows for cell in row]
    numbers = sum(map(is_number, cells))
    all_known = all(map(draft.knows, cells))
    if not numbers:
        is_ragged = len(set(map(len, rows))) > 1 and any(map(draft.knows, rows[0]))
        has_blank_prize = any(row[1] in BLANKS for row in data if len(row) > 1)
        return all_known or (not has_blank_prize and (len(rows) == 1 or is_ragged))
    if len(rows) == 1:
        # Two numbers are a node and its prize.
        return len(cells) > 2 and (all_known or numbers == len(cells))
    # A list that is wrapped over lines has a short last one, whereas a table is even.
    is_wrapped = len(rows[0]) > 2 and len(rows[-1]) < len(rows[0])
    return all_known and is_wrapped and len(set(cells)) == len(cells)


def bracketed_list(text: Text, draft: Draft) -> list[PrizeEntry]:
    """Read a list as JSON, Python and numpy print one. Any other text gives no entries."""
    match = _BRACKETED.fullmatch(text.utf8)
    if match is None or draft.knows(match[0].decode().strip()):
        return []
    ids = map("".join, _ITEM.findall(match[1].decode()))
    entries = [PrizeEntry(text.place(1), node_id) for node_id in ids]
    refuse_bare_prizes(entries, "", draft)
    return entries


def plain_list(opening: Opening, draft: Draft) -> list[PrizeEntry]:
    """Read terminals that have a line each or stand side by side, perhaps under a header."""
    text = opening.text
    rows: list[Row] = []
    for line, content in enumerate(map(str.strip, text.lines()), 1):
        if content and draft.knows(content):
            rows.append((line, [content]))
        elif content and not content.startswith(COMMENT_MARKS):
            rows.append((line, filled_cells(cells_of(content, opening.delimiter))))
    has_header = opening.has_header
    if has_header is None:
        has_header = _opens_with_header(rows, draft)
    header = ""
    if has_header and rows:
        _, words = rows.pop(0)
        header = " ".join(words)
        opening.notices.append(
            f"skipped {quoted(header)} as the header; if it is a terminal that the graph lacks, "
            "set puzzle.prize_header=false (--prize-header false)"
        )
    entries = [PrizeEntry(text.place(line), node_id) for line, ids in rows for node_id in ids]
    refuse_bare_prizes(entries, header, draft)
    return entries


def _opens_with_header(rows: list[Row], draft: Draft) -> bool:
    """Tell a header from a first terminal that the graph lacks."""
    if len(rows) < 2:
        return False
    _, words = rows[0]
    if any(draft.knows(word) or is_number(word) for word in words):
        return False
    first = " ".join(words)
    if NODE_WORD.fullmatch(plain(first)) or PRIZE_TABLE.knows(first) or first == _VECTOR_HEADER:
        return True
    # Where other terminals are absent too, an unknown first word is rather one of them.
    others = [cell for _, cells in rows[1:] for cell in cells]
    return all(map(draft.knows, others)) or all(map(is_number, others))


def refuse_bare_prizes(entries: list[PrizeEntry], header: str, draft: Draft) -> None:
    """Refuse a vector with a prize for each node, which would pass for a list of terminals."""
    sign = sign_of_bare_prizes(entries, header, draft)
    if sign:
        raise TabuacoError(
            f"{entries[0].place}: these numbers look like prizes without their nodes, since "
            f"{sign}; give a table of node and prize or, if they are terminals, put the header "
            "'terminal' above"
        )


def sign_of_bare_prizes(entries: list[PrizeEntry], header: str, draft: Draft) -> str | None:
    """Say why a list seems to hold prizes and not terminals. Return None if it does not."""
    cells = [entry.node_id for entry in entries]
    if not cells or not all(is_number(cell) or cell in ("NA", "nan", "NaN") for cell in cells):
        return None
    if PRIZE_TABLE.called("prize", [header]) or names_costs(header):
        return f"its header is {quoted(header)}"
    if NODE_WORD.fullmatch(plain(header)) and not are_flags_and_no_ids(cells):
        return None
    if len(set(cells)) < len(cells):
        return "they repeat"
    if len(cells) == len(draft.ids) and set(cells) != set(map(str, draft.ids)):
        return "there is one for each node"
    return None
