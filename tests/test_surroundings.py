"""Faults of the disk: damaged caches, clutter, missing locks and power cuts."""

import errno
import fcntl
import os
from pathlib import Path

import numba
import pytest

from tabuaco.compiling import compiled
from tabuaco.files import write_file
from tabuaco.store.folder import hold_folder
from tests.helpers import write


def fresh_kernel():
    def double(number):
        return 2 * number

    double.__module__ = "tabuaco.compiling"
    return compiled(double)


DAMAGE = {
    "emptied": lambda path: path.write_bytes(b""),
    "cut": lambda path: path.write_bytes(path.read_bytes()[:60]),
    "rubbish": lambda path: path.write_bytes(b"\x80\x05rubbish"),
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
    assert bool(third.stats.cache_hits) == (damage != "unwritable")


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
