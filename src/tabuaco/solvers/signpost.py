"""Signpost: this project's own extension, and no part of the paper."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from tabuaco.kernels.compiling import unsigned
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.solvers.pheromone import MIN_WEIGHT
from tabuaco.solvers.walking.colony import WalkingColony
from tabuaco.solvers.walking.ledger import record_find
from tabuaco.solvers.walking.needs import Needs
from tabuaco.solvers.walking.stack import openness
from tabuaco.solvers.walking.state import NO_ARC, WalkState
from tabuaco.solvers.walking.views import Ant, Edge

_AT_ONCE = 0.0  # This rho replaces the old value.
_MOST_CROSSINGS = 2**62


@dataclass(frozen=True)
class Signpost(WalkingColony):
    """Ants that leave the cheapest known way home at each node, as Bellman-Ford would.

    They prefer the edges that ants have crossed least, and close dead ends at once. The settings
    `claim` and `ants` of a trial do not affect them.

    Parameters
    ----------
    walk : {"stack", "tour"}
        As for `TabuAco`.

    Examples
    --------
    >>> import tabuaco
    >>> trial = tabuaco.solve(tabuaco.generate_puzzle(nodes=60), tabuaco.Signpost())
    >>> trial.measures.gap_pct
    0.0
    """

    name: ClassVar[str] = "signpost"

    def weight(self: Any, edge: Edge) -> float:
        """Return 1 for the least-crossed open edges, 0.01 for other open ones, and 0 if closed."""
        is_least_crossed = self._crossings[unsigned(edge.number)] == self._fewest_crossings[0]
        return (1.0 if is_least_crossed else MIN_WEIGHT) * (edge.repulsion >= 0)

    def step(self: Any, ant: Ant, edge: Edge) -> None:
        """Count the crossing, and relax the signposts at both ends of the edge."""
        self._crossings[unsigned(edge.number)] += 1
        arcs = ant._state.arcs
        self._relax(ant._state, edge._arc)
        self._relax(ant._state, arcs.twin[edge._arc])

    def is_dead_end(self: Any, ant: Ant) -> bool:
        """Tell whether all ways onward are closed. Neither any nest nor a prize is a dead end."""
        is_nest = self._way_home[ant._state.node] == NO_ARC
        return ant.is_deterred and not is_nest and not ant.is_at_prize

    def mark(self, ant: Ant) -> None:
        """Close the dead end for good."""
        for edge in ant.edges:
            edge.lay_repulsion(_AT_ONCE, 1.0 if edge.is_homeward else -1.0)

    def _look_around(self: Any, state: WalkState) -> None:
        """Find how often the least-crossed of the open edges has been crossed."""
        fewest = _MOST_CROSSINGS
        arc = state.arcs.first[state.node]
        while state.arcs.tail[arc] == state.node:
            edge = Edge(state, state.lane, arc)
            # A closed edge counts as crossed too often, which spares the processor a branch.
            is_closed = (openness(state, arc) == 0) | (edge.repulsion < 0)
            crossings = self._crossings[unsigned(edge.number)] + is_closed * _MOST_CROSSINGS
            fewest = min(fewest, crossings)
            arc = unsigned(arc + 1)
        self._fewest_crossings[0] = fewest

    def _relax(self: Any, state: WalkState, arc: int) -> None:
        """Point the arc's tail along it, if that is a cheaper way to a nest.

        Only a strict gain turns a signpost, so edges of cost 0 cannot make them point in a circle.
        """
        tail = state.arcs.tail[arc]
        cost = self._cost_home[state.arcs.head[arc]] + state.arcs.cost[arc]
        if cost < self._cost_home[tail]:
            self._cost_home[tail] = cost
            self._way_home[tail] = arc

    def _cost_of_claim(self: Any, state: WalkState) -> float:
        return float(self._cost_home[state.node])

    def _record_claim(self: Any, state: WalkState) -> None:
        """Follow the signposts from the prize to a nest, and record that path at its true cost.

        The true cost is lower than the signpost says if one nearer the nest has since improved.
        """
        arcs = state.arcs
        path = state.ledger.path_arcs[state.ledger.tally[0].path_arcs :]
        node = state.node
        length = 0
        while self._way_home[node] != NO_ARC:
            path[length] = arcs.twin[self._way_home[node]]
            node = arcs.head[self._way_home[node]]
            length += 1
        for place in range(length // 2):
            path[place], path[length - 1 - place] = path[length - 1 - place], path[place]
        cost = 0.0
        for place in range(length):
            cost += arcs.cost[path[place]]
        record_find(state, unsigned(node), cost, unsigned(length))

    def _needs(self) -> Needs:
        return Needs(follows_signposts=True)

    def _settings(self, puzzle: Puzzle) -> dict[str, Any]:
        cost_home = np.full(puzzle.node_count, np.inf)
        cost_home[puzzle.nests] = 0
        return super()._settings(puzzle) | {
            "_repels": True,
            "_cost_home": cost_home,  # by node: the cheapest known cost to a nest
            "_way_home": np.full(puzzle.node_count, NO_ARC, np.uint32),  # by node: the arc to take
            "_crossings": np.zeros(puzzle.edge_count, np.int64),  # by edge
            "_fewest_crossings": np.zeros(1, np.int64),
        }
