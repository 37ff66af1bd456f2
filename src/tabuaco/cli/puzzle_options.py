"""The puzzle that `inspect`, `export` and `solve` are given."""

from argparse import Namespace
from inspect import signature

from tabuaco.catalogue.lookup import load_puzzle
from tabuaco.puzzles.puzzle import Puzzle


def load_from(options: Namespace) -> Puzzle:
    """Load the puzzle that a subcommand's flags describe."""
    parameters = signature(load_puzzle).parameters
    arguments = {name: value for name, value in vars(options).items() if name in parameters}
    for name in ("header", "prize_header"):
        if arguments[name]:
            arguments[name] = arguments[name] == "true"
    return load_puzzle(options.puzzle, **arguments)
