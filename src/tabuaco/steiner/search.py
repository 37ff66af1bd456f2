"""The search for a best tree and its proof, which can be stopped at any time."""

import random
from collections.abc import Collection
from typing import Any, NamedTuple

from tabuaco.steiner.crew import Crew
from tabuaco.steiner.forests.loop import ForestLoop
from tabuaco.steiner.limits import Limits
from tabuaco.steiner.main_loop import MainLoop, SearchOptions
from tabuaco.steiner.problem import NO_TREE, Tree, TreeProblem
from tabuaco.steiner.settings import DEFAULT_SETTINGS, SearchSettings
from tabuaco.steiner.units import Units, first_ceiling


class BestTree(NamedTuple):
    """The result of a search."""

    tree: Tree
    lower_bound: float  # the tree's value, if it is proven
    proven: bool
    statistics: dict[str, Any]
    lacks_digits: bool = False  # the search is complete, but floats are too short for its proof

    def bound_below(self, value: float) -> float:
        """Return the lower bound to report beside `value`, the tree's value summed afresh."""
        if self.proven:
            return value
        return min(self.lower_bound, value)


def find_best_tree(
    problem: TreeProblem,
    limits: Limits,
    *,
    seed: int = 0,
    without: Collection[str] = (),
    settings: SearchSettings = DEFAULT_SETTINGS,
    jobs: int = 1,
) -> BestTree:
    """Search until the tree is proven or a limit is met. The first tree is always completed.

    `without` names reductions, or methods of the schedule, that are switched off. With
    several `jobs`, which are threads, the search is no longer repeatable.
    """
    return TreeSearch(problem, limits, seed, without, settings, jobs).run()


class _Attempt(NamedTuple):
    """A search in one choice of units."""

    units: Units
    loop: MainLoop | ForestLoop


class TreeSearch:
    """One search. Another thread may read `value`, `bound` and `limits` while it runs."""

    def __init__(
        self,
        problem: TreeProblem,
        limits: Limits,
        seed: int = 0,
        without: Collection[str] = (),
        settings: SearchSettings = DEFAULT_SETTINGS,
        jobs: int = 1,
    ) -> None:
        self.limits = limits
        self._problem = problem
        size = len(problem.prizes) + len(problem.costs)
        most_threads = max(settings.most_size_times_threads // size, 2)
        self._crew = Crew(limits, min(jobs, most_threads))
        self._options = SearchOptions(limits, self._crew, random.Random(seed), without, settings)
        self._earlier_bound = 0.0  # the best of the attempts in coarser units
        self._attempt = self._new_attempt(first_ceiling(problem), NO_TREE)

    @property
    def value(self) -> float:
        return self._tree.value

    @property
    def bound(self) -> float:
        """Return a value that no tree is below: the incumbent's own, once that is proven."""
        if self._is_proven:
            return self.value
        return self._unproven_bound

    def run(self) -> BestTree:
        """Search until no branch is open or a limit is met."""
        self._crew.run(self._search)
        if self._tree is NO_TREE:
            self._attempt.loop.complete_first_tree()
        return self._result()

    def _search(self) -> None:
        """Step through the main loop, and start again whenever a tree allows far finer units."""
        if not self._attempt.units.is_exact and self._tree is NO_TREE:
            self._attempt.loop.seek_first_tree()
        last_tree = NO_TREE
        while True:
            units, loop = self._attempt
            tree = loop.incumbent.tree
            if tree is not last_tree and units.are_too_coarse_for(tree):
                self._earlier_bound = self._unproven_bound
                self._attempt = self._new_attempt(self.value, tree)
            elif loop.is_done:
                return
            else:
                last_tree = tree
                self._step(loop)

    def _step(self, loop: MainLoop | ForestLoop) -> None:
        if self.limits.work >= self._options.settings.work_before_helpers:
            self._crew.call_helpers()
        loop.step()

    def _new_attempt(self, ceiling: float, tree: Tree) -> _Attempt:
        units = Units(self._problem, ceiling)
        new_loop = ForestLoop if self._problem.needs_roots else MainLoop
        return _Attempt(units, new_loop(units.problem, self._options, units.tree_in_units(tree)))

    @property
    def _tree(self) -> Tree:
        units, loop = self._attempt
        return units.true_tree(loop.incumbent.tree)

    @property
    def _is_proven(self) -> bool:
        units, loop = self._attempt
        return loop.is_done and units.can_prove(loop.incumbent.tree)

    @property
    def _unproven_bound(self) -> float:
        units, loop = self._attempt
        return max(units.true_amount(loop.safe_bound), self._earlier_bound)

    def _result(self) -> BestTree:
        """Close the account of the methods' times, and gather the result."""
        loop = self._attempt.loop
        last_method = self.limits.method
        self.limits.end_thread()
        tree = self._tree
        proven = self._is_proven
        statistics = loop.statistics | {
            "seconds": dict(self.limits.seconds_by_method),
            "closed_by": last_method if proven else None,
        }
        return BestTree(
            tree=tree,
            lower_bound=tree.value if proven else self._unproven_bound,
            proven=proven,
            statistics=statistics,
            lacks_digits=loop.is_done and not proven,
        )
