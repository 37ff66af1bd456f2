"""Drafts from the arrays that pcst_fast takes, whose nodes run from 0."""

from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from tabuaco.errors import TabuacoError, one_of
from tabuaco.formats.dialect import EDGE_COSTS
from tabuaco.formats.draft import Draft
from tabuaco.formats.entries import check_amounts, check_size, is_missing, located
from tabuaco.formats.frames import is_series
from tabuaco.formats.given_prizes import is_mapping
from tabuaco.kernels.arrays import Floats


def draft_from_arrays(edges: Any, costs: Any, prizes: Any, name: str) -> Draft:
    """Check and read the arrays, as `Puzzle.from_arrays` describes."""
    ends = _numbers(edges, f"{name}: edges")
    if not ends.size:
        ends = ends.reshape(0, 2)
    if ends.ndim != 2 or ends.shape[1] != 2:
        raise TabuacoError(f"{name}: edges needs two nodes in each row, not the shape {ends.shape}")
    if costs is None:
        costs = "unit"
    if isinstance(costs, str):
        costs = np.full(len(ends), EDGE_COSTS[one_of("costs", costs, EDGE_COSTS)])
    costs = _numbers(costs, f"{name}: costs")
    if costs.shape != (len(ends),):
        raise TabuacoError(
            f"{name}: costs needs a number for each of the {len(ends):,} edges, "
            f"not the shape {costs.shape}"
        )
    draft = Draft(name)
    fewest_nodes = 1 + int(ends[np.isfinite(ends)].max(initial=0))
    prizes = _prize_by_node(draft, prizes, fewest_nodes)
    if prizes.ndim != 1 or not len(prizes):
        raise TabuacoError(
            f"{name}: prizes needs a number for each node, not the shape {prizes.shape}"
        )
    is_no_node = (ends < 0) | (ends >= len(prizes)) | (ends != ends.round())
    if is_no_node.any():
        edge = is_no_node.any(axis=1).argmax()
        raise TabuacoError(
            f"{name}, edge {edge}: {ends[is_no_node][0]:.15g} is no node; "
            f"prizes has an entry for each node, so they run from 0 to {len(prizes) - 1}"
        )
    prizes = np.where(np.isnan(prizes), 0, prizes)
    check_amounts(costs, "cost", lambda edge: f"{name}, edge {edge}")
    check_amounts(prizes, "prize", lambda node: f"{name}, node {node}", signed=True)
    draft.ids = range(len(prizes))
    draft.values = {node: float(prizes[node]) for node in np.flatnonzero(prizes).tolist()}
    return draft.set_edges(ends, costs)


def nests_from_root(root: Any, name: str) -> list[str] | None:
    """Return the ids of one node or several. None, no node and pcst_fast's -1 all give None."""
    if root is None:
        return None
    nests = _numbers(root, f"{name}: nests").ravel().tolist()
    if nests in ([], [-1]):
        return None
    return [f"{nest:.15g}" for nest in nests]


def _prize_by_node(draft: Draft, prizes: Any, fewest_nodes: int) -> Floats:
    """Make an array with a prize for each node, from an array, a mapping, a Series or None."""
    name = draft.origin
    if prizes is None:
        prizes = {}
    if not is_mapping(prizes):
        return _numbers(prizes, f"{name}: prizes")
    keys = list(prizes.keys())
    if is_series(prizes) and len(keys) >= fewest_nodes and set(keys) != set(range(len(keys))):
        draft.notices.append(
            "took the prizes in their order, since their index is not the nodes from 0"
        )
        return _numbers(prizes, f"{name}: prizes")

    nodes = _numbers(keys, f"{name}: the nodes of prizes")
    are_whole = nodes.ndim == 1 and np.isfinite(nodes).all() and (nodes == abs(nodes.round())).all()
    if not are_whole or len(set(keys)) < len(keys):
        raise TabuacoError(f"{name}: the nodes of prizes must be different whole numbers from 0")
    node_count = max(fewest_nodes, 1 + int(nodes.max(initial=0)))
    with located(name):
        check_size(node_count)
    if not is_series(prizes):
        prizes = [prizes[key] for key in keys]
    values = _numbers(prizes, f"{name}: prizes")
    if values.shape != nodes.shape:
        raise TabuacoError(f"{name}: prizes needs one number for each of its nodes")
    by_node = np.zeros(node_count)
    by_node[nodes.astype(np.int64)] = values
    return by_node


def _numbers(values: Any, what: str) -> Floats:
    """Convert values to an array of floats, in which a missing or masked one is NaN."""
    try:
        array = np.asarray(values)
        if array.dtype == object:
            numbers = [np.nan if is_missing(value) else value for value in array.flat]
            if all(isinstance(number, Real | Decimal) for number in numbers):
                array = np.array(numbers, np.float64).reshape(array.shape)
        array = array.astype(np.float64, casting="same_kind")
    except (TypeError, ValueError, OverflowError):
        raise TabuacoError(f"{what} must be an array of numbers") from None
    if np.ma.isMaskedArray(values):
        return np.where(values.mask, np.nan, array)
    return array
