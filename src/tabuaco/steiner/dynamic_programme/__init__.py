"""The pruned dynamic programme, for a graph whose only prizes are a few hundred terminals.

    opt(S, v) = min over u and A in S of opt(A, u) + opt(S - A, u) + distance(u, v)

is the cost of the best tree that joins the set S of terminals to the node v: Dreyfus and Wagner
(1971), Networks 1, in the form of Erickson, Monma and Veinott (1987), Math. Operations Research
12. Only the states (S, v) that can be part of a better tree are kept. Separators rule most out
(Iwata and Shigemura, AAAI 2019), and a dual bound on the rest of the tree others (Hougardy,
Silvanus and Vygen 2017, Math. Programming Computation 9).
"""

import math
import weakref

import numpy as np

from tabuaco.steiner.bounds.cut_shares import SeriesWithShares
from tabuaco.steiner.context import SearchContext
from tabuaco.steiner.dynamic_programme.recursion import LEAST_STEPS_PER_TURN, take_turns
from tabuaco.steiner.dynamic_programme.tables import NONE, new_tables, with_room_to_finish
from tabuaco.steiner.dynamic_programme.turn import DualGraph, new_turn
from tabuaco.steiner.heuristics.pruning import span_and_prune
from tabuaco.steiner.limits import SLICE, MethodError
from tabuaco.steiner.problem import VALUE_TOLERANCE
from tabuaco.steiner.subproblem import Subproblem

_KERNEL_STEPS_PER_WORK = 2
_LARGEST_EXACT_SUM = 2**50  # sums of whole numbers up to this do not round
_NOISE_PER_GRAIN = 0.01  # all the noise in a tree stays below this share of the grain


class DynamicProgramme:
    """A method of the schedule. It has no bound until it ends, and then closes its subproblem."""

    def __init__(self, sub: Subproblem, search: SearchContext) -> None:
        tables_lock = search.limits.programme_tables
        if not tables_lock.acquire(blocking=False):
            raise MethodError("another dynamic programme holds the memory")
        weakref.finalize(self, tables_lock.release)
        self.bound = 0.0
        self._sub = sub
        self._search = search
        # In the kernel, a tree costs `_scale` times its true cost, plus at most `_most_noise`.
        self._scale = 1.0
        self._most_noise = 0.0
        self._graph = self._without_ties(_dual_graph(sub, search))
        node_count, terminal_count = self._graph.shares.shape
        self._tables = new_tables(node_count, terminal_count, search.settings.programme_memory)
        self._turn = new_turn(node_count, terminal_count, self._tables)
        self._tally = self._tables.tally[0]
        self._work_by_size = np.zeros(terminal_count + 1)

    @property
    def work_left(self) -> float:
        """Estimate the work that is left in two ways, and return the higher.

        Each size of set to come may take as long as the latest, or each waiting set as long as the
        mean set so far.
        """
        size = int(self._tally["size"])
        sizes_left = len(self._graph.terminals) // 2 - size + 1
        by_sizes = self._work_by_size[size - 1 : size + 1].max() * sizes_left
        sets_done = max(self._turn.counts["turns"][0], 1)
        by_sets = self._work_by_size.sum() * (self._tally["sets"] / sets_done - 1)
        return float(max(by_sizes, by_sets))

    def step(self) -> None:
        """Run the kernel for a while, and offer any better tree that it has found."""
        tally = self._tally
        steps_before = int(tally["steps"])
        size_before = int(tally["size"])
        cutoff = self._search.incumbent.cutoff - self._sub.offset
        tally["cutoff"] = min(tally["cutoff"], self._scale * cutoff + self._most_noise)
        most_steps = _KERNEL_STEPS_PER_WORK * self._search.settings.programme_step_work
        self._tables = with_room_to_finish(self._tables, most_steps // LEAST_STEPS_PER_TURN + 1)
        has_ended = take_turns(self._graph, self._tables, self._turn, steps_before + most_steps)
        if tally["best_states"][0] != NONE:
            self._offer_tree()
        if tally["is_full"]:
            raise MethodError("the dynamic programme has used up its memory")
        if has_ended:
            self.bound = math.inf

        work = (int(tally["steps"]) - steps_before) // _KERNEL_STEPS_PER_WORK
        sizes_seen = 1 + tally["size"] - size_before
        self._work_by_size[size_before : size_before + sizes_seen] += work / sizes_seen
        self._search.limits.spend(work)

    def _offer_tree(self) -> None:
        """Trace the best states back to their nodes, and offer the best tree on those."""
        pending = self._tally["best_states"].tolist()
        self._tally["best_states"] = NONE
        nodes = []
        while pending:
            number = pending.pop()
            if number != NONE:
                state = self._tables.states[number]
                nodes.append(state["node"])
                pending += [state["one"], state["other"]]
        tree = span_and_prune(self._sub.problem, np.array(nodes))
        self._search.incumbent.offer(tree, self._sub)

    def _without_ties(self, graph: DualGraph) -> DualGraph:
        """Where values come in steps, make costs whole and add noise that cannot change the best.

        Pruning needs a strictly cheaper way, so it would keep all of many equal trees. A tree has
        fewer edges than the graph has nodes, so its noise stays far below one step.
        """
        incumbent = self._search.incumbent
        problem = self._sub.problem
        grain = float(incumbent.precision.grain)
        if not grain:
            return graph
        scaled_grain = _LARGEST_EXACT_SUM // (incumbent.tree.value / grain + 1)
        most_edge_noise = int(_NOISE_PER_GRAIN * scaled_grain / len(problem.prizes))
        if not most_edge_noise:
            return graph
        self._scale = scaled_grain / grain
        self._most_noise = _NOISE_PER_GRAIN * scaled_grain
        noise = np.random.PCG64(0).random_raw(len(problem.costs)) % np.uint64(most_edge_noise)
        return graph._replace(
            cost=np.rint(graph.cost / grain) * scaled_grain + noise[problem.arcs.edge],
            shares=self._scale * graph.shares,
            base=self._scale * graph.base,
            margin=0.5,  # whole numbers that differ do so by more
        )


def _dual_graph(sub: Subproblem, search: SearchContext) -> DualGraph:
    """Run a series of dual ascents, and pack the last one with the graph for the kernel."""
    problem = sub.problem
    arcs = problem.arcs
    terminals = sub.terminals
    node_count = len(problem.prizes)
    cutoff = search.incumbent.cutoff - sub.offset
    series = SeriesWithShares(problem, terminals, search.settings)
    is_usable = np.ones(len(arcs.cost), bool)
    for _ in range(search.settings.programme_ascents):
        if series.count:
            series.begin_again()
        while not series.is_over:
            search.limits.spend(series.advance(SLICE))
        gap = series.widened(cutoff - series.bound)
        is_usable &= series.review(gap) < gap
        search.limits.spend(5 * sub.size + node_count * len(terminals) // 8)

    # Seen from another node than the root, a tree may use an edge in either direction. It still
    # never leaves a node that has no usable arc out, since that node can only be a leaf.
    tails = arcs.tail[:-1]
    can_be_inner = np.bincount(tails, is_usable, node_count) > 0
    is_usable_from_elsewhere = can_be_inner[tails] & (is_usable | is_usable[arcs.twin])
    terminal_at = np.full(node_count, NONE)
    terminal_at[terminals] = np.arange(len(terminals))
    return DualGraph(
        first=arcs.first,
        head=arcs.head,
        twin=arcs.twin,
        cost=arcs.cost.copy(),
        terminals=terminals,
        terminal_at=terminal_at,
        root=int(terminal_at[problem.root]),
        shares=series.shares,
        base=series.bound + np.array([series.costs.from_root, -series.ascent.load]),
        usable=np.array([is_usable, is_usable_from_elsewhere]),
        margin=VALUE_TOLERANCE * cutoff,
    )
