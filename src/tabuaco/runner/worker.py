"""What a worker does: run some trials of one condition and return them as rows of a shard."""

import time
import traceback
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import cloudpickle
import numpy as np
import pyarrow as pa

from tabuaco.arrays import AnyArray, Floats
from tabuaco.errors import TabuacoError
from tabuaco.runner.conditions import Condition
from tabuaco.solvers.trial import Trial, run_trial
from tabuaco.store.shards import FIND, PATH, SCHEMA

MAX_STORED_PHEROMONE = 500_000  # values; a larger state is left to `replay`
_PACKAGE = Path(__file__).parents[1]


class Failure(NamedTuple):
    condition: str
    trial: int
    seed: int
    error: str


class Batch(NamedTuple):
    condition: str
    table: Any | None
    failures: list[Failure]
    size: int
    seconds: float


def run_batch(condition: Condition | bytes, numbers: Sequence[int]) -> Batch:
    """A condition arrives pickled where the worker is another process."""
    own: Condition = cloudpickle.loads(condition) if isinstance(condition, bytes) else condition
    started = time.perf_counter()
    rows, failures = [], []
    for number in numbers:
        seed = own.seed_of(number)
        try:
            trial = run_trial(own.puzzle, own.solver, own.rules, seed)
        except (Exception, SystemExit) as error:  # a plug-in's fault fails its own trial only
            failures.append(Failure(own.entry.id, number, seed, _describe(error)))
        else:
            rows.append(
                _Row(
                    number,
                    seed,
                    trial if number == 0 else replace(trial, attraction=None, repulsion=None),
                )
            )
    table = _to_table(own, rows) if rows else None
    return Batch(own.entry.id, table, failures, len(numbers), time.perf_counter() - started)


class _Row(NamedTuple):
    number: int
    seed: int
    trial: Trial


def _describe(error: BaseException) -> str:
    if isinstance(error, TabuacoError):
        return str(error)
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in frames if not Path(frame.filename).is_relative_to(_PACKAGE)]
    frame = (theirs or frames)[0]
    return f"{type(error).__name__}: {error} ({Path(frame.filename).name}, line {frame.lineno})"


def _to_table(condition: Condition, rows: list[_Row]) -> Any:
    numbers, seeds, trials = zip(*rows, strict=True)

    def ids(nodes: AnyArray) -> Any:
        return pa.array(condition.puzzle.node_ids[nodes]).cast(pa.string())

    def joined(name: str) -> AnyArray:
        return np.concatenate([getattr(trial, name) for trial in trials])

    finds, best = joined("find_records"), joined("best_records")
    find_fields = [
        finds["sortie"],
        finds["step"],
        ids(finds["prize"]),
        ids(finds["nest"]),
        finds["cost"],
    ]
    path_fields = [
        ids(best["prize"]),
        ids(best["nest"]),
        best["cost"],
        _lists(best["length"] + 1, ids(joined("best_nodes"))),
        _lists(best["length"], pa.array(joined("best_edges"))),
    ]
    measures = zip(*(trial.measures for trial in trials), strict=True)
    columns = {
        "condition": [condition.entry.id] * len(rows),
        "trial": numbers,
        "seed": seeds,
        **dict(zip(trials[0].measures._fields, measures, strict=True)),
        "finds": _lists(
            [len(trial.find_records) for trial in trials],
            pa.StructArray.from_arrays(find_fields, fields=list(FIND)),
        ),
        "paths": _lists(
            [len(trial.best_records) for trial in trials],
            pa.StructArray.from_arrays(path_fields, fields=list(PATH)),
        ),
        "attraction": [_storable(trial.attraction) for trial in trials],
        "repulsion": [_storable(trial.repulsion) for trial in trials],
    }
    return pa.table(columns, SCHEMA)


def _lists(lengths: Sequence[int] | AnyArray, values: Any) -> Any:
    return pa.ListArray.from_arrays(
        np.cumulative_sum(lengths, dtype=np.int32, include_initial=True), values
    )


def _storable(values: Floats | None) -> AnyArray | None:
    if values is None or np.size(values) > MAX_STORED_PHEROMONE:
        return None
    return np.asarray(values, np.float32).ravel()
