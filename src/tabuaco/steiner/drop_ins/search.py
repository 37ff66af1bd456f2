"""What the drop-in calls share: from plain arrays to a checked tree, limited by counted work."""

import math
import warnings
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from tabuaco.errors import TabuacoError, positive_number
from tabuaco.kernels.arrays import Floats, Ints
from tabuaco.kernels.capacity import MAX_AMOUNT, MAX_SECONDS
from tabuaco.kernels.leaves import without_idle_leaves
from tabuaco.kernels.reach import Obstacle, Reach
from tabuaco.kernels.two_way import all_are_two_way, pointing_away
from tabuaco.steiner.checker import check_arrays
from tabuaco.steiner.dreyfus_wagner import best_tiny_tree, is_tiny
from tabuaco.steiner.drop_ins.ties import with_tied_prizes
from tabuaco.steiner.limits import WORK_PER_EFFORT, Limits
from tabuaco.steiner.problem import NO_ROOT, TERMINAL, VALUE_TOLERANCE, TreeProblem, new_problem
from tabuaco.steiner.search import BestTree, find_best_tree
from tabuaco.steiner.settings import DEFAULT_SETTINGS

DEFAULT_EFFORT = 10


class ArgumentError(TabuacoError, ValueError):
    """A bad argument. The original calls raise ValueError, so their callers may catch that."""


class ApartError(ArgumentError):
    """No answer holds all terminals. The argument is the obstacle."""

    @property
    def obstacle(self) -> Obstacle:
        obstacle: Obstacle = self.args[0]
        return obstacle

    def __str__(self) -> str:
        return self.obstacle.describe(str, "the root")


class Request(NamedTuple):
    """What a drop-in call asks for.

    An infinite prize is a terminal, a negative one a node cost, and an infinite cost no edge.
    """

    ends: Ints
    costs: Floats
    prizes: Floats
    root: int = NO_ROOT
    directed: bool = False
    trees: int = 1

    @property
    def roots(self) -> Ints:
        return np.array([] if self.root == NO_ROOT else [self.root], np.int64)


class CheckedTree(NamedTuple):
    """A checked tree or forest, with its nodes and edges ascending."""

    nodes: Ints
    edges: Ints
    value: float
    bound: float
    proven: bool
    lacks_digits: bool  # whether the search is complete, but floats cannot prove its result
    effort_spent: float


def best_tree(request: Request, effort: float) -> CheckedTree:
    """Find and check a best tree.

    Callers close an edge or force a node with the largest float, which no sum can hold. Such an
    amount counts as infinite. That is sound if the answer's value is below it, since any answer
    that pays it is then worse.
    """
    amounts = np.concatenate([request.costs, request.prizes])
    least_huge = float(amounts[amounts > MAX_AMOUNT].min(initial=np.inf))
    if least_huge == np.inf:
        return _best_answer(request, effort)
    costs = np.where(request.costs > MAX_AMOUNT, np.inf, request.costs)
    prizes = np.where(request.prizes > MAX_AMOUNT, TERMINAL, request.prizes)
    _refuse_terminals_apart(request)
    with suppress(ApartError):
        answer = _best_answer(request._replace(costs=costs, prizes=prizes), effort)
        if answer.value < least_huge:
            return answer
    raise ArgumentError(
        f"the best tree may have to pay an amount of {least_huge:g} or more, but no amount that "
        f"it pays may be above {MAX_AMOUNT:g}"
    )


def _best_answer(request: Request, effort: float) -> CheckedTree:
    """Search, tidy the tree, and check it against the caller's own arrays."""
    ends, costs, prizes, root, directed, trees = request
    _refuse_terminals_apart(request)
    limits = Limits(effort=effort)
    # The caller may have told numpy to raise errors, and the search lets tiny amounts vanish.
    with np.errstate(under="ignore"):
        problem = _problem_of(request)
        best = _search(problem, limits)
    nodes = best.tree.nodes
    edges = problem.origin[best.tree.edges]
    edges.sort()

    # Only a free edge or a forest can have a leaf that serves nothing, so most trees skip this.
    cheapest_edge = min(costs[edges].tolist(), default=math.inf)
    if trees > 1 or cheapest_edge <= VALUE_TOLERANCE * best.tree.value:
        is_needed = (prizes > 0) | (np.arange(len(prizes)) == problem.root)
        nodes, edges = without_idle_leaves(ends, nodes, edges, is_needed)
    if not problem.directed:
        nodes, edges = with_tied_prizes(problem, prizes, nodes, edges)
    if directed and not problem.directed:
        edges = pointing_away(ends, costs, edges, request.roots)

    value = check_arrays(ends, costs, prizes, root, nodes, edges, directed=directed, trees=trees)
    return CheckedTree(
        nodes=nodes,
        edges=edges,
        value=value,
        bound=best.bound_below(value),
        proven=best.proven,
        lacks_digits=best.lacks_digits,
        effort_spent=limits.work / WORK_PER_EFFORT,
    )


def checked_effort(effort: float) -> float:
    """Return the effort as a float, and refuse anything but a positive number."""
    if effort == math.inf:
        return effort
    try:
        return positive_number("effort", effort, MAX_SECONDS)
    except TabuacoError as error:
        raise ArgumentError(*error.args) from None


def _refuse_terminals_apart(request: Request) -> None:
    terminals = (request.prizes == TERMINAL).nonzero()[0]
    if not len(terminals):
        return
    reach = Reach(len(request.prizes), request.ends[request.costs < np.inf], request.directed)
    if obstacle := reach.obstacle(terminals, request.roots, request.trees):
        raise ApartError(obstacle)


def _problem_of(request: Request) -> TreeProblem:
    """Make the engine's problem, without self-loops or infinite edges."""
    ends, costs, prizes, root, directed, trees = request
    is_kept = (ends[:, 0] != ends[:, 1]) & (costs < np.inf)
    if directed and all_are_two_way(ends, costs):
        is_kept &= ends[:, 0] < ends[:, 1]
        directed = False
    kept = is_kept.nonzero()[0]
    is_one_undirected_tree = trees == 1 and not directed
    if is_one_undirected_tree and root == NO_ROOT and prizes.max() == TERMINAL:
        root = int(prizes.argmax())  # Such a tree may as well start at any terminal.
    gains = np.maximum(prizes, 0)
    if root != NO_ROOT:
        gains[root] = 0
    kept_ends = ends.take(kept, axis=0)
    return new_problem(
        kept_ends,
        costs[kept],
        gains,
        root,
        kept,
        directed=directed,
        node_costs=np.maximum(-prizes, 0),
        trees=trees,
    )


def _search(problem: TreeProblem, limits: Limits) -> BestTree:
    """Solve a tiny problem by full tables, which takes less time than setting up a search."""
    if is_tiny(problem, DEFAULT_SETTINGS):
        tree = best_tiny_tree(problem)
        if tree:
            return BestTree(tree, lower_bound=tree.value, proven=True, statistics={})
    return find_best_tree(problem, limits, settings=DEFAULT_SETTINGS)


def warn_unless_proven(answers: list[CheckedTree], effort: float) -> None:
    """Tell the drop-in's caller how far these trees together can be from the best."""
    unproven = [answer for answer in answers if not answer.proven]
    if not unproven:
        return
    cause = f"effort={effort:g} is spent"
    if all(answer.lacks_digits for answer in unproven):
        cause = "its amounts span too many digits"
    value = math.fsum(answer.value for answer in answers)
    bound = math.fsum(answer.bound for answer in answers)
    gap = f"at most {100 * (value / bound - 1):.3g}%" if bound else "unknown"
    warnings.warn(
        f"the tree is not proven the best, as {cause}: its value is {value:.15g}, no tree's "
        f"is below {bound:.15g}, and the gap is {gap}",
        RuntimeWarning,
        stacklevel=3,
    )
