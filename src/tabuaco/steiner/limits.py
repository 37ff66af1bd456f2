"""The limits of a search: counted work, the clock, memory, and a signal to stop."""

import math
import threading
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from time import perf_counter

from tabuaco.kernels.compiler_watch import CompilerWatcher, watching

# A unit of work is about one look at an arc, and this many units take about a second.
WORK_PER_EFFORT = 60_000_000
# A kernel returns after about this much work, so that a limit is noticed soon.
SLICE = 1_000_000
# A call from Python takes about as long as this much work.
_WORK_PER_CALL = 7_000
# The last step may overrun the time limit by this share of the limit.
_ALLOWED_OVERRUN = 0.05


class LimitError(BaseException):
    """The search must end now. Like Ctrl-C, this passes through numba's compiler."""


class MethodError(Exception):
    """One method cannot go on, and leaves the search to the others."""


class _ThreadAccount(threading.local):
    """What each thread of a search counts for itself."""

    work = 0
    method = ""
    method_began = 0.0
    step_began = 0.0


class Limits(CompilerWatcher):
    """Counts a search's work and time, and ends the search by raising `LimitError`.

    `effort` is counted work, of which 1 takes about a second. All choices of the search go by
    `work`, and the clock and the `stop` signal can only end it. So with no other limit than
    `effort`, the result does not depend on the machine's speed. Each thread has its own count.
    """

    def __init__(
        self,
        seconds: float | None = None,
        effort: float | None = None,
        stop: threading.Event | None = None,
    ) -> None:
        self.method = ""  # the one that last set to work
        # The dynamic programme's tables are so large that only the holder of this may have any.
        self.programme_tables = threading.Lock()
        self.is_halted = False  # it ends the search on each thread that next spends work
        self.seconds_by_method: defaultdict[str, float] = defaultdict(float)
        self._most_work = math.inf if effort is None else effort * WORK_PER_EFFORT
        self._most_seconds = math.inf if seconds is None else seconds
        self._stop = stop
        self._zero = perf_counter()  # each pause moves it on by the pause's length
        self._pause_starts: list[float] = []  # pauses can nest
        self._pause_lock = threading.Lock()
        self._account = _ThreadAccount()
        self._longest_step = 0.0

    @property
    def work(self) -> int:
        return self._account.work

    @work.setter
    def work(self, work: int) -> None:
        self._account.work = work

    @property
    def seconds(self) -> float:
        """Return the time since the limits were made, without the pauses."""
        # The list is copied because another thread may ask while the search pauses or resumes.
        now = min(self._pause_starts.copy(), default=perf_counter())
        return now - self._zero

    @property
    def seconds_left(self) -> float:
        return max(self._most_seconds - self.seconds, 0.0)

    def spend(self, work: int) -> None:
        """Count the work of one call, and raise `LimitError` if a limit is met."""
        account = self._account
        account.work += work + _WORK_PER_CALL
        if self._is_out_of_time() or account.work >= self._most_work or self.is_halted:
            raise LimitError
        self._raise_if_stopped()

    def in_slices(
        self, kernel: Callable[..., tuple[int, int]], count: int, *arguments: object
    ) -> None:
        """Run a kernel over `count` items, and check the limits after each slice of work.

        `kernel(item, most_work, *arguments)` starts at `item`, and returns the next and its work.
        """
        item = 0
        while item < count:
            item, work = kernel(item, SLICE, *arguments)
            self.spend(work)

    def switch_to(self, method: str) -> None:
        """Charge this thread's time from now on to this method."""
        self._close_account()
        self._account.method = self.method = method

    def begin_thread(self, work: int) -> None:
        """Let this thread join the search, as if it had done this much work."""
        self._account.work = work
        self._account.step_began = self.seconds

    def end_thread(self) -> None:
        """Stop charging this thread's time to any method."""
        self._close_account()
        self._account.method = ""

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock until the block ends."""
        self._pause()
        try:
            yield
        finally:
            self._resume()

    def watching_compiler(self) -> AbstractContextManager[None]:
        """Let compiling on this thread stop the clock, and let the signal stop the compiling."""
        return watching(self)

    def on_compiling_starts(self) -> None:
        self._pause()

    def on_compiling_ends(self) -> None:
        self._resume()

    def on_compiler_pass(self) -> None:
        self._raise_if_stopped()

    def _close_account(self) -> None:
        account = self._account
        now = self.seconds
        if account.method:
            self.seconds_by_method[account.method] += now - account.method_began
        account.method_began = now

    def _pause(self) -> None:
        with self._pause_lock:
            self._pause_starts.append(perf_counter())

    def _resume(self) -> None:
        with self._pause_lock:
            if len(self._pause_starts) == 1:
                self._zero += perf_counter() - self._pause_starts[0]
            self._pause_starts.pop()

    def _raise_if_stopped(self) -> None:
        if self._stop and self._stop.is_set():
            raise LimitError

    def _is_out_of_time(self) -> bool:
        """Time the step that has just ended, and say whether there is no time for another.

        On a huge graph one step is long, so none begins that may end far beyond the limit.
        """
        if self._most_seconds == math.inf:
            return False
        now = self.seconds
        self._longest_step = max(self._longest_step, now - self._account.step_began)
        self._account.step_began = now
        time_needed = max(self._longest_step - _ALLOWED_OVERRUN * self._most_seconds, 0)
        return self._most_seconds - now <= time_needed
