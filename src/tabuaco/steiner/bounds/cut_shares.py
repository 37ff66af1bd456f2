"""A series of dual ascents that remembers which terminal raised each set."""

import numpy as np

from tabuaco.kernels.arcs import Arcs
from tabuaco.kernels.arrays import Floats, Ints
from tabuaco.kernels.compiling import compiled
from tabuaco.steiner.bounds.ascent_series import AscentSeries
from tabuaco.steiner.bounds.dual_ascent import Ascent, grow, settle
from tabuaco.steiner.heap import is_empty, pop
from tabuaco.steiner.problem import TreeProblem


class SharedSeries(AscentSeries):
    """For a rooted problem whose prizes are the `terminals`, which some tree joins."""

    def __init__(self, problem: TreeProblem, terminals: Ints) -> None:
        super().__init__(problem)
        self._row = np.searchsorted(terminals, np.arange(len(problem.prizes)))
        # By terminal and node: the sum of y over the terminal's sets that hold the node.
        self._loads = np.zeros((len(terminals), len(problem.prizes)))
        self._terminals = terminals

    @property
    def shares(self) -> Floats:
        """By node and terminal: the sum of y over the terminal's sets that lack the node."""
        totals = self._loads[np.arange(len(self._loads)), self._terminals]
        return np.ascontiguousarray(totals - self._loads.T)

    def advance(self, most_work: int) -> int:
        return _ascend(self._problem.arcs, self.ascent, self._row, self._loads, most_work)

    def begin_again(self) -> None:
        self._loads *= self.kept
        super().begin_again()


@compiled
def _ascend(arcs: Arcs, ascent: Ascent, row: Ints, loads: Floats, most_work: int) -> int:
    work = 0
    while work < most_work and not is_empty(ascent.line):
        terminal = pop(ascent.line)
        size, raised, looked_at = grow(arcs, ascent, terminal)
        for node in ascent.members[:size]:
            loads[row[terminal], node] += max(raised - ascent.joined[node], 0.0)
        work += looked_at + settle(arcs, ascent, size, raised)
    return work
