"""`tabuaco run`: compose, validate, run one pool, summarise."""

import argparse
import shlex
import sys
import textwrap
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from tabuaco.cli.folders import GROUPS, ConfigFolders
from tabuaco.errors import TabuacoError

TRIALS_FAILED = 1
_SETTINGS = """\
settings, with their defaults (docs/running.md has them all):
  puzzle=K196c100.2  solver=tabu  schedule=linear  backend=threads
  sorties=5000  trials=10  seed=0  ants=1  claim=improving  stop_at_optimum=true
  max_steps (30 on the paper's puzzles, else auto)  step_budget (none)
  jobs (all cores)  out (a new folder under outputs/)  baseline (aco)  report=false
  puzzle.seed=0  schedule.start=0.9  schedule.end=0.5
  solver.attraction.keep=0.99  solver.repulsion.keep=1.0

examples:
  {run} solver=aco,tabu puzzle=K196c100.2 sorties=1000,5000
  {run} solver=aco,tabu 'puzzle=K1c*' trials=100
  {run} experiment=paper
  {run} puzzle=file puzzle.path=net.stp solver=aco,tabu
"""


def main(parser: argparse.ArgumentParser, arguments: Sequence[str]) -> int:
    run_command = parser.prog
    parser = _parser(run_command)
    options = parser.parse_intermixed_args(arguments)
    folders = ConfigFolders(options.config_dir)
    if options.help:
        print(
            parser.format_help(),
            _choices(folders),
            _SETTINGS.format(run=run_command),
            sep="\n",
            end="",
        )
        return 0

    # These take a second to import, which --help need not wait for.
    from tabuaco.cli.building import build_sweep
    from tabuaco.cli.composing import compose_sweep
    from tabuaco.cli.overrides import parse_overrides
    from tabuaco.cli.terminal import ProgressDisplay, show_results
    from tabuaco.store.folder import choose_folder
    from tabuaco.workflow.sweeping import check_sweep, describe_failures, execute

    composition = compose_sweep(parse_overrides(options.settings, folders), folders)
    folders.make_plug_ins_importable()
    sweep = build_sweep(composition, f"{run_command} {shlex.join(arguments)}".strip())
    check_sweep(sweep)
    out = composition.run["out"]
    folder = choose_folder(None if out is None else str(out))
    with closing(ProgressDisplay(sweep, folder)) as progress:
        try:
            published, outcome = execute(sweep, folder, progress)
        except (KeyboardInterrupt, TabuacoError) as stop:
            if progress.has_started:
                stop.add_note(_how_to_resume(run_command, arguments, folder))
            raise
    show_results(published)
    if outcome.failures:
        print(f"error: {describe_failures(published, outcome)}", file=sys.stderr)
        return TRIALS_FAILED
    return 0


def _parser(run_command: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog=run_command,
        description="Run trials. Commas, globs and range(a,b) sweep any setting of a trial.",
        add_help=False,
    )
    parser.add_argument("settings", nargs="*", metavar="setting=value")
    parser.add_argument("-h", "--help", action="store_true", help="show this text")
    parser.add_argument(
        "-m", "--multirun", action="store_true", help="optional: commas always sweep"
    )
    parser.add_argument(
        "--config-dir",
        "-cd",
        action="append",
        default=[],
        metavar="DIR",
        help="add your own configs",
    )
    return parser


def _choices(folders: ConfigFolders) -> str:
    lines = (f"{group + ':':12}{', '.join(folders.options(group))}" for group in GROUPS)
    return "".join(f"{textwrap.fill(line, 88, subsequent_indent=' ' * 12)}\n" for line in lines)


def _how_to_resume(run_command: str, arguments: Sequence[str], folder: Path) -> str:
    kept = [argument for argument in arguments if not argument.lstrip("+").startswith("out=")]
    return (
        f"Saved trials are kept. To resume:\n  {run_command} {shlex.join([*kept, f'out={folder}'])}"
    )
