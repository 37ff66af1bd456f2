"""The instances on which the benchmarks of trees run."""

import csv
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import tabuaco
from tabuaco.puzzles.hard import FAMILIES, generate_hard_puzzle

NEEDED_COLUMNS = ("file", "set", "rooted", "upper")
TABLE_HELP = (
    "a tab-separated table with the columns file, set, rooted (yes or no) and upper (the best "
    "known value), and perhaps family. The files lie beside it, or in a folder of its name. "
    "Without it, generated graphs are used."
)
NETWORK_HELP = (
    "a CSV file of a protein network, with the columns source, target and cost, and nodes numbered "
    "from 0. Cases with a penalty on hubs are drawn from it."
)
HUB_CASES = ((300, 0.0), (300, 0.0005), (50, 0.005))  # the prizes, and a node's cost per edge
COST_FROM_ROOT = 2.0
# These are the nodes, the arcs, the terminals, the range of the costs, and whether there is a root.
DIRECTED_CASES = (
    (1_000, 5_000, 50, (1, 100), True),
    (1_000, 5_000, 50, (1, 1), True),
    (1_000, 5_000, 50, (100, 110), True),
    (1_000, 5_000, 50, (1, 100), False),
    (5_000, 25_000, 100, (1, 100), True),
    (20_000, 100_000, 300, (1, 100), True),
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


def hub_instances(network: Path) -> Iterator[Instance]:
    """Draw prizes, charge every other node for its degree, and join a root to each prize.

    That is the model of the R package PCSF, whose default penalty is 0.0005.
    """
    table = pd.read_csv(network)
    edges = table.iloc[:, :2].to_numpy()
    degrees = np.bincount(edges.ravel())
    root = len(degrees)
    for count, penalty in HUB_CASES:
        random = np.random.default_rng(0)
        prized = random.choice(root, count, replace=False)
        prizes = np.append(-penalty * degrees, 0.0)
        prizes[prized] = random.uniform(0.5, 3, count)
        puzzle = tabuaco.Puzzle.from_arrays(
            np.r_[edges, np.c_[np.full(count, root), prized]],
            np.r_[table.iloc[:, 2], np.full(count, COST_FROM_ROOT)],
            prizes,
            nests=root,
        )
        yield Instance("hubs", puzzle, True, None, f"{count} prizes, penalty {penalty:g}")


def directed_instances() -> Iterator[Instance]:
    """Draw graphs of random arcs, among them a tree by which node 0 reaches all others."""
    for seed, (nodes, arcs, terminal_count, (least, most), rooted) in enumerate(DIRECTED_CASES):
        random = np.random.default_rng(seed)
        later_nodes = np.arange(1, nodes)
        ends = random.integers(0, nodes, (arcs, 2))
        ends[: nodes - 1] = np.c_[random.integers(0, later_nodes), later_nodes]
        costs = random.integers(least, most, arcs, endpoint=True)
        terminals = random.choice(later_nodes, terminal_count, replace=False)
        puzzle = tabuaco.Puzzle.from_arrays(
            ends, costs, terminals=terminals, nests=0, directed=True
        )
        family = f"{arcs:,} arcs, costs {least} to {most}, {'rooted' if rooted else 'unrooted'}"
        yield Instance("directed", puzzle, rooted, None, family)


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
    with table.open(newline="", encoding="utf-8-sig", errors="replace") as lines:
        rows = list(csv.DictReader(lines, delimiter="\t"))
    for number, row in enumerate(rows, start=1):
        if groups and row.get("set") not in groups:
            continue
        _check_row(row, place=f"{table}, row {number}")
        yield Instance(
            group=row["set"],
            puzzle=tabuaco.load_puzzle(folder / row["file"]),
            rooted=row["rooted"] == "yes",
            best_known=float(row["upper"]),
            family=row.get("family", ""),
        )


def _check_row(row: dict[str, str], place: str) -> None:
    """Refuse a row of a table of instances that cannot be used, and name its place."""
    for column in NEEDED_COLUMNS:
        if not row.get(column):
            raise tabuaco.TabuacoError(f"{place}: the column '{column}' is missing or empty")
    if row["rooted"] not in ("yes", "no"):
        raise tabuaco.TabuacoError(f"{place}: 'rooted' must be yes or no")
    if not 0 < pd.to_numeric(row["upper"], errors="coerce") < np.inf:
        raise tabuaco.TabuacoError(f"{place}: 'upper' must be a number above 0")
