"""The bound of one subproblem, and what it rules out among the trees that would be better."""

import math

import numpy as np

from tabuaco.kernels.arrays import Flags, Floats
from tabuaco.steiner.bounds.ascent_series import AscentSeries
from tabuaco.steiner.bounds.reduced_costs import ReducedCostBounds
from tabuaco.steiner.limits import SLICE, Limits
from tabuaco.steiner.problem import NO_ROOT, TERMINAL
from tabuaco.steiner.subproblem import Subproblem

# It has stalled when so many ascents have closed less than this share of the gap.
_WINDOW, _WORTHWHILE = 8, 0.1


class Relaxation:
    def __init__(self, sub: Subproblem, limits: Limits) -> None:
        self.sub, self._limits = sub, limits
        self.series = AscentSeries(sub.problem)
        self._history: list[float] = []  # the best so far, after each ascent
        self._useless_arcs = np.zeros(len(sub.problem.arcs.cost), bool)
        self.needed_nodes: Flags = sub.problem.prizes == TERMINAL

    @property
    def bound(self) -> float:
        return self.sub.offset + self.series.bound

    @property
    def found_root(self) -> bool:
        return self.sub.problem.root == NO_ROOT and bool(self.needed_nodes.any())

    def ascend(self) -> None:
        series = self.series
        if self._history:
            series.begin_again()
            series.ascent.reduced[self._useless_arcs] = math.inf
            if self.sub.problem.root != NO_ROOT:
                series.ascent.unpaid[self.needed_nodes] = TERMINAL
        while not series.is_over:
            self._limits.spend(series.advance(SLICE))
        self._history.append(max([self.bound, *self._history[-1:]]))

    def review(self, cutoff: float) -> None:
        """Work out the latest ascent's bounds by arc, as far as they lie below the cutoff."""
        self._by_arc = self.series.review(cutoff - self.bound)
        self._limits.spend(5 * self.sub.size)

    def learn(self, cutoff: float) -> None:
        """Note what they say of the trees below this cutoff, which is above the bound."""
        room = cutoff - self.bound
        self._useless_arcs |= self._by_arc >= room
        self.needed_nodes |= self.series.ascent.unpaid >= room
        known = self.series.costs._replace(room=room), self._useless_arcs, self.needed_nodes
        self.bounds = ReducedCostBounds(self.sub.problem, cutoff - self.sub.offset, *known)

    def has_stalled(self, cutoff: float) -> bool:
        if len(self._history) <= _WINDOW:
            return False
        latest = self._history[-1]
        return latest - self._history[-1 - _WINDOW] < _WORTHWHILE * (cutoff - latest)

    def priorities(self) -> Floats:
        """By node, for branching: how likely a root it is if there is none, else what is spent."""
        arcs, prizes, usage = self.sub.problem.arcs, self.sub.problem.prizes, self.series.usage
        if self.sub.problem.root == NO_ROOT:
            return np.lexsort((prizes, self.series.ascent.load, prizes > 0)).argsort().astype(float)
        spent = (usage + usage[arcs.twin]) * arcs.cost
        return np.bincount(arcs.head, spent, len(prizes)).astype(float)
