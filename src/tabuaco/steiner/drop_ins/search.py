"""What the drop-in calls share: from plain arrays to a checked tree, limited by counted work."""

import math
import warnings

import numpy as np

from tabuaco.errors import TabuacoError, positive_number
from tabuaco.kernels.arrays import Floats, Ints
from tabuaco.kernels.capacity import MAX_SECONDS
from tabuaco.kernels.leaves import without_idle_leaves
from tabuaco.kernels.matrices import components, cost_matrix
from tabuaco.steiner.checker import check_arrays
from tabuaco.steiner.dreyfus_wagner import best_tiny_tree, is_tiny
from tabuaco.steiner.limits import Limits
from tabuaco.steiner.node_costs import without_node_costs
from tabuaco.steiner.problem import NO_ROOT, TERMINAL, VALUE_TOLERANCE, new_problem
from tabuaco.steiner.search import BestTree, find_best_tree

DEFAULT_EFFORT = 10


class ArgumentError(TabuacoError, ValueError):
    """The originals raise ValueError, so their callers may catch that."""


class ApartError(ArgumentError):
    """Its arguments are two nodes."""

    def __str__(self) -> str:
        return "no tree holds all terminals: no path joins {!r} to {!r}".format(*self.args)


def best_tree(
    ends: Ints, costs: Floats, prizes: Floats, root: int, effort: float
) -> tuple[Ints, Ints]:
    """Its nodes and edges, ascending. An infinite prize is a terminal, and such a cost no edge."""
    try:
        effort = effort if effort == math.inf else positive_number("effort", effort, MAX_SECONDS)
    except TabuacoError as error:
        raise ArgumentError(*error.args) from None
    kept = ((ends[:, 0] != ends[:, 1]) & (costs < np.inf)).nonzero()[0]
    gains, terminals = np.maximum(prizes, 0), (prizes == TERMINAL).nonzero()[0]
    if len(terminals):
        root = int(terminals[0]) if root == NO_ROOT else root
        part = components(cost_matrix(len(prizes), ends[kept], costs[kept]))
        if len(apart := terminals[part[terminals] != part[root]]):
            raise ApartError(int(apart[0]), root)
    if root != NO_ROOT:
        gains[root] = 0
    problem = new_problem(ends.take(kept, axis=0), costs[kept], gains, root, kept)
    shifted = without_node_costs(problem, np.maximum(-prizes, 0))
    if is_tiny(shifted.problem) and (tree := best_tiny_tree(shifted.problem)):
        best = BestTree(tree, tree.value, True, {})
    else:
        best = find_best_tree(shifted.problem, Limits(effort=effort))
    nodes, edges = best.tree.nodes, np.sort(shifted.problem.origin[best.tree.edges])
    if min(costs[edges].tolist(), default=math.inf) <= VALUE_TOLERANCE * best.tree.value:
        needed = (gains > 0) | (np.arange(len(gains)) == root)  # only a free edge can lie idle
        nodes, edges = without_idle_leaves(ends, nodes, edges, needed)
    value = check_arrays(ends, costs, prizes, root, nodes, edges)
    bound, proven = shifted.true_bound(best.lower_bound, best.proven, value)
    if not proven:
        gap = f"at most {100 * (value / bound - 1):.3g}%" if bound else "unknown"
        advice = (
            "its node costs span too many digits" if best.proven else f"effort={effort:g} is spent"
        )
        warnings.warn(
            f"the tree is not proven the best, as {advice}: its value is {value:.15g}, no tree's "
            f"is below {bound:.15g}, and the gap is {gap}",
            RuntimeWarning,
            stacklevel=3,
        )
    return nodes, edges
