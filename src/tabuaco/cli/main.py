"""The `tabuaco` command: pick a subcommand, and turn errors into one line and an exit code."""

import argparse
import io
import logging
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from types import FrameType

from tabuaco._version import __version__
from tabuaco.errors import TabuacoError, log
from tabuaco.files import reason

BAD_INPUT = 2
COMMANDS = {
    "run": "run trials; see `tabuaco run --help`",
    "solve": "a best Steiner tree of one graph, with a bound or a proof",
    "tune": "tune solvers on some puzzles, and compare them on the others",
    "report": "tables, figures and HTML from stored results",
    "inspect": "a puzzle's size, topology and exact optimum",
    "export": "write a puzzle as an STP file",
    "fetch": "download and verify the published K100 files",
}


class Terminated(KeyboardInterrupt):
    """SIGTERM, which ends a run as Ctrl-C does."""


def main(argv: Sequence[str] | None = None, run_command: str = "tabuaco run") -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for names that the locale lacks
    try:
        with _notices_on_stderr(), _signals_as_interrupts():
            name = _parser().parse_args(arguments[:1]).command
            prog = run_command if name == "run" else f"tabuaco {name}"
            # Each command is imported only when chosen, which keeps the light ones quick.
            command = import_module(f"tabuaco.cli.commands.{name}")
            parser = argparse.ArgumentParser(prog=prog, description=COMMANDS[name])
            return int(command.main(parser, arguments[1:]))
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


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tabuaco",
        description="Compare ant colony solvers on prize-collecting Steiner puzzles.",
    )
    parser.add_argument("--version", action="version", version=f"tabuaco {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    return parser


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


@contextmanager
def _notices_on_stderr() -> Iterator[None]:
    handler = _Notices()
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)


@contextmanager
def _signals_as_interrupts() -> Iterator[None]:
    """SIGINT is set too, because a script's background job starts with it ignored."""

    def interrupt(number: int, _frame: FrameType | None) -> None:
        raise Terminated if number == signal.SIGTERM else KeyboardInterrupt

    previous = {
        number: signal.signal(number, interrupt) for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
