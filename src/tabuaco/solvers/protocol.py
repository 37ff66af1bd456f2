"""What a solver is given and what it must return."""

from typing import Protocol

from tabuaco.objectives.paths.answer import Solution
from tabuaco.objectives.rules import Rules
from tabuaco.objectives.tree.answer import TreeSolution
from tabuaco.puzzles.puzzle import Puzzle


class Solver(Protocol):
    """A dataclass whose fields are its parameters, or any class whose attributes are."""

    def solve(self, puzzle: Puzzle, rules: Rules, seed: int) -> Solution | TreeSolution:
        """Run one trial. All randomness must come from `seed`."""
