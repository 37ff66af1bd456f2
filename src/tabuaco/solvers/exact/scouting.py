"""The tree-building ants, at work on a subproblem on behalf of the exact search."""

from tabuaco.arrays import Floats
from tabuaco.objectives.tree.problem import Tree
from tabuaco.solvers.building.search import TreeSearch
from tabuaco.solvers.exact.allowance import SLICE, Allowance
from tabuaco.solvers.exact.incumbent import Incumbent
from tabuaco.solvers.exact.subproblem import Subproblem


class Scouts:
    def __init__(
        self, sub: Subproblem, seed: int, incumbent: Incumbent, allowance: Allowance
    ) -> None:
        self.sub, self._incumbent, self._allowance = sub, incumbent, allowance
        self._search = TreeSearch(sub.problem, seed)
        self._granted = 0

    @property
    def best(self) -> Tree:
        return self._search.best

    def look(self, work: float, guide: Floats | None = None) -> None:
        """What they do beyond `work`, to finish a tree, is taken off their next turn."""
        search = self._search
        self._granted += 1 + int(work)
        if guide is not None:
            search.follow(guide)
        while (before := search.work) < self._granted:
            search.advance(min(self._granted - before, SLICE))
            self._incumbent.offer(search.best, self.sub)
            self._allowance.spend(search.work - before)
