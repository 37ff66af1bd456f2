"""The `tabuaco` command: pick a subcommand, and turn errors into one line and an exit code."""

import argparse
import io
import logging
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from types import FrameType

from tabuaco._version import __version__
from tabuaco.errors import TabuacoError, log
from tabuaco.files import reason

BAD_INPUT = 2


class Terminated(KeyboardInterrupt):
    """SIGTERM, which ends a run as Ctrl-C does."""


def main(argv: Sequence[str] | None = None, run_command: str = "tabuaco run") -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for names that the locale lacks
    try:
        with _notices_on_stderr(), _signals_as_interrupts():
            # Each command is imported only when chosen, which keeps the light ones quick.
            if arguments[:1] == ["run"]:
                from tabuaco.cli.run import run

                return run(arguments[1:], run_command)
            options = _parser().parse_args(arguments)
            from tabuaco.cli import commands

            getattr(commands, options.command)(options)
            return 0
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
    commands.add_parser("run", help="run trials; see `tabuaco run --help`")

    report = commands.add_parser("report", help="tables, figures and HTML from stored results")
    report.add_argument("folders", nargs="+", metavar="DIR", help="several are merged")
    report.add_argument(
        "--out", metavar="DIR", help="default: DIR itself, or a new folder to merge"
    )
    report.add_argument("--baseline", metavar="SOLVER", help="default: that of the run")

    inspect = commands.add_parser("inspect", help="a puzzle's size, topology and exact optimum")
    _add_puzzle_arguments(inspect)
    inspect.add_argument("--json", action="store_true", help="print one JSON object")

    export = commands.add_parser("export", help="write a puzzle as an STP file")
    _add_puzzle_arguments(export)
    export.add_argument("destination", metavar="OUT.stp")

    fetch = commands.add_parser("fetch", help="download and verify the published K100 files")
    fetch.add_argument("--from", dest="origin", metavar="DIR|URL", help="default: a public copy")
    return parser


def _add_puzzle_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("puzzle", metavar="NAME|FILE")
    parser.add_argument("--prizes", metavar="FILE", help="a table of node and prize")
    parser.add_argument("--nest", action="append", metavar="ID", help="repeat it for several nests")
    parser.add_argument("--construction", metavar="K1c|K14c|K196c", help="grow trees on the graph")
    parser.add_argument("--seed", type=int, default=0, help="places the construction's prizes")
    tables = parser.add_argument_group("for ambiguous tables (puzzle.encoding and so on in a run)")
    tables.add_argument("--encoding", help="such as cp1250")
    tables.add_argument("--delimiter", metavar="comma|semicolon|tab|pipe|space")
    tables.add_argument("--decimal", metavar="point|comma")
    tables.add_argument(
        "--columns", metavar="SOURCE,TARGET,COST", help="headers, or numbers from 1"
    )
    tables.add_argument("--prize-columns", metavar="NODE,PRIZE")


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
