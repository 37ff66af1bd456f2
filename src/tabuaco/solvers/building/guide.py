"""The ants' guide: costs that are low where dual ascents say that good trees lie."""

import math

import numpy as np

from tabuaco.arrays import Floats
from tabuaco.objectives.tree.problem import NO_ROOT, TreeProblem
from tabuaco.solvers.ascent import ascend, new_ascent, partly_undone
from tabuaco.solvers.surcharges import surcharges

_PATIENCE = 1.1
_MEMORY = 5
_PASSES = 4  # over all arcs, between one ascent and the next
_ROUNDING = 1e-12


class Guide:
    """One ascent follows another, each from the last one partly undone.

    An arc is free in an ascent if it lies on a path of reduced cost 0 from the root to a prize.
    Its usage is the share of the last few ascents in which it was: guide = cost * (1 - usage).
    """

    def __init__(self, problem: TreeProblem) -> None:
        self._problem, self._ascent = problem, new_ascent(problem, problem.root)
        self._usage = np.zeros(len(problem.arcs.cost))
        amounts = np.concatenate([problem.costs, problem.prizes])
        self._whole_numbers = bool((amounts == np.floor(amounts)).all())
        self.ascents = self.work = 0
        self.unbeatable = -math.inf  # a tree of this value or less is optimal, rounding aside

    @property
    def costs(self) -> Floats:
        return self._problem.arcs.cost * (1 - self._usage)

    def advance(self, work: int) -> bool:
        """Do about this much more work, or less. True if an ascent has ended."""
        problem, ascent = self._problem, self._ascent
        self.work += ascend(problem.arcs, ascent, _PATIENCE, work)
        if ascent.line.size[0]:
            return False
        self.ascents += 1
        self.work += _PASSES * len(self._usage)
        self.unbeatable = max(self.unbeatable, self._bound())
        free = surcharges(problem, ascent, 0.0) == 0
        self._usage += (free - self._usage) / min(self.ascents, _MEMORY)
        kept = min(1 - 2 / (6 + self.ascents), 0.9)
        self._ascent = partly_undone(ascent, problem, problem.root, kept, self._usage + 0.01)
        return True

    def _bound(self) -> float:
        raised = float(self._ascent.bound[0])
        bound = raised - (self._ascent.load.max() if self._problem.root == NO_ROOT else 0.0)
        doubt = _ROUNDING * raised
        if self._whole_numbers:
            return float(np.ceil(bound - 1000 * doubt))
        return float(bound * (1 + 10 * _ROUNDING) - doubt)
