"""Runs kernels as plain Python under NUMBA_DISABLE_JIT=1, for debuggers and coverage tools.

Compiled code differs from numpy in ways on which kernels rely. It reads a record's fields as
attributes, reckons with 64 bits even on flags and narrow integers, lets integers wrap around
without a warning, and returns Python's own numbers. This module imitates each of these.
"""

import threading
from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np


class _CallState(threading.local):
    is_in_kernel = False


_thread = _CallState()


def run_as_python(function: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap a kernel's function so that it behaves as it would when compiled."""

    @wraps(function)
    def kernel(*arguments: Any, **keywords: Any) -> Any:
        if _thread.is_in_kernel:
            return function(*arguments, **keywords)
        named = {name: _to_kernel(value) for name, value in keywords.items()}
        try:
            _thread.is_in_kernel = True
            with np.errstate(all="ignore"):
                return _to_python(function(*map(_to_kernel, arguments), **named))
        finally:
            _thread.is_in_kernel = False

    return kernel


def to_unsigned(number: Any) -> int:
    """Cast to an unsigned integer of 32 bits, as compiled code does."""
    return int(number) % 2**32


class _Flag(int):
    """An element of a boolean array. numpy's own cannot be subtracted, and add up to True."""

    def __invert__(self) -> int:
        return _Flag(not self)


class _KernelArray(np.ndarray[Any, Any]):
    """An array that gives out wide integers, and wraps those around that it is given."""

    def __getitem__(self, index: Any) -> Any:
        return _to_kernel(super().__getitem__(index))

    def __setitem__(self, index: Any, value: Any) -> None:
        super().__setitem__(index, _wrapped(value, self.dtype))


class _KernelRecord(np.void):  # type: ignore[misc]
    """A record whose fields are attributes. In `np.record`, numpy's `size` would hide a field."""

    def __getattribute__(self, name: str) -> Any:
        if name in super().__getattribute__("dtype").fields:
            return _to_kernel(self[name])
        return super().__getattribute__(name)

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = _wrapped(value, super().__getattribute__("dtype")[name])


def _wrapped(value: Any, dtype: np.dtype[Any]) -> Any:
    """Return a value that is to be stored. numpy would refuse an integer that does not fit."""
    if isinstance(value, int) and dtype.kind in "iu":
        return np.uint64(value % 2**64).astype(dtype)
    return value


def _to_kernel(value: Any) -> Any:
    """Return an argument, or an element of an array, as a kernel must see it."""
    if isinstance(value, np.integer):
        # Hashes and random numbers rely on the wrapping around of uint64.
        return value if isinstance(value, np.uint64) else int(value)
    if isinstance(value, np.bool_):
        return _Flag(value)
    if isinstance(value, tuple):
        return _map_tuple(_to_kernel, value)
    if isinstance(value, np.ndarray) and not isinstance(value, _KernelArray):
        dtype = np.dtype((_KernelRecord, value.dtype)) if value.dtype.names else value.dtype
        return value.view(dtype, _KernelArray)
    return value


def _to_python(value: Any) -> Any:
    """Return a result with Python's numbers in place of numpy's."""
    if isinstance(value, tuple):
        return _map_tuple(_to_python, value)
    if isinstance(value, _Flag | np.bool_):
        return bool(value)
    return value.item() if isinstance(value, np.number) else value


def _map_tuple(convert: Callable[[Any], Any], values: tuple[Any, ...]) -> Any:
    """Convert each member of a tuple. A named tuple keeps its class."""
    rebuild = getattr(values, "_make", tuple)
    return rebuild(map(convert, values))
