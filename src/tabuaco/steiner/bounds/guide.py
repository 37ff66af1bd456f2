"""The ants' guide, and their own bound: a series of dual ascents that counts its work."""

import math

from tabuaco.kernels.arrays import Floats
from tabuaco.steiner.bounds.ascent_series import AscentSeries
from tabuaco.steiner.precision import Precision
from tabuaco.steiner.problem import TreeProblem
from tabuaco.steiner.settings import DEFAULT_SETTINGS

_WORK_PER_ARC_BETWEEN_ASCENTS = 4
# The bound only tells the ants when to stop, and no proof is reported from it.
_STOPPING_TOLERANCE = 1e-6


class Guide:
    def __init__(self, problem: TreeProblem) -> None:
        self.work = 0
        self._series = AscentSeries(problem, DEFAULT_SETTINGS)
        self._precision = Precision(problem)
        self._bound = -math.inf

    @property
    def ascents(self) -> int:
        """Count the ascents that have ended."""
        return self._series.count

    def advance(self, work: int) -> Floats | None:
        """Do about this much more work, or less. If an ascent has ended, return the new guide."""
        series = self._series
        self.work += series.advance(work)
        if not series.is_over:
            return None
        self._bound = max(self._bound, series.bound_within(_STOPPING_TOLERANCE))
        series.review()
        series.begin_again()
        self.work += _WORK_PER_ARC_BETWEEN_ASCENTS * len(series.usage)
        return series.guide

    def proves(self, value: float) -> bool:
        """Say whether the best bound so far shows that a tree of this value is optimal."""
        return self._bound >= self._precision.cutoff(value)
