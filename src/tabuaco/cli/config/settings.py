"""Read, set or remove the settings of a config, and say what was meant by an unknown one."""

from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from omegaconf import OmegaConf

from tabuaco.cli.config.folders import BUILT_IN, GROUPS
from tabuaco.cli.config.interpolation import Config
from tabuaco.cli.config.overrides import Override
from tabuaco.cli.config.solver_configs import ABOUT_RHO, declared_settings, is_plug_in
from tabuaco.errors import TabuacoError, log, suggest

ABSENT = object()
_NEEDS = {
    "puzzle.path": "puzzle=file",
    "puzzle.prizes": "puzzle=file",
    "backend.address": "backend=dask",
}
_ABOUT_THE_SWITCH = (
    "Only ant_system, elitist, rank_based and best_worst switch their repulsion on and off. "
    "Other colonies come in pairs, such as aco and tabu, or mmas and mmas_tabu."
)


def read_config(path: Path) -> Config:
    """Read a YAML file of settings, and leave its interpolations unresolved."""
    content: Any = OmegaConf.to_container(OmegaConf.load(path))
    if not isinstance(content, dict):
        raise TabuacoError(f"{path} must hold a mapping of settings, not a list")
    return content


@cache
def built_in_config(name: str) -> Config:
    """Read one of tabuaco's own configs, without its defaults list."""
    config = read_config(BUILT_IN / f"{name}.yaml")
    return {key: value for key, value in config.items() if key != "defaults"}


def value_at(node: Any, path: Sequence[str]) -> Any:
    """Follow a path of names down nested mappings. Return ABSENT if it leads nowhere."""
    for name in path:
        if not isinstance(node, dict):
            return ABSENT
        node = node.get(name, ABSENT)
    return node


def assigned(config: Config, key: str, value: Any, sign: str) -> Config | None:
    """Return a copy of the config with `key` set or removed, or None if it has no such setting."""
    path = key.split(".")
    config = with_declared(config, path)
    old = value_at(config, path)
    if old is ABSENT and not (sign.startswith("+") and _may_add(config, path)):
        return None
    if sign == "~":
        _check_removal(key, old, value)
        value = ABSENT
    elif isinstance(old, dict) and isinstance(value, dict):
        value = old | value
    return _replaced(config, path, value)


def with_declared(config: Config, path: Sequence[str]) -> Config:
    """Add the default of a setting that exists though no config file spells it out."""
    if value_at(config, path) is not ABSENT:
        return config
    declared = _declared(config, path[0])
    if value_at(declared, path) is ABSENT:
        return config
    # The whole branch is added, from the first name on the path that the config lacks.
    depth = 1
    while value_at(config, path[:depth]) is not ABSENT:
        depth += 1
    branch = path[:depth]
    if not isinstance(value_at(config, branch[:-1]), dict):
        return config
    return _replaced(config, branch, value_at(declared, branch))


def unknown_setting(key: str, override: Override, configs: Sequence[Config]) -> TabuacoError:
    """Make the error for a setting that none of the configs has, with advice."""
    group, _, rest = key.partition(".")
    known: set[str] = set()
    for config in configs:
        known.update(_dotted_keys(config), _dotted_keys(_declared(config, group)))
    with_this_ending = sorted(name for name in known if name.endswith(f".{key}"))
    in_this_group = sorted(name for name in known if name.startswith(f"{group}."))
    if key.rpartition(".")[2] == "rho":
        advice = ABOUT_RHO
    elif key == "solver.repulsion" and isinstance(override.values[0], bool):
        advice = _ABOUT_THE_SWITCH
    elif key in _NEEDS:
        advice = f"It needs {_NEEDS[key]}."
    elif with_this_ending:
        advice = f"Did you mean {' or '.join(map(repr, with_this_ending))}?"
    elif rest and in_this_group:
        advice = f"No {group} of this run has it. {suggest(key, in_this_group)}"
    else:
        advice = suggest(key, sorted({*GROUPS, *known} - {"grid"}))
    if group == "solver" and override.sign:
        return TabuacoError(f"unknown solver setting {rest!r}. {advice}")
    return TabuacoError(f"unknown setting {key!r}. {advice}")


def _declared(config: Config, group: str) -> Config:
    """Return a config with the default of every setting that `group` can have here."""
    if group == "solver":
        return {group: declared_settings(config.get(group))}
    if group == "puzzle" and value_at(config, ("puzzle", "path")) is not ABSENT:
        return {group: built_in_config("puzzle/file")}
    return built_in_config("config")


def _may_add(config: Config, path: Sequence[str]) -> bool:
    """Tell whether + may add a new setting at this path."""
    is_helper = len(path) == 1  # Interpolations may use a new setting at the top.
    is_part_of_grid = path[0] == "grid"
    is_plug_in_argument = path[0] == "solver" and is_plug_in(config["solver"])
    is_solver_name = list(path) == ["solver", "name"]
    is_allowed = is_helper or is_part_of_grid or is_plug_in_argument or is_solver_name
    return is_allowed and isinstance(value_at(config, path[:-1]), dict)


def _check_removal(key: str, old: Any, expected: list[Any]) -> None:
    """Refuse ~key=value if the value is another, and warn that ~ switches no solver's rule off."""
    if expected and old not in expected:
        raise TabuacoError(f"~{key}={expected[0]} does not apply: its value is {old!r}")
    if key.startswith("solver."):
        log.warning("~%s leaves the setting to its class's default, and switches nothing off", key)


def _replaced(node: Config, path: Sequence[str], value: Any) -> Config:
    """Return a copy with `value` at `path`, or without that setting if `value` is ABSENT.

    Configs share their branches, so none is changed in place.
    """
    name, *below = path
    if below:
        value = _replaced(node[name], below, value)
    changed = node | {name: value}
    return {key: item for key, item in changed.items() if item is not ABSENT}


def _dotted_keys(config: Config, prefix: str = "") -> Iterator[str]:
    """Yield the full name of each setting, such as solver.attraction.keep."""
    for name, value in config.items():
        if name not in ("_target_", "hydra"):
            yield f"{prefix}{name}"
            if isinstance(value, dict):
                yield from _dotted_keys(value, f"{prefix}{name}.")
