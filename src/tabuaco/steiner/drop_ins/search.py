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
from tabuaco.steiner.problem import NO_ROOT, TERMINAL, VALUE_TOLERANCE, TreeProblem, new_problem
from tabuaco.steiner.search import BestTree, find_best_tree
from tabuaco.steiner.settings import DEFAULT_SETTINGS

DEFAULT_EFFORT = 10


class ArgumentError(TabuacoError, ValueError):
    """A bad argument. The original calls raise ValueError, so their callers may catch that."""


class ApartError(ArgumentError):
    """No path joins two terminals, which are the exception's arguments."""

    def __str__(self) -> str:
        return "no tree holds all terminals: no path joins {!r} to {!r}".format(*self.args)


def best_tree(
    ends: Ints, costs: Floats, prizes: Floats, root: int, effort: float
) -> tuple[Ints, Ints]:
    """Find and check a best tree, and return its nodes and edges, both ascending.

    An infinite prize is a terminal, a negative one a node cost, and an infinite cost no edge.
    """
    effort = _checked_effort(effort)
    problem = _problem_of(ends, costs, prizes, root)
    shifted = without_node_costs(problem, np.maximum(-prizes, 0))
    best = _search(shifted.problem, effort)
    nodes = best.tree.nodes
    edges = shifted.problem.origin[best.tree.edges]
    edges.sort()

    # Only a free edge can lead to a leaf that serves nothing, so most trees skip this step.
    cheapest_edge = min(costs[edges].tolist(), default=math.inf)
    if cheapest_edge <= VALUE_TOLERANCE * best.tree.value:
        is_needed = (prizes > 0) | (np.arange(len(prizes)) == problem.root)
        nodes, edges = without_idle_leaves(ends, nodes, edges, is_needed)

    value = check_arrays(ends, costs, prizes, problem.root, nodes, edges)
    bound, proven = shifted.true_bound(best.lower_bound, best.proven, value)
    if not proven:
        cause = f"effort={effort:g} is spent"
        if best.proven:
            cause = "its node costs span too many digits"
        _warn_of_gap(value, bound, cause)
    return nodes, edges


def _checked_effort(effort: float) -> float:
    if effort == math.inf:
        return effort
    try:
        return positive_number("effort", effort, MAX_SECONDS)
    except TabuacoError as error:
        raise ArgumentError(*error.args) from None


def _problem_of(ends: Ints, costs: Floats, prizes: Floats, root: int) -> TreeProblem:
    """Make the engine's problem, without self-loops, infinite edges or node costs."""
    is_edge = (ends[:, 0] != ends[:, 1]) & (costs < np.inf)
    kept = is_edge.nonzero()[0]
    kept_ends = ends.take(kept, axis=0)
    kept_costs = costs[kept]
    terminals = (prizes == TERMINAL).nonzero()[0]
    if len(terminals):
        if root == NO_ROOT:
            root = int(terminals[0])
        component = components(cost_matrix(len(prizes), kept_ends, kept_costs))
        unreachable = terminals[component[terminals] != component[root]]
        if len(unreachable):
            raise ApartError(int(unreachable[0]), root)
    gains = np.maximum(prizes, 0)
    if root != NO_ROOT:
        gains[root] = 0
    return new_problem(kept_ends, kept_costs, gains, root, kept)


def _search(problem: TreeProblem, effort: float) -> BestTree:
    """Solve a tiny problem by full tables, which takes less time than setting up a search."""
    if is_tiny(problem, DEFAULT_SETTINGS):
        tree = best_tiny_tree(problem)
        if tree:
            return BestTree(tree, lower_bound=tree.value, proven=True, statistics={})
    return find_best_tree(problem, Limits(effort=effort), settings=DEFAULT_SETTINGS)


def _warn_of_gap(value: float, bound: float, cause: str) -> None:
    gap = f"at most {100 * (value / bound - 1):.3g}%" if bound else "unknown"
    warnings.warn(
        f"the tree is not proven the best, as {cause}: its value is {value:.15g}, no tree's "
        f"is below {bound:.15g}, and the gap is {gap}",
        RuntimeWarning,
        stacklevel=4,  # the caller of the drop-in
    )
