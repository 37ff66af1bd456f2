"""How kernels are compiled and cached."""

import hashlib
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

# Without the runtime (_nrt) a kernel cannot allocate, and numba does not count references to
# the arrays in named tuples, which would cost more than the ant's step itself.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy"}
_OWN_IMPORT = re.compile(rb"^from (tabuaco[\w.]+) import", re.MULTILINE)

# An index cast with this is spared numba's check for negative ones.
unsigned = cast(Callable[[Any], int], np.uint32)


def inlined(function: Function) -> Function:
    """Compile a small function that disappears into its callers."""
    return cast(Function, numba.njit(function, forceinline=True, **_OPTIONS))


def compiled(function: Function) -> Function:
    """Compile an entry point, and cache it on disk if some cache folder is writable."""
    # numba notices changes to the entry point's own file only, but names its cache after this.
    function.__qualname__ += f"_{_sources_digest(function.__module__)}"
    try:
        return cast(Function, numba.njit(function, cache=True, **_OPTIONS))
    except RuntimeError:
        return cast(Function, numba.njit(function, **_OPTIONS))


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
