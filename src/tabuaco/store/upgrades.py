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

_TREE_ANTS = "tabuaco.solvers.tree_colonies"
_GUIDED = {"guide": True}
_ATTRACTED = {"attraction_weight": 0.2}
_REPELLED = {"repulsion_weight": 0.7}
_PAPERS_WALK = {"walk": "stack"}
_TEXTBOOK = {"walk": "tour", "alpha": 1.0}
_MAX_MIN = _TEXTBOOK | {"iteration_best": False, "restart_after": 0}
PARAMETERS_SINCE_FORMAT_4 = tuple(_MAX_MIN)
# These parameters came after their solvers. They stand by class, at the values of earlier trials.
LATER_PARAMETERS: dict[str, Mapping[str, Any]] = {
    f"{_TREE_ANTS}.TreeRandomAnts": _GUIDED,
    f"{_TREE_ANTS}.TreeAco": _GUIDED | _ATTRACTED,
    f"{_TREE_ANTS}.TreeRepulsiveAco": _GUIDED | _REPELLED,
    f"{_TREE_ANTS}.TreeTabuAco": _GUIDED | _ATTRACTED | _REPELLED,
    "tabuaco.solvers.gw.Gw": {"span_and_prune": False},
    "tabuaco.solvers.colonies.RandomAnts": _PAPERS_WALK,
    "tabuaco.solvers.colonies.Aco": _PAPERS_WALK,
    "tabuaco.solvers.colonies.RepulsiveAco": _PAPERS_WALK,
    "tabuaco.solvers.colonies.TabuAco": _PAPERS_WALK,
    "tabuaco.solvers.signpost.Signpost": _PAPERS_WALK,
    "tabuaco.solvers.textbook.Mmas": _MAX_MIN,
    "tabuaco.solvers.textbook.MmasTabu": _MAX_MIN,
    "tabuaco.solvers.textbook.Acs": _TEXTBOOK,
    "tabuaco.solvers.textbook.AcsTabu": _TEXTBOOK,
}


def add_later_settings(entry: Entry) -> None:
    """Give a stored condition the rules and parameters that its format lacked."""
    for name, value in LATER_RULES.items():
        entry.rules.setdefault(name, value)
    for name, value in LATER_PARAMETERS.get(entry.solver_class, {}).items():
        entry.parameters.setdefault(name, value)


def tell_stated_from_settled(
    entries: list[Entry], runs: list[dict[str, Any]], puzzle_of: Callable[[Entry], Puzzle]
) -> None:
    """Set `left_to_puzzle` for format 1, which does not say who chose a condition's `max_steps`.

    The command line recorded its settings. For a run from Python, a value counts as stated by the
    user if some puzzle that has it would have settled on another.
    """
    stated = set()
    has_run_from_python = False
    for run in runs:
        settings = run.get("settings", {})
        if "max_steps" not in settings:
            has_run_from_python = True
            continue
        recorded = settings["max_steps"]
        values = recorded if isinstance(recorded, list) else [recorded]
        stated |= {value for value in values if isinstance(value, int | float)}
    if has_run_from_python:
        distinct = {(entry.checksum, entry.rules["max_steps"]): entry for entry in entries}
        for entry in distinct.values():
            if not _could_be_settled(entry, puzzle_of):
                stated.add(entry.rules["max_steps"])
    for entry in entries:
        left_to_puzzle = [] if entry.rules["max_steps"] in stated else ["max_steps"]
        entry.left_to_puzzle = [left_to_puzzle]


def _could_be_settled(entry: Entry, puzzle_of: Callable[[Entry], Puzzle]) -> bool:
    """Tell whether a condition's `max_steps` is what its puzzle would have chosen."""
    try:
        puzzle = puzzle_of(entry)
    except TabuacoError:
        return False
    settled = [Rules(max_steps=asked).for_puzzle(puzzle).max_steps for asked in (None, "auto")]
    return entry.rules["max_steps"] in settled


def optimal_costs(puzzle: Puzzle, prize_ids: Any) -> Floats:
    """Return the cost of a cheapest path to each prize in an Arrow array of ids as text."""
    known = pa.array(puzzle.node_ids[puzzle.prize_nodes]).cast(pa.string())
    places = pc.index_in(prize_ids, known).to_numpy()
    return np.asarray(puzzle.optimum.distance[puzzle.prize_nodes[places]])
