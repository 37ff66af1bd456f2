"""The directed cut LP of a rooted problem. Koch and Martin (1998), Networks 32.

Direct a tree away from its root. Let x(a) say whether it holds the arc a, and y(v) the node v.

    minimise  sum of cost(a) x(a) + sum of prize(v) (1 - y(v))
    where     x(arcs into v) = y(v)      for each node but the root
              x(arcs into W) >= y(v)     for each set W that holds v and not the root
              x(arcs out of v) >= y(v)   for each node without a prize: the flow balance

There are too many cuts to list, so the LP starts from those of a dual ascent, gains those that its
solution violates, and loses those that stay slack.
"""

from typing import Any

import numpy as np
from scipy.sparse import csr_array, eye_array, hstack, vstack

from tabuaco.kernels.arrays import Flags, Floats
from tabuaco.steiner.bounds.dual_ascent import new_ascent
from tabuaco.steiner.bounds.linear_programme import LinearProgramme
from tabuaco.steiner.bounds.separation import Cuts, ascend_with_cuts, new_cuts, new_flow, separate
from tabuaco.steiner.context import SearchContext
from tabuaco.steiner.limits import SLICE
from tabuaco.steiner.problem import TERMINAL, TreeProblem

# For each arc, the most entries of the first cuts, of those of one round, and of the pool.
_FIRST_ENTRIES, _NEW_ENTRIES, _POOL_ENTRIES = 40, 10, 100
_MOST_IDLE = 3
_VIOLATION = 1e-4


class CutLp:
    def __init__(self, problem: TreeProblem, search: SearchContext) -> None:
        self._problem, self._search, arcs = problem, search, problem.arcs
        self._arcs = count = len(arcs.head)
        self._entering = np.empty(count, np.int64)
        is_terminal, usable = problem.prizes == TERMINAL, arcs.head != problem.root
        prizes = np.where(is_terminal, 0, problem.prizes)
        # A terminal is entered once, so its cheapest arc is paid anyway, however dear.
        entry = np.full(len(prizes), np.inf)
        np.minimum.at(entry, arcs.head[usable], arcs.cost[usable])
        entry[~is_terminal | (entry == np.inf)] = 0
        self.constant = float(prizes.sum() + entry.sum())
        # The limits of the columns, for all trees that would be better.
        self.lower = np.append(np.zeros(count), is_terminal)
        self.upper = np.append(usable, np.ones(len(prizes)))

        shape, ones = (len(prizes), count), np.ones(count)
        into = csr_array((ones, (arcs.head, np.arange(count))), shape)
        out_of = csr_array((ones, (arcs.tail[:-1], np.arange(count))), shape)
        own = eye_array(len(prizes), format="csr")
        degrees = hstack([into, -own], "csr")[np.arange(len(prizes)) != problem.root]
        self.lp = LinearProgramme(
            np.append((arcs.cost - entry[arcs.head]) * usable, -prizes),
            self._trimmed(degrees),
            search.limits,
        )
        # Rows that wait until they are violated. An edge is used only if each end is held.
        balances = hstack([out_of, -own], "csr")[problem.prizes == 0]
        each = eye_array(count, format="csr")
        ends = hstack([-each - each[arcs.twin], out_of.T], "csr")
        self._pool = self._trimmed(vstack([balances, ends], "csr"))
        self.lp.add_rows(self._ascent_cuts(usable))
        self.lp.limit(self.lower.copy(), self.upper.copy())

    @property
    def arc_values(self) -> Floats:
        return self.lp.values[: self._arcs]

    @property
    def node_values(self) -> Floats:
        return self.lp.values[self._arcs :]

    def add_violated_rows(self) -> int:
        """Return how many."""
        lp = self.lp
        is_violated = self._pool @ lp.values < -_VIOLATION
        rows = vstack([self._pool[is_violated], self._violated_cuts()], "csr")
        self._pool = self._pool[~is_violated]
        if (stale := lp.idle >= _MOST_IDLE).any():
            stale_rows = lp.remove_rows(stale)
            if self._pool.nnz < _POOL_ENTRIES * self._arcs:
                self._pool = vstack([self._pool, stale_rows], "csr")
        lp.add_rows(rows)
        self._search.limits.spend(100_000 + self._pool.nnz)
        return int(rows.shape[0])

    def _ascent_cuts(self, usable: Flags) -> Any:
        problem, cuts = self._problem, new_cuts(_FIRST_ENTRIES * self._arcs)
        ascent = new_ascent(problem, problem.root)
        ascent.reduced[~usable] = np.inf
        while ascent.line.size[0]:
            work = ascend_with_cuts(problem.arcs, ascent, cuts, self._entering, SLICE)
            self._search.limits.spend(work)
        return self._rows_of(cuts)

    def _violated_cuts(self) -> Any:
        problem, held = self._problem, self.node_values
        is_sink = (problem.prizes > 0) | (self.lp.lower[self._arcs :] > 0)
        sinks = np.flatnonzero(is_sink & (held > 0.01))
        sinks = np.random.default_rng(self._search.chance.getrandbits(32)).permutation(sinks)
        sinks = sinks[np.argsort(-held[sinks].round(6), kind="stable")]
        sinks = sinks[sinks != problem.root]
        net = new_flow(problem.arcs, self.arc_values, self.upper[: self._arcs] > 0, problem.root)
        cuts = new_cuts(_NEW_ENTRIES * self._arcs)
        arguments = problem.arcs, net, sinks, held[sinks], cuts, self._entering
        self._search.limits.in_slices(separate, len(sinks), *arguments)
        return self._rows_of(cuts)

    def _rows_of(self, cuts: Cuts) -> Any:
        starts = cuts.starts[: cuts.rows[0] + 1]
        columns = cuts.columns[: starts[-1]]
        entries = np.where(columns < self._arcs, 1.0, -1.0)
        return self._trimmed(
            csr_array((entries, columns, starts), (len(starts) - 1, len(self.upper)))
        )

    def _trimmed(self, rows: Any) -> Any:
        """Without the columns that can only be 0."""
        rows.data *= self.upper[rows.indices]
        rows.eliminate_zeros()
        return rows
