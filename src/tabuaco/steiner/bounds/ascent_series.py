"""One dual ascent after another, each starting from the last one partly undone.

A single ascent is greedy, and can stop well short of the value of the linear relaxation. So each
further one scales all dual values down a little, and first raises the sets whose entering arcs were
least used. An arc's usage is the share of the last few ascents that put its reduced-cost bound at
0. It estimates the arc's value in the linear relaxation, and so also shows where good trees lie.

The dual values have fractions, and so round. One ascent raises y at most once for each arc that it
brings to 0 and each prize that it spends. A raise rounds the sum of y, and the loads, the unpaid
prizes and the reduced costs in its set. Of those, a tree's bound takes one load, the prizes that it
leaves out and the arcs that it holds, and the last two sum to at most its value. So an ascent's
error is at most a few epsilons for each arc and node, as a share of the sum of y or of the tree's
value. A further ascent inherits the share of that error that it keeps of y.
"""

import numpy as np

from tabuaco.kernels.arrays import Floats
from tabuaco.steiner.bounds.dual_ascent import ascend, new_ascent, partly_undone
from tabuaco.steiner.bounds.reduced_costs import ReducedCosts, reduced_costs
from tabuaco.steiner.precision import BOUND_TOLERANCE, EPSILON, trusted_bound
from tabuaco.steiner.problem import NO_ROOT, VALUE_TOLERANCE, TreeProblem
from tabuaco.steiner.settings import SearchSettings

_EPSILONS_PER_RAISE = 5


class AscentSeries:
    """Call `advance` until `is_over`, then `review`, then `begin_again`."""

    costs: ReducedCosts  # of the last ascent that was reviewed

    def __init__(self, problem: TreeProblem, settings: SearchSettings) -> None:
        self.ascent = new_ascent(problem)
        self.usage = np.zeros(len(problem.arcs.cost))
        self.count = 0  # of ascents reviewed
        self._problem = problem
        self._settings = settings
        most_raises = len(problem.arcs.cost) + len(problem.prizes)
        self._error_share_of_one = _EPSILONS_PER_RAISE * EPSILON * most_raises
        self._error_share = self._error_share_of_one

    @property
    def is_over(self) -> bool:
        return self.ascent.is_over

    @property
    def bound(self) -> float:
        """Return the bound of the present ascent, which holds even before it is over."""
        return self.bound_within(BOUND_TOLERANCE)

    def bound_within(self, tolerance: float) -> float:
        """Return a bound that rounding has raised by at most this share."""
        sum_of_y = float(self.ascent.bound[0])
        estimate = sum_of_y
        if self._problem.root == NO_ROOT:
            # Any node may be the root. The difference can be far smaller than the sum's error.
            estimate -= float(self.ascent.load.max()) * (1 + VALUE_TOLERANCE)
        return trusted_bound(estimate, self._error_share * sum_of_y, tolerance)

    def widened(self, gap: float) -> float:
        """Return the reduced cost at which a tree uses up this gap, however that cost rounded."""
        return gap * (1 + self._error_share)

    @property
    def guide(self) -> Floats:
        """Return cost * (1 - usage) by arc, which leads ants to where the relaxation lies."""
        return self._problem.arcs.cost * (1 - self.usage)

    @property
    def kept_share(self) -> float:
        """Return the share of the dual values that the next ascent starts from."""
        settings = self._settings
        undone = settings.ascent_undone_parts / (settings.ascent_all_parts + self.count)
        return min(1 - undone, settings.ascent_most_kept)

    def advance(self, most_work: int) -> int:
        """Go on with the present ascent for about this much work, and return the work done."""
        return ascend(self._problem.arcs, self.ascent, most_work)

    def review(self, gap: float = 0.0) -> Floats:
        """Bring the usage up to date, and return the arcs' bounds, which are exact up to `gap`."""
        self.costs = reduced_costs(self._problem, self.ascent.reduced, gap, self.ascent.load)
        bounds = self.costs.by_arc(self._problem)
        is_used = bounds == 0
        self.count += 1
        self.usage += (is_used - self.usage) / min(self.count, self._settings.ascent_usage_window)
        return bounds

    def begin_again(self) -> None:
        """Start the next ascent, with the arcs weighted by their usage."""
        weights = self.usage + self._settings.ascent_least_weight
        self._error_share = self._error_share_of_one + self.kept_share * self._error_share
        self.ascent = partly_undone(self.ascent, self._problem, self.kept_share, weights)
