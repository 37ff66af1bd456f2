"""Finished trials as the rows of a shard."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from tabuaco.kernels.arrays import AnyArray, Floats
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.runner.conditions import Condition
from tabuaco.solvers.trials.paths import Trial
from tabuaco.solvers.trials.tree import TreeTrial
from tabuaco.store.schema import SCHEMA, conformed, records

MAX_STORED_PHEROMONE = 500_000  # A pheromone with more values is left to `replay`.
_BESIDE_MEASURES = ("path_quality", "offline_quality", "optimal_cost")


def shard_rows(condition: Condition, trials_by_number: dict[int, Any]) -> Any:
    """Make an Arrow table with a row for each of these trials of one condition."""
    trials = list(trials_by_number.values())
    measures = zip(*(trial.measures for trial in trials), strict=True)
    answer_columns = _tree_columns if condition.rules.seeks_tree else _path_columns
    columns = {
        "condition": [condition.entry.id] * len(trials),
        "trial": list(trials_by_number),
        "seed": list(map(condition.seed_of, trials_by_number)),
        **dict(zip(trials[0].measures._fields, measures, strict=True)),
        **answer_columns(condition.puzzle, trials),
        "attraction": [_storable(trial.attraction) for trial in trials],
        "repulsion": [_storable(trial.repulsion) for trial in trials],
    }
    return conformed(columns, SCHEMA.names, len(trials))


def _path_columns(puzzle: Puzzle, trials: Sequence[Trial]) -> dict[str, Any]:
    """Make the columns that only trials of paths have."""
    return {
        **{name: [getattr(trial, name) for trial in trials] for name in _BESIDE_MEASURES},
        "relocations": _relocations_column(puzzle, trials),
        "finds": _finds_column(puzzle, trials),
        "paths": _best_paths_column(puzzle, trials),
    }


def _finds_column(puzzle: Puzzle, trials: Sequence[Trial]) -> Any:
    """Make the column that lists each trial's improvements."""
    finds = _joined(trials, "find_records")
    fields = {
        "sortie": finds["sortie"],
        "step": finds["step"],
        "prize": _ids(puzzle, finds["prize"]),
        "nest": _ids(puzzle, finds["nest"]),
        "cost": finds["cost"],
        "optimal_cost": puzzle.optimum.distance[finds["prize"]],
    }
    if trials[0].find_seconds is not None:
        fields["seconds"] = _joined(trials, "find_seconds")
    return records("finds", _offsets([len(trial.find_records) for trial in trials]), fields)


def _best_paths_column(puzzle: Puzzle, trials: Sequence[Trial]) -> Any:
    """Make the column that lists each trial's best path to each prize."""
    best = _joined(trials, "best_records")
    fields = {
        "prize": _ids(puzzle, best["prize"]),
        "nest": _ids(puzzle, best["nest"]),
        "cost": best["cost"],
        "nodes": _lists(best["length"] + 1, _ids(puzzle, _joined(trials, "best_nodes"))),
        "edges": _lists(best["length"], _joined(trials, "best_edges")),
    }
    return records("paths", _offsets([len(trial.best_records) for trial in trials]), fields)


def _relocations_column(puzzle: Puzzle, trials: Sequence[Trial]) -> Any:
    """Make the column that lists each trial's moves of prizes."""
    moved = _joined(trials, "relocation_records")
    fields = {name: _ids(puzzle, moved[name]) for name in ("prize", "to")}
    fields |= {name: _nan_as_null(moved[name]) for name in ("sortie", "step", "seconds")}
    counts = [len(trial.relocation_records) for trial in trials]
    return records("relocations", _offsets(counts), fields)


def _tree_columns(puzzle: Puzzle, trials: Sequence[TreeTrial]) -> dict[str, Any]:
    """Make the columns that only trials of trees have."""
    improvements = _joined(trials, "improvement_records")
    names = improvements.dtype.names or ()
    fields = {name: _nan_as_null(improvements[name]) for name in names}
    nodes = [trial.best.nodes for trial in trials if trial.best]
    edges = [trial.best.edges for trial in trials if trial.best]
    nothing = np.zeros(0, np.int64)  # numpy cannot concatenate an empty list.
    tree_fields = {
        "nodes": _lists(list(map(len, nodes)), _ids(puzzle, np.concatenate([nothing, *nodes]))),
        "edges": _lists(list(map(len, edges)), np.concatenate([nothing, *edges])),
    }
    counts = [len(trial.improvement_records) for trial in trials]
    has_tree = [trial.best is not None for trial in trials]
    return {
        "improvements": records("improvements", _offsets(counts), fields),
        "trees": records("trees", _offsets(has_tree), tree_fields),
    }


def _joined(trials: Sequence[Trial | TreeTrial], attribute: str) -> AnyArray:
    """Concatenate one array of every trial."""
    return np.concatenate([getattr(trial, attribute) for trial in trials])


def _nan_as_null(values: AnyArray) -> Any:
    return pa.array(values, from_pandas=True)


def _ids(puzzle: Puzzle, nodes: AnyArray) -> Any:
    """Turn node numbers into the user's ids, as an Arrow array of text."""
    return pa.array(puzzle.node_ids[nodes]).cast(pa.string())


def _offsets(lengths: Sequence[int] | AnyArray) -> AnyArray:
    """Return where each list of these lengths starts, and where the last one ends."""
    return np.cumulative_sum(lengths, dtype=np.int32, include_initial=True)


def _lists(lengths: Sequence[int] | AnyArray, values: Any) -> Any:
    """Cut `values` into an Arrow array of lists with these lengths."""
    return pa.ListArray.from_arrays(_offsets(lengths), values)


def _storable(values: Floats | None) -> AnyArray | None:
    """Flatten a pheromone for a shard, or return None if there is none or it is too large."""
    if values is None or np.size(values) > MAX_STORED_PHEROMONE:
        return None
    return np.asarray(values, np.float32).ravel()
