"""Faults of the disk: damaged caches, clutter, missing locks and power cuts."""

import errno
import fcntl
import os
import tempfile
from contextlib import contextmanager
from pathlib import Path

import numba
import pytest

from tabuaco.formats.files import write_file
from tabuaco.kernels.compiling import compiled
from tabuaco.store.folder import hold_folder
from tests.helpers import write


def fresh_kernel():
    def double(number):
        return 2 * number

    double.__module__ = "tabuaco.kernels.compiling"
    return compiled(double)


def zeroed_inside(content):
    """Where pickle cannot notice: just after the header of the machine code, if there is any."""
    start = max(content.find(b"\x7fELF"), 0) + 64
    return content[:start] + bytes(32) + content[start + 32 :]


DAMAGE = {
    "emptied": lambda path: path.write_bytes(b""),
    "cut": lambda path: path.write_bytes(path.read_bytes()[:60]),
    "rubbish": lambda path: path.write_bytes(b"\x80\x05rubbish"),
    "zeroed code": lambda path: path.write_bytes(zeroed_inside(path.read_bytes())),
    "unwritable": lambda path: (path.unlink(), path.mkdir()),
}


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_cache_is_compiled_again_and_mended(monkeypatch, tmp_path, damage, suffix):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    fresh_kernel()(1)
    [file] = tmp_path.rglob(f"*.{suffix}")
    DAMAGE[damage](file)
    second, third = fresh_kernel(), fresh_kernel()
    assert (second(2), third(3)) == (4, 6)
    assert not second.stats.cache_hits
    assert bool(third.stats.cache_hits) == (damage != "unwritable")


@contextmanager
def read_only(*folders):
    """Root may write anywhere, so it becomes nobody for a while."""
    paths, user = [path for f in folders for path in (f, *f.rglob("*"))], os.geteuid()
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
    def kernel():
        module = {"__name__": "tabuaco.kernels.compiling"}
        exec(compile(source.read_text(), source, "exec"), module)
        return compiled(module["double"])

    with tempfile.TemporaryDirectory() as top:  # only its owner can reach tmp_path
        Path(top).chmod(0o755)
        places = {name: Path(top, name) for name in ("named", "package", "home")}
        for place in places.values():
            place.mkdir()
            place.chmod(0o777)
        source = write(places["package"] / "kernel.py", "def double(x): return 2 * x")
        source.chmod(0o644)
        monkeypatch.setenv("XDG_CACHE_HOME", str(places["home"]))
        monkeypatch.setattr(numba.config, "CACHE_DIR", f"{top}/named" * (filled == "named"))
        if filled == "home":
            write(places["package"] / "__pycache__", "not a folder")
        assert kernel()(1) == 2
        assert list(places[filled].rglob("*.nbc"))
        os.utime(source, (0, 0))
        monkeypatch.setattr(numba.config, "CACHE_DIR", f"{top}/named")
        with read_only(*(places.values() if elsewhere == "read-only" else [places[filled]])):
            again = kernel()
            assert (again(2), bool(again.stats.cache_hits)) == (4, True)
            assert again(0.25) == 0.5  # what the cache lacks is compiled


def test_a_file_managers_clutter_leaves_a_folder_empty():
    for name in (".DS_Store", "._.DS_Store", "Thumbs.db", "desktop.ini"):
        write(f"out/{name}", "")
    with hold_folder(Path("out")) as manifest:
        assert not manifest.conditions


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_file_system_without_locks_gets_a_warning(monkeypatch, caplog, code):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(fcntl, "flock", refuse)
    with hold_folder(Path("out")):
        assert "has no locks" in caplog.text


def test_a_new_name_is_synced_with_its_folder(monkeypatch):
    synced = []
    target = Path("new/file")
    monkeypatch.setattr(
        os, "fsync", lambda fd: synced.append((os.fstat(fd).st_ino, target.exists()))
    )
    write_file(target, "content")
    here, folder, file = (path.stat().st_ino for path in (Path(), target.parent, target))
    assert synced == [(here, False), (file, False), (folder, True)]
