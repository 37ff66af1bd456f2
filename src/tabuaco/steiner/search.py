"""The search for a best tree and its proof, which can be stopped at any time."""

import random
from collections.abc import Collection
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from tabuaco.steiner.branch_and_bound import Branch, BranchAndBound
from tabuaco.steiner.context import SearchContext
from tabuaco.steiner.forecast import Forecast
from tabuaco.steiner.heuristics.primal import PrimalHeuristic
from tabuaco.steiner.incumbent import Incumbent
from tabuaco.steiner.limits import SLICE, LimitError, Limits
from tabuaco.steiner.problem import NO_TREE, Tree, TreeProblem
from tabuaco.steiner.recombination import Recombination
from tabuaco.steiner.reductions import REDUCTIONS
from tabuaco.steiner.schedule import BRANCHING, Core
from tabuaco.steiner.settings import DEFAULT_SETTINGS, SearchSettings
from tabuaco.steiner.subproblem import whole


class BestTree(NamedTuple):
    """The result of a search."""

    tree: Tree
    lower_bound: float  # the tree's value, if it is proven
    proven: bool
    statistics: dict[str, Any]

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
) -> BestTree:
    """Search until the tree is proven or a limit is met. The first tree is always completed.

    `without` names reductions, or methods of the schedule, that are switched off.
    """
    return TreeSearch(problem, limits, seed, without, settings).run()


class TreeSearch:
    """One search. Another thread may read `value`, `bound` and `limits` while it runs."""

    def __init__(
        self,
        problem: TreeProblem,
        limits: Limits,
        seed: int = 0,
        without: Collection[str] = (),
        settings: SearchSettings = DEFAULT_SETTINGS,
    ) -> None:
        if problem.directed or problem.node_costs is not None or problem.trees > 1:
            raise NotImplementedError("the search takes one undirected tree without node costs")
        self.limits = limits
        self._without = without
        self._settings = settings
        self._whole = whole(problem)
        self._incumbent = Incumbent(problem)
        self._is_large = self._whole.size > settings.large_size
        easy_work = settings.easy_work + settings.easy_work_per_size * self._whole.size
        self._search = SearchContext(
            incumbent=self._incumbent,
            limits=limits,
            random_stream=random.Random(seed),
            reductions=[reduction for reduction in REDUCTIONS if reduction.name not in without],
            settings=settings,
            easy_until=0 if self._is_large else easy_work,
        )
        self._branching = BranchAndBound(self._whole, self._search)
        self._branching_forecast = Forecast(settings)
        self._heuristic = PrimalHeuristic(self._whole, self._search)
        self._recombination = Recombination(self._whole, self._search)

    @property
    def value(self) -> float:
        return self._incumbent.tree.value

    @property
    def bound(self) -> float:
        """Return a value that no tree is below: the incumbent's own, once that is proven."""
        bound = self._branching.bound
        is_proven = bound >= self._incumbent.cutoff
        if is_proven:
            return self.value
        return self._incumbent.precision.safe_bound(bound)

    def run(self) -> BestTree:
        """Work on the open branches until none is left or a limit is met."""
        with self.limits.watching_compiler(), suppress(LimitError):
            if self._is_large:
                self._seek_trees(self._settings.first_trees_work_per_size * self._whole.size)
            while not self._branching.is_done:
                branch = self._branching.next_branch()
                if branch.core:
                    self._work_on_core(branch.core, branch)
                else:
                    self._branch(branch)
        if self._incumbent.tree is NO_TREE:
            self._complete_first_tree()
        return self._result()

    def _work_on_core(self, core: Core, branch: Branch) -> None:
        """Give one turn to the method that the core's schedule names, and charge it the work."""
        began = self.limits.work
        method = core.next_method(self._without)
        if method == BRANCHING:
            self._branch(branch)
        else:
            self.limits.switch_to(method)
            core.step(method)
            self._branching.learn_from(core)
        core.work[method] += self.limits.work - began

    def _branch(self, branch: Branch) -> None:
        """Take one step of branch and bound, and give the heuristics their shares of its work."""
        branching = self._branching
        if branching.is_full:
            self._seek_trees(SLICE)
            return
        began = self.limits.work
        is_only_branch = len(branching.open) == 1
        bounded = branching.work_on(branch)
        if bounded and is_only_branch:
            # The branch's subproblem is smaller than the whole, and holds every better tree.
            self._heuristic = bounded.heuristic
        if branching.is_done or self._search.seems_easy:
            return
        if not is_only_branch:
            self._match_with_heuristics(self.limits.work - began)

        self._branching_forecast.note(self.limits.work - began, branching.bound)
        is_due = self._recombination.is_due(self._branching_forecast.work)
        if bounded and is_due and not branching.is_done:
            self.limits.switch_to("recombination")
            self._recombination.run(bounded)

    def _match_with_heuristics(self, branching_work: int) -> None:
        """Look for better trees. Where no proof is in sight, that gets most of the work."""
        settings = self._settings
        forecast = self._branching_forecast
        work_left = forecast.work_left(self._incumbent.cutoff)
        is_hopeless = work_left > settings.hopeless_work_ratio * forecast.work
        if is_hopeless:
            self._seek_trees(settings.hopeless_ants_share * branching_work)
            self._heuristic.anneal(settings.annealing_share * branching_work)
        else:
            self._seek_trees(settings.ants_share * branching_work)

    def _seek_trees(self, work: float) -> None:
        self.limits.switch_to("primal_heuristics")
        self._heuristic.run(work)

    def _complete_first_tree(self) -> None:
        """Let one ant build a tree. If Ctrl-C stops its compiling, prune a spanning tree."""
        with self.limits.watching_compiler(), suppress(LimitError):
            self._seek_trees(0)
        if self._incumbent.tree is NO_TREE:
            with suppress(LimitError):
                self._heuristic.span(np.arange(len(self._heuristic.sub.node_ids)))

    def _result(self) -> BestTree:
        """Close the account of the methods' times, and gather the result."""
        branching = self._branching
        last_method = self.limits.method
        self.limits.switch_to("")
        names = [reduction.name for reduction in self._search.reductions]
        statistics = {
            "reductions": {name: branching.removed[name] for name in names},
            "nodes": len(branching.reduced.problem.prizes),
            "edges": len(branching.reduced.problem.costs),
            "branches": branching.branches,
            "seconds": dict(self.limits.seconds_by_method),
            "closed_by": last_method if branching.is_done else None,
        }
        return BestTree(self._incumbent.tree, self.bound, bool(branching.is_done), statistics)
