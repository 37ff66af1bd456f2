"""The tree objective in the form that compiled solvers take: one root or none."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from tabuaco.arrays import Floats, Ints, frozen
from tabuaco.errors import TabuacoError
from tabuaco.puzzles.arcs import Arcs, build_arcs
from tabuaco.puzzles.optimum import components
from tabuaco.puzzles.puzzle import Puzzle

NO_ROOT = -1
TERMINAL = np.inf  # as a prize: no tree may leave it out


class TreeProblem(NamedTuple):
    """Minimise the cost of a tree's edges plus the prizes that it leaves out.

    The tree must hold `root`, if there is one. A problem with terminals always has a root.
    """

    edges: Ints  # there may be parallel edges, and there are no self-loops
    costs: Floats
    prizes: Floats  # by node
    root: int
    arcs: Arcs
    origin: Ints  # by edge: its number in the puzzle or the problem that this one was made from


class Tree(NamedTuple):
    value: float
    nodes: Ints
    edges: Ints


NO_TREE = Tree(np.inf, frozen(np.zeros(0, np.int64)), frozen(np.zeros(0, np.int64)))
_PROBLEMS: WeakKeyDictionary[Puzzle, dict[bool, TreeProblem]] = WeakKeyDictionary()


def new_problem(edges: Ints, costs: Floats, prizes: Floats, root: int, origin: Ints) -> TreeProblem:
    """All arrays are read-only, so that numba compiles for one type of problem."""
    arcs = build_arcs(len(prizes), edges, costs)
    return TreeProblem(frozen(edges), frozen(costs), frozen(prizes), root, arcs, frozen(origin))


def problem_of(puzzle: Puzzle, rooted: bool) -> TreeProblem:
    """Nodes keep their numbers. Several nests merge into the first, and leave the others bare."""
    made = _PROBLEMS.setdefault(puzzle, {})
    if rooted not in made:
        check_terminals(puzzle, rooted)
        prizes = np.zeros(puzzle.node_count)
        prizes[puzzle.prize_nodes] = puzzle.prize_values
        prizes[puzzle.terminals] = TERMINAL
        roots = puzzle.nests if rooted else puzzle.terminals[:1]
        prizes[roots] = 0
        merged = np.arange(puzzle.node_count)
        merged[roots] = roots[:1]
        edges = merged[puzzle.edges]
        kept = np.flatnonzero(edges[:, 0] != edges[:, 1])
        root = int(roots[0]) if len(roots) else NO_ROOT
        made[rooted] = new_problem(edges[kept], puzzle.costs[kept], prizes, root, kept)
    return made[rooted]


def tree_of(problem: TreeProblem, nodes: Ints, edges: Ints) -> Tree:
    """The value is summed from what is paid and left out, so nothing cancels."""
    value = problem.costs[edges].sum() + np.delete(problem.prizes, nodes).sum()
    return Tree(float(value), nodes, edges)


def in_puzzle(tree: Tree, puzzle: Puzzle, rooted: bool) -> Tree:
    """A tree of `problem_of(puzzle, rooted)` in the puzzle's numbers, with every nest in it."""
    nodes = np.union1d(tree.nodes, puzzle.nests) if rooted else np.sort(tree.nodes)
    edges = np.sort(problem_of(puzzle, rooted).origin[tree.edges])
    return Tree(tree.value, nodes.astype(np.int64), edges)


def check_terminals(puzzle: Puzzle, rooted: bool) -> None:
    if not len(terminals := puzzle.terminals):
        return
    component = components(puzzle.matrix)
    anchors = puzzle.nests if rooted else terminals[:1]
    if len(apart := terminals[~np.isin(component[terminals], component[anchors])]):
        other = "a nest" if rooted else f"terminal {puzzle.node_ids[terminals[0]]}"
        raise TabuacoError(
            f"{puzzle.name}: no tree holds all terminals, because no path joins terminal "
            f"{puzzle.node_ids[apart[0]]} to {other}"
        )
