"""From a solver's config to the solver, and from its class to the settings that it has."""

import inspect
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import MISSING, fields, is_dataclass
from typing import Any

from hydra.utils import get_object, instantiate

from tabuaco.cli.config.interpolation import Config, escaped
from tabuaco.errors import TabuacoError, one_of
from tabuaco.solvers.identity import BUILT_IN, RESERVED_NAMES
from tabuaco.solvers.pheromone import Pheromone
from tabuaco.solvers.protocol import Solver

_BY_TARGET = {f"tabuaco.{solver.__name__}": solver for solver in BUILT_IN.values()}
ABOUT_RHO = (
    "The textbooks' rho, the share that evaporates, is 1 - solver.keep: for rho=0.02, write "
    "solver.keep=0.98. The paper's colonies have solver.attraction.keep and solver.repulsion.keep "
    "for that. Their own rho, the rate of a deposit, goes from schedule.start to schedule.end."
)


def build_solver(option: str, config: Any) -> tuple[str, Solver]:
    """Build a solver and return it with its name: the config's `name`, or else that of its file."""
    target = _target(config)
    if target is None:
        raise TabuacoError(f"the config of solver {option} needs `_target_: module.Class`")
    parameters = {key: value for key, value in config.items() if key not in ("name", "_target_")}
    name = str(config.get("name", option))
    if name != option and name in RESERVED_NAMES:
        raise TabuacoError(f"the name {name!r} in solver {option} clashes with a built-in")
    if target in _BY_TARGET:
        return name, _build_built_in(_BY_TARGET[target], parameters)
    with _plug_in_errors(f"cannot create solver {option} from _target_ {target}"):
        return name, instantiate({"_target_": target, **escaped(parameters)}, _convert_="all")


def is_plug_in(config: Any) -> bool:
    return _target(config) not in _BY_TARGET


def declared_settings(config: Any) -> Config:
    """Return the arguments of the solver's class with their defaults, in the form of a config."""
    target = _target(config)
    if target is None:
        return {}
    with _plug_in_errors(f"cannot create the solver of _target_ {target}"):
        maker = _BY_TARGET.get(target) or get_object(target)
        return {name: _as_config(default) for name, default in _default_arguments(maker).items()}


def check_schedule(config: Any) -> None:
    """Check the schedule alone, so that a message names it and not a pheromone that inherits it."""
    checked_mapping(config, "schedule", ("kind", "start", "end"))
    values = dict(config)
    if "kind" in values:
        values["schedule"] = values.pop("kind")
    pheromone = _build_pheromone("schedule", values)
    if pheromone.end != values.get("end", pheromone.end):
        raise TabuacoError("schedule.end has no effect on a constant schedule; set schedule.start")


def checked_mapping(config: Any, group: str, names: Collection[str]) -> Config:
    """Return the config of `group`, after checking that it is a mapping with no key but `names`."""
    if not isinstance(config, dict):
        raise TabuacoError(f"{group} must be a mapping of {', '.join(names)}, not {config!r}")
    for name in config:
        setting = f"{group} setting".strip()
        if name == "rho":
            raise TabuacoError(f"unknown {setting} 'rho'. {ABOUT_RHO}")
        one_of(setting, name, names)
    return config


def _target(config: Any) -> str | None:
    """Return the path of the class that a solver's config names, or None if it names none."""
    target = config.get("_target_") if isinstance(config, dict) else None
    return target if isinstance(target, str) else None


def _build_built_in(solver_class: type, parameters: Config) -> Any:
    """Build a built-in solver, and first a Pheromone for each of its fields that takes one."""
    defaults = {field.name: field.default for field in fields(solver_class)}
    arguments = dict(checked_mapping(parameters, "solver", defaults))
    for name, value in parameters.items():
        is_switched_on = name == "repulsion" and isinstance(value, dict)
        if isinstance(defaults[name], Pheromone) or is_switched_on:
            arguments[name] = _build_pheromone(f"solver.{name}", value)
    return solver_class(**arguments)


def _build_pheromone(setting: str, config: Any) -> Pheromone:
    """Build a Pheromone, and put the name of its `setting` before any error's message."""
    if isinstance(config, dict):
        config = {name: value for name, value in config.items() if name != "_target_"}
    checked_mapping(config, setting, [field.name for field in fields(Pheromone)])
    try:
        return Pheromone(**config)
    except TabuacoError as error:
        separator = ": " if str(error).startswith("unknown") else "."
        raise TabuacoError(f"{setting}{separator}{error}") from None


def _default_arguments(maker: Any) -> Config:
    """Return the default of each named argument of a class or function, or None for no default."""
    defaults: Config = {}
    with suppress(ValueError, TypeError):  # A compiled class may have no signature.
        for name, parameter in inspect.signature(maker).parameters.items():
            if parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY):
                defaults[name] = None if parameter.default is parameter.empty else parameter.default
    if is_dataclass(maker):
        for field in fields(maker):
            if field.name in defaults and field.default_factory is not MISSING:
                defaults[field.name] = field.default_factory()
    return defaults


def _as_config(value: Any) -> Any:
    """Write a default value as a config would give it, a dataclass with its `_target_`."""
    if not is_dataclass(value) or isinstance(value, type):
        return escaped(value)
    settings = {
        field.name: _as_config(getattr(value, field.name)) for field in fields(value) if field.init
    }
    return {"_target_": f"{type(value).__module__}.{type(value).__qualname__}", **settings}


@contextmanager
def _plug_in_errors(failure: str) -> Iterator[None]:
    """Turn any error of a plug-in into a TabuacoError that gives `failure` and the first cause."""
    try:
        yield
    except (Exception, SystemExit) as error:
        cause: BaseException = error
        while cause.__cause__ is not None:
            cause = cause.__cause__
        raise TabuacoError(f"{failure}: {type(cause).__name__}: {cause}") from error
