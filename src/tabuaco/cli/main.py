"""The `tabuaco` command: run a subcommand, and turn errors into one line and an exit code."""

import gc
import io
import logging
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from importlib import import_module
from types import FrameType, ModuleType

from tabuaco.cli.arguments import read_options
from tabuaco.errors import TabuacoError, log
from tabuaco.formats.files import reason

BAD_INPUT = 2


class Terminated(KeyboardInterrupt):
    """SIGTERM, which ends a run as Ctrl-C does."""


def main(argv: Sequence[str] | None = None, run_command: str = "tabuaco run") -> int:
    """Run the subcommand that `argv` names, and return the exit code."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A user's names may hold characters that the locale lacks.
        sys.stdout.reconfigure(errors="backslashreplace")
    arguments = list(sys.argv[1:] if argv is None else argv)
    try:
        return _run_subcommand(arguments, run_command)
    except KeyboardInterrupt as stop:
        _print_with_notes("Stopped.", stop)
        return 128 + (signal.SIGTERM if isinstance(stop, Terminated) else signal.SIGINT)
    except BrokenPipeError:
        # Python flushes standard output at exit, which would fail again on the closed pipe.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except TabuacoError as error:
        _print_with_notes(f"error: {error}", error)
    except OSError as error:
        file_name = f": {error.filename}" if error.filename else ""
        _print_with_notes(f"error: {reason(error)}{file_name}", error)
    except MemoryError as error:
        _print_with_notes("error: out of memory", error)
    return BAD_INPUT


def _run_subcommand(arguments: list[str], run_command: str) -> int:
    """Run a subcommand under our handlers of warnings and signals, and then restore the old."""
    with ExitStack() as afterwards:
        notices = _Notices()
        log.addHandler(notices)
        afterwards.callback(log.removeHandler, notices)
        # SIGINT is set too, because a script's background job starts with it ignored.
        for number in (signal.SIGINT, signal.SIGTERM):
            previous_handler = signal.signal(number, _interrupt)
            afterwards.callback(signal.signal, number, previous_handler)
        options = read_options(arguments, run_command)
        if options is None:
            return 0
        return int(_import_command(options.command).main(options))


def _import_command(name: str) -> ModuleType:
    """Import a subcommand's module, with the garbage collector paused.

    What an import makes is never garbage, yet the collector would search it again and again.
    """
    was_enabled = gc.isenabled()
    modules_before = len(sys.modules)
    gc.disable()
    try:
        return import_module(f"tabuaco.cli.commands.{name}")
    finally:
        if len(sys.modules) > modules_before:
            gc.freeze()
        if was_enabled:
            gc.enable()


def _interrupt(number: int, _frame: FrameType | None) -> None:
    raise Terminated if number == signal.SIGTERM else KeyboardInterrupt


def _print_with_notes(message: str, error: BaseException) -> None:
    print(message, *getattr(error, "__notes__", ()), sep="\n", file=sys.stderr)


class _Notices(logging.Handler):
    """A log handler that prints each warning once, however many conditions give rise to it."""

    def __init__(self) -> None:
        super().__init__()
        self._said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        message = record.getMessage()
        if message not in self._said:
            self._said.add(message)
            print(f"warning: {message}", file=sys.stderr)
