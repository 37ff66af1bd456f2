"""The trial that this thread is running: its own processor time, and its seed."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from tabuaco.kernels.compiler_watch import CompilerWatcher, add_watcher


class _CompilingTime(CompilerWatcher):
    """Adds up the processor time that one thread spends compiling."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self._started = 0.0

    def on_compiling_starts(self) -> None:
        self._started = time.thread_time()

    def on_compiling_ends(self) -> None:
        self.seconds += time.thread_time() - self._started


class _TrialOfThread(threading.local):
    def __init__(self) -> None:
        """Set up a thread's state. Python calls this once on each thread that uses it."""
        self.stopwatch: Stopwatch | None = None
        self.seed: int | None = None
        self.compiling = _CompilingTime()
        add_watcher(self.compiling)


_thread = _TrialOfThread()


class Stopwatch:
    """Measures the processor time of its thread, less what numba spent compiling on it."""

    def __init__(self) -> None:
        self.set_to(0.0)

    @property
    def seconds(self) -> float:
        return time.thread_time() - _thread.compiling.seconds - self._zero

    def set_to(self, seconds: float) -> None:
        """Go on from this reading, on the calling thread."""
        self._zero = time.thread_time() - _thread.compiling.seconds - seconds


@contextmanager
def running_a_trial(seed: int) -> Iterator[Stopwatch]:
    """Give this thread a new stopwatch and the trial's seed, until the block ends."""
    outer_stopwatch = _thread.stopwatch
    outer_seed = _thread.seed
    _thread.stopwatch = Stopwatch()
    _thread.seed = seed
    try:
        yield _thread.stopwatch
    finally:
        _thread.stopwatch = outer_stopwatch
        _thread.seed = outer_seed


def trial_seed() -> int | None:
    """Return the seed of the trial on this thread, if there is one.

    A logbook is given no seed, and a plug-in may call a built-in solver with another than its own.
    """
    return _thread.seed


def trial_stopwatch() -> Stopwatch:
    """Return the stopwatch of the trial on this thread, or a new one outside a trial.

    The trial's stopwatch is already running, so a solver's preparations count.
    """
    return _thread.stopwatch or Stopwatch()
