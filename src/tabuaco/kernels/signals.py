"""Keeps Ctrl-C from being lost while a kernel is compiled or loaded.

LLVM calls back into Python, and an exception that a signal's handler raises in such a callback
is printed and then dropped. So signals are only noted meanwhile, and their handlers are called
between the compiler's passes, where an exception does reach the caller.
"""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType

from numba.core import event

_Handler = Callable[[int, FrameType | None], object]

# The handlers of these commonly raise an exception, to end a job or to time it out.
_SIGNALS = [
    number for number in signal.Signals if number.name in {"SIGINT", "SIGTERM", "SIGHUP", "SIGALRM"}
]


@contextmanager
def deferring_signals() -> Iterator[None]:
    """Defer signals to the compiler's next pass or the block's end, and then restore handlers."""
    with ExitStack() as restoring:
        for number in _SIGNALS:
            handler = signal.getsignal(number)
            is_deferred_already = isinstance(handler, _DeferredHandler)
            if _is_main_thread() and callable(handler) and not is_deferred_already:
                deferred = _DeferredHandler(number, handler)
                restoring.callback(deferred.withdraw)
                signal.signal(number, deferred)
                restoring.enter_context(event.install_listener("numba:run_pass", deferred))
        yield


def _is_main_thread() -> bool:
    """Say whether this is the one thread on which Python runs the handlers of signals."""
    return threading.current_thread() is threading.main_thread()


class _DeferredHandler(event.Listener):  # type: ignore[misc]
    """Stands in for a signal's handler, and calls it when one of numba's passes starts."""

    def __init__(self, number: int, handler: _Handler) -> None:
        self._number = number
        self._handler = handler
        self._waiting: list[FrameType | None] = []  # It has one entry for each signal received.

    def __call__(self, _number: int, frame: FrameType | None) -> None:
        self._waiting.append(frame)

    def on_start(self, _event: object) -> None:
        if _is_main_thread():
            self._deliver()

    def on_end(self, _event: object) -> None:
        pass

    def withdraw(self) -> None:
        """Put the handler back, unless it has set another meanwhile, and call it if it is due."""
        if signal.getsignal(self._number) is self:
            signal.signal(self._number, self._handler)
        self._deliver()

    def _deliver(self) -> None:
        while self._waiting:
            self._handler(self._number, self._waiting.pop(0))
