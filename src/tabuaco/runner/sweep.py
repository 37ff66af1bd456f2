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
from tabuaco.solvers.trials.warm_up import warm_up
from tabuaco.store.manifest import Manifest
from tabuaco.store.shards import ShardWriter, intact_shards, read_shard

LISTED_FAILURES = 1000


class Progress(Protocol):
    """A function that is told how many of some trials, references or evaluations are done."""

    def __call__(self, done: int, total: int, noun: str = "trial", /) -> None: ...


@dataclass
class Outcome:
    """How many trials one run tried, and which of them failed."""

    ran: int = 0
    failed: Counter[str] = field(default_factory=Counter)  # by condition
    failures: list[Failure] = field(default_factory=list)  # at most the first LISTED_FAILURES

    def add(self, batch: Batch) -> None:
        self.ran += batch.size
        self.failed[batch.condition] += len(batch.failures)
        self.failures += batch.failures[: LISTED_FAILURES - len(self.failures)]


def run_missing(
    conditions: list[Condition],
    manifest: Manifest,
    folder: Path,
    backend: Backend,
    progress: Progress,
) -> Outcome:
    """Run and store the trials that the folder lacks, and record in run.json how many failed."""
    missing = _missing_trials(conditions, folder)
    total = sum(int(flags.sum()) for flags in missing.values())
    outcome = Outcome()
    if backend.address is None:
        # The kernels are compiled once here, and not in every local worker at the same time.
        with announcing_compilation():
            for condition in conditions:
                if missing[condition.entry.id].any():
                    warm_up(condition.solver, condition.rules)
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
                    outcome.add(batch)
                    progress(outcome.ran, total)
    finally:
        if outcome.failures:
            for condition_id, count in outcome.failed.items():
                manifest.conditions[condition_id].failed = count
            manifest.save(folder)
    return outcome


def stored_trials(folder: Path, *, set_aside: bool = False) -> Iterator[tuple[str, int]]:
    """Yield the condition's id and the number of each trial in a folder's intact shards."""
    for _, content in intact_shards(folder, set_aside=set_aside):
        stored = read_shard(content, ["condition", "trial"]).to_pydict()
        yield from zip(stored["condition"], stored["trial"], strict=True)


def _missing_trials(conditions: list[Condition], folder: Path) -> dict[str, Flags]:
    """Flag, for each condition's id, the trials that the folder lacks."""
    missing = {
        condition.entry.id: np.ones(condition.entry.trials, bool) for condition in conditions
    }
    for condition, number in stored_trials(folder, set_aside=True):
        if number < len(missing.get(condition, ())):
            missing[condition][number] = False
    return missing


def _batches(
    conditions: list[Condition], missing: dict[str, Flags], backend: Backend
) -> Generator[Batch, None, None]:
    """Run the missing trials in one pool, and yield each batch as it finishes."""

    def tasks() -> Iterator[Any]:
        """Cut batches only as the pool asks for them, so that their sizes can adapt."""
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
            # After an early stop, joblib would warn of the tasks that it cancels.
            with warnings.catch_warnings(action="ignore"):
                finished.close()
