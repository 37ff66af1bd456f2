"""A forest as its separate trees, and the problem of one tree in which roots have a price."""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import Flags, Floats, Ints
from tabuaco.kernels.reach import Reach
from tabuaco.steiner.heuristics.pruning import span_and_prune
from tabuaco.steiner.problem import (
    TERMINAL,
    Tree,
    TreeProblem,
    new_problem,
    signed_prizes,
    tree_of,
)

OUTSIDE = -1  # as the root of a node that a forest lacks
NO_NODES = np.zeros(0, np.int64)


class RootedForest(NamedTuple):
    whole: Tree  # its value, nodes and edges
    roots: Ints  # one for each tree, by falling worth
    root_of: Ints  # by node of the problem: the root of its tree, or OUTSIDE

    @property
    def value(self) -> float:
        return self.whole.value

    def by_tree(self, amounts: Floats | Flags) -> Floats:
        """Sum an amount by node over each tree, in the order of `roots`."""
        nodes = self.whole.nodes
        sums = np.bincount(self.root_of[nodes], amounts[nodes], len(self.root_of))
        return sums[self.roots].astype(float)


def forest_of(problem: TreeProblem, nodes: Ints, edges: Ints, roots: Ints) -> RootedForest:
    """Tell the trees apart, and rank them by their worth: their prizes less their costs."""
    node_count = len(problem.prizes)
    ends = problem.edges[edges]
    component = Reach(node_count, ends, directed=False).components()
    root_of_component = np.full(node_count, OUTSIDE)
    root_of_component[component[roots]] = roots
    forest = RootedForest(tree_of(problem, nodes, edges), roots, root_of_component[component])
    edge_costs = np.bincount(ends[:, 1], problem.costs[edges], node_count)
    worth = forest.by_tree(signed_prizes(problem) - edge_costs)
    return forest._replace(roots=roots[np.argsort(-worth, kind="stable")])


def possible_roots(problem: TreeProblem) -> Flags:
    """Flag the nodes that some best forest has its roots among, if it gains any prize.

    Any prize of an undirected tree can be its root. A directed tree gains by dropping a root that
    brings nothing and has only one child.
    """
    is_possible: Flags = signed_prizes(problem) > 0
    if problem.directed:
        is_possible |= np.bincount(problem.edges[:, 0], minlength=len(is_possible)) > 1
    return is_possible


class PricedProblem:
    """The problem of one tree from the source. Nodes keep their numbers, and the source is last.

    The `fixed` roots are free, and every tree holds them. The `priced` ones each cost the price.
    The `absent` nodes lose their edges.
    """

    def __init__(
        self,
        given: TreeProblem,
        fixed: Ints,
        priced: Ints = NO_NODES,
        price: float = 0.0,
        absent: Ints = NO_NODES,
    ) -> None:
        self.price = price
        self._given = given
        source = len(given.prizes)
        is_absent = np.zeros(source, bool)
        is_absent[absent] = True
        self._kept = np.flatnonzero(~is_absent[given.edges].any(axis=1))
        self._roots = np.concatenate([fixed, priced])
        source_edges = np.column_stack([np.full(len(self._roots), source), self._roots])
        source_costs = np.where(np.arange(len(self._roots)) < len(fixed), 0.0, price)
        costs = np.concatenate([given.costs[self._kept], source_costs])
        prizes = np.append(given.prizes, 0.0)
        prizes[fixed] = TERMINAL
        self.problem = new_problem(
            edges=np.concatenate([given.edges[self._kept], source_edges]),
            costs=costs,
            prizes=prizes,
            root=source,
            origin=np.arange(len(costs)),
            directed=given.directed,
            node_costs=None if given.node_costs is None else np.append(given.node_costs, 0.0),
        )

    def forest(self, tree: Tree) -> RootedForest:
        """Take the source out of a tree."""
        is_own = tree.edges < len(self._kept)
        roots = self._roots[tree.edges[~is_own] - len(self._kept)]
        nodes = tree.nodes[tree.nodes != self.problem.root]
        return forest_of(self._given, nodes, self._kept[tree.edges[is_own]], roots)

    def spanning_forest(self, nodes: Ints) -> RootedForest | None:
        """Span and prune these nodes and the source. Return None if that misses a terminal."""
        tree = span_and_prune(self.problem, nodes)
        return self.forest(tree) if tree else None
