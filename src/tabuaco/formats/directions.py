"""The ways in which tables say that an edge is directed."""

import re
from collections.abc import Callable, Sequence

from tabuaco.formats.amounts import is_number
from tabuaco.formats.draft import EntryError, quoted
from tabuaco.formats.headers import plain

_FLAGS = re.compile(r"(is|edge)?(directed|direction|directional|directionality|dir|oneway)")
_OPPOSITE_FLAGS = re.compile(r"(is)?(undirected|bidirectional|bidirected|twoway)")
_REVERSE_COST = re.compile(r"(reverse|rev|r)cost|cost(reverse|rev)")
_YES = re.compile(r"(?i)d|directed|t|true|y|yes|-?1(\.0)?|-*>|<-*|forward|backward|one.?way|ft|tf")
_NO = re.compile(r"(?i)f|false|n|no|0(\.0)?")
_DIRECTED = re.compile(r"(?i)d|directed")
_KINDS = {"u", "d", "undirected", "directed", "mutual"}
_DECLARATION = re.compile(
    r"(?i)\basym(metric)?\b|\bdigraph\b"
    r"|(?<!not )(?<!non-)(?<!un-)\bdirected\b(?!\W*(by|false|no|0)\b)"
)
ArrowTest = Callable[[Sequence[str]], str | None]  # what marks this row as directed, if anything


def directed(sign: str) -> EntryError:
    return EntryError(
        f"directed arcs are not supported ({sign}); puzzle.directions=ignore (--directions ignore) "
        "reads them as undirected edges"
    )


def tells_direction(header: str) -> bool:
    name = plain(header)
    return any(words.fullmatch(name) for words in (_FLAGS, _OPPOSITE_FLAGS, _REVERSE_COST))


def declares_direction(comment: str) -> bool:
    """As KONECT's and SNAP's opening comments do."""
    return bool(_DECLARATION.search(comment))


def reverse_cost_column(header: Sequence[str]) -> int | None:
    """pgRouting's. A negative cost there means that the way is closed in that direction."""
    return next((i for i, name in enumerate(header) if _REVERSE_COST.fullmatch(plain(name))), None)


def arrow_tests(
    header: Sequence[str], sample: Sequence[Sequence[str]], ids: Sequence[int]
) -> list[ArrowTest]:
    """A test for each column that can mark a row as directed."""
    tests = []
    for column in range(max(map(len, [header, *sample]))):
        name = header[column] if column < len(header) else ""
        values = {_cell(cells, column).casefold() for cells in sample} - {""}
        if column in ids:
            continue
        if _FLAGS.fullmatch(plain(name)):
            tests.append(_flag_test(column, name, _YES))
        elif _OPPOSITE_FLAGS.fullmatch(plain(name)):
            tests.append(_flag_test(column, name, _NO))
        elif values and values <= _KINDS:
            tests.append(_flag_test(column, name, _DIRECTED))
        elif plain(name) == "type":
            tests.append(_flag_test(column, name, re.compile("(?i)directed")))
    if (reverse := reverse_cost_column(header)) is not None:
        forward = next((i for i, name in enumerate(header) if plain(name) == "cost"), None)
        tests.append(_reverse_cost_test(forward, reverse, header[reverse]))
    return tests


def _flag_test(column: int, name: str, arrow: re.Pattern[str]) -> ArrowTest:
    def test(cells: Sequence[str]) -> str | None:
        if arrow.fullmatch(cell := _cell(cells, column)):
            return f"column {quoted(name) if name else column + 1} says {quoted(cell)}"
        return None

    return test


def _reverse_cost_test(forward: int | None, reverse: int, name: str) -> ArrowTest:
    def test(cells: Sequence[str]) -> str | None:
        back = _cell(cells, reverse)
        there = back.lstrip("-") if forward is None else _cell(cells, forward)
        if is_number(back) and is_number(there) and _digits(back) != _digits(there):
            return f"{name} is {back}, so the two directions differ"
        return None

    return test


def _digits(number: str) -> str:
    """The same for 4 and 4.0, whatever the decimal mark."""
    return re.sub(r"[.,]0*$|([.,]\d*[1-9])0+$", r"\1", number)


def _cell(cells: Sequence[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""
