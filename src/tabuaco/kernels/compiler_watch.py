"""Tell a thread when numba compiles on it, so that no time limit counts the compiling."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from numba.core import event


class CompilerWatcher:
    """A subclass overrides the events that it wants to hear of."""

    def on_compiling_starts(self) -> None:
        """Hear that numba starts to compile a kernel, or to load one from its cache."""

    def on_compiling_ends(self) -> None:
        """Hear that numba has finished, with the kernel and with all that it calls."""

    def on_compiler_pass(self) -> None:
        """Hear that a pass of the compiler begins. An exception raised here ends the compiling."""


class _ThreadState(threading.local):
    watchers: tuple[CompilerWatcher, ...] = ()
    lock_depth = 0  # numba takes its lock again for each function that a kernel calls


_thread = _ThreadState()


def add_watcher(watcher: CompilerWatcher) -> None:
    """Report this thread's compiling to the watcher, for as long as the thread lives."""
    _thread.watchers = (*_thread.watchers, watcher)


@contextmanager
def watching(watcher: CompilerWatcher) -> Iterator[None]:
    """Report this thread's compiling to the watcher, until the block ends."""
    add_watcher(watcher)
    try:
        yield
    finally:
        _thread.watchers = tuple(other for other in _thread.watchers if other is not watcher)


class _LockListener(event.Listener):  # type: ignore[misc]
    """numba holds its compiler lock while it compiles and while it loads its cache."""

    def on_start(self, _event: object) -> None:
        _thread.lock_depth += 1
        if _thread.lock_depth == 1:
            for watcher in _thread.watchers:
                watcher.on_compiling_starts()

    def on_end(self, _event: object) -> None:
        _thread.lock_depth -= 1
        if _thread.lock_depth == 0:
            for watcher in _thread.watchers:
                watcher.on_compiling_ends()


class _PassListener(event.Listener):  # type: ignore[misc]
    def on_start(self, _event: object) -> None:
        for watcher in _thread.watchers:
            watcher.on_compiler_pass()

    def on_end(self, _event: object) -> None:
        pass


event.register("numba:compiler_lock", _LockListener())
event.register("numba:run_pass", _PassListener())
