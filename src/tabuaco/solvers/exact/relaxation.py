"""The bound of one subproblem, raised by one dual ascent after another.

A single ascent is greedy, and can stop well short of the linear relaxation's value. So each
further one scales all amounts down a little, and raises first the sets that the earlier ones
entered least by arcs free of surcharge. The share of ascents in which an arc was free, its
`usage`, estimates its value in the linear relaxation, and also shows where good trees lie.
"""

import math

import numpy as np

from tabuaco.arrays import Flags, Floats
from tabuaco.objectives.tree.problem import NO_ROOT, TERMINAL
from tabuaco.solvers.ascent import Ascent, ascend, new_ascent, partly_undone
from tabuaco.solvers.exact.allowance import SLICE, Allowance
from tabuaco.solvers.exact.subproblem import Subproblem
from tabuaco.solvers.surcharges import surcharges

_PATIENCE = 1.1
_MOST_KEPT = 0.9
_LEAST_WEIGHT = 0.01
_MEMORY = 5  # usage is a mean over about so many ascents
# It has stalled when so many ascents have closed less than this share of the gap.
_WINDOW, _WORTHWHILE = 8, 0.1
# Without a root the bound is a difference, and is lowered by this share of what is subtracted.
_CANCELLATION = 1e-12


class Relaxation:
    def __init__(self, sub: Subproblem, allowance: Allowance) -> None:
        self.sub, self._allowance = sub, allowance
        self._ascent: Ascent = new_ascent(sub.problem, sub.problem.root)
        self._bounds: list[float] = []  # the best so far, after each ascent
        self.usage = np.zeros(len(sub.problem.arcs.cost))
        # These two hold for the trees that would beat the incumbent.
        self._useless_arcs = np.zeros(len(self.usage), bool)
        self.needed_nodes: Flags = sub.problem.prizes == TERMINAL

    @property
    def bound(self) -> float:
        """That of the latest ascent, even if it was cut short."""
        bound = self.sub.offset + float(self._ascent.bound[0])
        if self.sub.problem.root == NO_ROOT:
            bound -= float(self._ascent.load.max()) * (1 + _CANCELLATION)
        return bound

    @property
    def useless_edges(self) -> Flags:
        arcs = self.sub.problem.arcs
        return self._useless_arcs[arcs.forward] & self._useless_arcs[arcs.twin[arcs.forward]]

    @property
    def found_root(self) -> bool:
        return self.sub.problem.root == NO_ROOT and bool(self.needed_nodes.any())

    @property
    def guide(self) -> Floats:
        """Costs by arc that lead ants to where the relaxation lies."""
        return self.sub.problem.arcs.cost * (1 - self.usage)

    def ascend(self) -> None:
        problem = self.sub.problem
        if self._bounds:
            kept = min(1 - 2 / (6 + len(self._bounds)), _MOST_KEPT)
            weights = self.usage + _LEAST_WEIGHT
            self._ascent = partly_undone(self._ascent, problem, problem.root, kept, weights)
            self._ascent.reduced[self._useless_arcs] = math.inf
            if problem.root != NO_ROOT:
                self._ascent.unpaid[self.needed_nodes] = TERMINAL
        while self._ascent.line.size[0]:
            self._allowance.spend(ascend(problem.arcs, self._ascent, _PATIENCE, SLICE))
        self._bounds.append(max([self.bound, *self._bounds[-1:]]))

    def learn(self, cutoff: float) -> None:
        """Note what the latest ascent says of the trees below `cutoff`, which exceeds its bound."""
        room = cutoff - self.bound
        surcharge = surcharges(self.sub.problem, self._ascent, room)
        self._useless_arcs |= surcharge >= room
        self.needed_nodes |= self._ascent.unpaid >= room
        self.usage += ((surcharge == 0) - self.usage) / min(len(self._bounds), _MEMORY)
        self._allowance.spend(5 * self.sub.size)

    def has_stalled(self, cutoff: float) -> bool:
        if len(self._bounds) <= _WINDOW:
            return False
        latest = self._bounds[-1]
        return latest - self._bounds[-1 - _WINDOW] < _WORTHWHILE * (cutoff - latest)

    def node_to_branch_on(self) -> int:
        """The likeliest root if there is none, or else the busiest node that is still in doubt."""
        arcs, prizes = self.sub.problem.arcs, self.sub.problem.prizes
        if self.sub.problem.root == NO_ROOT:
            return int(np.lexsort((prizes, self._ascent.load, prizes > 0))[-1])
        leaving = np.bincount(arcs.tail[:-1], self.usage, len(prizes))
        entering = np.bincount(arcs.head, self.usage, len(prizes))
        return int(np.where(self.needed_nodes, -1, leaving * entering).argmax())
