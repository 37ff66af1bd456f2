"""A linear programme in HiGHS, whose bound is worked out here and does not rest on its word."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy.sparse import vstack

from tabuaco.kernels.arrays import Flags, Floats
from tabuaco.steiner.limits import Limits, MethodError
from tabuaco.steiner.precision import BOUND_TOLERANCE, EPSILON, trusted_bound
from tabuaco.steiner.settings import SearchSettings

_STATUS = highspy.HighsModelStatus
_STATUSES_WITH_DUALS = (
    _STATUS.kOptimal,
    _STATUS.kIterationLimit,
    _STATUS.kTimeLimit,
    _STATUS.kObjectiveBound,
)
_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "parallel": "off",
    "threads": 1,
    "simplex_scale_strategy": 0,  # all entries are 1 or -1
}
# These are HiGHS's numbers for two pricing rules.
_DEVEX = 1
_STEEPEST_EDGE = 2
_TYPICAL_COST = 1024  # HiGHS's tolerances are absolute, so costs are scaled to about this


class DualSolution(NamedTuple):
    """Any x costs at least `bound`, plus `abs(reduced)` times its way from the cheaper limits."""

    bound: float
    reduced: Floats


class LinearProgramme:
    """Minimise `constant + costs @ x`, where `equations @ x = 0` and `rows @ x >= 0`.

    Each x lies between its `lower` and its `upper` limit, and those between 0 and 1. The entries of
    the equations and the rows are 1 or -1.
    """

    def __init__(
        self,
        constant: float,
        costs: Floats,
        equations: Any,
        limits: Limits,
        settings: SearchSettings,
    ) -> None:
        column_count = len(costs)
        self.lower = np.zeros(column_count)
        self.upper = np.ones(column_count)
        self.values = np.zeros(column_count)  # the last optimal solution
        self.slack_rounds = np.zeros(0, np.int64)  # by row: the solutions since it was last tight
        self._constant = constant
        self._costs = costs
        self._scale = _scale_of(costs)
        self._limits = limits
        self._settings = settings
        self._matrix = equations  # the rows follow the equations
        self._equation_count = equations.shape[0]

        self._highs = highspy.Highs()
        for option, value in _OPTIONS.items():
            self._highs.setOptionValue(option, value)
        _check(self._highs.addVars(column_count, self.lower, self.upper))
        columns = np.arange(column_count, dtype=np.int32)
        _check(self._highs.changeColsCost(column_count, columns, costs * self._scale))
        self._pass_rows(equations, upper=0.0)

    def add_rows(self, rows: Any) -> None:
        self._pass_rows(rows, upper=math.inf)
        self._matrix = vstack([self._matrix, rows], "csr")
        self.slack_rounds = np.append(self.slack_rounds, np.zeros(rows.shape[0], np.int64))

    def remove_rows(self, chosen: Flags) -> Any:
        """Take the chosen rows out of the programme, and return them."""
        numbers = self._equation_count + np.flatnonzero(chosen).astype(np.int32)
        _check(self._highs.deleteRows(len(numbers), numbers))
        removed = self._matrix[numbers]
        self._matrix = self._matrix[np.append(np.ones(self._equation_count, bool), ~chosen)]
        self.slack_rounds = self.slack_rounds[~chosen]
        return removed

    def set_limits(self, lower: Floats, upper: Floats) -> None:
        """Replace the limits of all columns. HiGHS is told only of those that change."""
        changed = np.flatnonzero((lower != self.lower) | (upper != self.upper)).astype(np.int32)
        if len(changed):
            _check(
                self._highs.changeColsBounds(len(changed), changed, lower[changed], upper[changed])
            )
        self.lower = lower
        self.upper = upper

    def solve(self, most_work: int, cutoff: float) -> tuple[DualSolution, bool]:
        """Go on with the dual simplex method. Also say whether `values` is now optimal.

        It may stop as soon as the bound passes the cutoff.
        """
        status = self._run(most_work, cutoff)
        if status == _STATUS.kInfeasible:
            return self._proof_of_infeasibility(), False
        if status not in _STATUSES_WITH_DUALS:
            raise MethodError(self._highs.modelStatusToString(status))
        solution = self._highs.getSolution()
        multipliers = np.array(solution.row_dual) / self._scale
        dual = self._dual_solution(self._constant, self._costs, multipliers, BOUND_TOLERANCE)
        passes_only_within_tolerances = status == _STATUS.kObjectiveBound and dual.bound < cutoff
        if passes_only_within_tolerances:
            return self.solve(most_work, math.inf)
        is_optimal = status == _STATUS.kOptimal
        if is_optimal:
            self.values = np.array(solution.col_value).clip(self.lower, self.upper)
            self._count_slack_rounds()
        return dual, is_optimal

    def _run(self, most_work: int, cutoff: float) -> Any:
        """Run HiGHS within the limits, charge its work, and return the model's status."""
        highs = self._highs
        rows = self._matrix.shape[0]
        entries = int(self._matrix.nnz)
        iteration_work = _work_of_iteration(rows, entries)
        most_iterations = max(most_work // iteration_work, self._settings.simplex_least_iterations)
        # The steepest edge's weights are worked out afresh for each run, and no limit stops that.
        pricing = _DEVEX if rows > self._settings.steepest_edge_most_rows else _STEEPEST_EDGE
        highs.setOptionValue("simplex_iteration_limit", most_iterations)
        highs.setOptionValue("objective_bound", (cutoff - self._constant) * self._scale)
        highs.setOptionValue("time_limit", highs.getRunTime() + self._limits.seconds_left)
        highs.setOptionValue("simplex_dual_edge_weight_strategy", pricing)
        _check(_on_own_thread(highs.run))
        info = highs.getInfo()
        iterations = info.simplex_iteration_count if info.valid else 0
        self._limits.spend(iteration_work * iterations + _work_of_start(rows, entries))
        return highs.getModelStatus()

    def _count_slack_rounds(self) -> None:
        """Add a round to each row that is basic, and so slack, and reset the others."""
        _, basic = self._highs.getBasicVariables()
        basic_rows = -1 - basic[basic < 0]  # HiGHS numbers the rows downwards from -1
        is_basic = np.zeros(self._matrix.shape[0], bool)
        is_basic[basic_rows] = True
        self.slack_rounds = np.where(is_basic[self._equation_count :], self.slack_rounds + 1, 0)

    def _dual_solution(
        self, constant: float, costs: Floats, multipliers: Floats, tolerance: float
    ) -> DualSolution:
        """Work out the bound that these multipliers of the rows give, less its rounding.

        Any multipliers of the right sign give a bound, since every column has limits. Neumaier and
        Shcherbina (2004), Math. Programming 99.

        A column's sum over its k entries rounds by at most k epsilons of their magnitudes. Its
        difference from the cost rounds once more, and the terms are then summed exactly.
        """
        if len(multipliers) != self._matrix.shape[0] or not np.isfinite(multipliers).all():
            raise MethodError("HiGHS gives no dual solution")
        multipliers[self._equation_count :] = multipliers[self._equation_count :].clip(0)
        reduced = costs - multipliers @ self._matrix
        terms = np.minimum(reduced * self.lower, reduced * self.upper)
        column_lengths = np.bincount(self._matrix.indices, minlength=len(costs))
        magnitudes = abs(multipliers) @ abs(self._matrix)
        error = EPSILON * ((column_lengths * magnitudes).sum() + abs(terms).sum() + abs(constant))
        estimate = math.fsum([constant, *terms[terms != 0].tolist()])
        return DualSolution(trusted_bound(estimate, float(error), tolerance), reduced)

    def _proof_of_infeasibility(self) -> DualSolution:
        """Check HiGHS's dual ray: no x exists if it gives a positive bound on costs of 0."""
        no_costs = np.zeros(len(self._costs))
        _, _, ray = _on_own_thread(self._highs.getDualRay)
        if self._dual_solution(0.0, no_costs, np.array(ray), tolerance=0.0).bound <= 0:
            raise MethodError("HiGHS gives no proof of infeasibility")
        return DualSolution(math.inf, no_costs)

    def _pass_rows(self, rows: Any, upper: float) -> None:
        """Give HiGHS the constraints `0 <= rows @ x <= upper`."""
        count = rows.shape[0]
        lowers = np.zeros(count)
        uppers = np.full(count, upper)
        _check(
            self._highs.addRows(
                count, lowers, uppers, rows.nnz, rows.indptr, rows.indices, rows.data
            )
        )


def _on_own_thread(call: Callable[[], Any]) -> Any:
    """Make a call that may start HiGHS's scheduler, on a thread that ends with the call.

    HiGHS keeps one scheduler for each thread, whose size its first run there fixes. One that was
    left on the caller's thread would break the caller's own models, and theirs would break ours.
    """
    with ThreadPoolExecutor(1) as pool:
        try:
            running = pool.submit(call)
        except RuntimeError as error:
            raise MethodError("no thread can be started for HiGHS") from error
        return running.result()


def _scale_of(costs: Floats) -> float:
    """Choose the power of two that brings the median cost near `_TYPICAL_COST` without rounding."""
    typical = np.median(abs(costs[costs != 0])) if costs.any() else 1
    return 2.0 ** round(math.log2(_TYPICAL_COST / typical))


def _work_of_iteration(rows: int, entries: int) -> int:
    return 500 + 2 * rows + entries // 4


def _work_of_start(rows: int, entries: int) -> int:
    return 100_000 + 200 * rows + 10 * entries


def _check(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise MethodError("HiGHS reports an error")
