"""From a puzzle to the problem that the Steiner engine takes, and from its trees back."""

from weakref import WeakKeyDictionary

import numpy as np

from tabuaco.errors import TabuacoError
from tabuaco.formats.entries import listed
from tabuaco.kernels.leaves import without_idle_leaves
from tabuaco.kernels.reach import Reach
from tabuaco.kernels.two_way import all_are_two_way, pointing_away
from tabuaco.objectives.tree.checker import check_tree
from tabuaco.puzzles.puzzle import Puzzle, require_plain_graph
from tabuaco.steiner.problem import NO_ROOT, TERMINAL, Tree, TreeProblem, new_problem

# All trials on a puzzle share its problem. That goes by `rooted` and the number of trees.
_PROBLEMS: WeakKeyDictionary[Puzzle, dict[tuple[bool, int], TreeProblem]] = WeakKeyDictionary()


def problem_of(puzzle: Puzzle, rooted: bool) -> TreeProblem:
    """Return the problem of a trial, which has no directions and no node costs."""
    require_plain_graph(puzzle, "the solvers of a trial")
    return exact_problem_of(puzzle, rooted)


def exact_problem_of(puzzle: Puzzle, rooted: bool, trees: int = 1) -> TreeProblem:
    """Return the exact solver's problem, which may be of any kind. It is made only once."""
    made = _PROBLEMS.setdefault(puzzle, {})
    kind = (rooted, trees)
    if kind not in made:
        made[kind] = _new_problem(puzzle, rooted, trees)
        _ = made[kind].arcs  # They are built now, so that no trial is charged for them.
    return made[kind]


def _new_problem(puzzle: Puzzle, rooted: bool, trees: int) -> TreeProblem:
    """Convert a puzzle. Nodes keep their numbers, and the first nest takes the others' edges."""
    _check_terminals(puzzle, rooted, trees)
    is_two_way = puzzle.directed and all_are_two_way(puzzle.edges, puzzle.costs)
    directed = puzzle.directed and not is_two_way
    is_one_undirected_tree = trees == 1 and not directed
    roots = puzzle.nests if rooted else puzzle.nests[:0]
    if is_one_undirected_tree and not rooted:
        roots = puzzle.terminals[:1]
    root = int(roots[0]) if len(roots) else NO_ROOT
    prizes = np.zeros(puzzle.node_count)
    prizes[puzzle.prize_nodes] = puzzle.prize_values
    prizes[puzzle.terminals] = TERMINAL
    prizes[roots] = 0

    merged_into = np.arange(puzzle.node_count)
    merged_into[roots] = root
    edges = merged_into[puzzle.edges]
    is_kept = edges[:, 0] != edges[:, 1]
    if is_two_way:
        is_kept &= edges[:, 0] < edges[:, 1]
    kept = np.flatnonzero(is_kept)
    node_costs = np.zeros(puzzle.node_count)
    if len(puzzle.node_costs):
        np.add.at(node_costs, merged_into, puzzle.node_costs)
    return new_problem(
        edges[kept],
        puzzle.costs[kept],
        prizes,
        root,
        kept,
        directed=directed,
        node_costs=node_costs,
        trees=trees,
    )


def in_puzzle(tree: Tree, puzzle: Puzzle, rooted: bool, trees: int = 1) -> Tree:
    """Give a tree of the puzzle's problem the puzzle's edge numbers and, if rooted, every nest."""
    nodes = np.union1d(tree.nodes, puzzle.nests) if rooted else np.sort(tree.nodes)
    problem = exact_problem_of(puzzle, rooted, trees)
    edges = np.sort(problem.origin[tree.edges])
    if puzzle.directed and not problem.directed:
        roots = puzzle.nests if rooted else puzzle.nests[:0]
        edges = pointing_away(puzzle.edges, puzzle.costs, edges, roots)
    return Tree(tree.value, nodes.astype(np.int64), edges)


def checked(tree: Tree, puzzle: Puzzle, rooted: bool, trees: int = 1) -> Tree:
    """Take a tree back to the puzzle, strip its idle leaves, and let the checker value it."""
    _, nodes, edges = in_puzzle(tree, puzzle, rooted, trees)
    is_needed = np.zeros(puzzle.node_count, bool)
    is_needed[puzzle.prize_nodes] = True
    if rooted:
        is_needed[puzzle.nests] = True
    nodes, edges = without_idle_leaves(puzzle.edges, nodes, edges, is_needed)
    return Tree(check_tree(puzzle, rooted, nodes, edges, trees), nodes, edges)


def _check_terminals(puzzle: Puzzle, rooted: bool, trees: int) -> None:
    """Refuse a puzzle in which no answer can hold all terminals, and name those at fault."""
    if not len(puzzle.terminals):
        return
    reach = Reach(puzzle.node_count, puzzle.edges, puzzle.directed)
    roots = puzzle.nests if rooted else puzzle.nests[:0]
    obstacle = reach.obstacle(puzzle.terminals, roots, trees)
    if obstacle:
        ids = puzzle.node_ids
        nest = f"a nest ({listed(map(str, ids[roots]))})"
        words = obstacle.describe(lambda node: f"terminal {ids[node]}", nest)
        raise TabuacoError(f"{puzzle.name}: {words}")
