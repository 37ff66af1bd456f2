"""When a bound proves a tree the best, given that floats round and that values come in steps.

The search works on whole numbers (see `units.py`), so its reductions and its trees' values are
exact. Only dual solutions have fractions. Each works out the most that it can have gained by
rounding, and passes that to `trusted_bound`.
"""

import math
from fractions import Fraction

import numpy as np

from tabuaco.kernels.arrays import Floats
from tabuaco.steiner.problem import STRICTLY_BELOW, TERMINAL, TreeProblem

EPSILON = float(np.finfo(float).eps)  # one operation rounds by at most half this share
EXACT_INTEGERS_BELOW = 2**53
# No tree beats a proven tree by more than this share of its value.
PROOF_TOLERANCE = 1e-10
# Of that share, this much is set aside for bounds that rounding has made too high.
BOUND_TOLERANCE = 4e-11
_MOST_DECIMALS = 6


def trusted_bound(estimate: float, error: float, tolerance: float = BOUND_TOLERANCE) -> float:
    """Lower a bound that may be `error` too high, until it is too high by at most the tolerance."""
    if estimate == math.inf:
        return estimate
    harmless_error = tolerance * max(estimate, 0.0)
    return estimate - max(error - harmless_error, 0.0)


class Precision:
    """Compares bounds with the values of one problem's trees.

    The grain is a number of which all costs and prizes are multiples, and so every tree's value.
    It is 0 if there is no such number with few decimals.
    """

    def __init__(self, problem: TreeProblem) -> None:
        self.grain = grain_of(amounts_of(problem))
        self._step = float(self.grain)

    def cutoff(self, value: float) -> float:
        """Return the least bound that leaves no room for a tree better than `value`.

        Either argument suffices: the bound is within the tolerance of the value, or it is safely
        above the next lower value that a tree can have.
        """
        within_tolerance = value * STRICTLY_BELOW
        above_next_lower_value = value * (1 + PROOF_TOLERANCE) - self._step
        return min(within_tolerance, above_next_lower_value)

    def safe_bound(self, bound: float) -> float:
        """Lower a bound for its rounding, then raise it to the next value that a tree can have."""
        bound = max(bound * (1 - PROOF_TOLERANCE), 0.0)
        if not self.grain:
            return bound
        return float(math.ceil(bound / self.grain) * self.grain)


def amounts_of(problem: TreeProblem) -> Floats:
    """List all that a tree's value can be a sum of: the costs and the finite prizes."""
    amounts = [problem.costs, problem.prizes[problem.prizes < TERMINAL]]
    if problem.node_costs is not None:
        amounts.append(problem.node_costs)
    return np.concatenate(amounts)


def grain_of(amounts: Floats) -> Fraction:
    """Find the amounts' greatest common divisor, read as decimals. Return 0 if there is none."""
    for decimals in range(_MOST_DECIMALS + 1):
        scale = 10**decimals
        units = np.rint(amounts * scale)
        are_decimals = (units / scale == amounts).all()
        if are_decimals and units.max(initial=0) < EXACT_INTEGERS_BELOW:
            return Fraction(int(np.gcd.reduce(units.astype(np.int64))), scale)
    return Fraction(0)
