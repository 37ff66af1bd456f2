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

# All trials on a puzzle share its rooted problem, or its unrooted one.
_PROBLEMS: WeakKeyDictionary[Puzzle, dict[bool, ShiftedProblem]] = WeakKeyDictionary()


def problem_of(puzzle: Puzzle, rooted: bool) -> TreeProblem:
    """Return a problem whose trees have the same values as in the puzzle. Refuse node costs."""
    refuse_node_costs(puzzle, "the solvers of a trial")
    return shifted_problem_of(puzzle, rooted).problem


def shifted_problem_of(puzzle: Puzzle, rooted: bool) -> ShiftedProblem:
    """Return the puzzle's problem, with any node costs shifted away. It is made only once."""
    made = _PROBLEMS.setdefault(puzzle, {})
    if rooted not in made:
        made[rooted] = _new_shifted_problem(puzzle, rooted)
        _ = made[rooted].problem.arcs  # They are built now, so that no trial is charged for them.
    return made[rooted]


def _new_shifted_problem(puzzle: Puzzle, rooted: bool) -> ShiftedProblem:
    """Convert a puzzle. Nodes keep their numbers, and the first nest takes the others' edges."""
    check_terminals(puzzle, rooted)
    roots = puzzle.nests if rooted else puzzle.terminals[:1]
    root = int(roots[0]) if len(roots) else NO_ROOT
    prizes = np.zeros(puzzle.node_count)
    prizes[puzzle.prize_nodes] = puzzle.prize_values
    prizes[puzzle.terminals] = TERMINAL
    prizes[roots] = 0

    merged_into = np.arange(puzzle.node_count)
    merged_into[roots] = root
    edges = merged_into[puzzle.edges]
    kept = np.flatnonzero(edges[:, 0] != edges[:, 1])
    problem = new_problem(edges[kept], puzzle.costs[kept], prizes, root, origin=kept)
    node_costs = np.zeros(puzzle.node_count)
    if len(puzzle.node_costs):
        np.add.at(node_costs, merged_into, puzzle.node_costs)
    return without_node_costs(problem, node_costs)


def in_puzzle(tree: Tree, puzzle: Puzzle, rooted: bool) -> Tree:
    """Give a tree of the puzzle's problem the puzzle's edge numbers and, if rooted, every nest."""
    nodes = np.union1d(tree.nodes, puzzle.nests) if rooted else np.sort(tree.nodes)
    edges = np.sort(shifted_problem_of(puzzle, rooted).problem.origin[tree.edges])
    return Tree(tree.value, nodes.astype(np.int64), edges)


def checked(tree: Tree, puzzle: Puzzle, rooted: bool) -> Tree:
    """Take a tree back to the puzzle, strip its idle leaves, and let the checker value it."""
    _, nodes, edges = in_puzzle(tree, puzzle, rooted)
    is_needed = np.zeros(puzzle.node_count, bool)
    is_needed[puzzle.prize_nodes] = True
    if rooted:
        is_needed[puzzle.nests] = True
    nodes, edges = without_idle_leaves(puzzle.edges, nodes, edges, is_needed)
    return Tree(check_tree(puzzle, rooted, nodes, edges), nodes, edges)


def check_terminals(puzzle: Puzzle, rooted: bool) -> None:
    """Refuse a puzzle in which no tree can hold all terminals."""
    terminals = puzzle.terminals
    if not len(terminals):
        return
    component = components(puzzle.matrix)
    roots = puzzle.nests if rooted else terminals[:1]
    unreachable = terminals[~np.isin(component[terminals], component[roots])]
    if len(unreachable):
        root_name = "a nest" if rooted else f"terminal {puzzle.node_ids[terminals[0]]}"
        raise TabuacoError(
            f"{puzzle.name}: no tree holds all terminals, because no path joins terminal "
            f"{puzzle.node_ids[unreachable[0]]} to {root_name}"
        )
