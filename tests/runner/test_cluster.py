"""Real schedulers and workers, all on the loopback address, and single worker processes."""

import logging
import os
import socket
import subprocess
import sys
import threading
import time
from contextlib import ExitStack
from pathlib import Path

import dask
import distributed
import pytest

from tabuaco import Aco, TabuacoError, run_sweep
from tests.helpers import (
    GATED_RUN,
    install_gated_solver,
    process,
    shards_in,
    stored_rows,
    wait_until,
    write,
)

HOST = "127.0.0.1"


@pytest.fixture(autouse=True)
def short_waits(monkeypatch):
    """Save shards and look at the cluster more often, since these tests wait for both."""
    monkeypatch.setattr("tabuaco.store.shards.FLUSH_SECONDS", 0.1)
    monkeypatch.setattr("tabuaco.runner.dask_client.POLL_SECONDS", 0.1)


@pytest.fixture
def cluster(tmp_path):
    """A scheduler in this process, which is quick to start. Scale it for workers of that kind."""
    with distributed.LocalCluster(
        n_workers=0,
        processes=False,
        protocol="tcp://",
        host=HOST,
        dashboard_address=f"{HOST}:0",
        worker_dashboard_address=f"{HOST}:0",
        threads_per_worker=3,
        memory_limit=0,
        local_directory=tmp_path,
        silence_logs=logging.CRITICAL,
    ) as started:
        yield started
        with dask.config.set({"distributed.comm.timeouts.connect": "1s"}):  # it may be gone
            started.close()


def on(cluster):
    return f"backend=dask backend.address={cluster.scheduler_address}"


def with_worker(cluster):
    cluster.scale(1)
    cluster.wait_for_workers(1)
    return next(iter(cluster.workers.values()))


def start_worker(cluster, stack, name):
    """A process in a folder of its own, which has no puzzle file, plug-in or output."""
    home = Path(name).resolve()
    home.mkdir()
    options = f"--nthreads 1 --no-nanny --host {HOST} --dashboard-address {HOST}:0 --no-dashboard"
    command = ("dask", "worker", cluster.scheduler_address, *options.split())
    environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(home)}
    return stack.enter_context(process(*command, log=home / "log", cwd=home, env=environment))


def once_stalled(out, strike):
    def wait_and_strike():
        wait_until(lambda: shards_in(out) and Path("calls").read_text().count("\n") > 6)
        strike()
        write("open", "")

    install_gated_solver()
    threading.Thread(target=wait_and_strike, daemon=True).start()


def test_rows_are_equal_and_a_killed_worker_loses_and_doubles_nothing(cli, cluster):
    write("net", "3 2\n1 2 1\n2 3 1\n1\n3\n")
    sweep = "run puzzle=file,K14c100.2 puzzle.path=net solver=aco,signpost sorties=50 trials=3"
    sweep += " objective=paths,tree"
    with ExitStack() as stack:
        worker = start_worker(cluster, stack, "worker")
        assert cli(f"{sweep} {on(cluster)} backend.timeout=120 out=remote").code == 0
        once_stalled("struck", lambda: (worker.kill(), cluster.scale(1)))
        assert cli(f"{GATED_RUN} {on(cluster)} out=struck").code == 0
    cli(f"{sweep} out=local")
    cli(f"{GATED_RUN} out=unbroken")
    assert stored_rows("remote") == stored_rows("local")
    assert stored_rows("struck") == stored_rows("unbroken")


@pytest.mark.parametrize(
    ("blow", "cause"),
    [("pause", "paused at their memory limit"), ("worker", "no worker"), ("scheduler", "failed")],
)
def test_a_cluster_that_cannot_go_on_is_an_error_and_no_hang(cli, cluster, blow, cause):
    worker = with_worker(cluster)
    strikes = {
        "pause": lambda: setattr(worker, "status", distributed.Status.paused),
        "worker": lambda: worker.close(executor_wait=False),
        "scheduler": cluster.scheduler.close,
    }
    once_stalled("out", lambda: (cluster.loop.add_callback(strikes[blow]), time.sleep(0.3)))
    code, _, err = cli(f"{GATED_RUN} {on(cluster)} backend.timeout=1 out=out")
    assert code == 2
    assert cause in err


class Overlapping:
    def solve(self, puzzle, rules, seed):
        with Path("calls").open("a", buffering=1) as calls:
            calls.write("(\n")
            time.sleep(0.03)
            calls.write(")\n")
        return Aco().solve(puzzle, rules, seed)


@pytest.mark.parametrize("jobs", [1, 2])
def test_jobs_caps_an_outside_cluster(cluster, jobs):
    with_worker(cluster)
    address = cluster.scheduler_address
    run_sweep("K100.2", Overlapping(), trials=8, jobs=jobs, backend="dask", address=address)
    calls = Path("calls").read_text().split()
    assert max(calls[:n].count("(") - calls[:n].count(")") for n in range(len(calls))) <= jobs


def test_another_version_of_tabuaco_or_dask_is_named(cli, cluster, monkeypatch):
    with_worker(cluster)
    with monkeypatch.context() as patch:
        patch.setattr("tabuaco.runner.dask_client.__version__", "99")
        assert "needs tabuaco 99" in cli(f"run {on(cluster)}").err
    with monkeypatch.context() as patch:
        handlers = cluster.scheduler.handlers
        patch.setitem(handlers, "versions", lambda: {"packages": {"distributed": "2020.1"}})
        patch.setitem(handlers, "identity", lambda unheard_of: None)
        code, _, err = cli(f"run {on(cluster)}")
    assert code == 2
    assert f"Dask version is {distributed.__version__} here but 2020.1 on the scheduler" in err


def test_no_scheduler_is_a_clear_error(cli):
    with socket.socket() as deaf:
        deaf.bind((HOST, 0))
        address = f"tcp://{HOST}:{deaf.getsockname()[1]}"
        code, _, err = cli(f"run backend=dask backend.address={address} backend.timeout=1")
    assert code == 2
    assert f"no Dask scheduler answers at backend.address={address}" in err


UNGUARDED = """
import distributed, tabuaco

class Unlimited:
    def solve(self, puzzle, rules, seed):
        assert not distributed.get_worker().memory_manager.memory_limit
        return tabuaco.Aco().solve(puzzle, rules, seed)

print(len(tabuaco.run_sweep("K100.2", Unlimited(), trials=2, backend="dask", jobs=1).trials))
"""


def test_a_script_without_a_main_guard_runs_once_on_a_local_cluster():
    script = write("script.py", UNGUARDED)
    run = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=180)
    assert (run.stdout, "Traceback" in run.stderr) == ("2\n", False)
    assert len(list(Path("outputs").iterdir())) == 1


def test_a_single_job_has_a_process_of_its_own_to_crash():
    class Crashing:
        def solve(self, puzzle, rules, seed):
            os._exit(1)

    with pytest.raises(TabuacoError, match="a worker process died"):
        run_sweep("K100.2", Crashing(), trials=3, backend="processes", jobs=1)
