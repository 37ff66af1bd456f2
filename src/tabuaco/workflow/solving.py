"""Solve one puzzle: find its best tree, with a lower bound and perhaps a proof."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from tabuaco.errors import TabuacoError, flag, log, positive_number, whole_number
from tabuaco.kernels.arrays import Ints
from tabuaco.kernels.capacity import MAX_JOBS, MAX_NODES, MAX_SECONDS, MAX_SEED
from tabuaco.kernels.compiling import announcing_compilation
from tabuaco.objectives.tree.problem import checked, exact_problem_of
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.steiner.limits import Limits
from tabuaco.steiner.search import BestTree, TreeSearch

# The main thread wakes this often, because an endless wait may not notice Ctrl-C.
_SECONDS_BETWEEN_LOOKS = 0.5


@dataclass(frozen=True, kw_only=True, eq=False)
class SteinerTree:
    """A checked tree, in the puzzle's own ids, as `solve_tree` returns it.

    Attributes
    ----------
    value : float
        The cost of its edges and nodes, plus the prizes that it leaves out.
    net_worth : float
        The prizes that it takes, less those costs: the weight of a maximum-weight subgraph.
    lower_bound, proven, gap_pct
        No tree has a value below the bound. The tree is proven if the bound equals its value.
    nodes, edges, costs, node_costs, prizes_taken, prizes_left
        The tree, and the prizes in it and outside it.
    roots : list
        The nodes at which its trees start: the nests or, if it is directed, those without a parent.
    seconds, rooted, interruption
        The search's time, whether the tree had to hold the nests, and the Ctrl-C that ended it.
    edge_indices : array
        The places of `edges` among the edges that the puzzle was given, self-loops included.
    puzzle, node_numbers, edge_numbers
        The puzzle, and the tree's places in its arrays, which tell parallel edges apart.
    statistics : dict
        `reductions` counts by name the nodes and edges that each test removed before any
        branching, `nodes` and `edges` are what they left, and `branches` counts the subproblems
        that branching made. `seconds` is the time of each method, and `closed_by` the one that
        closed the gap, or None.

    Examples
    --------
    >>> import tabuaco
    >>> tree = tabuaco.solve_tree(tabuaco.Puzzle.from_arrays([(0, 1), (1, 2)], [2, 9], [7, 4, 3]))
    >>> tree.edges, tree.prizes_left, tree.statistics["branches"]
    ([(0, 1)], {2: 3.0}, 0)
    """

    value: float
    lower_bound: float
    proven: bool
    seconds: float
    rooted: bool
    puzzle: Puzzle = field(repr=False)
    node_numbers: Ints = field(repr=False)
    edge_numbers: Ints = field(repr=False)
    interruption: KeyboardInterrupt | None = field(repr=False)
    statistics: dict[str, Any] = field(default_factory=dict, repr=False)

    @property
    def nodes(self) -> list[Any]:
        """List the ids of the tree's nodes."""
        return list(self.puzzle.own_ids[self.node_numbers].tolist())

    @property
    def edges(self) -> list[tuple[Any, Any]]:
        """List the tree's edges, each as the ids of its ends: parent first, if it is directed."""
        ends = self.puzzle.own_ids[self.puzzle.edges[self.edge_numbers]]
        return [(one, other) for one, other in ends.tolist()]

    @property
    def roots(self) -> list[Any]:
        """List the nodes at which the trees start. An undirected, unrooted tree has none."""
        puzzle = self.puzzle
        numbers = puzzle.nests if self.rooted else puzzle.nests[:0]
        if puzzle.directed:
            numbers = np.setdiff1d(self.node_numbers, puzzle.edges[self.edge_numbers, 1])
        return list(puzzle.own_ids[numbers].tolist())

    @property
    def edge_indices(self) -> Ints:
        """Return the places of `edges` among the edges that the puzzle was given."""
        if self.puzzle.given_places is not None:
            return self.puzzle.given_places[self.edge_numbers]
        loops = np.array(self.puzzle.given_loops, np.int64)
        given_places = np.delete(np.arange(self.puzzle.edge_count + len(loops)), loops)
        return given_places[self.edge_numbers]

    @property
    def costs(self) -> list[float]:
        """List the cost of each of `edges`."""
        return list(self.puzzle.costs[self.edge_numbers].tolist())

    @property
    def node_costs(self) -> dict[Any, float]:
        """Map each of `nodes` that has a cost to that cost."""
        costs = self.puzzle.node_costs
        paid = np.intersect1d(np.flatnonzero(costs), self.node_numbers)
        return dict(zip(self.puzzle.own_ids[paid].tolist(), costs[paid].tolist(), strict=True))

    @property
    def net_worth(self) -> float:
        """Return the prizes that the tree takes, less the costs of its edges and nodes."""
        paid = (-cost for cost in (*self.costs, *self.node_costs.values()))
        return math.fsum([*self.prizes_taken.values(), *paid])

    @property
    def gap_pct(self) -> float:
        """Return 100 * (value / lower_bound - 1), the most by which the tree can be too dear."""
        if self.proven:
            return 0.0
        return 100 * (self.value / self.lower_bound - 1) if self.lower_bound else math.inf

    @property
    def prizes_taken(self) -> dict[Any, float]:
        """Map each prize in the tree to its value. A terminal is a prize of value 0."""
        return self._prizes(taken=True)

    @property
    def prizes_left(self) -> dict[Any, float]:
        """Map each prize outside the tree to its value."""
        return self._prizes(taken=False)

    def to_frame(self) -> Any:
        """Make a DataFrame with a row for each edge: source, target and cost."""
        import pandas as pd

        return pd.DataFrame(self.edges, columns=["source", "target"]).assign(cost=self.costs)

    def to_networkx(self) -> Any:
        """Make a Graph or DiGraph with the attributes weight, prize, terminal and nest."""
        import networkx as nx

        graph = nx.DiGraph() if self.puzzle.directed else nx.Graph()
        graph.add_nodes_from(self.nodes)
        negative_prizes = {node: -cost for node, cost in self.node_costs.items()}
        nx.set_node_attributes(graph, self.prizes_taken | negative_prizes, "prize")
        marked = {"terminal": self.puzzle.terminals}
        if self.rooted:
            marked["nest"] = self.puzzle.nests
        for mark, numbers in marked.items():
            nodes = self.puzzle.own_ids[numbers].tolist()
            nx.set_node_attributes(graph, dict.fromkeys(nodes, True), mark)
        graph.add_weighted_edges_from(
            (*ends, cost) for ends, cost in zip(self.edges, self.costs, strict=True)
        )
        return graph

    def _prizes(self, taken: bool) -> dict[Any, float]:
        puzzle = self.puzzle
        chosen = np.isin(puzzle.prize_nodes, self.node_numbers) == taken
        ids = puzzle.own_ids[puzzle.prize_nodes[chosen]]
        values = puzzle.prize_values[chosen]
        return dict(zip(ids.tolist(), values.tolist(), strict=True))


def solve_tree(
    puzzle: Puzzle,
    seconds: float = 10,
    *,
    rooted: bool | None = None,
    seed: int = 0,
    trees: int = 1,
    jobs: int = 1,
) -> SteinerTree:
    """Seek the best prize-collecting Steiner tree until it is proven, time is up, or Ctrl-C.

    Parameters
    ----------
    puzzle : Puzzle
    seconds : float
        The time limit, which leaves out compiling. The first tree is always completed.
    rooted : bool, optional
        Whether the tree must hold the nests. By default it must if the puzzle names them.
    seed : int
        The same seed gives the same proven tree.
    trees : int
        The answer is the best forest of at most this many trees. More than 1 must be unrooted.
    jobs : int
        The number of cores. With more than 1, the seed no longer fixes which best tree is found.

    Returns
    -------
    SteinerTree

    Examples
    --------
    >>> import tabuaco
    >>> puzzle = tabuaco.Puzzle.from_arrays([(0, 1), (1, 2), (2, 3)], [2, 1, 9], [7, 0, 4, 3])
    >>> tree = tabuaco.solve_tree(puzzle)
    >>> tree.value, tree.proven, tree.edges
    (6.0, True, [(0, 1), (1, 2)])

    References
    ----------
    Leitner, Ljubic, Luipersbeck and Sinnl (2018), "A dual ascent-based branch-and-bound framework
    for the prize-collecting Steiner tree and related problems", INFORMS J. Computing 30.
    """
    return solve_watched(puzzle, seconds, rooted, seed, trees, jobs, lambda _: None)


class SearchState(NamedTuple):
    """A glimpse of a search that is still running."""

    seconds: float
    value: float  # infinite before the first tree
    bound: float
    method: str


def solve_watched(
    puzzle: Puzzle,
    seconds: float,
    rooted: bool | None,
    seed: int,
    trees: int,
    jobs: int,
    watch: Callable[[SearchState], None],
) -> SteinerTree:
    """Do what `solve_tree` does, and show a long search to `watch` every so often."""
    if not isinstance(puzzle, Puzzle):
        raise TabuacoError(
            f"solve_tree takes a Puzzle, not {type(puzzle).__name__}; make one with load_puzzle, "
            "Puzzle.from_networkx, Puzzle.from_frames or Puzzle.from_arrays"
        )
    seconds = positive_number("seconds", seconds, MAX_SECONDS)
    seed = whole_number("seed", seed, 0, MAX_SEED)
    rooted = puzzle.rooted if rooted is None else flag("rooted", rooted)
    trees = whole_number("trees", trees, 1, MAX_NODES)
    jobs = whole_number("jobs", jobs, 1, MAX_JOBS)
    if rooted and trees > 1:
        raise TabuacoError(
            f"{puzzle.name} is rooted, and so has one tree for each nest; for a forest of "
            f"{trees:,} trees, name no nest, or set it aside with --unrooted (rooted=False)"
        )
    stop = threading.Event()
    limits = Limits(seconds, stop=stop)
    search = TreeSearch(exact_problem_of(puzzle, rooted, trees), limits, seed, jobs=jobs)

    def look() -> None:
        watch(SearchState(limits.seconds, search.value, search.bound, limits.method))

    with announcing_compilation():
        best, interruption = _run_on_own_thread(search, stop, look)
    if not len(best.tree.nodes):
        raise interruption or TabuacoError(f"{puzzle.name}: {_lack_of_forest(trees, best.proven)}")
    if interruption and not best.proven:
        log.warning("interrupted: this is the best tree so far")

    tree = checked(best.tree, puzzle, rooted, trees)
    if best.lacks_digits:
        log.warning("the search is complete, but its sums need more digits than floats have")
    return SteinerTree(
        value=tree.value,
        lower_bound=best.bound_below(tree.value),
        proven=best.proven,
        seconds=limits.seconds,
        rooted=rooted,
        puzzle=puzzle,
        node_numbers=tree.nodes,
        edge_numbers=tree.edges,
        interruption=interruption,
        statistics=best.statistics,
    )


def _lack_of_forest(trees: int, proven: bool) -> str:
    """Word the end of a search that found no directed forest with all terminals."""
    if proven:
        return f"no forest of {trees:,} trees holds all terminals; allow more trees"
    return f"found no forest of {trees:,} trees with all terminals; allow more trees or seconds"


def _run_on_own_thread(
    search: TreeSearch, stop: threading.Event, look: Callable[[], None]
) -> tuple[BestTree, KeyboardInterrupt | None]:
    """Run the search, and return its result with the Ctrl-C that ended it, if one did.

    Ctrl-C strikes the main thread, so a search on another is never caught halfway through a step.
    """
    interruption = None
    with ThreadPoolExecutor(1) as pool, ExitStack() as on_leaving:
        on_leaving.callback(stop.set)
        running = pool.submit(search.run)
        try:
            while wait([running], timeout=_SECONDS_BETWEEN_LOOKS).not_done:
                look()
        except KeyboardInterrupt as caught:
            interruption = caught
    return running.result(), interruption
