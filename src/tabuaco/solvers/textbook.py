"""The colonies of the textbooks, as baselines for paths: each without and with repulsion."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from tabuaco.errors import whole_number
from tabuaco.kernels.arrays import Floats
from tabuaco.objectives.paths.answer import Solution
from tabuaco.objectives.rules import Rules
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.solvers.pheromone import REPULSION, Pheromone, check_settings
from tabuaco.solvers.walking.driver import KernelRun
from tabuaco.solvers.walking.touring import BEST_PATH, STATE, Tours, Updates, tour

_RANGES = dict.fromkeys(("q0", "keep", "local_keep"), (0.0, 1.0))
_RANGES |= {"beta": (0, 100), "tau_min": (1e-12, 1), "tau_max": (1, 1e12)}
_LEAST_VISIBILITY = 1e-200  # so that no weight underflows to 0, which means "entered"


class TextbookRun(KernelRun):
    def __init__(self, puzzle: Puzzle, rules: Rules, seed: int, solver: "TextbookSolver") -> None:
        lanes, repulsion = len(puzzle.nests), getattr(solver, "repulsion", None)
        super().__init__(puzzle, rules, seed, lanes, rules.claim == "until_solved", None, repulsion)
        self.updates = solver._updates(solver.update_every * rules.ants)
        self.tours = Tours(
            tau=np.ones((lanes, 2 * puzzle.edge_count)),
            visibility=_visibility(self.arcs.cost, solver.beta),
            entered=np.zeros(puzzle.node_count, np.int64),
            best_paths=np.zeros(puzzle.node_count, BEST_PATH),
            listing=np.empty(puzzle.node_count, np.int64),
            state=np.array([(1, 0)], STATE),
            repels=repulsion is not None,
        )

    def advance(self, pause: int) -> bool:
        self.make_room(len(self.ant.homeward))
        shared = self.arcs, self.trails.repulsion, self.ant, self.ledger, self.budget
        return tour(*shared, self.tours, self.updates, pause)

    @property
    def tau(self) -> Floats:
        """By lane and arc."""
        tau: Floats = self.tours.tau * self.tours.state["scale"][0]
        return np.maximum(tau, self.updates.tau_min, out=tau)

    def finish(self) -> Solution:
        """As attraction, maps get how much more tau an edge has one way than the other."""
        solution, tau, forward = super().finish(), self.tau, self.arcs.forward
        lead = tau.take(forward, axis=1) - tau.take(self.arcs.twin[forward], axis=1)
        return replace(solution, attraction=lead / self.updates.tau_max)


def _visibility(costs: Floats, beta: float) -> Floats:
    """(1 / cost) ** beta, scaled to 1 at the least positive cost, which a cost of 0 counts as."""
    if not (beta and costs.any()):
        return np.ones(len(costs))
    least = costs[costs > 0].min()
    visibility: Floats = np.maximum((least / np.maximum(costs, least)) ** beta, _LEAST_VISIBILITY)
    return visibility


@dataclass(frozen=True, kw_only=True)
class TextbookSolver:
    # Part of a trial's identity: raise it with any change to the moves that a seed gives.
    version: ClassVar[str] = "1"
    beta: float = 0.0
    update_every: int = 10

    def __post_init__(self) -> None:
        check_settings(self, _RANGES)
        every = whole_number("update_every", self.update_every, 1, 10**8)
        object.__setattr__(self, "update_every", every)

    def solve(self, puzzle: Puzzle, rules: Rules, seed: int) -> Solution:
        """Run one trial, unchecked: see `Solver.solve`."""
        return TextbookRun(puzzle, rules, seed, self).finish()

    def _updates(self, period: int) -> Updates:
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class Mmas(TextbookSolver):
    """MAX-MIN Ant System: tau starts at 1, evaporates, and only the best paths get a deposit.

    Parameters
    ----------
    beta : float, default 0
        An arc weighs ``tau * (1 / cost) ** beta``.
    update_every : int, default 10
        The iterations from one update of tau to the next.
    keep : float, default 0.98
        An update keeps this share of tau, and adds ``1 - keep`` along each best path.
    tau_min : float, default 0.1
        The lower limit of tau. The upper one is 1.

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

    def _updates(self, period: int) -> Updates:
        return Updates(period, self.keep, max_min=True, tau_min=self.tau_min)


@dataclass(frozen=True, kw_only=True)
class Acs(TextbookSolver):
    """Ant Colony System: tau starts at 1, rises along the best paths, and ants wear it down.

    Parameters
    ----------
    beta : float, default 0
        An arc weighs ``tau * (1 / cost) ** beta``.
    update_every : int, default 10
        The iterations from one global update to the next.
    q0 : float, default 0.5
        The chance that an ant takes the heaviest arc.
    keep : float, default 0.9
        A global update moves tau on each best path by the share ``1 - keep`` toward `tau_max`.
    local_keep : float, default 0.9
        A crossing moves the arc's tau by the share ``1 - local_keep`` toward 1.
    tau_max : float, default 3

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

    def _updates(self, period: int) -> Updates:
        return Updates(period, self.keep, self.tau_max, q0=self.q0, local_keep=self.local_keep)


@dataclass(frozen=True, kw_only=True)
class MmasTabu(Mmas):
    """`Mmas` with TabuACO's repulsion from dead ends, and no other difference.

    Parameters
    ----------
    beta, update_every, keep, tau_min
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
    beta, update_every, q0, keep, local_keep, tau_max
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
