"""How kernels are compiled and cached."""

import hashlib
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Without the runtime (_nrt) a kernel cannot allocate, and numba does not count references to
# the arrays in named tuples, which would cost more than the ant's step itself.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
# Python never calls these, and the wrapper through which it would takes long to compile.
_INNER_OPTIONS = _OPTIONS | {"no_cpython_wrapper": True}
_OWN_IMPORT = re.compile(rb"^from (tabuaco[\w.]+) import", re.MULTILINE)

# An index cast with this is spared numba's check for negative ones.
unsigned = cast(Callable[[Any], int], np.uint32)


def inlined(function: Function) -> Function:
    """Compile a small function that disappears into its callers."""
    return cast(Function, numba.njit(function, forceinline=True, **_OPTIONS))


def called(function: Function) -> Function:
    """Compile a larger function once for all its callers, which must be compiled too."""
    return cast(Function, numba.njit(function, **_INNER_OPTIONS))


def compiled(function: Function) -> Function:
    """Compile an entry point, and cache it on disk if some cache folder is writable."""
    # numba notices changes to the entry point's own file only, but names its cache after this.
    function.__qualname__ += f"_{_sources_digest(function.__module__)}"
    kernel = numba.njit(function, **_OPTIONS)
    with suppress(RuntimeError, OSError):  # no folder is writable
        kernel._cache = _DispensableCache(function)  # where cache=True puts numba's own
    return cast(Function, kernel)


class _DispensableCache(FunctionCache):  # type: ignore[misc]
    """A file that is damaged or cannot be written costs a compilation, and never a trial."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling rubbish can raise anything
            with suppress(OSError):
                self.flush()  # saving reads the index first, so start an empty one
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


@cache
def _sources_digest(module: str) -> str:
    """Changes with any file that the module could call into or take a named tuple from."""
    sources: dict[str, bytes] = {}
    waiting = [module]
    while waiting:
        if (name := waiting.pop()) not in sources:
            sources[name] = _source_of(name)
            waiting += [found.decode() for found in _OWN_IMPORT.findall(sources[name])]
    return hashlib.sha256(b"".join(sources.values())).hexdigest()[:12]


@cache
def _source_of(module: str) -> bytes:
    path = Path(__file__).parents[1].joinpath(*module.split("."))
    files = sorted(path.glob("*.py")) if path.is_dir() else [path.with_suffix(".py")]
    return b"".join(file.read_bytes() for file in files)
