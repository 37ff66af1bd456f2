"""Reduced-cost bounds: what a tree pays beyond a dual solution's value, to hold an arc.

Some best tree has prizes at all its leaves. It leads from the root to each of its arcs, and on from
there to a prize, and pays the reduced costs on both ways.
"""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import Flags, Floats
from tabuaco.steiner.problem import NO_ROOT, TreeProblem
from tabuaco.steiner.shortest_paths import lower_distances


class ReducedCosts(NamedTuple):
    """The reduced costs of one dual solution. A distance above `gap` may be given as infinite."""

    gap: float  # the cutoff less the dual solution's value; a better tree pays less than this
    of_arcs: Floats
    from_root: Floats  # by node: its distance from the root
    to_prize: Floats  # by node: its distance to the nearest prize

    def by_arc(self, problem: TreeProblem) -> Floats:
        """Return for each arc the least reduced cost of a tree that holds it."""
        arcs = problem.arcs
        return self.from_root[arcs.tail[:-1]] + self.of_arcs + self.to_prize[arcs.head]


class ReducedCostBounds(NamedTuple):
    """What is known of the trees of a problem whose value is below the cutoff."""

    problem: TreeProblem
    cutoff: float
    costs: ReducedCosts  # of the latest dual solution; the rest may stem from earlier ones too
    useless_arcs: Flags  # by arc: no such tree needs it
    needed_nodes: Flags  # by node: every such tree holds it

    @property
    def useless_edges(self) -> Flags:
        """Mark the edges that are useless in both directions."""
        arcs = self.problem.arcs
        return self.useless_arcs[arcs.forward] & self.useless_arcs[arcs.twin[arcs.forward]]


def reduced_costs(
    problem: TreeProblem, of_arcs: Floats, gap: float, load: Floats | None = None
) -> ReducedCosts:
    """Find the distances from the root and to the prizes, under these reduced costs of the arcs.

    Without a root, any prize can be one, at a cost that the `load` of an ascent gives.
    """
    to_prize = np.where(problem.prizes > 0, 0.0, np.inf)
    if problem.root == NO_ROOT:
        assert load is not None
        from_root = to_prize + (load.max() - load)
    else:
        from_root = np.full(len(to_prize), np.inf)
        from_root[problem.root] = 0
        to_prize[problem.root] = np.inf
    lower_distances(problem.arcs, of_arcs, from_root, gap)
    lower_distances(problem.arcs, of_arcs[problem.arcs.twin], to_prize, gap)
    if problem.root != NO_ROOT:
        to_prize[problem.root] = np.inf  # no arc leads into the root
    return ReducedCosts(gap, of_arcs, from_root, to_prize)
