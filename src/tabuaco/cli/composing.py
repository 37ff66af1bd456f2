"""From overrides and an experiment's grid to one resolved config for each condition.

Hydra composes each combination of config groups once. Plain values are then set on copies, since
composing takes far longer than a trial.
"""

import copy
import math
import shlex
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import yaml
from hydra import compose, initialize_config_dir
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from tabuaco.cli.folders import BUILT_IN, GROUPS, ConfigFolders
from tabuaco.cli.overrides import MAX_CONDITIONS, Override, Overrides, is_literal, parse_overrides
from tabuaco.errors import TabuacoError, suggest

Config = dict[str, Any]
# These belong to the run as a whole, and none of them changes a trial's result.
RUN_SETTINGS = (
    "experiment",
    "backend",
    "jobs",
    "out",
    "baseline",
    "report",
    "analysis",
    "grid",
    "optima",
    "reference_effort",
)


class Point(NamedTuple):
    part: str  # of the experiment's grid
    solver_name: str
    config: Config


class Composition(NamedTuple):
    run: Config
    points: list[Point]


def compose_sweep(overrides: Overrides, folders: ConfigFolders) -> Composition:
    """The command line wins over the experiment's grid, which wins over the config files."""
    for key, override in overrides.items():
        if key.partition(".")[0] in RUN_SETTINGS and len(override.values) > 1:
            raise TabuacoError(f"{key} applies to the whole run, so it cannot be swept")
    with _hydra_errors(), initialize_config_dir(str(BUILT_IN), version_base="1.3"):
        composer = _Composer(folders)
        run = composer.resolve({key: o.values[0] for key, o in overrides.items()}, overrides)[1]
        parts = {name: _part(name, text, folders) | overrides for name, text in _grid(run).items()}
        size = sum(math.prod(len(o.values) for o in part.values()) for part in parts.values())
        if size > MAX_CONDITIONS:
            raise TabuacoError(
                f"the sweep has {size:,} conditions; the limit is {MAX_CONDITIONS:,}"
            )
        points = [
            Point(name, *composer.resolve(dict(zip(part, values, strict=True)), part))
            for name, part in parts.items()
            for values in product(*(override.values for override in part.values()))
        ]
    for key in dict.fromkeys(key for part in parts.values() for key in part):
        if key not in GROUPS and key not in composer.applied:
            known = {name for point in points for name in _settings(point.config)}
            raise TabuacoError(f"unknown setting {key!r}. {_advice(key, known)}")
    return Composition(run, points)


class _Composer:
    def __init__(self, folders: ConfigFolders) -> None:
        self.applied: set[str] = set()
        addresses = (
            QuotedString(f"file://{folder}", Quote.single).with_quotes() for folder in folders.own
        )
        self._search_path = [f"hydra.searchpath=[{','.join(addresses)}]"] if folders.own else []
        self._compose = cache(self._compose_groups)

    def _compose_groups(self, *choices: tuple[str, str | None]) -> tuple[str, Config]:
        chosen = [f"{group}='{name}'" for group, name in choices if name is not None]
        composed = compose("config", [*self._search_path, *chosen], return_hydra_config=True)
        solver_name = str(composed.hydra.runtime.choices.solver)
        config: Any = OmegaConf.to_container(
            OmegaConf.masked_copy(composed, [str(k) for k in composed if k != "hydra"])
        )
        return solver_name, config

    def resolve(self, values: Config, overrides: Overrides) -> tuple[str, Config]:
        """A setting such as solver.repulsion.keep applies to the solvers that have it."""
        name, composed = self._compose(*((g, values[g]) for g in GROUPS if g in values))
        config = copy.deepcopy(composed)
        plain = {key: value for key, value in values.items() if key not in GROUPS}
        for key, value in plain.items():
            if _assign(config, key, None if is_literal(key) else value, overrides[key]):
                self.applied.add(key)
        resolved: Any = OmegaConf.to_container(OmegaConf.create(config), resolve=True)
        for key in filter(is_literal, plain):
            _assign(resolved, key, plain[key], overrides[key])
        return name, resolved


def _assign(config: Config, key: str, value: Any, override: Override) -> bool:
    *parents, last = key.split(".")
    node: Any = config
    for parent in parents:
        node = node.get(parent) if isinstance(node, dict) else None
    may_add = override.may_add and parents[:1] == ["solver"]
    if not isinstance(node, dict) or not (last in node or may_add):
        return False
    if isinstance(node.get(last), dict) and isinstance(value, dict):
        value = node[last] | value
    node[last] = value
    return True


def _grid(run: Config) -> dict[str, Any]:
    if not isinstance(run["grid"], dict):
        raise TabuacoError("grid must map each part's name to a line of setting=value")
    return run["grid"] or {"all": ""}


def _part(name: str, text: object, folders: ConfigFolders) -> Overrides:
    try:
        part = parse_overrides(shlex.split(str(text)), folders)
    except (TabuacoError, ValueError) as error:
        raise TabuacoError(f"in grid.{name}: {error}") from error
    if misplaced := [key for key in part if key.partition(".")[0] in RUN_SETTINGS]:
        raise TabuacoError(f"in grid.{name}: {misplaced[0]} applies to the whole run")
    return part


def _settings(config: Config, prefix: str = "") -> Iterator[str]:
    for name, value in config.items():
        yield f"{prefix}{name}"
        if isinstance(value, dict):
            yield from _settings(value, f"{prefix}{name}.")


def _advice(key: str, known: set[str]) -> str:
    group = key.partition(".")[0]
    if group == "hydra":
        return "Hydra's own settings do not apply; `out` names the output folder."
    if needed := {
        "puzzle.path": "puzzle=file",
        "puzzle.prizes": "puzzle=file",
        "backend.address": "backend=dask",
    }.get(key):
        return f"It needs {needed}."
    if longer := sorted(name for name in known if name.endswith(f".{key}")):
        return f"Did you mean {' or '.join(map(repr, longer))}?"
    near = [name for name in known if name.startswith(f"{group}.")] if "." in key else []
    scope = f"No {group} of this run has it. " if near else ""
    return scope + suggest(key, sorted(near or {*GROUPS, *known} - {"grid"}))


@contextmanager
def _hydra_errors() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", r"(?s).*Defaults list is missing `_self_`")
            yield
    except (HydraException, OmegaConfBaseException, yaml.YAMLError, ValueError) as error:
        cause = str(error) or str(error.__cause__ or error.__context__)
        raise TabuacoError(
            f"cannot compose the configs: {' '.join(cause.split())[:400]}"
        ) from error
