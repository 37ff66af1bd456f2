"""Drafts from pandas DataFrames, whose columns are found as those of a file are."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from tabuaco.errors import TabuacoError
from tabuaco.formats.draft import Draft
from tabuaco.formats.entries import EntryError, amount, id_text, is_missing, located
from tabuaco.formats.objects import add_prize_pairs, is_frame, is_mapping, wrong_type
from tabuaco.formats.tables.columns import Reading, choose_columns
from tabuaco.formats.tables.directions import first_sign_of_direction
from tabuaco.formats.tables.headers import (
    EDGE_TABLE,
    PRIZE_TABLE,
    TableKind,
    plain,
    tells_direction,
)
from tabuaco.formats.tables.rows import SAMPLE_LINES


def draft_from_frames(edges: Any, prizes: Any, name: str) -> Draft:
    """Read a frame of edges and their nodes' prizes, as `Puzzle.from_frames` describes."""
    if not is_frame(edges):
        raise wrong_type(name, "edges", "a pandas DataFrame", edges)
    draft = Draft(name)
    _add_edge_frame(draft, edges)
    if is_frame(prizes):
        _add_prize_frame(draft, prizes)
    elif is_mapping(prizes):
        add_prize_pairs(draft, prizes.items())
    elif prizes is not None:
        raise wrong_type(name, "prizes", "a DataFrame, a Series or a mapping", prizes)
    return draft


def _add_edge_frame(draft: Draft, frame: Any) -> None:
    """Add each row as an edge. The index may hold the ends, as it does in OSMnx."""
    place = f"{draft.origin}, edges"
    if not _names_nodes(frame.columns, EDGE_TABLE) and _names_nodes(frame.index.names, EDGE_TABLE):
        frame = frame.reset_index(allow_duplicates=True).set_axis(frame.index)
    reading = _reading(draft, frame, EDGE_TABLE, place)
    _refuse_directed(frame, reading, place)
    sources, targets, costs = _filled_columns(frame, reading, EDGE_TABLE, place)
    ends = list(chain.from_iterable(zip(sources, targets, strict=True)))
    draft.set_ends(map(id_text, ends))
    # Nodes are numbered as they first appear, so each raises the running maximum just then.
    firsts = np.flatnonzero(np.diff(np.maximum.accumulate(draft.ends), prepend=-1)).tolist()
    try:
        draft.given_nodes = {ends[first]: node for node, first in enumerate(firsts)}
        draft.costs.extend(amount(cost, "cost") for cost in costs)
        if len(set(map(type, ends))) > 1 and len(set(ends)) > len(draft.ids):
            draft.notices.append("took nodes that look the same, such as 1 and '1', for one node")
    except TypeError as error:
        raise TabuacoError(f"{place}: a node must be hashable ({error})") from None
    except EntryError as error:
        raise TabuacoError(f"{place}, row {frame.index[len(draft.costs)]}: {error}") from None
    if len(draft.given_nodes) < len(draft.ids):
        raise TabuacoError(f"{place}: two nodes, such as 1 and True, are equal but look different")


def _add_prize_frame(draft: Draft, frame: Any) -> None:
    """Add each row's prize. The index may hold the nodes, unless a column is named for them."""
    place = f"{draft.origin}, prizes"
    if not _names_nodes(frame.columns, PRIZE_TABLE):
        frame = frame.copy()
        frame.insert(0, frame.index.name or "", list(frame.index), allow_duplicates=True)
    reading = _reading(draft, frame, PRIZE_TABLE, place)
    frame = frame[frame.iloc[:, reading.amount].notna().to_numpy()]
    nodes, values = _filled_columns(frame, reading, PRIZE_TABLE, place)
    add_prize_pairs(draft, zip(nodes, values, strict=True))


def _names_nodes(names: Iterable[object], kind: TableKind) -> bool:
    return bool(kind.named_ids(list(map(str, names))))


def _reading(draft: Draft, frame: Any, kind: TableKind, place: str) -> Reading:
    """Work out a frame's columns from its first rows, written as a file would have them."""
    kind = replace(kind, is_frame=True)
    head = frame.iloc[:SAMPLE_LINES].itertuples(index=False)
    rows = [["" if is_missing(cell) else id_text(cell) for cell in row] for row in head]
    with located(place):
        reading = choose_columns(kind, list(map(str, frame.columns)), rows, is_node=draft.knows)
        if reading.amount is None:
            raise EntryError(f"no column holds the {kind.amount}; {kind.advice}")
    draft.notices += reading.notices
    return reading


def _filled_columns(frame: Any, reading: Reading, kind: TableKind, place: str) -> list[list[Any]]:
    """Return each role's column as a list. Refuse a missing value."""
    columns = [frame.iloc[:, column] for column in reading.places]
    for role, column in zip(kind.roles, columns, strict=True):
        if column.isna().any():
            raise TabuacoError(f"{place}, row {column.isna().idxmax()}: the {role} is missing")
    return [column.tolist() for column in columns]


def _refuse_directed(frame: Any, reading: Reading, place: str) -> None:
    """Refuse a frame in which a column marks an edge as directed."""
    header = list(map(str, frame.columns))
    if not any(tells_direction(name) or plain(name) == "type" for name in header):
        return
    rows = [list(map(str, row)) for row in frame.itertuples(index=False)]
    sign = first_sign_of_direction(header, rows, reading.ids)
    if sign:
        raise TabuacoError(
            f"{place}: directed arcs are not supported ({sign}); drop that column to read "
            "them as undirected edges"
        )
