"""Batches of trials on a Dask cluster.

joblib's own Dask back end waits forever once a task fails on the scheduler, unless a timeout is
set that a long trial would trip. This passes every outcome on, and gives up when no worker works.
"""

import asyncio
import logging
import math
import sys
import threading
import time
import uuid
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, InvalidStateError, ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, suppress
from importlib.machinery import ModuleSpec
from queue import SimpleQueue
from typing import Any

import distributed

from tabuaco._version import __version__
from tabuaco.errors import TabuacoError, log

LOOPBACK = "127.0.0.1"
POLL_SECONDS = 0.5
BatchFuture = Future[Any]


class ClusterError(TabuacoError):
    """A fault of the cluster, and not of any trial."""


class _Client(distributed.Client):  # type: ignore[misc]
    def __del__(self) -> None:
        """Do nothing. Dask's own would wait and print a traceback if it never connected."""


class Cluster:
    """A queue of batches for a Dask client, which has at most `most_sent` of them at once.

    Each batch has a future of ours, which gets its result or the cluster's failure.
    """

    def __init__(self, client: Any, workers: int, most_sent: float, timeout: int) -> None:
        self.workers = workers
        self._client = client
        self._room = most_sent  # how many more batches may be sent now
        self._timeout = timeout
        self._closing = threading.Event()
        self._lock = threading.Lock()
        self._waiting: deque[tuple[BatchFuture, Callable[[], Any]]] = deque()
        self._unsettled: set[BatchFuture] = set()
        self._finished: SimpleQueue[tuple[BatchFuture, Any] | None] = SimpleQueue()
        self._last_alive = time.monotonic()
        # The threads are daemons, since a dying cluster can block them and so hold up the exit.
        for duty in (self._watch, self._collect):
            threading.Thread(target=duty, daemon=True).start()

    def submit(self, batch: Callable[[], Any]) -> BatchFuture:
        """Queue a batch, and return the future of its result."""
        outcome: BatchFuture = Future()
        self._unsettled.add(outcome)
        self._waiting.append((outcome, batch))
        self._send_next(freed=0)
        return outcome

    def close(self) -> None:
        self._closing.set()
        self._finished.put(None)

    def _send_next(self, freed: int) -> None:
        """Send the oldest waiting batch if there is room, now that `freed` have finished."""
        with self._lock:
            self._room += freed
            if not (self._room and self._waiting):
                return
            self._room -= 1
            outcome, batch = self._waiting.popleft()
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                task = self._client.submit(batch, key=f"tabuaco-{uuid.uuid4().hex}")
            task.add_done_callback(lambda task: self._finished.put((outcome, task)))
        except Exception as error:
            self._settle(outcome, _failure(error))

    def _collect(self) -> None:
        """Fetch the result of each finished task, until the cluster is closed."""
        while True:
            finished = self._finished.get()
            if finished is None or self._closing.is_set():
                return
            outcome, task = finished
            self._last_alive = time.monotonic()
            self._send_next(freed=1)
            try:
                result = task.result()
            except (Exception, CancelledError) as error:
                result = _failure(error)
            self._settle(outcome, result)

    def _watch(self) -> None:
        """Fail the batches once nothing could have run for the timeout."""
        while not self._closing.wait(POLL_SECONDS):
            obstacle = self._obstacle()
            if obstacle is None:
                self._last_alive = time.monotonic()
            elif time.monotonic() - self._last_alive > self._timeout:
                for outcome in list(self._unsettled):
                    self._settle(outcome, _failure(f"for {self._timeout} s, {obstacle}"))

    def _obstacle(self) -> str | None:
        """Say why no trial can run at the moment, or return None if one can."""
        present = _ask(self._client, "ncores", self._timeout)
        if not present:
            return "no worker or no scheduler answered"
        paused = set(present) - set(_ask(self._client, "ncores_running", self._timeout))
        # A paused worker still finishes its trial, which may free the memory.
        if paused and not _ask(self._client, "call_stack", self._timeout):
            return (
                f"no trial ran, with {len(paused)} of {len(present)} workers paused at their "
                "memory limit; give them more memory, or fewer threads"
            )
        return None

    def _settle(self, outcome: BatchFuture, result: Any) -> None:
        """Give a batch's future its result, or its error if `result` is a ClusterError."""
        self._unsettled.discard(outcome)
        with suppress(InvalidStateError):  # The watch and the task may both settle it.
            if isinstance(result, ClusterError):
                outcome.set_exception(result)
            else:
                outcome.set_result(result)


@contextmanager
def connect(address: str | None, jobs: int | None, cores: int, timeout: int) -> Iterator[Cluster]:
    """Connect to the scheduler at `address`, or start a local cluster, and check its software.

    A local cluster has `jobs` workers. An outside one gets at most `jobs` batches at once.
    """
    with ExitStack() as stack:
        for handler in logging.getLogger("distributed").handlers:
            stack.callback(handler.setLevel, handler.level)
            handler.setLevel(logging.CRITICAL)  # Dask's tracebacks would bury our short errors.
        target = address or stack.enter_context(_local_cluster(cores))
        mismatch = _dask_mismatch(address, timeout) if address else None
        try:
            client = _client_of(target, timeout, quiet=bool(mismatch))
            stack.callback(_close, client)
            _check_installation(client, timeout)
            if mismatch:
                log.warning("%s, which Dask does not promise to work", mismatch)
            workers = jobs or sum(_ask(client, "ncores", timeout).values()) or 1
            most_sent = jobs if address and jobs else math.inf
            yield stack.enter_context(closing(Cluster(client, workers, most_sent, timeout)))
        except ClusterError as error:
            if mismatch:
                raise ClusterError(f"{mismatch}; install the same on all ({error})") from error
            raise


def _ask(client: Any, question: str, timeout: int) -> dict[str, Any]:
    """Ask the scheduler a question that it answers by worker. One out of reach has no workers."""
    try:
        return dict(client.sync(getattr(client.scheduler, question), callback_timeout=timeout))
    except Exception:
        return {}


def _failure(cause: BaseException | str) -> ClusterError:
    """Make a ClusterError of one line from an error of Dask's or a description."""
    if isinstance(cause, distributed.KilledWorker):
        cause = "one batch of trials killed every worker that tried it"
    elif isinstance(cause, BaseException):
        first_line = str(cause).partition("\n")[0]
        cause = f"{type(cause).__name__}: {first_line}"
    return ClusterError(f"the Dask cluster failed: {cause}")


@contextmanager
def _local_cluster(workers: int) -> Iterator[Any]:
    """Start a cluster of single-threaded workers that listens on the loopback address only."""
    # A new process would run the user's script again, and so the sweep, unless the script's spec
    # is named "__main__". Workers need nothing from the script: its solvers travel by value.
    main = sys.modules["__main__"]
    own_spec = getattr(main, "__spec__", None)
    main.__spec__ = ModuleSpec("__main__", None)
    try:
        with distributed.LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            memory_limit=0,  # A worker would pause at its share, however much memory is free.
            # Without these addresses, Dask's status pages would listen on every interface.
            host=LOOPBACK,
            dashboard_address=f"{LOOPBACK}:0",
            worker_dashboard_address=f"{LOOPBACK}:0",
            silence_logs=logging.CRITICAL,
        ) as cluster:
            yield cluster
    finally:
        main.__spec__ = own_spec


def _dask_mismatch(address: str, timeout: int) -> str | None:
    """Say where the cluster runs another version of Dask than ours, or return None.

    The question goes without a client, which another version may not even let connect.
    """

    async def versions() -> dict[str, Any]:
        security = distributed.Security().get_connection_args("client")
        async with distributed.rpc(address, timeout=timeout, connection_args=security) as scheduler:
            own = await scheduler.versions()
            workers = await scheduler.broadcast(msg={"op": "versions"}, on_error="ignore")
        return {"the scheduler": own} | _by_worker(workers)

    try:
        with ThreadPoolExecutor(1) as thread:  # A notebook's own thread already runs an event loop.
            found = thread.submit(asyncio.run, asyncio.wait_for(versions(), 2 * timeout)).result()
    except Exception as error:
        raise ClusterError(
            f"no Dask scheduler answers at backend.address={address} ({error})"
        ) from error
    for place, installed in found.items():
        theirs = installed["packages"]["distributed"]
        if theirs != distributed.__version__:
            return f"the Dask version is {distributed.__version__} here but {theirs} on {place}"
    return None


def _by_worker(answers: dict[str, Any]) -> dict[str, Any]:
    """Key the workers' answers by the words that name them in a message."""
    return {f"worker {address}": answer for address, answer in answers.items()}


def _client_of(target: Any, timeout: int, quiet: bool) -> Any:
    """Connect a client to an address or a local cluster, without Dask's warnings if `quiet`."""
    try:
        with warnings.catch_warnings(action="ignore" if quiet else None):
            return _Client(target, timeout=timeout, set_as_default=False)
    except Exception as error:
        raise _failure(error) from error


def _check_installation(client: Any, timeout: int) -> None:
    """Wait for a worker, and check that the whole cluster has our version of tabuaco."""

    # This function is nested so that it travels by value, to machines that may lack tabuaco.
    def installed_version() -> str:
        """Return the version of tabuaco on this machine, or say why it has none."""
        try:
            return str(__import__("tabuaco.runner.worker").__version__)
        except Exception as error:
            return f"none ({error})"

    try:
        client.wait_for_workers(1, timeout=timeout)
        versions = {"the scheduler": client.run_on_scheduler(installed_version)}
        versions |= _by_worker(client.run(installed_version))
    except TimeoutError as error:
        are_paused = _ask(client, "ncores", timeout)
        lack = "only workers paused at their memory limit" if are_paused else "no worker"
        raise ClusterError(
            f"the Dask cluster has {lack} after {timeout} s; backend.timeout waits longer"
        ) from error
    except Exception as error:
        raise _failure(error) from error
    for place, version in versions.items():
        if version != __version__:
            raise ClusterError(
                f"the Dask cluster needs tabuaco {__version__} installed, but {place} has {version}"
            )


def _close(client: Any) -> None:
    with suppress(Exception):  # a dead scheduler has been reported already
        client.close(timeout=2)
