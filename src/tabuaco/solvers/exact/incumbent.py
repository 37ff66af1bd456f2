"""The best tree so far, and the bound that proves it the best."""

import numpy as np

from tabuaco.objectives.tree.metrics import VALUE_TOLERANCE
from tabuaco.objectives.tree.problem import TERMINAL, Tree, TreeProblem
from tabuaco.solvers.exact.subproblem import Subproblem, lift

_EXACT_BELOW = 2.0**52


class Incumbent:
    def __init__(self, problem: TreeProblem, tree: Tree) -> None:
        self._problem, self.tree = problem, tree
        amounts = np.concatenate([problem.costs, problem.prizes[problem.prizes < TERMINAL]])
        # Whole numbers add and subtract without rounding, and nothing here divides.
        exact = amounts.sum() < _EXACT_BELOW and (amounts == np.rint(amounts)).all()
        self.tolerance = 0.0 if exact else VALUE_TOLERANCE

    @property
    def cutoff(self) -> float:
        """A subproblem whose bound reaches this holds no better tree."""
        return self.tree.value * (1 - self.tolerance)

    def offer(self, tree: Tree | None, sub: Subproblem) -> None:
        if tree is not None and tree.value + sub.offset < self.cutoff:
            lifted = lift(tree, sub, self._problem)
            if lifted.value < self.tree.value:
                self.tree = lifted
