"""Which method works next on a core: a rooted subproblem that reductions and ascents leave open.

Each method gets a share of the work, by what the graph looks like and by its own progress.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np

from tabuaco.errors import log
from tabuaco.steiner.context import SearchContext
from tabuaco.steiner.limits import MethodError
from tabuaco.steiner.problem import Kind, TreeProblem
from tabuaco.steiner.settings import SearchSettings
from tabuaco.steiner.subproblem import Subproblem

if TYPE_CHECKING:
    from tabuaco.steiner.blocks import Blocks
    from tabuaco.steiner.branch_and_cut import BranchAndCut
    from tabuaco.steiner.dynamic_programme import DynamicProgramme

BRANCHING = "branch_and_bound"
PROGRAMME = "dynamic_programme"
CUT_LP = "cut_lp"
BLOCKS = "blocks"
# The kinds of graph for which each method is valid.
KINDS = {BRANCHING: Kind.ANY, PROGRAMME: Kind.PLAIN, CUT_LP: Kind.ANY, BLOCKS: Kind.UNDIRECTED}


class Core:
    """The methods at work on one core, and the work that each has had.

    A core *on trial* has not had the thorough reductions, since the dynamic programme may end
    sooner than they would. If it is still open after a set amount of work, it gets them after all.
    """

    def __init__(
        self,
        sub: Subproblem,
        bound: float,
        search: SearchContext,
        other_cores: int,
        *,
        is_on_trial: bool = False,
    ) -> None:
        self.sub = sub
        self.is_on_trial = is_on_trial
        self.bound = bound  # the best that the dynamic programme or the LP has reached
        self.programme: DynamicProgramme | None = None
        self.lp: BranchAndCut | None = None
        self.blocks: Blocks | None = None
        self.work: Counter[str] = Counter()  # by method
        self._search = search
        self._settings = search.settings
        self._barred = {name for name, kinds in KINDS.items() if sub.problem.kind not in kinds}
        if other_cores >= search.settings.most_scheduled_cores:
            self._barred |= {PROGRAMME, CUT_LP}
        self._claimed: set[str] = set()  # the methods that a thread is at work on

    @property
    def has_failed_trial(self) -> bool:
        allowed = self._settings.trial_work + self._settings.trial_work_per_size * self.sub.size
        return self.is_on_trial and self.work.total() > allowed

    def next_method(self, without: Collection[str]) -> str:
        """Name the method that is furthest behind its share, other than those in `without`."""
        excluded = {*self._barred, *self._claimed, *without}
        if BLOCKS not in excluded:
            # The parts are searched by all methods. Branching improves the whole core's tree.
            is_behind = self.work[BLOCKS] <= self._blocks_allowance()
            return BLOCKS if is_behind else BRANCHING
        if self.programme is None and self._search.limits.programme_tables.locked():
            excluded.add(PROGRAMME)
        shares = {
            PROGRAMME: self._programme_share() / self._slowness_penalty(self.programme),
            CUT_LP: self._lp_share() / self._slowness_penalty(self.lp),
            BRANCHING: 1.0,
        }
        candidates = [name for name, share in shares.items() if share and name not in excluded]
        first_turn = self._settings.first_turn_work
        return min(candidates, key=lambda name: (first_turn + self.work[name]) / shares[name])

    def bar(self, name: str) -> None:
        """Give this method no more turns."""
        self._barred.add(name)

    @contextmanager
    def claiming(self, name: str) -> Iterator[None]:
        """Keep other threads from a method until the block ends. Bar it if it fails halfway."""
        self._claimed.add(name)
        try:
            yield
        except Exception:
            self.bar(name)
            raise
        finally:
            self._claimed.remove(name)

    def step(self, name: str) -> None:
        """Give one turn to the dynamic programme or the cut LP.

        A method that fails or runs out of memory gets no more turns, and the others go on.
        """
        try:
            method = self._started_programme() if name == PROGRAMME else self._started_lp()
            method.step()
            self.bound = max(self.bound, method.bound)
        except (MethodError, MemoryError):
            self.bar(name)
            if name == PROGRAMME:
                self.programme = None
            else:
                self.lp = None

    def _started_programme(self) -> DynamicProgramme:
        """Return the dynamic programme. Most searches need none, so it is imported only here."""
        if self.programme is None:
            with self._search.limits.paused():
                from tabuaco.steiner.dynamic_programme import DynamicProgramme
            self.programme = DynamicProgramme(self.sub, self._search)
        return self.programme

    def _started_lp(self) -> BranchAndCut:
        """Return branch and cut. Most searches need none, so HiGHS is imported only here."""
        if self.lp is None:
            try:
                with self._search.limits.paused():
                    from tabuaco.steiner.branch_and_cut import BranchAndCut
            except ImportError as error:
                log.warning(
                    "the search goes on without its LP, and may prove less; "
                    "reinstall highspy, which the LP needs (%s)",
                    error,
                )
                raise MethodError("the LP cannot be imported") from error
            self.lp = BranchAndCut(self.sub, self._search)
        return self.lp

    def _blocks_allowance(self) -> float:
        settings = self._settings
        return settings.blocks_head_start + settings.blocks_share * self.work[BRANCHING]

    def _slowness_penalty(self, method: DynamicProgramme | BranchAndCut | None) -> float:
        """Return the divisor of a method's share, which grows with the square of its forecast.

        It is 1 if the method expects to end soon, or within as much work as all have had so far.
        """
        if method is None:
            return 1.0
        acceptable_work = max(self._settings.short_forecast_work, self.work.total())
        return max(method.work_left / acceptable_work, 1) ** 2

    def _programme_share(self) -> float:
        """Rate the dynamic programme on this core. It needs all prizes to be terminals."""
        settings = self._settings
        node_count = len(self.sub.problem.prizes)
        terminal_count = len(self.sub.terminals)
        has_finite_prizes = terminal_count < np.count_nonzero(self.sub.problem.prizes)
        is_too_large = (
            terminal_count > settings.programme_most_terminals
            or terminal_count * node_count > settings.programme_most_terminals_times_nodes
        )
        if has_finite_prizes or is_too_large or terminal_count < 2:
            return 0.0
        if not _is_sparse(self.sub.problem, settings):
            # A dense graph has no small separators, so each further terminal costs dearly.
            share = (settings.programme_dense_terminals / terminal_count) ** 3
            return min(share, settings.programme_dense_most_share)
        if settings.scattered_nodes_per_terminal * terminal_count < node_count:
            return settings.programme_scattered_share
        return settings.programme_crowded_share

    def _lp_share(self) -> float:
        """Rate the LP on this core. Few prizes need many long cuts, and many edges many columns."""
        settings = self._settings
        problem = self.sub.problem
        if len(problem.costs) > settings.lp_most_edges:
            return 0.0
        prizes_per_edge = int(np.count_nonzero(problem.prizes)) / len(problem.costs)
        if _is_sparse(self.sub.problem, settings):
            share = settings.lp_sparse_share_factor * prizes_per_edge
            return min(share, settings.lp_sparse_most_share)
        share = settings.lp_dense_share_factor * prizes_per_edge
        return min(share, settings.lp_dense_most_share)


def merits_trial(sub: Subproblem, settings: SearchSettings) -> bool:
    """Say whether the dynamic programme may well end sooner than the thorough reductions would."""
    problem = sub.problem
    terminal_count = len(sub.terminals)
    has_only_terminals = terminal_count == np.count_nonzero(problem.prizes)
    is_valid = problem.kind in KINDS[PROGRAMME] and has_only_terminals
    has_few_terminals = terminal_count <= settings.trial_most_terminals
    return bool(is_valid and has_few_terminals and _is_sparse(problem, settings))


def _is_sparse(problem: TreeProblem, settings: SearchSettings) -> bool:
    return len(problem.costs) < settings.sparse_edges_per_node * len(problem.prizes)
