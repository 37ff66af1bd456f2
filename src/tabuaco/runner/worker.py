"""Batches: some trials of one condition, which a worker runs and returns as rows of a shard."""

import time
import traceback
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import cloudpickle

from tabuaco.errors import TabuacoError
from tabuaco.kernels.arrays import Ints
from tabuaco.runner.conditions import Condition
from tabuaco.runner.shard_rows import shard_rows
from tabuaco.solvers.trials.running import run_trial

TARGET_SECONDS = 0.25  # of a batch
MAX_SIZE = 256
MAX_GROWTH = 4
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
    first: int  # the number of its first trial
    size: int
    seconds: float
    longest: float  # the `seconds` of its slowest trial


class Batcher:
    """Cuts trials into short batches, the first of one trial, since a plug-in's may take hours."""

    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._size: dict[str, int] = {}

    def cut(self, condition: str, numbers: Ints) -> Iterator[list[int]]:
        while len(numbers):
            fair_share = -(-len(numbers) // self._workers)
            size = min(self._size.get(condition, 1), fair_share)
            yield numbers[:size].tolist()
            numbers = numbers[size:]

    def learn_from(self, batch: Batch) -> None:
        fitting = int(TARGET_SECONDS * batch.size / max(batch.seconds, 1e-6))
        grown = max(MAX_GROWTH * batch.size, self._size.get(batch.condition, 1))
        self._size[batch.condition] = max(1, min(fitting, grown, MAX_SIZE))


def run_batch(condition: Condition | bytes, numbers: Sequence[int]) -> Batch:
    """A condition arrives pickled where the worker is another process."""
    own: Condition = cloudpickle.loads(condition) if isinstance(condition, bytes) else condition
    started = time.perf_counter()
    trials, failures = {}, []
    for number in numbers:
        seed = own.seed_of(number)
        try:
            trial = run_trial(own.puzzle, own.solver, own.rules, seed)
        except (Exception, SystemExit) as error:  # a plug-in's fault fails its own trial only
            failures.append(Failure(own.entry.id, number, seed, _describe(error)))
        else:
            # Only trial 0's pheromone is stored.
            trials[number] = replace(trial, attraction=None, repulsion=None) if number else trial
    return Batch(
        condition=own.entry.id,
        table=shard_rows(own, trials) if trials else None,
        failures=failures,
        first=numbers[0],
        size=len(numbers),
        seconds=time.perf_counter() - started,
        longest=max((trial.measures.seconds for trial in trials.values()), default=0),
    )


def _describe(error: BaseException) -> str:
    if isinstance(error, TabuacoError):
        return str(error)
    if isinstance(error, MemoryError):
        return "it ran out of memory; fewer jobs would leave each trial more"
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in frames if not Path(frame.filename).is_relative_to(_PACKAGE)]
    frame = (theirs or frames)[0]
    return f"{type(error).__name__}: {error} ({Path(frame.filename).name}, line {frame.lineno})"
