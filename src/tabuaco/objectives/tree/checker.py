"""Verify a tree against the puzzle's edge list. Nothing here is shared with a solver."""

import math

import numpy as np
from scipy.sparse import coo_array, csgraph

from tabuaco.errors import InvalidSolutionError
from tabuaco.kernels.arrays import AnyArray, Ints
from tabuaco.objectives.faults import check_effort
from tabuaco.objectives.rules import Rules
from tabuaco.objectives.tree.answer import IMPROVEMENT, TreeSolution
from tabuaco.puzzles.puzzle import Puzzle

# A solver's own sum for its tree may differ from the checker's by this share.
_CLAIMED_VALUE_TOLERANCE = 1e-9


def check_tree(puzzle: Puzzle, rooted: bool, nodes: Ints, edges: Ints, trees: int = 1) -> float:
    """Check the tree, and return its value summed afresh: its costs plus the prizes left out.

    A rooted tree may have several parts, if each holds exactly one nest. An unrooted one may have
    up to `trees` parts. In a directed puzzle, each part points away from its root.
    """
    _check_numbers("nodes", nodes, puzzle.node_count)
    _check_numbers("edges", edges, puzzle.edge_count)
    is_held = np.zeros(puzzle.node_count, bool)
    is_held[nodes] = True
    ends = puzzle.edges[edges]
    if not is_held[ends].all():
        raise InvalidSolutionError("an edge of the tree ends outside its nodes")

    shape = (puzzle.node_count, puzzle.node_count)
    links = coo_array((np.ones(len(ends)), (ends[:, 0], ends[:, 1])), shape=shape)
    _, part_of = csgraph.connected_components(links, directed=False)
    part_count = len(np.unique(part_of[nodes]))
    is_forest = len(edges) == len(nodes) - part_count
    if not is_forest:
        raise InvalidSolutionError("the tree has a cycle")
    if rooted:
        nests = puzzle.nests
        parts_with_nests = len(np.unique(part_of[nests]))
        has_one_nest_per_part = (
            is_held[nests].all() and parts_with_nests == len(nests) == part_count
        )
        if not has_one_nest_per_part:
            raise InvalidSolutionError("each part of the tree must hold exactly one nest")
    elif not 1 <= part_count <= trees:
        raise InvalidSolutionError(f"the tree has {part_count} separate parts")
    if puzzle.directed:
        # A tree in which no node is entered twice has one node that is not entered: its root.
        entries = np.bincount(ends[:, 1], minlength=puzzle.node_count)
        if entries.max() > 1 or (rooted and entries[puzzle.nests].any()):
            raise InvalidSolutionError("the tree does not point away from its root")

    is_left_out = ~is_held[puzzle.prize_nodes]
    is_terminal = puzzle.prize_values == 0
    missed = puzzle.prize_nodes[is_left_out & is_terminal]
    if len(missed):
        raise InvalidSolutionError(f"the tree lacks terminal {puzzle.node_ids[missed[0]]}")
    amounts = [puzzle.costs[edges], puzzle.prize_values[is_left_out]]
    if len(puzzle.node_costs):
        amounts.append(puzzle.node_costs[nodes])
    return math.fsum(np.concatenate(amounts).tolist())


def check_solution(puzzle: Puzzle, rules: Rules, solution: TreeSolution) -> AnyArray:
    """Check a solver's answer. Return its improvements, the last with its value summed afresh."""
    check_effort(puzzle, rules, solution)
    records = solution.improvements
    if not (isinstance(records, np.ndarray) and records.ndim == 1 and records.dtype == IMPROVEMENT):
        raise InvalidSolutionError("improvements is not an array of IMPROVEMENT records")
    has_no_tree = not (len(records) or np.size(solution.nodes) or np.size(solution.edges))
    if has_no_tree:
        return records

    value = check_tree(puzzle, bool(rules.rooted), solution.nodes, solution.edges)
    claimed = records["tree_value"]
    is_as_claimed = len(claimed) and abs(claimed[-1] - value) <= _CLAIMED_VALUE_TOLERANCE * value
    if not is_as_claimed:
        raise InvalidSolutionError("the tree does not have the value that the solver says")
    if not (np.diff(claimed) < 0).all():
        raise InvalidSolutionError("an improvement is no better than the one before it")
    for clock, end in (("sortie", solution.sorties_used), ("step", solution.steps)):
        if (np.diff(records[clock], prepend=0, append=end) < 0).any():
            raise InvalidSolutionError(f"an improvement is dated out of order, by its {clock}")

    # The fresh sum may be no lower than an earlier record, which then differed only by rounding.
    is_kept = np.append(claimed[:-1] > value, True)
    checked: AnyArray = records[is_kept]
    checked["tree_value"][-1] = value
    return checked


def _check_numbers(name: str, numbers: object, count: int) -> None:
    """Check that these are distinct whole numbers from 0 to `count` - 1."""
    if not (isinstance(numbers, np.ndarray) and numbers.ndim == 1 and numbers.dtype.kind in "iu"):
        raise InvalidSolutionError(f"the tree's {name} are not an array of whole numbers")
    if ((numbers < 0) | (numbers >= count)).any():
        raise InvalidSolutionError(f"the tree has {name} that do not exist")
    if len(np.unique(numbers)) < len(numbers):
        raise InvalidSolutionError(f"the tree lists one of its {name} twice")
