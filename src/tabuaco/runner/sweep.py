"""Run the trials that a folder lacks, in one pool, and store them as they finish."""

import warnings
from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

import joblib
import numpy as np

from tabuaco.kernels.arrays import Flags
from tabuaco.kernels.compiling import announcing_compilation
from tabuaco.runner.backends import Backend
from tabuaco.runner.conditions import Condition
from tabuaco.runner.stragglers import StragglerWatch
from tabuaco.runner.worker import Batch, Batcher, Failure, run_batch
from tabuaco.solvers.trials.running import warm_up
from tabuaco.store.manifest import Manifest
from tabuaco.store.shards import ShardWriter, intact_shards, read_shard

LISTED_FAILURES = 1000


class Progress(Protocol):
    def __call__(self, done: int, total: int, noun: str = "trial", /) -> None: ...


@dataclass
class Outcome:
    ran: int = 0
    failed: Counter[str] = field(default_factory=Counter)  # by condition
    failures: list[Failure] = field(default_factory=list)  # the first of them


def run_missing(
    conditions: list[Condition],
    manifest: Manifest,
    folder: Path,
    backend: Backend,
    progress: Progress,
) -> Outcome:
    missing = _missing_trials(conditions, folder)
    total = sum(int(flags.sum()) for flags in missing.values())
    outcome = Outcome()
    if backend.address is None:  # once here, and not in each worker at the same time
        with announcing_compilation():
            for due in (c for c in conditions if missing[c.entry.id].any()):
                warm_up(due.solver, due.rules)
    progress(0, total)
    try:
        if total:
            with (
                ShardWriter(folder) as writer,
                closing(_batches(conditions, missing, backend)) as batches,
            ):
                for batch in batches:
                    if batch.table is not None:
                        writer.add(batch.table)
                    outcome.ran += batch.size
                    outcome.failed[batch.condition] += len(batch.failures)
                    outcome.failures += batch.failures[: LISTED_FAILURES - len(outcome.failures)]
                    progress(outcome.ran, total)
    finally:
        if outcome.failures:
            for condition, count in outcome.failed.items():
                manifest.conditions[condition].failed = count
            manifest.save(folder)
    return outcome


def stored_trials(folder: Path, *, set_aside: bool = False) -> Iterator[tuple[str, int]]:
    for _, content in intact_shards(folder, set_aside=set_aside):
        stored = read_shard(content, ["condition", "trial"]).to_pydict()
        yield from zip(stored["condition"], stored["trial"], strict=True)


def _missing_trials(conditions: list[Condition], folder: Path) -> dict[str, Flags]:
    missing = {c.entry.id: np.ones(c.entry.trials, bool) for c in conditions}
    for condition, number in stored_trials(folder, set_aside=True):
        if number < len(missing.get(condition, ())):
            missing[condition][number] = False
    return missing


def _batches(
    conditions: list[Condition], missing: dict[str, Flags], backend: Backend
) -> Generator[Batch, None, None]:
    def tasks() -> Iterator[Any]:
        for condition in conditions:
            if missing[condition.entry.id].any():
                packed = backend.pack(condition)
                numbers = np.flatnonzero(missing[condition.entry.id])
                for part in batcher.cut(condition.entry.id, numbers):
                    watch.sent(condition, part)
                    yield joblib.delayed(run_batch)(packed, part)

    with backend.pool() as (parallel, workers), StragglerWatch(workers) as watch:
        batcher = Batcher(workers)
        finished = parallel(tasks())
        try:
            for batch in finished:
                batcher.learn_from(batch)
                watch.finished(batch)
                yield batch
        finally:
            with warnings.catch_warnings(action="ignore"):  # joblib's count of cancelled tasks
                finished.close()
