"""The primal heuristics of the exact search, at work on one subproblem."""

import math
from functools import cached_property

import numpy as np

from tabuaco.kernels.arrays import Floats, Ints
from tabuaco.steiner.context import SearchContext
from tabuaco.steiner.heuristics.colony import TreeColony
from tabuaco.steiner.heuristics.pruning import span_and_prune
from tabuaco.steiner.limits import SLICE
from tabuaco.steiner.problem import NO_TREE
from tabuaco.steiner.subproblem import Subproblem

_FIRST_COOLING = 60_000_000  # work
_HOTTEST = 0.2  # of the mean cost of a tree's edges
_QUENCHED = 0.95  # the share of a cooling after which no loss is accepted


class PrimalHeuristic:
    def __init__(self, sub: Subproblem, search: SearchContext) -> None:
        self.sub, self._search, self._granted = sub, search, 0
        self.best = NO_TREE  # of the ants

    def span(self, nodes: Ints) -> None:
        """Offer the best tree in a minimum spanning forest of these nodes."""
        problem = self.sub.problem
        tree = span_and_prune(problem, np.append(nodes, problem.lone_node))
        self._search.incumbent.offer(tree, self.sub)
        self._search.limits.spend(self.sub.size)

    def run(self, work: float, guide: Floats | None = None) -> None:
        """Send out the ants. What they overrun, to finish a tree, comes off their next turn."""
        colony, (incumbent, limits, *_) = self._colony, self._search
        self._granted += 1 + int(work)
        if guide is not None:
            colony.follow(guide)
        while (before := colony.work) < self._granted:
            colony.advance(min(self._granted - before, SLICE))
            self.best = colony.best
            incumbent.offer(colony.best, self.sub)
            limits.spend(colony.work - before)

    def anneal(self, work: int) -> None:
        """Simulated annealing by the ants' local search, in coolings of ever twice the length."""
        colony, (incumbent, limits, *_) = self._annealer, self._search
        until = colony.work + work
        while (before := colony.work) < until:
            cooled = 2 ** (math.log2(1 + before / _FIRST_COOLING) % 1) - 1
            edge_cost = self.sub.problem.costs[colony.best.edges].sum() / len(colony.best.nodes)
            colony.anneal(edge_cost * _HOTTEST * max(1 - cooled / _QUENCHED, 0), SLICE)
            incumbent.offer(colony.best, self.sub)
            limits.spend(colony.work - before)

    @cached_property
    def _colony(self) -> TreeColony:
        return self._new_colony()

    @cached_property
    def _annealer(self) -> TreeColony:
        (colony := self._new_colony()).advance(1)
        return colony

    def _new_colony(self) -> TreeColony:
        self._search.limits.work += 10 * self.sub.size
        return TreeColony(self.sub.problem, self._search.chance.getrandbits(32))
