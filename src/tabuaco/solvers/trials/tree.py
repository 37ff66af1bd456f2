"""A checked and measured answer to the tree objective, also from a solver of paths."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Floats, Ints
from tabuaco.objectives.paths.answer import Solution
from tabuaco.objectives.paths.checker import check
from tabuaco.objectives.rules import Rules
from tabuaco.objectives.tree.answer import IMPROVEMENT, TreeSolution
from tabuaco.objectives.tree.checker import check_solution
from tabuaco.objectives.tree.problem import in_puzzle, problem_of
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.solvers.trials.paths import best_paths, count_repelled, find_times
from tabuaco.steiner.problem import NO_TREE, Tree

CHECKPOINTS = 64  # the most trees that are made from one trial's paths


class TreeMeasures(NamedTuple):
    """The measures of a trial of trees."""

    tree_value: float  # NaN, like the cost, if no tree holds every terminal
    tree_cost: float
    prizes_taken: int
    sorties_used: int
    steps: int
    repelled_edges: int
    seconds: float


@dataclass(frozen=True, eq=False, repr=False)
class TreeTrial:
    """A checked result for the tree objective. Get one from `solve` or `replay`.

    Attributes
    ----------
    puzzle : Puzzle
    rooted : bool
    measures : named tuple
        tree_value, tree_cost, prizes_taken, sorties_used, steps, repelled_edges and seconds.
    nodes, edges : list
        The best tree, in the puzzle's ids. Both are empty if no tree held every terminal.
    improvements : DataFrame
        A row for each better tree. Its `seconds` are given under a time budget.
    attraction, repulsion : array of rows by edges, or None

    Examples
    --------
    >>> import tabuaco
    >>> puzzle = tabuaco.Puzzle.from_arrays([(0, 1), (1, 2)], [1, 9], [0, 5, 5], nests=0)
    >>> trial = tabuaco.solve(puzzle, tabuaco.TreeAco(), tabuaco.Rules(objective="tree"))
    >>> trial.nodes, trial.measures.tree_value
    ([0, 1], 6.0)
    """

    puzzle: Puzzle
    solver_name: str
    rooted: bool
    measures: TreeMeasures
    best: Tree | None  # in the puzzle's numbers
    improvement_records: AnyArray
    attraction: Floats | None
    repulsion: Floats | None
    timed: bool  # whether it ran under a time budget

    @property
    def nodes(self) -> list[Any]:
        """The nodes of the best tree, in the puzzle's ids."""
        return self.puzzle.own_ids[self.best.nodes].tolist() if self.best else []

    @property
    def edges(self) -> list[tuple[Any, Any]]:
        """The edges of the best tree, in the puzzle's ids."""
        ends = self.puzzle.edges[(self.best or NO_TREE).edges]
        return [(u, v) for u, v in self.puzzle.own_ids[ends].tolist()]

    @property
    def improvements(self) -> Any:
        """A DataFrame with a row for each better tree."""
        import pandas as pd  # Workers never need it, so it is imported late.

        table = pd.DataFrame(self.improvement_records)
        # Without a time budget, the table is to be as repeatable as the trial.
        return table if self.timed else table.assign(seconds=math.nan)

    def __repr__(self) -> str:
        return f"<TreeTrial of {self.solver_name} on {self.puzzle.name}: {self.measures}>"


def measure_tree(
    puzzle: Puzzle, rules: Rules, solution: TreeSolution, name: str, seconds: float
) -> TreeTrial:
    """Check a tree, and work out its measures."""
    improvements = check_solution(puzzle, rules, solution)
    best = None
    if len(improvements):
        nodes = np.sort(solution.nodes).astype(np.int64)
        edges = np.sort(solution.edges).astype(np.int64)
        best = Tree(float(improvements["tree_value"][-1]), nodes, edges)
    measures = TreeMeasures(
        tree_value=best.value if best else math.nan,
        tree_cost=float(puzzle.costs[best.edges].sum()) if best else math.nan,
        prizes_taken=int(np.isin(puzzle.prize_nodes, solution.nodes).sum()),
        sorties_used=int(solution.sorties_used),
        steps=int(solution.steps),
        repelled_edges=count_repelled(solution),
        seconds=seconds,
    )
    return TreeTrial(
        puzzle=puzzle,
        solver_name=name,
        rooted=bool(rules.rooted),
        measures=measures,
        best=best,
        improvement_records=improvements,
        attraction=solution.attraction,
        repulsion=solution.repulsion,
        timed=rules.time_budget is not None,
    )


def tree_from_paths(
    puzzle: Puzzle, rules: Rules, solution: Solution, seconds: float
) -> TreeSolution:
    """Span and prune the nodes of the best paths, at the end and after some earlier finds.

    A cheaper path can make a dearer tree. Only the last tree is the answer, so an earlier one
    counts as an improvement only if no later one is worse.
    """
    finds, reached, _ = check(puzzle, rules, solution)
    times = find_times(rules, solution, seconds)
    counts = _checkpoints(len(finds))
    trees = [_tree_of(puzzle, bool(rules.rooted), finds[:count], reached) for count in counts]
    values = np.array([tree.value if tree else math.inf for tree in trees])
    assured = np.maximum.accumulate(values[::-1])[::-1]
    improved = assured < np.append(math.inf, assured[:-1])

    improvements = np.zeros(improved.sum(), IMPROVEMENT)
    improvements["tree_value"] = assured[improved]
    moments = {"sortie": finds["sortie"], "step": finds["step"], "seconds": times}
    for name, by_find in moments.items():
        dated = np.append(0, by_find)[counts[improved]] if by_find is not None else math.nan
        improvements[name] = dated
    last = in_puzzle(trees[-1], puzzle, bool(rules.rooted)) if trees[-1] else NO_TREE
    return TreeSolution(
        nodes=last.nodes,
        edges=last.edges,
        improvements=improvements,
        sorties_used=solution.sorties_used,
        steps=solution.steps,
        repelled_edges=solution.repelled_edges,
        attraction=solution.attraction,
        repulsion=solution.repulsion,
    )


def _checkpoints(finds: int) -> Ints:
    """Return after how many finds trees are made: densely early on, for a logarithmic axis."""
    if finds < CHECKPOINTS:
        return np.arange(finds + 1)
    return np.append(0, np.unique(np.geomspace(1, finds, CHECKPOINTS - 1).round().astype(np.int64)))


def _tree_of(puzzle: Puzzle, rooted: bool, finds: AnyArray, reached: Ints) -> Tree | None:
    """Span and prune the nodes of the best paths among these finds."""
    # Trials of paths do without the engine, so it is imported late.
    from tabuaco.steiner.heuristics.pruning import span_and_prune

    on_paths = reached[best_paths(finds)[1]]
    return span_and_prune(problem_of(puzzle, rooted), np.union1d(on_paths, puzzle.nests))
