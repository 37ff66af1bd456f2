"""The prize-collecting Steiner tree problem as the engine takes it."""

from enum import Flag, auto
from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arcs import Arcs, build_arcs
from tabuaco.kernels.arrays import Floats, Ints, frozen

NO_ROOT = -1
TERMINAL = np.inf  # as a prize: no tree may leave it out
# Equally good trees can differ in their last digits, because floats round as they add.
VALUE_TOLERANCE = 1e-12
# A value is below another by more than rounding if `value < other * STRICTLY_BELOW`.
STRICTLY_BELOW = 1 - VALUE_TOLERANCE


class Kind(Flag):
    """A kind of graph, or the set of kinds for which a reduction or a method is valid."""

    PLAIN = auto()  # undirected, and without node costs
    NODE_COSTS = auto()  # undirected
    DIRECTED = auto()
    UNDIRECTED = PLAIN | NODE_COSTS
    ANY = UNDIRECTED | DIRECTED


class TreeProblem(NamedTuple):
    """Minimise the cost of a tree's edges and nodes, plus the prizes that it leaves out.

    The tree must hold `root`, if there is one. A directed tree points away from its root, which
    may be any node if the problem names none.
    """

    edges: Ints  # there may be parallel edges, and there are no self-loops
    costs: Floats
    prizes: Floats  # by node
    root: int
    built_arcs: list[Arcs]  # empty until they are first needed
    origin: Ints  # by edge: its number in the graph that this one was made from
    directed: bool = False  # whether an edge leads only from its first end to its second
    node_costs: Floats | None = None  # by node, or None if all are 0
    trees: int = 1  # the answer is a forest of at most this many

    @property
    def kind(self) -> Kind:
        if self.directed:
            return Kind.DIRECTED
        return Kind.PLAIN if self.node_costs is None else Kind.NODE_COSTS

    @property
    def needs_roots(self) -> bool:
        """Say whether the search must choose roots that cannot be any prize of one tree."""
        return self.trees > 1 or (self.directed and self.root == NO_ROOT)

    @property
    def arcs(self) -> Arcs:
        """Return both arcs of every edge. They are built on the first call.

        An arc costs its edge and the node that it enters. Against a direction, it costs infinity.
        """
        if not self.built_arcs:
            self.built_arcs.append(_arcs_of(self))
        return self.built_arcs[0]

    @property
    def lone_node(self) -> int:
        """Return the best tree without an edge: the root, or else the richest node."""
        if self.root == NO_ROOT:
            return int(signed_prizes(self).argmax())
        return self.root


class Tree(NamedTuple):
    value: float
    nodes: Ints
    edges: Ints


NO_TREE = Tree(np.inf, frozen(np.zeros(0, np.int64)), frozen(np.zeros(0, np.int64)))


def new_problem(
    edges: Ints,
    costs: Floats,
    prizes: Floats,
    root: int,
    origin: Ints,
    *,
    directed: bool = False,
    node_costs: Floats | None = None,
    trees: int = 1,
) -> TreeProblem:
    """Make a problem of read-only arrays, so that numba compiles for one type of problem."""
    if trees > 1 and root != NO_ROOT:
        raise ValueError("a problem with a root has one tree")
    if node_costs is not None:
        node_costs = frozen(node_costs) if node_costs.any() else None
    return TreeProblem(
        edges=frozen(edges),
        costs=frozen(costs),
        prizes=frozen(prizes),
        root=root,
        built_arcs=[],
        origin=frozen(origin),
        directed=directed,
        node_costs=node_costs,
        trees=trees,
    )


def tree_of(problem: TreeProblem, nodes: Ints, edges: Ints) -> Tree:
    """Make a tree of these nodes and edges. Its value is a sum in which nothing cancels."""
    left_out = np.ones(len(problem.prizes), bool)
    left_out[nodes] = False
    value = problem.costs[edges].sum() + problem.prizes[left_out].sum()
    if problem.node_costs is not None:
        value += problem.node_costs[nodes].sum()
    return Tree(float(value), nodes, edges)


def prizes_with_root(problem: TreeProblem) -> Floats:
    """Copy the prizes with the root as a terminal, so that a root needs no code of its own."""
    prizes = problem.prizes.copy()
    if problem.root != NO_ROOT:
        prizes[problem.root] = TERMINAL
    return prizes


def signed_prizes(problem: TreeProblem) -> Floats:
    """Return what each node brings a tree: its prize less its cost. The root is a terminal."""
    prizes = prizes_with_root(problem)
    if problem.node_costs is not None:
        prizes -= problem.node_costs
    return prizes


def _arcs_of(problem: TreeProblem) -> Arcs:
    arcs = build_arcs(len(problem.prizes), problem.edges, problem.costs)
    if problem.kind is Kind.PLAIN:
        return arcs
    costs = arcs.cost.copy()
    if problem.node_costs is not None:
        costs += problem.node_costs[arcs.head]
    if problem.directed:
        costs[arcs.twin[arcs.forward]] = np.inf
    return arcs._replace(cost=frozen(costs))
