"""A trial's budget, its best paths, and the rule that ends it.

The optimum is known here alone. It ends a trial, and under `until_solved` it retires a prize.
"""

import numpy as np

from tabuaco.kernels.compiling import unsigned
from tabuaco.kernels.random_stream import uniform
from tabuaco.objectives.paths.answer import FIND
from tabuaco.objectives.rules import Rules
from tabuaco.puzzles.optimum import COST_TOLERANCE
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.solvers.walking.state import NO_ARC, Budget, Ledger, WalkState, record_type, with_room
from tabuaco.solvers.walking.trail import rho_at

NO_PRIZE = -1.0  # As a bar, this admits no path.
NO_PLACE = -1

TALLY = record_type(
    sorties=np.int64,
    steps=np.int64,
    finds=np.int64,
    path_arcs=np.int64,  # how many of the ledger's are in use
    best_paths=np.int64,  # likewise
    unsolved=np.int64,  # reachable prizes that lack an optimal path
    idle_since=np.int64,  # the sortie of the last find or restart
    last_moves=np.int64,  # the moves of the last sortie
    time_share=np.float64,  # of the time budget; Python enters it, as a kernel has no clock
)
PATH = record_type(
    prize=np.int64,
    lane=np.int64,
    cost=np.float64,
    length=np.int64,
    last=np.int64,  # where the arc that enters the prize is kept
    rho=np.float64,
    rank=np.int64,
    is_worst=np.bool_,
)


def new_budget(rules: Rules, *, until_solved: bool, longest_find: int) -> Budget:
    """Put the rules of a trial into plain numbers."""
    return Budget(
        sorties=rules.most_sorties,
        max_steps=rules.moves_per_sortie,
        total_steps=rules.total_steps,
        paced_by_steps=rules.step_budget is not None,
        ants=rules.ants,
        until_solved=until_solved,
        stop_at_optimum=rules.ends_at_optimum,
        longest_find=longest_find,
    )


def new_ledger(puzzle: Puzzle, budget: Budget) -> Ledger:
    """Open a ledger in which the prizes that lie on nests are already located, at cost 0."""
    bar = np.full(puzzle.node_count, NO_PRIZE)
    bar[puzzle.prize_nodes] = np.inf
    ledger = Ledger(
        tally=np.zeros(1, TALLY),
        nests=puzzle.nests,
        bar=bar,
        best=bar.copy(),
        optimal=puzzle.optimum.distance,
        finds=np.empty(256 + len(puzzle.nests), FIND),
        path_arcs=np.empty(4096 + budget.longest_find, np.uint32),
        best_paths=np.zeros(len(puzzle.prize_nodes), PATH),
        best_place=np.full(puzzle.node_count, NO_PLACE, np.int32),
    )
    at_home = puzzle.nests[bar[puzzle.nests] != NO_PRIZE].tolist()
    for place, nest in enumerate(at_home):
        ledger.finds[place] = (0, 0, nest, nest, 0.0, 0)
        ledger.best[nest] = 0
        ledger.bar[nest] = NO_PRIZE if budget.until_solved else 0
    ledger.tally["finds"] = len(at_home)
    ledger.tally["unsolved"] = puzzle.optimum.reachable_prizes - len(at_home)
    return ledger


def relocate(ledger: Ledger, left: int, reached: int) -> None:
    """Move a prize, and void its best path."""
    ledger.bar[left] = NO_PRIZE
    ledger.best[left] = NO_PRIZE
    ledger.bar[reached] = np.inf
    ledger.best[reached] = np.inf
    place = ledger.best_place[left]
    if place != NO_PLACE:
        # The last record fills the gap.
        ledger.tally["best_paths"] -= 1
        last = ledger.best_paths[ledger.tally["best_paths"][0]]
        ledger.best_paths[place] = last
        ledger.best_place[last["prize"]] = place
        ledger.best_place[left] = NO_PLACE


def make_room(ledger: Ledger, budget: Budget) -> Ledger:
    """Return a ledger with room for one more find."""
    tally = ledger.tally[0]
    return ledger._replace(
        finds=with_room(ledger.finds, tally["finds"], 1),
        path_arcs=with_room(ledger.path_arcs, tally["path_arcs"], budget.longest_find),
    )


def has_room(state: WalkState) -> bool:
    """Tell whether one more find is sure to fit."""
    ledger = state.ledger
    tally = ledger.tally[0]
    free_arcs = len(ledger.path_arcs) - tally.path_arcs
    return bool(tally.finds < len(ledger.finds) and state.budget.longest_find <= free_arcs)


def is_over(state: WalkState) -> bool:
    """Tell whether the budget is spent, or the trial may stop at the optimum and is there."""
    tally = state.ledger.tally[0]
    budget = state.budget
    is_spent = tally.sorties == budget.sorties or tally.steps == budget.total_steps
    return bool(is_spent or (budget.stop_at_optimum and tally.unsolved == 0))


def share_spent(state: WalkState) -> float:
    """Return the share of the budget that is spent: 0 at the first sortie and 1 at the last."""
    tally = state.ledger.tally[0]
    budget = state.budget
    share = max(tally.sorties / max(budget.sorties - 1, 1), tally.time_share)
    if budget.paced_by_steps:
        share = max(share, tally.steps / budget.total_steps)
    return float(share)


def begin_sortie(state: WalkState) -> int:
    """Put an ant on the nest whose turn it is, and return the moves that it may make."""
    tally = state.ledger.tally[0]
    if tally.sorties == 0:
        state.next_draw[0] = uniform(state.stream)
    turn = tally.sorties % len(state.ledger.nests)
    state.nest = unsigned(state.ledger.nests[turn])
    state.lane = unsigned(min(turn, len(state.repulsion.stored) - 1))
    state.node = state.nest
    state.level = unsigned(0)
    state.home = unsigned(NO_ARC)
    state.age = 0
    state.progress = share_spent(state)
    state.repulsion_rho = rho_at(state.repulsion, state.progress)
    tally.sorties += 1
    return int(min(state.budget.max_steps, state.budget.total_steps - tally.steps))


def record_find(state: WalkState, nest: int, cost: float, length: int) -> None:
    """Enter a better path to the ant's node. The caller has appended its arcs to `path_arcs`."""
    ledger = state.ledger
    tally = ledger.tally[0]
    prize = state.node
    find = ledger.finds[tally.finds]
    find["sortie"] = tally.sorties
    find["step"] = tally.steps + state.age
    find["nest"] = nest
    find["prize"] = prize
    find["cost"] = cost
    find["length"] = length
    tally.finds += 1
    tally.path_arcs += length
    tally.idle_since = tally.sorties

    if ledger.best_place[prize] == NO_PLACE:
        ledger.best_place[prize] = tally.best_paths
        tally.best_paths += 1
    path = ledger.best_paths[ledger.best_place[prize]]
    path.prize = prize
    path.lane = state.lane
    path.cost = cost
    path.length = length
    path.last = tally.path_arcs - 1
    path.rho = rho_at(state.attraction, state.progress)

    optimal = ledger.optimal[prize] * (1 + COST_TOLERANCE)
    is_newly_solved = cost <= optimal < ledger.best[prize]
    tally.unsolved -= is_newly_solved
    ledger.best[prize] = cost
    if not state.budget.until_solved:
        ledger.bar[prize] = cost
    elif is_newly_solved:
        ledger.bar[prize] = NO_PRIZE
