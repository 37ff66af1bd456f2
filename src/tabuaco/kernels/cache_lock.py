"""A lock between processes, so that one compiles a kernel and the others load it.

It uses the system's lock, which ends with its holder. Where the system has none, filelock would
fall back on one that a killed process leaves behind, and that would keep later ones waiting.
"""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

from numba.core import event

if sys.platform != "win32":
    import fcntl

# The holder may have been suspended. After this long, a waiting process compiles for itself.
LONGEST_WAIT_SECONDS = 60.0
_POLL_SECONDS = 0.05


@contextmanager
def taking_turns(path: Path) -> Iterator[None]:
    """Hold the lock at `path`. It only saves work, so go on without it if it cannot be had."""
    with ExitStack() as held:
        if file := _open_lock(path):
            held.enter_context(file)
            held.callback(_release, file, path)
            _wait_for_lock(file)
        yield


def _open_lock(path: Path) -> IO[bytes] | None:
    if sys.platform != "win32":
        with suppress(OSError):
            return path.open("ab")
    return None


def _wait_for_lock(file: IO[bytes]) -> None:
    deadline = time.monotonic() + LONGEST_WAIT_SECONDS
    while _lock_is_taken(file) and time.monotonic() < deadline:
        # Ctrl-C and a search's stop signal take effect between the compiler's passes.
        with event.trigger_event("numba:run_pass", data={"name": "wait for another process"}):
            time.sleep(_POLL_SECONDS)


def _lock_is_taken(file: IO[bytes]) -> bool:
    """Try to take the lock, and say whether another process stood in the way."""
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError)  # Other errors mean that there are no locks.
    return False


def _release(file: IO[bytes], path: Path) -> None:
    # Removing the file can at worst let two processes compile at once.
    with suppress(OSError):
        path.unlink()
    # Closing the file would not release the lock if this process has forked meanwhile.
    with suppress(OSError):
        fcntl.flock(file, fcntl.LOCK_UN)
