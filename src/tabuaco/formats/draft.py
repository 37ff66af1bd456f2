"""A puzzle as a reader collects it, and the checks of single entries."""

import re
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count, takewhile
from typing import Any, Self

import numpy as np

from tabuaco.errors import TabuacoError
from tabuaco.kernels.arrays import AnyArray, Floats
from tabuaco.kernels.capacity import MAX_AMOUNT, MAX_EDGES, MAX_NODES

UNIT_ADVICE = "puzzle.costs=unit (--costs unit) gives each edge a cost of 1"
NO_COSTS = f"the edges have no costs; {UNIT_ADVICE}"
SEVERAL_INSTANCES = "the file holds several instances; give each a file of its own"
_WHOLE_FLOAT = re.compile(r"-?[0-9]{1,15}\.0+|-?[0-9]\.[0-9]+[eE]\+(0[0-9]|1[0-4])")
_FLOATS = (float, np.floating)
_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")


class EntryError(Exception):
    """A fault in one entry. The reader that meets it adds the file and the line."""


def directed(sign: str) -> EntryError:
    return EntryError(
        f"directed arcs are not supported ({sign}); puzzle.directions=ignore (--directions ignore) "
        "reads them as undirected edges"
    )


@contextmanager
def located(place: str) -> Iterator[None]:
    try:
        yield
    except EntryError as error:
        raise TabuacoError(f"{place}: {error}") from None


def amount(value: object, what: str, signed: bool | None = False) -> float:
    """Read a cost or a prize, which may be negative if it is `signed`."""
    try:
        number = float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        missing = value is None or (isinstance(value, str) and not value)
        raise EntryError(
            f"the {what} is missing" if missing else f"the {what} {quoted(value)} is not a number"
        ) from None
    if isinstance(value, str) and "_" in value:  # Python reads 1_0 as 10
        raise EntryError(f"the {what} {quoted(value)} is not a number")
    if 0 <= number <= MAX_AMOUNT or (signed and abs(number) <= MAX_AMOUNT):
        return number + 0.0  # turns -0.0 into 0.0
    if not np.isfinite(number):
        raise EntryError(f"the {what} {quoted(value)} is not a finite number")
    fault = "negative" if number < 0 and not signed else f"beyond the limit of {MAX_AMOUNT:g}"
    if (what, fault) == ("prize", "negative"):
        fault += "; --negative-prizes (negative_prizes=True) reads it as a cost of holding the node"
    raise EntryError(f"the {what} {quoted(value)} is {fault}")


def check_amounts(
    values: Floats, what: str, place_of: Callable[[int], str], signed: bool = False
) -> None:
    if len(faulty := np.flatnonzero(~(((values >= 0) | signed) & (abs(values) <= MAX_AMOUNT)))):
        with located(place_of(faulty[0])):
            amount(values[faulty[0]], what, signed)


def quoted(value: object) -> str:
    text = str(value)
    return repr(text if len(text) <= 40 else f"{text[:40]}...")


def listed(items: Iterable[str], most: int = 5) -> str:
    words = list(items)
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def is_missing(value: object) -> bool:
    """As a blank cell, None, NaN and pandas' NA are."""
    return value is None or str(value) in ("", "nan", "NaN", "<NA>")


def id_text(value: object) -> str:
    """pandas and igraph readily turn whole numbers into floats."""
    return str(int(value) if isinstance(value, _FLOATS) and value.is_integer() else value)


def check_size(nodes: int = 0, edges: int = 0) -> None:
    for size, limit, what in ((nodes, MAX_NODES, "nodes"), (edges, MAX_EDGES, "edges")):
        if size > limit:
            raise EntryError(f"{size:,} {what} are more than the limit of {limit:,}")


def whole_id(node_id: str) -> str | None:
    """The integer that an id such as 4.0 or 4.000e+00 stands for."""
    if _WHOLE_FLOAT.fullmatch(node_id) and float(node_id).is_integer():
        return str(int(float(node_id)))
    return None


@dataclass
class Draft:
    origin: str  # the file or object, for messages
    ids: Sequence[str] | range = range(0)
    ends: "array[int]" = field(default_factory=lambda: array("q"))  # two nodes for each edge
    costs: "array[float]" = field(default_factory=lambda: array("d"))
    roots: list[int] = field(default_factory=list)
    values: dict[int, float] = field(default_factory=dict)  # 0 is no prize, and less is a cost
    terminals: set[int] = field(default_factory=set)
    notices: list[str] = field(default_factory=list)
    other_ids: list[list[str]] = field(default_factory=list)  # names by which a user may go
    node_attributes: list[Mapping[str, Any]] = field(default_factory=list)  # may hold prizes
    own: dict[Any, int] = field(default_factory=dict)  # the caller's objects, in the nodes' order

    def set_ends(self, node_ids: Iterable[str], lone_ids: Iterable[str] = ()) -> None:
        """Take two ids for each edge, and number the nodes as they first appear."""
        node_by_id: dict[str, int] = defaultdict(count().__next__)
        self.ends = array("q", map(node_by_id.__getitem__, node_ids))
        self.ids = [*node_by_id, *(i for i in dict.fromkeys(lone_ids) if i not in node_by_id)]

    def set_edges(self, ends: AnyArray, costs: AnyArray) -> Self:
        self.ends = array("q", ends.astype(np.int64).tobytes())
        self.costs = array("d", (costs + 0.0).tobytes())  # the sum turns -0.0 into 0.0
        return self

    def set_unit_costs(self) -> None:
        self.costs = array("d", [1.0]) * (len(self.ends) // 2)

    def doubt_first_edge(self) -> None:
        """Without costs, an unfamiliar header reads as an edge that touches no other."""
        if len(self.ends) > 2 and min(self.ends[2:]) > 1:
            self.notices.append(
                f"took {quoted(self.ids[0])} - {quoted(self.ids[1])} as an edge, though it touches "
                "no other; if it is a header, set puzzle.header=true"
            )

    def rename(self, ids: Sequence[str]) -> None:
        self.ids = ids
        for lookup in ("_node_by_id", "_node_by_other_id"):
            vars(self).pop(lookup, None)

    def offer_whole_ids(self) -> None:
        """Where all ids are written as 1.0 is, a prize table may leave off the .0."""
        for ids in [self.ids, *self.other_ids]:
            whole = list(takewhile(bool, (whole_id(str(node_id)) or "" for node_id in ids)))
            if whole and len(set(whole)) == len(ids):
                self.other_ids.append(whole)

    def id_of(self, node: object) -> str:
        """The id of one of the caller's objects. True, which equals 1, is a flag and no node."""
        try:
            return str(node if isinstance(node, bool | np.bool_) else self.ids[self.own[node]])
        except (KeyError, TypeError):
            return str(node)

    def ids_of(self, nodes: Any) -> list[str]:
        """Of one node, which may be a tuple, or of several."""
        single = isinstance(nodes, str) or not np.iterable(nodes)
        single |= isinstance(nodes, tuple | frozenset) and self.knows(self.id_of(nodes))
        return list(map(self.id_of, [nodes] if single else nodes))

    def speak_of(self, wanted: Sequence[str]) -> None:
        """Go by whichever of the nodes' names has most of the `wanted` ids."""
        if self.other_ids:
            names = [list(map(str, self.ids)), *self.other_ids]
            names.sort(key=lambda ids: -len(set(wanted).intersection(ids)))
            self.rename(names[0])
            self.other_ids = names[1:]

    def find_by_any_name(self, node_id: str) -> int | None:
        if (node := self.find(node_id)) is not None:
            return node
        return self._node_by_other_id.get(node_id)

    def knows(self, node_id: str) -> bool:
        return self.find_by_any_name(node_id) is not None

    def add_prize(self, node: int, value: float) -> None:
        earlier = self.values.setdefault(node, value)
        if earlier != value:
            raise EntryError(
                f"node {self.ids[node]} has two different prizes, {earlier:.15g} and {value:.15g}"
            )

    def add_terminal(self, node: int) -> None:
        """A plain Steiner terminal: it counts among the prizes, though it is worth nothing."""
        self.add_prize(node, min(self.values.get(node, 0.0), 0.0))
        self.terminals.add(node)

    def find(self, node_id: str) -> int | None:
        """The node with this id. Call it only when the ids are complete."""
        if isinstance(self.ids, range):
            known = _PLAIN_INTEGER.fullmatch(node_id) and int(node_id) in self.ids
            node = self.ids.index(int(node_id)) if known else None
        else:
            node = self._node_by_id.get(node_id)
        return self.find(whole) if node is None and (whole := whole_id(node_id)) else node

    @cached_property
    def _node_by_id(self) -> dict[str, int]:
        return {str(node_id): node for node, node_id in enumerate(self.ids)}

    @cached_property
    def _node_by_other_id(self) -> dict[str, int]:
        return {name: node for ids in self.other_ids[::-1] for node, name in enumerate(ids)}

    def prize_nodes(self) -> list[int]:
        return sorted(
            node for node, value in self.values.items() if value > 0 or node in self.terminals
        )

    def complete(self, source: str = "a prize table (puzzle.prizes, or --prizes)") -> Self:
        """Refuse a draft without edges or without prizes, which is rather a slip than a puzzle."""
        if self.ends[::2] == self.ends[1::2]:
            raise TabuacoError(f"{self.origin}: there is no edge between two nodes")
        if not self.has_prizes:
            raise TabuacoError(f"{self.origin}: no node has a prize; {source} can supply them")
        return self

    @property
    def has_prizes(self) -> bool:
        return bool(self.terminals) or any(self.values.values())

    def id_array(self) -> AnyArray:
        """Integers if every id is one, written plainly; otherwise all stay text, as 007 must."""
        if isinstance(self.ids, range):
            return np.arange(self.ids.start, self.ids.stop)
        if all(map(_PLAIN_INTEGER.fullmatch, self.ids)):
            return np.array(list(map(int, self.ids)), np.int64)
        return np.array(self.ids, dtype=object)
