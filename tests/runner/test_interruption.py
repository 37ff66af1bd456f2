"""Real processes and real signals."""

import os
import resource
import shlex
import signal
from pathlib import Path

import psutil
import pytest

from tabuaco import load_results
from tests.helpers import (
    GATED_RUN,
    install_gated_solver,
    process,
    shards_in,
    stored_rows,
    wait_until,
    write,
)

# This is `python -m tabuaco`, but a test need not wait as long for its first shard.
QUICK_TO_SAVE = """
import runpy
from tabuaco.store import shards

shards.FLUSH_SECONDS = 0.1
runpy.run_module("tabuaco", run_name="__main__")
"""


@pytest.mark.parametrize(
    ("backend", "blow", "code"),
    [
        ("threads", signal.SIGINT, 130),
        ("threads", signal.SIGTERM, 143),
        ("threads", signal.SIGKILL, -9),
        ("processes", signal.SIGINT, 130),
        ("processes", signal.SIGKILL, -9),
    ],
)
def test_a_stopped_run_resumes_to_the_rows_of_an_unbroken_one(cli, backend, blow, code):
    install_gated_solver()
    write("quick_to_save.py", QUICK_TO_SAVE)
    with process(
        "quick_to_save", *GATED_RUN.split(), f"backend={backend}", log="log", start_new_session=True
    ) as run:
        wait_until(lambda: list(Path("outputs").glob("*/shards/*.parquet")))
        [out] = Path("outputs").iterdir()
        assert "in use by another run" in cli(f"{GATED_RUN} out={out}").err
        workers = psutil.Process(run.pid).children()
        # A terminal sends Ctrl-C to the whole group, which here is the run's own.
        (os.killpg if blow == signal.SIGINT else os.kill)(run.pid, blow)
        assert run.wait(60) == code
    wait_until(lambda: not any(map(is_alive, workers)))
    log = Path("log").read_text()
    assert "Traceback" not in log

    missing = load_results(out).missing
    assert 24 <= missing < 30
    write("open", "")
    resume = (
        [*GATED_RUN.split(), f"out={out}"] if code < 0 else shlex.split(log.splitlines()[-1])[1:]
    )
    assert f"Running {missing} trials" in cli("", *resume).err
    cli(f"{GATED_RUN} out=unbroken")
    assert stored_rows(out) == stored_rows("unbroken")


def test_a_sweep_that_is_still_running_can_be_reported(cli):
    install_gated_solver()
    with process("tabuaco", *GATED_RUN.split(), "out=out", log="log"):
        wait_until(lambda: shards_in("out"))
        assert "of 30 trials are missing" in cli("report out").out
    assert len(list(Path().rglob("report.html"))) == len(list(Path("outputs").iterdir())) == 1


def is_alive(worker):
    try:
        return worker.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_long_compiled_trial_hears_ctrl_c():
    endless = ("sorties=100000000", "max_steps=1000", "stop_at_optimum=false", "jobs=1")
    with process("tabuaco", "run", *endless, log="log") as run:
        wait_until(lambda: "Running" in Path("log").read_text())
        busy = psutil.Process(run.pid).cpu_times().user + 0.7
        wait_until(lambda: psutil.Process(run.pid).cpu_times().user > busy)
        run.send_signal(signal.SIGINT)
        assert run.wait(60) == 130


@pytest.mark.usefixtures("blank_figures")
def test_a_full_disk_loses_nothing_that_was_saved(cli, monkeypatch):
    command = "run puzzle=K100.1 sorties=100 out=out"
    cli(f"{command} trials=3")
    saved = shards_in("out")
    # Under the cap, Python would keep truncated bytecode, and every later import of it would fail.
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")

    def cap_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (12_000, 12_000))

    with process(
        "tabuaco", *command.split(), "trials=300", log="log", preexec_fn=cap_file_size
    ) as run:
        assert run.wait(120) == 2
    log = Path("log").read_text()
    assert "cannot write out/" in log
    assert "To resume" in log
    assert "Traceback" not in log
    assert set(saved) <= set(shards_in("out"))
    assert cli("report out").out.count("Partial results") > 0
    cli(f"{command} trials=300")
    cli("run puzzle=K100.1 sorties=100 out=unbroken trials=300")
    assert stored_rows("out") == stored_rows("unbroken")
