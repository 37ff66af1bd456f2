"""Bookkeeping for solvers of trees that are written in plain Python."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from tabuaco.errors import TabuacoError
from tabuaco.kernels.arrays import Ints, frozen
from tabuaco.objectives.rules import Rules
from tabuaco.objectives.tree.answer import IMPROVEMENT, TreeSolution
from tabuaco.objectives.tree.checker import check_tree
from tabuaco.objectives.tree.problem import in_puzzle, problem_of
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.solvers.logbooks.spending import Spending
from tabuaco.solvers.trials.stopwatch import trial_seed
from tabuaco.steiner.problem import NO_TREE, Tree

if TYPE_CHECKING:  # The kernels are imported on use, as paths do without them.
    from tabuaco.steiner.heuristics.colony import TreeColony


class TreeLogbook:
    """Counts sorties, keeps the best tree, and ends the run when a budget is spent.

    Parameters
    ----------
    puzzle : Puzzle
    rules : Rules
        Both as the solver's `solve` got them.

    Examples
    --------
    >>> import tabuaco
    >>> puzzle = tabuaco.Puzzle.from_arrays([(0, 1), (1, 2)], [1, 9], [0, 5, 5], nests=0)
    >>> log = tabuaco.TreeLogbook(puzzle, tabuaco.Rules(objective="tree", rooted=True))
    >>> log.offer([0, 1]), log.offer_nodes([0, 1, 2])
    (10.0, 6.0)
    >>> log.solution().edges.tolist()
    [0]
    """

    def __init__(self, puzzle: Puzzle, rules: Rules) -> None:
        if not rules.seeks_tree:
            raise TabuacoError("a solver that keeps a TreeLogbook needs objective=tree")
        self._puzzle = puzzle
        self._rooted = bool(rules.rooted)
        self._spent = Spending(rules)
        self._best = NO_TREE
        self._searched_in = 0  # the sortie of the last local search
        self._improvements: list[tuple[int, int, float, float]] = []
        bare = puzzle.nests if self._rooted else np.array([problem_of(puzzle, False).lone_node])
        if np.isin(puzzle.terminals, bare).all():
            self._keep(bare, NO_TREE.edges)

    def sorties(self) -> Iterator[int]:
        """Yield the number of each sortie, from 0, until a budget is spent. Each is one step."""
        for sortie in self._spent.each_sortie():
            self._spent.sorties += 1
            self._spent.steps += 1
            yield sortie

    def offer(self, edges: Iterable[int], nodes: Iterable[int] = ()) -> float:
        """Check a tree, and keep it if it is the best so far.

        Parameters
        ----------
        edges : iterable of int
        nodes : iterable of int, optional
            For a tree of one node. The edges' ends and a rooted tree's nests are in it anyway.

        Returns
        -------
        float
            Its value: the costs of its edges plus the prizes that it leaves out.
        """
        chosen = _numbers(edges, "edges", self._puzzle.edge_count)
        held = np.union1d(
            self._puzzle.edges[chosen], _numbers(nodes, "nodes", self._puzzle.node_count)
        )
        return self._keep(np.union1d(held, self._puzzle.nests) if self._rooted else held, chosen)

    def offer_nodes(self, nodes: Iterable[int]) -> float:
        """Span some nodes, prune what does not pay, and offer that tree.

        Parameters
        ----------
        nodes : iterable of int

        Returns
        -------
        float
            Its value, or inf if the nodes do not join all terminals.
        """
        return self._offer(self._spanned(nodes)).value

    def local_search(self, nodes: Iterable[int] | None = None) -> Tree:
        """Span and prune some nodes, improve that tree as the tree ants do, and offer it.

        The search gets as much work as in a sortie of those ants, and that work counts as steps.
        A sortie includes one call; any other call counts as a sortie itself. Once a budget is
        spent, the tree is only spanned and pruned.

        Parameters
        ----------
        nodes : iterable of int, optional
            The default is the nodes of the best tree so far.

        Returns
        -------
        named tuple of value, nodes and edges
            The value is inf, and the others are empty, if `nodes` do not join all terminals.

        Examples
        --------
        >>> import tabuaco
        >>> puzzle = tabuaco.Puzzle.from_arrays([(0, 1), (1, 2)], [1, 2], [0, 0, 5], nests=0)
        >>> log = tabuaco.TreeLogbook(puzzle, tabuaco.Rules(objective="tree", rooted=True))
        >>> log.offer_nodes([0]), min(log.local_search().value for _ in range(20))
        (5.0, 3.0)
        """
        from tabuaco.solvers.tree_run import next_slice

        spent = self._spent
        start = self._spanned(self._best.nodes if nodes is None else nodes)
        tree = self._offer(start)
        is_extra_sortie = self._searched_in == spent.sorties
        if start is None or spent.sorties + is_extra_sortie > spent.rules.most_sorties:
            return tree
        spent.sorties += is_extra_sortie
        self._searched_in = spent.sorties
        colony, work = self._local_searcher
        colony.adopt(start, work)
        while colony.sorties_done < colony.sorties and not spent.out_of_time:
            steps_left = spent.rules.most_steps - spent.steps
            if not steps_left:
                break
            work_before = colony.work
            best_before = colony.best
            colony.resume(0, next_slice(colony, spent.rules, spent.steps, spent.stopwatch.seconds))
            steps = colony.work - work_before
            spent.steps += min(steps, steps_left)
            if colony.best is not best_before and steps <= steps_left:
                tree = self._offer(colony.best)
        return tree

    def solution(self) -> TreeSolution:
        """Return the answer that the solver's `solve` must give."""
        return TreeSolution(
            nodes=self._best.nodes,
            edges=self._best.edges,
            improvements=np.array(self._improvements, IMPROVEMENT),
            sorties_used=self._spent.sorties,
            steps=self._spent.steps,
        )

    @cached_property
    def _local_searcher(self) -> tuple["TreeColony", int]:
        """A colony, and the work of a sortie's local search, as measured by sending one ant."""
        from tabuaco.steiner.heuristics.colony import TreeColony
        from tabuaco.steiner.heuristics.sorties import POLISH

        colony = TreeColony(problem_of(self._puzzle, self._rooted), trial_seed() or 0)
        colony.resume(last_sortie=1, work=1)
        return colony, POLISH * colony.work

    def _spanned(self, nodes: Iterable[int]) -> Tree | None:
        """Span and prune the nodes. There is no tree if they do not join all terminals."""
        from tabuaco.steiner.heuristics.pruning import span_and_prune

        numbers = np.unique(_numbers(nodes, "nodes", self._puzzle.node_count))
        return span_and_prune(problem_of(self._puzzle, self._rooted), numbers)

    def _offer(self, tree: Tree | None) -> Tree:
        """Offer a tree that is in the engine's numbers, and return it in the puzzle's."""
        if tree is None:
            return NO_TREE
        _, nodes, edges = in_puzzle(tree, self._puzzle, self._rooted)
        return Tree(self._keep(frozen(nodes), frozen(edges)), nodes, edges)

    def _keep(self, nodes: Ints, edges: Ints) -> float:
        """Check a tree, keep it if it is the best so far and in time, and return its value."""
        spent = self._spent
        is_late = len(edges) > 0 and spent.out_of_time
        value = check_tree(self._puzzle, self._rooted, nodes, edges)
        if value < self._best.value and not is_late:
            self._best = Tree(value, nodes, edges)
            self._improvements.append((spent.sorties, spent.steps, spent.stopwatch.seconds, value))
        return value


def _numbers(given: Iterable[int], name: str, count: int) -> Ints:
    """Check that the user's nodes or edges are numbers below `count`, and return an array."""
    numbers = np.array(given if isinstance(given, np.ndarray) else list(given))
    if numbers.size and not (
        numbers.ndim == 1
        and numbers.dtype.kind in "iu"
        and 0 <= numbers.min() <= numbers.max() < count
    ):
        raise TabuacoError(f"a tree's {name} must be a list of numbers from 0 to {count - 1:,}")
    return numbers.astype(np.int64)
