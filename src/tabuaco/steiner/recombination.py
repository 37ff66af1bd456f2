"""Find better trees by searching the union of good ones, which is small, exactly."""

from collections import deque

import numpy as np

from tabuaco.kernels.arrays import Ints
from tabuaco.steiner.branch_and_bound import Bounded, BranchAndBound
from tabuaco.steiner.context import SearchContext
from tabuaco.steiner.problem import NO_ROOT, TERMINAL
from tabuaco.steiner.reductions.graph import delete_all, editable, rebuilt
from tabuaco.steiner.subproblem import Subproblem, lift

_SHARE, _PATIENCE = 0.6, 3  # the former is halved after so many failures in a row
_TREES = 5
_WELL_USED = 0.3
# One union may take this much work, but less early on, and so much more for each of its edges.
_WORK, _WORK_PER_EDGE = 10_000_000, 400


class Recombination:
    def __init__(self, whole: Subproblem, search: SearchContext) -> None:
        self._whole, self._search = whole, search
        self._trees: deque[Ints] = deque(maxlen=_TREES)
        self._work = self._failures = 0

    def is_due(self, other_work: int) -> bool:
        """Its share of the work falls while it finds nothing."""
        return self._work * (1 + self._failures / _PATIENCE) < _SHARE * other_work

    def run(self, bounded: Bounded) -> None:
        """Search the incumbent, the ants' latest trees and the relaxation's edges together."""
        limits, best = self._search.limits, self._search.incumbent.tree
        began, union = limits.work, self._union(bounded)
        most_work = began + min(_WORK, began // 2) + _WORK_PER_EDGE * len(union.problem.costs)
        branching = BranchAndBound(union, self._search, diving=True)
        while not (branching.is_done or branching.is_full) and limits.work < most_work:
            branching.work_on(branching.next_branch())
        self._work += limits.work - began
        self._failures = self._failures + 1 if self._search.incumbent.tree is best else 0

    def _union(self, bounded: Bounded) -> Subproblem:
        relaxation, problem = bounded.relaxation, self._whole.problem
        sub, best = relaxation.sub, self._search.incumbent.tree

        def lifted(edges: Ints) -> Ints:
            return lift(sub, sub.problem.edges[edges].ravel(), edges, problem)[1]

        self._trees.append(lifted(bounded.heuristic.best.edges))
        used = sub.problem.arcs.edge[relaxation.series.usage > _WELL_USED].astype(np.int64)
        unused = np.ones(len(problem.costs), bool)
        unused[np.concatenate([best.edges, lifted(used), *self._trees])] = False
        graph = editable(self._whole)
        delete_all(graph, np.zeros(0, np.int64), np.flatnonzero(unused))
        if problem.root == NO_ROOT:  # a root saves much work, and this is no part of a proof
            graph.prizes[best.nodes[problem.prizes[best.nodes].argmax()]] = TERMINAL
        return rebuilt(graph, self._whole)
