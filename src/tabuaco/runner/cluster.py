"""A joblib back end on a Dask cluster.

joblib's own waits forever once a task fails on the scheduler, unless a timeout is set that a long
trial would trip. This one passes every outcome on, and gives up when no worker is left.
"""

import logging
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, InvalidStateError
from contextlib import ExitStack, contextmanager, suppress
from queue import SimpleQueue
from typing import Any

import distributed
from joblib import ParallelBackendBase

from tabuaco._version import __version__
from tabuaco.errors import TabuacoError

LOOPBACK = "127.0.0.1"
POLL_SECONDS = 0.5


class Cluster(ParallelBackendBase):  # type: ignore[misc]
    supports_retrieve_callback = True

    def __init__(self, client: Any, workers: int, timeout: int) -> None:
        super().__init__()
        self.client, self.timeout = client, timeout
        self.workers = max(workers, 2)  # joblib would run a single job in this process
        self._closing = threading.Event()
        self._finished: SimpleQueue[tuple[Future[Any], Any] | None] = SimpleQueue()
        self._running: set[Any] = set()

    def effective_n_jobs(self, n_jobs: int) -> int:
        return self.workers

    def submit(self, func: Callable[[], Any], callback: Callable[[Any], None]) -> Any:
        outcome: Future[Any] = Future()
        outcome.add_done_callback(callback)
        self._running.add(outcome)
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                task = self.client.submit(func, key=f"tabuaco-{uuid.uuid4().hex}")
            task.add_done_callback(lambda task: self._finished.put((outcome, task)))
        except Exception as error:
            self._fail(outcome, _cause(error))
        return outcome

    def retrieve_result_callback(self, outcome: Future[Any]) -> Any:
        return outcome.result()

    @contextmanager
    def attended(self) -> Iterator[None]:
        # Daemons, since fetching from a dying cluster can block, and must not hold up the exit.
        for duty in (self._watch, self._collect):
            threading.Thread(target=duty, daemon=True).start()
        try:
            yield
        finally:
            self._closing.set()
            self._finished.put(None)

    def _collect(self) -> None:
        while (finished := self._finished.get()) and not self._closing.is_set():
            self._settle(*finished)

    def _watch(self) -> None:
        """Fail the running batches when the cluster has had no worker for `timeout` seconds."""
        last_seen = time.monotonic()
        while not self._closing.wait(POLL_SECONDS):
            if _thread_count(self.client, self.timeout):
                last_seen = time.monotonic()
            elif time.monotonic() - last_seen > self.timeout:
                for outcome in list(self._running):
                    self._fail(outcome, f"no worker or no scheduler answered for {self.timeout} s")

    def _settle(self, outcome: Future[Any], task: Any) -> None:
        try:
            result = task.result()
        except (Exception, CancelledError) as error:
            self._fail(outcome, _cause(error))
        else:
            self._running.discard(outcome)
            with suppress(InvalidStateError):
                outcome.set_result(result)

    def _fail(self, outcome: Future[Any], cause: str) -> None:
        self._running.discard(outcome)
        with suppress(InvalidStateError):  # the watch and the task can both settle it
            outcome.set_exception(TabuacoError(f"the Dask cluster failed: {cause}"))


@contextmanager
def connect(address: str | None, jobs: int | None, cores: int, timeout: int) -> Iterator[Cluster]:
    with ExitStack() as stack:
        for handler in logging.getLogger("distributed").handlers:
            stack.callback(handler.setLevel, handler.level)
            handler.setLevel(logging.CRITICAL)  # its tracebacks would bury our one-line errors
        target = address or stack.enter_context(_local_cluster(cores))
        try:
            client = distributed.Client(target, timeout=timeout, set_as_default=False)
        except Exception as error:
            raise TabuacoError(
                f"no Dask scheduler answers at backend.address={address} ({error})"
            ) from error
        stack.callback(_close, client)
        _check_installation(client, timeout)
        cluster = Cluster(client, jobs or _thread_count(client, timeout), timeout)
        stack.enter_context(cluster.attended())
        yield cluster


def _local_cluster(workers: int) -> Any:
    # Without these addresses, Dask's status pages would listen on every interface.
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host=LOOPBACK,
        dashboard_address=f"{LOOPBACK}:0",
        worker_dashboard_address=f"{LOOPBACK}:0",
        silence_logs=logging.CRITICAL,
    )


def _check_installation(client: Any, timeout: int) -> None:
    def installed_version() -> str:  # nested, so that it travels by value
        try:
            return str(__import__("tabuaco.runner.worker").__version__)
        except Exception as error:
            return f"none ({error})"

    try:
        client.wait_for_workers(1, timeout=timeout)
        versions = {"the scheduler": client.run_on_scheduler(installed_version)}
        versions |= {f"worker {name}": v for name, v in client.run(installed_version).items()}
    except TimeoutError as error:
        raise TabuacoError(
            f"the Dask cluster has no worker after {timeout} s; backend.timeout waits longer"
        ) from error
    except Exception as error:
        raise TabuacoError(f"the Dask cluster failed: {_cause(error)}") from error
    for place, version in versions.items():
        if version != __version__:
            raise TabuacoError(
                f"the Dask cluster needs tabuaco {__version__} installed, but {place} has {version}"
            )


def _thread_count(client: Any, timeout: int) -> int:
    try:
        return int(sum(client.sync(client.scheduler.ncores, callback_timeout=timeout).values()))
    except Exception:  # the scheduler is out of reach, which the caller treats like no workers
        return 0


def _close(client: Any) -> None:
    with suppress(Exception):  # a dead scheduler has been reported already
        client.close(timeout=2)


def _cause(error: BaseException) -> str:
    if isinstance(error, distributed.KilledWorker):
        return "one batch of trials killed every worker that tried it"
    first_line = str(error).partition("\n")[0]
    return f"{type(error).__name__}: {first_line}"
