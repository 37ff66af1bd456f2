"""From resolved configs to the validated objects that the runner takes."""

import json
from collections.abc import Collection
from dataclasses import fields
from typing import Any

from hydra.utils import instantiate

from tabuaco.catalogue.loading import load_file_puzzle, load_paper_puzzle
from tabuaco.cli.composing import RUN_SETTINGS, Composition, Config
from tabuaco.errors import TabuacoError, flag, one_of
from tabuaco.formats.dialect import Dialect
from tabuaco.objectives.rules import Rules
from tabuaco.puzzles.generated import generate_puzzle
from tabuaco.puzzles.hard import generate_hard_puzzle
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.runner.backends import Backend
from tabuaco.runner.conditions import Condition, distinct, make_condition
from tabuaco.runner.provenance import describe_run
from tabuaco.solvers.identity import BUILT_IN
from tabuaco.solvers.pheromone import Pheromone
from tabuaco.solvers.protocol import Solver
from tabuaco.store.plan import Plan, Plot
from tabuaco.workflow.sweeping import Sweep

_RULES = [field.name for field in fields(Rules)]
_DIALECT = [field.name for field in fields(Dialect)]
_ANALYSIS = [field.name for field in fields(Plan) if field.name != "baseline"]
_TOP_LEVEL = ("puzzle", "solver", "schedule", "trials", "seed", *_RULES, *RUN_SETTINGS)
_SHARED_PUZZLE_SETTINGS = ("nests", "construction", "seed")


def build_sweep(composition: Composition, command: str) -> Sweep:
    run = composition.run
    backend = Backend(
        jobs=run["jobs"], **_known(run["backend"], "backend", ("kind", "address", "timeout"))
    )
    report = flag("report", run["report"])
    puzzles: dict[str, Puzzle] = {}
    conditions: list[Condition] = []
    for point in composition.points:
        config = _known(point.config, "", _TOP_LEVEL)
        _check_schedule(config["schedule"])
        rules = Rules(**{name: config[name] for name in _RULES})
        name, solver = _build_solver(point.solver_name, config["solver"])
        if (request := json.dumps(config["puzzle"])) not in puzzles:
            puzzles[request] = _build_puzzle(config["puzzle"])
        conditions.append(
            make_condition(
                puzzles[request],
                solver,
                rules,
                trials=config["trials"],
                seed=config["seed"],
                name=name,
            )
        )
    return Sweep(
        conditions=distinct(conditions),
        backend=backend,
        plan=_build_plan(composition, conditions),
        report=report,
        optima=None if run["optima"] is None else str(run["optima"]),
        reference_effort=run["reference_effort"],
        provenance=describe_run(command, _settings_taken(composition)),
    )


def _build_puzzle(config: Any) -> Puzzle:
    if isinstance(config, dict) and "tree_fraction" in config:
        names = ("nodes", "tree_fraction", "prize_count", "seed")
        return generate_puzzle(**_known(config, "puzzle", names))
    if isinstance(config, dict) and "family" in config:
        return generate_hard_puzzle(**_known(config, "puzzle", ("family", "nodes", "seed")))
    if isinstance(config, dict) and "base" in config:
        _known(config, "puzzle", ("base", *_SHARED_PUZZLE_SETTINGS))
        return load_paper_puzzle(
            config["base"], config.get("construction"), config.get("seed", 0), config.get("nests")
        )
    _known(config, "puzzle", ("path", "prizes", *_SHARED_PUZZLE_SETTINGS, *_DIALECT))
    if config.get("path") is None:
        raise TabuacoError("puzzle=file needs puzzle.path=FILE")
    return load_file_puzzle(
        str(config["path"]),
        None if config.get("prizes") is None else str(config["prizes"]),
        config.get("nests"),
        config.get("construction"),
        config.get("seed", 0),
        Dialect(**{name: config.get(name) for name in _DIALECT}),
    )


def _check_schedule(config: Any) -> None:
    """Checked here, so that a message names `schedule` and not a pheromone that inherits it."""
    _known(config, "schedule", ("kind", "start", "end"))
    values = {"schedule" if name == "kind" else name: value for name, value in config.items()}
    pheromone = _pheromone("schedule", values)
    if pheromone.end != values.get("end", pheromone.end):
        raise TabuacoError("schedule.end has no effect on a constant schedule; set schedule.start")


def _pheromone(setting: str, config: Any) -> Pheromone:
    _known(config, setting, [field.name for field in fields(Pheromone)])
    try:
        return Pheromone(**config)
    except TabuacoError as error:
        joint = ": " if str(error).startswith("unknown") else "."
        raise TabuacoError(f"{setting}{joint}{error}") from None


def _build_solver(option: str, config: Any) -> tuple[str, Solver]:
    """A solver is named after its config file, unless that has a `name`."""
    if not isinstance(config, dict) or not isinstance(config.get("_target_"), str):
        raise TabuacoError(f"the config of solver {option} needs `_target_: module.Class`")
    parameters = dict(config)
    name, target = str(parameters.pop("name", option)), parameters.pop("_target_")
    if name != option and name in BUILT_IN:
        raise TabuacoError(f"the name {name!r} in solver {option} clashes with a built-in")
    for solver_class in BUILT_IN.values():
        if target == f"tabuaco.{solver_class.__name__}":
            return name, _built_in(solver_class, parameters)
    try:
        return name, instantiate({"_target_": target, **parameters}, _convert_="all")
    except (Exception, SystemExit) as error:
        cause: BaseException = error
        while cause.__cause__ is not None:
            cause = cause.__cause__
        raise TabuacoError(
            f"cannot create solver {option} from _target_ {target}: {type(cause).__name__}: {cause}"
        ) from error


def _built_in(solver_class: type, parameters: Config) -> Any:
    defaults = {field.name: field.default for field in fields(solver_class)}
    return solver_class(
        **{
            name: _pheromone(f"solver.{name}", v) if isinstance(defaults[name], Pheromone) else v
            for name, v in _known(parameters, "solver", defaults).items()
        }
    )


def _build_plan(composition: Composition, conditions: list[Condition]) -> Plan:
    run = composition.run
    analysis = _known(run["analysis"], "analysis", _ANALYSIS)
    if (baseline := run["baseline"]) is not None:
        one_of("baseline", baseline, dict.fromkeys(c.entry.solver for c in conditions))
    if not isinstance(analysis["plots"], list):
        raise TabuacoError("analysis.plots must be a list")
    plots = tuple(_build_plot(plot, composition, conditions) for plot in analysis["plots"])
    settings: Config = {**analysis, "baseline": baseline, "plots": plots}
    return Plan(**settings)


def _build_plot(config: Any, composition: Composition, conditions: list[Condition]) -> Plot:
    settings = dict(_known(config, "analysis.plots", ("x", "y", "metric", "part")))
    if not isinstance(settings.get("x"), str):
        raise TabuacoError("each of analysis.plots needs `x`, the name of a column")
    if (part := settings.pop("part", None)) is not None:
        parts = [point.part for point in composition.points]
        one_of("part of the grid", part, dict.fromkeys(parts))
        ids = (c.entry.id for c, of in zip(conditions, parts, strict=True) if of == part)
        settings["conditions"] = tuple(dict.fromkeys(ids))
    return Plot(**settings)


def _known(config: Any, group: str, names: Collection[str]) -> Config:
    if not isinstance(config, dict):
        raise TabuacoError(f"{group} must be a mapping of {', '.join(names)}, not {config!r}")
    for name in config:
        one_of(f"{group} setting".strip(), name, names)
    return config


def _settings_taken(composition: Composition) -> Config:
    """For run.json: each setting's value, or its list of values if it was swept."""
    taken: Config = {}
    for name in composition.run:
        values = {
            json.dumps(point.config[name]): point.config[name] for point in composition.points
        }
        taken[name] = list(values.values()) if len(values) > 1 else next(iter(values.values()))
    return taken
