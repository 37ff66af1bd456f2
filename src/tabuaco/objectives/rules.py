"""The rules that bind every solver in a trial."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from tabuaco.errors import TabuacoError, counted, flag, log, one_of, whole_number
from tabuaco.puzzles.optimum import fewest_moves
from tabuaco.puzzles.puzzle import Puzzle

CLAIMS = ("improving", "until_solved")
PAPER_MAX_STEPS = 30
# On a bare path an ant advances one edge in three moves; the fourth is room to wander.
AUTO_MOVES_PER_EDGE = 4
LIMITS = {"sorties": 10**8, "max_steps": 10**8, "ants": 10**6, "step_budget": 10**15}


@dataclass(frozen=True, kw_only=True)
class Rules:
    """The budget of a trial and when an ant may claim a prize.

    `max_steps` may be "auto", or None, which is 30 on the paper's puzzles and "auto" on others.
    A solver always receives a number.
    """

    sorties: int = 5000
    max_steps: int | str | None = None
    step_budget: int | None = None
    ants: int = 1
    claim: str = "improving"
    stop_at_optimum: bool = True

    def __post_init__(self) -> None:
        open_values = {"max_steps": (None, "auto"), "step_budget": (None,)}
        for name, limit in LIMITS.items():
            if (value := getattr(self, name)) not in open_values.get(name, ()):
                object.__setattr__(self, name, whole_number(name, value, 1, limit))
        one_of("claim", self.claim, CLAIMS)
        flag("stop_at_optimum", self.stop_at_optimum)

    def for_puzzle(self, puzzle: Puzzle) -> Self:
        """Settle `max_steps`, and warn if it puts a prize out of reach."""
        steps = self.max_steps
        if steps is None and puzzle.source in ("published", "stand-in"):
            steps = PAPER_MAX_STEPS
        if not isinstance(steps, int):
            steps = max(PAPER_MAX_STEPS, AUTO_MOVES_PER_EDGE * puzzle.optimum.longest_path)
        if steps < puzzle.optimum.longest_path:
            moves = fewest_moves(puzzle.matrix, puzzle.nests)[puzzle.prize_nodes]
            if len(too_far := moves[np.isfinite(moves) & (moves > steps)]):
                log.warning(
                    "max_steps=%d is too small to reach %s of %s: the farthest is %d moves from "
                    "a nest. max_steps=auto leaves room.",
                    *(steps, counted(len(too_far), "prize"), puzzle.name, too_far.max()),
                )
        return replace(self, max_steps=steps)

    @property
    def moves_per_sortie(self) -> int:
        if not isinstance(self.max_steps, int):
            raise TabuacoError("max_steps is not settled: run the solver through tabuaco.solve")
        return self.max_steps

    @property
    def total_steps(self) -> int:
        """The most steps that a trial may take."""
        most = self.sorties * self.moves_per_sortie
        return min(most, self.step_budget or most)
