"""A trial's budget, its best paths, and the rule that ends it.

The optimum is known here alone. It ends a run, and under `until_solved` it retires a prize.
"""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Floats, Ints
from tabuaco.kernels.compiling import inlined
from tabuaco.objectives.paths.answer import FIND
from tabuaco.objectives.rules import Rules
from tabuaco.puzzles.optimum import COST_TOLERANCE
from tabuaco.puzzles.puzzle import Puzzle

NO_PRIZE = -1.0  # as a bar: no path is cheaper
_COUNTS = ("sorties", "steps", "finds", "edges", "unsolved")
# A kernel cannot read the clock, so Python enters the share of the time budget that is spent.
_TALLY = np.dtype([*((name, np.int64) for name in _COUNTS), ("time_share", np.float64)])


class KernelBudget(NamedTuple):
    sorties: int
    max_steps: int
    total_steps: int
    paced_by_steps: bool
    ants: int
    until_solved: bool
    stop_at_optimum: bool


class Ledger(NamedTuple):
    tally: AnyArray  # one _TALLY record
    nests: Ints
    bar: Floats  # by node: an ant whose path is cheaper than this claims the prize
    best: Floats  # by node
    optimal: Floats  # by node
    finds: AnyArray
    path_edges: Ints


def new_budget(rules: Rules, *, until_solved: bool) -> KernelBudget:
    return KernelBudget(
        sorties=rules.most_sorties,
        max_steps=rules.moves_per_sortie,
        total_steps=rules.total_steps,
        paced_by_steps=rules.step_budget is not None,
        ants=rules.ants,
        until_solved=until_solved,
        stop_at_optimum=rules.ends_at_optimum,
    )


def new_ledger(puzzle: Puzzle, budget: KernelBudget) -> Ledger:
    bar = np.full(puzzle.node_count, NO_PRIZE)
    bar[puzzle.prize_nodes] = np.inf
    ledger = Ledger(
        tally=np.zeros(1, _TALLY),
        nests=puzzle.nests,
        bar=bar,
        best=bar.copy(),
        optimal=puzzle.optimum.distance,
        finds=np.empty(256 + len(puzzle.nests), FIND),
        path_edges=np.empty(4096, np.int64),
    )
    at_home = puzzle.nests[bar[puzzle.nests] > 0].tolist()
    for place, nest in enumerate(at_home):
        ledger.finds[place] = (0, 0, nest, nest, 0.0, 0)
        ledger.best[nest], bar[nest] = 0, NO_PRIZE if budget.until_solved else 0
    ledger.tally[0] = (0, 0, len(at_home), 0, puzzle.optimum.reachable_prizes - len(at_home), 0)
    return ledger


def relocate(ledger: Ledger, left: int, reached: int) -> None:
    ledger.bar[left] = ledger.best[left] = NO_PRIZE
    ledger.bar[reached] = ledger.best[reached] = np.inf


def with_room(array: AnyArray, used: int, needed: int) -> AnyArray:
    if used + needed <= len(array):
        return array
    larger = np.empty((2 * (used + needed), *array.shape[1:]), array.dtype)
    larger[:used] = array[:used]
    return larger


def make_room(ledger: Ledger, path_length: int) -> Ledger:
    """Kernels cannot allocate, so they pause when one more find might not fit."""
    tally = ledger.tally[0]
    return ledger._replace(
        finds=with_room(ledger.finds, tally["finds"], 1),
        path_edges=with_room(ledger.path_edges, tally["edges"], path_length),
    )


@inlined
def has_room(ledger: Ledger, path_length: int) -> bool:
    tally = ledger.tally[0]
    return bool(
        tally.finds < len(ledger.finds) and tally.edges + path_length <= len(ledger.path_edges)
    )


@inlined
def is_over(ledger: Ledger, budget: KernelBudget) -> bool:
    tally = ledger.tally[0]
    spent = tally.sorties == budget.sorties or tally.steps == budget.total_steps
    return bool(spent or (budget.stop_at_optimum and tally.unsolved == 0))


@inlined
def progress(ledger: Ledger, budget: KernelBudget) -> float:
    """The share of the budget spent: 0 at the first sortie and 1 at the last."""
    tally = ledger.tally[0]
    by_steps = tally.steps / budget.total_steps if budget.paced_by_steps else 0.0
    return float(max(tally.sorties / max(budget.sorties - 1, 1), by_steps, tally.time_share))


@inlined
def begin_sortie(ledger: Ledger, budget: KernelBudget) -> int:
    """Count the sortie and return the moves that it may make."""
    tally = ledger.tally[0]
    tally.sorties += 1
    return int(min(budget.max_steps, budget.total_steps - tally.steps))


@inlined
def record_find(
    ledger: Ledger, budget: KernelBudget, nest: int, prize: int, cost: float, length: int
) -> None:
    """Enter a better path, whose edges the caller has put after the last one in `path_edges`."""
    tally = ledger.tally[0]
    find = ledger.finds[tally.finds]
    find.sortie, find.step = tally.sorties, tally.steps
    find.nest, find.prize, find.cost, find.length = nest, prize, cost, length
    tally.finds += 1
    tally.edges += length

    optimal = ledger.optimal[prize] * (1 + COST_TOLERANCE)
    solved = cost <= optimal < ledger.best[prize]
    tally.unsolved -= solved
    ledger.best[prize] = cost
    if not budget.until_solved:
        ledger.bar[prize] = cost
    elif solved:
        ledger.bar[prize] = NO_PRIZE
