"""Branch and bound on the roots of a forest, with bounds from priced problems."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from tabuaco.kernels.arrays import Flags, Ints
from tabuaco.kernels.reach import Reach
from tabuaco.steiner.forests.forest import (
    NO_NODES,
    OUTSIDE,
    PricedProblem,
    RootedForest,
    forest_of,
    possible_roots,
)
from tabuaco.steiner.forests.prices import best_prices, neighbours, price_within
from tabuaco.steiner.heuristics.pruning import span_and_prune
from tabuaco.steiner.incumbent import Incumbent
from tabuaco.steiner.main_loop import MainLoop, SearchOptions
from tabuaco.steiner.precision import EXACT_INTEGERS_BELOW, amounts_of
from tabuaco.steiner.problem import NO_TREE, TERMINAL, Tree, TreeProblem, signed_prizes


@dataclass(frozen=True, eq=False)
class _Decisions:
    """Stands for the forests that have the fixed roots, no barred root, and no absent node."""

    fixed: Ints = field(default_factory=NO_NODES.copy)
    barred: Ints = field(default_factory=NO_NODES.copy)
    absent: Ints = field(default_factory=NO_NODES.copy)


@dataclass(eq=False)
class _Branch:
    decisions: _Decisions
    bound: float


@dataclass
class _Pricing:
    """The search of one priced problem."""

    priced: PricedProblem
    loop: MainLoop
    work_left: float  # before its price is reviewed
    last_tree: Tree = NO_TREE  # the latest of its incumbents that has been noted


class ForestLoop:
    """Used as a `MainLoop` is. It works on one branch until that is closed or split."""

    def __init__(self, problem: TreeProblem, options: SearchOptions, known: Tree = NO_TREE) -> None:
        self.incumbent = Incumbent(problem)
        self.incumbent.tree = known
        self._problem = problem
        self._options = options
        self._limits = options.limits
        self._size = len(problem.prizes) + len(problem.costs)
        self._gains = signed_prizes(problem)
        self._is_possible_root = possible_roots(problem)
        self._most_trees = min(problem.trees, max(int(self._is_possible_root.sum()), 1))
        self._above_all_values = float(amounts_of(problem).sum()) + 1
        self._statistics = MainLoop(self._priced(_Decisions(), 0.0).problem, options).statistics
        self._branch_count = 0

        self._open = [_Branch(_Decisions(), 0.0)]  # the current branch is the last
        self._recent: list[
            RootedForest
        ] = []  # the forests from which a branch takes its first price
        self._known: dict[int, RootedForest] = {}  # of the current branch, by their priced roots
        self._solved_prices: set[float] = set()  # of the current branch
        self._pricing: _Pricing | None = None
        self._work_per_price = options.settings.forest_work_per_size * self._size
        self._work_per_price += options.settings.forest_least_work

    @property
    def is_done(self) -> bool:
        return self._bound >= self._cutoff

    @property
    def safe_bound(self) -> float:
        """Return a value that no forest is below, whatever the rounding."""
        return self.incumbent.safe_bound(self._bound)

    @property
    def statistics(self) -> dict[str, Any]:
        """Describe the reductions of the last priced problem, and count the branches of all."""
        statistics = self._statistics
        branch_count = self._branch_count
        if self._pricing:
            statistics = self._pricing.loop.statistics
            branch_count += statistics["branches"]
        return statistics | {"branches": branch_count}

    def step(self) -> None:
        """Take one step on the priced problem, or choose the next price or branch."""
        pricing = self._pricing
        if not self._recent:
            self.seek_first_tree()
            self._limits.spend(self._size)
        elif self._open[-1].bound >= self._cutoff:
            self._open.pop()
            self._take_up_best_branch()
        elif pricing and not pricing.loop.is_done and pricing.work_left > 0:
            self._step_on(pricing)
        else:
            self._review_price()

    def seek_first_tree(self) -> None:
        """Note the forests that need no search: lone prizes, and one that spans all terminals."""
        problem = self._problem
        self._limits.switch_to("primal_heuristics")
        prized = np.flatnonzero(self._gains > 0)
        if not len(prized):
            prized = np.array([problem.lone_node])
        lone_prizes = forest_of(problem, prized, NO_NODES, prized)
        self._note(lone_prizes)
        if len(prized) <= problem.trees:
            self._open = []  # No forest beats one that takes every prize, and has no edge.
            return
        self._note(forest_of(problem, NO_NODES, NO_NODES, NO_NODES))
        terminals = np.flatnonzero(problem.prizes == TERMINAL)
        reach = Reach(len(problem.prizes), problem.edges, problem.directed)
        roots = reach.covering_roots(terminals, problem.trees)
        if not len(roots):
            roots = lone_prizes.roots[: problem.trees]
        self._note(PricedProblem(problem, roots).spanning_forest(np.arange(len(self._gains))))

    def complete_first_tree(self) -> None:
        if not self._recent:
            self.seek_first_tree()

    @property
    def _bound(self) -> float:
        return min((branch.bound for branch in self._open), default=math.inf)

    @property
    def _cutoff(self) -> float:
        """Return the bound that closes a branch. A finite one also shows that it has no forest."""
        return min(self.incumbent.cutoff, self._above_all_values)

    @property
    def _decisions(self) -> _Decisions:
        return self._open[-1].decisions

    @property
    def _allowed(self) -> int:
        """Count the priced roots that a forest of the current branch may have."""
        return self._most_trees - len(self._decisions.fixed)

    def _candidates(self, decisions: _Decisions) -> Flags:
        """Flag the nodes that may be priced roots."""
        is_candidate = self._is_possible_root & (len(decisions.fixed) < self._most_trees)
        is_candidate[np.concatenate([decisions.fixed, decisions.barred, decisions.absent])] = False
        return is_candidate

    def _priced(self, decisions: _Decisions, price: float) -> PricedProblem:
        candidates = np.flatnonzero(self._candidates(decisions))
        return PricedProblem(self._problem, decisions.fixed, candidates, price, decisions.absent)

    def _step_on(self, pricing: _Pricing) -> None:
        began = self._limits.work
        try:
            pricing.loop.step()
        finally:
            pricing.work_left -= self._limits.work - began
            if pricing is self._pricing:  # Another thread may have moved on.
                self._learn_from(pricing)

    def _learn_from(self, pricing: _Pricing) -> None:
        """Take over the bound of a priced problem, and its tree if that is new."""
        branch = self._open[-1]
        is_done = pricing.loop.is_done  # This is read first, as other threads improve the tree.
        tree = pricing.loop.incumbent.tree
        if tree is not pricing.last_tree:
            pricing.last_tree = tree
            self._note(pricing.priced.forest(tree))
        all_prices = self._allowed * pricing.priced.price
        branch.bound = max(branch.bound, pricing.loop.safe_bound - all_prices)
        # A proof of the priced tree counts within its tolerance, which a safe bound leaves out.
        if is_done and tree.value - all_prices >= self._cutoff:
            branch.bound = math.inf

    def _note(self, forest: RootedForest | None) -> None:
        """Offer a forest to the incumbent, and keep it for the choice of prices."""
        if forest is None:
            return
        if 1 <= len(forest.roots) <= self._problem.trees:
            self.incumbent.consider(forest.whole)
        self._recent = [*self._recent[-self._options.settings.forest_recent_count :], forest]
        self._classify(forest)

    def _classify(self, forest: RootedForest) -> None:
        """Keep the forest if it belongs to the current branch, and is the best of its count."""
        count = self._priced_root_count(forest)
        if count is None or forest.value == math.inf:
            return
        if count not in self._known or forest.value < self._known[count].value:
            self._known[count] = forest

    def _priced_root_count(self, forest: RootedForest) -> int | None:
        """Count the forest's trees without a fixed root. Return None if the branch lacks it."""
        decisions = self._decisions
        lacks_fixed_root = (forest.root_of[decisions.fixed] == OUTSIDE).any()
        if lacks_fixed_root or (forest.root_of[decisions.absent] != OUTSIDE).any():
            return None
        is_priced = self._is_priced_by_tree(forest)
        has_candidate = forest.by_tree(self._candidates(decisions) & self._can_root(forest)) > 0
        return int(is_priced.sum()) if has_candidate[is_priced].all() else None

    def _can_root(self, forest: RootedForest) -> Flags:
        """Flag the nodes that could be the root of their tree, as its edges point."""
        if self._problem.directed:
            return np.asarray(forest.root_of == np.arange(len(forest.root_of)))
        return np.asarray(forest.root_of != OUTSIDE)

    def _is_priced_by_tree(self, forest: RootedForest) -> Flags:
        is_fixed = np.zeros(len(forest.root_of), bool)
        is_fixed[self._decisions.fixed] = True
        return np.asarray(forest.by_tree(is_fixed & self._can_root(forest)) == 0)

    def _review_price(self) -> None:
        """Go on with the priced problem, start one at a better price, or split the branch."""
        pricing = self._pricing
        if pricing and pricing.loop.is_done:
            self._learn_from(pricing)
            self._solved_prices.add(pricing.priced.price)
            if self._open[-1].bound >= self._cutoff:
                return
        self._limits.switch_to("primal_heuristics")
        self._blend_neighbours()
        prices = best_prices(self._known, self._allowed, self._highest_price())
        if any(prices.least <= price <= prices.most for price in self._solved_prices):
            self._split()
        elif pricing and prices.least <= pricing.priced.price <= prices.most:
            self._work_per_price *= 2
            pricing.work_left = self._work_per_price
        else:
            self._start_pricing(price_within(prices, self._allowed))
        self._limits.spend(self._options.settings.forest_review_work + 30 * self._size)

    def _highest_price(self) -> float:
        """Return a price that no further root can be worth, or less to keep the sums exact."""
        if not self._allowed:
            return 0.0
        above_best_value = min(self.incumbent.tree.value + 1, self._above_all_values)
        room = max(EXACT_INTEGERS_BELOW - above_best_value, 0.0)
        return min(above_best_value, room // (self._allowed + 1))

    def _start_pricing(self, price: float) -> None:
        """Start the search of a priced problem, from the known forest that is best at its price."""
        self._end_pricing()
        priced = self._priced(self._decisions, price)
        first_tree = NO_TREE
        if self._known:
            count = min(self._known, key=lambda count: self._known[count].value + count * price)
            first_tree = span_and_prune(priced.problem, self._known[count].whole.nodes) or NO_TREE
        loop = MainLoop(priced.problem, self._options, first_tree)
        self._pricing = _Pricing(priced, loop, self._work_per_price)

    def _end_pricing(self) -> None:
        if self._pricing:
            self._statistics = self.statistics
            self._branch_count = self._statistics["branches"]
            self._pricing = None

    def _blend_neighbours(self) -> None:
        """Make forests with the allowed number of roots from those with fewer and with more.

        The richest trees of the larger forest give the roots, or those that the smaller one lacks.
        """
        fewer, more = neighbours(self._known, self._allowed)
        if more is None:
            return
        fixed = self._decisions.fixed
        starts = [(fixed, more.whole.nodes)]
        if fewer:
            own_roots = np.union1d(fixed, fewer.roots[self._is_priced_by_tree(fewer)])
            starts.append((own_roots, np.union1d(fewer.whole.nodes, more.whole.nodes)))
        for roots, nodes in starts:
            spare_roots = more.roots[~np.isin(more.roots, more.root_of[roots])]
            all_roots = np.concatenate([roots, spare_roots])[: self._most_trees]
            self._note(PricedProblem(self._problem, all_roots).spanning_forest(nodes))

    def _split(self) -> None:
        """Split the current branch by whether one node is a root."""
        branch = self._open[-1]
        decisions = branch.decisions
        node = self._contested_root()
        sides = []
        if node is not None:
            as_root = replace(decisions, fixed=np.append(decisions.fixed, node))
            if self._problem.directed or len(decisions.fixed):
                otherwise = replace(decisions, barred=np.append(decisions.barred, node))
            else:
                # An undirected forest that holds the node can have it as a root.
                otherwise = replace(decisions, absent=np.append(decisions.absent, node))
            sides = [_Branch(otherwise, branch.bound), _Branch(as_root, branch.bound)]
            self._branch_count += 2
        self._open = [*self._open[:-1], *sides]
        self._take_up_best_branch()

    def _contested_root(self) -> int | None:
        """Choose the node to split on, or None if the branch's best forest is known.

        A gap lies between two forests, one with too many roots. It closes when all candidates of a
        tree that only the latter has are decided, so the tree with the fewest is chosen. Without a
        fixed root, the richest node goes first, as few good forests lack it.
        """
        is_candidate = self._candidates(self._decisions)
        if not is_candidate.any():
            return None
        fewer, more = neighbours(self._known, self._allowed)
        starts_undirected = not (self._problem.directed or len(self._decisions.fixed))
        if more and not starts_undirected:
            is_candidate &= self._can_root(more)
            scores = np.where(self._is_priced_by_tree(more), more.by_tree(is_candidate), np.inf)
            if fewer:
                is_shared = np.isin(more.roots, _roots_of_shared_trees(more, fewer))
                scores[is_shared] += len(is_candidate)
            is_candidate &= more.root_of == more.roots[scores.argmin()]
        candidates = np.flatnonzero(is_candidate)
        return int(candidates[self._gains[candidates].argmax()])

    def _take_up_best_branch(self) -> None:
        """Make the open branch of least bound the current one. Of equals, the newest goes first."""
        self._end_pricing()
        forests = [*self._known.values(), *self._recent]
        self._known = {}
        self._solved_prices = set()
        cutoff = self._cutoff
        still_open = [branch for branch in self._open if branch.bound < cutoff]
        self._open = sorted(still_open, key=lambda branch: -branch.bound)
        if self._open:
            for forest in forests:
                self._classify(forest)


def _roots_of_shared_trees(forest: RootedForest, other: RootedForest) -> Ints:
    """List the roots of the forest's trees that have as many nodes as their tree in the other."""
    node_count = len(forest.root_of)
    sizes = forest.by_tree(np.ones(node_count))
    other_sizes = np.bincount(other.root_of[other.whole.nodes], minlength=node_count + 1)
    roots: Ints = forest.roots[sizes == other_sizes[other.root_of[forest.roots]]]
    return roots
