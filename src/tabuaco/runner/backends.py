"""Where trials run: threads, processes or a Dask cluster, each as a joblib pool."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import cloudpickle
import joblib
from joblib.externals.loky import ProcessPoolExecutor

from tabuaco.errors import TabuacoError, one_of, whole_number
from tabuaco.kernels.capacity import MAX_JOBS
from tabuaco.runner.conditions import Condition
from tabuaco.solvers.own_code import own_modules

KINDS = ("threads", "processes", "dask")


@dataclass(frozen=True, kw_only=True)
class Backend:
    """The kind of workers that run a sweep's trials, and their number."""

    kind: str = "threads"
    jobs: int | None = None  # None and -1 mean all cores.
    address: str | None = None  # a Dask scheduler's; None starts a local cluster
    timeout: int = 15  # seconds to wait for the scheduler, and for a worker while there is none

    def __post_init__(self) -> None:
        one_of("backend", self.kind, KINDS)
        jobs = None if self.jobs in (None, -1) else whole_number("jobs", self.jobs, 1, MAX_JOBS)
        object.__setattr__(self, "jobs", jobs)
        object.__setattr__(self, "timeout", whole_number("backend.timeout", self.timeout, 1, 10**6))
        if self.address is not None and self.kind != "dask":
            raise TabuacoError("backend.address needs backend=dask")

    @property
    def local_workers(self) -> int:
        return self.jobs or int(joblib.cpu_count())

    def pack(self, condition: Condition) -> Condition | bytes:
        """Return a condition as a worker gets it: itself for a thread, and pickled for a process.

        The pickle holds the puzzle and a plug-in's code. So workers need no files, and none can run
        another version than the one that is recorded.
        """
        if self.kind == "threads":
            return condition
        modules = [
            module for module in own_modules(condition.solver) if module.__name__ != "__main__"
        ]
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
        try:
            return bytes(cloudpickle.dumps(condition))
        except Exception as error:
            raise TabuacoError(
                f"the solver {condition.entry.solver} cannot be sent to other processes ({error}); "
                "use backend=threads"
            ) from error
        finally:
            for module in modules:
                cloudpickle.unregister_pickle_by_value(module)

    @contextmanager
    def pool(self) -> Iterator[tuple[Any, int]]:
        """Open a joblib pool that returns batches as they finish, and yield it with its size."""
        start_method = multiprocessing.get_start_method(allow_none=True)
        try:
            with self._open_pool() as pool_and_size:
                yield pool_and_size
        finally:
            # Any pool settles how processes start, which is the caller's to choose.
            multiprocessing.set_start_method(start_method, force=True)

    @contextmanager
    def _open_pool(self) -> Iterator[tuple[Any, int]]:
        if self.kind == "dask":
            try:
                from tabuaco.runner.dask_client import connect
            except ImportError as error:
                raise TabuacoError("backend=dask needs the extra: pip install '.[dask]'") from error
            with connect(self.address, self.jobs, self.local_workers, self.timeout) as cluster:
                backend = SubmittingBackend(cluster.submit, cluster.workers)
                yield _parallel(cluster.workers, backend=backend), cluster.workers
        elif self.kind == "processes":
            try:
                with _process_pool(self.local_workers) as parallel:
                    yield parallel, self.local_workers
            except BrokenExecutor as error:
                raise TabuacoError(
                    "a worker process died: it crashed, ran out of memory or was killed"
                ) from error
        else:
            yield _parallel(self.local_workers, backend="threading"), self.local_workers


class SubmittingBackend(joblib.ParallelBackendBase):  # type: ignore[misc]
    """A joblib back end that hands each batch to `submit`, even if there is a single job."""

    supports_retrieve_callback = True

    def __init__(self, submit: Callable[[Callable[[], Any]], Future[Any]], workers: int) -> None:
        super().__init__()
        self._submit = submit
        self._workers = workers

    def effective_n_jobs(self, n_jobs: int) -> int:
        return max(self._workers, 2)  # joblib would run a single job in this process.

    def submit(self, func: Callable[[], Any], callback: Callable[[Any], None]) -> Future[Any]:
        """Submit a batch. If the pool is broken, return a future that holds the error."""
        try:
            outcome = self._submit(func)
        except RuntimeError as error:  # joblib would lose an error that is raised in its callback.
            outcome = Future()
            outcome.set_exception(error)
        outcome.add_done_callback(callback)
        return outcome

    def retrieve_result_callback(self, outcome: Future[Any]) -> Any:
        return outcome.result()


def _parallel(workers: int, **options: Any) -> Any:
    return joblib.Parallel(workers, batch_size=1, return_as="generator_unordered", **options)


@contextmanager
def _process_pool(workers: int) -> Iterator[Any]:
    """Open a pool of processes. Even a single worker gets its own, in which it may crash."""
    on_start = {"initializer": _follow_parent, "initargs": (os.getpid(),)}
    if workers > 1:
        yield _parallel(workers, backend="loky", max_nbytes=None, **on_start)
        return
    executor = ProcessPoolExecutor(1, **on_start)
    try:
        yield _parallel(1, backend=SubmittingBackend(executor.submit, 1))
    finally:
        executor.shutdown(kill_workers=True)


def _follow_parent(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
