"""From a puzzle to the problem that the Steiner engine takes, and from its trees back."""

from weakref import WeakKeyDictionary

import numpy as np

from tabuaco.errors import TabuacoError
from tabuaco.kernels.leaves import without_idle_leaves
from tabuaco.kernels.matrices import components
from tabuaco.objectives.tree.checker import check_tree
from tabuaco.puzzles.puzzle import Puzzle, refuse_node_costs
from tabuaco.steiner.node_costs import ShiftedProblem, without_node_costs
from tabuaco.steiner.problem import NO_ROOT, TERMINAL, Tree, TreeProblem, new_problem

_PROBLEMS: WeakKeyDictionary[Puzzle, dict[bool, ShiftedProblem]] = WeakKeyDictionary()


def problem_of(puzzle: Puzzle, rooted: bool) -> TreeProblem:
    """For those who take a tree's value in the problem for its value in the puzzle."""
    refuse_node_costs(puzzle, "the solvers of a trial")
    return shifted_problem_of(puzzle, rooted).problem


def shifted_problem_of(puzzle: Puzzle, rooted: bool) -> ShiftedProblem:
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
        problem = new_problem(edges[kept], puzzle.costs[kept], prizes, root, kept)
        node_costs = np.zeros(puzzle.node_count)
        np.add.at(node_costs, merged[: len(puzzle.node_costs)], puzzle.node_costs)
        made[rooted] = without_node_costs(problem, node_costs)
        _ = made[rooted].problem.arcs  # now, so that no trial is charged for them
    return made[rooted]


def in_puzzle(tree: Tree, puzzle: Puzzle, rooted: bool) -> Tree:
    """A tree of `problem_of(puzzle, rooted)` in the puzzle's numbers, with every nest in it."""
    nodes = np.union1d(tree.nodes, puzzle.nests) if rooted else np.sort(tree.nodes)
    edges = np.sort(shifted_problem_of(puzzle, rooted).problem.origin[tree.edges])
    return Tree(tree.value, nodes.astype(np.int64), edges)


def checked(tree: Tree, puzzle: Puzzle, rooted: bool) -> Tree:
    """In the puzzle's numbers and without idle leaves, valued by the independent checker."""
    _, nodes, edges = in_puzzle(tree, puzzle, rooted)
    keep = np.zeros(puzzle.node_count, bool)
    keep[puzzle.prize_nodes] = True
    keep[puzzle.nests] |= rooted
    nodes, edges = without_idle_leaves(puzzle.edges, nodes, edges, keep)
    return Tree(check_tree(puzzle, rooted, nodes, edges), nodes, edges)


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
