"""What the colonies of the textbooks share, and two of them: MAX-MIN and Ant Colony System."""

import math
from dataclasses import dataclass, field
from typing import Any, ClassVar

from tabuaco.errors import flag, whole_number
from tabuaco.kernels.arrays import Floats
from tabuaco.solvers.pheromone import MIN_WEIGHT, REPULSION, Pheromone, check_settings
from tabuaco.solvers.protocol import LATER
from tabuaco.solvers.walking import path_log, tau
from tabuaco.solvers.walking.colony import WalkingColony
from tabuaco.solvers.walking.name_clashes import setting, taken_settings
from tabuaco.solvers.walking.needs import Needs
from tabuaco.solvers.walking.state import TrialArrays, WalkState
from tabuaco.solvers.walking.views import Ant, AntPath, Colony, Edge
from tabuaco.solvers.walking.visibility import rescale_if_wide

# Within these ranges no weight underflows or overflows.
LEAST_TAU = 1e-12
MOST_TAU = 1e12
_RANGES = {
    "alpha": (0, 10),
    "beta": (0, 100),
    "keep": (0, 1),
    "local_keep": (0, 1),
    "q0": (0, 1),
    "tau_min": (LEAST_TAU, 1),
    "tau_max": (1, MOST_TAU),
}


@dataclass(frozen=True, kw_only=True)
class TextbookSolver(WalkingColony):
    """A colony whose pheromone is tau. An update evaporates first, and then deposits."""

    beta: float = 0.0
    update_every: int = 10
    walk: str = field(default="tour", metadata=LATER)
    alpha: float = field(default=1.0, metadata=LATER)

    def __post_init__(self) -> None:
        super().__post_init__()
        taken = taken_settings(self)
        check_settings(self, {name: _RANGES[name] for name in _RANGES if name not in taken})
        self._check_count("update_every", 1)

    def weight(self, edge: Edge) -> float:
        """Return tau ** alpha * (1 / cost) ** beta * clip(1 + r, 0.01, 1)."""
        # A power takes longer than all the rest of a step.
        trail = edge.tau if self.alpha == 1 else edge.tau**self.alpha
        return float(trail * edge.visibility * min(max(1 + edge.repulsion, MIN_WEIGHT), 1.0))

    def evaporate(self: Any, colony: Colony) -> None:
        """Set tau <- keep * tau on every arc, down to the least tau."""
        colony.evaporate_tau(self.keep)

    def _look_around(self, state: WalkState) -> None:
        rescale_if_wide(state)

    def _end_iteration(self: Any, colony: Colony) -> None:
        """Evaporate repulsion as the paper does, and update tau when its time has come."""
        colony.evaporate_repulsion(self.repulsion.keep)
        if colony.sorties % (self.update_every * colony._state.budget.ants) == 0:
            self.evaporate(colony)
            self.deposit(colony)
            self.restart(colony)
            path_log.clear(colony._state)

    def _needs(self) -> Needs:
        return Needs(least_tau=LEAST_TAU, beta=self.beta, reads_paths=True, updates_at_end=False)

    def _attraction_shown(self, arrays: TrialArrays) -> Floats:
        """Return how much more tau each edge has one way than the other, from -1 to 1."""
        values = tau.arc_values(arrays.tau)
        forward = arrays.arcs.forward
        lead = values.take(forward, axis=1) - values.take(arrays.arcs.twin[forward], axis=1)
        shown: Floats = lead / self._full_tau(values)
        return shown

    def _full_tau(self, tau: Floats) -> float:
        """Return the upper limit of tau, or its greatest value if it has no limit."""
        return float(tau.max(initial=LEAST_TAU))

    def _check_count(self, name: str, least: int) -> None:
        """Check a setting that is a whole number, and store it as an int."""
        if name not in taken_settings(self):
            object.__setattr__(self, name, whole_number(name, getattr(self, name), least, 10**8))


@dataclass(frozen=True, kw_only=True)
class Mmas(TextbookSolver):
    """MAX-MIN Ant System: tau starts at 1, evaporates, and only the best paths get a deposit.

    Parameters
    ----------
    alpha, beta : float, default 1 and 0
        An arc weighs ``tau ** alpha * (1 / cost) ** beta``.
    walk : {"tour", "stack"}
        On a "tour" an ant enters no node twice. "stack" is the walk of the paper's colonies.
    update_every : int, default 10
        The iterations from one update of tau to the next.
    keep : float, default 0.98
        An update keeps this share of tau, and adds ``1 - keep`` along each best path.
    tau_min : float, default 0.1
        The lower limit of tau. The upper one is 1.
    iteration_best : bool, default False
        Whether a prize's best path is the best since the last update, and not the best so far.
    restart_after : int, default 0
        Tau goes back to 1 after so many sorties without a better path. With 0 it never does.

    References
    ----------
    Stuetzle and Hoos, "MAX-MIN Ant System", Future Generation Computer Systems 16(8), 2000.

    Examples
    --------
    >>> import tabuaco
    >>> tabuaco.solve(tabuaco.generate_puzzle(nodes=60), tabuaco.Mmas()).measures.repelled_edges
    0
    """

    name: ClassVar[str] = "mmas"
    keep: float = 0.98
    tau_min: float = 0.1
    iteration_best: bool = field(default=False, metadata=LATER)
    restart_after: int = field(default=0, metadata=LATER)

    def __post_init__(self) -> None:
        super().__post_init__()
        flag("iteration_best", setting(self, "iteration_best"))
        self._check_count("restart_after", 0)

    def deposit(self, colony: Colony) -> None:
        """Set tau <- min(tau + 1 - keep, 1) along the best path to each prize."""
        if self.iteration_best:
            for path in colony.paths:
                if path.rank == 0:
                    self._reward(path)
        else:
            for path in colony.best_paths:
                self._reward(path)

    def restart(self, colony: Colony) -> None:
        """Put tau back to its upper limit, once no path has improved for long enough."""
        if 0 < self.restart_after <= colony.idle_sorties:
            colony.reset()

    def _reward(self, path: AntPath) -> None:
        for edge in path.edges:
            edge.tau = min(edge.tau + (1 - self.keep), 1.0)

    def _needs(self) -> Needs:
        reads_paths = setting(self, "iteration_best")
        return super()._needs()._replace(least_tau=self.tau_min, reads_paths=reads_paths)

    def _full_tau(self, tau: Floats) -> float:
        return 1.0


@dataclass(frozen=True, kw_only=True)
class Acs(TextbookSolver):
    """Ant Colony System: tau starts at 1, rises along the best paths, and ants wear it down.

    Parameters
    ----------
    alpha, beta : float, default 1 and 0
        An arc weighs ``tau ** alpha * (1 / cost) ** beta``.
    walk : {"tour", "stack"}
        On a "tour" an ant enters no node twice. "stack" is the walk of the paper's colonies.
    update_every : int, default 10
        The iterations from one global update to the next.
    q0 : float, default 0.5
        The chance that an ant takes the heaviest arc.
    keep : float, default 0.9
        A global update moves tau on each best path by the share ``1 - keep`` toward `tau_max`.
    local_keep : float, default 0.9
        A crossing moves the arc's tau by the share ``1 - local_keep`` toward 1.
    tau_max : float, default 3
        The upper limit of tau. The lower one is 1.

    References
    ----------
    Dorigo and Gambardella, "Ant Colony System: a cooperative learning approach to the traveling
    salesman problem", IEEE Transactions on Evolutionary Computation 1(1), 1997.

    Examples
    --------
    >>> import tabuaco
    >>> tabuaco.solve(tabuaco.generate_puzzle(nodes=60), tabuaco.Acs(q0=0.3)).path_quality > 0.9
    True
    """

    name: ClassVar[str] = "acs"
    q0: float = 0.5
    keep: float = 0.9
    local_keep: float = 0.9
    tau_max: float = 3.0

    def choose(self, ant: Ant) -> Edge:
        """Apply the pseudo-random proportional rule: with the chance q0, take the heaviest edge."""
        is_greedy = self.q0 > 0 and ant.random() < self.q0
        return ant.draw_edge(at_least=math.inf if is_greedy else 0.0)

    def step(self, ant: Ant, edge: Edge) -> None:
        """Apply the local update, tau <- tau + (1 - local_keep) * (1 - tau)."""
        edge.tau += (1 - self.local_keep) * (1 - edge.tau)

    def evaporate(self, colony: Colony) -> None:
        """Evaporate nothing. Only crossings wear tau down."""

    def deposit(self, colony: Colony) -> None:
        """Set tau <- tau + (1 - keep) * (tau_max - tau) along the best path to each prize."""
        for path in colony.best_paths:
            for edge in path.edges:
                edge.tau += (1 - self.keep) * (self.tau_max - edge.tau)

    def _needs(self) -> Needs:
        return super()._needs()._replace(reads_paths=False, greedy_share=self.q0)

    def _full_tau(self, tau: Floats) -> float:
        return self.tau_max


@dataclass(frozen=True, kw_only=True)
class MmasTabu(Mmas):
    """`Mmas` with TabuACO's repulsion from dead ends, and no other difference.

    Parameters
    ----------
    alpha, beta, walk, update_every, keep, tau_min, iteration_best, restart_after
        As for `Mmas`.
    repulsion : Pheromone, default Pheromone(keep=1.0)
        With the repulsion r, an arc's weight is multiplied by ``clip(1 + r, 0.01, 1)``.

    Examples
    --------
    >>> import tabuaco
    >>> tabuaco.solve(tabuaco.generate_puzzle(), tabuaco.MmasTabu()).measures.repelled_edges > 0
    True
    """

    name: ClassVar[str] = "mmas_tabu"
    repulsion: Pheromone = REPULSION


@dataclass(frozen=True, kw_only=True)
class AcsTabu(Acs):
    """`Acs` with TabuACO's repulsion from dead ends, and no other difference.

    Parameters
    ----------
    alpha, beta, walk, update_every, q0, keep, local_keep, tau_max
        As for `Acs`.
    repulsion : Pheromone, default Pheromone(keep=1.0)
        With the repulsion r, an arc's weight is multiplied by ``clip(1 + r, 0.01, 1)``.

    Examples
    --------
    >>> import tabuaco
    >>> tabuaco.solve(tabuaco.generate_puzzle(), tabuaco.AcsTabu()).measures.repelled_edges > 0
    True
    """

    name: ClassVar[str] = "acs_tabu"
    repulsion: Pheromone = REPULSION
