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

MAX_STORED_PHEROMONE = 500_000  # values; a larger state is left to `replay`
_BESIDE_MEASURES = ("path_quality", "offline_quality", "optimal_cost")


def shard_rows(condition: Condition, trials_by_number: dict[int, Any]) -> Any:
    trials = list(trials_by_number.values())
    measures = zip(*(trial.measures for trial in trials), strict=True)
    answers = _tree_columns if condition.rules.seeks_tree else _path_columns
    columns = {
        "condition": [condition.entry.id] * len(trials),
        "trial": list(trials_by_number),
        "seed": list(map(condition.seed_of, trials_by_number)),
        **dict(zip(trials[0].measures._fields, measures, strict=True)),
        **answers(condition.puzzle, trials),
        "attraction": [_storable(trial.attraction) for trial in trials],
        "repulsion": [_storable(trial.repulsion) for trial in trials],
    }
    return conformed(columns, SCHEMA.names, len(trials))


def _path_columns(puzzle: Puzzle, trials: Sequence[Trial]) -> dict[str, Any]:
    def joined(name: str) -> AnyArray:
        return np.concatenate([getattr(trial, name) for trial in trials])

    def found(finds: AnyArray) -> dict[str, Any]:
        return {"cost": finds["cost"]} | {n: _ids(puzzle, finds[n]) for n in ("prize", "nest")}

    finds, best = joined("find_records"), joined("best_records")
    find_fields = found(finds) | {"sortie": finds["sortie"], "step": finds["step"]}
    find_fields["optimal_cost"] = puzzle.optimum.distance[finds["prize"]]
    if trials[0].find_seconds is not None:
        find_fields["seconds"] = joined("find_seconds")
    path_fields = found(best) | {
        "nodes": _lists(best["length"] + 1, _ids(puzzle, joined("best_nodes"))),
        "edges": _lists(best["length"], joined("best_edges")),
    }
    moved = joined("relocation_records")
    move_fields = {name: _ids(puzzle, moved[name]) for name in ("prize", "to")}
    move_fields |= {n: pa.array(moved[n], from_pandas=True) for n in ("sortie", "step", "seconds")}
    move_counts = [len(trial.relocation_records) for trial in trials]
    return {
        **{name: [getattr(trial, name) for trial in trials] for name in _BESIDE_MEASURES},
        "relocations": records("relocations", _offsets(move_counts), move_fields),
        "finds": records("finds", _offsets([len(t.find_records) for t in trials]), find_fields),
        "paths": records("paths", _offsets([len(t.best_records) for t in trials]), path_fields),
    }


def _tree_columns(puzzle: Puzzle, trials: Sequence[TreeTrial]) -> dict[str, Any]:
    improvements = np.concatenate([trial.improvement_records for trial in trials])
    names = improvements.dtype.names or ()
    fields = {name: pa.array(improvements[name], from_pandas=True) for name in names}  # NaN is null
    nodes = [trial.best.nodes for trial in trials if trial.best]
    edges = [trial.best.edges for trial in trials if trial.best]
    nothing = np.zeros(0, np.int64)
    tree_fields = {
        "nodes": _lists(list(map(len, nodes)), _ids(puzzle, np.concatenate([nothing, *nodes]))),
        "edges": _lists(list(map(len, edges)), np.concatenate([nothing, *edges])),
    }
    counts = [len(trial.improvement_records) for trial in trials]
    return {
        "improvements": records("improvements", _offsets(counts), fields),
        "trees": records("trees", _offsets([t.best is not None for t in trials]), tree_fields),
    }


def _ids(puzzle: Puzzle, nodes: AnyArray) -> Any:
    return pa.array(puzzle.node_ids[nodes]).cast(pa.string())


def _offsets(lengths: Sequence[int] | AnyArray) -> AnyArray:
    return np.cumulative_sum(lengths, dtype=np.int32, include_initial=True)


def _lists(lengths: Sequence[int] | AnyArray, values: Any) -> Any:
    return pa.ListArray.from_arrays(_offsets(lengths), values)


def _storable(values: Floats | None) -> AnyArray | None:
    if values is None or np.size(values) > MAX_STORED_PHEROMONE:
        return None
    return np.asarray(values, np.float32).ravel()
