"""The ants' guide, and their own bound: a series of dual ascents that counts its work."""

import math

from tabuaco.kernels.arrays import Floats
from tabuaco.steiner.bounds.ascent_series import AscentSeries
from tabuaco.steiner.precision import Precision
from tabuaco.steiner.problem import TreeProblem

_PASSES = 4  # over all arcs, between one ascent and the next


class Guide:
    def __init__(self, problem: TreeProblem) -> None:
        self._series, self._precision = AscentSeries(problem), Precision(problem)
        self._bound = -math.inf
        self.work = 0

    @property
    def ascents(self) -> int:
        return self._series.count

    def advance(self, work: int) -> Floats | None:
        """Do about this much more work, or less. If an ascent has ended, return the new guide."""
        series = self._series
        self.work += series.advance(work)
        if not series.is_over:
            return None
        self._bound = max(self._bound, series.bound)
        series.review()
        series.begin_again()
        self.work += _PASSES * len(series.usage)
        return series.guide

    def proves(self, value: float) -> bool:
        """Whether a tree of this value is optimal."""
        return self._bound >= self._precision.cutoff(value)
