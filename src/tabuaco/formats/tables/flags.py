"""What may stand in the place of prizes and is none: flags that mark terminals, and costs."""

import re
from collections.abc import Iterable

from tabuaco.formats.entries import EntryError, quoted
from tabuaco.formats.tables.amounts import BLANKS, is_number
from tabuaco.formats.tables.headers import PRIZE_TABLE, TableKind, is_unnamed, plain
from tabuaco.formats.tables.rows import Cells

_YES = re.compile(r"(?i)\+?1([.,]0+)?(e[+-]?0+)?|true|t|yes|y|x|\u2713")
_NO = re.compile(r"(?i)\+?0([.,]0+)?(e[+-]?0+)?|false|f|no|n")
_TERMINAL_FLAG = re.compile(
    r"(isa?)?(terminal|term|required|mandatory|compulsory|needed|must.*|fixed|forced|seed|target"
    r"|selected|chosen|included?|keep|flag|flagged|marked)s?(node|gene|flag)?"
)
# This pattern is for a name as it is written, and the others for one that `plain` has stripped.
_OTHER_FLAG = re.compile(
    r"(is|has)[A-Z].*|(?i:(is|has)[\W_].*|.*[\W_]flag"
    r"|root|nest|depot|optional|steiner|non.?terminal|excluded?|forbidden|blocked)"
)
_NODE_COST = re.compile(
    r".*(cost|price|expense|expenditure|kosten).*|(node)?(fee|toll|charge|outlay|capex|opex)s?"
)


def is_set(flag: str) -> bool:
    return bool(_YES.fullmatch(flag))


def are_flags(cells: Iterable[str]) -> bool:
    """Tell whether some cells are filled, and each of those says yes or no."""
    values = set(cells).difference(BLANKS)
    return bool(values) and all(is_set(value) or _NO.fullmatch(value) for value in values)


def are_word_flags(cells: Cells) -> bool:
    """Tell whether the cells are flags such as true and false, which cannot be prizes."""
    return are_flags(cells) and not any(map(is_number, cells))


def are_flags_and_no_ids(cells: Cells) -> bool:
    """Tell flags from a list of the nodes 0 and 1, or t and f, in which none would repeat."""
    if not are_flags(cells):
        return False
    return len(set(cells)) < len(cells) or any(len(cell) > 1 and cell.isalpha() for cell in cells)


def names_terminal_flags(name: str) -> bool:
    return bool(_TERMINAL_FLAG.fullmatch(plain(name)))


def is_flag_column(name: str, cells: Cells) -> bool:
    """Tell whether a column with a name such as `terminal` holds flags, and not nodes."""
    return names_terminal_flags(name) and are_flags_and_no_ids(cells)


def names_costs(name: str) -> bool:
    return bool(_NODE_COST.fullmatch(plain(name)))


def marks_terminals(name: str, cells: Cells) -> bool:
    """Tell whether a column flags the terminals, where one of prizes is expected.

    Its name must say so or, if it has none, its cells must be words such as true and false.
    """
    if names_terminal_flags(name):
        return are_flags(cells)
    has_no_name = is_unnamed(name) or name.isdigit()
    return has_no_name and are_word_flags(cells)


def refuse_other_meanings(name: str, cells: Cells, kind: TableKind = PRIZE_TABLE) -> None:
    """Refuse to guess that a column holds prizes, if it seems to hold costs or flags."""
    if PRIZE_TABLE.called("prize", [name]):
        return
    if names_costs(name):
        raise EntryError(
            f"the column {quoted(name)} seems to hold costs, which are the opposite of prizes; "
            "give a node's cost as a negative prize under the header 'prize' or, if these are "
            f"prizes, {kind.advice}"
        )
    if _OTHER_FLAG.fullmatch(name) or are_word_flags(cells):
        raise EntryError(
            f"the column {quoted(name)} seems to hold flags, and not prizes; flags of terminals "
            "are 1 and 0, true and false, or yes and no, under the header 'is_terminal'; if these "
            f"are prizes, {kind.advice}"
        )
