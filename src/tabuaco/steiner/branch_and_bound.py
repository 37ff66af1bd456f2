"""Branch and bound: shrink a subproblem while that pays, then split it on one node."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import Ints
from tabuaco.steiner.bounds.reduced_costs import ReducedCostBounds
from tabuaco.steiner.bounds.relaxation import Relaxation
from tabuaco.steiner.context import SearchContext
from tabuaco.steiner.dreyfus_wagner import best_tiny_tree, is_tiny, table_work
from tabuaco.steiner.heuristics.primal import PrimalHeuristic
from tabuaco.steiner.heuristics.pruning import span_and_prune
from tabuaco.steiner.problem import NO_ROOT, TERMINAL, TreeProblem
from tabuaco.steiner.reductions import reduce
from tabuaco.steiner.reductions.graph import delete_nodes, editable, make_terminals, rebuilt
from tabuaco.steiner.schedule import BRANCHING, PROGRAMME, Core, merits_trial
from tabuaco.steiner.shortest_paths import lower_distances
from tabuaco.steiner.subproblem import Subproblem


@dataclass(eq=False)
class Branch:
    """A set of trees: all those of `parent`, or those that hold `node`, or those that lack it."""

    parent: Subproblem
    bound: float = 0.0
    node: int | None = None
    holds: bool = True
    is_reduced: bool = False  # whether the reductions have just been applied to `parent`
    core: Core | None = None  # the core that the branch descends from
    is_claimed: bool = False  # a thread is at work on it

    @property
    def best_bound(self) -> float:
        """Return the branch's own bound, or that of its whole core if that is higher."""
        return max(self.bound, self.core.bound) if self.core else self.bound

    def subproblem(self) -> Subproblem:
        """Build the branch's own subproblem. Until then it shares its parent's with its sibling."""
        if self.node is None:
            return self.parent
        graph = editable(self.parent)
        if self.holds:
            make_terminals(graph, np.array([self.node]))
        else:
            # A tree that can grow to the node at no loss is no better than one of the sibling's.
            delete_nodes(graph, _nodes_that_reach_at_no_loss(self.parent.problem, self.node))
        return rebuilt(graph, self.parent)


def _nodes_that_reach_at_no_loss(problem: TreeProblem, target: int) -> Ints:
    """Find the target, and the nodes from which a path to it is paid by the prizes on the way."""
    loss = np.full(len(problem.prizes), np.inf)
    loss[target] = 0
    arcs = problem.arcs
    lower_distances(arcs, arcs.cost[arcs.twin], loss, 0.0, problem.prizes.copy())
    return np.flatnonzero(loss <= 0)


class Bounded(NamedTuple):
    """What the bounding of a subproblem has learnt of where its good trees lie."""

    relaxation: Relaxation
    heuristic: PrimalHeuristic
    has_stalled: bool


class BranchAndBound:
    """The open branches of a subproblem, and the work on them.

    The proof rests on one invariant: if a tree beats the incumbent, some open branch holds a tree
    that is at least as good.

    A dive is a depth-first search for good trees inside another method. It skips the thorough
    reductions and the schedule, and its time counts as that method's.
    """

    def __init__(self, sub: Subproblem, search: SearchContext, *, diving: bool = False) -> None:
        self.open = [Branch(sub)]
        self.branches = 0  # how many the splits have made
        self.reduced = sub  # the subproblem as it was before the first split
        self.removed: Counter[str] = Counter()  # by reduction: what it removed before that split
        self.stall_window = search.settings.ascent_stall_window  # the main loop may widen it
        self._search = search
        self._settings = search.settings
        self._diving = diving
        self._has_had_trial = False

    @property
    def bound(self) -> float:
        return min((branch.best_bound for branch in self.open), default=math.inf)

    @property
    def is_done(self) -> bool:
        return self.bound >= self._search.incumbent.cutoff

    @property
    def is_full(self) -> bool:
        """Say whether the open branches fill the memory. One split is always allowed."""
        return len(self.open) > 2 and self._open_size() > self._settings.open_size_to_stop_branching

    def next_branch(self, *, unclaimed: bool = False) -> Branch | None:
        """Choose the branch of least bound, or the newest in a dive or when memory is short."""
        self.open = [branch for branch in self.open if not self._is_closed(branch)]
        choice = [branch for branch in self.open if not (unclaimed and branch.is_claimed)]
        if not choice:
            return None
        if self._diving or self._open_size() >= self._settings.open_size_to_dive:
            return choice[-1]
        return min(reversed(choice), key=lambda branch: branch.best_bound)

    def step(self) -> None:
        """Expand the next branch, and put its successors in its place."""
        branch = self.next_branch()
        if branch:
            _, successors = self.expand(branch)
            self.replace(branch, successors)

    def expand(self, branch: Branch) -> tuple[Bounded | None, list[Branch]]:
        """Reduce the branch, bound it, and make its successors. There are none if it is closed.

        The branch stays open meanwhile, because its bound counts if a limit ends the work.
        """
        sub = branch.parent if branch.is_reduced else self._reduce(branch, branch.subproblem())
        bounded = self._bound(branch, sub) if sub else None
        if not bounded:
            return None, []
        return bounded, self._successors(branch, bounded)

    def replace(self, branch: Branch, successors: list[Branch]) -> None:
        """Put successors in a branch's place, unless another thread has closed or replaced it."""
        if branch in self.open:
            self.open = [other for other in self.open if other is not branch] + successors

    def learn_from_lp(self, core: Core) -> None:
        """Start afresh on a core, reduced by its LP's bounds, if those rule out many edges."""
        if not core.lp:
            return
        self.branches += core.lp.take_branch_count()
        bounds = core.lp.bounds
        least_bound = self._bound_of(core)
        if not bounds or least_bound >= self._search.incumbent.cutoff:
            return
        if bounds.useless_edges.mean() > self._settings.useless_share_to_restart:
            fresh = Branch(core.sub, least_bound)
            sub = self._reduce(fresh, core.sub, bounds, thorough=True)
            self._replace_all(core, [Branch(sub, fresh.bound, is_reduced=True)] if sub else [])

    def replace_core(self, core: Core, smaller: Subproblem) -> None:
        """Replace all branches of a core by a new core, on a subproblem that keeps a best tree."""
        fresh = Branch(smaller, self._bound_of(core))
        sub = None if self._is_closed(fresh) else self._reduce(fresh, smaller)
        successors = []
        if sub:
            others = len(self._cores()) - 1
            new_core = Core(sub, fresh.bound, self._search, others, is_on_trial=core.is_on_trial)
            successors = [Branch(sub, fresh.bound, is_reduced=True, core=new_core)]
        self._replace_all(core, successors)

    def end_trial(self, core: Core) -> None:
        """Give a core that is still open after its trial back to the thorough reductions."""
        self._has_had_trial = True
        bound = self._bound_of(core)
        self._replace_all(core, [Branch(core.sub, bound, is_reduced=True)])

    def _replace_all(self, core: Core, successors: list[Branch]) -> None:
        self.open = [branch for branch in self.open if branch.core is not core] + successors

    def _bound_of(self, core: Core) -> float:
        bounds = (branch.best_bound for branch in self.open if branch.core is core)
        return min(bounds, default=math.inf)

    def _cores(self) -> set[Core]:
        return {branch.core for branch in self.open if branch.core}

    def _open_size(self) -> int:
        """Measure the memory of the open branches, in nodes and edges."""
        overhead = self._settings.branch_overhead_size
        return sum(branch.parent.size + overhead for branch in self.open)

    def _charge_time_to(self, method: str) -> None:
        """Name the method at work. After the first split, all time counts as branching's."""
        if not self._diving:
            self._search.limits.switch_to(BRANCHING if self.branches else method)

    def _is_closed(self, branch: Branch) -> bool:
        return branch.best_bound >= self._search.incumbent.cutoff

    def _reduce(
        self,
        branch: Branch,
        sub: Subproblem,
        bounds: ReducedCostBounds | None = None,
        thorough: bool = False,
    ) -> Subproblem | None:
        """Shrink the branch's subproblem and root it. Return None if that closes the branch."""
        self._charge_time_to("reductions")
        if bounds or not self._is_quicker_to_bound_first(sub.problem):
            sub = self._apply_reductions(sub, bounds, thorough)
        if not self.branches:
            self.reduced = sub
        branch.bound = max(branch.bound, sub.offset)
        if self._is_closed(branch) or self._solve_outright(branch, sub):
            return None
        terminals = sub.terminals
        if sub.problem.directed or not len(terminals):
            return sub
        # The root is drawn anew, as an ascent that stalls from one root may not from another.
        drawn = int(self._search.random_stream.random() * len(terminals))
        return sub.rooted_at(int(terminals[drawn]))

    def _is_quicker_to_bound_first(self, problem: TreeProblem) -> bool:
        """Say whether a first dual ascent is likely to cost less than reductions without bounds."""
        if not self._search.seems_easy:
            return False
        prized_share = int(np.count_nonzero(problem.prizes)) / max(len(problem.prizes), 1)
        return prized_share < self._settings.few_prizes_share

    def _apply_reductions(
        self, sub: Subproblem, bounds: ReducedCostBounds | None, thorough: bool
    ) -> Subproblem:
        search = self._search
        chosen = [test for test in search.reductions if thorough or not test.is_thorough]
        sub, removed = reduce(sub, chosen, search.limits, self._settings, bounds)
        if not self.branches:
            self.removed.update(removed)
        return sub

    def _solve_outright(self, branch: Branch, sub: Subproblem) -> bool:
        """Offer the subproblem's best tree if that needs no search, and say whether it did."""
        problem = sub.problem
        incumbent = self._search.incumbent
        limits = self._search.limits
        node_count = len(problem.prizes)
        # With no edge the best tree is one node, and with only terminals it is a spanning tree.
        spanning_is_optimal = not len(problem.costs) or len(sub.terminals) == node_count
        if spanning_is_optimal:
            incumbent.offer(span_and_prune(problem, np.arange(node_count)), sub)
            return True

        affordable_work = 0
        if not (self._diving or branch.core):
            affordable_work = self._search.work * self._settings.tables_work_ratio
        if not is_tiny(problem, self._settings, affordable_work):
            return False
        self._charge_time_to(PROGRAMME)
        incumbent.offer(best_tiny_tree(problem), sub)
        limits.work += table_work(problem)
        return True

    def _bound(self, branch: Branch, sub: Subproblem) -> Bounded | None:
        """Let dual ascents and the primal heuristic take turns. Return None if they meet."""
        incumbent = self._search.incumbent
        limits = self._search.limits
        relaxation = Relaxation(sub, limits, self._settings)
        heuristic = PrimalHeuristic(sub, self._search)
        while True:
            began = limits.work
            self._charge_time_to("dual_ascent")
            try:
                relaxation.ascend()
            finally:
                # The bound of an ascent is valid even if a limit has cut the ascent short.
                branch.bound = max(branch.bound, relaxation.bound)
            if self._is_closed(branch):
                return None
            relaxation.review(incumbent.cutoff)

            self._charge_time_to("primal_heuristics")
            heuristic_work = self._settings.ascent_heuristic_share * (limits.work - began)
            heuristic.run(heuristic_work, relaxation.series.guide)
            if self._is_closed(branch):
                return None

            relaxation.rule_out(incumbent.cutoff)
            has_stalled = relaxation.has_stalled(incumbent.cutoff, self.stall_window)
            if has_stalled or self._gains_more_by_moving_on(relaxation):
                return Bounded(relaxation, heuristic, has_stalled)

    def _gains_more_by_moving_on(self, relaxation: Relaxation) -> bool:
        """Say whether reducing or splitting the subproblem now beats a further ascent."""
        # Most unrooted problems get a root from their first split, and bound better with one.
        awaits_first_split = relaxation.sub.problem.root == NO_ROOT and len(self.open) == 1
        if awaits_first_split or relaxation.found_root:
            return True
        useless_share = float(relaxation.bounds.useless_edges.mean())
        return useless_share > self._settings.useless_share_to_reduce

    def _successors(self, branch: Branch, bounded: Bounded) -> list[Branch]:
        """Reduce a bounded branch. Return it again if it has changed much, or else split it."""
        relaxation = bounded.relaxation
        before = relaxation.sub
        was_rooted = before.problem.root != NO_ROOT
        may_become_core = not (branch.core or self._diving or self._search.seems_easy)
        is_stuck = bounded.has_stalled and was_rooted and may_become_core
        starts_trial = is_stuck and not self._has_had_trial and merits_trial(before, self._settings)
        thorough = is_stuck and not starts_trial
        sub = self._reduce(branch, before, relaxation.bounds, thorough)
        if not sub:
            return []

        if thorough:
            least_shrinkage = self._settings.thorough_shrinkage_to_bound_again
        else:
            least_shrinkage = self._settings.shrinkage_to_bound_again
        has_shrunk = sub.size < (1 - least_shrinkage) * before.size
        has_gained_root = not was_rooted and sub.problem.root != NO_ROOT
        if has_shrunk or has_gained_root:
            return [Branch(sub, branch.bound, is_reduced=True, core=branch.core)]

        core = branch.core
        if is_stuck:
            others = len(self._cores())
            core = Core(sub, branch.bound, self._search, others, is_on_trial=starts_trial)
        return self._split(sub, branch.bound, relaxation, core)

    def _split(
        self, sub: Subproblem, bound: float, relaxation: Relaxation, core: Core | None
    ) -> list[Branch]:
        """Make two branches on the node, other than a terminal, that has the highest priority."""
        numbers_in_relaxation = np.searchsorted(relaxation.sub.node_ids, sub.node_ids)
        priorities = relaxation.branching_priorities()[numbers_in_relaxation]
        node = int(np.where(sub.problem.prizes == TERMINAL, -1, priorities).argmax())
        with_node = Branch(sub, bound, node, holds=True, core=core)
        without_node = Branch(sub, bound, node, holds=False, core=core)
        self.branches += 2
        # The last branch is taken first. Holding the node leads to good trees, which a dive seeks.
        # The other branch is often closed soon, which keeps the list of a proof short.
        if self._diving:
            return [without_node, with_node]
        return [with_node, without_node]
