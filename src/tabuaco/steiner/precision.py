"""When a bound proves a tree the best, given that floats round and that values come in steps."""

import math
from fractions import Fraction

import numpy as np

from tabuaco.steiner.problem import STRICTLY_BELOW, TERMINAL, TreeProblem

# A bound is a long sum, and is trusted only up to this share of itself.
_BOUND_ROUNDING = 1e-10
_MOST_DECIMALS = 6
_EXACT_INTEGERS_BELOW = 2**53


class Precision:
    """Compares bounds with the values of one problem's trees.

    The grain is a number of which all costs and prizes are multiples, and so every tree's value.
    It is 0 if there is no such number with few decimals.
    """

    def __init__(self, problem: TreeProblem) -> None:
        self.grain = _grain_of(problem)
        self._step = float(self.grain)

    def cutoff(self, value: float) -> float:
        """Return the least bound that leaves no room for a tree better than `value`.

        Either argument suffices: the bound is within the tolerance of the value, or it is safely
        above the next lower value that a tree can have.
        """
        within_tolerance = value * STRICTLY_BELOW
        above_next_lower_value = value * (1 + _BOUND_ROUNDING) - self._step
        return min(within_tolerance, above_next_lower_value)

    def safe_bound(self, bound: float) -> float:
        """Lower a bound for its rounding, then raise it to the next value that a tree can have."""
        bound = max(bound * (1 - _BOUND_ROUNDING), 0.0)
        if not self.grain:
            return bound
        return float(math.ceil(bound / self.grain) * self.grain)


def _grain_of(problem: TreeProblem) -> Fraction:
    """Find the greatest common divisor of all costs and finite prizes, read as decimals."""
    amounts = np.concatenate([problem.costs, problem.prizes[problem.prizes < TERMINAL]])
    for decimals in range(_MOST_DECIMALS + 1):
        scale = 10**decimals
        units = np.rint(amounts * scale)
        are_decimals = (units / scale == amounts).all()
        if are_decimals and units.max(initial=0) < _EXACT_INTEGERS_BELOW:
            return Fraction(int(np.gcd.reduce(units.astype(np.int64))), scale)
    return Fraction(0)
