"""The rules that bind every solver in a trial."""

from dataclasses import asdict, dataclass, replace
from typing import Any, Self

import numpy as np

from tabuaco.errors import TabuacoError, flag, one_of, positive_number, whole_number
from tabuaco.kernels.capacity import MAX_SECONDS
from tabuaco.objectives.paths.relocations import require_room_to_move
from tabuaco.objectives.registry import OBJECTIVES
from tabuaco.puzzles.optimum import find_optimum
from tabuaco.puzzles.puzzle import Puzzle, require_reachable_prize

CLAIMS = ("improving", "until_solved")
PAPER_MAX_STEPS = 30
# On a bare path an ant advances one edge in three moves; the fourth is room to wander.
AUTO_MOVES_PER_EDGE = 4
# These rules are whole numbers, from 1 to their limit.
LIMITS = {
    "sorties": 10**8,
    "max_steps": 10**8,
    "ants": 10**6,
    "step_budget": 10**15,
    "move_every": 10**8,
}
UNLIMITED = 2**62
# Earlier formats lack these rules. At these values they stay out of the hashes, so that stored
# seeds and ids still hold.
LATER_RULES = {"time_budget": None, "objective": "paths", "rooted": None, "move_every": None}


@dataclass(frozen=True, kw_only=True)
class Rules:
    """What a trial seeks, its budgets, and when an ant may claim a prize.

    Parameters
    ----------
    sorties : int or None, default 5000
        The most trips from a nest. None leaves the limit to another budget.
    max_steps : int or "auto", optional
        The most moves of a sortie. The default is 30 on the paper's puzzles and "auto" on others,
        which leaves room for the farthest prize. A solver always receives a number.
    step_budget : int, optional
        The most steps of the whole trial.
    ants : int, default 1
        The sorties of an iteration.
    claim : {"improving", "until_solved"}
        An ant claims a prize with a cheaper path only, or on each arrival until it is optimal.
    stop_at_optimum : bool, default True
    time_budget : float, optional
        Seconds of the trial's own processor time. Such a trial is not repeatable.
    objective : {"paths", "tree"}
    rooted : bool, optional
        Whether a tree must hold the nests. The default is whether the file or the user named one.
    move_every : int, optional
        For paths: one random prize moves after every so many sorties. No optimum ends such a trial.

    Examples
    --------
    >>> import tabuaco
    >>> rules = tabuaco.Rules(sorties=None, step_budget=100)
    >>> tabuaco.solve(tabuaco.generate_puzzle(), tabuaco.Aco(), rules).measures.steps
    100
    """

    sorties: int | None = 5000
    max_steps: int | str | None = None
    step_budget: int | None = None
    ants: int = 1
    claim: str = "improving"
    stop_at_optimum: bool = True
    time_budget: float | None = None
    objective: str = "paths"
    rooted: bool | None = None
    move_every: int | None = None

    def __post_init__(self) -> None:
        self._check_numbers()
        if not (self.sorties or self.step_budget or self.time_budget):
            raise TabuacoError("sorties=null needs another limit: step_budget or time_budget")
        one_of("claim", self.claim, CLAIMS)
        flag("stop_at_optimum", self.stop_at_optimum)
        one_of("objective", self.objective, OBJECTIVES)
        is_unrooted = self.rooted is not None and not flag("rooted", self.rooted)
        if is_unrooted and not self.seeks_tree:
            raise TabuacoError("rooted=false needs objective=tree: a path starts at a nest")
        if not self.seeks_tree:
            object.__setattr__(self, "rooted", None)
        elif self.move_every:
            raise TabuacoError(
                "move_every needs objective=paths: a tree is judged once, against fixed prizes"
            )

    def _check_numbers(self) -> None:
        """Check the range of each rule that is a number, and store it as a plain int or float."""
        for name, limit in LIMITS.items():
            value = getattr(self, name)
            is_unset = value is None and name != "ants"
            is_auto = name == "max_steps" and value == "auto"
            if not (is_unset or is_auto):
                object.__setattr__(self, name, whole_number(name, value, 1, limit))
        if self.time_budget is not None:
            seconds = positive_number("time_budget", self.time_budget, MAX_SECONDS)
            object.__setattr__(self, "time_budget", seconds)

    def for_puzzle(self, puzzle: Puzzle) -> Self:
        """Settle the rules that were left to the puzzle."""
        if not self.seeks_tree:
            require_reachable_prize(puzzle)
        if self.move_every:
            require_room_to_move(puzzle)
        steps = self.max_steps
        if steps is None and puzzle.source in ("published", "stand-in"):
            steps = PAPER_MAX_STEPS
        if not isinstance(steps, int):
            steps = max(PAPER_MAX_STEPS, AUTO_MOVES_PER_EDGE * self.longest_path(puzzle))
        rooted = self.rooted
        if rooted is None and self.seeks_tree:
            rooted = puzzle.rooted
        return replace(self, max_steps=steps, rooted=rooted)

    def longest_path(self, puzzle: Puzzle) -> int:
        """Count the edges of the longest cheapest path to a node that may ever have a prize."""
        if not self.move_every:
            return puzzle.optimum.longest_path
        return find_optimum(puzzle.matrix, puzzle.nests, np.arange(puzzle.node_count)).longest_path

    def sorties_judged(self, used: int) -> int:
        """Count the sorties over which offline quality is averaged, for a trial that `used` some.

        If sorties are the only budget, all of them count, even after an early stop.
        """
        if self.step_budget is None and self.time_budget is None:
            return self.most_sorties
        return max(used, 1)

    def relocations_in(self, sorties: int) -> int:
        """Count the moves of prizes during so many sorties. None follows the last sortie."""
        return max(sorties - 1, 0) // (self.move_every or UNLIMITED)

    def left_to_puzzle(self) -> list[str]:
        """Name the rules that `for_puzzle` has yet to settle."""
        is_open = {
            "max_steps": not isinstance(self.max_steps, int),
            "rooted": self.seeks_tree and self.rooted is None,
        }
        return [name for name, left in is_open.items() if left]

    def identity(self) -> dict[str, Any]:
        """Return the rules that are hashed into seeds and ids."""
        return {
            name: value
            for name, value in asdict(self).items()
            if name not in LATER_RULES or value != LATER_RULES[name]
        }

    @property
    def seeks_tree(self) -> bool:
        return self.objective == "tree"

    @property
    def ends_at_optimum(self) -> bool:
        """Tell whether a trial stops once it is optimal, which it never does if prizes move."""
        return self.stop_at_optimum and not self.move_every

    @property
    def moves_per_sortie(self) -> int:
        """Return `max_steps` as a number, once a puzzle has settled it."""
        if not isinstance(self.max_steps, int):
            raise TabuacoError("max_steps is not settled: run the solver through tabuaco.solve")
        return self.max_steps

    @property
    def most_sorties(self) -> int:
        return self.sorties or UNLIMITED

    @property
    def most_steps(self) -> int:
        return self.step_budget or UNLIMITED

    @property
    def total_steps(self) -> int:
        """Return the most steps that a trial of walking ants may take."""
        return min(self.most_sorties * self.moves_per_sortie, self.most_steps)
