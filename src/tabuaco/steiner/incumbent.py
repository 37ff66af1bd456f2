"""The best tree so far."""

import math
import threading

from tabuaco.steiner.heuristics.pruning import span_and_prune
from tabuaco.steiner.precision import Precision
from tabuaco.steiner.problem import NO_TREE, STRICTLY_BELOW, Tree, TreeProblem
from tabuaco.steiner.subproblem import Subproblem, lift


class Incumbent:
    """Keeps the best tree that any method has offered, as a tree of the whole problem."""

    def __init__(self, problem: TreeProblem) -> None:
        self.tree = NO_TREE
        self.precision = Precision(problem)
        self._problem = problem
        self._lock = threading.Lock()

    @property
    def cutoff(self) -> float:
        """Return the bound at which a subproblem is known to hold no better tree."""
        return self.precision.cutoff(self.tree.value)

    def safe_bound(self, bound: float) -> float:
        """Turn the bound of the open branches into one on all trees, whatever the rounding."""
        least = min(bound, self.tree.value)
        if least == math.inf:
            return least
        return self.precision.safe_bound(least)

    def consider(self, tree: Tree) -> None:
        """Keep a tree of the whole problem if it is better."""
        with self._lock:
            if tree.value < self.tree.value:
                self.tree = tree

    def offer(self, tree: Tree | None, sub: Subproblem) -> None:
        """Keep a subproblem's tree if it is better, after lifting it to the whole problem."""
        if tree is None:
            return
        is_better = tree.value + sub.offset < self.tree.value * STRICTLY_BELOW
        if is_better:
            nodes, _ = lift(sub, tree.nodes, tree.edges, self._problem)
            self.consider(span_and_prune(self._problem, nodes) or NO_TREE)
