"""The main loop of the search for one tree, on a problem in whole units."""

import random
import threading
from collections.abc import Collection
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from tabuaco.steiner.blocks import Blocks
from tabuaco.steiner.branch_and_bound import Bounded, Branch, BranchAndBound
from tabuaco.steiner.context import SearchContext
from tabuaco.steiner.crew import Crew
from tabuaco.steiner.forecast import Forecast
from tabuaco.steiner.heuristics.primal import PrimalHeuristic
from tabuaco.steiner.incumbent import Incumbent
from tabuaco.steiner.limits import SLICE, LimitError, Limits
from tabuaco.steiner.problem import NO_TREE, Kind, Tree, TreeProblem
from tabuaco.steiner.recombination import Recombination
from tabuaco.steiner.reductions import REDUCTIONS
from tabuaco.steiner.reductions.interface import Reduction
from tabuaco.steiner.schedule import BLOCKS, BRANCHING, CUT_LP, Core
from tabuaco.steiner.settings import SearchSettings
from tabuaco.steiner.subproblem import whole


class SearchOptions(NamedTuple):
    """What all main loops of one search share."""

    limits: Limits
    crew: Crew
    random_stream: random.Random
    without: Collection[str]  # the reductions and the methods that are switched off
    settings: SearchSettings


class MainLoop:
    """Call `step` until `is_done`. A limit ends a step by `LimitError`, and loses no bound.

    Any thread of the crew may take a step. It claims a branch or a method, so no other gets that.
    """

    def __init__(self, problem: TreeProblem, options: SearchOptions, known: Tree = NO_TREE) -> None:
        limits, crew, random_stream, without, settings = options
        self.incumbent = Incumbent(problem)
        self.incumbent.tree = known
        self._options = options
        self._limits = limits
        self._crew = crew
        self._settings = settings
        self._whole = whole(problem)
        is_large = self._whole.size > settings.large_size
        self._awaits_first_trees = is_large and known is NO_TREE
        easy_work = settings.easy_work + settings.easy_work_per_size * self._whole.size
        self._search = SearchContext(
            incumbent=self.incumbent,
            limits=limits,
            random_stream=random_stream,
            reductions=_reductions_for(problem, without),
            settings=settings,
            work_before=limits.work,
            easy_work=0 if is_large else easy_work,
        )
        self._branching = BranchAndBound(self._whole, self._search)
        self._branching_forecast = Forecast(settings)
        self._recombination = Recombination(self._whole, self._search)
        self._is_recombining = False
        self._smallest = self._whole  # of the subproblems that hold every better tree
        self._heuristics: dict[int, PrimalHeuristic] = {}  # on that subproblem, by thread

    @property
    def is_done(self) -> bool:
        return bool(self._branching.is_done)

    @property
    def safe_bound(self) -> float:
        """Return a value that no tree is below, whatever the rounding."""
        return self.incumbent.safe_bound(self._branching.bound)

    @property
    def statistics(self) -> dict[str, Any]:
        branching = self._branching
        names = [reduction.name for reduction in self._search.reductions]
        return {
            "reductions": {name: branching.removed[name] for name in names},
            "nodes": len(branching.reduced.problem.prizes),
            "edges": len(branching.reduced.problem.costs),
            "branches": branching.branches,
        }

    def step(self) -> None:
        """Give one turn to one method, on the open branch that is next."""
        if self._awaits_first_trees:
            self._awaits_first_trees = False
            self._seek_trees(self._settings.first_trees_work_per_size * self._whole.size)
            return
        branch = self._branching.next_branch()
        if branch and branch.core:
            self._work_on_core(branch.core)
        elif branch:
            self._branch()

    def seek_first_tree(self) -> None:
        """Let one ant build a tree."""
        self._seek_trees(0)

    def complete_first_tree(self) -> None:
        """Build a tree after a limit. If Ctrl-C stops an ant's compiling, prune a spanning tree."""
        heuristic = self._own_heuristic()
        self._limits.switch_to("primal_heuristics")
        with self._limits.watching_compiler(), suppress(LimitError):
            heuristic.run(0)
        if self.incumbent.tree is NO_TREE:
            with suppress(LimitError):
                heuristic.span(np.arange(len(heuristic.sub.node_ids)))

    def _work_on_core(self, core: Core) -> None:
        """Give one turn to the method that the core's schedule names, and charge it the work."""
        began = self._limits.work
        method = core.next_method(self._options.without)
        if method == BRANCHING:
            self._branch()
        elif method == BLOCKS:
            self._work_on_blocks(core)
        else:
            self._limits.switch_to(method)
            with core.claiming(method), self._crew.unlocked():
                core.step(method)
            if method == CUT_LP:
                self._branching.learn_from_lp(core)
        core.work[method] += self._limits.work - began
        if core.has_failed_trial:
            self._branching.end_trial(core)

    def _work_on_blocks(self, core: Core) -> None:
        """Solve the parts that hang from a core. Then go on with what is left in its place."""
        self._limits.switch_to(BLOCKS)
        if core.blocks is None:
            core.blocks = Blocks(core.sub, self._search, lambda part: MainLoop(part, self._options))
        blocks = core.blocks
        if not blocks.is_finished:
            blocks.step()
        if blocks.is_finished:
            core.bar(BLOCKS)
            if blocks.sub is not core.sub:
                self._branching.replace_core(core, blocks.sub)

    def _branch(self) -> None:
        """Take one step of branch and bound, and give the heuristics their shares of its work."""
        branching = self._branching
        branch = branching.next_branch(unclaimed=True)
        if branch is None or branching.is_full:
            self._seek_trees(SLICE)
            return
        began = self._limits.work
        is_only_branch = len(branching.open) == 1
        bounded = self._work_on(branch)
        if bounded and is_only_branch:
            self._smallest = bounded.heuristic.sub
            self._heuristics = {threading.get_ident(): bounded.heuristic}
        if branching.is_done or self._search.seems_easy:
            return
        if not is_only_branch:
            self._match_with_heuristics(self._limits.work - began)

        self._branching_forecast.note(self._limits.work - began, branching.bound)
        is_due = self._recombination.is_due(self._branching_forecast.work)
        if bounded and is_due and not (branching.is_done or self._is_recombining):
            self._recombine(bounded)

    def _work_on(self, branch: Branch) -> Bounded | None:
        branch.is_claimed = True
        try:
            with self._crew.unlocked():
                bounded, successors = self._branching.expand(branch)
        finally:
            branch.is_claimed = False
        self._branching.replace(branch, successors)
        return bounded

    def _recombine(self, bounded: Bounded) -> None:
        self._limits.switch_to("recombination")
        self._is_recombining = True
        try:
            with self._crew.unlocked():
                self._recombination.run(bounded)
        finally:
            self._is_recombining = False

    def _match_with_heuristics(self, branching_work: int) -> None:
        """Look for better trees. Where no proof is in sight, that gets most of the work."""
        settings = self._settings
        forecast = self._branching_forecast
        work_left = forecast.work_left(self.incumbent.cutoff)
        is_hopeless = work_left > settings.hopeless_work_ratio * forecast.work
        if is_hopeless:
            self._branching.stall_window = settings.hopeless_stall_window
            self._seek_trees(settings.hopeless_ants_share * branching_work)
            heuristic = self._own_heuristic()
            with self._crew.unlocked():
                heuristic.anneal(settings.annealing_share * branching_work)
        else:
            self._branching.stall_window = settings.ascent_stall_window
            self._seek_trees(settings.ants_share * branching_work)

    def _seek_trees(self, work: float) -> None:
        self._limits.switch_to("primal_heuristics")
        heuristic = self._own_heuristic()
        with self._crew.unlocked():
            heuristic.run(work)

    def _own_heuristic(self) -> PrimalHeuristic:
        thread = threading.get_ident()
        if thread not in self._heuristics:
            self._heuristics[thread] = PrimalHeuristic(self._smallest, self._search)
        return self._heuristics[thread]


def _reductions_for(problem: TreeProblem, without: Collection[str]) -> list[Reduction]:
    """List the reductions that may get a turn. A graph turns plain once its node costs are gone."""
    kinds = Kind.DIRECTED if problem.directed else Kind.UNDIRECTED
    return [test for test in REDUCTIONS if test.kinds & kinds and test.name not in without]
