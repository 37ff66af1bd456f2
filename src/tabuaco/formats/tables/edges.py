"""Edge tables: a row for each edge, with its two ends and its cost."""

import re
from array import array
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from unicodedata import normalize

from tabuaco.errors import counted
from tabuaco.formats.draft import BOTH, FORWARD, Draft
from tabuaco.formats.entries import NO_COSTS, check_size, directed, located, quoted
from tabuaco.formats.tables.amounts import read_amounts
from tabuaco.formats.tables.columns import confidence_notices
from tabuaco.formats.tables.directions import (
    DECLARATION,
    UNDIRECTED_DECLARATION,
    open_either_way,
    refusing_directed,
)
from tabuaco.formats.tables.headers import EDGE_TABLE
from tabuaco.formats.tables.opening import Opening
from tabuaco.formats.tables.rows import (
    COMMENT_MARKS,
    Row,
    cell_at,
    filled_width,
    is_comment,
    split_rows,
)
from tabuaco.formats.tables.table import TextTable
from tabuaco.formats.tables.ways import add_ways, costs_both_ways
from tabuaco.formats.text import Text

_COUNTS = re.compile(rb"(?:\s|[#%].*\n)*+(\d{1,18})[ \t,;]+(\d{1,18})[ \t,;]*\n")
_LINE_END_BEFORE_NO_ROW = re.compile(rb"\n(?=[ \t]*+(?:[\n#%]|\Z))")


def read(text: Text) -> Draft:
    """Read an edge table.

    Nodes are numbered as they first appear, so the first row's source is the default nest.
    """
    table = TextTable(Opening(text, EDGE_TABLE), needs_amount=not text.dialect.costs)
    draft = Draft(str(text.path), notices=table.notices)
    if text.dialect.keeps_directions:
        _add_edges_with_ways(draft, table)
    elif table.amount is None:
        _add_bare_edges(draft, table, _edge_rows(table))
    else:
        _add_edges_with_costs(draft, table, table.amount)
    _read_floats_as_integers(draft)
    draft.notices += _lookalike_notices(draft.ids)
    table.account_for_skipped(draft)
    return draft


def has_counts(text: Text) -> bool:
    """Tell whether the first line is two whole numbers, which may count nodes and edges."""
    return text.dialect.header is not False and bool(_COUNTS.match(text.utf8))


def read_counted(text: Text) -> Draft | None:
    """Read an edge table under a line that counts its nodes and edges.

    Return None unless the counts fit, since that line could be an edge.
    """
    counts = _COUNTS.match(text.utf8)
    assert counts is not None
    nodes, edges = map(int, counts.groups())
    above = text.utf8[: counts.start(1)]
    below = text.utf8[counts.end() - 1 :]
    rows = below.count(b"\n") - len(_LINE_END_BEFORE_NO_ROW.findall(below))
    if not edges or rows != edges:
        return None
    draft = read(text.holding(above + below))
    if len(draft.ids) > nodes:
        return None
    check_size(nodes)
    draft.notices.append(
        f"took its first line as the counts of {nodes:,} nodes and {edges:,} edges; if it is an "
        "edge, set puzzle.header=false"
    )
    return _with_all_nodes(draft, nodes)


def _with_all_nodes(draft: Draft, node_count: int) -> Draft:
    """Add the nodes that no edge touches, if the ids are numbers from 1 or from 0."""
    for first in (1, 0):
        numbered = replace(draft, ids=range(first, first + node_count), other_ids=[])
        found = (numbered.find(str(node_id)) for node_id in draft.ids)
        places = [place for place in found if place is not None]
        if len(places) == len(draft.ids):
            numbered.ends = array("q", map(places.__getitem__, draft.ends))
            return numbered
    return draft


def _add_edges_with_costs(draft: Draft, table: TextTable, cost_column: int) -> None:
    """Add each row's ends, and then read the column of costs as a whole."""
    source, target = table.ids
    ends: list[str] = []
    cost_cells = []
    lines = array("q")
    for line, cells in _edge_rows(table):
        ends += cells[source], cells[target]
        cost_cells.append(cells[cost_column])
        lines.append(line)
    draft.set_ends(ends)
    draft.costs.extend(read_amounts(table.text, cost_cells, lines, "cost", table.delimiter))
    name = cell_at(table.header, cost_column)
    draft.notices += confidence_notices(name, draft.costs, bool(table.text.dialect.columns))


def _add_edges_with_ways(draft: Draft, table: TextTable) -> None:
    """Add each row's ends, the ways in which it leads, and its cost in each."""
    text = table.text
    numbered = list(_edge_rows(table))
    lines = array("q", (line for line, _ in numbered))
    rows = [cells for _, cells in numbered]
    with located(str(text.path)):
        add_ways(draft, table.header, rows, table.ids, _unmarked_ways(table))
    if table.amount is None:
        _add_bare_edges(draft, table, numbered)
        return
    draft.set_ends(cells[column] for cells in rows for column in table.ids)
    forward, backward = costs_both_ways(table.header, rows, table.amount)
    # The two columns are read as one, since they share their decimal mark.
    costs = read_amounts(text, forward + backward, lines * 2, "cost", table.delimiter)
    draft.costs.extend(costs[: len(rows)])
    draft.reverse_costs.extend(costs[len(rows) :])
    name = cell_at(table.header, table.amount)
    draft.notices += confidence_notices(name, draft.costs, bool(text.dialect.columns))


def _unmarked_ways(table: TextTable) -> int:
    """Lead from source to target, unless the lines above the data call the graph undirected."""
    remarks = [" ".join(cells) for _, cells in table.skipped]
    says_undirected = any(map(UNDIRECTED_DECLARATION.search, remarks))
    if says_undirected and not any(map(DECLARATION.search, remarks)):
        return BOTH
    return FORWARD


def _add_bare_edges(draft: Draft, table: TextTable, rows: Iterable[Row]) -> None:
    """Add each row's ends. Refuse the table unless the user has said what an edge costs."""
    text = table.text
    is_even = len(set(map(filled_width, table.sample))) == 1
    if not (table.header or is_even or text.dialect.costs):
        raise text.error(table.first_line, EDGE_TABLE.unknown)
    # The rows are read first, since a directed edge is a graver fault than a missing cost.
    draft.set_ends(cells[column] for _, cells in rows for column in table.ids)
    if not text.dialect.costs:
        raise text.error(table.first_line, f"{NO_COSTS}, or {EDGE_TABLE.advice}")
    if not table.header and text.dialect.header is None:
        draft.doubt_first_edge()


def _edge_rows(table: TextTable) -> Iterator[Row]:
    """Return the rows that are edges. Refuse directed ones, unless the user has chosen."""
    text = table.text
    _check_remarks(table)

    @cache
    def marks_start_ids() -> bool:
        """Tell whether # and % start ids here, as they then do in later columns too."""
        return any(
            cells[column].startswith(COMMENT_MARKS)
            for _, cells in split_rows(text, table.delimiter, table.first_line)
            for column in table.ids
            if 0 < column < len(cells) and not is_comment(cells)
        )

    rows = table.rows(is_id=lambda _: marks_start_ids())
    if text.dialect.keeps_directions:
        return rows
    if text.dialect.directions:
        return open_either_way(rows, table.header, table.amount)
    return refusing_directed(text, rows, table.header, table.sample, table.ids)


def _check_remarks(table: TextTable) -> None:
    """Refuse a graph that the lines above its data call bipartite or directed."""
    text = table.text
    for line, cells in table.skipped:
        remark = " ".join(cells)
        if remark.startswith(("% bip ", "%bip ")):
            raise text.error(
                line,
                "this is a bipartite KONECT graph, which is not read: its two columns use the "
                "same numbers for different nodes",
            )
        if not text.dialect.directions and DECLARATION.search(remark):
            raise text.error(line, directed(f"the file declares {quoted(remark)}"))


def _read_floats_as_integers(draft: Draft) -> None:
    """Rename numpy's 1.000000e+00 to 1. A short 1.0 stays, unless the prize table has 1."""
    draft.offer_whole_ids()
    if not draft.other_ids:
        return
    [whole_ids] = draft.other_ids
    if len(str(draft.ids[0])) - len(whole_ids[0]) > len(".000"):
        draft.rename(draft.other_ids.pop())


def _lookalike_notices(ids: Iterable[object]) -> list[str]:
    """Give notice of ids such as Bern and bern, or 1 and 1.0, which stay two nodes."""
    first_by_likeness: dict[str, str] = {}
    pairs = []
    for node_id in map(str, ids):
        likeness = normalize("NFKC", node_id).casefold().removesuffix(".0").removesuffix(".")
        first = first_by_likeness.setdefault(likeness, node_id)
        if first != node_id:
            pairs.append(f"{quoted(first)} and {quoted(node_id)}")
    if not pairs:
        return []
    return [f"kept {counted(len(pairs), 'pair')} of similar ids apart, such as {pairs[0]}"]
