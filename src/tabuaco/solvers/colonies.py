"""The paper's colonies: with neither pheromone, with either one, or with both."""

from dataclasses import dataclass
from typing import Any, ClassVar

from tabuaco.solvers.pheromone import ATTRACTION, MIN_WEIGHT, REPULSION, Pheromone, check_settings
from tabuaco.solvers.walking.choice import HUB_DEGREE, sample_at_hub, weigh_and_choose
from tabuaco.solvers.walking.colony import WalkingColony
from tabuaco.solvers.walking.marking import rarely
from tabuaco.solvers.walking.roulette import degree
from tabuaco.solvers.walking.state import NO_ARC, WalkState
from tabuaco.solvers.walking.views import Ant, Colony, Edge

ATTRACTS_ABOVE = 0.01


@dataclass(frozen=True, kw_only=True)
class PheromoneSolver(WalkingColony):
    """The rules of Haynes and Corns. A colony that lacks a pheromone never lays it."""

    def __post_init__(self) -> None:
        super().__post_init__()
        check_settings(self, {})

    def weight(self, edge: Edge) -> float:
        """Return p = clip((1 + a + r) / 2, 0.01, 1): our reconstruction of the paper's eq. 15."""
        return min(max((1 + edge.attraction + edge.repulsion) / 2, MIN_WEIGHT), 1.0)

    def is_dead_end(self, ant: Ant) -> bool:
        """Tell whether all ways onward deter (r < 0), and none of them attracts (a > 0.01)."""
        if not super().is_dead_end(ant):
            return False
        for edge in ant.edges:
            if not edge.is_homeward and edge.attraction > ATTRACTS_ABOVE:
                return False
        return True

    def deposit(self: Any, colony: Colony) -> None:
        """Set a <- rho * a + (1 - rho) along the path of each claim, toward its prize."""
        if self._attracts:
            for path in colony.claims:
                for edge in path.edges:
                    edge.lay_attraction(path.rho, 1.0)

    def evaporate(self: Any, colony: Colony) -> None:
        """Set value <- keep * value on every edge, for both pheromones."""
        colony.evaporate_attraction(self.attraction.keep)
        colony.evaporate_repulsion(self.repulsion.keep)

    def _next_arc(self: Any, state: WalkState) -> int:
        """Choose as every colony does, but spare a hub the weighing of all its edges."""
        if rarely(degree(state) > HUB_DEGREE) and not self._has_own_choice:
            arc = sample_at_hub(self, state)
            if arc != NO_ARC:
                return arc
        return weigh_and_choose(self, state)


@dataclass(frozen=True, kw_only=True)
class RandomAnts(PheromoneSolver):
    """Ants that remember their way home and lay no pheromone.

    Parameters
    ----------
    walk : {"stack", "tour"}
        In the paper's walk, "stack", an ant may turn back at any time. On a "tour" it enters no
        node twice, and steps back only when it is stuck.

    Examples
    --------
    >>> import tabuaco
    >>> trial = tabuaco.solve(tabuaco.generate_puzzle(nodes=60), tabuaco.RandomAnts())
    >>> trial.measures.repelled_edges
    0
    """

    name: ClassVar[str] = "random"


@dataclass(frozen=True, kw_only=True)
class Aco(PheromoneSolver):
    """The paper's reference solver: attraction only.

    Parameters
    ----------
    attraction : Pheromone, default Pheromone(keep=0.99)
        Laid along the path of each claim.
    walk : {"stack", "tour"}
        In the paper's walk, "stack", an ant may turn back at any time. On a "tour" it enters no
        node twice, and steps back only when it is stuck.

    References
    ----------
    Haynes and Corns, "Algorithm for a Tabu - Ant Colony Optimizer", IEEE CEC 2015.

    Examples
    --------
    >>> import tabuaco
    >>> trial = tabuaco.solve(tabuaco.generate_puzzle(nodes=60), tabuaco.Aco())
    >>> trial.measures.repelled_edges
    0
    """

    name: ClassVar[str] = "aco"
    attraction: Pheromone = ATTRACTION


@dataclass(frozen=True, kw_only=True)
class RepulsiveAco(PheromoneSolver):
    """TabuACO without its attraction.

    Parameters
    ----------
    repulsion : Pheromone, default Pheromone(keep=1.0)
        Laid on the edges of dead ends.
    walk : {"stack", "tour"}
        In the paper's walk, "stack", an ant may turn back at any time. On a "tour" it enters no
        node twice, and steps back only when it is stuck.

    Examples
    --------
    >>> import tabuaco
    >>> trial = tabuaco.solve(tabuaco.generate_puzzle(nodes=60), tabuaco.RepulsiveAco())
    >>> trial.measures.repelled_edges > 0
    True
    """

    name: ClassVar[str] = "repulsive"
    repulsion: Pheromone = REPULSION


@dataclass(frozen=True, kw_only=True)
class TabuAco(PheromoneSolver):
    """Haynes and Corns' TabuACO: attraction toward prizes, repulsion from dead ends.

    A subclass can override the rules `weight`, `choose`, `step`, `is_dead_end`, `mark`, `deposit`,
    `evaporate` and `restart`, as with every colony that walks. They run compiled.

    Parameters
    ----------
    attraction : Pheromone, default Pheromone(keep=0.99)
        Laid along the path of each claim.
    repulsion : Pheromone, default Pheromone(keep=1.0)
        Laid on the edges of dead ends.
    walk : {"stack", "tour"}
        In the paper's walk, "stack", an ant may turn back at any time. On a "tour" it enters no
        node twice, and steps back only when it is stuck.

    References
    ----------
    Haynes and Corns, "Algorithm for a Tabu - Ant Colony Optimizer", IEEE CEC 2015.

    Examples
    --------
    >>> import tabuaco
    >>> trial = tabuaco.solve(tabuaco.generate_puzzle(nodes=60), tabuaco.TabuAco())
    >>> trial.measures.repelled_edges > 0
    True
    """

    name: ClassVar[str] = "tabu"
    attraction: Pheromone = ATTRACTION
    repulsion: Pheromone = REPULSION
