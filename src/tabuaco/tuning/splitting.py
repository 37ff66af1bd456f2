"""Which puzzles a search may see, and which are kept for the comparison."""

import hashlib
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tabuaco.analysis.across_puzzles import MIN_PUZZLES
from tabuaco.errors import TabuacoError, log
from tabuaco.puzzles.puzzle import Puzzle


class Split(NamedTuple):
    training: list[Puzzle]
    held_out: list[Puzzle]


def split_puzzles(puzzles: Sequence[Puzzle], share: float, seed: int) -> Split:
    """Hold out `share` of the different puzzles, rounded up.

    The order given does not matter, and copies of one puzzle stay on one side.
    """
    copies: dict[bytes, list[Puzzle]] = {}
    for puzzle in sorted(puzzles, key=lambda p: (p.checksum, p.name, repr(dict(p.settings)))):
        copies.setdefault(_shuffle_key(puzzle, seed), []).append(puzzle)
    if len(copies) < 2:
        raise TabuacoError(
            "tuning needs at least 2 different puzzles, so as to hold one out, and has only 1; "
            "add files, or placements with puzzle.seed=range(0,20)"
        )
    # Rounding first keeps an error in the last bit of the product from adding a puzzle.
    wanted = math.ceil(round(share * len(copies), 9))
    count = min(max(wanted, 1), len(copies) - 1)
    if count < MIN_PUZZLES:
        log.warning(
            "%s held out; it takes %d to rank the solvers and to say whether tuning helped",
            "1 puzzle is" if count == 1 else f"{count} puzzles are",
            MIN_PUZZLES,
        )
    shuffled = [copies[key] for key in sorted(copies)]
    return Split(
        training=[puzzle for group in shuffled[count:] for puzzle in group],
        held_out=[puzzle for group in shuffled[:count] for puzzle in group],
    )


def _shuffle_key(puzzle: Puzzle, seed: int) -> bytes:
    """Hash the seed with a puzzle's graph and prizes.

    Copies of a puzzle get the same key, whatever their names, nests or order of rows.
    """
    ids = puzzle.node_ids.astype(str)
    rank = ids.argsort().argsort()
    edges = np.column_stack([np.sort(rank[puzzle.edges], axis=1), puzzle.costs])
    prizes = np.column_stack([rank[puzzle.prize_nodes], puzzle.prize_values])
    digest = hashlib.sha256(str(seed).encode())
    for table in (edges, prizes):
        digest.update(table[np.lexsort(table.T)].astype("<f8").tobytes())
    return digest.digest()
