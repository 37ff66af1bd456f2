"""Costs on nodes, turned into a problem that has none.

Let c be the largest node cost. Add c to each edge, and c less its cost to each node's prize. A tree
has one node more than it has edges, so every tree's value rises by the same amount.
"""

import math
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

# The engine's tolerance is a share of the shifted value. A proof stands only if that is within
# this share of the true value, or well below the step between two trees' values.
_PROOF_TOLERANCE = 1e-9
_STEPS_APART = 10


class ShiftedProblem(NamedTuple):
    problem: TreeProblem
    offset: float = 0.0  # a tree's value in `problem`, less its true value
    shift: float = 0.0
    least: float = 0.0  # the node costs that every tree pays
    grain: float = 0.0

    def true_bound(self, bound: float, proven: bool, value: float) -> tuple[float, bool]:
        """The engine's lower bound and proof, beside a tree whose true value is `value`."""
        slack = VALUE_TOLERANCE * abs(value + self.offset) if self.shift else 0.0
        is_sharp = slack <= max(_PROOF_TOLERANCE * value, self.grain / _STEPS_APART)
        if proven and (is_sharp or value <= self.least):
            return value, True
        return min(max(bound - self.offset - 2 * slack, self.least), value), False


def without_node_costs(problem: TreeProblem, node_costs: Floats) -> ShiftedProblem:
    """`node_costs` are by node, and 0 at any prize. Nodes keep their numbers; edges may go."""
    if not node_costs.any():
        return ShiftedProblem(problem)
    if problem.root == NO_ROOT and not problem.prizes.any():  # the cheapest node is the best tree
        problem = problem._replace(root=int(node_costs.argmin()))
    is_held = prizes_with_root(problem) == TERMINAL
    least = math.fsum(node_costs[is_held].tolist())
    node_costs = np.where(is_held, 0, node_costs)

    # A cost that is meant to forbid a node would drown all others in the shift.
    is_barred = node_costs > _upper_bound(problem, node_costs) * (1 + _PROOF_TOLERANCE)
    kept = np.flatnonzero(~is_barred[problem.edges].any(axis=1))
    shift = float(node_costs[~is_barred].max())
    node_costs[is_barred] = shift

    amounts = problem._replace(costs=np.concatenate([problem.costs[kept], node_costs]))
    grain = Precision(amounts).grain
    costs, prizes = problem.costs[kept] + shift, problem.prizes + (shift - node_costs)
    if grain:  # sums of decimals must stay decimals, for the engine to find their step
        costs, prizes = (
            np.rint(a * grain.denominator) / grain.denominator for a in (costs, prizes)
        )
    if problem.root != NO_ROOT:
        prizes[problem.root] = 0
    shifted = new_problem(problem.edges[kept], costs, prizes, problem.root, problem.origin[kept])
    offset = math.fsum([*(shift - node_costs).tolist(), -shift, -least])
    return ShiftedProblem(shifted, offset, shift, least, float(grain))


def _upper_bound(problem: TreeProblem, node_costs: Floats) -> float:
    """Each prize is left out, or has a cheapest path of its own from the root or richest node."""
    count = len(node_costs)
    cheapest = cost_matrix(count, problem.edges, problem.costs).tocoo()
    tails, heads = np.r_[cheapest.row, cheapest.col], np.r_[cheapest.col, cheapest.row]
    charged = np.tile(cheapest.data, 2) + node_costs[heads]
    arcs = csr_array((charged, (tails, heads)), shape=(count, count))
    distance = csgraph.dijkstra(arcs, indices=problem.lone_node)
    return float(np.minimum(problem.prizes, distance).sum())
