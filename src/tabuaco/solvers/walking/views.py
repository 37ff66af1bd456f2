"""What a rule can see and do: an edge, the ant, a path, and the colony between sorties.

The names without an underscore are a promise to users, and docs/colonies/rules.md lists them. No
view takes an index from a rule, so no rule can reach outside the trial's arrays.
"""

from __future__ import annotations

import numpy as np

from tabuaco.kernels.arrays import AnyArray, signed
from tabuaco.kernels.compiling import unsigned
from tabuaco.solvers.walking import path_log, roulette, tau, trail
from tabuaco.solvers.walking.ledger import NO_PLACE, NO_PRIZE
from tabuaco.solvers.walking.marking import Series, view
from tabuaco.solvers.walking.state import NO_ARC, RuleError, WalkState


@view
class Edge:
    """An edge in one direction, from `source` to `target`, with the pheromone of one nest."""

    _state: WalkState
    _lane: int
    _arc: int

    @property
    def number(self) -> int:
        """The edge's row in `puzzle.edges`, which is the same in both directions."""
        return signed(self._state.arcs.edge[self._arc])

    @property
    def source(self) -> int:
        """The number of the node that the edge leaves."""
        return signed(self._state.arcs.tail[self._arc])

    @property
    def target(self) -> int:
        """The number of the node that the edge leads to."""
        return signed(self._state.arcs.head[self._arc])

    @property
    def cost(self) -> float:
        """The edge's cost."""
        return float(self._state.arcs.cost[self._arc])

    @property
    def attraction(self) -> float:
        """The paper's a, from -1 to 1. It is positive toward a prize."""
        attraction = self._state.attraction
        return float(attraction.stored[self._lane, self._arc] * attraction.header[0].scale)

    @property
    def repulsion(self) -> float:
        """The paper's r, from -1 to 1. It is negative toward a dead end."""
        repulsion = self._state.repulsion
        return float(repulsion.stored[self._lane, self._arc] * repulsion.header[0].scale)

    @property
    def tau(self) -> float:
        """The pheromone of the textbooks, which a rule may also set."""
        values = self._state.tau
        return float(max(values.stored[self._lane, self._arc] * values.scale[0], values.least))

    @tau.setter
    def tau(self, value: float) -> None:
        if not 0 <= value < np.inf:
            raise RuleError("a rule set edge.tau to a value that is negative or not finite")
        values = self._state.tau
        values.stored[self._lane, self._arc] = value / values.scale[0]

    @property
    def visibility(self) -> float:
        """A number in proportion to (1 / cost) ** beta among the edges of `source`."""
        return float(self._state.visibility.by_arc[self._arc])

    @property
    def is_homeward(self) -> bool:
        """Whether this is the ant's way back toward its nest."""
        return bool(self._arc == self._state.home)

    @property
    def weight(self) -> float:
        """In the rule `choose`, the edge's weight after the walk has halved or closed it."""
        state = self._state
        _require_weights(state)
        return float(state.weights[unsigned(self._arc - state.arcs.first[state.node])])

    @property
    def ant(self) -> Ant:
        """The ant that is out, or that was out last."""
        return Ant(self._state)

    def lay_attraction(self, rho: float, target: float) -> None:
        """Set attraction <- rho * attraction + (1 - rho) * target."""
        state = self._state
        trail.deposit(state.attraction, state.arcs, self._lane, self._arc, rho, float(target))

    def lay_repulsion(self, rho: float, target: float) -> None:
        """Set repulsion <- rho * repulsion + (1 - rho) * target."""
        state = self._state
        trail.deposit(state.repulsion, state.arcs, self._lane, self._arc, rho, float(target))

    def __repr__(self) -> str:
        return (
            f"<edge {self.source} -> {self.target}: cost {self.cost:g}, "
            f"attraction {self.attraction:.3g}, repulsion {self.repulsion:.3g}>"
        )


@view
class Ant:
    """The ant that is out on a sortie."""

    _state: WalkState

    @property
    def node(self) -> int:
        """The number of the node that the ant is on."""
        return signed(self._state.node)

    @property
    def age(self) -> int:
        """The moves that the ant has made in this sortie."""
        return self._state.age

    @property
    def path_cost(self) -> float:
        """The cost of the ant's way home."""
        return float(self._state.stack.cost[self._state.level])

    @property
    def sortie(self) -> int:
        """The number of this sortie, from 1."""
        return signed(self._state.ledger.tally[0].sorties)

    @property
    def progress(self) -> float:
        """The share of the trial's budget that is spent, from 0 to 1."""
        return self._state.progress

    @property
    def repulsion_rho(self) -> float:
        """The rho that the schedule of repulsion gives to this sortie."""
        return self._state.repulsion_rho

    @property
    def edges(self) -> Exits:
        """The edges that leave the ant's node, the homeward one included."""
        state = self._state
        return Exits(state, signed(state.arcs.first[state.node]), signed(roulette.degree(state)))

    @property
    def is_at_nest(self) -> bool:
        """Whether the ant is on its own nest."""
        return bool(self._state.home == NO_ARC)

    @property
    def is_at_prize(self) -> bool:
        """Whether the ant's node has a prize."""
        return bool(self._state.ledger.bar[self._state.node] != NO_PRIZE)

    @property
    def is_deterred(self) -> bool:
        """Whether every edge but the homeward one deters (r < 0), as at a leaf."""
        state = self._state
        deterring = state.repulsion.deterring[state.lane, state.node]
        exits = signed(roulette.degree(state))
        if deterring < exits - 1:
            return False
        if state.home == NO_ARC:
            return bool(deterring == exits)
        return bool(deterring - (state.repulsion.stored[state.lane, state.home] < 0) == exits - 1)

    def random(self) -> float:
        """Draw a number from [0, 1), from the stream that the trial's seed starts."""
        return roulette.uniform(self._state)

    def draw_edge(self, at_least: float | None = None) -> Edge:
        """In the rule `choose`, draw an edge with a chance in proportion to its weight.

        Edges that weigh less than `at_least` are left out, but the heaviest never are.
        """
        state = self._state
        _require_weights(state)
        if at_least is None:
            return Edge(state, state.lane, roulette.draw_in_proportion(state))
        return Edge(state, state.lane, roulette.draw_among_heavy(state, at_least))

    def __repr__(self) -> str:
        return f"<ant of sortie {self.sortie} on node {self.node}, after {self.age} moves>"


@view
class AntPath:
    """A loop-free path from a nest to a prize."""

    _state: WalkState
    _records: AnyArray  # PATH records
    _place: int
    _is_in_ledger: bool  # If not, it is in the path log.

    @property
    def prize(self) -> int:
        """The number of the prize's node."""
        return signed(self._records[self._place].prize)

    @property
    def cost(self) -> float:
        """The sum of the edges' costs."""
        return float(self._records[self._place].cost)

    @property
    def quality(self) -> float:
        """The cost of the best path so far to the same prize, divided by this one's."""
        best = self._state.ledger.best[self.prize]
        if self.cost <= best:
            return 1.0
        if best == NO_PRIZE:
            return 0.0
        return float(best / self.cost)

    @property
    def rho(self) -> float:
        """The rho of attraction in the path's sortie, raised if the path was not the best."""
        return float(self._records[self._place].rho)

    @property
    def rank(self) -> int:
        """The path's place among those of `colony.paths` to its prize. The cheapest has 0."""
        return signed(self._records[self._place].rank)

    @property
    def is_worst(self) -> bool:
        """Whether this is the dearest of `colony.paths` to its prize."""
        return bool(self._records[self._place].is_worst)

    @property
    def best(self) -> AntPath:
        """The best path so far to the same prize. A prize on a nest has none, and gives this."""
        ledger = self._state.ledger
        place = ledger.best_place[self.prize]
        if place == NO_PLACE:
            return self
        return AntPath(self._state, ledger.best_paths, signed(place), True)

    @property
    def edges(self) -> PathEdges:
        """The path's edges, from the prize back to the nest. Each points toward the prize."""
        record = self._records[self._place]
        lane = unsigned(record.lane)
        return PathEdges(self._state, record.last, record.length, lane, self._is_in_ledger)

    def __repr__(self) -> str:
        return f"<path to node {self.prize}: cost {self.cost:g}, {len(self.edges)} edges>"


@view
class Colony:
    """The whole colony, at an update between sorties."""

    _state: WalkState

    @property
    def sorties(self) -> int:
        """The sorties that have been made."""
        return signed(self._state.ledger.tally[0].sorties)

    @property
    def idle_sorties(self) -> int:
        """The sorties since a path last improved, or since the last reset."""
        return self.sorties - signed(self._state.ledger.tally[0].idle_since)

    @property
    def progress(self) -> float:
        """The share of the trial's budget that is spent, from 0 to 1."""
        return self._state.progress

    @property
    def claims(self) -> StoredPaths:
        """The paths by which ants claimed a prize since the last update, in order of time."""
        log = self._state.log
        return StoredPaths(self._state, 0, log.counts[0].claims, log.claims, False)

    @property
    def paths(self) -> RankedPaths:
        """The paths by which ants reached a prize since the last update, best or not."""
        path_log.rank_arrivals(self._state)
        return RankedPaths(self._state, 0, self._state.log.counts[0].arrivals)

    @property
    def best_paths(self) -> StoredPaths:
        """The best path so far to each located prize."""
        ledger = self._state.ledger
        return StoredPaths(self._state, 0, ledger.tally[0].best_paths, ledger.best_paths, True)

    @property
    def edges(self) -> AllEdges:
        """Every edge, in both directions and once for each nest."""
        return AllEdges(self._state, 0, self._state.repulsion.stored.size)

    def random(self) -> float:
        """Draw a number from [0, 1), from the stream that the trial's seed starts."""
        return roulette.uniform(self._state)

    def evaporate_attraction(self, keep: float) -> None:
        """Set attraction <- keep * attraction on every edge."""
        trail.evaporate(self._state.attraction, self._state.arcs, float(keep))

    def evaporate_repulsion(self, keep: float) -> None:
        """Set repulsion <- keep * repulsion on every edge."""
        trail.evaporate(self._state.repulsion, self._state.arcs, float(keep))

    def evaporate_tau(self, keep: float) -> None:
        """Set tau <- keep * tau on every edge, down to the colony's least tau."""
        tau.evaporate(self._state.tau, float(keep))

    def reset(self) -> None:
        """Put attraction and tau back to their first values. Repulsion and best paths stay."""
        self.evaporate_attraction(0.0)
        tau.reset(self._state.tau)
        self._state.ledger.tally[0].idle_since = self.sorties

    def __repr__(self) -> str:
        return f"<colony after {self.sorties} sorties, with {len(self.best_paths)} best paths>"


@view
class Exits(Series[Edge]):
    """The edges that leave the ant's node."""

    _state: WalkState
    _start: int
    _count: int

    def _item(self, cursor: int) -> Edge:
        return Edge(self._state, self._state.lane, unsigned(cursor))


@view
class AllEdges(Series[Edge]):
    """All arcs of all lanes."""

    _state: WalkState
    _start: int
    _count: int

    def _item(self, cursor: int) -> Edge:
        lane, arc = divmod(cursor, len(self._state.arcs.head))
        return Edge(self._state, unsigned(lane), unsigned(arc))


@view
class PathEdges(Series[Edge]):
    """The edges of a path, last first."""

    _state: WalkState
    _start: int
    _count: int
    _lane: int
    _is_in_ledger: bool

    def _item(self, cursor: int) -> Edge:
        state = self._state
        if self._is_in_ledger:
            return Edge(state, self._lane, state.ledger.path_arcs[cursor])
        return Edge(state, self._lane, unsigned(state.log.links[cursor].arc))

    def _after(self, cursor: int) -> int:
        if self._is_in_ledger:
            return cursor - 1
        return signed(self._state.log.links[cursor].previous)


@view
class StoredPaths(Series[AntPath]):
    """Paths in the order of their records."""

    _state: WalkState
    _start: int
    _count: int
    _records: AnyArray
    _is_in_ledger: bool

    def _item(self, cursor: int) -> AntPath:
        return AntPath(self._state, self._records, cursor, self._is_in_ledger)


@view
class RankedPaths(Series[AntPath]):
    """The arrivals of the path log, by prize and then by rank."""

    _state: WalkState
    _start: int
    _count: int

    def _item(self, cursor: int) -> AntPath:
        log = self._state.log
        return AntPath(self._state, log.arrivals, log.order[cursor], False)


def _require_weights(state: WalkState) -> None:
    if not state.is_weighed:
        raise RuleError("edge.weight and ant.draw_edge work in the rule choose only")
