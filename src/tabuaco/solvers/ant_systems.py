"""Ant System and its three descendants, written with the public rules alone.

A deposit adds a multiple of 1 - keep, so one path at every update holds an arc's tau at 1.
"""

from dataclasses import dataclass
from typing import ClassVar

from tabuaco.solvers.pheromone import REPULSION, Pheromone, check_settings
from tabuaco.solvers.textbook import MOST_TAU, TextbookSolver
from tabuaco.solvers.walking.memory import Memory
from tabuaco.solvers.walking.views import AntPath, Colony

_RANGES = {"elite": (0, 1e6), "mutation_rate": (0, 1), "mutation_power": (0, 1e6)}


def lay_tau(path: AntPath, amount: float) -> None:
    """Add the amount to tau on every edge of the path."""
    for edge in path.edges:
        edge.tau += amount


@dataclass(frozen=True, kw_only=True)
class AntSystem(TextbookSolver):
    """Ant System: all tau evaporates, and every path to a prize gets a deposit by its quality.

    Parameters
    ----------
    alpha, beta, walk, update_every
        As for `Mmas`.
    keep : float, default 0.98
        An update keeps this share of tau. Each path then adds ``(1 - keep) * quality``, where its
        quality is the cost of the best path to its prize, divided by its own.
    repulsion : Pheromone or bool, optional
        TabuACO's repulsion from dead ends, as in `MmasTabu`. True gives it the default settings.

    References
    ----------
    Dorigo, Maniezzo and Colorni, "Ant System: optimization by a colony of cooperating agents",
    IEEE Transactions on Systems, Man, and Cybernetics, Part B, 26(1), 1996.

    Examples
    --------
    >>> import tabuaco
    >>> solver = tabuaco.AntSystem(repulsion=True)
    >>> tabuaco.solve(tabuaco.generate_puzzle(), solver).measures.repelled_edges > 0
    True
    """

    name: ClassVar[str] = "ant_system"
    keep: float = 0.98
    repulsion: Pheromone | None = None

    def __post_init__(self) -> None:
        if isinstance(self.repulsion, bool):
            object.__setattr__(self, "repulsion", REPULSION if self.repulsion else None)
        super().__post_init__()
        check_settings(self, _RANGES)

    def deposit(self, colony: Colony) -> None:
        """Add (1 - keep) * quality along each path that ants took since the last update."""
        for path in colony.paths:
            lay_tau(path, (1 - self.keep) * path.quality)


@dataclass(frozen=True, kw_only=True)
class Elitist(AntSystem):
    """Elitist Ant System: Ant System, in which the best path so far to each prize gets more.

    Parameters
    ----------
    alpha, beta, walk, update_every, keep, repulsion
        As for `AntSystem`.
    elite : float, default 5
        Each best path gets the deposit of so many ants.

    References
    ----------
    Dorigo, Maniezzo and Colorni, "Ant System: optimization by a colony of cooperating agents",
    IEEE Transactions on Systems, Man, and Cybernetics, Part B, 26(1), 1996.

    Examples
    --------
    >>> import tabuaco
    >>> tabuaco.Elitist(elite=2).elite
    2.0
    """

    name: ClassVar[str] = "elitist"
    elite: float = 5.0

    def deposit(self, colony: Colony) -> None:
        """Deposit as Ant System does, and add (1 - keep) * elite along each best path."""
        super().deposit(colony)
        for path in colony.best_paths:
            lay_tau(path, (1 - self.keep) * self.elite)


@dataclass(frozen=True, kw_only=True)
class RankBased(AntSystem):
    """Rank-based Ant System: only the best few paths to a prize deposit, and the best so far most.

    Parameters
    ----------
    alpha, beta, walk, update_every, keep, repulsion
        As for `AntSystem`.
    ranks : int, default 6
        The best path so far deposits as so many ants do. The cheapest since the last update
        deposits as one ant less, the next as two less, and so on.

    References
    ----------
    Bullnheimer, Hartl and Strauss, "A new rank-based version of the Ant System: a computational
    study", Central European Journal for Operations Research and Economics 7(1), 1999.

    Examples
    --------
    >>> import tabuaco
    >>> tabuaco.RankBased(ranks=3).ranks
    3
    """

    name: ClassVar[str] = "rank_based"
    ranks: int = 6

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_count("ranks", 1)

    def deposit(self, colony: Colony) -> None:
        """Add (1 - keep) * quality * share, where the share falls by 1 with each rank."""
        for path in colony.best_paths:
            lay_tau(path, (1 - self.keep) * self.ranks)
        for path in colony.paths:
            share = self.ranks - 1 - path.rank
            if share > 0:
                lay_tau(path, (1 - self.keep) * share * path.quality)


@dataclass(frozen=True, kw_only=True)
class BestWorst(AntSystem):
    """Best-Worst Ant System: the best path gains, the worst loses, and trails mutate and restart.

    Parameters
    ----------
    alpha, beta, walk, update_every, keep, repulsion
        As for `AntSystem`.
    mutation_rate : float, default 0.3
        The chance that an update mutates an arc's tau, up or down.
    mutation_power : float, default 4
        A mutation's size is this, times the mean tau on the best paths, times the share of the
        remaining budget that has been spent since the last restart.
    restart_after : int, default 1000
        Tau goes back to 1 after so many sorties without a better path. With 0 it never does.

    References
    ----------
    Cordon, Fernandez de Viana, Herrera and Moreno, "A new ACO model integrating evolutionary
    computation concepts: the Best-Worst Ant System", ANTS 2000.

    Examples
    --------
    >>> import tabuaco
    >>> tabuaco.BestWorst(mutation_rate=0).mutation_rate
    0.0
    """

    name: ClassVar[str] = "best_worst"
    mutation_rate: float = 0.3
    mutation_power: float = 4.0
    restart_after: int = 1000

    # While a worst path is penalised, this has the edge by which the best one enters each node.
    _best_entry = Memory("node", start=-1)
    _progress_at_restart = Memory("trial")

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_count("restart_after", 0)

    def deposit(self, colony: Colony) -> None:
        """Add 1 - keep along each best path, penalise each worst one, and mutate."""
        for path in colony.best_paths:
            lay_tau(path, 1 - self.keep)
        for path in colony.paths:
            if path.is_worst:
                self._penalise(path)
        if self.mutation_rate > 0:
            self._mutate(colony)

    def restart(self, colony: Colony) -> None:
        """Put tau back to 1, once no path has improved for long enough."""
        if 0 < self.restart_after <= colony.idle_sorties:
            colony.reset()
            self._progress_at_restart[0] = colony.progress

    def _penalise(self, worst: AntPath) -> None:
        """Evaporate once more the arcs of the worst path that the best one does not have."""
        for edge in worst.best.edges:
            self._best_entry[edge.target] = edge.number
        for edge in worst.edges:
            if self._best_entry[edge.target] != edge.number:
                edge.tau *= self.keep
        for edge in worst.best.edges:
            self._best_entry[edge.target] = -1

    def _mutate(self, colony: Colony) -> None:
        """Shift tau on random arcs, by more the longer the last restart lies back."""
        total_tau = 0.0
        arcs = 0
        for path in colony.best_paths:
            for edge in path.edges:
                total_tau += edge.tau
                arcs += 1
        restarted = self._progress_at_restart[0]
        if arcs == 0 or restarted >= 1:
            return
        share = (colony.progress - restarted) / (1 - restarted)
        size = self.mutation_power * share * total_tau / arcs
        for edge in colony.edges:
            draw = colony.random()
            if draw < self.mutation_rate / 2:
                edge.tau = min(edge.tau + size, MOST_TAU)
            elif draw < self.mutation_rate:
                edge.tau = max(edge.tau - size, 0.0)
