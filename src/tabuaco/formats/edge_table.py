"""Reading edge tables, as CSV, TSV or space-separated text."""

from array import array
from collections.abc import Iterable, Iterator
from functools import cache
from unicodedata import normalize

from tabuaco.errors import counted
from tabuaco.formats.amounts import read_amounts
from tabuaco.formats.data_rows import account_for_skipped, data_rows
from tabuaco.formats.dialect import Dialect
from tabuaco.formats.directions import (
    arrow_tests,
    declares_direction,
    directed,
    reverse_cost_column,
)
from tabuaco.formats.draft import NO_COSTS, Draft, quoted, whole_ids
from tabuaco.formats.headers import EDGE_TABLE, cost_notices
from tabuaco.formats.interactions import is_sif, read_sif
from tabuaco.formats.layout import Layout, find_layout
from tabuaco.formats.opening import open_table
from tabuaco.formats.rows import COMMENT_MARKS, Row, filled_width, is_comment, split_rows
from tabuaco.formats.text import Text


def read_edge_table(text: Text, dialect: Dialect) -> Draft:
    """Nodes are numbered as they first appear, so the first row's source is the default nest."""
    opening = open_table(text, EDGE_TABLE, dialect.delimiter, dialect.columns, dialect.header)
    if is_sif(text, opening):
        return read_sif(text, opening.delimiter, dialect)
    layout = find_layout(text, opening, needs_amount=not dialect.costs)
    _check_declarations(text, layout, dialect)
    draft = Draft(str(text.path), notices=list(layout.notices))
    rows = _edge_rows(text, layout, dialect, draft.notices)
    if layout.amount is not None:
        _read_edges_with_costs(draft, text, layout, rows, dialect)
    elif layout.header or len({*map(filled_width, layout.sample)}) == 1 or dialect.costs:
        draft.set_ends(cells[column] for _, cells in rows for column in layout.ids)
        if not dialect.costs:  # only now, since directions are the graver fault
            raise text.error(layout.first_line, f"{NO_COSTS}, or {EDGE_TABLE.advice}")
        if not layout.header and dialect.header is None:
            draft.doubt_first_edge()
    else:
        raise text.error(layout.first_line, EDGE_TABLE.unknown)
    _read_floats_as_integers(draft)
    draft.notices += _lookalikes(draft.ids)
    draft.notices += account_for_skipped(text, layout, EDGE_TABLE, draft)
    return draft


def _read_edges_with_costs(
    draft: Draft, text: Text, layout: Layout, rows: Iterable[Row], dialect: Dialect
) -> None:
    source, target, cost = layout.columns
    id_cells: list[str] = []
    cost_cells, lines = [], array("q")
    for line, cells in rows:
        id_cells += cells[source], cells[target]
        cost_cells.append(cells[cost])
        lines.append(line)
    draft.set_ends(id_cells)
    draft.costs.extend(
        read_amounts(text, cost_cells, lines, "cost", layout.delimiter, dialect.decimal)
    )
    if layout.amount_header:
        draft.notices += cost_notices(layout.amount_header, draft.costs, bool(dialect.columns))


def _check_declarations(text: Text, layout: Layout, dialect: Dialect) -> None:
    for line, cells in layout.skipped:
        remark = " ".join(cells)
        if remark.startswith(("% bip ", "%bip ")):
            raise text.error(
                line,
                "this is a bipartite KONECT graph, which is not read: its two columns use the "
                "same numbers for different nodes",
            )
        if declares_direction(remark) and not dialect.directions:
            raise text.error(line, directed(f"the file declares {quoted(remark)}"))


def _edge_rows(text: Text, layout: Layout, dialect: Dialect, notices: list[str]) -> Iterator[Row]:
    marks_are_ids = cache(lambda: _marks_are_ids(text, layout))
    rows = data_rows(text, layout, EDGE_TABLE, notices, lambda _: marks_are_ids())
    if dialect.directions:
        reverse = reverse_cost_column(layout.header)
        return rows if reverse is None else _open_either_way(rows, layout.amount, reverse)
    tests = arrow_tests(layout.header, layout.sample, layout.ids)

    def checked() -> Iterator[Row]:
        for line, cells in rows:
            for test in tests:
                if sign := test(cells):
                    raise text.error(line, directed(sign))
            yield line, cells

    return checked() if tests else rows


def _open_either_way(rows: Iterable[Row], cost: int | None, reverse: int) -> Iterator[Row]:
    """An edge that is closed forwards has its reverse cost, and one closed both ways is none."""
    for line, cells in rows:
        if cost is not None and reverse < len(cells) and cells[cost].startswith("-"):
            cells[cost] = cells[reverse]
        if cost is None or not cells[cost].startswith("-") or reverse >= len(cells):
            yield line, cells


def _marks_are_ids(text: Text, layout: Layout) -> bool:
    """Whether # and % start ids here, as they then do in later columns too."""
    return any(
        cells[column].startswith(COMMENT_MARKS)
        for _, cells in split_rows(text, layout.delimiter, layout.first_line)
        for column in layout.ids
        if 0 < column < len(cells) and not is_comment(cells)
    )


def _read_floats_as_integers(draft: Draft) -> None:
    """numpy writes node 1 as 1.000000e+00. A short 1.0 stays, unless the prize table has 1."""
    if whole := whole_ids(draft.ids):
        if len(str(draft.ids[0])) - len(whole[0]) > len(".000"):
            draft.rename(whole)
        else:
            draft.other_ids.append(whole)


def _lookalikes(ids: Iterable[object]) -> list[str]:
    """Ids are text, so Bern and bern, or 1 and 1.0, are two nodes. That may be a slip."""
    first_with: dict[str, str] = {}
    pairs = []
    for node_id in map(str, ids):
        likeness = normalize("NFKC", node_id).casefold().removesuffix(".0").removesuffix(".")
        if (first := first_with.setdefault(likeness, node_id)) != node_id:
            pairs.append(f"{quoted(first)} and {quoted(node_id)}")
    if not pairs:
        return []
    return [f"kept {counted(len(pairs), 'pair')} of similar ids apart, such as {pairs[0]}"]
