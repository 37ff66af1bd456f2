"""Two signs of stagnation, after Dorigo and Stuetzle, "Ant Colony Optimization", section 3.6."""

import math

import numpy as np

from tabuaco.kernels.arcs import Arcs
from tabuaco.kernels.arrays import AnyArray, Floats, Ints, spans

LAMBDA = 0.05


class Forks:
    """The visited nodes that have several edges, each once for every lane that visited it.

    Most nodes of a large graph are seldom seen, so each mean is weighted by visits. A leaf
    offers no choice, and is left out: a colony that learnt to avoid leaves would seem less sure.
    """

    def __init__(self, arcs: Arcs, visits: Ints) -> None:
        first = arcs.first.astype(np.int64)
        degrees = np.diff(first)
        lanes, nodes = np.nonzero((visits > 0) & (degrees > 1))
        self._visits = visits[lanes, nodes]
        self._degrees = degrees[nodes]
        # The forks' exits stand one fork after another, as places in an array by lane and arc.
        self._exits = spans(lanes * len(arcs.head) + first[nodes], self._degrees)
        self._starts = np.cumsum(self._degrees) - self._degrees

    def entropy(self, odds: Floats, greedy_share: float) -> float:
        """Return the mean of -sum(p * ln p), where p is the chance that an ant takes an exit.

        With the chance `greedy_share` an ant draws among the exits of the highest odds alone.
        """
        exit_odds = odds.take(self._exits)
        is_highest = exit_odds == self._at_each_exit(np.maximum, exit_odds)
        chances = (1 - greedy_share) * self._shares(exit_odds)
        chances += greedy_share * self._shares(exit_odds * is_highest)
        logarithms = np.log(chances, out=np.zeros_like(chances), where=chances > 0)
        return self._mean_sum(-chances * logarithms)

    def branching_factor(self, pheromone: Floats) -> float:
        """Return the mean count of exits with at least min + lambda * (max - min) of pheromone."""
        values = pheromone.take(self._exits)
        least = self._at_each_exit(np.minimum, values)
        most = self._at_each_exit(np.maximum, values)
        return self._mean_sum(1.0 * (values >= least + LAMBDA * (most - least)))

    def _at_each_exit(self, operation: np.ufunc, values: Floats) -> Floats:
        """Reduce the values of each fork's exits, and give every exit the result of its fork."""
        return np.repeat(operation.reduceat(values, self._starts), self._degrees)

    def _shares(self, values: Floats) -> Floats:
        """Return each exit's share of its fork's sum, or 0 where that sum is 0."""
        totals = self._at_each_exit(np.add, values)
        shares: Floats = np.divide(values, totals, out=np.zeros_like(values), where=totals > 0)
        return shares

    def _mean_sum(self, values: AnyArray) -> float:
        """Add up the values of each fork's exits, and return the mean over the forks."""
        if not len(self._visits):
            return math.nan
        return float(np.average(np.add.reduceat(values, self._starts), weights=self._visits))
