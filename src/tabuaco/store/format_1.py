"""What results of format 1 lack, worked out as they are read. Their files are never rewritten."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tabuaco.arrays import Floats
from tabuaco.errors import TabuacoError
from tabuaco.objectives.rules import LATER_RULES, Rules
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.store.entry import Entry


def upgrade_entries(
    entries: list[Entry], runs: list[dict[str, Any]], puzzle_of: Callable[[Entry], Puzzle]
) -> None:
    """Add the later rules, and tell a `max_steps` that was stated from one that was settled.

    The command line recorded its settings. For a run from Python, a value counts as stated if
    some puzzle that has it would have settled on another.
    """
    recorded = [run.get("settings", {}).get("max_steps", ...) for run in runs]
    asked = [value for one in recorded for value in (one if isinstance(one, list) else [one])]
    stated = {value for value in asked if isinstance(value, int | float)}
    if ... in asked:
        for entry in {(e.checksum, e.rules["max_steps"]): e for e in entries}.values():
            if not _could_be_settled(entry, puzzle_of):
                stated.add(entry.rules["max_steps"])
    for entry in entries:
        entry.rules |= LATER_RULES
        entry.left_to_puzzle = [[] if entry.rules["max_steps"] in stated else ["max_steps"]]


def _could_be_settled(entry: Entry, puzzle_of: Callable[[Entry], Puzzle]) -> bool:
    try:
        puzzle = puzzle_of(entry)
    except TabuacoError:
        return False
    settled = [Rules(max_steps=asked).for_puzzle(puzzle).max_steps for asked in (None, "auto")]
    return entry.rules["max_steps"] in settled


def optimal_costs(puzzle: Puzzle, prize_ids: Any) -> Floats:
    """The cost of a cheapest path to each of these prizes, an Arrow array of ids as text."""
    known = pa.array(puzzle.node_ids[puzzle.prize_nodes]).cast(pa.string())
    places = pc.index_in(prize_ids, known).to_numpy()
    return np.asarray(puzzle.optimum.distance[puzzle.prize_nodes[places]])
