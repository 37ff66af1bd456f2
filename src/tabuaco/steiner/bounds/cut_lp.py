"""The directed cut LP of a rooted problem. Koch and Martin (1998), Networks 32.

Direct a tree away from its root. Let x(a) say whether it holds the arc a, and y(v) the node v.

    minimise  sum of cost(a) x(a) + sum of prize(v) (1 - y(v))
    where     x(arcs into v) = y(v)      for each node but the root
              x(arcs into W) >= y(v)     for each set W that holds v and not the root
              x(arcs out of v) >= y(v)   for each node without a prize: the flow balance

There are too many cuts to list, so the LP starts from those of a dual ascent, gains those that its
solution violates, and loses those that stay slack.
"""

import math
from typing import Any

import numpy as np
from scipy.sparse import csr_array, eye_array, hstack, vstack

from tabuaco.kernels.arrays import Flags, Floats, Indices, Ints
from tabuaco.steiner.bounds.dual_ascent import new_ascent
from tabuaco.steiner.bounds.linear_programme import LinearProgramme
from tabuaco.steiner.bounds.separation import (
    Cuts,
    ascend_with_cuts,
    new_cuts,
    new_network,
    separate,
)
from tabuaco.steiner.context import SearchContext
from tabuaco.steiner.limits import SLICE
from tabuaco.steiner.problem import TERMINAL, TreeProblem

_LEAST_VIOLATION = 1e-4  # a row that is violated by less counts as satisfied
_WEIGHT_SKEW = 3  # random weights are raised to this power, so that ascents differ widely
_DECIMALS_COMPARED = 6  # nodes whose values agree to this many decimals are taken in random order


class CutLp:
    """The LP's columns are the arcs, and then the nodes."""

    def __init__(self, problem: TreeProblem, search: SearchContext) -> None:
        arcs = problem.arcs
        self.arc_count = len(arcs.head)
        self._problem = problem
        self._search = search
        self._settings = search.settings
        self._cut_buffer = np.empty(self.arc_count, np.int64)

        node_count = len(problem.prizes)
        is_terminal = problem.prizes == TERMINAL
        is_usable = (arcs.head != problem.root) & (arcs.cost < np.inf)
        # These are the limits of the columns in all trees that would beat the incumbent.
        self.lower = np.append(np.zeros(self.arc_count), is_terminal)
        self.upper = np.append(is_usable, np.ones(node_count))

        finite_prizes = np.where(is_terminal, 0, problem.prizes)
        entry_costs = _unavoidable_entry_costs(problem, is_usable)
        arc_costs = np.where(is_usable, arcs.cost - entry_costs[arcs.head], 0.0)

        into = _incidence(arcs.head, node_count)
        out_of = _incidence(arcs.tail[:-1], node_count)
        each_node = eye_array(node_count, format="csr")
        in_degrees = hstack([into, -each_node], "csr")[np.arange(node_count) != problem.root]
        self.lp = LinearProgramme(
            constant=math.fsum([*finite_prizes.tolist(), *entry_costs.tolist()]),
            costs=np.append(arc_costs, -finite_prizes),
            equations=self._without_zero_columns(in_degrees),
            limits=search.limits,
            settings=search.settings,
        )
        self.lp.add_rows(self._ascent_cuts(np.ones(self.arc_count)))
        self.fix_nodes({})

        # The pool's rows wait outside the LP until they are violated. It starts with the flow
        # balances, with rows that let an edge be used only if each of its ends is held, and with
        # the cuts of further ascents, which spare many rounds of separation.
        flow_balances = hstack([out_of, -each_node], "csr")[problem.prizes == 0]
        rows = [flow_balances, _held_ends(problem)]
        random = np.random.default_rng(search.random_stream.getrandbits(32))
        for _ in range(search.settings.pool_ascents):
            rows.append(self._ascent_cuts(random.random(self.arc_count) ** _WEIGHT_SKEW))
        self._pool = _distinct(self._without_zero_columns(vstack(rows, "csr")), random)

    @property
    def arc_values(self) -> Floats:
        return self.lp.values[: self.arc_count]

    @property
    def node_values(self) -> Floats:
        return self.lp.values[self.arc_count :]

    def fix_nodes(self, fixed: dict[int, bool]) -> None:
        """Give the LP the limits of one branch, whose trees hold or lack each of these nodes."""
        lower = self.lower.copy()
        upper = self.upper.copy()
        for node, holds in fixed.items():
            column = self.arc_count + node
            lower[column] = upper[column] = holds
        self.lp.set_limits(lower, upper)

    def add_violated_rows(self) -> int:
        """Add the rows that the solution violates, retire slack ones, and count the new rows."""
        is_violated = self._pool @ self.lp.values < -_LEAST_VIOLATION
        rows = vstack([self._pool[is_violated], self._violated_cuts()], "csr")
        self._pool = self._pool[~is_violated]
        self._retire_slack_rows()
        self.lp.add_rows(rows)
        self._search.limits.spend(100_000 + self._pool.nnz)
        return int(rows.shape[0])

    def _retire_slack_rows(self) -> None:
        """Move the rows that have long been slack to the pool, or drop them if it is full."""
        is_stale = self.lp.slack_rounds >= self._settings.cut_most_slack_rounds
        if not is_stale.any():
            return
        stale_rows = self.lp.remove_rows(is_stale)
        if self._pool.nnz < self._settings.pool_entries_per_arc * self.arc_count:
            self._pool = vstack([self._pool, stale_rows], "csr")

    def _ascent_cuts(self, weights: Floats) -> Any:
        """Return the rows of the sets that a dual ascent raises, with these weights of the arcs."""
        cuts = new_cuts(self._settings.first_cuts_entries_per_arc * self.arc_count)
        ascent = new_ascent(self._problem, weights)
        ascent.reduced[self.upper[: self.arc_count] == 0] = np.inf
        while not ascent.is_over:
            work = ascend_with_cuts(self._problem.arcs, ascent, cuts, self._cut_buffer, SLICE)
            self._search.limits.spend(work)
        return self._rows_of(cuts)

    def _violated_cuts(self) -> Any:
        """Find violated cuts by maximum flows, with the arcs' values as capacities."""
        arcs = self._problem.arcs
        is_usable = self.upper[: self.arc_count] > 0
        network = new_network(arcs, self.arc_values, is_usable, self._problem.root)
        sinks = self._sinks()
        demands = self.node_values[sinks]
        cuts = new_cuts(self._settings.new_cuts_entries_per_arc * self.arc_count)
        self._search.limits.in_slices(
            separate, len(sinks), arcs, network, sinks, demands, cuts, self._cut_buffer
        )
        return self._rows_of(cuts)

    def _sinks(self) -> Ints:
        """List the prized or fixed nodes that the solution holds, by falling value."""
        values = self.node_values
        is_wanted = (self._problem.prizes > 0) | (self.lp.lower[self.arc_count :] > 0)
        sinks = np.flatnonzero(is_wanted & (values > self._settings.cut_least_node_value))
        seed = self._search.random_stream.getrandbits(32)
        sinks = np.random.default_rng(seed).permutation(sinks)
        sinks = sinks[np.argsort(-values[sinks].round(_DECIMALS_COMPARED), kind="stable")]
        without_root: Ints = sinks[sinks != self._problem.root]
        return without_root

    def _rows_of(self, cuts: Cuts) -> Any:
        """Turn cuts into a sparse matrix, with 1 at their arcs and -1 at their nodes."""
        row_count = cuts.row_count[0]
        starts = cuts.starts[: row_count + 1]
        columns = cuts.columns[: starts[-1]]
        entries = np.where(columns < self.arc_count, 1.0, -1.0)
        rows = csr_array((entries, columns, starts), (row_count, len(self.upper)))
        return self._without_zero_columns(rows)

    def _without_zero_columns(self, rows: Any) -> Any:
        """Drop, in place, the entries of the columns that can only be 0."""
        rows.data *= self.upper[rows.indices]
        rows.eliminate_zeros()
        return rows


def _unavoidable_entry_costs(problem: TreeProblem, is_usable: Flags) -> Floats:
    """Return the cost of the cheapest arc into each terminal, and 0 for all other nodes.

    Every tree enters a terminal once, so that much is a constant, which the LP need not see.
    """
    arcs = problem.arcs
    cheapest = np.full(len(problem.prizes), np.inf)
    np.minimum.at(cheapest, arcs.head[is_usable], arcs.cost[is_usable])
    cheapest[(problem.prizes != TERMINAL) | (cheapest == np.inf)] = 0
    return cheapest


def _held_ends(problem: TreeProblem) -> Any:
    """Make the rows x(arcs between u and v, either way) <= y(u), for each neighbour v of each u."""
    arcs = problem.arcs
    node_count = len(problem.prizes)
    ordered_pairs = arcs.tail[:-1].astype(np.int64) * node_count + arcs.head
    _, first_arcs, pair_of = np.unique(ordered_pairs, return_index=True, return_inverse=True)
    one_way = _incidence(pair_of, len(first_arcs))
    other_way = _incidence(pair_of[arcs.twin], len(first_arcs))
    return hstack([-one_way - other_way, _incidence(arcs.tail[first_arcs], node_count).T], "csr")


def _distinct(rows: Any, random: np.random.Generator) -> Any:
    """Drop repeated rows, which are told by their products with a random vector."""
    _, firsts = np.unique(rows @ random.integers(2**32, size=rows.shape[1]), return_index=True)
    return rows[np.sort(firsts)]


def _incidence(ends: Indices | Ints, node_count: int) -> Any:
    """Make the matrix of nodes by arcs that has a 1 at the given end of each arc."""
    arc_count = len(ends)
    return csr_array((np.ones(arc_count), (ends, np.arange(arc_count))), (node_count, arc_count))
