"""Which ways each row of a table leads, for a puzzle that keeps its directions."""

from collections import Counter
from collections.abc import Sequence

from tabuaco.errors import counted
from tabuaco.formats.draft import BACKWARD, BOTH, CLOSED, FORWARD, Draft
from tabuaco.formats.entries import EntryError, quoted
from tabuaco.formats.signs import with_plain_sign
from tabuaco.formats.tables.amounts import BLANKS, is_number
from tabuaco.formats.tables.directions import (
    forward_cost_column,
    is_negative,
    reverse_cost_column,
)
from tabuaco.formats.tables.headers import DIRECTED_FLAG, UNDIRECTED_FLAG, plain
from tabuaco.formats.tables.rows import Cells, cell_at

Vocabulary = dict[str, int]  # A word gives the ways of its row.


def _meaning(ways: int, words: str) -> Vocabulary:
    return dict.fromkeys(words.split(","), ways)


_YES = "1,1.0,t,true,y,yes"
_NO = "0,0.0,f,false,n,no"
KINDS_OF_EDGE = (
    _meaning(FORWARD, "d,directed,forward,oneway,one-way,one way,one_way,>,->,-->,=>")
    | _meaning(BACKWARD, "backward,reverse,<,<-,<--")
    | _meaning(BOTH, "u,undirected,mutual,both,bidirectional,twoway,two-way,two way,--,<->")
)
_WORDS = KINDS_OF_EDGE | {blank.casefold(): BOTH for blank in BLANKS}
# A column is read in the first vocabulary that has all its words. The same letter may mean
# different things in two of them, such as N for "not one-way" and for "no travel".
_ONE_WAY_VOCABULARIES = (
    _WORDS | _meaning(FORWARD, _YES) | _meaning(BOTH, _NO) | _meaning(BACKWARD, "-1,-1.0"),
    _WORDS | {"ft": FORWARD, "tf": BACKWARD, "b": BOTH, "n": CLOSED},  # as in road layers of a GIS
)
_TWO_WAY_VOCABULARIES = (_WORDS | _meaning(BOTH, _YES) | _meaning(FORWARD, _NO),)


def add_ways(
    draft: Draft, header: Cells, rows: list[Cells], ids: Sequence[int], unmarked: int = FORWARD
) -> None:
    """Give each edge the ways that all columns of its row leave open.

    If no column speaks of directions, each edge has the ways `unmarked`.
    """
    width = max(map(len, [header, *rows]))
    others = [column for column in range(width) if column not in ids]
    columns = [column for column in others if _speaks_of_directions(header, rows, column)]
    opinions = [_ways_by_words(header, rows, column) for column in columns]
    if reverse_cost_column(header) is not None:
        opinions.append(_ways_by_costs(header, rows))
    draft.directed = True
    draft.ways = bytearray([BOTH if opinions else unmarked]) * len(rows)
    for opinion in opinions:
        draft.ways = bytearray(one & other for one, other in zip(draft.ways, opinion, strict=True))

    if backward := draft.ways.count(BACKWARD):
        draft.notices.append(f"took {counted(backward, 'edge')} as one-way from target to source")
    if header and ids and ids[0] > ids[1]:
        source, target = (quoted(header[column]) for column in ids)
        draft.notices.append(f"took the edges to lead from {source} to {target}")


def _speaks_of_directions(header: Cells, rows: list[Cells], column: int) -> bool:
    """Tell whether a column has the name of a flag, or mostly holds kinds of edge."""
    name = plain(cell_at(header, column))
    if DIRECTED_FLAG.fullmatch(name) or UNDIRECTED_FLAG.fullmatch(name):
        return True
    count_of = Counter(cell_at(cells, column).casefold() for cells in rows)
    del count_of[""]
    if name == "type" and count_of["directed"]:
        return True
    return 2 * sum(count_of[word] for word in KINDS_OF_EDGE) > count_of.total()


def _ways_by_words(header: Cells, rows: list[Cells], column: int) -> list[int]:
    """Read a column of flags, arrows or other words. Refuse one that has an unknown word."""
    name = cell_at(header, column)
    cells = [cell_at(cells, column) for cells in rows]
    word_of = {cell: with_plain_sign(cell).casefold() for cell in dict.fromkeys(cells)}
    vocabularies: Sequence[Vocabulary] = _ONE_WAY_VOCABULARIES
    if UNDIRECTED_FLAG.fullmatch(plain(name)):
        vocabularies = _TWO_WAY_VOCABULARIES
    for vocabulary in vocabularies:
        if vocabulary.keys() >= set(word_of.values()):
            return [vocabulary[word_of[cell]] for cell in cells]
    unknown = next(cell for cell, word in word_of.items() if word not in vocabularies[0])
    raise EntryError(
        f"the column {quoted(name) if name else column + 1} seems to give directions, but "
        f"{quoted(unknown)} is none; write ->, <- or <->, or rename the column"
    )


def _ways_by_costs(header: Cells, rows: list[Cells]) -> list[int]:
    """Read pgRouting's cost and reverse cost, of which a negative one closes its way."""
    forward = forward_cost_column(header)
    reverse = reverse_cost_column(header)
    assert reverse is not None
    ways = []
    for cells in rows:
        back = cell_at(cells, reverse)
        if not is_number(back):
            raise EntryError(
                f"the column {quoted(header[reverse])} holds {quoted(back)}, which is no cost; "
                "write -1 where there is no way back"
            )
        is_closed_forward = forward is not None and is_negative(cell_at(cells, forward))
        ways.append(FORWARD * (not is_closed_forward) | BACKWARD * (not is_negative(back)))
    return ways


def costs_both_ways(header: Cells, rows: list[Cells], column: int) -> tuple[Cells, Cells]:
    """Return each row's cost, and its reverse cost if the table has one. A closed way costs 0.

    The reverse cost belongs to the column `cost`. A cost from another column counts both ways.
    """
    costs = [cell_at(cells, column) for cells in rows]
    reverse = reverse_cost_column(header)
    forward = forward_cost_column(header)
    if reverse is None or forward not in (None, column):
        return costs, []
    if forward is not None:
        costs = list(map(_zero_if_closed, costs))
    return costs, [_zero_if_closed(cell_at(cells, reverse)) for cells in rows]


def _zero_if_closed(cost: str) -> str:
    return "0" if is_number(cost) and is_negative(cost) else cost
