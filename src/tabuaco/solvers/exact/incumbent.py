"""The best tree so far, and the bound that would prove it the best."""

import math
from fractions import Fraction

import numpy as np

from tabuaco.objectives.tree.metrics import VALUE_TOLERANCE
from tabuaco.objectives.tree.problem import TERMINAL, Tree, TreeProblem
from tabuaco.solvers.exact.subproblem import Subproblem, lift
from tabuaco.solvers.spanning import tree_of

# A bound is a long sum, and is trusted only up to this share of itself.
BOUND_ROUNDING = 1e-10
_MOST_DECIMALS = 6


class Incumbent:
    def __init__(self, problem: TreeProblem) -> None:
        self._problem = problem
        self.tree = Tree(math.inf, *np.zeros((2, 0), np.int64))
        self._grain = grain_of(problem)

    @property
    def cutoff(self) -> float:
        """A subproblem whose bound reaches this holds no better tree."""
        value = self.tree.value
        return min(value * (1 - VALUE_TOLERANCE), value * (1 + BOUND_ROUNDING) - float(self._grain))

    def offer(self, tree: Tree | None, sub: Subproblem) -> None:
        if tree is not None and tree.value + sub.offset < self.tree.value * (1 - VALUE_TOLERANCE):
            self.tree = tree_of(self._problem, *lift(sub, tree.nodes, tree.edges, self._problem))

    def safe_bound(self, bound: float) -> float:
        """Lowered for the rounding in it, then raised to the next value that a tree can have."""
        bound = max(bound * (1 - BOUND_ROUNDING), 0.0)
        return float(math.ceil(bound / self._grain) * self._grain) if self._grain else bound


def grain_of(problem: TreeProblem) -> Fraction:
    """A number of which all costs and prizes are multiples, and so every tree's value; or 0."""
    amounts = np.concatenate([problem.costs, problem.prizes[problem.prizes < TERMINAL]])
    for decimals in range(_MOST_DECIMALS + 1):
        units = np.rint(amounts * 10**decimals)
        if (units / 10**decimals == amounts).all() and units.max(initial=0) < 2**53:
            return Fraction(int(np.gcd.reduce(units.astype(np.int64))), 10**decimals)
    return Fraction(0)
