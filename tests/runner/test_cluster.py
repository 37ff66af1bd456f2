"""A real scheduler and real workers, all on the loopback address."""

import json
import os
import socket
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from tests.helpers import (
    GATED_RUN,
    install_gated_solver,
    process,
    shards_in,
    stored_rows,
    wait_until,
    write,
)

LOOPBACK = ("--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard")


@contextmanager
def cluster(workers=2, **environment):
    """It runs in a folder of its own, which has no puzzle file, plug-in or output."""
    home = Path("cluster").resolve()
    home.mkdir(exist_ok=True)
    options = {
        "cwd": home,
        "env": os.environ | {"DASK_TEMPORARY_DIRECTORY": str(home)} | environment,
    }
    with ExitStack() as stack:

        def start(name, *arguments):
            return stack.enter_context(
                process("dask", *arguments, *LOOPBACK, log=home / name, **options)
            )

        scheduler = start("scheduler", "scheduler", "--port", "0", "--scheduler-file", "address")
        wait_until(
            lambda: (home / "address").exists() and (home / "address").read_text().endswith("}")
        )
        address = json.loads((home / "address").read_text())["address"]
        started = [
            start(f"worker{n}", "worker", address, "--nthreads", "1", "--no-nanny")
            for n in range(workers)
        ]
        wait_until(lambda: (home / "scheduler").read_text().count("Register worker") == workers)
        yield f"backend=dask backend.address={address}", scheduler, started


def test_rows_are_equal_and_a_killed_worker_loses_and_doubles_nothing(cli):
    install_gated_solver()
    write("net", "3 2\n1 2 1\n2 3 1\n1\n3\n")
    sweep = "run puzzle=file,K14c100.2 puzzle.path=net solver=aco,signpost sorties=50 trials=6"
    with cluster() as (backend, _, workers):
        assert cli(f"{sweep} {backend} out=remote").code == 0
        with process("tabuaco", *f"{GATED_RUN} {backend} out=struck".split(), log="log") as run:
            wait_until(lambda: shards_in("struck") and Path("calls").read_text().count("\n") > 6)
            stalled = int(Path("calls").read_text().split()[-1])
            next(worker for worker in workers if worker.pid == stalled).kill()
            write("open", "")
            assert run.wait(120) == 0, Path("log").read_text()
    cli(f"{sweep} out=local")
    cli(f"{GATED_RUN} out=unbroken")
    assert stored_rows("remote") == stored_rows("local")
    assert stored_rows("struck") == stored_rows("unbroken")


@pytest.mark.parametrize("victim", ["scheduler", "worker"])
def test_losing_the_whole_cluster_is_an_error_and_no_hang(victim):
    install_gated_solver()
    with cluster(workers=1) as (backend, scheduler, [worker]):
        command = f"{GATED_RUN} {backend} backend.timeout=3 out=out"
        with process("tabuaco", *command.split(), log="log") as run:
            wait_until(lambda: shards_in("out"))
            (scheduler if victim == "scheduler" else worker).kill()
            assert run.wait(90) == 2
    log = Path("log").read_text()
    assert "the Dask cluster failed" in log
    assert "Traceback" not in log


def test_a_cluster_without_the_package_is_named(cli):
    write("shadow/tabuaco/__init__.py", "raise ImportError('No module named tabuaco')")
    with cluster(workers=1, PYTHONPATH=str(Path("shadow").resolve())) as (backend, _, _):
        code, _, err = cli(f"run {backend}")
    assert code == 2
    assert "needs tabuaco" in err


def test_no_scheduler_is_a_clear_error(cli):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        code, _, err = cli(f"run backend=dask backend.address={address} backend.timeout=1")
    assert code == 2
    assert f"no Dask scheduler answers at backend.address={address}" in err


def test_without_an_address_a_local_cluster_runs(cli):
    sweep = "run puzzle=K1c100.2 sorties=50 trials=4 jobs=1"
    with process("tabuaco", *sweep.split(), "backend=dask", "out=dask", log="log") as run:
        assert run.wait(120) == 0
    assert "Traceback" not in Path("log").read_text()
    cli(f"{sweep} out=threads")
    assert stored_rows("dask") == stored_rows("threads")
