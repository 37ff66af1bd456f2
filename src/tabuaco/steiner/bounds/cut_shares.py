"""A series of dual ascents that remembers which terminal raised each set."""

import numpy as np

from tabuaco.kernels.arcs import Arcs
from tabuaco.kernels.arrays import Floats, Ints
from tabuaco.kernels.compiling import compiled
from tabuaco.steiner.bounds.ascent_series import AscentSeries
from tabuaco.steiner.bounds.dual_ascent import Ascent, apply_turn, grow_set
from tabuaco.steiner.heap import is_empty, pop
from tabuaco.steiner.problem import TreeProblem
from tabuaco.steiner.settings import SearchSettings


class SeriesWithShares(AscentSeries):
    """A series for a rooted problem whose only prizes are `terminals`, which some tree joins."""

    def __init__(self, problem: TreeProblem, terminals: Ints, settings: SearchSettings) -> None:
        super().__init__(problem, settings)
        node_count = len(problem.prizes)
        self._terminals = terminals
        self._row_of = np.searchsorted(terminals, np.arange(node_count))  # by a terminal's node
        # For each terminal and node, this sums y over the terminal's sets that hold the node.
        self._loads = np.zeros((len(terminals), node_count))

    @property
    def shares(self) -> Floats:
        """Return by node and terminal the sum of y over the terminal's sets that lack the node."""
        totals = self._loads[np.arange(len(self._loads)), self._terminals]
        return np.ascontiguousarray(totals - self._loads.T)

    def advance(self, most_work: int) -> int:
        return _ascend(self._problem.arcs, self.ascent, self._row_of, self._loads, most_work)

    def begin_again(self) -> None:
        self._loads *= self.kept_share
        super().begin_again()


@compiled
def _ascend(arcs: Arcs, ascent: Ascent, row_of: Ints, loads: Floats, most_work: int) -> int:
    """Go on with the ascent, and add what each turn raises to the loads of its terminal."""
    work = 0
    while work < most_work and not is_empty(ascent.active):
        terminal = pop(ascent.active)
        size, raised, growing_work = grow_set(arcs, ascent, terminal)
        for node in ascent.members[:size]:
            loads[row_of[terminal], node] += max(raised - ascent.joined_at[node], 0.0)
        work += growing_work + apply_turn(arcs, ascent, size, raised)
    return work
