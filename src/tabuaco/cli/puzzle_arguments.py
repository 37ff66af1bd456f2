"""The arguments with which `inspect`, `export` and `solve` name and read a puzzle."""

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tabuaco.puzzles.puzzle import Puzzle

_TRUTH = {"true": True, "false": False}


def add_puzzle_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("puzzle", metavar="NAME|FILE")
    parser.add_argument(
        "--prizes", metavar="FILE", help="a table of node and prize, or a list of terminals"
    )
    parser.add_argument("--nest", action="append", metavar="ID", help="repeat it for several nests")
    parser.add_argument("--construction", metavar="K1c|K14c|K196c", help="grow trees on the graph")
    parser.add_argument("--seed", type=int, default=0, help="places the construction's prizes")
    tables = parser.add_argument_group("for ambiguous files (puzzle.encoding and so on in a run)")
    tables.add_argument("--encoding", help="such as cp1250")
    tables.add_argument("--delimiter", metavar="comma|semicolon|tab|pipe|space")
    tables.add_argument("--decimal", metavar="point|comma")
    tables.add_argument(
        "--columns", metavar="SOURCE,TARGET,COST", help="headers, or numbers from 1"
    )
    tables.add_argument("--prize-columns", metavar="NODE,PRIZE")
    for flag, table in (("--header", "edge table"), ("--prize-header", "prize table")):
        tables.add_argument(flag, choices=_TRUTH, help=f"whether the {table} starts with one")
    tables.add_argument("--costs", metavar="unit", help="give every edge a cost of 1")
    tables.add_argument("--directions", metavar="ignore", help="read directed edges as undirected")


def load_from(options: Namespace) -> "Puzzle":
    from tabuaco.catalogue.lookup import load_puzzle

    def listed(text: str | None) -> list[str] | None:
        return None if text is None else text.strip("[]").split(",")

    return load_puzzle(
        options.puzzle,
        prizes=options.prizes,
        nests=options.nest,
        construction=options.construction,
        seed=options.seed,
        encoding=options.encoding,
        delimiter=options.delimiter,
        decimal=options.decimal,
        columns=listed(options.columns),
        prize_columns=listed(options.prize_columns),
        header=_TRUTH.get(options.header),
        prize_header=_TRUTH.get(options.prize_header),
        costs=options.costs,
        directions=options.directions,
    )
