"""The primal heuristics of the exact search, at work on one subproblem."""

import math
from functools import cached_property

import numpy as np

from tabuaco.kernels.arrays import Floats, Ints
from tabuaco.steiner.context import SearchContext
from tabuaco.steiner.heuristics.colony import TreeColony
from tabuaco.steiner.heuristics.directed_colony import DirectedColony
from tabuaco.steiner.heuristics.pruning import span_and_prune
from tabuaco.steiner.limits import SLICE
from tabuaco.steiner.problem import NO_TREE
from tabuaco.steiner.subproblem import Subproblem


class PrimalHeuristic:
    """Looks for good trees by spanning, by ants and by annealing, and offers them all."""

    def __init__(self, sub: Subproblem, search: SearchContext) -> None:
        self.sub = sub
        self.best = NO_TREE  # of the ants
        self._search = search
        self._work_granted = 0  # to the ants, in all

    def span(self, nodes: Ints) -> None:
        """Offer the best tree in a minimum spanning forest of these nodes."""
        problem = self.sub.problem
        tree = span_and_prune(problem, np.append(nodes, problem.lone_node))
        self._search.incumbent.offer(tree, self.sub)
        self._search.limits.spend(self.sub.size)

    def run(self, work: float, guide: Floats | None = None) -> None:
        """Send out the ants. What they overrun, to finish a tree, comes off their next turn."""
        colony = self._colony
        self._work_granted += 1 + int(work)
        if guide is not None:
            colony.follow(guide)
        while colony.work < self._work_granted:
            before = colony.work
            colony.advance(min(self._work_granted - before, SLICE))
            self.best = colony.best
            self._search.incumbent.offer(colony.best, self.sub)
            self._search.limits.spend(colony.work - before)

    def anneal(self, work: float) -> None:
        """Go on with simulated annealing, whose moves are those of the ants' local search.

        A directed graph has no such moves, so its ants get the work.
        """
        if self.sub.problem.directed:
            self.run(work)
            return
        colony = self._annealer
        until = colony.work + work
        while colony.work < until:
            before = colony.work
            colony.anneal(self._temperature(colony), SLICE)
            self._search.incumbent.offer(colony.best, self.sub)
            self._search.limits.spend(colony.work - before)

    def _temperature(self, colony: TreeColony) -> float:
        """Return the present temperature, which falls in a straight line during each cooling.

        Each cooling is twice as long as the last, so the whole part of the logarithm below counts
        the coolings that are over, and its fraction tells how far the present one has come.
        """
        settings = self._search.settings
        coolings = math.log2(1 + colony.work / settings.first_cooling_work)
        progress = 2 ** (coolings % 1) - 1
        heat = max(1 - progress / settings.quenching_point, 0)
        problem = self.sub.problem
        cost = problem.costs[colony.best.edges].sum()
        if problem.node_costs is not None:
            cost += problem.node_costs[colony.best.nodes].sum()
        return float(cost / len(colony.best.nodes) * settings.hottest_temperature * heat)

    @cached_property
    def _colony(self) -> TreeColony | DirectedColony:
        if self.sub.problem.directed:
            return DirectedColony(self.sub.problem, self._search.random_stream.getrandbits(32))
        return self._new_colony()

    @cached_property
    def _annealer(self) -> TreeColony:
        colony = self._new_colony()
        colony.advance(1)  # One ant builds the tree from which annealing starts.
        return colony

    def _new_colony(self) -> TreeColony:
        self._search.limits.work += 10 * self.sub.size
        settings = self._search.settings
        return TreeColony(
            self.sub.problem,
            self._search.random_stream.getrandbits(32),
            exact_wave_work=settings.exact_wave_work,
            exact_wave_passes=settings.exact_wave_passes,
        )
