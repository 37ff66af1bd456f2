"""Drafts from Python's objects: networkx graphs, pandas DataFrames, and pcst_fast's arrays."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import chain
from numbers import Real
from typing import Any

import numpy as np

from tabuaco.errors import TabuacoError, flag
from tabuaco.formats.draft import (
    Draft,
    EntryError,
    amount,
    check_amounts,
    check_size,
    id_text,
    is_missing,
    located,
)
from tabuaco.formats.graphs.attributes import add_costs, add_prizes
from tabuaco.formats.prize_entries import PrizeEntry, add_named_prizes, add_terminals
from tabuaco.formats.tables.columns import Reading, choose_columns
from tabuaco.formats.tables.directions import first_arrow
from tabuaco.formats.tables.headers import (
    EDGE_TABLE,
    PRIZE_TABLE,
    TableKind,
    plain,
    tells_direction,
)
from tabuaco.formats.tables.rows import SAMPLE_LINES
from tabuaco.kernels.arrays import Floats


def draft_from_networkx(graph: Any, cost: Any, prize: Any, name: str) -> Draft:
    if not hasattr(graph, "is_multigraph"):
        raise _wrong_type(name, "graph", "a networkx Graph or MultiGraph", graph)
    if graph.is_directed():
        raise TabuacoError(
            f"{name}: directed arcs are not supported; graph.to_undirected() drops the directions"
        )
    ids = list(map(str, graph))
    if len(set(ids)) < len(ids):  # such as 1 and "1"
        ids = [f"{node_id} #{place}" for place, node_id in enumerate(ids)]
    draft = Draft(name, ids, own={node: place for place, node in enumerate(graph)})
    edges, number = [], draft.own
    for u, v, attributes in graph.edges(data=True):
        draft.ends.extend((number[u], number[v]))
        edges.append(attributes)
    if cost is None:
        draft.set_unit_costs()
    elif isinstance(cost, Hashable) and not callable(cost):
        add_costs(draft, edges, cost)
    else:
        raise _wrong_type(name, "cost", "an attribute's name, or None for unit costs", cost)
    if _is_mapping(prize):
        _add_prize_mapping(draft, prize.items())
    elif isinstance(prize, Hashable) and not callable(prize):
        if prize not in ("prize", None) and not any(prize in node for node in graph.nodes.values()):
            raise TabuacoError(
                f"{name}: no node has a prize, since none has the attribute {prize!r}"
            )
        add_prizes(draft, graph.nodes.values(), prize, signed=True)
    else:
        raise _wrong_type(name, "prize", "an attribute's name, a mapping or a Series", prize)
    return draft


def draft_from_frames(edges: Any, prizes: Any, name: str) -> Draft:
    if not _is_frame(edges):
        raise _wrong_type(name, "edges", "a pandas DataFrame", edges)
    draft, place = Draft(name), f"{name}, edges"
    if not _names_nodes(edges.columns, EDGE_TABLE) and _names_nodes(edges.index.names, EDGE_TABLE):
        edges = edges.reset_index(allow_duplicates=True).set_axis(edges.index)  # as in OSMnx
    reading = _reading(draft, edges, EDGE_TABLE, place)
    _refuse_arrows(edges, reading, place)
    sources, targets, costs = _filled_columns(edges, reading, EDGE_TABLE, place)
    ends = list(chain.from_iterable(zip(sources, targets, strict=True)))
    draft.set_ends(map(id_text, ends))
    firsts = np.flatnonzero(np.diff(np.maximum.accumulate(draft.ends), prepend=-1)).tolist()
    try:
        draft.own = {ends[first]: node for node, first in enumerate(firsts)}
        draft.costs.extend(amount(cost, "cost") for cost in costs)
        if len(set(map(type, ends))) > 1 and len(set(ends)) > len(draft.ids):
            draft.notices.append("took nodes that look the same, such as 1 and '1', for one node")
    except TypeError as error:
        raise TabuacoError(f"{place}: a node must be hashable ({error})") from None
    except EntryError as error:
        raise TabuacoError(f"{place}, row {edges.index[len(draft.costs)]}: {error}") from None
    if len(draft.own) < len(draft.ids):
        raise TabuacoError(f"{place}: two nodes, such as 1 and True, are equal but look different")
    if _is_frame(prizes):
        _add_prize_frame(draft, prizes)
    elif _is_mapping(prizes):
        _add_prize_mapping(draft, prizes.items())
    elif prizes is not None:
        raise _wrong_type(name, "prizes", "a DataFrame, a Series or a mapping", prizes)
    return draft


def draft_from_arrays(edges: Any, costs: Any, prizes: Any, name: str) -> Draft:
    ends, notices = _numbers(edges, f"{name}: edges"), list[str]()
    ends = ends if ends.size else ends.reshape(0, 2)
    if ends.ndim != 2 or ends.shape[1] != 2:
        raise TabuacoError(f"{name}: edges needs two nodes in each row, not the shape {ends.shape}")
    costs = np.ones(len(ends)) if costs is None else _numbers(costs, f"{name}: costs")
    if costs.shape != (len(ends),):
        raise TabuacoError(
            f"{name}: costs needs a number for each of the {len(ends):,} edges, "
            f"not the shape {costs.shape}"
        )
    prizes = _prize_by_node(prizes, 1 + int(ends[np.isfinite(ends)].max(initial=0)), name, notices)
    if prizes.ndim != 1 or not len(prizes):
        raise TabuacoError(
            f"{name}: prizes needs a number for each node, not the shape {prizes.shape}"
        )
    strangers = (ends < 0) | (ends >= len(prizes)) | (ends != ends.round())
    if strangers.any():
        raise TabuacoError(
            f"{name}, edge {strangers.any(axis=1).argmax()}: {ends[strangers][0]:.15g} is no node; "
            f"prizes has an entry for each node, so they run from 0 to {len(prizes) - 1}"
        )
    prizes = np.where(np.isnan(prizes), 0, prizes)
    check_amounts(costs, "cost", lambda edge: f"{name}, edge {edge}")
    check_amounts(prizes, "prize", lambda node: f"{name}, node {node}", signed=True)
    draft = Draft(name, range(len(prizes)), notices=notices).set_edges(ends, costs)
    draft.values = {node: float(prizes[node]) for node in np.flatnonzero(prizes).tolist()}
    return draft


def nests_from_root(root: Any, name: str) -> list[str] | None:
    """One node or several. None, no node and pcst_fast's -1 all name no nest."""
    nests = [] if root is None else _numbers(root, f"{name}: nests").ravel().tolist()
    return None if nests in ([], [-1]) else [f"{nest:.15g}" for nest in nests]


def with_terminals(draft: Draft, terminals: object, skip_absent: bool) -> Draft:
    ids = [] if terminals is None else draft.ids_of(terminals)
    if len(ids) == len(draft.ids) > 2 and ({*ids} <= {"True", "False"} or {*ids} == {"0", "1"}):
        raise TabuacoError(
            f"{draft.origin}: terminals must list nodes, not hold a flag for each node; "
            "numpy.flatnonzero gives the places of the flags"
        )
    entries = [PrizeEntry(f"{draft.origin}, terminals", node_id) for node_id in ids]
    draft.notices += add_terminals(draft, entries, flag("skip_absent", skip_absent))
    return draft


def _wrong_type(name: str, argument: str, wanted: str, value: object) -> TabuacoError:
    return TabuacoError(f"{name}: {argument} must be {wanted}, not {type(value).__name__}")


def _is_frame(value: object) -> bool:
    return hasattr(value, "iloc") and getattr(value, "ndim", 0) == 2


def _is_mapping(value: object) -> bool:
    return isinstance(value, Mapping) or (hasattr(value, "iloc") and not _is_frame(value))


def _names_nodes(names: Iterable[object], kind: TableKind) -> bool:
    return bool(kind.named_ids(list(map(str, names))))


def _add_prize_mapping(draft: Draft, prizes: Iterable[tuple[object, object]]) -> None:
    entries = []
    for node, value in prizes:
        if not is_missing(value):
            with located(place := f"{draft.origin}, prizes, node {node}"):
                entries.append(
                    PrizeEntry(place, draft.id_of(node), amount(value, "prize", signed=True))
                )
    draft.notices += add_named_prizes(draft, entries)


def _add_prize_frame(draft: Draft, frame: Any) -> None:
    place = f"{draft.origin}, prizes"
    if not _names_nodes(frame.columns, PRIZE_TABLE):  # so the index may hold them
        frame = frame.copy()
        frame.insert(0, frame.index.name or "", list(frame.index), allow_duplicates=True)
    reading = _reading(draft, frame, PRIZE_TABLE, place)
    frame = frame[frame.iloc[:, reading.amount].notna().to_numpy()]
    nodes, values = _filled_columns(frame, reading, PRIZE_TABLE, place)
    _add_prize_mapping(draft, zip(nodes, values, strict=True))


def _reading(draft: Draft, frame: Any, kind: TableKind, place: str) -> Reading:
    kind, head = replace(kind, is_frame=True), frame.iloc[:SAMPLE_LINES].itertuples(index=False)
    rows = [["" if is_missing(cell) else id_text(cell) for cell in row] for row in head]
    with located(place):
        reading = choose_columns(kind, list(map(str, frame.columns)), rows, is_node=draft.knows)
        if reading.amount is None:
            raise EntryError(f"no column holds the {kind.amount}; {kind.advice}")
    draft.notices += reading.notices
    return reading


def _filled_columns(frame: Any, reading: Reading, kind: TableKind, place: str) -> list[list[Any]]:
    columns = [frame.iloc[:, column] for column in reading.places]
    for role, column in zip(kind.roles, columns, strict=True):
        if column.isna().any():
            raise TabuacoError(f"{place}, row {column.isna().idxmax()}: the {role} is missing")
    return [column.tolist() for column in columns]


def _refuse_arrows(frame: Any, reading: Reading, place: str) -> None:
    header = list(map(str, frame.columns))
    if any(tells_direction(name) or plain(name) == "type" for name in header):
        rows = [list(map(str, row)) for row in frame.itertuples(index=False)]
        if sign := first_arrow(header, rows, reading.ids):
            raise TabuacoError(
                f"{place}: directed arcs are not supported ({sign}); drop that column to read "
                "them as undirected edges"
            )


def _prize_by_node(prizes: Any, node_count: int, name: str, notices: list[str]) -> Floats:
    """`node_count` is the least that the edges need."""
    if prizes is not None and not _is_mapping(prizes):
        return _numbers(prizes, f"{name}: prizes")
    keys = [] if prizes is None else list(prizes.keys())
    is_series = hasattr(prizes, "iloc")
    if is_series and len(keys) >= node_count and set(keys) != set(range(len(keys))):
        notices.append("took the prizes in their order, since their index is not the nodes from 0")
        return _numbers(prizes, f"{name}: prizes")
    nodes = _numbers(keys, f"{name}: the nodes of prizes")
    whole = nodes.ndim == 1 and np.isfinite(nodes).all() and (nodes == abs(nodes.round())).all()
    if not whole or len(set(keys)) < len(keys):
        raise TabuacoError(f"{name}: the nodes of prizes must be different whole numbers from 0")
    with located(name):
        check_size(node_count := max(node_count, 1 + int(nodes.max(initial=0))))
    values = _numbers(prizes if is_series else [prizes[key] for key in keys], f"{name}: prizes")
    if values.shape != nodes.shape:
        raise TabuacoError(f"{name}: prizes needs one number for each of its nodes")
    by_node = np.zeros(node_count)
    by_node[nodes.astype(np.int64)] = values
    return by_node


def _numbers(values: Any, what: str) -> Floats:
    """What is missing or masked becomes NaN."""
    try:
        array = np.asarray(values)
        if array.dtype == object:
            numbers = [np.nan if is_missing(value) else value for value in array.flat]
            if all(isinstance(number, Real | Decimal) for number in numbers):
                array = np.array(numbers, np.float64).reshape(array.shape)
        array = array.astype(np.float64, casting="same_kind")
    except (TypeError, ValueError, OverflowError):
        raise TabuacoError(f"{what} must be an array of numbers") from None
    return np.where(values.mask, np.nan, array) if np.ma.isMaskedArray(values) else array
