"""A linear programme in HiGHS, whose bound is worked out here and does not rest on its word."""

import math
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy.sparse import vstack

from tabuaco.kernels.arrays import Flags, Floats
from tabuaco.steiner.limits import Limits, MethodError

_STATUS = highspy.HighsModelStatus
_USABLE = (_STATUS.kOptimal, _STATUS.kIterationLimit, _STATUS.kTimeLimit, _STATUS.kObjectiveBound)
_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "parallel": "off",
    "simplex_scale_strategy": 0,  # all entries are 1 or -1
}
_DEVEX, _STEEPEST_EDGE, _MANY_ROWS = 1, 2, 15_000
_TYPICAL_COST = 1024  # HiGHS's tolerances are absolute, so costs are scaled to about this
_ROUNDING = 4 * np.finfo(float).eps


class DualSolution(NamedTuple):
    """Any x costs at least `bound`, plus `abs(reduced)` times its way from the cheaper limits."""

    bound: float
    reduced: Floats


class LinearProgramme:
    """Minimise `costs @ x` where `lower <= x <= upper`, `equations @ x = 0` and `rows @ x >= 0`."""

    def __init__(self, costs: Floats, equations: Any, limits: Limits) -> None:
        self._costs, self._limits, self._highs = costs, limits, highspy.Highs()
        self.lower, self.upper, self.values = np.zeros(len(costs)), np.ones(len(costs)), 0 * costs
        typical = np.median(abs(costs[costs != 0])) if costs.any() else 1
        self._scale = 2.0 ** round(math.log2(_TYPICAL_COST / typical))
        for option, value in _OPTIONS.items():
            self._highs.setOptionValue(option, value)
        _check(self._highs.addVars(len(costs), self.lower, self.upper))
        columns = np.arange(len(costs), dtype=np.int32)
        _check(self._highs.changeColsCost(len(costs), columns, costs * self._scale))
        self._equations, self._matrix = equations.shape[0], equations
        self._pass_rows(equations, 0.0)
        self.idle = np.zeros(0, np.int64)  # by row: in how many solutions running it was basic

    @property
    def entries(self) -> int:
        return int(self._matrix.nnz)

    def add_rows(self, rows: Any) -> None:
        self._pass_rows(rows, math.inf)
        self._matrix = vstack([self._matrix, rows], "csr")
        self.idle = np.append(self.idle, np.zeros(rows.shape[0], np.int64))

    def remove_rows(self, chosen: Flags) -> Any:
        """Return them."""
        numbers = self._equations + np.flatnonzero(chosen).astype(np.int32)
        _check(self._highs.deleteRows(len(numbers), numbers))
        removed, self.idle = self._matrix[numbers], self.idle[~chosen]
        self._matrix = self._matrix[np.append(np.ones(self._equations, bool), ~chosen)]
        return removed

    def limit(self, lower: Floats, upper: Floats) -> None:
        changed = np.flatnonzero((lower != self.lower) | (upper != self.upper)).astype(np.int32)
        if len(changed):
            _check(
                self._highs.changeColsBounds(len(changed), changed, lower[changed], upper[changed])
            )
        self.lower, self.upper = lower, upper

    def solve(self, most_work: int, cutoff: float) -> tuple[DualSolution, bool]:
        """Go on with the dual simplex method. Also say whether `values` is now optimal.

        It may stop as soon as the bound passes the cutoff.
        """
        highs, rows = self._highs, self._matrix.shape[0]
        each = _work_of_iteration(rows, self.entries)
        highs.setOptionValue("simplex_iteration_limit", max(most_work // each, 100))
        highs.setOptionValue("objective_bound", cutoff * self._scale)
        highs.setOptionValue("time_limit", highs.getRunTime() + self._limits.seconds_left)
        # The steepest edge's weights are worked out afresh for each run, deaf to any limit.
        highs.setOptionValue(
            "simplex_dual_edge_weight_strategy", _DEVEX if rows > _MANY_ROWS else _STEEPEST_EDGE
        )
        _check(highs.run())
        status, info = highs.getModelStatus(), highs.getInfo()
        iterations = info.simplex_iteration_count if info.valid else 0
        self._limits.spend(each * iterations + _work_of_start(rows, self.entries))
        if status == _STATUS.kInfeasible:
            return self._refutation(), False
        if status not in _USABLE:
            raise MethodError(highs.modelStatusToString(status))
        solution = highs.getSolution()
        dual = self._dual_solution(self._costs, np.array(solution.row_dual) / self._scale)
        if status == _STATUS.kObjectiveBound and dual.bound < cutoff:  # but for its tolerances
            return self.solve(most_work, math.inf)
        if status == _STATUS.kOptimal:
            self.values = np.array(solution.col_value).clip(self.lower, self.upper)
            basic, is_basic = highs.getBasicVariables()[1], np.zeros(rows, bool)
            is_basic[-1 - basic[basic < 0]] = True
            self.idle = (self.idle + 1) * is_basic[self._equations :]
        return dual, status == _STATUS.kOptimal

    def _dual_solution(self, costs: Floats, multipliers: Floats) -> DualSolution:
        """Any multipliers of the right sign give a bound, since every column has limits.

        Neumaier and Shcherbina (2004), Math. Programming 99.
        """
        if len(multipliers) != self._matrix.shape[0] or not np.isfinite(multipliers).all():
            raise MethodError("HiGHS gives no dual solution")
        multipliers[self._equations :] = multipliers[self._equations :].clip(0)
        reduced = costs - multipliers @ self._matrix
        terms = np.minimum(reduced * self.lower, reduced * self.upper)
        magnitude = (abs(multipliers) * np.diff(self._matrix.indptr)).sum() + abs(terms).sum()
        return DualSolution(float(terms.sum() - _ROUNDING * magnitude), reduced)

    def _refutation(self) -> DualSolution:
        """No x exists if a ray gives a positive bound on costs of 0."""
        if self._dual_solution(0 * self._costs, np.array(self._highs.getDualRay()[2])).bound <= 0:
            raise MethodError("HiGHS gives no proof of infeasibility")
        return DualSolution(math.inf, 0 * self._costs)

    def _pass_rows(self, rows: Any, upper: float) -> None:
        count, entries = rows.shape[0], (rows.nnz, rows.indptr, rows.indices, rows.data)
        _check(self._highs.addRows(count, np.zeros(count), np.full(count, upper), *entries))


def _work_of_iteration(rows: int, entries: int) -> int:
    return 500 + 2 * rows + entries // 4


def _work_of_start(rows: int, entries: int) -> int:
    return 100_000 + 200 * rows + 10 * entries


def _check(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise MethodError("HiGHS reports an error")
