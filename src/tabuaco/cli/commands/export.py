"""`tabuaco export`: write a puzzle as an STP file."""

from argparse import Namespace
from pathlib import Path

from tabuaco.cli.puzzle_options import load_from
from tabuaco.errors import TabuacoError
from tabuaco.puzzles.stp_export import write_stp


def main(options: Namespace) -> int:
    """Write the puzzle to a new file. One that exists is never overwritten."""
    if Path(options.destination).exists():
        raise TabuacoError(
            f"{options.destination} exists already; remove it or choose another name"
        )
    for path in write_stp(load_from(options), options.destination):
        print(f"Wrote {path}")
    return 0
