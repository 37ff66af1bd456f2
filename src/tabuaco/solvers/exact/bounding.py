"""What a dual ascent says about each node and edge: the least value of a tree that holds it."""

from typing import NamedTuple

import numpy as np

from tabuaco.arrays import Flags, Floats
from tabuaco.compiling import compiled
from tabuaco.objectives.tree.problem import NO_ROOT, TERMINAL, TreeProblem
from tabuaco.puzzles.arcs import Arcs
from tabuaco.solvers.ascent import Ascent
from tabuaco.solvers.exact.subproblem import GONE, Draft
from tabuaco.solvers.heap import Heap, is_empty, new_heap, pop, push


class Surcharges(NamedTuple):
    """What a tree whose leaves all have prizes must pay beyond the bound."""

    node: Floats  # to hold the node
    arc: Floats  # to hold the arc, directed away from the root
    absence: Floats  # by node: to leave it out


def surcharges(problem: TreeProblem, root: int, ascent: Ascent, room: float) -> Surcharges:
    """A tree leads from the root to each of its arcs, and on to a prize, at reduced costs.

    Amounts of `room` or more may come out as infinity.
    """
    arcs, no_gains = problem.arcs, np.zeros(len(problem.prizes))
    to_prize = np.where(problem.prizes > 0, 0.0, np.inf)
    if root == NO_ROOT:
        from_root = to_prize + (ascent.load.max() - ascent.load)
    else:
        from_root = np.full(len(to_prize), np.inf)
        from_root[root], to_prize[root] = 0, np.inf
    _distances(arcs, ascent.reduced, from_root, no_gains, room)
    _distances(arcs, ascent.reduced[arcs.twin], to_prize, no_gains, room)
    arc = from_root[arcs.tail[:-1]] + ascent.reduced + to_prize[arcs.head]
    arc[arcs.head == root] = np.inf
    return Surcharges(from_root + to_prize, arc, ascent.unpaid)


def eliminate(draft: Draft, arcs: Arcs, extra: Surcharges, room: float) -> None:
    """Keep only what a tree can use that is less than `room` above the bound."""
    too_dear = extra.arc >= room
    draft.edge_owner[too_dear[arcs.forward] & too_dear[arcs.twin[arcs.forward]]] = GONE
    draft.prizes[extra.absence >= room] = TERMINAL


def drawn_to(problem: TreeProblem, node: int) -> Flags:
    """The nodes from which a tree can grow to `node` at no loss, since prizes pay for the way."""
    loss = np.full(len(problem.prizes), np.inf)
    loss[node] = 0
    _distances(problem.arcs, problem.arcs.cost.copy(), loss, problem.prizes.copy(), 0.0)
    return loss <= 0


def _distances(arcs: Arcs, costs: Floats, distance: Floats, gains: Floats, limit: float) -> None:
    _spread(arcs, costs, distance, gains, limit, new_heap(len(gains)), np.zeros(len(gains), bool))


@compiled
def _spread(
    arcs: Arcs,
    costs: Floats,
    distance: Floats,
    gains: Floats,
    limit: float,
    heap: Heap,
    settled: Flags,
) -> None:
    """Dijkstra's search from the distances given, up to `limit`. Leaving a node earns its gain."""
    for node in range(len(distance)):
        if distance[node] <= limit and distance[node] < np.inf:
            push(heap, node, distance[node])
    while not is_empty(heap):
        node = pop(heap)
        settled[node] = True
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            other, reach = arcs.head[arc], distance[node] - gains[node] + costs[arc]
            if reach <= limit and reach < distance[other] and not settled[other]:
                distance[other] = reach
                push(heap, other, reach)
