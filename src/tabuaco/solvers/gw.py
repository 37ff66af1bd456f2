"""Goemans and Williamson's approximation, as a baseline for trees."""

from dataclasses import dataclass, field
from importlib.util import find_spec
from typing import ClassVar

import numpy as np
from scipy.sparse import csgraph, csr_array

from tabuaco.errors import MissingExtraError, flag
from tabuaco.kernels.arrays import Floats
from tabuaco.objectives.rules import Rules
from tabuaco.objectives.tree.answer import IMPROVEMENT, TreeSolution
from tabuaco.objectives.tree.problem import in_puzzle, problem_of
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.solvers.protocol import LATER
from tabuaco.solvers.trials.stopwatch import trial_stopwatch
from tabuaco.steiner.problem import TERMINAL, Tree, TreeProblem, tree_of

# pcst_fast takes an edge for tight once less than this share of its cost is left to pay.
_TIGHT_SHARE = 1e-6
# An amount is sure to move pcst_fast's clock if it is this many times the clock's last digit.
_SAFE_LAST_DIGITS = 64
# Amounts that are not safe are rounded to a grid of this many times that digit.
_GRID_LAST_DIGITS = 8


@dataclass(frozen=True)
class Gw:
    """Goemans and Williamson's primal-dual approximation, with strong pruning.

    A baseline for the tree objective, which gives one tree whatever the seed and the budget. It
    runs pcst_fast, which comes with the extra named ``baselines``.

    Parameters
    ----------
    span_and_prune : bool, default False
        Whether the tree's nodes are then spanned and pruned afresh, as those of the ants are.

    References
    ----------
    .. [1] M. X. Goemans and D. P. Williamson, "A general approximation technique for constrained
       forest problems", SIAM Journal on Computing 24(2), 1995.
    .. [2] C. Hegde, P. Indyk and L. Schmidt, "A nearly-linear time framework for graph-structured
       sparsity", ICML 2015.

    Examples
    --------
    >>> import tabuaco
    >>> puzzle, rules = tabuaco.generate_puzzle(nodes=200), tabuaco.Rules(objective="tree")
    >>> tree = tabuaco.Gw().solve(puzzle, rules, seed=0)
    >>> len(tree.nodes) - len(tree.edges)
    1
    """

    name: ClassVar[str] = "gw"
    version: ClassVar[str] = "1"
    objective: ClassVar[str] = "tree"
    span_and_prune: bool = field(default=False, kw_only=True, metadata=LATER)

    def __post_init__(self) -> None:
        flag("span_and_prune", self.span_and_prune)
        if find_spec("pcst_fast") is None:
            raise MissingExtraError("solver=gw needs the extra: pip install '.[baselines]'")

    def solve(self, puzzle: Puzzle, rules: Rules, seed: int) -> TreeSolution:
        """Run one trial, unchecked: see `Solver.solve`."""
        stopwatch = trial_stopwatch()
        rooted = bool(rules.rooted)
        problem = problem_of(puzzle, rooted)
        tree = _pcst_fast_tree(problem)
        if self.span_and_prune:
            # The import waits until here, so that plain GW loads no kernel.
            from tabuaco.steiner.heuristics.pruning import span_and_prune

            tree = span_and_prune(problem, tree.nodes) or tree
        tree = in_puzzle(tree, puzzle, rooted)
        improvements = [(1, 1, stopwatch.seconds, tree.value)]
        # Like every solver, GW has a lone node from the start, or its curves would begin lower.
        lone_value = np.delete(problem.prizes, problem.lone_node).sum()
        if tree.value < lone_value < TERMINAL:
            improvements.insert(0, (0, 0, 0.0, lone_value))
        return TreeSolution(
            nodes=tree.nodes,
            edges=tree.edges,
            improvements=np.array(improvements, IMPROVEMENT),
            sorties_used=1,
            steps=1,
        )


def _pcst_fast_tree(problem: TreeProblem) -> Tree:
    """Run pcst_fast with strong pruning. Where it gives no node, the tree is the lone node."""
    from pcst_fast import pcst_fast

    # pcst_fast knows no terminals, so each gets a prize that is worth any path to it.
    prizes = np.where(problem.prizes == TERMINAL, 2 * problem.costs.sum() + 1, problem.prizes)
    nodes = edges = np.zeros(0, np.int64)
    if len(problem.costs):
        costs, prizes = _safe_amounts(problem, prizes)
        nodes, edges = pcst_fast(problem.edges, prizes, costs, problem.root, 1, "strong", 0)
    if not len(nodes):
        nodes = np.array([problem.lone_node])
    return tree_of(problem, nodes, edges)


def _safe_amounts(problem: TreeProblem, prizes: Floats) -> tuple[Floats, Floats]:
    """Return costs and prizes on which pcst_fast ends: the given ones, or else rounded ones.

    pcst_fast moves a clock on by what is left to pay of an edge. It does so for ever if that is too
    much to count as tight but too little to change the clock. Any cost under about 2e-10 of the
    clock can do that, 0 too. On a grid a little coarser than the clock's last digit, every event
    falls on a multiple of half a step, so nothing rounds and nothing is left over.
    """

    def is_safe(clock: float) -> bool:
        return bool(_TIGHT_SHARE * problem.costs.min() > _SAFE_LAST_DIGITS * np.spacing(clock))

    # The sum of all costs bounds the clock too, and spares most problems the search below.
    if is_safe(problem.costs.sum()):
        return problem.costs, prizes
    latest_clock = _latest_event(problem)
    if is_safe(latest_clock):
        return problem.costs, prizes
    step = _GRID_LAST_DIGITS * np.spacing(latest_clock)
    return problem.costs - problem.costs % step, prizes - prizes % step


def _latest_event(problem: TreeProblem) -> float:
    """Bound pcst_fast's clock from above.

    A prize's moats grow no further than to the lone node, nor beyond the value of any tree.
    """
    arcs = problem.arcs
    size = len(problem.prizes)
    graph = csr_array(
        (arcs.cost, arcs.head.astype(np.int32), arcs.first.astype(np.int32)), (size, size)
    )
    distances = csgraph.dijkstra(graph, indices=problem.lone_node)
    farthest = distances[problem.prizes > 0].max(initial=0)
    value_of_some_tree = np.minimum(problem.prizes, distances).sum()
    return float(min(farthest, value_of_some_tree, problem.costs.sum()))
