"""Run the trials that a folder lacks, in one pool, and store them as they finish."""

import warnings
from collections import Counter
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import joblib
import numpy as np

from tabuaco.arrays import Flags
from tabuaco.errors import counted, log
from tabuaco.puzzles.topology import measure_topology
from tabuaco.runner.backends import Backend
from tabuaco.runner.batching import Batcher
from tabuaco.runner.conditions import Condition
from tabuaco.runner.worker import Batch, Failure, run_batch
from tabuaco.store.manifest import Manifest
from tabuaco.store.puzzle_files import save_puzzle
from tabuaco.store.shards import ShardWriter, intact_shards, read_shard

LISTED_FAILURES = 1000
Progress = Callable[[int, int], None]  # trials run so far, and trials to run


@dataclass
class Outcome:
    reused: int
    ran: int = 0
    failed: Counter[str] = field(default_factory=Counter)  # by condition
    failures: list[Failure] = field(default_factory=list)  # the first of them


def register(conditions: list[Condition], manifest: Manifest, folder: Path) -> None:
    """Enter the conditions in run.json, and retire those of an older puzzle file or solver."""
    entries = [condition.entry for condition in conditions]
    wanted = {entry.id for entry in entries}
    earlier = [entry for entry in manifest.current() if entry.id not in wanted]
    outdated = [old for old in earlier if any(map(old.is_replaced_by, entries))]
    for entry in outdated:
        entry.superseded = True
    if outdated:
        log.warning(
            "a puzzle or a solver has changed since %s of %s ran; they leave the tables, and "
            "their shards are kept",
            *(counted(len(outdated), "condition"), folder),
        )
    manifest.include(replace(entry) for entry in entries)
    puzzles = {condition.puzzle.checksum: condition.puzzle for condition in conditions}
    for checksum, puzzle in puzzles.items():
        manifest.puzzles[checksum] = {
            "name": puzzle.name,
            "source": puzzle.source,
            "checksum": checksum,
            "nests": [str(nest) for nest in puzzle.node_ids[puzzle.nests]],
            **asdict(measure_topology(puzzle)),
        }
    manifest.save(folder)
    for puzzle in puzzles.values():
        save_puzzle(folder, puzzle)


def run_missing(
    conditions: list[Condition],
    manifest: Manifest,
    folder: Path,
    backend: Backend,
    progress: Progress,
) -> Outcome:
    missing = _missing_trials(conditions, folder)
    total = sum(int(flags.sum()) for flags in missing.values())
    outcome = Outcome(reused=sum(map(len, missing.values())) - total)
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


def _missing_trials(conditions: list[Condition], folder: Path) -> dict[str, Flags]:
    missing = {c.entry.id: np.ones(c.entry.trials, bool) for c in conditions}
    for _, content in intact_shards(folder, set_aside=True):
        stored = read_shard(content, ["condition", "trial"]).to_pydict()
        for condition, number in zip(stored["condition"], stored["trial"], strict=True):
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
                    yield joblib.delayed(run_batch)(packed, part)

    with backend.pool() as (parallel, workers):
        batcher = Batcher(workers)
        finished = parallel(tasks())
        try:
            for batch in finished:
                batcher.learn_from(batch)
                yield batch
        finally:
            with warnings.catch_warnings(action="ignore"):  # joblib's count of cancelled tasks
                finished.close()
