"""The surroundings: clutter on the disk, missing locks, power cuts, and the caller's process."""

import csv
import errno
import fcntl
import gc
import os
import random
import signal
import threading
from pathlib import Path

import numpy as np
import pytest

from tabuaco import load_puzzle, pcst_fast, solve_tree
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


def test_reading_and_solving_leave_the_callers_process_as_it_was():
    def settings():
        return (
            csv.field_size_limit(),
            gc.isenabled(),
            signal.getsignal(signal.SIGINT),
            np.geterr(),
            np.random.get_state()[1].tolist(),
            random.getstate(),
            dict(os.environ),
            threading.enumerate(),
        )

    before = settings()
    roads = write(
        "roads.csv", f'from,to,cost,shape\na,b,1,"{"x" * (csv.field_size_limit() + 1)}"\n'
    )
    assert solve_tree(load_puzzle(roads, prizes={"a": 2, "b": 2})).value == 1
    assert len(pcst_fast([(0, 1)], [2, 2], [1])[0]) == 2
    assert settings() == before
