"""Single entries of any format: how they are checked, and how messages speak of them."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress

import numpy as np

from tabuaco.errors import TabuacoError
from tabuaco.formats.signs import with_plain_sign
from tabuaco.kernels.arrays import Floats
from tabuaco.kernels.capacity import MAX_AMOUNT, MAX_EDGES, MAX_NODES

COSTS_ADVICE = (
    "puzzle.costs=unit (--costs unit) gives each edge a cost of 1, and puzzle.costs=zero "
    "(--costs zero) a cost of 0, as in a maximum-weight connected subgraph (MWCS) problem"
)
NO_COSTS = f"the edges have no costs; {COSTS_ADVICE}"
SEVERAL_INSTANCES = "the file holds several instances; give each a file of its own"
_LONGEST_QUOTE = 40
_WHOLE_FLOAT = re.compile(r"-?[0-9]{1,15}\.0+|-?[0-9]\.[0-9]+[eE]\+(0[0-9]|1[0-4])")
_FLOATS = (float, np.floating)


class EntryError(Exception):
    """A fault in one entry. The reader that meets it adds the file and the line."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Turn an EntryError in the block into the user's error, which names the place."""
    try:
        yield
    except EntryError as error:
        raise TabuacoError(f"{place}: {error}") from None


def directed(sign: str) -> EntryError:
    """Word the refusal of a directed graph. `sign` says what marks it as one."""
    return EntryError(
        f"directed arcs need a choice ({sign}): --directions keep (directions='keep') finds a tree "
        "that follows them, and puzzle.directions=ignore (--directions ignore) reads them as "
        "undirected edges"
    )


def amount(value: object, what: str, signed: bool | None = False) -> float:
    """Read a cost or a prize, which may be negative if it is `signed`."""
    try:
        number = float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        number = _unusual_number(value, what)
    if isinstance(value, str) and "_" in value:  # Python reads 1_0 as 10.
        raise EntryError(f"the {what} {quoted(value)} is not a number")
    if 0 <= number <= MAX_AMOUNT or (signed and abs(number) <= MAX_AMOUNT):
        return number + 0.0  # The sum turns -0.0 into 0.0.

    if not np.isfinite(number):
        fault = "not a finite number"
    elif number > 0 or signed:
        fault = f"beyond the limit of {MAX_AMOUNT:g}"
    elif what == "prize":
        fault = (
            "negative; --negative-prizes (negative_prizes=True) reads it as a cost of holding "
            "the node"
        )
    else:
        fault = "negative"
    raise EntryError(f"the {what} {quoted(value)} is {fault}")


def _unusual_number(value: object, what: str) -> float:
    """Read text whose sign Python does not know, and refuse anything else."""
    if value is None or (isinstance(value, str) and not value):
        raise EntryError(f"the {what} is missing")
    if isinstance(value, str):
        with suppress(ValueError):
            return float(with_plain_sign(value))
    raise EntryError(f"the {what} {quoted(value)} is not a number")


def check_amounts(
    values: Floats, what: str, place_of: Callable[[int], str], signed: bool = False
) -> None:
    """Refuse the first value of an array that `amount` would refuse."""
    is_valid = ((values >= 0) | signed) & (abs(values) <= MAX_AMOUNT)
    if not is_valid.all():
        first = int(is_valid.argmin())
        with located(place_of(first)):
            amount(values[first], what, signed)


def check_size(nodes: int = 0, edges: int = 0) -> None:
    """Refuse a graph that has too many nodes or edges."""
    for size, limit, what in ((nodes, MAX_NODES, "nodes"), (edges, MAX_EDGES, "edges")):
        if size > limit:
            raise EntryError(f"{size:,} {what} are more than the limit of {limit:,}")


def is_missing(value: object) -> bool:
    """Tell whether a value is a blank cell, None, NaN or pandas' NA."""
    return value is None or str(value) in ("", "nan", "NaN", "<NA>")


def id_text(value: object) -> str:
    """Write a node's id. 4.0 gives "4", as pandas and igraph readily turn integers into floats."""
    if isinstance(value, _FLOATS) and value.is_integer():
        return str(int(value))
    return str(value)


def cell_text(value: object) -> str:
    """Write a value as a table's cell would have it."""
    return "" if is_missing(value) else id_text(value)


def whole_id(node_id: str) -> str | None:
    """Return the integer that an id such as 4.0 or 4.000e+00 stands for, or else None."""
    if _WHOLE_FLOAT.fullmatch(node_id) and float(node_id).is_integer():
        return str(int(float(node_id)))
    return None


def quoted(value: object) -> str:
    """Quote a value for a message, and cut a long one short."""
    text = str(value)
    if len(text) > _LONGEST_QUOTE:
        text = f"{text[:_LONGEST_QUOTE]}..."
    return repr(text)


def listed(items: Iterable[str], most: int = 5) -> str:
    """Join items as "a, b and c". A long list ends with the number of those left out."""
    words = list(items)
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1:,} more"]
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} and {words[-1]}"
