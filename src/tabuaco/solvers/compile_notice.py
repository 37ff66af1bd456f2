"""Say why a first run is silent for some seconds."""

import sys
from contextlib import AbstractContextManager

from numba.core import event


class _Notice(event.Listener):  # type: ignore[misc]
    _said = False

    def on_start(self, _event: object) -> None:
        if not _Notice._said:
            _Notice._said = True
            print("Compiling for first use; no time limit counts this.", file=sys.stderr)

    def on_end(self, _event: object) -> None:
        pass


def announcing_compilation() -> AbstractContextManager[object]:
    """It speaks once in a process, and only if a kernel is not in numba's cache."""
    listening: AbstractContextManager[object] = event.install_listener("numba:compile", _Notice())
    return listening
