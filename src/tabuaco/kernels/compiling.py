"""The decorators that turn a Python function into a kernel, which numba compiles on first use.

Python calls a `compiled` kernel, which in turn may call `called` and `inlined` ones.
"""

import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

from tabuaco.kernels.cache import attach_cache
from tabuaco.kernels.cache_files import writable_folder
from tabuaco.kernels.digest import code_digest
from tabuaco.kernels.signals import deferring_signals
from tabuaco.kernels.uncompiled import run_as_python, to_unsigned

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {
    "nogil": True,
    # Without numba's runtime a kernel cannot allocate. In return numba counts no references to
    # the arrays in named tuples, which would cost more than the ant's step itself.
    "_nrt": False,
    "error_model": "numpy",  # A division by zero gives an infinity, and needs no check.
    "no_cfunc_wrapper": True,
}

# An index that is cast with this is spared numba's check for a negative one.
unsigned = cast(Callable[[Any], int], to_unsigned if numba.config.DISABLE_JIT else np.uint32)


def inlined(function: Function) -> Function:
    """Compile a small function that disappears into its callers."""
    return cast(Function, _new_kernel(function, forceinline=True))


def inlined_only(function: Function, *, check_bounds: bool) -> Function:
    """Compile a function as `inlined` does, but for callers that are all kernels.

    With `check_bounds`, an index outside its array in the function's own lines is an IndexError.
    """
    options = {"forceinline": True, "no_cpython_wrapper": True, "boundscheck": check_bounds}
    return cast(Function, _new_kernel(function, **options))


def called(function: Function) -> Function:
    """Compile a larger function once for all its callers, which must be kernels too."""
    # The wrapper through which Python would call the function takes long to compile.
    return cast(Function, _new_kernel(function, no_cpython_wrapper=True))


def compiled(function: Function, *, check_bounds: bool = False) -> Function:
    """Compile a function that Python calls, and keep its machine code on disk where possible.

    The cache knows the function by its file and its `__qualname__`. So copies of one function
    with different globals must have different qualified names. A closure is never cached.

    With `check_bounds`, an index outside its array raises an IndexError. That holds for the
    function's own lines, and not for the kernels that it calls.
    """
    if check_bounds:
        function.__qualname__ += "_checked"
    kernel = _new_kernel(function, boundscheck=check_bounds)
    if not numba.config.DISABLE_JIT and function.__closure__ is None:
        source = Path(function.__code__.co_filename).absolute()
        with suppress(OSError):  # A function without a source file cannot be cached.
            attach_cache(kernel, source, code_digest(source))
    return cast(Function, kernel)


def _new_kernel(function: Callable[..., Any], **options: bool) -> Any:
    """Return numba's dispatcher for the function, or under NUMBA_DISABLE_JIT a Python stand-in."""
    if numba.config.DISABLE_JIT:
        return run_as_python(function)
    kernel = numba.njit(function, **_OPTIONS, **options)
    kernel.compile = deferring_signals()(kernel.compile)
    return kernel


def cache_folder() -> Path | None:
    """Return the folder below which kernels are cached, or None if no folder is writable."""
    folder = writable_folder(Path(__file__))
    return folder.parent if folder else None


def announcing_compilation() -> AbstractContextManager[object]:
    """Return a context in which the first compilation of this process is announced on stderr."""
    return cast(AbstractContextManager[object], event.install_listener("numba:compile", _Notice()))


class _Notice(event.Listener):  # type: ignore[misc]
    """Tells the user why there is a pause. numba does not call it for a cached kernel."""

    _said = False

    def on_start(self, _event: object) -> None:
        if not _Notice._said:
            _Notice._said = True
            print("Compiling for first use; no time limit counts this.", file=sys.stderr)

    def on_end(self, _event: object) -> None:
        pass
