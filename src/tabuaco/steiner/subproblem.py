"""A smaller problem that stands for a part of the search, and the way back from its trees.

The elements of a problem are its nodes and, numbered on from them, its edges. Each has an id: its
number in the whole problem, or a higher one if it is an edge that a reduction has made.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import Flags, Ints, frozen
from tabuaco.kernels.compiling import compiled
from tabuaco.steiner.problem import TERMINAL, TreeProblem, prizes_with_root


class History(NamedTuple):
    """What the elements stand for: one round of reductions, linked to the rounds before it."""

    # Rows of two ids, oldest first. A tree that holds the second element also holds the first.
    parts: Ints
    earlier: History | None


class Subproblem(NamedTuple):
    """A problem, with the way back to the whole problem from which it descends.

    Its root, if it has one, is a terminal, so that any other terminal can take its place.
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
    return Subproblem(problem, 0.0, np.arange(size), size, None)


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
