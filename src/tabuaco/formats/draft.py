"""A puzzle as a reader collects it."""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count, takewhile
from typing import Any, Self

import numpy as np

from tabuaco.errors import TabuacoError
from tabuaco.formats.entries import EntryError, quoted, whole_id
from tabuaco.formats.text import as_typed
from tabuaco.kernels.arrays import AnyArray

# The ways in which an edge may be used. Each is a bit.
CLOSED = 0
FORWARD = 1  # from its first end to its second
BACKWARD = 2
BOTH = FORWARD | BACKWARD

_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")


@dataclass
class Draft:
    """The parts of a puzzle that have been read so far. A node is a place in `ids`.

    Attributes
    ----------
    origin : str
        The file or the object, for messages.
    ids : list of str, or range
        The names by which the nodes go.
    ends, costs : array
        Two nodes for each edge, and one cost.
    directed : bool
        Whether the puzzle keeps the edges' directions. Only then do the next two count.
    ways, reverse_costs : array
        For each edge, the ways in which it may be used, and what it costs backward. If they are
        empty, every edge goes both ways, or costs the same both ways.
    values : dict
        The prize of a node. 0 is no prize, and less is the cost of holding the node.
    other_ids : list of lists
        Further names for all the nodes, such as their labels, by which a user may go.
    node_attributes : list of mappings
        What a graph says of each node, which may include its prize.
    given_nodes : dict
        The node for each of the caller's own objects, in the nodes' order.
    """

    origin: str
    ids: Sequence[str] | range = range(0)
    ends: "array[int]" = field(default_factory=lambda: array("q"))
    costs: "array[float]" = field(default_factory=lambda: array("d"))
    roots: list[int] = field(default_factory=list)
    values: dict[int, float] = field(default_factory=dict)
    terminals: set[int] = field(default_factory=set)
    notices: list[str] = field(default_factory=list)
    other_ids: list[list[str]] = field(default_factory=list)
    node_attributes: list[Mapping[Any, Any]] = field(default_factory=list)
    given_nodes: dict[Any, int] = field(default_factory=dict)
    directed: bool = False
    ways: bytearray = field(default_factory=bytearray)
    reverse_costs: "array[float]" = field(default_factory=lambda: array("d"))

    def set_ends(self, node_ids: Iterable[str], lone_ids: Iterable[str] = ()) -> None:
        """Take two ids for each edge, and number the nodes as they first appear."""
        node_by_id: dict[str, int] = defaultdict(count().__next__)
        self.ends = array("q", map(node_by_id.__getitem__, node_ids))
        without_edges = [name for name in dict.fromkeys(lone_ids) if name not in node_by_id]
        self.ids = [*node_by_id, *without_edges]

    def set_edges(self, ends: AnyArray, costs: AnyArray) -> Self:
        """Take the edges from arrays of node numbers and of costs."""
        self.ends = array("q", ends.astype(np.int64).tobytes())
        self.costs = array("d", (costs + 0.0).tobytes())  # The sum turns -0.0 into 0.0.
        return self

    def set_all_costs(self, cost: float) -> None:
        self.costs = array("d", [cost]) * (len(self.ends) // 2)
        del self.reverse_costs[:]

    def direct_forward(self) -> None:
        """Make every edge an arc from its first end to its second."""
        self.directed = True
        self.ways = bytearray([FORWARD]) * (len(self.ends) // 2)

    def doubt_first_edge(self) -> None:
        """Give notice of a first edge that touches no other, as an unfamiliar header would."""
        if len(self.ends) > 2 and min(self.ends[2:]) > 1:
            self.notices.append(
                f"took {quoted(self.ids[0])} - {quoted(self.ids[1])} as an edge, though it touches "
                "no other; if it is a header, set puzzle.header=true"
            )

    def rename(self, ids: Sequence[str]) -> None:
        """Go by other ids, and forget the look-ups that were built on the old ones."""
        self.ids = ids
        for lookup in ("_node_by_id", "_node_by_other_id"):
            vars(self).pop(lookup, None)

    def offer_whole_ids(self) -> None:
        """Let a prize table leave off the .0, where all ids are written as 1.0 is."""
        for ids in [self.ids, *self.other_ids]:
            whole = list(takewhile(bool, (whole_id(str(node_id)) or "" for node_id in ids)))
            if whole and len(set(whole)) == len(ids):
                self.other_ids.append(whole)

    def use_names_that_match(self, wanted: Sequence[str]) -> None:
        """Go by whichever of the nodes' names has most of the `wanted` ids."""
        if self.other_ids:
            names = [list(map(str, self.ids)), *self.other_ids]
            names.sort(key=lambda ids: -len(set(wanted).intersection(ids)))
            self.rename(names[0])
            self.other_ids = names[1:]

    def id_of(self, node: object) -> str:
        """Return the id of one of the caller's objects, or its text if it is no node."""
        if isinstance(node, bool | np.bool_):  # True equals 1, but is a flag and no node.
            return str(node)
        try:
            return str(self.ids[self.given_nodes[node]])
        except (KeyError, TypeError):
            # A file's ids have been given one spelling, whereas those of objects have not.
            return str(node) if self.given_nodes else as_typed(str(node))

    def ids_of(self, nodes: Any) -> list[str]:
        """Return the ids of several nodes, or of one, which may itself be a tuple."""
        is_compound_node = isinstance(nodes, tuple | frozenset) and self.knows(self.id_of(nodes))
        if is_compound_node or isinstance(nodes, str) or not np.iterable(nodes):
            return [self.id_of(nodes)]
        return list(map(self.id_of, nodes))

    def find(self, node_id: str) -> int | None:
        """Find the node with this id. Call it only when the ids are complete."""
        if not isinstance(self.ids, range):
            node = self._node_by_id.get(node_id)
            if node is not None:
                return node
        elif _PLAIN_INTEGER.fullmatch(node_id) and int(node_id) in self.ids:
            return self.ids.index(int(node_id))
        whole = whole_id(node_id)
        return None if whole is None else self.find(whole)

    def find_by_any_name(self, node_id: str) -> int | None:
        """Find the node that has this id or, failing that, this other name."""
        node = self.find(node_id)
        if node is None:
            return self._node_by_other_id.get(node_id)
        return node

    def knows(self, node_id: str) -> bool:
        return self.find_by_any_name(node_id) is not None

    @cached_property
    def _node_by_id(self) -> dict[str, int]:
        return {str(node_id): node for node, node_id in enumerate(self.ids)}

    @cached_property
    def _node_by_other_id(self) -> dict[str, int]:
        return {name: node for ids in reversed(self.other_ids) for node, name in enumerate(ids)}

    def add_prize(self, node: int, value: float) -> None:
        """Give a node its prize. Refuse a second one that differs."""
        earlier = self.values.setdefault(node, value)
        if earlier != value:
            raise EntryError(
                f"node {self.ids[node]} has two different prizes, {earlier:.15g} and {value:.15g}"
            )

    def add_terminal(self, node: int) -> None:
        """Make a node a terminal, which is a prize that is worth nothing. It keeps its cost."""
        self.add_prize(node, min(self.values.get(node, 0.0), 0.0))
        self.terminals.add(node)

    def prize_nodes(self) -> list[int]:
        """List the nodes that have a prize or are terminals, in ascending order."""
        return sorted(
            node for node, value in self.values.items() if value > 0 or node in self.terminals
        )

    @property
    def has_prizes(self) -> bool:
        return bool(self.terminals) or any(self.values.values())

    def complete(self, source: str = "a prize table (puzzle.prizes, or --prizes)") -> Self:
        """Refuse a draft without edges or without prizes, which is rather a slip than a puzzle."""
        if self.ends[::2] == self.ends[1::2]:
            raise TabuacoError(f"{self.origin}: there is no edge between two nodes")
        if not self.has_prizes:
            raise TabuacoError(f"{self.origin}: no node has a prize; {source} can supply them")
        return self

    def id_array(self) -> AnyArray:
        """Return the ids as integers if all are plain ones, and otherwise as text, like 007."""
        if isinstance(self.ids, range):
            return np.arange(self.ids.start, self.ids.stop)
        if all(map(_PLAIN_INTEGER.fullmatch, self.ids)):
            return np.array(list(map(int, self.ids)), np.int64)
        return np.array(self.ids, dtype=object)
