"""The values that a tuned setting may take."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Any

DIGITS = 4  # A drawn value is rounded to so many, so that it can be printed in full.
_JUST_INSIDE = 1e-9  # as a share of an interval's width


@dataclass(frozen=True)
class Interval:
    """The numbers from `low` to `high`, both included."""

    low: float
    high: float
    log: bool = False  # whether equal ratios are equally likely
    whole: bool = False

    def __contains__(self, value: object) -> bool:
        if isinstance(value, bool) or not isinstance(value, Real):
            return False
        return self.low <= float(value) <= self.high and (not self.whole or float(value) % 1 == 0)

    @property
    def extremes(self) -> list[Any]:
        """Return values just inside the ends, since a solver may refuse only an end itself."""
        margin = 0 if self.whole else _JUST_INSIDE * (self.high - self.low)
        return [self.low + margin, self.high - margin]

    def rounded(self, value: float) -> float:
        """Round a drawn value to DIGITS, unless that would move it onto an end or beyond."""
        if self.whole:
            return value
        width = self.high - self.low
        scale = min(value, width) if self.log else width
        short = round(value, DIGITS - math.ceil(math.log10(scale)))
        return short if self.low < short < self.high else value


@dataclass(frozen=True)
class Choice:
    """The values of a list, in no order."""

    values: tuple[Any, ...]

    def __contains__(self, value: object) -> bool:
        return value in self.values

    @property
    def extremes(self) -> list[Any]:
        """Return all the values, since none lies between others."""
        return list(self.values)


Range = Interval | Choice
