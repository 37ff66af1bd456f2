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
SECONDS_WITHOUT_RIVALS = 60.0  # while no trial has finished
OVERRUN_FACTOR, OVERRUN_SECONDS = 1.25, 0.02
POLL_SECONDS = 0.5
MOST_WARNINGS = 5


class StragglerWatch:
    """It looks while they run, since the trial that matters most is one that never ends."""

    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._sent: dict[tuple[str, int], Condition] = {}  # by condition and first trial
        self._started: dict[tuple[str, int], float] = {}
        self._seconds: deque[float] = deque(maxlen=1000)  # a trial's, in each recent batch
        self._slowest: tuple[float, Condition] | None = None
        self._named: set[tuple[str, str]] = set()
        self._lock, self._closing = threading.Lock(), threading.Event()

    def __enter__(self) -> Self:
        threading.Thread(target=self._watch, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.set()
        with self._lock:
            if self._slowest:  # it may have run before there were others to compare it with
                self._judge(self._slowest[1], self._slowest[0], "took")

    def sent(self, condition: Condition, numbers: list[int]) -> None:
        with self._lock:
            self._sent[condition.entry.id, numbers[0]] = condition

    def finished(self, batch: Batch) -> None:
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
        """A pool starts batches in the order they were sent, so the oldest are those that run."""
        while not self._closing.wait(POLL_SECONDS):
            with self._lock:
                now = time.monotonic()
                for key, condition in islice(self._sent.items(), self._workers):
                    self._judge(condition, now - self._started.setdefault(key, now), "has run for")

    def _judge(self, condition: Condition, seconds: float, verb: str) -> None:
        usual = statistics.median_low(self._seconds) if self._seconds else None
        expected = SECONDS_WITHOUT_RIVALS if usual is None else TIMES_THE_MEDIAN * usual
        allowed = TIMES_THE_MEDIAN * (condition.rules.time_budget or 0)
        if seconds > max(NOTEWORTHY_SECONDS, expected, allowed):
            others = "" if usual is None else f", far longer than the usual {usual:.2g} s"
            self._warn(condition, f"{verb} {seconds:.0f} s{others}")

    def _warn(self, condition: Condition, complaint: str) -> None:
        names = (condition.entry.solver, condition.puzzle.name)
        if names not in self._named and len(self._named) < MOST_WARNINGS:
            self._named.add(names)
            log.warning("a trial of %s on %s %s", *names, complaint)
