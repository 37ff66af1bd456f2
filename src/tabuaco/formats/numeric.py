"""Drafts from arrays, as pcst_fast takes them."""

from array import array
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from tabuaco.arrays import AnyArray, Floats
from tabuaco.errors import TabuacoError
from tabuaco.formats.draft import Draft, amount, located
from tabuaco.limits import MAX_AMOUNT

NO_ROOT = -1


def draft_from_arrays(edges: ArrayLike, costs: ArrayLike, prizes: ArrayLike, name: str) -> Draft:
    ends, costs = _numbers(edges, f"{name}: edges"), _numbers(costs, f"{name}: costs")
    prizes = _numbers(prizes, f"{name}: prizes")
    ends = ends if ends.size else ends.reshape(0, 2)
    if ends.ndim != 2 or ends.shape[1] != 2:
        raise TabuacoError(f"{name}: edges needs two nodes in each row, not the shape {ends.shape}")
    if costs.shape != (len(ends),):
        raise TabuacoError(
            f"{name}: costs needs a number for each of the {len(ends):,} edges, "
            f"not the shape {costs.shape}"
        )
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
    check_amounts(costs, "cost", lambda edge: f"{name}, edge {edge}")
    check_amounts(prizes, "prize", lambda node: f"{name}, node {node}")
    draft = draft_of_edges(name, range(len(prizes)), ends, costs)
    draft.values = {node: float(prizes[node]) for node in np.flatnonzero(prizes).tolist()}
    return draft


def nests_from_root(root: ArrayLike | None, name: str) -> list[str] | None:
    """One node or several. None, no node and pcst_fast's -1 all name no nest."""
    nests = [] if root is None else _numbers(root, f"{name}: nests").ravel().tolist()
    return None if nests in ([], [NO_ROOT]) else [f"{nest:.15g}" for nest in nests]


def draft_of_edges(origin: str, ids: range, ends: AnyArray, costs: Floats) -> Draft:
    return Draft(
        origin,
        ids,
        ends=array("q", ends.astype(np.int64).tobytes()),
        costs=array("d", (costs + 0.0).tobytes()),  # the sum turns -0.0 into 0.0
    )


def check_amounts(values: Floats, what: str, place_of: Callable[[int], str]) -> None:
    if len(faulty := np.flatnonzero(~((values >= 0) & (values <= MAX_AMOUNT)))):
        with located(place_of(faulty[0])):
            amount(values[faulty[0]], what)


def _numbers(values: ArrayLike, what: str) -> Floats:
    try:
        return np.asarray(values).astype(np.float64, casting="same_kind")
    except (TypeError, ValueError):
        raise TabuacoError(f"{what} must be an array of numbers") from None
