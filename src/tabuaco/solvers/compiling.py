"""How kernels are compiled and cached."""

import hashlib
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

# An index cast with this is spared numba's check for negative ones.
unsigned = cast(Callable[[Any], int], np.uint32)


def inlined(function: Function) -> Function:
    """Compile a small function that disappears into its callers."""
    return cast(Function, numba.njit(function, forceinline=True, **_OPTIONS))


def compiled(function: Function) -> Function:
    """Compile an entry point, and cache it on disk if some cache folder is writable."""
    # numba notices changes to the entry point's own file only, but names its cache after this.
    function.__qualname__ += f"_{sources_digest()}"
    try:
        return cast(Function, numba.njit(function, cache=True, **_OPTIONS))
    except RuntimeError:
        return cast(Function, numba.njit(function, **_OPTIONS))


@cache
def sources_digest() -> str:
    """Changes with any file that a kernel could call into or take a named tuple from."""
    solvers = Path(__file__).parent
    digest = hashlib.sha256()
    for path in [*sorted(solvers.rglob("*.py")), solvers.parent / "puzzles" / "arcs.py"]:
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]
