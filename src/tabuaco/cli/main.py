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
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for names that the locale lacks
    try:
        with ExitStack() as afterwards:
            log.addHandler(notices := _Notices())
            afterwards.callback(log.removeHandler, notices)
            # SIGINT is set too, because a script's background job starts with it ignored.
            for number in (signal.SIGINT, signal.SIGTERM):
                afterwards.callback(signal.signal, number, signal.signal(number, _interrupt))
            options = read_options(list(sys.argv[1:] if argv is None else argv), run_command)
            return 0 if options is None else int(_import_command(options.command).main(options))
    except KeyboardInterrupt as stop:
        _complain("Stopped.", stop)
        return 128 + (signal.SIGTERM if isinstance(stop, Terminated) else signal.SIGINT)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the flush at exit
        return 1
    except TabuacoError as error:
        _complain(f"error: {error}", error)
    except OSError as error:
        _complain(f"error: {reason(error)}{f': {error.filename}' if error.filename else ''}", error)
    except MemoryError as error:
        _complain("error: out of memory", error)
    return BAD_INPUT


def _import_command(name: str) -> ModuleType:
    """What an import makes is never garbage, yet the collector would search it again and again."""
    was_enabled, modules = gc.isenabled(), len(sys.modules)
    gc.disable()
    try:
        return import_module(f"tabuaco.cli.commands.{name}")
    finally:
        if len(sys.modules) > modules:
            gc.freeze()
        if was_enabled:
            gc.enable()


def _interrupt(number: int, _frame: FrameType | None) -> None:
    raise Terminated if number == signal.SIGTERM else KeyboardInterrupt


def _complain(message: str, error: BaseException) -> None:
    print(message, *getattr(error, "__notes__", ()), sep="\n", file=sys.stderr)


class _Notices(logging.Handler):
    """Says each thing once, however many conditions give rise to it."""

    def __init__(self) -> None:
        super().__init__()
        self._said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (message := record.getMessage()) not in self._said:
            self._said.add(message)
            print(f"warning: {message}", file=sys.stderr)
