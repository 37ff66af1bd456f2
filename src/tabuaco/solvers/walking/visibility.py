"""Visibility, (1 / cost) ** beta: the textbooks' preference for cheap edges.

An ant compares only the edges of its own node, so each node may have a scale of its own. Most
share one, on which the graph's cheapest edge has the visibility 1. A node is *wide* if a value
would come near underflow on that scale. There each ant rescales to its cheapest open edge.
"""

import numpy as np

from tabuaco.kernels.arcs import Arcs
from tabuaco.kernels.arrays import Floats
from tabuaco.solvers.walking.stack import openness
from tabuaco.solvers.walking.state import Visibility, WalkState

# This leaves room for the other factors of a weight, which must not become 0 and close the edge.
LEAST_VISIBILITY = 1e-100
_NO_NODES = np.zeros(0, bool)


def new_visibility(arcs: Arcs, beta: float) -> Visibility:
    """Work out the visibility of every arc."""
    if beta == 0 or len(arcs.cost) == 0:
        return Visibility(np.ones(len(arcs.cost)), np.ones(0), _NO_NODES, 0.0)
    costs = _positive_costs(arcs)
    by_arc = (costs.min() / costs) ** beta
    too_faint = by_arc < LEAST_VISIBILITY
    is_wide = _NO_NODES
    if too_faint.any():
        is_wide = np.zeros(len(arcs.first) - 1, bool)
        is_wide[arcs.tail[:-1][too_faint]] = True
    return Visibility(by_arc, costs, is_wide, float(beta))


def no_visibility() -> Visibility:
    """Stand in for the visibility of a colony whose rules never read it."""
    return Visibility(np.ones(0), np.ones(0), _NO_NODES, 0.0)


def rescale_if_wide(state: WalkState) -> None:
    """At a wide node, give the visibility 1 to the cheapest edge that is open to the ant."""
    visibility = state.visibility
    if len(visibility.is_wide) and visibility.is_wide[state.node]:
        first = state.arcs.first[state.node]
        end = state.arcs.first[state.node + 1]
        cheapest = np.inf
        for arc in range(first, end):
            if openness(state, arc) > 0:
                cheapest = min(cheapest, visibility.costs[arc])
        for arc in range(first, end):
            ratio = min(cheapest / visibility.costs[arc], 1.0)
            visibility.by_arc[arc] = max(ratio**visibility.beta, LEAST_VISIBILITY)


def _positive_costs(arcs: Arcs) -> Floats:
    """Return the arcs' costs, in which 0 counts as the least positive cost at the same node."""
    is_free = arcs.cost == 0
    if not is_free.any():
        return arcs.cost.copy()
    tails = arcs.tail[:-1]
    least = np.full(len(arcs.first) - 1, np.inf)
    np.minimum.at(least, tails[~is_free], arcs.cost[~is_free])
    # Where all edges are free, any one cost gives them the same visibility.
    least[least == np.inf] = arcs.cost.max() or 1.0
    return np.where(is_free, least[tails], arcs.cost)
