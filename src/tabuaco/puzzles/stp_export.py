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
    """Yield the lines of the whole file."""
    yield "33D32945 STP File, STP Format Version 1.0"
    sections = {"Comment": _comment_lines, "Graph": _graph_lines, "Terminals": _terminal_lines}
    for section, lines_of in sections.items():
        yield ""
        yield f"SECTION {section}"
        yield from lines_of(puzzle)
        yield "END"
    yield ""
    yield "EOF"


def _comment_lines(puzzle: Puzzle) -> Iterator[str]:
    """Yield the puzzle's name and source, and its kind of problem unless that is the plain one."""
    name = re.sub(r"[^\w .()+-]", "_", puzzle.name)
    yield f'Name "{name}"'
    yield f'Remark "written by tabuaco; source: {puzzle.source}"'
    if _is_mwcs(puzzle):
        yield 'Problem "Maximum Node Weight Connected Subgraph"'
    elif _has_values(puzzle):
        problem = "Prize-Collecting Steiner Problem in Graphs"
        if puzzle.rooted:
            problem = f"Rooted {problem}"
        if len(puzzle.node_costs):
            problem += " with Node Costs"
        yield f'Problem "{problem}"'


def _graph_lines(puzzle: Puzzle) -> Iterator[str]:
    """Yield the counts and the edges. Those of an MWCS problem have no costs."""
    yield f"Nodes {puzzle.node_count}"
    heading = "Arcs" if puzzle.directed else "Edges"
    yield f"{heading} {puzzle.edge_count}"
    is_mwcs = _is_mwcs(puzzle)
    for (u, v), cost in zip((puzzle.edges + 1).tolist(), puzzle.costs.tolist(), strict=True):
        yield f"E {u} {v}" if is_mwcs else f"{heading[0]} {u} {v} {_number(cost)}"


def _terminal_lines(puzzle: Puzzle) -> Iterator[str]:
    """Yield the roots, the terminals and the prizes. A node's cost is a negative prize."""
    prizes = [(node, -cost) for node, cost in enumerate(puzzle.node_costs.tolist()) if cost]
    prizes += zip(puzzle.prize_nodes.tolist(), puzzle.prize_values.tolist(), strict=True)
    if _is_mwcs(puzzle):
        weights = dict.fromkeys(range(puzzle.node_count), 0.0) | dict(prizes)
        yield f"Terminals {len(weights)}"
        yield from (f"T {node + 1} {_number(weight)}" for node, weight in weights.items())
        return
    roots = puzzle.nests.tolist() if puzzle.rooted else []
    # In the DIMACS and SteinLib files, RootP counts as a terminal and Root does not.
    if _has_values(puzzle):
        yield f"Terminals {len(prizes) + len(roots)}"
        yield from (f"RootP {root + 1}" for root in roots)
    else:
        yield f"Terminals {len(prizes)}"
        yield from (f"Root {root + 1}" for root in roots)
    for node, value in prizes:
        yield f"TP {node + 1} {_number(value)}" if value else f"T {node + 1}"


def _is_mwcs(puzzle: Puzzle) -> bool:
    """Tell whether a puzzle has node costs, and no arc, root, terminal or edge with a cost."""
    if puzzle.directed or puzzle.rooted or puzzle.costs.any() or len(puzzle.terminals):
        return False
    return len(puzzle.node_costs) > 0


def _has_values(puzzle: Puzzle) -> bool:
    """Tell whether any node has a prize or a cost, as none has in a plain Steiner problem."""
    return len(puzzle.node_costs) > 0 or bool(puzzle.prize_values.any())


def _number(value: float) -> str:
    return repr(value).removesuffix(".0")
