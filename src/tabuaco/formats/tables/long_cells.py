"""csv's limit on the length of a cell, which a geometry easily exceeds."""

import csv
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from tabuaco.kernels.capacity import MAX_FILE_BYTES

_lock = threading.Lock()
_earlier_limits: list[int] = []  # There is one for each block that is running.


@contextmanager
def allowing_long_cells() -> Iterator[None]:
    """Lift the limit, which all of the process shares, until the last such block has ended."""
    with _lock:
        _earlier_limits.append(csv.field_size_limit(max(csv.field_size_limit(), MAX_FILE_BYTES)))
    try:
        yield
    finally:
        with _lock:
            csv.field_size_limit(_earlier_limits.pop())
