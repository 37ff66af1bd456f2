"""Find better trees by searching the union of good ones, which is small, exactly."""

from collections import deque

import numpy as np

from tabuaco.kernels.arrays import Ints
from tabuaco.steiner.branch_and_bound import Bounded, BranchAndBound
from tabuaco.steiner.context import SearchContext
from tabuaco.steiner.problem import NO_ROOT
from tabuaco.steiner.reductions.graph import delete_edges, editable, make_terminals, rebuilt
from tabuaco.steiner.subproblem import Subproblem, lift


class Recombination:
    """A heuristic. It offers trees to the incumbent, and takes no part in a proof."""

    def __init__(self, whole: Subproblem, search: SearchContext) -> None:
        self._whole = whole
        self._search = search
        self._settings = search.settings
        # Each of the ants' latest trees is kept as its edges in the whole problem.
        self._latest_trees: deque[Ints] = deque(maxlen=search.settings.recombination_trees)
        self._work = 0
        self._failures = 0  # runs in a row that found no better tree

    def is_due(self, other_work: int) -> bool:
        """Say whether recombination is behind its share, which falls while it finds nothing."""
        settings = self._settings
        penalty = 1 + self._failures / settings.recombination_failures_to_halve
        return self._work * penalty < settings.recombination_share * other_work

    def run(self, bounded: Bounded) -> None:
        """Search the incumbent, the ants' latest trees and the relaxation's edges together."""
        limits = self._search.limits
        began = limits.work
        best_before = self._search.incumbent.tree
        self._latest_trees.append(self._lifted(bounded.heuristic.sub, bounded.heuristic.best.edges))
        union = self._union(bounded)
        until = began + self._work_allowed(union)
        dive = BranchAndBound(union, self._search, diving=True)
        while not (dive.is_done or dive.is_full) and limits.work < until:
            dive.step()
        self._work += limits.work - began
        if self._search.incumbent.tree is best_before:
            self._failures += 1
        else:
            self._failures = 0

    def _work_allowed(self, union: Subproblem) -> int:
        """Return the most work for one union, which is less early in a search."""
        settings = self._settings
        early_cap = int(settings.recombination_most_share * self._search.work)
        for_edges = settings.recombination_work_per_edge * len(union.problem.costs)
        return min(settings.recombination_most_work, early_cap) + for_edges

    def _union(self, bounded: Bounded) -> Subproblem:
        """Cut the whole problem down to the edges of the good trees and the well-used arcs."""
        problem = self._whole.problem
        best = self._search.incumbent.tree
        relaxation = bounded.relaxation
        is_well_used = relaxation.series.usage > self._settings.recombination_least_usage
        well_used = relaxation.sub.problem.arcs.edge[is_well_used].astype(np.int64)
        edge_sets = [best.edges, self._lifted(relaxation.sub, well_used), *self._latest_trees]
        is_outside = np.ones(len(problem.costs), bool)
        is_outside[np.concatenate(edge_sets)] = False

        graph = editable(self._whole)
        delete_edges(graph, np.flatnonzero(is_outside))
        if problem.root == NO_ROOT:
            # A root saves much work, and a heuristic may lose the trees that lack it.
            richest = best.nodes[problem.prizes[best.nodes].argmax()]
            make_terminals(graph, np.array([richest]))
        return rebuilt(graph, self._whole)

    def _lifted(self, sub: Subproblem, edges: Ints) -> Ints:
        """Return the edges of the whole problem that these edges and their ends stand for."""
        ends = sub.problem.edges[edges].ravel()
        _, lifted_edges = lift(sub, ends, edges, self._whole.problem)
        return lifted_edges
