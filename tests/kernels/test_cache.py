"""Kernels are compiled once, whatever the disk, other processes and numba's version do."""

import errno
import fcntl
import os
import pwd
import subprocess
import sys
import tempfile
import threading
from collections import namedtuple
from contextlib import contextmanager
from pathlib import Path
from types import FunctionType

import numba
import numpy as np
import pytest
from numba.core import event
from numba.core.compiler import CompileResult

from tabuaco.kernels import cache_lock
from tabuaco.kernels.compiling import compiled
from tests.helpers import write
from tests.kernels.scratch import DOUBLE, fresh_kernel, load_function, was_loaded


def cached_files(pattern="*.nbc"):
    return sorted(Path().rglob(pattern))


@pytest.fixture(autouse=True)
def cache_beside_the_source(monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")


def test_new_comments_compile_nothing_and_new_code_replaces_the_old():
    assert fresh_kernel()(1) == 2
    moved = fresh_kernel('# One.\n\ndef kernel(number):\n    """Two."""\n    return 2 * number')
    assert (moved(1), was_loaded(moved)) == (2, True)
    changed = fresh_kernel(DOUBLE.replace("2", "3"))
    assert (changed(1), was_loaded(changed)) == (3, False)
    assert len(cached_files()) == 1
    assert not cached_files("*.lock")


def test_copies_with_other_globals_and_names_are_cached_side_by_side(tmp_path):
    source = write(tmp_path / "kernels.py", "def kernel(number): return FACTOR * number")
    for is_cached in (False, True):
        for factor in (2, 3):
            original = load_function(source)
            copy = FunctionType(original.__code__, original.__globals__ | {"FACTOR": factor})
            copy.__qualname__ += f"_times_{factor}"
            kernel = compiled(copy)
            assert (kernel(1), was_loaded(kernel)) == (factor, is_cached)


def test_named_tuples_that_differ_only_in_their_fields_are_told_apart():
    for fields in ("low high", "high low"):
        pair = namedtuple("Pair", fields)(low=1, high=2)
        assert fresh_kernel("def kernel(pair): return pair.low")(pair) == 1
    assert len(cached_files()) == 2


def test_bounds_are_checked_on_request_though_an_unchecked_kernel_is_cached():
    text = "def kernel(values): return values[2]"
    short = np.arange(3)[:2]
    assert fresh_kernel(text)(short) == 2
    for _ in range(2):
        checked = fresh_kernel(text, check_bounds=True)
        with pytest.raises(IndexError):
            checked(short)
    assert was_loaded(checked)


def zeroed_inside(content):
    """Do damage that pickle cannot notice, just after the header of the machine code."""
    start = max(content.find(b"\x7fELF"), 0) + 64
    return content[:start] + bytes(32) + content[start + 32 :]


DAMAGE = {
    "emptied": lambda path: path.write_bytes(b""),
    "cut": lambda path: path.write_bytes(path.read_bytes()[:60]),
    "rubbish": lambda path: path.write_bytes(b"\x80\x05rubbish"),
    "zeroed code": lambda path: path.write_bytes(zeroed_inside(path.read_bytes())),
    "unwritable": lambda path: (path.unlink(), path.mkdir()),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_cache_is_compiled_again_and_mended(damage):
    fresh_kernel()(1)
    [machine_code] = cached_files()
    [summary] = cached_files("*.summary")
    DAMAGE[damage](machine_code)
    DAMAGE[damage](summary)
    second = fresh_kernel()
    assert (second(2), was_loaded(second)) == (4, False)
    third = fresh_kernel()
    assert (third(3), was_loaded(third)) == (6, damage != "unwritable")


@contextmanager
def read_only(*folders):
    """Make the folders read-only. Root may write anywhere, so it becomes nobody for a while."""
    paths = [path for folder in folders for path in (folder, *folder.rglob("*"))]
    user = os.geteuid()
    try:
        for path in paths:
            path.chmod(0o555)
        os.seteuid(user or 65534)
        for folder in folders:
            with pytest.raises(PermissionError):
                (folder / "probe").touch()
        yield
    finally:
        os.seteuid(user)
        for path in paths:
            path.chmod(0o755)


@pytest.mark.parametrize("elsewhere", ["writable", "read-only"])
@pytest.mark.parametrize("filled", ["named", "package", "home"])
def test_a_filled_read_only_cache_is_used(monkeypatch, filled, elsewhere):
    with tempfile.TemporaryDirectory() as top:  # Only its owner can reach tmp_path.
        Path(top).chmod(0o755)
        places = {name: Path(top, name) for name in ("named", "package", "home")}
        for place in places.values():
            place.mkdir()
            place.chmod(0o777)
        source = write(places["package"] / "kernels.py", DOUBLE)
        source.chmod(0o644)
        monkeypatch.setenv("XDG_CACHE_HOME", str(places["home"]))
        if filled == "named":
            monkeypatch.setattr(numba.config, "CACHE_DIR", f"{top}/named")
        if filled == "home":
            write(places["package"] / "__pycache__", "not a folder")
        assert compiled(load_function(source))(1) == 2
        assert list(places[filled].rglob("*.nbc"))
        os.utime(source, (0, 0))
        monkeypatch.setattr(numba.config, "CACHE_DIR", f"{top}/named")
        with read_only(*(places.values() if elsewhere == "read-only" else [places[filled]])):
            again = compiled(load_function(source))
            assert (again(2), was_loaded(again)) == (4, True)
            assert again(0.25) == 0.5  # What the cache lacks is compiled.


def test_a_kernel_runs_with_no_home_and_nowhere_to_write(monkeypatch):
    monkeypatch.delenv("HOME", raising=False)
    monkeypatch.delenv("XDG_CACHE_HOME")
    monkeypatch.setattr(pwd, "getpwuid", {}.__getitem__)
    write("__pycache__", "not a folder")
    assert fresh_kernel()(1) == 2
    assert sorted(path.name for path in Path().iterdir()) == ["__pycache__", "kernels.py"]


@pytest.fixture
def rival():
    """Hold the lock of a kernel that is not cached yet, and give a function that finishes it."""
    fresh_kernel()(1)
    [file] = cached_files()
    content = file.read_bytes()
    file.unlink()
    with file.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield lambda: (file.write_bytes(content), lock.close())


class OnPass(event.Listener):
    def __init__(self, action):
        self.action = action

    def on_start(self, _):
        self.action()

    def on_end(self, _):
        pass


def test_a_kernel_that_another_process_is_compiling_is_awaited_and_loaded(rival):
    kernel = fresh_kernel()
    with event.install_listener("numba:run_pass", OnPass(rival)):
        assert (kernel(1), was_loaded(kernel)) == (2, True)


def test_the_lock_is_held_while_compiling_and_released_after_a_failure(rival):
    [path] = cached_files("*.lock")
    path.unlink()
    with path.open("w") as lock:

        def fail_to_lock():
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)

        watching = event.install_listener("numba:run_pass", OnPass(fail_to_lock))
        with watching, pytest.raises(BlockingIOError):
            fresh_kernel()(1)
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)


def test_a_rival_that_never_finishes_is_not_awaited_for_ever(rival, monkeypatch):
    monkeypatch.setattr(cache_lock, "LONGEST_WAIT_SECONDS", 0.1)
    assert fresh_kernel()(1) == 2


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_file_system_without_locks_still_caches(monkeypatch, code):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(fcntl, "flock", refuse)
    monkeypatch.delattr(cache_lock.time, "sleep")
    assert fresh_kernel()(1) == 2
    assert cached_files()


def test_a_kernel_compiles_on_any_thread():
    results = []
    thread = threading.Thread(target=lambda: results.append(fresh_kernel()(1)))
    thread.start()
    thread.join()
    assert results == [2]


@pytest.mark.parametrize("method", ["_reduce", "_rebuild"])
def test_a_numba_whose_private_methods_have_changed_still_runs_kernels(monkeypatch, method):
    monkeypatch.setattr(CompileResult, method, lambda: None)
    assert [fresh_kernel()(1), fresh_kernel()(2)] == [2, 4]


def test_a_numba_that_lacks_the_private_names_uses_its_own_cache():
    write("kernels.py", f"from tabuaco.kernels.compiling import compiled\n@compiled\n{DOUBLE}")
    script = """
import pytest
from numba.core import caching, compiler
with pytest.MonkeyPatch.context() as patch:  # numba itself needs the names in order to compile.
    patch.delattr(compiler, "CompileResult")
    patch.delattr(caching, "FunctionCache")
    import kernels
assert kernels.kernel(1) == 2
"""
    environment = os.environ | {"NUMBA_CACHE_DIR": "cache"}
    subprocess.run([sys.executable, "-c", script], check=True, env=environment)
    assert cached_files("*.nbi")
