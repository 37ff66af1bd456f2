"""The Puzzle: a graph with edge costs, prizes and nests."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tabuaco.errors import TabuacoError, counted, flag
from tabuaco.kernels.arcs import Arcs, build_arcs
from tabuaco.kernels.arrays import AnyArray, Floats, Ints, frozen
from tabuaco.kernels.capacity import MAX_AMOUNT
from tabuaco.kernels.matrices import cost_matrix
from tabuaco.puzzles.optimum import Optimum, find_optimum

ARRAY_TYPES = {
    "edges": np.int64,
    "costs": np.float64,
    "prize_nodes": np.int64,
    "prize_values": np.float64,
    "nests": np.int64,
}


@dataclass(frozen=True, eq=False, repr=False)
class Puzzle:
    """A graph with a cost on each edge, and prizes on some nodes.

    Get one from `load_puzzle`, `from_networkx`, `from_frames` or `from_arrays`. Nodes and edges
    are numbered from 0, and the arrays are read-only.

    Attributes
    ----------
    name, source : str
        The source is published, stand-in, file or generated.
    node_ids : array
        Each node's id as results store it: all integers or all strings.
    edges, costs : array
        The two nodes of each edge, in the direction of reference, and its cost.
    prize_nodes, prize_values : array
        In ascending order of node. A prize of value 0 is a terminal, which a tree must hold.
    nests : array
        The roots: where ants start, and what a rooted tree must hold.
    settings : mapping
        How it was made. They become columns of the results.
    notices : tuple of str
        What was assumed or left out as it was read.
    rooted : bool
        False if neither the file nor the user named a nest.
    given_nodes, given_loops : array or None, tuple
        The caller's own objects for the nodes, and the places of the self-loops among the edges
        that were given. A puzzle has no self-loops.
    node_costs : array
        By node: what a tree pays to hold it, given as a negative prize. Empty if no node has one.
    directed : bool
        Whether each edge is an arc, which leads only from its first node to its second. An edge
        that was given as two-way is then two arcs.
    given_places : array or None
        If it is directed: for each arc, the place of its edge among those that were given.

    Examples
    --------
    >>> import tabuaco
    >>> puzzle = tabuaco.Puzzle.from_arrays([(0, 1), (1, 2)], [4, 3], [0, 0, 9])
    >>> puzzle.node_count, puzzle.edge_count, puzzle.optimal_cost
    (3, 2, 7.0)
    """

    name: str
    source: str
    node_ids: AnyArray
    edges: Ints
    costs: Floats
    prize_nodes: Ints
    prize_values: Floats
    nests: Ints
    settings: Mapping[str, Any] = field(default_factory=dict)
    notices: tuple[str, ...] = ()
    rooted: bool = True
    given_nodes: AnyArray | None = None
    given_loops: tuple[int, ...] = ()
    node_costs: Floats = field(default_factory=lambda: np.zeros(0))
    directed: bool = False
    given_places: Ints | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "node_ids", frozen(np.array(self.node_ids)))
        for name, dtype in ARRAY_TYPES.items():
            object.__setattr__(self, name, frozen(np.array(getattr(self, name), dtype, order="C")))
        node_costs = self.node_costs if np.any(self.node_costs) else np.zeros(0)
        object.__setattr__(self, "node_costs", frozen(np.array(node_costs, np.float64)))
        self._validate()

    def _validate(self) -> None:
        """Refuse arrays that do not fit together, since compiled code indexes them unchecked."""
        nodes_in_range = all(
            ((nodes >= 0) & (nodes < self.node_count)).all()
            for nodes in (self.edges, self.prize_nodes, self.nests)
        )
        amounts_in_range = all(
            ((amounts >= 0) & (amounts <= MAX_AMOUNT)).all()
            for amounts in (self.costs, self.prize_values, self.node_costs)
        )
        requirements = {
            "two nodes and a cost for each edge": self.edges.shape == (len(self.costs), 2),
            "a value for each prize": self.prize_nodes.shape == self.prize_values.shape,
            "node numbers in range": nodes_in_range,
            "finite amounts of 0 or more": amounts_in_range,
            "for each node a cost or a prize, not both": self._node_costs_fit(),
            "no self-loops": (np.diff(self.edges) != 0).all(),
            "ascending prize nodes": (np.diff(self.prize_nodes) > 0).all(),
            "one or more distinct nests": 0 < len(self.nests) == len(np.unique(self.nests)),
        }
        for requirement, met in requirements.items():
            if not met:
                raise TabuacoError(f"{self.name}: a puzzle needs {requirement}")

    def _node_costs_fit(self) -> bool:
        """Tell whether the node costs are absent, or have an entry for each node and no prize."""
        if not len(self.node_costs):
            return True
        if self.node_costs.shape != (self.node_count,):
            return False
        prized = self.prize_nodes[self.prize_values > 0]
        return not np.isin(prized, self.node_costs.nonzero()).any()

    @staticmethod
    def from_networkx(
        graph: Any,
        *,
        cost: str | None = "weight",
        prize: Any = "prize",
        nests: Iterable[object] | None = None,
        terminals: Iterable[object] | None = None,
        skip_absent: bool = False,
        name: str = "graph",
    ) -> Puzzle:
        """Read a networkx graph.

        Parameters
        ----------
        graph : Graph, MultiGraph, DiGraph or MultiDiGraph
            The last two give a directed puzzle. Trees give its nodes back as the objects that
            they are.
        cost : str or None
            The attribute of the edges. With None or "unit" each edge costs 1, and with "zero" 0.
        prize : str, mapping, Series or DataFrame
            The attribute of the nodes, or the prizes by node. 0 and NaN are no prize,
            and a negative one is the cost of holding that node.
        nests : list of nodes, optional
            By default, the nodes whose attribute `nest` is true. With none, it is unrooted.
        terminals : list of nodes, optional
            The nodes that a tree must hold. By default, those without a prize whose attribute
            `terminal` is true.
        skip_absent : bool
            Whether terminals that the graph lacks are left out, and not refused.
        name : str

        Returns
        -------
        Puzzle

        Examples
        --------
        >>> import networkx, tabuaco
        >>> graph = networkx.Graph([("a", "b", {"weight": 4})])
        >>> graph.nodes["b"]["prize"] = 9
        >>> tabuaco.Puzzle.from_networkx(graph, nests=["a"])
        <Puzzle graph (file): 2 nodes, 1 edges, 1 prizes>
        """
        # Readers are imported on use: workers need none, and kernels are cached by their imports.
        from tabuaco.formats.given_prizes import add_given_terminals
        from tabuaco.formats.graphs.attributes import add_marked_nests, add_marked_terminals
        from tabuaco.formats.objects import draft_from_networkx
        from tabuaco.puzzles.assembly import assemble

        draft = draft_from_networkx(graph, cost, prize, skip_absent, name)
        add_marked_nests(draft)
        if terminals is None:
            add_marked_terminals(draft)
        add_given_terminals(draft, terminals, skip_absent)
        return assemble(draft.complete("prize= or terminals="), name, "file", nests)

    @staticmethod
    def from_frames(
        edges: Any,
        prizes: Any = None,
        *,
        nests: Iterable[object] | None = None,
        terminals: Iterable[object] | None = None,
        skip_absent: bool = False,
        name: str = "frames",
        costs: str | None = None,
        directed: bool = False,
    ) -> Puzzle:
        """Read pandas DataFrames.

        Parameters
        ----------
        edges : DataFrame
            With the columns source, target and cost. They are found as in a file.
        prizes : DataFrame, Series or mapping, optional
            With the columns node and prize, or the prizes by node. 0 and NaN are no prize,
            and a negative one is the cost of holding that node. A frame of nodes alone, or with
            a column of flags such as is_terminal, gives terminals.
        nests : list of nodes, optional
            Without them the puzzle is unrooted.
        terminals : list of nodes, optional
            The nodes that a tree must hold.
        skip_absent : bool
            Whether terminals that the graph lacks are left out, and not refused.
        name : str
        costs : {"unit", "zero"}, optional
            Each edge costs 1, or 0, and needs no column of costs.
        directed : bool
            Whether edges lead from source to target. A column such as oneway or reverse_cost
            then says which go both ways, as it does in a file.

        Returns
        -------
        Puzzle

        Examples
        --------
        >>> import pandas, tabuaco
        >>> edges = pandas.DataFrame({"source": ["a"], "target": ["b"], "cost": [4]})
        >>> tabuaco.Puzzle.from_frames(edges, pandas.DataFrame({"node": ["b"], "prize": [9]}))
        <Puzzle frames (file): 2 nodes, 1 edges, 1 prizes>
        """
        from tabuaco.formats.given_prizes import add_given_terminals
        from tabuaco.formats.objects import draft_from_frames
        from tabuaco.puzzles.assembly import assemble

        directed = flag("directed", directed)
        draft = draft_from_frames(edges, prizes, costs, directed, skip_absent, name)
        add_given_terminals(draft, terminals, skip_absent)
        return assemble(draft.complete("prizes= or terminals="), name, "file", nests)

    @staticmethod
    def from_arrays(
        edges: ArrayLike,
        costs: ArrayLike | None,
        prizes: ArrayLike | Mapping[int, float] | None = None,
        nests: ArrayLike | None = None,
        *,
        terminals: ArrayLike | None = None,
        skip_absent: bool = False,
        name: str = "arrays",
        directed: bool = False,
    ) -> Puzzle:
        """Read the arrays that pcst_fast takes.

        Parameters
        ----------
        edges, costs : array
            A pair of nodes, which run from 0, and a cost for each edge. With None or "unit"
            each costs 1, and with "zero" 0.
        prizes : array, mapping or Series, optional
            One for each node, or the prizes by node. 0 and NaN are no prize,
            and a negative one is the cost of holding that node.
        nests : int or array, optional
            Without them, or with -1, the puzzle is unrooted.
        terminals : array, optional
            The nodes that a tree must hold.
        skip_absent : bool
            Whether terminals that the graph lacks are left out, and not refused.
        name : str
        directed : bool
            Whether each edge leads only from its first node to its second.

        Returns
        -------
        Puzzle

        Examples
        --------
        >>> import tabuaco
        >>> tabuaco.Puzzle.from_arrays([(0, 1), (1, 2)], [4, 3], [5, 0, 9], nests=0)
        <Puzzle arrays (file): 3 nodes, 2 edges, 2 prizes>
        """
        from tabuaco.formats.arrays import draft_from_arrays, nests_from_root
        from tabuaco.formats.given_prizes import add_given_terminals
        from tabuaco.puzzles.assembly import assemble

        draft = draft_from_arrays(edges, costs, prizes, name)
        if flag("directed", directed):
            draft.direct_forward()
        add_given_terminals(draft, terminals, skip_absent)
        return assemble(draft, name, "file", nests_from_root(nests, name))

    @property
    def node_count(self) -> int:
        return len(self.node_ids)

    @property
    def edge_count(self) -> int:
        return len(self.costs)

    @property
    def optimal_cost(self) -> float:
        """Return the least possible `path_cost` over the reachable prizes."""
        require_plain_graph(self, "objective=paths")
        return self.optimum.cost

    @property
    def terminals(self) -> Ints:
        """Return the nodes that a tree must hold, which are the prizes of value 0."""
        terminals: Ints = self.prize_nodes[self.prize_values == 0]
        return terminals

    @property
    def own_ids(self) -> AnyArray:
        """Return, for each node, the caller's own object or else its id."""
        return self.node_ids if self.given_nodes is None else self.given_nodes

    def exits(self, node: int) -> list[tuple[int, int]]:
        """List the ways out of a node.

        Parameters
        ----------
        node : int

        Returns
        -------
        list of (edge, neighbour)

        Examples
        --------
        >>> import tabuaco
        >>> tabuaco.Puzzle.from_arrays([(0, 1), (1, 2)], [4, 3], [0, 0, 9]).exits(1)
        [(0, 0), (1, 2)]
        """
        here = slice(self.arcs.first[node], self.arcs.first[node + 1])
        ways = zip(self.arcs.edge[here].tolist(), self.arcs.head[here].tolist(), strict=True)
        if self.directed:
            return [(edge, head) for edge, head in ways if self.edges[edge, 0] == node]
        return list(ways)

    @cached_property
    def checksum(self) -> str:
        """Compute the SHA-256 of the ids, edges, costs, prizes and nests, but not of the name."""
        digest = hashlib.sha256(json.dumps(self.node_ids.tolist()).encode())
        names = list(ARRAY_TYPES)
        if len(self.node_costs):  # Stored checksums of puzzles without node costs must hold.
            names.append("node_costs")
        for name in names:
            array = getattr(self, name)
            digest.update(f"{name}:{len(array)}".encode())
            digest.update(array.astype(array.dtype.newbyteorder("<"), copy=False).tobytes())
        if self.directed:
            digest.update(b"directed")
        return digest.hexdigest()

    @cached_property
    def arcs(self) -> Arcs:
        """Build the two arcs of each edge, grouped by the node that they leave."""
        return build_arcs(self.node_count, self.edges, self.costs)

    @cached_property
    def degrees(self) -> Ints:
        """Count the edges at each node."""
        return frozen(np.bincount(self.edges.ravel(), minlength=self.node_count))

    @cached_property
    def matrix(self) -> Any:
        """Build the sparse matrix of costs that scipy's graph routines take, without directions."""
        return cost_matrix(self.node_count, self.edges, self.costs)

    @cached_property
    def optimum(self) -> Optimum:
        """Find the shortest paths from the nests."""
        _refuse_directions(self, "objective=paths")
        return find_optimum(self.matrix, self.nests, self.prize_nodes)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Make a copy's arrays read-only again, or numba would compile anew for writable ones."""
        for value in state.values():
            parts = value if isinstance(value, tuple) else (value,)
            for part in parts:
                if isinstance(part, np.ndarray):
                    frozen(part)
        self.__dict__.update(state)

    def __repr__(self) -> str:
        links = "arcs" if self.directed else "edges"
        return (
            f"<Puzzle {self.name} ({self.source}): {self.node_count:,} nodes, "
            f"{self.edge_count:,} {links}, {len(self.prize_nodes):,} prizes>"
        )


def _refuse_directions(puzzle: Puzzle, who: str) -> None:
    if puzzle.directed:
        raise TabuacoError(
            f"{puzzle.name} is a directed graph, which {who} cannot take; `tabuaco solve` and "
            "solve_tree can, and puzzle.directions=ignore reads its arcs as undirected edges"
        )


def require_plain_graph(puzzle: Puzzle, who: str) -> None:
    """Refuse directions and node costs, on behalf of `who`, which cannot take them."""
    _refuse_directions(puzzle, who)
    count = int(np.count_nonzero(puzzle.node_costs))
    if count:
        raise TabuacoError(
            f"{puzzle.name} has {counted(count, 'node cost')} (negative prizes, as in an MWCS "
            f"problem), which {who} cannot take; `tabuaco solve` and solve_tree can"
        )


def require_reachable_prize(puzzle: Puzzle) -> None:
    """Refuse a puzzle in which no path leads to a prize. A tree needs none: the nest is one."""
    require_plain_graph(puzzle, "objective=paths")
    if not puzzle.optimum.reachable_prizes:
        nests = ", ".join(map(str, puzzle.node_ids[puzzle.nests]))
        raise TabuacoError(
            f"{puzzle.name}: no prize is reachable from the nest ({nests}), so there is no path "
            "to seek; only objective=tree and `tabuaco solve` take such a puzzle"
        )
