"""The threads of one search, and what they must take turns at.

A thread holds the crew's lock while it chooses its next task and while it hands in the result. It
lets go of the lock for the task itself, which works on data that only this thread has claimed.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from tabuaco.errors import log
from tabuaco.steiner.limits import LimitError, Limits


class Crew:
    """Runs one function on `size` threads, of which the caller's is the first."""

    def __init__(self, limits: Limits, size: int = 1) -> None:
        self.size = size
        self._limits = limits
        self._lock = threading.Lock()
        self._helpers: list[threading.Thread] = []
        self._failures: list[Exception] = []
        self._job: Callable[[], None] | None = None

    def run(self, job: Callable[[], None]) -> None:
        """Run the job until it returns or meets a limit on any thread, and then end the others.

        A thread that fails leaves the job to the others. A lone thread's failure is raised.
        """
        self._job = job
        try:
            self._work(job, first_work=self._limits.work)
            for helper in self._helpers:
                helper.join()
        finally:
            self._limits.is_halted = True
            for helper in self._helpers:
                helper.join()
            self._limits.is_halted = False
            self._job = None
        for failure in self._failures:
            if not self._helpers:
                raise failure
            log.warning("a thread of the search failed, and the others went on: %r", failure)

    def call_helpers(self) -> None:
        """Start the other threads, unless they have started. An easy problem is quicker without."""
        while len(self._helpers) + 1 < self.size:
            helper = threading.Thread(target=self._work, args=(self._job, self._limits.work))
            try:
                helper.start()
            except RuntimeError:
                self.size = len(self._helpers) + 1
                log.warning("the system allows the search only %d threads", self.size)
                return
            self._helpers.append(helper)

    @contextmanager
    def unlocked(self) -> Iterator[None]:
        """Let the other threads choose and hand in their tasks until the block ends."""
        if not self._helpers:
            yield
            return
        self._lock.release()
        try:
            yield
        finally:
            self._lock.acquire()

    def _work(self, job: Callable[[], None], first_work: int) -> None:
        limits = self._limits
        limits.begin_thread(first_work)
        try:
            with self._lock, limits.watching_compiler(), suppress(LimitError):
                job()
        except Exception as failure:
            self._failures.append(failure)
        else:
            limits.is_halted = True
        finally:
            limits.end_thread()
