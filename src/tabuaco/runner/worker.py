"""Batches: some trials of one condition, which a worker runs and returns as rows of a shard."""

import math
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

SECONDS_PER_BATCH = 0.25
MAX_BATCH_SIZE = 256
MAX_GROWTH = 4  # the factor by which a batch may be larger than one that has finished
_PACKAGE = Path(__file__).parents[1]


class Failure(NamedTuple):
    """A trial that raised an error or gave an invalid answer."""

    condition: str
    trial: int
    seed: int
    error: str


class Batch(NamedTuple):
    """What a worker returns for some trials of one condition."""

    condition: str
    table: Any | None  # the shard's rows, or None if every trial failed
    failures: list[Failure]
    first: int  # the number of its first trial
    size: int
    seconds: float
    longest: float  # the `seconds` of its slowest trial


class Batcher:
    """A cutter of trials into batches that each take a moment.

    A condition's first batch has one trial, since a plug-in's trial may take hours.
    """

    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._size: dict[str, int] = {}

    def cut(self, condition: str, numbers: Ints) -> Iterator[list[int]]:
        """Yield the trials' numbers in batches, each of the size that is best known by then."""
        while len(numbers):
            fair_share = math.ceil(len(numbers) / self._workers)
            size = min(self._size.get(condition, 1), fair_share)
            yield numbers[:size].tolist()
            numbers = numbers[size:]

    def learn_from(self, batch: Batch) -> None:
        """Adapt the size of a condition's next batches to the time that this one took."""
        fitting = int(SECONDS_PER_BATCH * batch.size / max(batch.seconds, 1e-6))
        grown = max(MAX_GROWTH * batch.size, self._size.get(batch.condition, 1))
        self._size[batch.condition] = max(1, min(fitting, grown, MAX_BATCH_SIZE))


def run_batch(condition: Condition | bytes, numbers: Sequence[int]) -> Batch:
    """Run the trials with these numbers. The condition arrives pickled in another process."""
    unpacked: Condition = (
        cloudpickle.loads(condition) if isinstance(condition, bytes) else condition
    )
    started = time.perf_counter()
    trials = {}
    failures = []
    for number in numbers:
        seed = unpacked.seed_of(number)
        try:
            trial = run_trial(unpacked.puzzle, unpacked.solver, unpacked.rules, seed)
        except (Exception, SystemExit) as error:  # A plug-in's fault fails only its own trial.
            failures.append(Failure(unpacked.entry.id, number, seed, _describe_error(error)))
        else:
            if number > 0:  # Only trial 0's pheromone is stored.
                trial = replace(trial, attraction=None, repulsion=None)
            trials[number] = trial
    return Batch(
        condition=unpacked.entry.id,
        table=shard_rows(unpacked, trials) if trials else None,
        failures=failures,
        first=numbers[0],
        size=len(numbers),
        seconds=time.perf_counter() - started,
        longest=max((trial.measures.seconds for trial in trials.values()), default=0),
    )


def _describe_error(error: BaseException) -> str:
    """Describe an error in one line, which names the place in the plug-in's code if it can."""
    if isinstance(error, TabuacoError):
        return str(error)
    if isinstance(error, MemoryError):
        return "it ran out of memory; fewer jobs would leave each trial more"
    frames = traceback.extract_tb(error.__traceback__)
    outside_tabuaco = [
        frame for frame in frames if not Path(frame.filename).is_relative_to(_PACKAGE)
    ]
    frame = (outside_tabuaco or frames)[0]
    return f"{type(error).__name__}: {error} ({Path(frame.filename).name}, line {frame.lineno})"
