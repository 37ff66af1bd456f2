"""The flags of every subcommand. No heavy library is imported here, so `--help` is quick."""

import textwrap
from argparse import SUPPRESS, ArgumentParser, Namespace
from collections.abc import Callable, Sequence

from tabuaco._version import __version__
from tabuaco.cli.abbreviations import spelled_out
from tabuaco.cli.config.folders import GROUPS, ConfigFolders
from tabuaco.cli.config.unsupported import refuse_if_hydras_own
from tabuaco.errors import TabuacoError
from tabuaco.formats.files import with_home

_RUN_HELP = """\
settings, with their defaults (docs/colonies/running.md has them all):
  puzzle=K196c100.2  solver=tabu  objective=paths (or tree)  trials=10  seed=0
  budgets:  sorties=5000 (null lifts it)  step_budget (none)  time_budget (none; seconds)
  ants:     max_steps (30 on the paper's puzzles, else auto)  ants=1  claim=improving
            stop_at_optimum=true  schedule=linear  schedule.start=0.9  schedule.end=0.5
            solver.attraction.keep=0.99  solver.repulsion.keep=1.0
            move_every (never; the sorties after which a prize moves)
  puzzles:  puzzle.seed=0  puzzle.path=FILES  puzzle.prizes=FILE  puzzle.nests=[ID]
  trees:    rooted (if a nest is named)  optima=FILE  reference_effort=10
  the run:  out (a new folder under outputs/)  report=false  baseline (aco)
            common_seeds=false (true pairs the solvers' trials)
            analysis.unit (trial)  backend=threads  jobs (all cores)

examples:
  {command} solver=aco,tabu puzzle=K196c100.2 sorties=1000,5000
  {command} solver=aco,tabu 'puzzle=K1c*' trials=100 'out=runs/${{now:%F}}'
  {command} experiment=paper --dry-run
  {command} puzzle.path=net.stp solver=aco,tabu
  {command} objective=tree 'puzzle.path=nets/*.stp' solver=tree_aco,tree_tabu
"""
_TUNE_HELP = """\
ranges, for solver.* and schedule settings:
  interval(0.8,1)  int(interval(1,20))  tag(log,interval(0.001,1))  choice(a,b,c)

settings, besides those of `tabuaco run` (docs/colonies/tuning.md explains them):
  tune.evaluations=50  tune.held_out=0.5  tune.metric (the objective's leading one)
  tune.ranges=usual gives the built-in solvers a range for each of their main settings

example:
  {command} solver=aco,tabu puzzle=K196c100.2 'puzzle.seed=range(0,20)' sorties=1000 \\
      'solver.attraction.keep=interval(0.8,1)' 'solver.repulsion.start=interval(0,1)' out=tuned
"""
_WATCH_HELP = """\
settings, which are those of `tabuaco run` (docs/colonies/films.md explains films):
  out=FILE.html writes a page, and out=FILE.gif an animation (default: a page under outputs/)
  A film has one puzzle, and one trial of each of up to six conditions.

examples:
  {command} solver=aco,tabu puzzle=K196c100.2 sorties=1000 out=film.html
  {command} solver=tabu solver.repulsion.keep=0.99,1 move_every=100 out=film.gif
"""


def _add_run_flags(parser: ArgumentParser) -> None:
    parser.description = "Run trials. Commas, globs and range(a,b) sweep any setting of a trial."
    add = parser.add_argument
    add("settings", nargs="*", metavar="setting=value")
    add("-h", "--help", action="store_true", help="show this text")
    add("--dry-run", action="store_true", help="list what would run, and write nothing")
    add("-c", "--cfg", nargs="?", const="job", metavar="job", help="print the config, and stop")
    add("--resolve", action="store_true", help="with --cfg: fill in each ${...}")
    add("-p", "--package", metavar="SETTING", help="with --cfg: print this part only")
    add("-cd", "--config-dir", action="append", default=[], metavar="DIR", help="your own configs")
    add("-cn", "--config-name", metavar="NAME", help="your own primary config, laid over ours")
    add("-cp", "--config-path", metavar="DIR", help="like --config-dir, and use its config.yaml")
    add("-m", "--multirun", action="store_true", help="optional: commas always sweep")
    # Hydra's --run is the opposite of --multirun, and so changes nothing here.
    add("-r", "--run", action="store_true", help=SUPPRESS)
    # These two were abbreviations of --config-dir in the first release.
    add("--conf", "--config", dest="config_dir", action="append", help=SUPPRESS)


def _add_tune_flags(parser: ArgumentParser) -> None:
    _add_run_flags(parser)
    parser.description = (
        "Give each solver the same number of evaluations on a training share of the puzzles. Then "
        "compare the tuned and the default solvers on the rest."
    )


def _add_watch_flags(parser: ArgumentParser) -> None:
    _add_run_flags(parser)
    parser.description = "Film colonies side by side, in the trials that `tabuaco run` would make."
    parser.add_argument("--trial", type=int, default=0, metavar="N", help="which one (default: 0)")


def _add_puzzle_flags(parser: ArgumentParser) -> None:
    """Add the flags that describe a puzzle. Each `dest` is an argument of `load_puzzle`."""
    add = parser.add_argument
    add("puzzle", metavar="NAME|FILE")
    add("--prizes", metavar="FILE", help="a table of node and prize, or a list of terminals")
    add("--skip-absent", action="store_true", help="leave out terminals that the graph lacks")
    add("--negative-prizes", action="store_true", help="read them as costs of holding their nodes")
    add("--nest", dest="nests", action="append", metavar="ID", help="repeat it for several nests")
    add("--construction", metavar="K1c|K14c|K196c", help="grow trees on the graph")
    add("--seed", type=int, default=0, help="places a construction's prizes; seeds a search")
    tables = parser.add_argument_group("for ambiguous files (puzzle.encoding and so on in a run)")
    add = tables.add_argument
    add("--encoding", help="such as cp1250")
    add("--delimiter", metavar="comma|semicolon|tab|pipe|space")
    add("--decimal", metavar="point|comma")
    add(
        "--columns",
        type=_split_list,
        metavar="SOURCE,TARGET,COST",
        help="headers, or numbers from 1",
    )
    add("--prize-columns", type=_split_list, metavar="NODE,PRIZE")
    for flag, table in (("--header", "edge table"), ("--prize-header", "prize table")):
        add(flag, choices=("true", "false"), help=f"whether the {table} starts with one")
    add("--costs", metavar="unit|zero", help="give every edge a cost of 1, or of 0")
    add("--directions", metavar="keep|ignore", help="follow directed edges, or drop directions")


def _split_list(text: str) -> list[str]:
    """Split `a,b` or `[a,b]` into its items."""
    return text.strip("[]").split(",")


def _add_solve_flags(parser: ArgumentParser) -> None:
    _add_puzzle_flags(parser)
    parser.add_argument("--unrooted", action="store_true", help="the tree need not hold a nest")
    parser.add_argument("--trees", type=int, default=1, metavar="K", help="allow a forest of K")
    parser.add_argument("--seconds", type=float, default=10, help="the time limit (default: 10)")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="use N cores (default: 1)")
    parser.add_argument("--out", metavar="tree.csv", help="write the tree's edges")
    parser.add_argument("--plot", metavar="tree.png", help="draw the tree; also .pdf or .svg")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def _add_inspect_flags(parser: ArgumentParser) -> None:
    _add_puzzle_flags(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def _add_export_flags(parser: ArgumentParser) -> None:
    _add_puzzle_flags(parser)
    parser.add_argument("destination", metavar="OUT.stp")


def _add_report_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("folders", nargs="+", metavar="DIR", help="several are merged")
    add("--out", metavar="DIR", help="default: DIR itself, or a new folder to merge")
    add(
        "--select",
        "--where",
        action="append",
        default=[],
        metavar="COLUMN=A,B",
        help="only the conditions with these values in trials.csv; may be repeated",
    )
    add("--baseline", metavar="SOLVER", help="this and the next four default to the run's own")
    add("--unit", help="what gives a sample one value: trial, puzzle_seed or puzzle")
    add("--metric", metavar="A,B", help="the metrics to test, the leading one first")
    add("--test", help="the one that decides: auto, student, welch or permutation")
    add("--alpha", type=float, help="the level of significance")
    add(
        "--label",
        nargs=2,
        action="append",
        default=[],
        metavar=("SOLVER", "NAME"),
        help="the name to print for a solver or a variant; may be repeated",
    )


def _add_fetch_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--from", dest="origin", metavar="DIR|URL", help="default: a public copy")


# A subcommand has a function that adds its flags, a summary, and a module of its name in commands/.
COMMANDS: dict[str, tuple[Callable[[ArgumentParser], None], str]] = {
    "run": (_add_run_flags, "run trials; see `tabuaco run --help`"),
    "watch": (_add_watch_flags, "a film of colonies side by side, as a page or a GIF"),
    "solve": (_add_solve_flags, "a best Steiner tree of one graph, with a bound or a proof"),
    "tune": (_add_tune_flags, "tune solvers on some puzzles, and compare them on the others"),
    "report": (_add_report_flags, "tables, figures and HTML from stored results"),
    "inspect": (_add_inspect_flags, "a puzzle's size, topology and shortest paths"),
    "export": (_add_export_flags, "write a puzzle as an STP file"),
    "fetch": (_add_fetch_flags, "download and verify the published K100 files"),
    "compile": (lambda _: None, "compile all kernels now, as for a container image or a cluster"),
}
_SETTINGS_HELP = {"run": _RUN_HELP, "watch": _WATCH_HELP, "tune": _TUNE_HELP}


def read_options(arguments: Sequence[str], run_command: str) -> Namespace | None:
    """Parse the command line. Return None after printing the help of a command with settings.

    `run_command` is what the user typed to reach `run`, which help and messages repeat.
    """
    name = _main_parser().parse_args(list(spelled_out("tabuaco", arguments[:1]))).command
    rest = list(spelled_out(name, arguments[1:]))
    parser = parser_of(name, run_command if name == "run" else f"tabuaco {name}")
    options = Namespace(command=name, prog=parser.prog, arguments=arguments[1:])
    if name == "report":  # Its folders may stand between its flags.
        return parser.parse_intermixed_args(rest, options)
    if name not in _SETTINGS_HELP:
        return parser.parse_args(rest, options)

    options, unknown_flags = parser.parse_known_intermixed_args(rest, options)
    _check_hydras_flags(options, unknown_flags)
    options.folders = _config_folders(options)
    if options.help:
        _print_help_with_settings(name, parser, options.folders)
        return None
    return options


def _print_help_with_settings(name: str, parser: ArgumentParser, folders: ConfigFolders) -> None:
    """Print the flags of a command, the options of each config group, and the settings."""
    print(parser.format_help())
    for group in GROUPS:
        line = f"{group + ':':12}{', '.join(folders.options(group))}"
        print(textwrap.fill(line, 88, subsequent_indent=" " * 12))
    print(f"\n{_SETTINGS_HELP[name].format(command=parser.prog)}", end="")


def parser_of(name: str, prog: str) -> ArgumentParser:
    """Build the parser of the subcommand `name`."""
    add_flags, summary = COMMANDS[name]
    parser = ArgumentParser(prog=prog, description=summary, add_help=name not in _SETTINGS_HELP)
    add_flags(parser)
    return parser


def _main_parser() -> ArgumentParser:
    """Build the parser that reads the first argument: a subcommand, --help or --version."""
    summary = "Compare ant colony solvers, and find optimal Steiner trees."
    parser = ArgumentParser(prog="tabuaco", description=summary)
    parser.add_argument("--version", action="version", version=f"tabuaco {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, (_, summary) in COMMANDS.items():
        commands.add_parser(name, help=summary)
    return parser


def _check_hydras_flags(options: Namespace, unknown_flags: list[str]) -> None:
    """Refuse unknown flags, Hydra's unsupported ones, and those that lack their --cfg."""
    if unknown_flags:
        flag = unknown_flags[0].partition("=")[0]
        refuse_if_hydras_own(flag)
        raise TabuacoError(
            f"unknown flag {flag}; a setting is written setting=value, with no dashes"
        )
    if options.cfg not in (None, "job"):
        refuse_if_hydras_own(f"--cfg {options.cfg}")
    if (options.resolve or options.package) and not options.cfg:
        raise TabuacoError("--resolve and --package need --cfg job")


def _config_folders(options: Namespace) -> ConfigFolders:
    """Collect the config folders that the flags name, and make their plug-ins importable."""
    given = options.config_dir
    config_name = options.config_name
    if options.config_path is not None:
        given = [options.config_path, *given]
        has_primary_config = (with_home(options.config_path) / "config.yaml").is_file()
        if not config_name:
            config_name = "config" if has_primary_config else None
    folders = ConfigFolders(given, config_name)
    folders.make_plug_ins_importable()
    return folders
