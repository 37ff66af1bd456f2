"""Verify a solver's answer against the puzzle's edge list. Nothing here comes from the kernels."""

from itertools import islice
from typing import NamedTuple

import numpy as np

from tabuaco.errors import InvalidSolutionError, TabuacoError
from tabuaco.kernels.arrays import AnyArray, Floats, Ints
from tabuaco.kernels.compiling import compiled
from tabuaco.objectives.faults import check_count, check_effort
from tabuaco.objectives.paths.answer import FIND, Solution
from tabuaco.objectives.paths.relocations import RELOCATION, relocations
from tabuaco.objectives.rules import Rules
from tabuaco.puzzles.puzzle import Puzzle

# The compiled check returns one of these codes.
_NO_FAULT = 0
_WRONG_START = 1
_UNKNOWN_PRIZE = 2
_WRONG_EDGE = 3
_REPEATED_NODE = 4
_WRONG_END = 5
_WRONG_COST = 6
_NO_IMPROVEMENT = 7
_WRONG_DATE = 8
_FAULTS = {
    _WRONG_START: "does not start at a nest",
    _UNKNOWN_PRIZE: "does not name a prize",
    _WRONG_EDGE: "uses an edge that does not exist or does not continue the path",
    _REPEATED_NODE: "visits a node twice",
    _WRONG_END: "does not end at its prize",
    _WRONG_COST: "does not cost what the solver says",
    _NO_IMPROVEMENT: "is no cheaper than an earlier path to its prize",
    _WRONG_DATE: "is dated out of order, or outside the sorties and steps that were used",
}
_NOT_A_PRIZE = -1.0  # the best cost of a node that has no prize
_ROUNDING = 1e-9  # the share by which a solver's sum of costs may differ from ours


class Checked(NamedTuple):
    """What the checker has worked out from a valid answer."""

    finds: AnyArray  # with their costs summed afresh
    reached: Ints  # the node after each path edge
    relocations: AnyArray  # RELOCATION records, without their times


def check(puzzle: Puzzle, rules: Rules, solution: Solution, seed: int = 0) -> Checked:
    """Check every find of a solution, and raise InvalidSolutionError at the first fault.

    `seed` is the trial's, from which the moves of the prizes are replayed.
    """
    _check_form(puzzle, rules, solution)
    moved = _replay_relocations(puzzle, rules, solution, seed)
    finds = solution.finds.copy()
    best_cost = np.full(puzzle.node_count, _NOT_A_PRIZE)
    best_cost[puzzle.prize_nodes] = np.inf
    is_nest = np.zeros(puzzle.node_count, bool)
    is_nest[puzzle.nests] = True
    reached = np.empty(len(solution.path_edges), np.int64)
    fault, place = _first_fault(
        puzzle.edges,
        puzzle.costs,
        is_nest,
        best_cost,
        finds,
        moved,
        np.array(solution.path_edges, np.int64),
        (int(solution.sorties_used), int(solution.steps)),
        np.full(puzzle.node_count, -1),
        reached,
    )
    if fault != _NO_FAULT:
        raise InvalidSolutionError(f"the path of find {place + 1} {_FAULTS[fault]}")
    return Checked(finds, reached, moved)


def _replay_relocations(puzzle: Puzzle, rules: Rules, solution: Solution, seed: int) -> AnyArray:
    """Work out the trial's moves of prizes, which go on after a solver has stopped early."""
    sorties_used = int(solution.sorties_used)
    moved = np.zeros(rules.relocations_in(rules.sorties_judged(sorties_used)), RELOCATION)
    if not (rules.move_every and len(moved)):
        return moved
    steps = solution.relocation_steps
    if steps is None:
        raise TabuacoError(
            "this solver cannot run under move_every: prizes move only for one that takes its "
            "sorties from a Logbook and returns that logbook's solution"
        )
    in_order = (np.diff(np.ravel(steps), prepend=0, append=solution.steps) >= 0).all()
    if not (in_order and np.shape(steps) == (rules.relocations_in(sorties_used),)):
        raise InvalidSolutionError("relocation_steps does not date each move of a prize, in order")
    moved["sortie"] = rules.move_every * np.arange(1, len(moved) + 1)
    moved["step"] = np.append(steps, np.full(len(moved) - len(steps), solution.steps))
    moves = np.array(list(islice(relocations(puzzle, seed), len(moved))))
    moved["prize"] = moves[:, 0]
    moved["to"] = moves[:, 1]
    return moved


def _check_form(puzzle: Puzzle, rules: Rules, solution: Solution) -> None:
    """Check a solution's types, shapes and counts, on which the compiled check relies."""
    if not isinstance(solution, Solution):
        raise InvalidSolutionError(f"solve() returned {type(solution).__name__}, not a Solution")
    finds = solution.finds
    edges = solution.path_edges
    if not (isinstance(finds, np.ndarray) and finds.ndim == 1 and finds.dtype == FIND):
        raise InvalidSolutionError("finds is not an array of FIND records")
    if not (isinstance(edges, np.ndarray) and edges.ndim == 1 and edges.dtype.kind in "iu"):
        raise InvalidSolutionError("path_edges is not an array of edge numbers")
    check_effort(puzzle, rules, solution)
    check_count("steps", solution.steps, int(solution.sorties_used) * rules.moves_per_sortie)
    seconds = solution.find_seconds
    if seconds is not None and not (
        np.shape(seconds) == finds.shape and (np.diff(seconds, prepend=0) >= 0).all()
    ):
        raise InvalidSolutionError("find_seconds does not give the finds' times, in order")
    if finds["length"].sum() != len(edges):
        raise InvalidSolutionError("the finds' lengths do not add up to path_edges")


@compiled
def _first_fault(
    edges: Ints,
    costs: Floats,
    is_nest: AnyArray,
    best_cost: Floats,
    finds: AnyArray,
    moved: AnyArray,
    path_edges: Ints,
    used: tuple[int, int],
    visited_by: Ints,
    reached: Ints,
) -> tuple[int, int]:
    """Walk the path of each find, and return the code of the first fault with that find's place.

    On the way, each find gets its cost summed afresh, and `reached` the node after each edge.
    `best_cost` holds the cost of the cheapest path so far to each prize, and `visited_by` the
    last find whose path came through each node.
    """
    sorties_used, steps_used = used
    node_count = len(best_cost)
    position = 0  # in path_edges
    last_sortie = 0
    last_step = 0
    moves_made = 0
    for place in range(len(finds)):
        find = finds[place]
        while moves_made < len(moved) and moved[moves_made].sortie < find.sortie:
            best_cost[moved[moves_made].prize] = _NOT_A_PRIZE
            best_cost[moved[moves_made].to] = np.inf
            moves_made += 1

        node = find.nest
        if not (0 <= node < node_count and is_nest[node]):
            return _WRONG_START, place
        if not (0 <= find.prize < node_count and best_cost[find.prize] != _NOT_A_PRIZE):
            return _UNKNOWN_PRIZE, place
        if not 0 <= find.length <= len(path_edges) - position:
            return _WRONG_EDGE, place

        cost = 0.0
        visited_by[node] = place
        for edge in path_edges[position : position + find.length]:
            if not 0 <= edge < len(edges) or (node != edges[edge, 0] and node != edges[edge, 1]):
                return _WRONG_EDGE, place
            node = edges[edge, 0] + edges[edge, 1] - node  # the edge's other end
            if visited_by[node] == place:
                return _REPEATED_NODE, place
            visited_by[node] = place
            reached[position] = node
            cost += costs[edge]
            position += 1

        if node != find.prize:
            return _WRONG_END, place
        # The test is negated so that a cost of NaN fails it.
        if not abs(cost - find.cost) <= _ROUNDING * cost:
            return _WRONG_COST, place
        if cost >= best_cost[node]:
            return _NO_IMPROVEMENT, place
        if not (
            last_sortie <= find.sortie <= sorties_used and last_step <= find.step <= steps_used
        ):
            return _WRONG_DATE, place
        find.cost = cost
        best_cost[node] = cost
        last_sortie = find.sortie
        last_step = find.step
    return _NO_FAULT, 0
