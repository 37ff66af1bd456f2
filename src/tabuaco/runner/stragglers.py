"""Name the trials that run far longer than the rest, or than their time budget."""

import statistics
import threading
import time
from collections import deque
from itertools import islice
from typing import Self

from tabuaco.errors import log
from tabuaco.runner.conditions import Condition
from tabuaco.runner.worker import Batch

NOTEWORTHY_SECONDS = 5.0
TIMES_THE_MEDIAN = 20
SECONDS_WITHOUT_RIVALS = 60.0  # the limit while no trial has finished
# A trial has overrun its time budget if it takes this factor of it, and these seconds more.
OVERRUN_FACTOR = 1.25
OVERRUN_SECONDS = 0.02
POLL_SECONDS = 0.5
MOST_WARNINGS = 5


class StragglerWatch:
    """A thread that warns of slow trials while they run, since the worst is one that never ends."""

    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._sent: dict[tuple[str, int], Condition] = {}  # by condition and first trial
        self._started: dict[tuple[str, int], float] = {}
        self._seconds: deque[float] = deque(maxlen=1000)  # a trial's mean in each recent batch
        self._slowest: tuple[float, Condition] | None = None
        self._named: set[tuple[str, str]] = set()
        self._lock = threading.Lock()
        self._closing = threading.Event()

    def __enter__(self) -> Self:
        threading.Thread(target=self._watch, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.set()
        with self._lock:
            # The slowest trial may have run before there were others to compare it with.
            if self._slowest:
                seconds, condition = self._slowest
                self._warn_if_slow(condition, seconds, "took")

    def sent(self, condition: Condition, numbers: list[int]) -> None:
        """Note that the trials with these numbers have gone to the pool, as one batch."""
        with self._lock:
            self._sent[condition.entry.id, numbers[0]] = condition

    def finished(self, batch: Batch) -> None:
        """Note how long a batch took, and warn if one of its trials overran a time budget."""
        with self._lock:
            condition = self._sent.pop((batch.condition, batch.first))
            self._started.pop((batch.condition, batch.first), None)
            self._seconds.append(batch.seconds / batch.size)
            if self._slowest is None or batch.longest > self._slowest[0]:
                self._slowest = (batch.longest, condition)
            budget = condition.rules.time_budget
            if budget and batch.longest > budget * OVERRUN_FACTOR + OVERRUN_SECONDS:
                self._warn(condition, f"took {batch.longest:.3g} s, over time_budget={budget:g}")

    def _watch(self) -> None:
        """Time the running batches until the watch is closed.

        A pool starts batches in the order they were sent, so the oldest are those that run.
        """
        while not self._closing.wait(POLL_SECONDS):
            with self._lock:
                now = time.monotonic()
                for key, condition in islice(self._sent.items(), self._workers):
                    started = self._started.setdefault(key, now)
                    self._warn_if_slow(condition, now - started, "has run for")

    def _warn_if_slow(self, condition: Condition, seconds: float, verb: str) -> None:
        """Warn if a trial's `seconds` are far above both the usual time and its time budget."""
        expected = SECONDS_WITHOUT_RIVALS
        comparison = ""
        if self._seconds:
            usual = statistics.median_low(self._seconds)
            expected = TIMES_THE_MEDIAN * usual
            comparison = f", far longer than the usual {usual:.2g} s"
        allowed = TIMES_THE_MEDIAN * (condition.rules.time_budget or 0)
        if seconds > max(NOTEWORTHY_SECONDS, expected, allowed):
            self._warn(condition, f"{verb} {seconds:.0f} s{comparison}")

    def _warn(self, condition: Condition, complaint: str) -> None:
        """Warn once for each solver and puzzle, and only of the first few."""
        names = (condition.entry.solver, condition.puzzle.name)
        if names not in self._named and len(self._named) < MOST_WARNINGS:
            self._named.add(names)
            log.warning("a trial of %s on %s %s", *names, complaint)
