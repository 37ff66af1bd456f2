"""A smaller problem that stands for a part of the search, and the way back from its trees.

The elements of a problem are its nodes and, numbered on from them, its edges. Each has an id: its
number in the whole problem, or a higher one if it is an edge that a reduction has made.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import Flags, Floats, Ints, frozen
from tabuaco.kernels.compiling import compiled
from tabuaco.steiner.problem import NO_ROOT, TERMINAL, TreeProblem, new_problem, prizes_with_root


class History(NamedTuple):
    """What the elements stand for: one round of reductions, linked to the rounds before it."""

    # Rows of two ids, oldest first. A tree that holds the second element also holds the first.
    parts: Ints
    earlier: History | None


class Subproblem(NamedTuple):
    """A problem, with the way back to the whole problem from which it descends.

    Its root, if it has one, is a terminal. If it is undirected, any other terminal can take the
    root's place, and no node has both a prize and a cost. If it is directed, it has a root, and its
    edges' costs include those of the nodes that they enter.
    """

    problem: TreeProblem
    offset: float  # costs and prizes that are already paid
    ids: Ints  # by element; those of the nodes ascend
    id_count: int  # how many ids have been given out
    history: History | None

    @property
    def size(self) -> int:
        """Count the nodes and edges."""
        return len(self.ids)

    @property
    def node_ids(self) -> Ints:
        return self.ids[: len(self.problem.prizes)]

    @property
    def terminals(self) -> Ints:
        return np.flatnonzero(self.problem.prizes == TERMINAL)

    def rooted_at(self, terminal: int) -> Subproblem:
        return self._replace(problem=self.problem._replace(root=terminal))


def whole(problem: TreeProblem) -> Subproblem:
    """Wrap a problem as the subproblem from which a search starts."""
    size = len(problem.prizes) + len(problem.costs)
    problem = problem._replace(prizes=frozen(prizes_with_root(problem)))
    offset = 0.0
    if problem.node_costs is not None:
        problem, offset = _with_node_costs_placed(problem, problem.node_costs)
    return Subproblem(problem, offset, np.arange(size), size, None)


def _with_node_costs_placed(problem: TreeProblem, node_costs: Floats) -> tuple[TreeProblem, float]:
    """Put the node costs where a subproblem has them. Also return what every tree pays besides."""
    edges, costs, prizes, root, _, origin, *_ = problem
    if problem.directed:
        costs = costs + node_costs[edges[:, 1]]
        placed = new_problem(edges, costs, prizes, root, origin, directed=True)
        return placed, float(node_costs[root])
    if root == NO_ROOT and (prizes <= node_costs).all():
        # The methods root a tree at a prize. With none to gain, one node alone is the best tree.
        root = problem.lone_node
        prizes = prizes_with_root(problem._replace(root=root))
    # A tree pays the lesser of a node's prize and cost, whether or not it holds the node.
    either_way = np.minimum(prizes, node_costs)
    placed = new_problem(
        edges, costs, prizes - either_way, root, origin, node_costs=node_costs - either_way
    )
    return placed, float(either_way.sum())


def lift(sub: Subproblem, nodes: Ints, edges: Ints, original: TreeProblem) -> tuple[Ints, Ints]:
    """Return the nodes and edges of the original problem that these stand for.

    Edges may share what they stand for, so a tree can become a cheaper graph with a cycle.
    """
    held = np.zeros(sub.id_count, bool)
    held[sub.ids[nodes]] = True
    held[sub.ids[len(sub.problem.prizes) + edges]] = True
    history = sub.history
    while history:
        _hold_parts(history.parts, held)
        history = history.earlier
    node_count = len(original.prizes)
    held_nodes = held[:node_count]
    held_edges = held[node_count : node_count + len(original.costs)]
    return held_nodes.nonzero()[0], held_edges.nonzero()[0]


@compiled
def _hold_parts(parts: Ints, held: Flags) -> None:
    """Mark the parts of all held elements. The newest row comes first, as parts have parts too."""
    for row in range(len(parts) - 1, -1, -1):
        part = parts[row, 0]
        element = parts[row, 1]
        held[part] |= held[element]
