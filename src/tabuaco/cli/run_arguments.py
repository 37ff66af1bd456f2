"""The flags that `run` and `tune` share."""

import textwrap
from argparse import SUPPRESS, ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

from tabuaco.cli.folders import GROUPS, ConfigFolders
from tabuaco.cli.unsupported import refuse_if_hydras_own
from tabuaco.errors import TabuacoError

OUT_SETTINGS = ("out", "hydra.run.dir", "hydra.sweep.dir")


def run_parser(prog: str, description: str) -> ArgumentParser:
    parser = ArgumentParser(prog=prog, description=description, add_help=False)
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
    add("-r", "--run", action="store_true", help=SUPPRESS)  # Hydra's name for the lack of -m
    add("--conf", "--config", dest="config_dir", action="append", help=SUPPRESS)  # short forms
    return parser


def read_options(
    parser: ArgumentParser, arguments: Sequence[str]
) -> tuple[Namespace, ConfigFolders]:
    options, others = parser.parse_known_intermixed_args(arguments)
    if others:
        flag = others[0].partition("=")[0]
        refuse_if_hydras_own(flag)
        raise TabuacoError(
            f"unknown flag {flag}; a setting is written setting=value, with no dashes"
        )
    if options.cfg not in (None, "job"):
        refuse_if_hydras_own(f"--cfg {options.cfg}")
    if (options.resolve or options.package) and not options.cfg:
        raise TabuacoError("--resolve and --package need --cfg job")
    given, name = options.config_dir, options.config_name
    if options.config_path is not None:
        given = [options.config_path, *given]
        has_own = Path(options.config_path, "config.yaml").expanduser().is_file()
        name = name or ("config" if has_own else None)
    folders = ConfigFolders(given, name)
    folders.make_plug_ins_importable()
    return options, folders


def print_help(parser: ArgumentParser, folders: ConfigFolders, settings: str) -> None:
    print(parser.format_help())
    for group in GROUPS:
        line = f"{group + ':':12}{', '.join(folders.options(group))}"
        print(textwrap.fill(line, 88, subsequent_indent=" " * 12))
    print(f"\n{settings.format(command=parser.prog)}", end="")
