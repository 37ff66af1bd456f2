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

_ROUNDING = 1e-9


def check_tree(puzzle: Puzzle, rooted: bool, nodes: Ints, edges: Ints) -> float:
    """Return the tree's value, summed afresh: its costs plus the prizes left out."""
    _check_numbers("nodes", nodes, puzzle.node_count)
    _check_numbers("edges", edges, puzzle.edge_count)
    held = np.zeros(puzzle.node_count, bool)
    held[nodes] = True
    ends = puzzle.edges[edges]
    if not held[ends].all():
        raise InvalidSolutionError("an edge of the tree ends outside its nodes")
    size = (puzzle.node_count, puzzle.node_count)
    links = coo_array((np.ones(len(ends)), (ends[:, 0], ends[:, 1])), shape=size)
    part = csgraph.connected_components(links, directed=False)[1]
    parts = len(np.unique(part[nodes]))
    if len(edges) != len(nodes) - parts:
        raise InvalidSolutionError("the tree has a cycle")
    if not rooted and parts != 1:
        raise InvalidSolutionError(f"the tree has {parts} separate parts")
    nests = puzzle.nests
    if rooted and not (held[nests].all() and len(np.unique(part[nests])) == len(nests) == parts):
        raise InvalidSolutionError("each part of the tree must hold exactly one nest")
    left_out = ~held[puzzle.prize_nodes]
    if len(missed := puzzle.prize_nodes[left_out & (puzzle.prize_values == 0)]):
        raise InvalidSolutionError(f"the tree lacks terminal {puzzle.node_ids[missed[0]]}")
    node_costs = puzzle.node_costs[nodes] if len(puzzle.node_costs) else puzzle.node_costs
    parts_of_value = puzzle.costs[edges], node_costs, puzzle.prize_values[left_out]
    return math.fsum(np.concatenate(parts_of_value).tolist())


def check_solution(puzzle: Puzzle, rules: Rules, solution: TreeSolution) -> AnyArray:
    """Return the improvements, the last with its value summed afresh."""
    check_effort(puzzle, rules, solution)
    records = solution.improvements
    if not (isinstance(records, np.ndarray) and records.ndim == 1 and records.dtype == IMPROVEMENT):
        raise InvalidSolutionError("improvements is not an array of IMPROVEMENT records")
    if not (len(records) or np.size(solution.nodes) or np.size(solution.edges)):
        return records
    value = check_tree(puzzle, bool(rules.rooted), solution.nodes, solution.edges)
    if not (len(records) and abs(records["tree_value"][-1] - value) <= _ROUNDING * value):
        raise InvalidSolutionError("the tree does not have the value that the solver says")
    if not (np.diff(records["tree_value"]) < 0).all():
        raise InvalidSolutionError("an improvement is no better than the one before it")
    for moment, end in (("sortie", solution.sorties_used), ("step", solution.steps)):
        if (np.diff(records[moment], prepend=0, append=end) < 0).any():
            raise InvalidSolutionError(f"an improvement is dated out of order, by its {moment}")
    checked: AnyArray = records[np.append(records["tree_value"][:-1] > value, True)]
    checked["tree_value"][-1] = value
    return checked


def _check_numbers(name: str, numbers: object, count: int) -> None:
    if not (isinstance(numbers, np.ndarray) and numbers.ndim == 1 and numbers.dtype.kind in "iu"):
        raise InvalidSolutionError(f"the tree's {name} are not an array of whole numbers")
    if ((numbers < 0) | (numbers >= count)).any():
        raise InvalidSolutionError(f"the tree has {name} that do not exist")
    if len(np.unique(numbers)) < len(numbers):
        raise InvalidSolutionError(f"the tree lists one of its {name} twice")
