"""What a solver is given and what it must return."""

from typing import Protocol

from tabuaco.objectives.paths.answer import Solution
from tabuaco.objectives.rules import Rules
from tabuaco.objectives.tree.answer import TreeSolution
from tabuaco.puzzles.puzzle import Puzzle

# The metadata of a field that a released solver gained later. At its default, such a field stays
# out of seeds and ids, so these do not change. store/upgrades.py adds it to older folders.
LATER = {"tabuaco": "later"}


class Solver(Protocol):
    """A dataclass whose fields are its parameters, or any class whose attributes are.

    Examples
    --------
    >>> import tabuaco
    >>> class Idle:
    ...     def solve(self, puzzle, rules, seed):
    ...         return tabuaco.Logbook(puzzle, rules).solution()
    >>> tabuaco.solve(tabuaco.generate_puzzle(nodes=60), Idle()).measures.steps
    0
    """

    def solve(self, puzzle: Puzzle, rules: Rules, seed: int) -> Solution | TreeSolution:
        """Run one trial. Call it through `tabuaco.solve`, which settles the rules and checks it.

        Parameters
        ----------
        puzzle : Puzzle
        rules : Rules
        seed : int
            The only source of randomness that the solver may use.

        Returns
        -------
        Solution or TreeSolution
        """
