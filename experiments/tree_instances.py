"""The instances on which the benchmarks of trees run."""

import csv
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import tabuaco
from tabuaco.puzzles.hard import FAMILIES, generate_hard_puzzle

TABLE_HELP = (
    "a tab-separated table with the columns file, set, rooted (yes or no) and upper (the best "
    "known value), and perhaps family. The files lie beside it, or in a folder of its name. "
    "Without it, generated graphs are used."
)


class Instance(NamedTuple):
    group: str
    puzzle: tabuaco.Puzzle
    rooted: bool
    best_known: float | None
    family: str = ""


def instances(table: Path | None, groups: list[str] | None = None) -> Iterator[Instance]:
    """Yield the table's instances, or generated ones without a table. `groups` chooses sets."""
    if table is None:
        return _generated_instances(groups)
    return _listed_instances(table, groups)


def _generated_instances(groups: list[str] | None) -> Iterator[Instance]:
    for family in FAMILIES:
        if not groups or family in groups:
            for seed, nodes in enumerate((128, 512)):
                puzzle = generate_hard_puzzle(family=family, nodes=nodes, seed=seed)
                yield Instance(family, puzzle, rooted=True, best_known=None)


def _listed_instances(table: Path, groups: list[str] | None) -> Iterator[Instance]:
    """Load the files that a table lists. A folder stands for the table in it or beside it."""
    if table.is_dir():
        beside_folder = table.resolve().with_suffix(".tsv")
        table = next(table.glob("*.tsv"), beside_folder)
    folder = table.with_suffix("")
    if not folder.is_dir():
        folder = table.parent
    with table.open(newline="") as lines:
        rows = list(csv.DictReader(lines, delimiter="\t"))
    for row in rows:
        if not groups or row["set"] in groups:
            yield Instance(
                group=row["set"],
                puzzle=tabuaco.load_puzzle(folder / row["file"]),
                rooted=row["rooted"] == "yes",
                best_known=float(row["upper"]),
                family=row.get("family", ""),
            )
