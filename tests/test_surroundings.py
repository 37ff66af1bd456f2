"""Faults of the disk: clutter, missing locks and power cuts."""

import errno
import fcntl
import os
from pathlib import Path

import pytest

from tabuaco.formats.files import write_file
from tabuaco.store.folder import hold_folder
from tests.helpers import write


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
