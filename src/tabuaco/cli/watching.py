"""What `run` and `tune` do around their trials: progress, how to resume, and the exit code."""

import shlex
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from tabuaco.cli.run_arguments import OUT_SETTINGS
from tabuaco.cli.terminal import ProgressDisplay
from tabuaco.errors import TabuacoError
from tabuaco.runner.sweep import Outcome
from tabuaco.workflow.publishing import Published
from tabuaco.workflow.sweeping import Sweep, describe_failures

TRIALS_FAILED = 1


@contextmanager
def watched(
    sweep: Sweep, folder: Path, prog: str, arguments: Sequence[str]
) -> Iterator[ProgressDisplay]:
    with closing(ProgressDisplay(sweep, folder)) as progress:
        try:
            yield progress
        except (KeyboardInterrupt, TabuacoError) as stop:
            if progress.has_started:
                stop.add_note(_how_to_resume(prog, arguments, folder))
            raise


def exit_code(published: Published, outcome: Outcome) -> int:
    if not outcome.failures:
        return 0
    print(f"error: {describe_failures(published, outcome)}", file=sys.stderr)
    return TRIALS_FAILED


def _how_to_resume(prog: str, arguments: Sequence[str], folder: Path) -> str:
    """The folder exists by now, so its name is taken as it is."""
    kept = [word for word in arguments if word.lstrip("+~").partition("=")[0] not in OUT_SETTINGS]
    return f"Saved trials are kept. To resume:\n  {prog} {shlex.join([*kept, f'out={folder}'])}"
