"""The values that a tuned setting may take."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Any

DIGITS = 4  # of a drawn value, so that it can be printed in full
_JUST_INSIDE = 1e-9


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
        """Just inside the ends, since a solver may take every value but an end itself."""
        margin = 0 if self.whole else _JUST_INSIDE * (self.high - self.low)
        return [self.low + margin, self.high - margin]

    def rounded(self, value: float) -> float:
        if self.whole:
            return value
        scale = min(value, self.high - self.low) if self.log else self.high - self.low
        short = round(value, DIGITS - math.ceil(math.log10(scale)))
        return short if self.low < short < self.high else value


@dataclass(frozen=True)
class Choice:
    values: tuple[Any, ...]

    def __contains__(self, value: object) -> bool:
        return value in self.values

    @property
    def extremes(self) -> list[Any]:
        return list(self.values)


Range = Interval | Choice
