"""The Puzzle: a graph with edge costs, prizes and nests."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from tabuaco.arrays import AnyArray, Floats, Ints, frozen
from tabuaco.errors import TabuacoError
from tabuaco.limits import MAX_AMOUNT
from tabuaco.puzzles.arcs import Arcs, build_arcs
from tabuaco.puzzles.optimum import Optimum, cost_matrix, find_optimum

if TYPE_CHECKING:
    from tabuaco.formats.draft import Draft

ARRAY_TYPES = {
    "edges": np.int64,
    "costs": np.float64,
    "prize_nodes": np.int64,
    "prize_values": np.float64,
    "nests": np.int64,
}


@dataclass(frozen=True, eq=False, repr=False)
class Puzzle:
    """An undirected graph in which ants seek a cheapest path from a nest to each prize.

    Nodes and edges are numbered from 0, and `node_ids[node]` is the user's own id. The arrays
    are read-only. Get a puzzle from `load_puzzle`, `from_networkx`, `from_frames` or
    `from_arrays`.
    """

    name: str
    source: str  # published, stand-in, file or generated
    node_ids: AnyArray  # all integers or all strings
    edges: Ints  # a row for each edge: its two nodes, in the direction of reference
    costs: Floats
    prize_nodes: Ints  # ascending
    prize_values: Floats
    nests: Ints
    settings: Mapping[str, Any] = field(default_factory=dict)  # become columns of the results
    notices: tuple[str, ...] = ()
    rooted: bool = True  # false if neither the file nor the user named a nest

    def __post_init__(self) -> None:
        object.__setattr__(self, "node_ids", frozen(np.array(self.node_ids)))
        for name, dtype in ARRAY_TYPES.items():
            object.__setattr__(self, name, frozen(np.array(getattr(self, name), dtype, order="C")))
        self._validate()

    def _validate(self) -> None:
        # Compiled code indexes with these arrays unchecked.
        nodes, amounts = (self.edges, self.prize_nodes, self.nests), (self.costs, self.prize_values)
        requirements = {
            "two nodes and a cost for each edge": self.edges.shape == (len(self.costs), 2),
            "a value for each prize": self.prize_nodes.shape == self.prize_values.shape,
            "node numbers in range": all(((a >= 0) & (a < self.node_count)).all() for a in nodes),
            "finite amounts of 0 or more": all(
                ((a >= 0) & (a <= MAX_AMOUNT)).all() for a in amounts
            ),
            "no self-loops": (np.diff(self.edges) != 0).all(),
            "ascending prize nodes": (np.diff(self.prize_nodes) > 0).all(),
            "one or more distinct nests": 0 < len(self.nests) == len(np.unique(self.nests)),
        }
        for requirement, met in requirements.items():
            if not met:
                raise TabuacoError(f"{self.name}: a puzzle needs {requirement}")

    @staticmethod
    def from_networkx(
        graph: Any,
        *,
        cost: str = "weight",
        prize: str = "prize",
        nests: Iterable[object] | None = None,
        name: str = "graph",
    ) -> Puzzle:
        """Read a Graph or MultiGraph; `cost` and `prize` name its edge and node attributes."""
        from tabuaco.formats.objects import draft_from_networkx

        return puzzle_from(draft_from_networkx(graph, cost, prize, name), name, "file", nests)

    @staticmethod
    def from_frames(
        edges: Any, prizes: Any, *, nests: Iterable[object] | None = None, name: str = "frames"
    ) -> Puzzle:
        """Read DataFrames with the columns source, target, cost and node, prize, or synonyms."""
        from tabuaco.formats.objects import draft_from_frames

        return puzzle_from(draft_from_frames(edges, prizes, name), name, "file", nests)

    @staticmethod
    def from_arrays(
        edges: ArrayLike,
        costs: ArrayLike,
        prizes: ArrayLike,
        nests: ArrayLike | None = None,
        *,
        name: str = "arrays",
    ) -> Puzzle:
        """Read pcst_fast's arrays: a pair of nodes and a cost by edge, and a prize by node.

        Nodes run from 0, and a prize of 0 is no prize. `nests` is a node or several; without
        it, or with -1, the puzzle is unrooted.
        """
        from tabuaco.formats.numeric import draft_from_arrays, nests_from_root

        draft = draft_from_arrays(edges, costs, prizes, name)
        return puzzle_from(draft, name, "file", nests_from_root(nests, name))

    @property
    def node_count(self) -> int:
        return len(self.node_ids)

    @property
    def edge_count(self) -> int:
        return len(self.costs)

    @property
    def optimal_cost(self) -> float:
        """The least possible `path_cost` over the reachable prizes."""
        return self.optimum.cost

    @property
    def terminals(self) -> Ints:
        """The nodes that a tree must hold, which are the prizes of value 0."""
        terminals: Ints = self.prize_nodes[self.prize_values == 0]
        return terminals

    def exits(self, node: int) -> list[tuple[int, int]]:
        """The (edge, neighbour) pairs at `node`."""
        here = slice(self.arcs.first[node], self.arcs.first[node + 1])
        return list(zip(self.arcs.edge[here].tolist(), self.arcs.head[here].tolist(), strict=True))

    @cached_property
    def checksum(self) -> str:
        """SHA-256 of the content: ids, edges, costs, prizes and nests, but not the name."""
        digest = hashlib.sha256(json.dumps(self.node_ids.tolist()).encode())
        for name in ARRAY_TYPES:
            array = getattr(self, name)
            digest.update(f"{name}:{len(array)}".encode())
            digest.update(array.astype(array.dtype.newbyteorder("<"), copy=False).tobytes())
        return digest.hexdigest()

    @cached_property
    def arcs(self) -> Arcs:
        return build_arcs(self.node_count, self.edges, self.costs)

    @cached_property
    def degrees(self) -> Ints:
        return frozen(np.bincount(self.edges.ravel(), minlength=self.node_count))

    @cached_property
    def matrix(self) -> Any:
        return cost_matrix(self.node_count, self.edges, self.costs)

    @cached_property
    def optimum(self) -> Optimum:
        return find_optimum(self.matrix, self.nests, self.prize_nodes)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Copies and pickles come back writable, for which numba would compile all over again.
        for value in state.values():
            for part in value if isinstance(value, tuple) else (value,):
                if isinstance(part, np.ndarray):
                    frozen(part)
        self.__dict__.update(state)

    def __repr__(self) -> str:
        return (
            f"<Puzzle {self.name} ({self.source}): {self.node_count:,} nodes, "
            f"{self.edge_count:,} edges, {len(self.prize_nodes):,} prizes>"
        )


def puzzle_from(draft: Draft, name: str, source: str, nests: Iterable[object] | None) -> Puzzle:
    # Readers are imported on use: workers need none, and kernels are cached by their imports.
    from tabuaco.puzzles.assembly import assemble

    return Puzzle(**assemble(draft, name, source, nests))


def require_reachable_prize(puzzle: Puzzle) -> None:
    """Paths need a prize to lead to, whereas the nest alone is a tree."""
    if not puzzle.optimum.reachable_prizes:
        nests = ", ".join(map(str, puzzle.node_ids[puzzle.nests]))
        raise TabuacoError(
            f"{puzzle.name}: no prize is reachable from the nest ({nests}), so there is no path "
            "to seek; only objective=tree and `tabuaco solve` take such a puzzle"
        )
