"""The bound of one subproblem, and what it rules out among the trees that would be better."""

import math

import numpy as np

from tabuaco.kernels.arrays import Flags, Floats
from tabuaco.steiner.bounds.ascent_series import AscentSeries
from tabuaco.steiner.bounds.reduced_costs import ReducedCostBounds
from tabuaco.steiner.forecast import has_stalled
from tabuaco.steiner.limits import SLICE, Limits
from tabuaco.steiner.problem import NO_ROOT, TERMINAL, TreeProblem
from tabuaco.steiner.settings import SearchSettings
from tabuaco.steiner.subproblem import Subproblem


class Relaxation:
    """A series of dual ascents on a subproblem. A round is `ascend`, `review` and `rule_out`."""

    bounds: ReducedCostBounds  # as of the last `rule_out`
    _arc_bounds: Floats  # as of the last `review`

    def __init__(self, sub: Subproblem, limits: Limits, settings: SearchSettings) -> None:
        self.sub = sub
        self.series = AscentSeries(sub.problem, settings)
        self._limits = limits
        self._settings = settings
        self._history: list[float] = []  # the best bound so far, after each ascent
        self._useless_arcs = np.zeros(len(sub.problem.arcs.cost), bool)
        self._needed_nodes: Flags = sub.problem.prizes == TERMINAL

    @property
    def bound(self) -> float:
        """Return the bound of the latest ascent, which need not be the best."""
        return self.sub.offset + self.series.bound

    @property
    def found_root(self) -> bool:
        """Say whether an unrooted subproblem has a node that every better tree must hold."""
        return self.sub.problem.root == NO_ROOT and bool(self._needed_nodes.any())

    def ascend(self) -> None:
        """Run one more ascent, which builds on what the earlier ones have ruled out."""
        series = self.series
        if self._history:
            series.begin_again()
            series.ascent.reduced[self._useless_arcs] = math.inf
            if self.sub.problem.root != NO_ROOT:
                series.ascent.unpaid[self._needed_nodes] = TERMINAL
        while not series.is_over:
            self._limits.spend(series.advance(SLICE))
        best_before = self._history[-1] if self._history else -math.inf
        self._history.append(max(self.bound, best_before))

    def review(self, cutoff: float) -> None:
        """Work out the latest ascent's bounds by arc, as far as they lie below the cutoff."""
        self._arc_bounds = self.series.review(self.series.widened(cutoff - self.bound))
        self._limits.spend(5 * self.sub.size)

    def rule_out(self, cutoff: float) -> None:
        """Note the arcs that no tree below the cutoff needs, and the nodes that all must hold.

        The cutoff must be above the bound, and no higher than that of the last `review`.
        """
        gap = self.series.widened(cutoff - self.bound)
        is_too_dear_to_hold = self._arc_bounds >= gap
        is_too_dear_to_lack = self.series.ascent.unpaid >= gap
        self._useless_arcs |= is_too_dear_to_hold
        self._needed_nodes |= is_too_dear_to_lack
        self.bounds = ReducedCostBounds(
            problem=self.sub.problem,
            cutoff=cutoff - self.sub.offset,
            costs=self.series.costs._replace(gap=gap),
            useless_arcs=self._useless_arcs,
            needed_nodes=self._needed_nodes,
        )

    def has_stalled(self, cutoff: float, window: int) -> bool:
        return has_stalled(self._history, cutoff, window, self._settings.ascent_stall_share)

    def branching_priorities(self) -> Floats:
        """Rate each node for a split: by what is spent on its edges, or else as a likely root."""
        problem = self.sub.problem
        if problem.root == NO_ROOT:
            # Prized nodes rank highest, by their load and then by their prize.
            ranking = np.lexsort((problem.prizes, self.series.ascent.load, problem.prizes > 0))
            return ranking.argsort().astype(float)
        return spending_by_node(problem, self.series.usage)


def spending_by_node(problem: TreeProblem, usage: Floats) -> Floats:
    """Sum, for each node, the costs of the arcs into it and out of it, each times its usage."""
    arcs = problem.arcs
    spent = usage * np.where(usage > 0, arcs.cost, 0.0)
    return np.bincount(arcs.head, spent + spent[arcs.twin], len(problem.prizes)).astype(float)
