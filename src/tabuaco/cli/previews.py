"""--cfg and --dry-run: what a command would do. Neither writes anything."""

from argparse import Namespace
from collections import Counter
from collections.abc import Sequence
from typing import Any

import yaml

from tabuaco.cli.config.composer import Composer, combinations
from tabuaco.cli.config.overrides import Overrides
from tabuaco.cli.config.settings import ABSENT, value_at
from tabuaco.errors import TabuacoError, counted
from tabuaco.formats.files import with_home
from tabuaco.runner.sweep import stored_trials
from tabuaco.store.entry import Entry
from tabuaco.store.folder import peek_folder
from tabuaco.workflow.sweeping import Sweep

_NOT_SETTINGS = ("puzzle_checksum", "solver_version", "source")


def print_configs(composer: Composer, overrides: Overrides, options: Namespace) -> None:
    """Print a YAML document for each combination of the command line. A grid is shown as it is."""
    is_whole = options.package in (None, "_global_")
    path = [] if is_whole else options.package.split(".")
    documents = []
    for values in combinations(overrides):
        config = composer.compose(values, overrides)
        if options.resolve:
            config = composer.resolve(config)
        shown = {key: value for key, value in config.items() if key != "hydra"}
        part = value_at(shown, path)
        if part is not ABSENT:
            documents.append(yaml.safe_dump(part, sort_keys=False, allow_unicode=True))
    if not documents:
        raise TabuacoError(f"--package {options.package}: the config has no such setting")
    # YAML ends a document that is a single value with three dots.
    distinct = [text.removesuffix("...\n") for text in dict.fromkeys(documents)]
    print("---\n".join(distinct), end="")


def print_conditions(sweep: Sweep, out: str | None) -> None:
    """Print a sweep's conditions, and how many of their trials the folder `out` still lacks."""
    entries = [condition.entry for condition in sweep.conditions]
    stored, other_trials = _count_stored(entries, out)
    _print_settings(entries, stored)

    wanted = sum(entry.trials for entry in entries)
    held = sum(stored)
    print(f"\n{counted(len(entries), 'condition')}, {counted(wanted, 'trial')}.", end=" ")
    if out is None:
        print("All would run, into a new folder under outputs/.")
    else:
        besides = f", and {counted(other_trials, 'other trial')}" if other_trials else ""
        print(f"{out} has {held:,} of them{besides}; {wanted - held:,} would run.")


def _print_settings(entries: list[Entry], stored: list[int]) -> None:
    """Print a table of the settings that vary between conditions, and a line of the others."""
    settings = [_settings_of(entry) for entry in entries]
    always_shown = ["puzzle", "solver"]
    names = dict.fromkeys(name for row in settings for name in row if name not in always_shown)
    columns = always_shown + [name for name in names if _varies(name, settings)]
    rows = [
        [*(row.get(name, "") for name in columns), entry.trials, count]
        for row, entry, count in zip(settings, entries, stored, strict=True)
    ]
    _print_aligned([[*columns, "trials", "stored"], *rows])
    alike = {
        name: value
        for row in settings
        for name, value in row.items()
        if name not in columns and value is not None
    }
    print("\nAlike wherever they apply:", *(f"{name}={value}" for name, value in alike.items()))


def _count_stored(entries: list[Entry], out: str | None) -> tuple[list[int], int]:
    """Count the trials that `out` holds of each condition, and those that it holds besides."""
    folder = None if out is None else with_home(out)
    if folder is None or not folder.exists():
        return [0] * len(entries), 0
    peek_folder(folder)  # This refuses a folder that a run would refuse.
    held = set(stored_trials(folder))
    wanted = {entry.id: entry.trials for entry in entries}
    counts = Counter(condition for condition, trial in held if trial < wanted.get(condition, 0))
    return [counts[entry.id] for entry in entries], len(held) - counts.total()


def _settings_of(entry: Entry) -> dict[str, Any]:
    """Return those of a condition's columns that a user can set."""
    columns = entry.shared | {"solver": entry.solver} | entry.own
    return {name: value for name, value in columns.items() if name not in _NOT_SETTINGS}


def _varies(name: str, rows: list[dict[str, Any]]) -> bool:
    """Tell whether a setting has several values among the rows that have it."""
    return len({repr(row[name]) for row in rows if name in row}) > 1


def _print_aligned(rows: Sequence[Sequence[object]]) -> None:
    """Print rows as plain text, with each column as wide as its widest cell."""
    cells = [["" if value is None else str(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
