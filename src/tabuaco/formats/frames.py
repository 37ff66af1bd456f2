"""Edges and prizes in pandas DataFrames, whose columns are found as those of a file are."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from tabuaco.errors import TabuacoError
from tabuaco.formats.draft import Draft
from tabuaco.formats.entries import EntryError, amount, cell_text, id_text, located
from tabuaco.formats.tables.columns import Reading, choose_columns
from tabuaco.formats.tables.directions import first_sign_of_direction
from tabuaco.formats.tables.flags import (
    is_flag_column,
    marks_terminals,
    refuse_other_meanings,
)
from tabuaco.formats.tables.headers import (
    EDGE_TABLE,
    NODE_WORD,
    PRIZE_TABLE,
    TableKind,
    is_unnamed,
    plain,
    tells_direction,
)
from tabuaco.formats.tables.rows import SAMPLE_LINES
from tabuaco.formats.tables.ways import add_ways, costs_both_ways

_EDGE_FRAME = replace(EDGE_TABLE, is_frame=True)
_PRIZE_FRAME = replace(PRIZE_TABLE, is_frame=True)


def is_frame(value: object) -> bool:
    """Recognise a DataFrame without importing pandas."""
    return hasattr(value, "iloc") and getattr(value, "ndim", 0) == 2


def is_series(value: object) -> bool:
    return hasattr(value, "iloc") and not is_frame(value)


def is_list_of_nodes(series: Any) -> bool:
    """Tell whether a Series has a name such as `gene`, and an index that only numbers its rows."""
    numbers_rows = series.index.name is None and series.index.dtype.kind == "i"
    is_named_so = bool(NODE_WORD.fullmatch(plain(series.name)))
    return is_named_so and numbers_rows and series.dtype.kind != "f"


def add_edge_frame(draft: Draft, frame: Any, needs_costs: bool, directed: bool) -> None:
    """Add each row as an edge. The index may hold the ends, as it does in OSMnx."""
    place = f"{draft.origin}, edges"
    if not _names_nodes(frame.columns, EDGE_TABLE) and _names_nodes(frame.index.names, EDGE_TABLE):
        frame = frame.reset_index(allow_duplicates=True).set_axis(frame.index)
    reading = _reading(draft, frame, _EDGE_FRAME, place, needs_costs)
    if needs_costs and reading.amount is None:
        raise TabuacoError(
            f"{place}: no column holds the cost; {_EDGE_FRAME.advice}, or give each edge a cost "
            "of 1 with costs='unit', or of 0 with costs='zero'"
        )
    sources, targets, *cost_column = _filled_columns(frame, reading, EDGE_TABLE, place)
    if directed:
        cost_column = _add_ways(draft, frame, reading, place)
    else:
        _refuse_directed(frame, reading, place)
    ends = list(chain.from_iterable(zip(sources, targets, strict=True)))
    draft.set_ends(map(id_text, ends))
    # Nodes are numbered as they first appear, so each raises the running maximum just then.
    firsts = np.flatnonzero(np.diff(np.maximum.accumulate(draft.ends), prepend=-1)).tolist()
    try:
        draft.given_nodes = {ends[first]: node for node, first in enumerate(firsts)}
        draft.costs.extend(amount(cost, "cost") for cost in chain(*cost_column))
        if len(set(map(type, ends))) > 1 and len(set(ends)) > len(draft.ids):
            draft.notices.append("took nodes that look the same, such as 1 and '1', for one node")
    except TypeError as error:
        raise TabuacoError(f"{place}: a node must be hashable ({error})") from None
    except EntryError as error:
        raise TabuacoError(f"{place}, row {frame.index[len(draft.costs)]}: {error}") from None
    if len(draft.given_nodes) < len(draft.ids):
        raise TabuacoError(f"{place}: two nodes, such as 1 and True, are equal but look different")


def prize_frame_columns(draft: Draft, frame: Any) -> tuple[list[Any], str, list[Any] | None]:
    """Return a frame's nodes, and the name and values of its column of prizes or flags.

    The values are None if the frame has nodes alone.
    """
    place = f"{draft.origin}, prizes"
    if not _has_node_column(frame):
        frame = frame.copy()
        frame.insert(0, frame.index.name or "", list(frame.index), allow_duplicates=True)
    header = list(map(str, frame.columns))
    reading = _reading(draft, frame, _PRIZE_FRAME, place)
    if reading.amount is None:
        others = [name for column, name in enumerate(header) if column not in reading.ids]
        if not all(map(is_unnamed, others)):
            raise TabuacoError(f"{place}: no column holds the prize; {_PRIZE_FRAME.advice}")
        [nodes] = _filled_columns(frame, reading, PRIZE_TABLE, place)
        return nodes, "", None
    frame = frame[frame.iloc[:, reading.amount].notna().to_numpy()]
    nodes, values = _filled_columns(frame, reading, PRIZE_TABLE, place)
    name = header[reading.amount]
    cells = list(map(cell_text, values))
    if not marks_terminals(name, cells):
        with located(place):
            refuse_other_meanings(name, cells, _PRIZE_FRAME)
    return nodes, name, values


def _has_node_column(frame: Any) -> bool:
    """Tell whether a column is named for the nodes. If none is, the index may hold them."""
    for name, column in frame.iloc[:SAMPLE_LINES].items():
        is_lone_list = frame.shape[1] == 1 and is_list_of_nodes(column)
        is_named = is_lone_list or _names_nodes([name], PRIZE_TABLE)
        if is_named and not is_flag_column(str(name), list(map(cell_text, column))):
            return True
    return False


def _names_nodes(names: Iterable[object], kind: TableKind) -> bool:
    return bool(kind.named_ids(list(map(str, names))))


def _reading(
    draft: Draft, frame: Any, kind: TableKind, place: str, needs_amount: bool = True
) -> Reading:
    """Work out a frame's columns from its first rows, written as a file would have them."""
    header = list(map(str, frame.columns))
    rows = [list(map(cell_text, row)) for row in frame.iloc[:SAMPLE_LINES].itertuples(index=False)]
    with located(place):
        reading = choose_columns(kind, header, rows, needs_amount, draft.knows)
    draft.notices += reading.notices
    return reading


def _filled_columns(frame: Any, reading: Reading, kind: TableKind, place: str) -> list[list[Any]]:
    """Return each role's column as a list. Refuse a missing value."""
    columns = [frame.iloc[:, column] for column in reading.places]
    for role, column in zip(kind.roles, columns, strict=False):
        if column.isna().any():
            raise TabuacoError(f"{place}, row {column.isna().idxmax()}: the {role} is missing")
    return [column.tolist() for column in columns]


def _add_ways(draft: Draft, frame: Any, reading: Reading, place: str) -> list[list[str]]:
    """Add the ways of each row and its reverse cost. Return the column of costs, if any."""
    header = list(map(str, frame.columns))
    rows = [list(map(cell_text, row)) for row in frame.itertuples(index=False)]
    with located(place):
        add_ways(draft, header, rows, reading.ids)
        if reading.amount is None:
            return []
        forward, backward = costs_both_ways(header, rows, reading.amount)
        draft.reverse_costs.extend(amount(cost, "reverse cost") for cost in backward)
    return [forward]


def _refuse_directed(frame: Any, reading: Reading, place: str) -> None:
    """Refuse a frame in which a column marks an edge as directed."""
    header = list(map(str, frame.columns))
    if not any(tells_direction(name) or plain(name) == "type" for name in header):
        return
    rows = [list(map(str, row)) for row in frame.itertuples(index=False)]
    sign = first_sign_of_direction(header, rows, reading.ids)
    if sign:
        raise TabuacoError(
            f"{place}: directed arcs need a choice ({sign}): pass directed=True to keep their "
            "directions, or drop that column to read them as undirected edges"
        )
