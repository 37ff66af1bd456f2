"""Branch and cut: solve a rooted subproblem's cut LP, and split on a node where it stops short.

All branches share one LP, in which they differ by the limits of their nodes' columns.
"""

import heapq
import math
from dataclasses import dataclass, field

import numpy as np

from tabuaco.kernels.arrays import Floats
from tabuaco.steiner.bounds.cut_lp import CutLp
from tabuaco.steiner.bounds.linear_programme import DualSolution
from tabuaco.steiner.bounds.reduced_costs import ReducedCostBounds, reduced_costs
from tabuaco.steiner.bounds.relaxation import spending_by_node
from tabuaco.steiner.context import SearchContext
from tabuaco.steiner.forecast import Forecast, has_stalled
from tabuaco.steiner.heuristics.primal import PrimalHeuristic
from tabuaco.steiner.limits import MethodError
from tabuaco.steiner.precision import EPSILON
from tabuaco.steiner.subproblem import Subproblem

_INTEGRALITY_TOLERANCE = 1e-4  # a value this close to 0 or 1 is not fractional


@dataclass(order=True)
class _LpBranch:
    bound: float
    fixed: dict[int, bool] = field(compare=False)  # whether a tree holds each of these nodes
    history: list[float] = field(compare=False, default_factory=list)  # its bound, by round


class BranchAndCut:
    """A method of the schedule. Each `step` is one round on the current branch."""

    def __init__(self, sub: Subproblem, search: SearchContext) -> None:
        self.bounds: ReducedCostBounds | None = None  # what the LP has shown before any split
        self._sub = sub
        self._search = search
        self._settings = search.settings
        self._model = CutLp(sub.problem, search)
        self._heuristic = PrimalHeuristic(sub, search)
        self._forecast = Forecast(search.settings)
        self._current = _LpBranch(0.0, {})
        self._waiting: list[_LpBranch] = []  # a heap by bound
        self._unsplit_dual: DualSolution | None = None  # the last one before any split
        self._idle_steps = 0
        self._uncounted_branches = 0

    @property
    def bound(self) -> float:
        if self._waiting:
            return min(self._current.bound, self._waiting[0].bound)
        return self._current.bound

    @property
    def work_left(self) -> float:
        return self._forecast.work_left(self._search.incumbent.cutoff)

    def take_branch_count(self) -> int:
        """Return how many branches were made since the last call."""
        count = self._uncounted_branches
        self._uncounted_branches = 0
        return count

    def step(self) -> None:
        """Work on the current branch, or take up the next if it is closed."""
        began = self._search.limits.work
        if not self._is_closed():
            self._work_on_current()
        elif self._waiting:
            self._current = heapq.heappop(self._waiting)
        else:
            self._current = _LpBranch(math.inf, {})
        self._forecast.note(self._search.limits.work - began, self.bound)

    def _is_closed(self) -> bool:
        return self._current.bound >= self._search.incumbent.cutoff

    def _work_on_current(self) -> None:
        """Solve the LP, look for trees near its solution, and then add cuts or split."""
        began = self._search.limits.work
        dual, is_optimal = self._solve()
        if self._is_closed() or not is_optimal:
            return
        self._current.history.append(self._current.bound)
        self._seek_trees(began)
        if self._is_closed():
            return
        if not self._current.fixed:
            self._unsplit_dual = dual
        self._fix_by_reduced_costs()
        is_fractional = self._fractionality().max() > _INTEGRALITY_TOLERANCE
        new_rows = self._model.add_violated_rows()
        if not new_rows or (is_fractional and self._cuts_have_stalled()):
            self._split()

    def _solve(self) -> tuple[DualSolution, bool]:
        """Run the simplex method and raise the branch's bound. Also say whether it finished."""
        branch = self._current
        self._model.fix_nodes(branch.fixed)
        cutoff = self._search.incumbent.cutoff - self._sub.offset
        dual, is_optimal = self._model.lp.solve(self._settings.simplex_step_work, cutoff)
        bound = self._sub.offset + dual.bound
        if is_optimal or bound > branch.bound:
            self._idle_steps = 0
        else:
            self._idle_steps += 1
        if self._idle_steps > self._settings.simplex_most_idle_steps:
            raise MethodError("the simplex method has stalled")
        branch.bound = max(branch.bound, bound)
        return dual, is_optimal

    def _seek_trees(self, round_began: int) -> None:
        """Round the LP's solution to a tree, and send the ants along the arcs that it uses."""
        model = self._model
        settings = self._settings
        self._heuristic.span(np.flatnonzero(model.node_values > settings.lp_rounding_threshold))
        guide = self._sub.problem.arcs.cost * (1 - model.arc_values)
        round_work = self._search.limits.work - round_began
        self._heuristic.run(settings.lp_heuristic_share * round_work, guide)

    def _fix_by_reduced_costs(self) -> None:
        """Fix the columns that no better tree can move, in all branches.

        Only the duals from before any split hold for all branches. They rule out more each time
        that the incumbent improves.
        """
        dual = self._unsplit_dual
        assert dual
        model = self._model
        problem = self._sub.problem
        cutoff = self._search.incumbent.cutoff
        # A path's reduced cost rounds once for each of its nodes.
        gap = (cutoff - self._sub.offset - dual.bound) * (1 + EPSILON * len(problem.prizes))
        if gap <= 0 or (self.bounds and self.bounds.costs.gap == gap):
            return

        # These four are views, so the fixing below changes the model's limits.
        arc_upper = model.upper[: model.arc_count]
        node_lower = model.lower[model.arc_count :]
        of_arcs = dual.reduced[: model.arc_count]
        of_nodes = dual.reduced[model.arc_count :]

        # A tree that holds an arc holds its head. That costs extra unless the head is fixed at 1.
        cost_of_holding = (of_nodes * (1 - node_lower)).clip(0)
        extra_cost = of_arcs.clip(0) + cost_of_holding[problem.arcs.head]
        costs = reduced_costs(problem, np.where(arc_upper, extra_cost, np.inf), gap)
        is_too_dear_to_hold = costs.by_arc(problem) >= gap
        is_too_dear_to_lack = -of_nodes >= gap
        arc_upper[is_too_dear_to_hold] = 0
        node_lower[is_too_dear_to_lack] = 1
        self.bounds = ReducedCostBounds(
            problem=problem,
            cutoff=cutoff - self._sub.offset,
            costs=costs,
            useless_arcs=arc_upper == 0,
            needed_nodes=node_lower > 0,
        )
        self._search.limits.spend(10 * model.arc_count)

    def _fractionality(self) -> Floats:
        """Return how far each node's value in the LP is from 0 or 1."""
        values = self._model.node_values
        return np.minimum(values, 1 - values)

    def _cuts_have_stalled(self) -> bool:
        return has_stalled(
            self._current.history,
            self._search.incumbent.cutoff,
            self._settings.cut_stall_window,
            self._settings.cut_stall_share,
        )

    def _split(self) -> None:
        """Split the current branch on one node, and go on with the half that holds the node."""
        scores = self._branching_scores()
        has_no_candidate = scores.max() <= _INTEGRALITY_TOLERANCE
        if has_no_candidate or len(self._waiting) > self._settings.lp_most_open_branches:
            raise MethodError("the LP is not precise enough to close its gap")
        node = int(scores.argmax())
        parent = self._current
        heapq.heappush(self._waiting, _LpBranch(parent.bound, parent.fixed | {node: False}))
        self._current = _LpBranch(parent.bound, parent.fixed | {node: True})
        self._uncounted_branches += 2

    def _branching_scores(self) -> Floats:
        """Score the nodes: fractional ones by what is spent on their edges, then all held ones."""
        model = self._model
        spent = spending_by_node(self._sub.problem, model.arc_values)
        fractionality = self._fractionality()
        # A node's value is at most 1, so the 2 puts each fractional node before all others.
        fractional_scores = 2 + fractionality * (spent + spent.mean())
        is_fractional = fractionality > _INTEGRALITY_TOLERANCE
        scores = np.where(is_fractional, fractional_scores, model.node_values)
        is_fixed = (model.lp.lower == model.lp.upper)[model.arc_count :]
        scores[is_fixed] = 0
        return scores
