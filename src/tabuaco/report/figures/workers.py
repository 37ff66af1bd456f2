"""Render a report's figures on the other cores, while this process builds the next ones.

The workers are fresh interpreters that import only matplotlib. They are not forked and never run
the caller's script, so threads, notebooks and scripts without a main guard are all safe.
"""

import os
import signal
from collections.abc import Sequence
from concurrent.futures import Future
from pathlib import Path
from typing import Any, NamedTuple

import cloudpickle
from joblib import cpu_count
from joblib.externals.loky import ProcessPoolExecutor

from tabuaco.errors import log
from tabuaco.report.figures.rendering import (
    Files,
    ascii_font,
    collecting_garbage_once,
    files_of_pickled,
    house_style,
)
from tabuaco.report.figures.sheets import Picture, Saved, figure_of, write_files

PANELS_PER_WORKER = 30  # Fewer panels are drawn in less time than a worker needs to start.
MAX_WORKERS = 3  # One process cannot build figures for more.
QUEUED_PER_WORKER = 2
IDLE_SECONDS = 20  # A worker whose parent was killed ends after this time.
LOAD_FILE = Path("/proc/loadavg")  # Its fourth field is "running/all", a count of threads.


class _Job(NamedTuple):
    picture: Picture
    caption: str
    files: Future[Files]


class Workers:
    """Processes that take pictures while they have room. The caller draws all the others."""

    def __init__(self, pictures: Sequence[Picture], cores: int | None = None) -> None:
        panels = sum(len(picture.panels) for picture in pictures)
        spare_cores = min((cores or cpu_count()) - 1, _idle_cores())
        self._count = min(spare_cores, panels // PANELS_PER_WORKER, MAX_WORKERS)
        self._executor: Any = None
        self._jobs: list[_Job] = []

    def __enter__(self) -> "Workers":
        return self

    def __exit__(self, *_: object) -> None:
        if self._executor:
            self._executor.shutdown(kill_workers=True)

    @collecting_garbage_once()
    def take(self, picture: Picture) -> bool:
        """Build a picture and hand it to the workers. Return False if they have no room."""
        queued = sum(not job.files.done() for job in self._jobs)
        if queued >= QUEUED_PER_WORKER * self._count:
            return False
        with house_style():
            figure, caption = figure_of(picture)
        try:
            self._executor = self._executor or _start(self._count)
            files = self._executor.submit(files_of_pickled, cloudpickle.dumps(figure), ascii_font())
        except Exception as error:  # A daemon, for one, may start no processes.
            log.debug("figures are drawn without workers: %r", error)
            self._count = 0
            return False
        self._jobs.append(_Job(picture, caption, files))
        return True

    def collect(self, folder: Path) -> dict[str, Saved]:
        """Wait for the workers and write their files. A picture that one failed on is left out."""
        saved = {}
        for picture, caption, files in self._jobs:
            if files.exception():
                log.debug("a worker did not draw %s: %r", picture.name, files.exception())
            else:
                saved[picture.name] = write_files(picture, files.result(), caption, folder)
        return saved


def _idle_cores() -> int:
    """Count the cores that have nothing to do now. On a busy machine, workers only add work.

    The load average would not serve, since it still holds the sweep that has just ended.
    """
    try:
        running = int(LOAD_FILE.read_text().split()[3].partition("/")[0])
    except (OSError, IndexError, ValueError):  # Only Linux tells.
        running = 1
    return max((os.cpu_count() or 1) - running, 0)


def _start(count: int) -> Any:
    """Start workers that leave Ctrl-C to this process."""
    return ProcessPoolExecutor(
        count,
        timeout=IDLE_SECONDS,
        initializer=signal.signal,
        initargs=(signal.SIGINT, signal.SIG_IGN),
    )
