"""From the command line and an experiment's grid to a resolved config for each condition."""

import math
import re
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from tabuaco.cli.config.composer import Composer, choice_of, combinations
from tabuaco.cli.config.folders import GROUPS
from tabuaco.cli.config.interpolation import INTERPOLATION, Config, names_in
from tabuaco.cli.config.overrides import (
    MAX_CONDITIONS,
    Override,
    Overrides,
    is_interval,
    parse_overrides,
    read_words,
    word_of,
)
from tabuaco.cli.config.settings import ABSENT, built_in_config, unknown_setting, value_at
from tabuaco.cli.config.text_values import TEXTS, files_of
from tabuaco.errors import TabuacoError

_QUOTED = r""""(?:\\"|[^"])*"|'[^']*'"""
_ESCAPE = r"""\\[\s'"]"""
_WORD_OF_A_LINE = re.compile(rf"(?:{_ESCAPE}|{_QUOTED}|{INTERPOLATION.pattern}|\S)+")
# These settings belong to the run as a whole, and none of them changes a trial's result.
RUN_SETTINGS = (
    *("experiment", "backend", "jobs", "out", "baseline", "report", "analysis", "grid"),
    *("optima", "reference_effort", "tune"),
)


class Point(NamedTuple):
    """One combination of a sweep's values, with its resolved config."""

    part: str  # the name of its part of the experiment's grid
    solver_name: str
    config: Config
    overrides: Overrides  # those of its part, with the command line's
    values: Config  # the value that it takes of each override


class Composition(NamedTuple):
    """All the configs of one command."""

    run: Config  # the config from which the settings of the whole run are read
    points: list[Point]
    overrides: Overrides  # those of the command line

    @property
    def out(self) -> str | None:
        return None if self.run["out"] is None else str(self.run["out"])


def compose_sweep(composer: Composer, overrides: Overrides) -> Composition:
    """Compose and resolve a config for each condition of a sweep.

    The command line wins over the experiment's grid, which wins over the config files.
    """
    overrides, parts = _grid_parts(composer, overrides)
    _check_size(sum(map(_count_combinations, parts.values())))
    unique: dict[str, Point] = {}
    for name, part in parts.items():
        for values in combinations(part):
            composed = composer.compose(_without_idle_seed(values, overrides), part)
            config = _with_defaults(composer.resolve(composed))
            solver_name = choice_of(composed, "solver")
            point = Point(name, solver_name, config, part, values)
            unique.setdefault(repr((name, solver_name, config)), point)
    points = [on_file for point in unique.values() for on_file in _for_each_file(point)]
    _check_size(len(points))
    _check_applied(composer, overrides, parts, [point.config for point in unique.values()])
    if len({str(point.config["out"]) for point in points}) > 1:
        raise TabuacoError("out names one folder for the whole run, so it cannot follow a sweep")
    return Composition(points[0].config, points, overrides)


def _count_combinations(overrides: Overrides) -> int:
    return math.prod(len(override.values) for override in overrides.values())


def _grid_parts(composer: Composer, overrides: Overrides) -> tuple[Overrides, dict[str, Overrides]]:
    """Return the command line with what it implies, and each part of the grid under it.

    A run without a grid has the one part "all".
    """
    _check_sweeps(overrides)
    grid = composer.compose(next(combinations(overrides)), overrides).get("grid", {})
    if not isinstance(grid, dict):
        raise TabuacoError("grid must map each part's name to a line of setting=value")
    lines = {name: _parse_line(composer, name, str(text), overrides) for name, text in grid.items()}
    if "solver" in overrides:
        # A part that names its own solver is dropped, since that name would fit no other.
        lines = {name: line for name, line in lines.items() if "solver.name" not in line}
    if not lines:
        lines = {"all": {}}
    overrides = _with_implied_file(
        composer, overrides, [line | overrides for line in lines.values()]
    )
    parts = {}
    for name, line in lines.items():
        part = line | overrides
        parts[name] = _with_implied_file(composer, part, [part])
    return overrides, parts


def _check_applied(
    composer: Composer, overrides: Overrides, parts: dict[str, Overrides], configs: list[Config]
) -> None:
    """Refuse a setting that had no effect on any config.

    A grid's settings for its own puzzles or solvers are excused if the user chose others.
    """
    for part in parts.values():
        for key, override in part.items():
            is_excused = key not in overrides and key.partition(".")[0] in overrides
            if key in GROUPS or is_excused:
                continue
            # Resolving drops an added setting that an interpolation uses, so one that is left
            # was used by none.
            is_added_in_vain = key in configs[0] and key not in built_in_config("config")
            if is_added_in_vain or key not in composer.applied:
                without_key = [
                    {name: value for name, value in config.items() if name != key}
                    for config in configs
                ]
                raise unknown_setting(key, override, without_key)


def _parse_line(composer: Composer, name: str, text: str, overrides: Overrides) -> Overrides:
    """Read the line of the grid's part `name`, under the `overrides` of the command line."""

    def expand(text: str, line: Overrides) -> str:
        return composer.expand(text, line | overrides)

    try:
        words = read_words(_expand_line(composer, text, overrides))
        line = parse_overrides(words, composer.folders, expand)
        for key in line:
            if key.partition(".")[0] in (*RUN_SETTINGS, "hydra"):
                raise TabuacoError(f"{key} applies to the whole run")
        _check_sweeps(line)
    except TabuacoError as error:
        raise TabuacoError(f"in grid.{name}: {error}") from error
    return line


def _expand_line(composer: Composer, text: str, overrides: Overrides) -> list[str]:
    """Split a line of the grid into arguments, and resolve the interpolations that need not wait.

    An interpolation waits for its condition if the line or the user sets what it names.
    """
    pieces = _split_line(text)
    words = [word_of(piece) for piece in pieces]
    keys = [*overrides, *(word.key for word in words if word), "hydra"]
    set_here = {key.partition(".")[0] for key in keys}
    arguments: list[str] = []
    for piece, word in zip(pieces, words, strict=True):
        has_interpolation = "${" in piece.replace("\\${", "")
        must_wait = word is not None and (word.key in TEXTS or names_in(piece) & set_here)
        if has_interpolation and not must_wait:
            arguments += _split_line(composer.expand(piece, overrides))
        else:
            arguments.append(piece)
    return arguments


def _split_line(line: str) -> list[str]:
    """Split a line as a shell would, but keep backslashes and the quotes of a list's items."""
    words = _WORD_OF_A_LINE.findall(line)
    return [re.sub(f"{_ESCAPE}|{_QUOTED}", _unquote, word) for word in words]


def _unquote(match: re.Match[str]) -> str:
    """Return what an escaped character or a quoted stretch of a word stands for."""
    text = match[0]
    if text.startswith("\\"):
        return text[1]
    before = match.string[: match.start()]
    after = match.string[match.end() :]
    is_first_of_sweep = before.endswith("=") and after.startswith(",")
    is_item = before.endswith(("[", "(", "{", ",", ":")) or is_first_of_sweep
    if is_item:
        return text
    if text.startswith('"'):
        return text[1:-1].replace('\\"', '"')
    return text[1:-1]


def _with_implied_file(
    composer: Composer, overrides: Overrides, parts: list[Overrides]
) -> Overrides:
    """Add puzzle=file if puzzle.path is set and no puzzle of `parts` has a path to replace."""
    if "puzzle.path" not in overrides or "puzzle" in overrides:
        return overrides
    for part in parts:
        groups: Overrides = {key: part[key] for key in ("puzzle", "experiment") if key in part}
        for values in combinations(groups):
            if value_at(composer.compose(values, groups), ("puzzle", "path")) is not ABSENT:
                return overrides
    return overrides | {"puzzle": Override(["file"])}


def _without_idle_seed(values: Config, overrides: Overrides) -> Config:
    """Drop a grid's puzzle.seed for a user's file, where only a construction would use it."""
    is_users_file = "puzzle.path" in overrides and values.get("puzzle") == "file"
    is_seed_wanted = "puzzle.seed" in overrides or "puzzle.construction" in values
    if is_users_file and not is_seed_wanted:
        return {key: value for key, value in values.items() if key != "puzzle.seed"}
    return values


def _with_defaults(config: Config) -> Config:
    """Put tabuaco's default in place of each setting that ~ has removed."""
    defaults = built_in_config("config")
    sections = {
        key: default | config[key]
        for key, default in defaults.items()
        if isinstance(default, dict) and isinstance(config.get(key), dict)
    }
    return defaults | config | sections


def _for_each_file(point: Point) -> Iterator[Point]:
    """Yield a point for each combination of the files that its globs match."""
    puzzle = point.config["puzzle"]
    names = [name for name in ("path", "prizes") if value_at(puzzle, [name]) is not ABSENT]
    if not names:
        yield point
        return
    matches = [files_of(f"puzzle.{name}", puzzle[name]) for name in names]
    for files in product(*matches):
        chosen = puzzle | dict(zip(names, files, strict=True))
        yield point._replace(config=point.config | {"puzzle": chosen})


def _check_sweeps(overrides: Overrides) -> None:
    """Refuse an interval, and a sweep of a setting that belongs to the whole run."""
    for key, override in overrides.items():
        if key.partition(".")[0] in RUN_SETTINGS and len(override.values) > 1:
            raise TabuacoError(f"{key} applies to the whole run, so it cannot be swept")
        if is_interval(override):
            raise TabuacoError(
                f"{key} takes no interval(), which is for the solvers' settings in `tabuaco tune`; "
                "commas and range(start,stop,step) sweep"
            )


def _check_size(size: int) -> None:
    if size > MAX_CONDITIONS:
        raise TabuacoError(f"the sweep has {size:,} conditions; the limit is {MAX_CONDITIONS:,}")
