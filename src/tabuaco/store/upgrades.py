"""What results of earlier formats lack, worked out as they are read. No shard is rewritten."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tabuaco.errors import TabuacoError
from tabuaco.kernels.arrays import Floats
from tabuaco.objectives.rules import LATER_RULES, Rules
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.store.entry import Entry

_TREE_ANTS, _GUIDED = "tabuaco.solvers.tree_colonies", {"guide": True}
_ATTRACTED, _REPELLED = {"attraction_weight": 0.2}, {"repulsion_weight": 0.7}
# The parameters that came with format 3, by class, at the values that earlier trials ran with.
LATER_PARAMETERS: dict[str, Mapping[str, Any]] = {
    f"{_TREE_ANTS}.TreeRandomAnts": _GUIDED,
    f"{_TREE_ANTS}.TreeAco": _GUIDED | _ATTRACTED,
    f"{_TREE_ANTS}.TreeRepulsiveAco": _GUIDED | _REPELLED,
    f"{_TREE_ANTS}.TreeTabuAco": _GUIDED | _ATTRACTED | _REPELLED,
    "tabuaco.solvers.gw.Gw": {"span_and_prune": False},
}


def add_later_settings(entry: Entry) -> None:
    later = LATER_PARAMETERS.get(entry.solver_class, {})
    for settings, defaults in ((entry.rules, LATER_RULES), (entry.parameters, later)):
        settings |= {name: value for name, value in defaults.items() if name not in settings}


def tell_stated_from_settled(
    entries: list[Entry], runs: list[dict[str, Any]], puzzle_of: Callable[[Entry], Puzzle]
) -> None:
    """Format 1 does not say whether `max_steps` was stated, or settled by the puzzle.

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
