"""Figures that other processes render are those that this one would."""

import subprocess
import sys
from concurrent.futures import Future
from pathlib import Path
from unittest import mock

import pytest

from tabuaco import Rules, run_sweep, write_report
from tabuaco.report.figures import workers
from tests.helpers import write

UNGUARDED_SCRIPT = """
from pathlib import Path
from tabuaco.report.figures import sheets, workers

def draw(ax):
    ax.plot([1, 2], label="a line")
    return "A caption."

print("started")
picture = sheets.Picture("one", "", [sheets.Panel("A title", draw)])
workers.PANELS_PER_WORKER = 1
workers._idle_cores = lambda: 1
with workers.Workers([picture], cores=2) as pool:
    assert pool.take(picture)
    assert pool.collect(Path("there")) == {"one": sheets.save(picture, Path("here"))}
"""


def test_a_script_without_a_main_guard_runs_once_and_gets_the_same_files():
    Path("script.py").write_text(UNGUARDED_SCRIPT)
    finished = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True)
    assert (finished.returncode, finished.stdout) == (0, "started\n"), finished.stderr
    assert Path("there/one.pdf").read_bytes() == Path("here/one.pdf").read_bytes()


@pytest.mark.usefixtures("unrendered")
@pytest.mark.parametrize("fault", ["cannot start", "dies"])
def test_the_report_is_whole_if_the_workers_fail(monkeypatch, fault):
    lost = Future()
    lost.set_exception(RuntimeError(fault))
    start = mock.Mock(side_effect=OSError(fault) if fault == "cannot start" else None)
    start.return_value.submit.return_value = lost
    monkeypatch.setattr(workers, "_start", start)
    monkeypatch.setattr(workers, "cpu_count", lambda: 2)
    monkeypatch.setattr(workers, "_idle_cores", lambda: 1)
    monkeypatch.setattr(workers, "MAX_WORKERS", 1)
    monkeypatch.setattr(workers, "PANELS_PER_WORKER", 1)
    run_sweep("K100.2", "aco", Rules(sorties=5), trials=2, out="out")
    page = write_report("out", metric="path_quality").read_text()
    assert start.call_count == 1
    assert page.count("<img") == len(list(Path("out/figures").glob("*.png"))) == 4


@pytest.mark.parametrize(("threads", "idle"), [("1/90", 3), ("4/90", 0), ("9/90", 0), ("", 3)])
def test_only_idle_cores_get_a_worker(monkeypatch, threads, idle):
    monkeypatch.setattr(workers.os, "cpu_count", lambda: 4)
    monkeypatch.setattr(workers, "LOAD_FILE", write("load", f"3.9 3.9 3.9 {threads}"))
    assert workers._idle_cores() == idle
