"""Every flag of every release, cut short in every way that the release could read."""

import io
import json
import sys
from argparse import ArgumentParser, Namespace
from contextlib import redirect_stderr, suppress
from functools import cache
from pathlib import Path

import pytest

from tabuaco import __version__
from tabuaco.cli import arguments
from tests.helpers import write

RELEASES = json.loads(Path(__file__).with_name("released_flags.json").read_text())
OPERANDS = {"solve": ["a"], "inspect": ["a"], "export": ["a", "b"], "report": ["a"]}
VALUES = {"--header": "true", "--prize-header": "true", "--cfg": "job", "--config-name": "config"}


def short_forms(flags):
    """By argparse's own judgement."""
    released = ArgumentParser(add_help=False)
    for flag in flags:
        released.add_argument(flag, dest="meant", action="store_const", const=flag)
    for start in {flag[:end] for flag in flags for end in range(3, len(flag) + 1)}:
        with suppress(SystemExit), redirect_stderr(io.StringIO()):
            yield start, released.parse_args([start]).meant


def outcome(capsys, words):
    try:
        options = vars(arguments.read_options(words, "run") or Namespace())
    except SystemExit as stop:
        options = {"exit": stop.code}
    return options | {"arguments": None, "folders": None}, *capsys.readouterr()


@pytest.mark.parametrize("future", [False, True], ids=["today", "with more flags"])
@pytest.mark.parametrize(("release", "command"), [(r, c) for r in RELEASES for c in RELEASES[r]])
def test_a_short_form_keeps_its_meaning(capsys, monkeypatch, release, command, future):
    monkeypatch.setattr("sys.path", list(sys.path))
    Path("1").mkdir()
    flags = RELEASES[release][command].split()
    parser = arguments.parser_of(command, "") if command else arguments._main_parser()
    if future:
        for flag in (flag for flag in flags if flag.startswith("--")):
            parser.add_argument(f"{flag}-too")
    # Each parser is built once, since building one takes longer than using it.
    monkeypatch.setattr(arguments, "_main_parser", cache(arguments._main_parser))
    monkeypatch.setattr(arguments, "parser_of" if command else "_main_parser", lambda *_: parser)
    before = [command, *OPERANDS.get(command, [])] if command else []
    before += ["--cfg=job"] * ("--cfg" in flags)
    for start, flag in [*short_forms(flags), *zip(flags, flags, strict=True)]:
        action = parser._option_string_actions[flag]
        value = [] if action.nargs == 0 else [VALUES.get(action.option_strings[-1], "1")]
        wanted = outcome(capsys, [*before, flag, *value])
        assert not wanted[2], flag
        assert outcome(capsys, [*before, start, *value]) == wanted, start
        assert outcome(capsys, [*before, "=".join([start, *value])]) == wanted, start


def test_old_commands_run(cli):
    edges, prizes = write("--he", "a,b,1\n"), write("prizes", "9,b\n")
    finished = cli(f"inspect --prizes {prizes} --prize- 2,1 --j -- {edges}")
    assert json.loads(finished.out)["prizes"] == 1


def test_c_is_short_for_a_config_folder_and_for_cfg(cli):
    write("conf/solver/mine.yaml", "_target_: tabuaco.Aco\n")
    Path("job").mkdir()
    assert cli("run -c conf solver=mine -c job -p solver").out == "_target_: tabuaco.Aco\n"


def test_results_can_tell_this_release_from_the_earlier_ones(cli):
    cli("run puzzle=K100.2 sorties=5 trials=1 out=out")
    assert f'"tabuaco": "{__version__}"' in Path("out/run.json").read_text()
    assert __version__ != "0.1.0"
