"""The best tree so far."""

from tabuaco.objectives.tree.metrics import VALUE_TOLERANCE
from tabuaco.objectives.tree.problem import NO_TREE, Tree, TreeProblem, tree_of
from tabuaco.solvers.exact.subproblem import Subproblem, lift
from tabuaco.solvers.precision import Precision


class Incumbent:
    def __init__(self, problem: TreeProblem) -> None:
        self._problem, self.precision = problem, Precision(problem)
        self.tree = NO_TREE

    @property
    def cutoff(self) -> float:
        """A subproblem whose bound reaches this holds no better tree."""
        return self.precision.cutoff(self.tree.value)

    def offer(self, tree: Tree | None, sub: Subproblem) -> None:
        if tree is not None and tree.value + sub.offset < self.tree.value * (1 - VALUE_TOLERANCE):
            self.tree = tree_of(self._problem, *lift(sub, tree.nodes, tree.edges, self._problem))
