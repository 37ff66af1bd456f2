"""One dual ascent after another, each starting from the last one partly undone.

A single ascent is greedy, and can stop well short of the value of the linear relaxation. So each
further one scales all amounts down a little, and first raises the sets whose entering arcs were
least used. An arc's usage is the share of the last few ascents that put its reduced-cost bound at
0. It estimates the arc's value in the linear relaxation, and so also shows where good trees lie.
"""

import numpy as np

from tabuaco.kernels.arrays import Floats
from tabuaco.steiner.bounds.dual_ascent import ascend, new_ascent, partly_undone
from tabuaco.steiner.bounds.reduced_costs import reduced_costs
from tabuaco.steiner.problem import NO_ROOT, TreeProblem

_MOST_KEPT = 0.9
_LEAST_WEIGHT = 0.01
_MEMORY = 5  # usage is a mean over about so many ascents
# Without a root the bound is a difference, and is lowered by this share of what is subtracted.
_CANCELLATION = 1e-12


class AscentSeries:
    """Call `advance` until `is_over`, then `review`, then `begin_again`."""

    def __init__(self, problem: TreeProblem) -> None:
        self._problem = problem
        self.ascent = new_ascent(problem, problem.root)
        self.usage = np.zeros(len(problem.arcs.cost))
        self.count = 0  # of ascents reviewed

    @property
    def is_over(self) -> bool:
        return not self.ascent.line.size[0]

    @property
    def bound(self) -> float:
        """That of the present ascent, even if it is not over."""
        bound = float(self.ascent.bound[0])
        if self._problem.root == NO_ROOT:
            bound -= float(self.ascent.load.max()) * (1 + _CANCELLATION)
        return bound

    @property
    def guide(self) -> Floats:
        """By arc, cost * (1 - usage), which leads ants to where the relaxation lies."""
        return self._problem.arcs.cost * (1 - self.usage)

    @property
    def kept(self) -> float:
        """The share of its amounts that the next ascent starts from."""
        return min(1 - 2 / (6 + self.count), _MOST_KEPT)

    def advance(self, most_work: int) -> int:
        """Return the work done, which is about the number of arcs looked at."""
        return ascend(self._problem.arcs, self.ascent, most_work)

    def review(self, room: float = 0.0) -> Floats:
        """Bring the usage up to date, and return the arcs' bounds, which are exact up to `room`."""
        self.costs = reduced_costs(self._problem, self.ascent.reduced, room, self.ascent.load)
        bounds = self.costs.by_arc(self._problem)
        self.count += 1
        self.usage += ((bounds == 0) - self.usage) / min(self.count, _MEMORY)
        return bounds

    def begin_again(self) -> None:
        problem, weights = self._problem, self.usage + _LEAST_WEIGHT
        self.ascent = partly_undone(self.ascent, problem, problem.root, self.kept, weights)
