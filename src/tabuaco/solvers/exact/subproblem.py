"""A smaller problem that stands for a part of the search, and the way back from its trees."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from tabuaco.arrays import Flags, Floats, Indices, Ints
from tabuaco.compiling import called
from tabuaco.objectives.tree.problem import NO_ROOT, TERMINAL, Tree, TreeProblem, new_problem

# The elements of a problem are its nodes and, numbered on from them, its edges.
GONE = -1


class Lineage(NamedTuple):
    image: Ints  # by element of the problem before: the element here that stands for it, or GONE
    earlier: Lineage | None


class Subproblem(NamedTuple):
    """Its root, if it has one, is a terminal, so that any other terminal can take its place."""

    problem: TreeProblem
    offset: float  # costs and prizes that are already paid
    lineage: Lineage | None

    @property
    def size(self) -> int:
        return len(self.problem.prizes) + len(self.problem.costs)


class Draft(NamedTuple):
    """A subproblem as reductions edit it. Arcs keep their places, and may lead somewhere new."""

    first: Indices
    head: Indices
    twin: Indices
    edge: Indices
    ends: Ints
    costs: Floats
    prizes: Floats
    # An element is in a tree exactly when its owner is. One that is still there owns itself.
    node_owner: Ints
    edge_owner: Ints
    paid: Floats  # one number


def whole(problem: TreeProblem) -> Subproblem:
    prizes = problem.prizes.copy()
    if problem.root != NO_ROOT:
        prizes[problem.root] = TERMINAL
    prizes.flags.writeable = False
    return Subproblem(problem._replace(prizes=prizes), 0.0, None)


def new_draft(sub: Subproblem) -> Draft:
    problem, owner = sub.problem, np.arange(sub.size)
    arcs, nodes = problem.arcs, len(problem.prizes)
    edited = (arcs.head, arcs.twin, arcs.edge, problem.edges, problem.costs, problem.prizes)
    head, twin, edge, ends, costs, prizes = (array.copy() for array in edited)
    paid = np.array([sub.offset])
    return Draft(
        arcs.first, head, twin, edge, ends, costs, prizes, owner[:nodes], owner[nodes:], paid
    )


@called
def is_there(draft: Draft, arc: int) -> bool:
    edge = draft.edge[arc]
    return bool(draft.edge_owner[edge] == len(draft.prizes) + edge)


def leave_out(draft: Draft, nodes: Flags) -> None:
    draft.edge_owner[nodes[draft.ends[:, 0]] | nodes[draft.ends[:, 1]]] = GONE
    draft.paid[0] += draft.prizes[nodes].sum()
    draft.prizes[nodes] = 0


def finish(draft: Draft, sub: Subproblem) -> Subproblem:
    """The subproblem of the elements that are still there, numbered afresh."""
    nodes = len(draft.prizes)
    owner = np.concatenate([draft.node_owner, draft.edge_owner, [GONE]])
    while not np.array_equal(further := owner[owner], owner):
        owner = further
    there = owner == np.arange(len(owner))
    ends = owner[draft.ends]
    there[nodes:-1] &= ends[:, 0] != ends[:, 1]
    image = np.where(there, np.cumsum(there) - 1, GONE)[owner]
    kept = np.flatnonzero(there[nodes:-1])
    prizes = draft.prizes[there[:nodes]]
    root = int(prizes.argmax()) if prizes.max() == TERMINAL else NO_ROOT
    problem = new_problem(image[ends[kept]], draft.costs[kept], prizes, root, kept)
    return Subproblem(problem, float(draft.paid[0]), Lineage(image[:-1], sub.lineage))


def lift(tree: Tree, sub: Subproblem, original: TreeProblem) -> Tree:
    """The same tree in the problem from which the subproblem descends, its value summed afresh."""
    held = np.zeros(sub.size, bool)
    held[tree.nodes] = held[len(sub.problem.prizes) + tree.edges] = True
    lineage = sub.lineage
    while lineage:
        held, lineage = np.append(held, False)[lineage.image], lineage.earlier
    nodes, edges = np.split(held, [len(original.prizes)])
    value = math.fsum(original.costs[edges].tolist() + original.prizes[~nodes].tolist())
    return Tree(value, np.flatnonzero(nodes), np.flatnonzero(edges))
