"""Judge a rising bound by its history: whether it has stalled, and how much work it still needs."""

import math
from bisect import bisect
from collections.abc import Sequence

from tabuaco.steiner.settings import SearchSettings


def has_stalled(bounds: Sequence[float], cutoff: float, window: int, least_share: float) -> bool:
    """Say whether the last `window` rounds gained less than a share of the gap that is left.

    `bounds` holds the best bound after each round.
    """
    if len(bounds) <= window:
        return False
    rise = bounds[-1] - bounds[-1 - window]
    gap = cutoff - bounds[-1]
    return rise < least_share * gap


class Forecast:
    """Extrapolates one method's bound against its work."""

    def __init__(self, settings: SearchSettings) -> None:
        self.work = 0
        self._settings = settings
        self._history: list[tuple[int, float]] = []  # the work so far, and the bound after it

    def note(self, work: int, bound: float) -> None:
        """Record that this much further work has led to the bound."""
        self.work += work
        self._history.append((self.work, bound))

    def work_left(self, cutoff: float) -> float:
        """Estimate the work to the cutoff, if the bound rises as in the latter half of its work."""
        halfway = bisect(self._history, (self.work // 2, math.inf)) - 1
        if halfway < 0:
            return 0.0
        _, bound = self._history[-1]
        gap = cutoff - bound
        if gap <= 0:
            return 0.0
        earlier_work, earlier_bound = self._history[halfway]
        rise = max(bound - earlier_bound, self._settings.forecast_least_rise * gap)
        return (self.work - earlier_work) * gap / rise
