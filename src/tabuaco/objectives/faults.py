"""The checks that answers to every objective must pass."""

from numbers import Integral
from typing import Any

import numpy as np

from tabuaco.errors import InvalidSolutionError
from tabuaco.objectives.rules import Rules
from tabuaco.puzzles.puzzle import Puzzle


def check_effort(puzzle: Puzzle, rules: Rules, solution: Any) -> None:
    """Check that a Solution or TreeSolution kept to its budgets, and that its pheromones fit."""
    check_count("sorties_used", solution.sorties_used, rules.most_sorties)
    check_count("steps", solution.steps, rules.most_steps)
    check_count("repelled_edges", solution.repelled_edges, puzzle.edge_count)
    for values in (solution.attraction, solution.repulsion):
        if values is not None and np.shape(values)[1:] != (puzzle.edge_count,):
            raise InvalidSolutionError("a pheromone is not an array of nests by edges")


def check_count(name: str, count: object, most: int) -> None:
    """Check that a count that a solver reports is a whole number from 0 to `most`."""
    if not (isinstance(count, Integral) and 0 <= int(count) <= most):
        raise InvalidSolutionError(f"{name} is {count!r}, but the rules allow 0 to {most:,}")
