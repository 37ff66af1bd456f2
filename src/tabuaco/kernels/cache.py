"""The cache of machine code on disk: one file for each kernel and each list of argument types.

A file that is damaged or cannot be written costs a compilation, and never a trial. Only this
module uses numba's private classes, and a numba that has changed them costs no more than that.
"""

import glob
import hashlib
import pickle
import re
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import numba

from tabuaco.kernels.cache_files import (
    PYTHON_TAG,
    read_checked,
    readable_folders,
    writable_folder,
    write_checked,
)
from tabuaco.kernels.cache_lock import taking_turns
from tabuaco.kernels.garbage import without_collection
from tabuaco.kernels.signals import deferring_signals


def attach_cache(kernel: Any, source: Path, digest: str) -> None:
    """Make numba's dispatcher keep its machine code on disk, under the digest of its code."""
    # numba names the machine code's symbols after this, and the files of its own cache too.
    kernel.py_func.__qualname__ += f"_{digest}"
    try:
        cache = _KernelCache(kernel, source, digest)
    except (ImportError, AttributeError):
        # numba's own cache serves then, though it has no checksums and no locks.
        with suppress(Exception):
            kernel.enable_caching()
    else:
        kernel._cache = cache
        kernel.compile = cache.compile_in_turn


class _KernelCache:
    """Takes the place of the cache that numba gives a dispatcher."""

    def __init__(self, kernel: Any, source: Path, digest: str) -> None:
        from numba.core.compiler import CompileResult
        from numba.core.compiler_lock import global_compiler_lock
        from numba.core.serialize import dumps

        self._source = source
        self._digest = digest
        self._kernel_name = re.sub(r"[^\w.]", "", kernel.py_func.__qualname__)
        self._empty_cache = kernel._cache
        self._context = kernel.targetctx
        self._compile = kernel.compile
        self._compiler_lock = global_compiler_lock
        self._dumps = dumps
        self._reduce = CompileResult._reduce
        self._rebuild = CompileResult._rebuild

    def __getattr__(self, name: str) -> Any:
        """Leave whatever else numba asks of a cache to its own, which stores nothing."""
        return getattr(self._empty_cache, name)

    @deferring_signals()
    def compile_in_turn(self, signature: Any, *more: Any, **options: Any) -> Any:
        """Load or compile the kernel, but first wait for any process that is compiling it."""
        # Time limits leave out the time under numba's lock, and so they leave out the waiting.
        with self._compiler_lock, without_collection(), ExitStack() as held:
            if lock_path := self._lock_path(signature):
                held.enter_context(taking_turns(lock_path))
            return self._compile(signature, *more, **options)

    def load_overload(self, signature: Any, *_: Any, **__: Any) -> Any:
        """Return the stored result of compiling for these argument types, or None."""
        for folder in readable_folders(self._source):
            with suppress(Exception):  # A sound file may still name a class that has moved.
                if content := read_checked(folder / self._file_name(signature)):
                    self._context.refresh()
                    stored_signature, reduced = pickle.loads(content)
                    if stored_signature == signature:
                        return self._rebuild(self._context, *reduced)
        return None

    def save_overload(self, signature: Any, result: Any, *_: Any, **__: Any) -> None:
        """Store the result of compiling, unless it holds addresses of this process."""
        with suppress(Exception):
            folder = writable_folder(self._source)
            if folder and not result.library.has_dynamic_globals:
                content = self._dumps((signature, self._reduce(result)))
                write_checked(folder / self._file_name(signature), content)
                self._remove_stale_files(folder)

    def _lock_path(self, signature: Any) -> Path | None:
        """Return the lock for compiling the kernel, or None if it is stored or cannot be."""
        with suppress(Exception):
            if folder := writable_folder(self._source):
                path = folder / self._file_name(signature)
                return None if path.exists() else path.with_suffix(".lock")
        return None

    def _file_name(self, signature: Any) -> str:
        """Name the file after all on which the machine code depends."""
        processor = self._context.codegen().magic_tuple()
        settings = (numba.__version__, numba.config.BOUNDSCHECK, processor)
        variant = hashlib.sha256(repr((_describe(signature), settings)).encode()).hexdigest()[:12]
        return f"{self._source.stem}.{self._kernel_name}.{PYTHON_TAG}.{variant}.nbc"

    def _remove_stale_files(self, folder: Path) -> None:
        """Remove what was stored for other versions of the code of this kernel's module."""
        for path in folder.glob(f"{glob.escape(self._source.stem)}.*.{PYTHON_TAG}.*"):
            if self._digest not in path.name:
                path.unlink(missing_ok=True)


def _describe(types: Any) -> str:
    """Spell out numba's types. Its own text leaves out the field names of a named tuple."""
    if isinstance(types, tuple | numba.types.BaseTuple):
        members = ", ".join(map(_describe, types))
        return f"{getattr(types, 'name', '')}{getattr(types, 'fields', '')}({members})"
    return str(types)
