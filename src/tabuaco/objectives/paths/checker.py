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

_FAULTS = (
    "",
    "does not start at a nest",
    "does not name a prize",
    "uses an edge that does not exist or does not continue the path",
    "visits a node twice",
    "does not end at its prize",
    "does not cost what the solver says",
    "is no cheaper than an earlier path to its prize",
    "is dated out of order, or outside the sorties and steps that were used",
)
_NOT_A_PRIZE = -1.0
_ROUNDING = 1e-9


class Checked(NamedTuple):
    finds: AnyArray  # with their costs summed afresh
    reached: Ints  # the node after each path edge
    relocations: AnyArray  # RELOCATION records, without their times


def check(puzzle: Puzzle, rules: Rules, solution: Solution, seed: int = 0) -> Checked:
    """`seed` is the trial's, from which the moves of the prizes are replayed."""
    _check_form(puzzle, rules, solution)
    moved = _replay_relocations(puzzle, rules, solution, seed)
    finds = solution.finds.copy()
    best = np.full(puzzle.node_count, _NOT_A_PRIZE)
    best[puzzle.prize_nodes] = np.inf
    is_nest = np.zeros(puzzle.node_count, bool)
    is_nest[puzzle.nests] = True
    reached = np.empty(len(solution.path_edges), np.int64)
    fault, place = _first_fault(
        puzzle.edges,
        puzzle.costs,
        is_nest,
        best,
        finds,
        moved,
        np.array(solution.path_edges, np.int64),
        (int(solution.sorties_used), int(solution.steps)),
        np.full(puzzle.node_count, -1),
        reached,
    )
    if fault:
        raise InvalidSolutionError(f"the path of find {place + 1} {_FAULTS[fault]}")
    return Checked(finds, reached, moved)


def _replay_relocations(puzzle: Puzzle, rules: Rules, solution: Solution, seed: int) -> AnyArray:
    """Prizes go on moving after a solver has stopped early."""
    used, steps = int(solution.sorties_used), solution.relocation_steps
    moved = np.zeros(rules.relocations_in(rules.sorties_judged(used)), RELOCATION)
    if not (rules.move_every and len(moved)):
        return moved
    if steps is None:
        raise TabuacoError(
            "this solver cannot run under move_every: prizes move only for one that takes its "
            "sorties from a Logbook and returns that logbook's solution"
        )
    in_order = (np.diff(np.ravel(steps), prepend=0, append=solution.steps) >= 0).all()
    if not (in_order and np.shape(steps) == (rules.relocations_in(used),)):
        raise InvalidSolutionError("relocation_steps does not date each move of a prize, in order")
    moved["sortie"] = rules.move_every * np.arange(1, len(moved) + 1)
    moved["step"] = np.append(steps, np.full(len(moved) - len(steps), solution.steps))
    moved["prize"], moved["to"] = np.array(list(islice(relocations(puzzle, seed), len(moved)))).T
    return moved


def _check_form(puzzle: Puzzle, rules: Rules, solution: Solution) -> None:
    if not isinstance(solution, Solution):
        raise InvalidSolutionError(f"solve() returned {type(solution).__name__}, not a Solution")
    finds, edges = solution.finds, solution.path_edges
    if not (isinstance(finds, np.ndarray) and finds.ndim == 1 and finds.dtype == FIND):
        raise InvalidSolutionError("finds is not an array of FIND records")
    if not (isinstance(edges, np.ndarray) and edges.ndim == 1 and edges.dtype.kind in "iu"):
        raise InvalidSolutionError("path_edges is not an array of edge numbers")
    check_effort(puzzle, rules, solution)
    check_count("steps", solution.steps, int(solution.sorties_used) * rules.moves_per_sortie)
    if (seconds := solution.find_seconds) is not None and not (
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
    best: Floats,
    finds: AnyArray,
    moved: AnyArray,
    path_edges: Ints,
    used: tuple[int, int],
    visited_by: Ints,
    reached: Ints,
) -> tuple[int, int]:
    """An index into _FAULTS, and the find that has the fault."""
    position = sortie = step = made = 0
    for place in range(len(finds)):
        find = finds[place]
        while made < len(moved) and moved[made].sortie < find.sortie:
            best[moved[made].prize], best[moved[made].to] = _NOT_A_PRIZE, np.inf
            made += 1
        node, cost = find.nest, 0.0
        if not (0 <= node < len(best) and is_nest[node]):
            return 1, place
        if not (0 <= find.prize < len(best) and best[find.prize] != _NOT_A_PRIZE):
            return 2, place
        if not 0 <= find.length <= len(path_edges) - position:
            return 3, place
        visited_by[node] = place
        for edge in path_edges[position : position + find.length]:
            if not 0 <= edge < len(edges) or (node != edges[edge, 0] and node != edges[edge, 1]):
                return 3, place
            node = edges[edge, 0] + edges[edge, 1] - node
            if visited_by[node] == place:
                return 4, place
            visited_by[node], reached[position] = place, node
            cost += costs[edge]
            position += 1
        if node != find.prize:
            return 5, place
        if not abs(cost - find.cost) <= _ROUNDING * cost:
            return 6, place
        if cost >= best[node]:
            return 7, place
        if not (sortie <= find.sortie <= used[0] and step <= find.step <= used[1]):
            return 8, place
        best[node] = find.cost = cost
        sortie, step = find.sortie, find.step
    return 0, 0
