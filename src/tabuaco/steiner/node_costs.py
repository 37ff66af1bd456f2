"""Costs on nodes, turned into a problem that has none.

Let c be the largest node cost. Add c to each edge, and c less its cost to each node's prize. A tree
has one node more than it has edges, so every tree's value rises by the same amount.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph, csr_array

from tabuaco.kernels.arrays import Floats
from tabuaco.kernels.matrices import cost_matrix
from tabuaco.steiner.precision import Precision
from tabuaco.steiner.problem import (
    NO_ROOT,
    TERMINAL,
    VALUE_TOLERANCE,
    TreeProblem,
    new_problem,
    prizes_with_root,
)

# The engine's tolerance is a share of the shifted value. A proof stands only if that tolerance is
# within this share of the true value, or fits this many times between two trees' values.
_PROOF_TOLERANCE = 1e-9
_TOLERANCES_PER_GRAIN = 10


class ShiftedProblem(NamedTuple):
    """A problem without node costs, and what it takes to read its results."""

    problem: TreeProblem
    offset: float = 0.0  # a tree's value in `problem`, less its true value
    shift: float = 0.0  # what was added to each edge
    unavoidable: float = 0.0  # the node costs that every tree pays
    grain: float = 0.0  # the step between two trees' true values, or 0

    def true_bound(self, bound: float, proven: bool, value: float) -> tuple[float, bool]:
        """Translate the engine's bound and proof, for a tree whose true value is `value`."""
        tolerance = 0.0
        if self.shift:
            tolerance = VALUE_TOLERANCE * abs(value + self.offset)
        harmless_tolerance = max(_PROOF_TOLERANCE * value, self.grain / _TOLERANCES_PER_GRAIN)
        proof_survives_shift = tolerance <= harmless_tolerance
        pays_only_the_unavoidable = value <= self.unavoidable
        if proven and (proof_survives_shift or pays_only_the_unavoidable):
            return value, True
        unshifted = max(bound - self.offset - 2 * tolerance, self.unavoidable)
        return min(unshifted, value), False


def without_node_costs(problem: TreeProblem, node_costs: Floats) -> ShiftedProblem:
    """Shift the node costs into the edges and prizes. Nodes keep their numbers; edges may go.

    `node_costs` are by node, and 0 at any prize.
    """
    if not node_costs.any():
        return ShiftedProblem(problem)
    if problem.root == NO_ROOT and not problem.prizes.any():
        # With no prize to gain, the cheapest node alone is the best tree.
        problem = problem._replace(root=int(node_costs.argmin()))
    is_terminal = prizes_with_root(problem) == TERMINAL
    unavoidable = math.fsum(node_costs[is_terminal].tolist())
    node_costs = np.where(is_terminal, 0, node_costs)

    # A node that costs more than some whole tree is in no best tree, and loses its edges. Such a
    # cost is meant to forbid the node, and would drown all others if it set the shift.
    is_forbidden = node_costs > _upper_bound(problem, node_costs) * (1 + _PROOF_TOLERANCE)
    kept = np.flatnonzero(~is_forbidden[problem.edges].any(axis=1))
    shift = float(node_costs[~is_forbidden].max())
    node_costs[is_forbidden] = shift

    all_costs = np.concatenate([problem.costs[kept], node_costs])
    grain = Precision(problem._replace(costs=all_costs)).grain
    costs = _rounded_to(grain, problem.costs[kept] + shift)
    prizes = _rounded_to(grain, problem.prizes + (shift - node_costs))
    if problem.root != NO_ROOT:
        prizes[problem.root] = 0
    shifted = new_problem(problem.edges[kept], costs, prizes, problem.root, problem.origin[kept])
    offset = math.fsum([*(shift - node_costs).tolist(), -shift, -unavoidable])
    return ShiftedProblem(shifted, offset, shift, unavoidable, float(grain))


def _rounded_to(grain: Fraction, sums: Floats) -> Floats:
    """Round sums of decimals back to decimals, so that the engine finds their grain again."""
    if not grain:
        return sums
    return np.rint(sums * grain.denominator) / grain.denominator


def _upper_bound(problem: TreeProblem, node_costs: Floats) -> float:
    """Bound the optimum from above, without the cost of the root or richest node.

    Each prize is either left out, or gets a cheapest path of its own from that node.
    """
    node_count = len(node_costs)
    cheapest = cost_matrix(node_count, problem.edges, problem.costs).tocoo()
    tails = np.concatenate([cheapest.row, cheapest.col])
    heads = np.concatenate([cheapest.col, cheapest.row])
    arc_costs = np.tile(cheapest.data, 2) + node_costs[heads]
    arcs = csr_array((arc_costs, (tails, heads)), shape=(node_count, node_count))
    distance = csgraph.dijkstra(arcs, indices=problem.lone_node)
    return float(np.minimum(problem.prizes, distance).sum())
