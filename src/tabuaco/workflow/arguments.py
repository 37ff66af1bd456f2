"""What the public functions take for puzzles and solvers: objects or names, one or several."""

from collections.abc import Iterable
from typing import Any

from tabuaco.catalogue.lookup import load_puzzle
from tabuaco.errors import one_of
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.solvers.identity import BUILT_IN
from tabuaco.solvers.protocol import Solver


def as_puzzle(given: Puzzle | str) -> Puzzle:
    return given if isinstance(given, Puzzle) else load_puzzle(given)


def as_solver(given: Solver | str) -> Solver:
    """Return a solver as it is, or for a name the built-in solver with its defaults."""
    if not isinstance(given, str):
        return given
    solver: Solver = BUILT_IN[one_of("solver", given, BUILT_IN)]()
    return solver


def as_list(given: object) -> list[Any]:
    """Make a list of one item or of several. A string is one item."""
    if isinstance(given, Iterable) and not isinstance(given, str):
        return list(given)
    return [given]
