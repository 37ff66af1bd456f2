"""What `run` and `tune` show while their trials run, and how to resume if they are stopped."""

import shlex
import sys
import time
from argparse import Namespace
from contextlib import AbstractContextManager
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

from tabuaco.cli.config.text_values import OUT_SETTINGS
from tabuaco.errors import TabuacoError, counted
from tabuaco.workflow.sweeping import Sweep

SECONDS_BETWEEN_LINES = 5


class ProgressDisplay(AbstractContextManager["ProgressDisplay"]):
    """A bar on a terminal, and a plain line every few seconds elsewhere."""

    def __init__(self, sweep: Sweep, folder: Path, options: Namespace) -> None:
        self._resume = _command_to_resume(options, folder)
        self._wanted = sum(condition.entry.trials for condition in sweep.conditions)
        self._opening = f"of {counted(len(sweep.conditions), 'condition')} into {folder}"
        self._last_line = time.monotonic()
        self._phase: str | None = (
            None  # what is being counted: "trial", "reference" or "evaluation"
        )
        self._bar = _new_bar()

    def __exit__(self, _kind: object, stop: BaseException | None, _trace: object) -> None:
        """Remove the bar, and add the command that resumes to an error that stopped the run."""
        self._stop_bar()
        if self._phase and isinstance(stop, KeyboardInterrupt | TabuacoError):
            stop.add_note(f"Saved trials are kept. To resume:\n  {self._resume}")

    def __call__(self, done: int, total: int, noun: str = "trial") -> None:
        """Show that `done` of `total` are finished. A new `noun` begins a new phase."""
        if noun != self._phase:
            self._begin(total, noun)
        elif sys.stderr.isatty():
            self._bar.update(self._task, completed=done)
        elif done == total or time.monotonic() - self._last_line >= SECONDS_BETWEEN_LINES:
            self._last_line = time.monotonic()
            verb = "run" if noun == "trial" else "worked out"
            print(f"{done:,} of {counted(total, noun)} {verb}", file=sys.stderr)
        if done == total:
            self._stop_bar()

    def _begin(self, total: int, noun: str) -> None:
        """Announce a phase, and give it a bar of its own."""
        self._stop_bar()
        self._phase = noun
        self._bar = _new_bar()
        if noun == "trial":
            stored = self._wanted - total
            kept = f" ({stored:,} are stored already)" if stored > 0 else ""
            print(f"Running {counted(total, noun)} {self._opening}{kept}", file=sys.stderr)
        elif total:
            print(f"Working out {counted(total, noun)}", file=sys.stderr)
        self._task = self._bar.add_task("", total=total)
        if sys.stderr.isatty():
            self._bar.start()

    def _stop_bar(self) -> None:
        if self._bar.live.is_started:
            self._bar.stop()


def _command_to_resume(options: Namespace, folder: Path) -> str:
    """Return the user's command, with `out` set to the folder that the run took."""
    kept = [
        word for word in options.arguments if word.lstrip("+~").split("=")[0] not in OUT_SETTINGS
    ]
    return f"{options.prog} {shlex.join([*kept, f'out={folder}'])}"


def _new_bar() -> Progress:
    columns = [BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()]
    return Progress(*columns, console=Console(stderr=True), transient=True)
