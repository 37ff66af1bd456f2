"""Bookkeeping for solvers of paths that are written in plain Python."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from tabuaco.errors import TabuacoError
from tabuaco.objectives.paths.answer import FIND, Solution
from tabuaco.objectives.paths.relocations import relocations
from tabuaco.objectives.rules import Rules
from tabuaco.puzzles.optimum import COST_TOLERANCE
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.solvers.logbooks.spending import Spending
from tabuaco.solvers.trials.stopwatch import trial_seed


class Logbook:
    """Counts sorties and steps, keeps the best paths, and ends the run when the rules say so.

    Parameters
    ----------
    puzzle : Puzzle
    rules : Rules
        Both as the solver's `solve` got them.

    Examples
    --------
    >>> import tabuaco
    >>> puzzle = tabuaco.Puzzle.from_arrays([(0, 1), (1, 2)], [1, 9], [0, 5, 5], nests=0)
    >>> log = tabuaco.Logbook(puzzle, tabuaco.Rules(sorties=2, max_steps=1))
    >>> [log.claim(nest, [0], 1) for nest in log.sorties() for _ in log.moves()]
    [True, False]
    >>> log.solution().steps
    2
    """

    def __init__(self, puzzle: Puzzle, rules: Rules) -> None:
        self._puzzle = puzzle
        self._rules = rules
        self._best = dict.fromkeys(puzzle.prize_nodes.tolist(), math.inf)
        self._optimal: set[int] = set()
        self._finds: list[tuple[int, int, int, int, float, int]] = []
        self._path_edges: list[int] = []
        self._seconds: list[float] = []
        self._spent = Spending(rules)
        seed = trial_seed()
        if seed is None and rules.move_every:
            raise TabuacoError(
                "prizes move by the trial's seed, so under move_every a Logbook must be made "
                "within tabuaco.solve or a sweep, on the thread that was called"
            )
        self._relocations = relocations(puzzle, seed or 0)
        self._relocation_steps: list[int] = []
        for nest in puzzle.nests.tolist():
            self.claim(nest, [], nest)

    def sorties(self) -> Iterator[int]:
        """Yield the nest of each sortie, in rotation, until the run is over."""
        nests = self._puzzle.nests.tolist()
        prizes = self._puzzle.optimum.reachable_prizes
        for sortie in self._spent.each_sortie(len(nests)):
            if self._rules.ends_at_optimum and len(self._optimal) == prizes:
                return
            self._spent.sorties += 1
            if len(self._relocation_steps) < self._rules.relocations_in(self._spent.sorties):
                left, reached = next(self._relocations)
                del self._best[left]
                self._best[reached] = math.inf
                self._relocation_steps.append(self._spent.steps)
            yield nests[sortie % len(nests)]

    def moves(self) -> Iterator[int]:
        """Yield once for each move that this sortie may make, and count it."""
        return self._spent.each_step(self._rules.moves_per_sortie)

    def has_prize(self, node: int) -> bool:
        """Tell whether a prize lies on `node` now. `puzzle.prize_nodes` are where they started."""
        return node in self._best

    def claim(self, nest: int, path: Sequence[int], node: int) -> bool:
        """Offer a path.

        Parameters
        ----------
        nest, node : int
            Where it starts and ends.
        path : sequence of int
            Its edges, from `nest` on.

        Returns
        -------
        bool
            Whether `node` has a prize and this is the cheapest path to it so far.
        """
        if node not in self._best:
            return False
        cost = 0.0
        # The built-in sum() would round differently from Python 3.12 on.
        for edge in path:
            cost += self._puzzle.costs[edge]
        if cost >= self._best[node] or (len(path) and self._spent.out_of_time):
            return False
        self._best[node] = cost
        self._finds.append((self._spent.sorties, self._spent.steps, nest, node, cost, len(path)))
        self._seconds.append(self._spent.stopwatch.seconds)
        self._path_edges.extend(path)
        if cost <= self._puzzle.optimum.distance[node] * (1 + COST_TOLERANCE):
            self._optimal.add(node)
        return True

    def solution(self) -> Solution:
        """Return the answer that the solver's `solve` must give."""
        return Solution(
            finds=np.array(self._finds, FIND),
            path_edges=np.array(self._path_edges, np.int64),
            sorties_used=self._spent.sorties,
            steps=self._spent.steps,
            find_seconds=None if self._rules.time_budget is None else np.array(self._seconds),
            relocation_steps=np.array(self._relocation_steps, int) if self._spent.sorties else None,
        )
