"""`tabuaco export`: write a puzzle as an STP file."""

from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path

from tabuaco.cli.puzzle_arguments import add_puzzle_arguments, load_from
from tabuaco.cli.startup import heavy_imports
from tabuaco.errors import TabuacoError


def main(parser: ArgumentParser, arguments: Sequence[str]) -> int:
    add_puzzle_arguments(parser)
    parser.add_argument("destination", metavar="OUT.stp")
    options = parser.parse_args(arguments)

    with heavy_imports():
        from tabuaco.puzzles.stp_export import write_stp

    if Path(options.destination).exists():
        raise TabuacoError(
            f"{options.destination} exists already; remove it or choose another name"
        )
    for path in write_stp(load_from(options), options.destination):
        print(f"Wrote {path}")
    return 0
