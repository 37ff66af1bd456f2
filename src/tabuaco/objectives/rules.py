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
LIMITS = {"sorties": 10**8, "max_steps": 10**8, "ants": 10**6, "step_budget": 10**15}
LIMITS["move_every"] = LIMITS["sorties"]
UNLIMITED = 2**62
# Rules that earlier formats lack. At these values they stay out of seeds and ids, which so hold.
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
        open_values = {"ants": (), "max_steps": (None, "auto")}
        for name, limit in LIMITS.items():
            if (value := getattr(self, name)) not in open_values.get(name, (None,)):
                object.__setattr__(self, name, whole_number(name, value, 1, limit))
        if self.time_budget is not None:
            seconds = positive_number("time_budget", self.time_budget, MAX_SECONDS)
            object.__setattr__(self, "time_budget", seconds)
        if not (self.sorties or self.step_budget or self.time_budget):
            raise TabuacoError("sorties=null needs another limit: step_budget or time_budget")
        one_of("claim", self.claim, CLAIMS)
        flag("stop_at_optimum", self.stop_at_optimum)
        one_of("objective", self.objective, OBJECTIVES)
        if self.rooted is not None and not flag("rooted", self.rooted) and not self.seeks_tree:
            raise TabuacoError("rooted=false needs objective=tree: a path starts at a nest")
        if not self.seeks_tree:
            object.__setattr__(self, "rooted", None)
        elif self.move_every:
            raise TabuacoError(
                "move_every needs objective=paths: a tree is judged once, against fixed prizes"
            )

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
        rooted = puzzle.rooted if self.rooted is None else self.rooted
        return replace(self, max_steps=steps, rooted=rooted if self.seeks_tree else None)

    def longest_path(self, puzzle: Puzzle) -> int:
        """The edges of the longest cheapest path to a node that may ever have a prize."""
        if not self.move_every:
            return puzzle.optimum.longest_path
        return find_optimum(puzzle.matrix, puzzle.nests, np.arange(puzzle.node_count)).longest_path

    def sorties_judged(self, used: int) -> int:
        """Those that offline quality averages. Stopping early cuts no lone budget of them short."""
        is_lone = self.step_budget is None and self.time_budget is None
        return self.most_sorties if is_lone else max(used, 1)

    def relocations_in(self, sorties: int) -> int:
        """No prize moves after the last sortie."""
        return max(sorties - 1, 0) // (self.move_every or UNLIMITED)

    def left_to_puzzle(self) -> list[str]:
        """The rules that `for_puzzle` settles."""
        is_open = {
            "max_steps": not isinstance(self.max_steps, int),
            "rooted": self.seeks_tree and self.rooted is None,
        }
        return [name for name, left in is_open.items() if left]

    def identity(self) -> dict[str, Any]:
        """What goes into seeds and ids."""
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
        return self.stop_at_optimum and not self.move_every

    @property
    def moves_per_sortie(self) -> int:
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
        """The most steps that a trial of walking ants may take."""
        return min(self.most_sorties * self.moves_per_sortie, self.most_steps)
