"""Writing a puzzle as STP, for other solvers."""

import csv
import os
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from tabuaco.formats.files import inert_cell, replacing
from tabuaco.puzzles.puzzle import Puzzle


def write_stp(puzzle: Puzzle, path: str | os.PathLike[str]) -> list[Path]:
    """Write a puzzle in SteinLib's STP format.

    Parameters
    ----------
    puzzle : Puzzle
    path : str or path
        A file that is there is replaced.

    Returns
    -------
    list of Path
        The files written. STP numbers nodes from 1, so if the puzzle's ids are anything else,
        `<path>.nodes.csv` lists the id behind each number.

    Examples
    --------
    >>> import tabuaco
    >>> [path.name for path in tabuaco.write_stp(tabuaco.generate_puzzle(), "net.stp")]
    ['net.stp']
    """
    written = [Path(path)]
    with replacing(written[0]) as partial, partial.open("w", encoding="utf-8") as file:
        file.writelines(f"{line}\n" for line in _lines(puzzle))
    if not np.array_equal(puzzle.node_ids, np.arange(1, puzzle.node_count + 1)):
        written.append(Path(f"{path}.nodes.csv"))
        ids = (inert_cell(str(node_id)) for node_id in puzzle.node_ids)
        with (
            replacing(written[1]) as partial,
            partial.open("w", encoding="utf-8", newline="") as file,
        ):
            csv.writer(file).writerows([("number", "node"), *enumerate(ids, 1)])
    return written


def _lines(puzzle: Puzzle) -> Iterator[str]:
    name = re.sub(r"[^\w .()+-]", "_", puzzle.name)
    yield from ("33D32945 STP File, STP Format Version 1.0", "", "SECTION Comment")
    yield f'Name "{name}"'
    yield f'Remark "written by tabuaco; source: {puzzle.source}"'
    roots, has_costs = puzzle.nests.tolist() if puzzle.rooted else [], len(puzzle.node_costs) > 0
    is_mwcs = has_costs and not (roots or puzzle.costs.any() or len(puzzle.terminals))
    has_values = has_costs or puzzle.prize_values.any()
    if is_mwcs:
        yield 'Problem "Maximum Node Weight Connected Subgraph"'
    elif has_values:
        kind = "Rooted Prize-Collecting" if puzzle.rooted else "Prize-Collecting"
        yield f'Problem "{kind} Steiner Problem in Graphs{" with Node Costs" * has_costs}"'
    yield from ("END", "", "SECTION Graph")
    yield f"Nodes {puzzle.node_count}"
    yield f"Edges {puzzle.edge_count}"
    for (u, v), cost in zip((puzzle.edges + 1).tolist(), puzzle.costs.tolist(), strict=True):
        yield f"E {u} {v}" if is_mwcs else f"E {u} {v} {_number(cost)}"
    yield from ("END", "", "SECTION Terminals")
    prizes = [(node, -cost) for node, cost in enumerate(puzzle.node_costs.tolist()) if cost]
    prizes += zip(puzzle.prize_nodes.tolist(), puzzle.prize_values.tolist(), strict=True)
    if is_mwcs:
        weights = dict.fromkeys(range(puzzle.node_count), 0.0) | dict(prizes)
        yield f"Terminals {len(weights)}"
        yield from (f"T {node + 1} {_number(weight)}" for node, weight in weights.items())
    else:
        # As in the DIMACS and SteinLib files: RootP counts as a terminal and Root does not.
        yield f"Terminals {len(prizes) + (len(roots) if has_values else 0)}"
        yield from (f"{'RootP' if has_values else 'Root'} {root + 1}" for root in roots)
        for node, value in prizes:
            yield f"TP {node + 1} {_number(value)}" if value else f"T {node + 1}"
    yield from ("END", "", "EOF")


def _number(value: float) -> str:
    return repr(value).removesuffix(".0")
