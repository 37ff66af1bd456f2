"""Batches of trials on a Dask cluster.

joblib's own Dask back end waits forever once a task fails on the scheduler, unless a timeout is
set that a long trial would trip. This passes every outcome on, and gives up when no worker works.
"""

import math
import threading
import time
import uuid
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, InvalidStateError
from contextlib import contextmanager, suppress
from queue import SimpleQueue
from typing import Any

from tabuaco.runner.dask_client import ClusterError, ask, connected_client, failure

POLL_SECONDS = 0.5
Outcome = Future[Any]


class Cluster:
    def __init__(self, client: Any, workers: int, most_sent: float, timeout: int) -> None:
        self.workers = workers
        self._client, self._room, self._timeout = client, most_sent, timeout
        self._closing, self._lock = threading.Event(), threading.Lock()
        self._waiting: deque[tuple[Outcome, Callable[[], Any]]] = deque()
        self._unsettled: set[Outcome] = set()
        self._finished: SimpleQueue[tuple[Outcome, Any] | None] = SimpleQueue()
        self._last_alive = time.monotonic()

    def submit(self, batch: Callable[[], Any]) -> Outcome:
        outcome: Outcome = Future()
        self._unsettled.add(outcome)
        self._waiting.append((outcome, batch))
        self._send_next(freed=0)
        return outcome

    @contextmanager
    def attended(self) -> Iterator["Cluster"]:
        # Daemons, since fetching from a dying cluster can block, and must not hold up the exit.
        for duty in (self._watch, self._collect):
            threading.Thread(target=duty, daemon=True).start()
        try:
            yield self
        finally:
            self._closing.set()
            self._finished.put(None)

    def _send_next(self, freed: int) -> None:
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
            self._settle(outcome, failure(error))

    def _collect(self) -> None:
        while (finished := self._finished.get()) and not self._closing.is_set():
            outcome, task = finished
            self._last_alive = time.monotonic()
            self._send_next(freed=1)
            try:
                result = task.result()
            except (Exception, CancelledError) as error:
                result = failure(error)
            self._settle(outcome, result)

    def _watch(self) -> None:
        """Fail the batches once nothing could have run for the timeout."""
        while not self._closing.wait(POLL_SECONDS):
            if (obstacle := self._obstacle()) is None:
                self._last_alive = time.monotonic()
            elif time.monotonic() - self._last_alive > self._timeout:
                for outcome in list(self._unsettled):
                    self._settle(outcome, failure(f"for {self._timeout} s, {obstacle}"))

    def _obstacle(self) -> str | None:
        if not (present := ask(self._client, "ncores", self._timeout)):
            return "no worker or no scheduler answered"
        paused = set(present) - set(ask(self._client, "ncores_running", self._timeout))
        # A paused worker still finishes its trial, which may free the memory.
        if paused and not ask(self._client, "call_stack", self._timeout):
            return (
                f"no trial ran, with {len(paused)} of {len(present)} workers paused at their "
                "memory limit; give them more memory, or fewer threads"
            )
        return None

    def _settle(self, outcome: Outcome, result: Any) -> None:
        self._unsettled.discard(outcome)
        with suppress(InvalidStateError):  # the watch and the task can both settle it
            if isinstance(result, ClusterError):
                outcome.set_exception(result)
            else:
                outcome.set_result(result)


@contextmanager
def connect(address: str | None, jobs: int | None, cores: int, timeout: int) -> Iterator[Cluster]:
    """A local cluster has `jobs` workers; an outside one gets at most `jobs` batches at once."""
    with connected_client(address, cores, timeout) as client:
        workers = jobs or sum(ask(client, "ncores", timeout).values()) or 1
        most_sent = jobs if address and jobs else math.inf
        with Cluster(client, workers, most_sent, timeout).attended() as cluster:
            yield cluster
