"""From resolved configs to the validated objects that the runner takes."""

from dataclasses import fields
from typing import Any, NamedTuple

from tabuaco.catalogue.lookup import load_file_puzzle, load_paper_puzzle
from tabuaco.cli.config.grid import RUN_SETTINGS, Composition, Point
from tabuaco.cli.config.interpolation import Config
from tabuaco.cli.config.solver_configs import build_solver, check_schedule, checked_mapping
from tabuaco.errors import MissingExtraError, TabuacoError, flag, log, one_of
from tabuaco.formats.dialect import Dialect
from tabuaco.objectives.rules import Rules
from tabuaco.puzzles.generated import generate_puzzle
from tabuaco.puzzles.hard import generate_hard_puzzle
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.runner.backends import Backend
from tabuaco.runner.conditions import Condition, distinct, make_condition
from tabuaco.runner.provenance import describe_run
from tabuaco.solvers.protocol import Solver
from tabuaco.solvers.trials.preflight import builds_trees
from tabuaco.store.plan import Plan, Plot
from tabuaco.workflow.sweeping import Sweep

_RULES = [field.name for field in fields(Rules)]
_DIALECT = [field.name for field in fields(Dialect)]
_ANALYSIS = [field.name for field in fields(Plan) if field.name != "baseline"]
_TOP_LEVEL = (
    "puzzle",
    "solver",
    "schedule",
    "trials",
    "seed",
    "common_seeds",
    *_RULES,
    *RUN_SETTINGS,
)
_SHARED_PUZZLE_SETTINGS = ("nests", "construction", "seed")


class Built(NamedTuple):
    """A point of the sweep, as objects."""

    point: Point
    puzzle: Puzzle
    name: str
    solver: Solver
    rules: Rules  # as the user gave them, before the puzzle settles any


def build_points(composition: Composition) -> list[Built]:
    """Build the puzzle, solver and rules of each point. Points with one puzzle share it."""
    puzzles: dict[str, Puzzle] = {}
    built = []
    for point in composition.points:
        config = checked_mapping(point.config, "", _TOP_LEVEL)
        check_schedule(config["schedule"])
        rules = Rules(**{name: config[name] for name in _RULES})
        named_solver = _solver_unless_left_out(point, rules, composition)
        if named_solver is None:
            continue
        name, solver = named_solver
        request = repr(config["puzzle"])
        if request not in puzzles:
            puzzles[request] = _build_puzzle(config["puzzle"])
        built.append(Built(point, puzzles[request], name, solver, rules))
    return built


def build_sweep(composition: Composition, built: list[Built], command: str) -> Sweep:
    """Build the sweep: its conditions, back end, plan of analysis and provenance."""
    run = composition.run
    backend = checked_mapping(run["backend"], "backend", ("kind", "address", "timeout"))
    conditions = [
        make_condition(
            puzzle,
            solver,
            rules,
            trials=point.config["trials"],
            seed=point.config["seed"],
            name=name,
            common_seeds=point.config["common_seeds"],
        )
        for point, puzzle, name, solver, rules in built
    ]
    workers = Backend(jobs=run["jobs"], **backend)
    return Sweep(
        conditions=distinct(conditions),
        backend=workers,
        plan=_build_plan(run, conditions, [each.point.part for each in built]),
        report=flag("report", run["report"]),
        optima=None if run["optima"] is None else str(run["optima"]),
        reference_effort=run["reference_effort"],
        provenance=describe_run(command, _settings_taken(composition), conditions, workers),
    )


def _solver_unless_left_out(
    point: Point, rules: Rules, composition: Composition
) -> tuple[str, Solver] | None:
    """Build a point's solver with its name, or return None if it is to be left out.

    A solver that lacks its extra is left out if a glob or a grid chose it. A solver of trees is
    left out of a search for paths if a glob chose it.
    """
    chosen = point.overrides.get("solver")
    by_glob = chosen is not None and point.solver_name in chosen.by_glob
    by_grid = chosen is not None and "solver" not in composition.overrides
    try:
        name, solver = build_solver(point.solver_name, point.config["solver"])
    except MissingExtraError as error:
        if not (by_glob or by_grid):
            raise
        if by_grid or rules.seeks_tree:
            log.warning("%s is left out, as %s", point.solver_name, error)
        return None
    if by_glob and builds_trees(solver) and not rules.seeks_tree:
        return None
    return name, solver


def _build_puzzle(config: Any) -> Puzzle:
    """Generate or load a puzzle. The settings that its config has tell which kind it is."""
    if isinstance(config, dict) and "tree_fraction" in config:
        names = ("nodes", "tree_fraction", "prize_count", "seed")
        return generate_puzzle(**checked_mapping(config, "puzzle", names))
    if isinstance(config, dict) and "family" in config:
        return generate_hard_puzzle(
            **checked_mapping(config, "puzzle", ("family", "nodes", "seed"))
        )
    if isinstance(config, dict) and "base" in config:
        checked_mapping(config, "puzzle", ("base", *_SHARED_PUZZLE_SETTINGS))
        return load_paper_puzzle(
            config["base"], config.get("construction"), config.get("seed", 0), config.get("nests")
        )
    checked_mapping(config, "puzzle", ("path", "prizes", *_SHARED_PUZZLE_SETTINGS, *_DIALECT))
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


def _build_plan(run: Config, conditions: list[Condition], parts: list[str]) -> Plan:
    """Build the plan of analysis. `parts` names each condition's part of the grid."""
    analysis = checked_mapping(run["analysis"], "analysis", _ANALYSIS)
    baseline = run["baseline"]
    if baseline is not None:
        solvers = dict.fromkeys(condition.entry.solver for condition in conditions)
        one_of("baseline", baseline, solvers)
    if not isinstance(analysis["plots"], list):
        raise TabuacoError("analysis.plots must be a list")
    plots = tuple(_build_plot(plot, conditions, parts) for plot in analysis["plots"])
    settings: Config = {**analysis, "baseline": baseline, "plots": plots}
    return Plan(**settings)


def _build_plot(config: Any, conditions: list[Condition], parts: list[str]) -> Plot:
    """Build one of analysis.plots, with the ids of its conditions in place of its `part`."""
    settings = dict(checked_mapping(config, "analysis.plots", ("x", "y", "metric", "part")))
    if not isinstance(settings.get("x"), str):
        raise TabuacoError("each of analysis.plots needs `x`, the name of a column")
    part = settings.pop("part", None)
    if part is not None:
        one_of("part of the grid", part, dict.fromkeys(parts))
        ids = [
            condition.entry.id
            for condition, its_part in zip(conditions, parts, strict=True)
            if its_part == part
        ]
        settings["conditions"] = tuple(dict.fromkeys(ids))
    return Plot(**settings)


def _settings_taken(composition: Composition) -> Config:
    """Collect for run.json each setting's value, or its list of values if it was swept."""
    taken: Config = {}
    for name in composition.run:
        if name == "tune":
            continue
        by_text = {repr(point.config[name]): point.config[name] for point in composition.points}
        values = list(by_text.values())
        taken[name] = values if len(values) > 1 else values[0]
    return taken
