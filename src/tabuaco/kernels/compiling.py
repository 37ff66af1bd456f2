"""How kernels are compiled and cached."""

import hashlib
import inspect
import io
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.caching import CompileResultCacheImpl, FunctionCache, IndexDataCacheFile

Function = TypeVar("Function", bound=Callable[..., Any])

# Without the runtime (_nrt) a kernel cannot allocate, and numba does not count references to
# the arrays in named tuples, which would cost more than the ant's step itself.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
# Python never calls these, and the wrapper through which it would takes long to compile.
_INNER_OPTIONS = _OPTIONS | {"no_cpython_wrapper": True}
_OWN_IMPORT = re.compile(rb"^from (tabuaco[\w.]+) import", re.MULTILINE)
# They find NUMBA_CACHE_DIR, the module's __pycache__ and the user's cache folder.
_LOCATORS = CompileResultCacheImpl._locator_classes[:3]

# An index cast with this is spared numba's check for negative ones.
unsigned = cast(Callable[[Any], int], np.uint32)


def inlined(function: Function) -> Function:
    """Compile a small function that disappears into its callers."""
    return cast(Function, numba.njit(function, forceinline=True, **_OPTIONS))


def called(function: Function) -> Function:
    """Compile a larger function once for all its callers, which must be compiled too."""
    return cast(Function, numba.njit(function, **_INNER_OPTIONS))


def compiled(function: Function) -> Function:
    """Compile an entry point, unless a cache on disk has it, and cache it if that is possible."""
    # numba notices changes to the entry point's own file only, but names its cache after this.
    function.__qualname__ += f"_{_sources_digest(function.__module__)}"
    kernel = numba.njit(function, **_OPTIONS)
    with suppress(RuntimeError, OSError):  # numba finds no source file, or no folder
        kernel._cache = _KernelCache(function)  # where cache=True puts numba's own
    return cast(Function, kernel)


def cache_folder() -> Path | None:
    """The one below which kernels are cached, unless none is writable."""
    for locator in _LOCATORS:
        if found := locator.from_function(cache_folder, __file__):
            return Path(found.get_cache_path()).parent
    return None


def announcing_compilation() -> AbstractContextManager[object]:
    """It speaks once in a process, and only if a kernel is not in numba's cache."""
    return cast(AbstractContextManager[object], event.install_listener("numba:compile", _Notice()))


class _Notice(event.Listener):  # type: ignore[misc]
    _said = False

    def on_start(self, _event: object) -> None:
        if not _Notice._said:
            _Notice._said = True
            print("Compiling for first use; no time limit counts this.", file=sys.stderr)

    def on_end(self, _event: object) -> None:
        pass


class _LastResort(_LOCATORS[-1]):  # type: ignore[misc, valid-type]
    """Without a writable folder numba would make no cache, and so would read none."""

    def ensure_cache_path(self) -> None:
        pass


class _KernelCache(FunctionCache):  # type: ignore[misc]
    """A file that is damaged or cannot be written costs a compilation, and never a trial."""

    class _impl_class(CompileResultCacheImpl):  # type: ignore[misc]  # noqa: N801
        _locator_classes = (*_LOCATORS, _LastResort)

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = self._files_in(self.cache_path)

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        for folder in self._folders():
            with suppress(Exception):  # a sound file may still name a class that has moved
                key = self._index_key(signature, context.codegen())
                if (stored := self._files_in(folder).load(key)) is not None:
                    return self._impl.rebuild(context, stored)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)

    def _folders(self) -> Iterator[str]:
        """The one that numba chose, and then those that it passes over as read-only."""
        yield self.cache_path
        source = self._py_func, inspect.getfile(self._py_func)
        for locator in _LOCATORS[0 if numba.config.CACHE_DIR else 1 :]:
            folder = locator(*source).get_cache_path()
            if os.path.isdir(folder) and locator.from_function(*source) is None:  # noqa: PTH112
                yield folder

    def _files_in(self, folder: str) -> "_CheckedFiles":
        # The name holds the sources' digest. A file's time would not survive a container image.
        return _CheckedFiles(folder, self._impl.filename_base, source_stamp=None)


class _CheckedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """Damaged machine code loads, and then crashes. So each file ends in its own checksum."""

    @contextmanager
    def _open_for_write(self, path: str) -> Iterator[io.BytesIO]:
        yield (content := io.BytesIO())
        with super()._open_for_write(path) as file:  # pickle stops reading before the checksum
            file.write(content.getvalue() + _checksum(path, content.getvalue()))

    def _load_index(self) -> Any:
        return super()._load_index() if _is_intact(self._index_path) else {}

    def _load_data(self, name: str) -> Any:
        return super()._load_data(name) if _is_intact(self._data_path(name)) else None


def _checksum(path: str, content: bytes) -> bytes:
    return hashlib.sha256(os.fsencode(Path(path).name) + content).digest()


def _is_intact(path: str) -> bool:
    try:
        content, size = Path(path).read_bytes(), hashlib.sha256().digest_size
    except OSError:
        return False
    return content[-size:] == _checksum(path, content[:-size])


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
    path = Path(__file__).parents[2].joinpath(*module.split("."))
    files = sorted(path.glob("*.py")) if path.is_dir() else [path.with_suffix(".py")]
    return b"".join(file.read_bytes() for file in files)
