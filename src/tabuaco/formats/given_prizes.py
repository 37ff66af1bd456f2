"""Prizes and terminals in Python's objects, which can say all that a prize table can."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from tabuaco.errors import TabuacoError, flag
from tabuaco.formats.draft import Draft
from tabuaco.formats.entries import amount, cell_text, is_missing, located, quoted
from tabuaco.formats.frames import is_frame, is_list_of_nodes, is_series, prize_frame_columns
from tabuaco.formats.prize_entries import PrizeEntry, add_terminals, set_prizes
from tabuaco.formats.tables.amounts import is_number
from tabuaco.formats.tables.flags import (
    are_flags,
    are_flags_and_no_ids,
    is_set,
    marks_terminals,
    names_costs,
)
from tabuaco.formats.tables.terminals import sign_of_bare_prizes


def add_given_prizes(draft: Draft, prizes: Any, skip_absent: bool) -> None:
    """Take the prizes or terminals of a frame, a Series, a mapping, or a collection of nodes."""
    if is_frame(prizes):
        nodes, name, values = prize_frame_columns(draft, prizes)
        if values is None:
            entries = _terminal_entries(draft, nodes)
        else:
            entries = _entries_by_node(draft, zip(nodes, values, strict=True), name)
    elif is_series(prizes):
        entries = _series_entries(draft, prizes)
    elif isinstance(prizes, Mapping):
        entries = _entries_by_node(draft, prizes.items())
    elif np.iterable(prizes) and not isinstance(prizes, str | bytes):
        entries = _collection_entries(draft, list(prizes))
    else:
        wanted = "a DataFrame, a Series, a mapping or a collection of terminals"
        raise wrong_type(draft.origin, "prizes", wanted, prizes)
    draft.notices += set_prizes(draft, entries, flag("skip_absent", skip_absent))


def add_given_terminals(draft: Draft, terminals: Any, skip_absent: bool) -> None:
    """Add the terminals that a caller gave: none, one node, several, or flags by node."""
    if is_frame(terminals) and terminals.shape[1] == 1:
        terminals = terminals.iloc[:, 0]
    if _holds_flags_by_node(draft, terminals):
        terminals = [node for node, value in terminals.items() if is_set(cell_text(value))]
    ids = [] if terminals is None else draft.ids_of(terminals)
    look_like_flags = set(ids) <= {"True", "False"} or set(ids) == {"0", "1"}
    if look_like_flags and len(ids) == len(draft.ids) > 2:
        raise TabuacoError(
            f"{draft.origin}: terminals must list nodes, not hold a flag for each node; "
            "numpy.flatnonzero gives the places of the flags"
        )
    entries = [PrizeEntry(f"{draft.origin}, terminals", node_id) for node_id in ids]
    draft.notices += add_terminals(draft, entries, flag("skip_absent", skip_absent))


def wrong_type(name: str, argument: str, wanted: str, value: object) -> TabuacoError:
    return TabuacoError(f"{name}: {argument} must be {wanted}, not {type(value).__name__}")


def is_mapping(value: object) -> bool:
    """Tell whether a value gives something by node, as a dict and a Series do."""
    return isinstance(value, Mapping) or is_series(value)


def _holds_flags_by_node(draft: Draft, terminals: Any) -> bool:
    """Tell whether a dict or a Series holds flags. The values of a Series may be nodes instead."""
    if isinstance(terminals, Mapping):
        return are_flags(map(cell_text, terminals.values()))
    if not is_series(terminals):
        return False
    cells = list(map(cell_text, terminals))
    return are_flags_and_no_ids(cells) and not all(map(draft.knows, cells))


def _series_entries(draft: Draft, series: Any) -> list[PrizeEntry]:
    """Read a Series as prizes or flags by its index, or else as a column of terminals."""
    name = cell_text(series.name)
    values = series.tolist()
    cells = list(map(cell_text, values))
    are_words = not any(map(is_number, cells)) and any(map(draft.knows, cells))
    if (are_words or is_list_of_nodes(series)) and not are_flags_and_no_ids(cells):
        return _terminal_entries(draft, values)
    if names_costs(name):
        draft.notices.append(
            f"took the Series {quoted(name)} as prizes; if it holds the nodes' costs, negate it"
        )
    return _entries_by_node(draft, series.items(), name)


def _collection_entries(draft: Draft, items: list[Any]) -> list[PrizeEntry]:
    """Read a collection as terminals, or as the rows of a prize table if it holds pairs."""
    are_pairs = all(isinstance(item, tuple | list) and len(item) == 2 for item in items)
    if are_pairs and not any(draft.knows(draft.id_of(item)) for item in items):
        return _entries_by_node(draft, items)
    entries = _terminal_entries(draft, items)
    sign = sign_of_bare_prizes(entries, "", draft)
    if sign:
        raise TabuacoError(
            f"{draft.origin}, prizes: these numbers look like prizes without their nodes, since "
            f"{sign}; give a mapping from node to prize or, if they are terminals, a Series named "
            "'terminal'"
        )
    return entries


def _terminal_entries(draft: Draft, nodes: Iterable[object]) -> list[PrizeEntry]:
    return [PrizeEntry(f"{draft.origin}, prizes", draft.id_of(node)) for node in nodes]


def _entries_by_node(draft: Draft, pairs: Iterable[Any], name: str = "") -> list[PrizeEntry]:
    """Read pairs of a node and its prize or flag. A missing value is neither."""
    pairs = [(node, value) for node, value in pairs if not is_missing(value)]
    if marks_terminals(name, [cell_text(value) for _, value in pairs]):
        return _terminal_entries(draft, (node for node, value in pairs if is_set(cell_text(value))))
    entries = []
    for node, value in pairs:
        place = f"{draft.origin}, prizes, node {node}"
        with located(place):
            prize = amount(value, "prize", signed=True)
        entries.append(PrizeEntry(place, draft.id_of(node), prize))
    return entries
