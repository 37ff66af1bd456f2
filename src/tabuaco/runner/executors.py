"""joblib pools whose work always leaves this process, even for a single job."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from joblib import ParallelBackendBase


class SubmittingBackend(ParallelBackendBase):  # type: ignore[misc]
    """Hands each batch to `submit`, and passes every outcome on."""

    supports_retrieve_callback = True

    def __init__(self, submit: Callable[[Callable[[], Any]], Future[Any]], workers: int) -> None:
        super().__init__()
        self._submit, self._workers = submit, workers

    def effective_n_jobs(self, n_jobs: int) -> int:
        return max(self._workers, 2)  # joblib would run a single job in this process

    def submit(self, func: Callable[[], Any], callback: Callable[[Any], None]) -> Future[Any]:
        try:
            outcome = self._submit(func)
        except RuntimeError as error:  # a broken pool; joblib would lose this in a callback
            outcome = Future()
            outcome.set_exception(error)
        outcome.add_done_callback(callback)
        return outcome

    def retrieve_result_callback(self, outcome: Future[Any]) -> Any:
        return outcome.result()
