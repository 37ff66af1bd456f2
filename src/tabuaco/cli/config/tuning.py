"""From the ranges and configs of `tabuaco tune` to the objects that its workflow takes."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from omegaconf import OmegaConf

from tabuaco.analysis.study import DEFAULT_BASELINE
from tabuaco.cli.config.composer import Composer, choice_of
from tabuaco.cli.config.grid import Composition, Point
from tabuaco.cli.config.instantiate import Built, build_points, build_sweep
from tabuaco.cli.config.interpolation import Config, escaped
from tabuaco.cli.config.overrides import (
    Override,
    Overrides,
    is_interval,
    parse_overrides,
    read_words,
)
from tabuaco.cli.config.settings import ABSENT, unknown_setting, value_at, with_declared
from tabuaco.cli.config.solver_configs import build_solver, is_plug_in, known
from tabuaco.errors import TabuacoError, fraction, log, one_of, whole_number
from tabuaco.formats.files import write_file
from tabuaco.objectives.metric import Metric
from tabuaco.runner.provenance import versions_of
from tabuaco.solvers.protocol import Solver
from tabuaco.store.plan import Plan, Question
from tabuaco.tuning.ranges import Choice, Interval, Range
from tabuaco.tuning.sampling import Search, Settings
from tabuaco.tuning.splitting import split_puzzles
from tabuaco.workflow.tuning import Tuning

MAX_EVALUATIONS = 10_000
# For tune.ranges=usual. They hold the defaults, which are therefore tried first.
USUAL_RANGES = {
    "attraction.start": "interval(0,1)",
    "attraction.end": "interval(0,1)",
    "attraction.keep": "0.9,0.99,0.999,1.0",
    "repulsion.start": "interval(0,1)",
    "repulsion.end": "interval(0,1)",
    "repulsion.keep": "0.9,0.99,0.999,1.0",
    "attraction_weight": "interval(0,1)",
    "repulsion_weight": "interval(0,4)",
    "beta": "0.0,0.5,1.0,2.0",
    "q0": "interval(0,1)",
    "keep": "interval(0.5,1)",
    "local_keep": "interval(0.5,1)",
    "tau_min": "tag(log,interval(0.01,1))",
    "tau_max": "tag(log,interval(1,100))",
    "update_every": "1,3,10,30",
}


def ranges_among(overrides: Overrides) -> Overrides:
    """The settings of solvers and of the schedule that are given several values."""
    return {
        key: override
        for key, override in overrides.items()
        if key.startswith(("solver.", "schedule"))
        and (len(override.values) > 1 or is_interval(override))
    }


class Tunable:
    """One solver of the command line."""

    def __init__(self, composer: Composer, point: Point, ranges: Overrides) -> None:
        self._composer, self._point = composer, point
        self._overrides = point.overrides | ranges
        given = {key: _range(key, override) for key, override in ranges.items()}
        self.ranges = {key: given[key] for key in given if self._is_moved_by(key, given)}

    def search(self, name: str, metric: Metric) -> Search:
        """A range that reaches values which the solver refuses is itself refused."""
        for key, allowed in self.ranges.items():
            for value in allowed.extremes:
                try:
                    self._make({key: value})
                except TabuacoError as error:
                    raise TabuacoError(f"the range of {key} is too wide: {error}") from error
        defaults = {key: self._default(key) for key in self.ranges}
        return Search(
            name=name, ranges=self.ranges, defaults=defaults, make=self._make, metric=metric
        )

    def save(self, search: Search, folder: Path) -> Path:
        """As a config in `folder`, which stands alone but for a plug-in's code."""
        config, option = self._config(search.best.settings), f"{self._point.solver_name}_tuned"
        if "name" in config:
            config = config | {"name": search.tuned_name}
        heading = f"# The best of {len(search.evaluations)} evaluations by {search.metric.name}.\n"
        path = folder / "solver" / f"{option}.yaml"
        write_file(path, heading + OmegaConf.to_yaml(escaped(config)))
        if is_plug_in(config):
            self._composer.folders.record_plug_in_places(folder)
        return path

    def _make(self, settings: Settings) -> Solver:
        return build_solver(self._point.solver_name, self._config(settings))[1]

    def _composed(self, settings: Settings) -> Config:
        return self._composer.compose(self._point.values | settings, self._overrides)

    def _config(self, settings: Settings) -> Config:
        return dict(self._composer.resolve(self._composed(settings))["solver"])

    def _is_moved_by(self, key: str, given: dict[str, Range]) -> bool:
        """A solver may take a setting by interpolation, as a pheromone does the schedule."""
        others = {name: allowed.extremes[0] for name, allowed in given.items()}
        configs = (self._config(others | {key: value}) for value in given[key].extremes)
        first = next(configs)
        return any(config != first for config in configs)

    def _default(self, key: str) -> Any:
        composed, path = self._composed({}), key.split(".")
        if key == "schedule":
            return choice_of(composed, key)
        value = value_at(self._composer.resolve(with_declared(composed, path)), path)
        return None if value is ABSENT else value


def _range(key: str, override: Override) -> Range:
    if not is_interval(override):
        return Choice(tuple(override.values))
    [sweep] = override.values
    low, high, log = sweep.start, sweep.end, "log" in sweep.tags
    if not (low < high and math.isfinite(high - low)):
        raise TabuacoError(f"the interval of {key} must go from a lower number to a higher one")
    if log and low <= 0:
        raise TabuacoError(f"the interval of {key} is tagged log, so it must start above 0")
    return Interval(low, high, log, whole=isinstance(low, int))


def build_tuning(
    composer: Composer, composition: Composition, ranges: Overrides, command: str
) -> tuple[Tuning, dict[str, Tunable]]:
    settings = known(
        composition.run["tune"], "tune", ("evaluations", "held_out", "metric", "ranges")
    )
    if not 0 < fraction("tune.held_out", settings["held_out"]) < 1:
        raise TabuacoError("tune.held_out must leave puzzles on both sides: not 0, and not 1")
    built = build_points(composition)
    _check_one_comparison(built)
    solvers = {each.name: each for each in built}
    sweep = build_sweep(
        composition._replace(run=composition.run | {"baseline": None}), built, command
    )
    usual: Overrides = {}
    if settings["ranges"] is not None and one_of("tune.ranges", settings["ranges"], ["usual"]):
        words = read_words([f"solver.{name}={text}" for name, text in USUAL_RANGES.items()])
        usual = parse_overrides(words, composer.folders, composer.expand)
    tunables = _tunables(composer, solvers, ranges, usual)
    entry = sweep.conditions[0].entry
    objective, asked = entry.objective, settings["metric"]
    metrics = {metric.name: metric for metric in objective.metrics}
    metric = objective.leading if asked is None else metrics[one_of("tune.metric", asked, metrics)]
    searches = [tunable.search(name, metric) for name, tunable in tunables.items()]
    puzzles = {id(each.puzzle): each.puzzle for each in built}
    plan = _plan(sweep.plan, composition.run["baseline"], list(solvers), searches)
    provenance = sweep.provenance | {"settings": sweep.provenance["settings"] | {"tune": settings}}
    provenance["versions"] = provenance["versions"] | versions_of(["optuna"])
    tuning = Tuning(
        sweep=replace(sweep, plan=plan, provenance=provenance),
        solvers={name: each.solver for name, each in solvers.items()},
        searches=searches,
        split=split_puzzles(list(puzzles.values()), settings["held_out"], entry.master_seed),
        rules=built[0].rules,
        trials=entry.trials,
        seed=entry.master_seed,
        evaluations=whole_number("tune.evaluations", settings["evaluations"], 1, MAX_EVALUATIONS),
    )
    return tuning, tunables


def _check_one_comparison(built: list[Built]) -> None:
    """Only the puzzles and the solvers may vary: a score over mixed budgets would mean little."""
    first_of: dict[str, Built] = {}
    for each in built:
        config = each.point.config
        for key in config.keys() - {"puzzle", "solver", "schedule"}:
            if config[key] != built[0].point.config[key]:
                raise TabuacoError(
                    f"{key} binds every solver alike, so tuning takes one value of it; "
                    "only solver.* and schedule settings take ranges"
                )
        if config["solver"] != first_of.setdefault(each.name, each).point.config["solver"]:
            raise TabuacoError(f"{each.name} has several configs here, and tuning starts from one")


def _tunables(
    composer: Composer, solvers: dict[str, Built], ranges: Overrides, usual: Overrides
) -> dict[str, Tunable]:
    """Those of the solvers to which a range applies. A usual one yields to what the user sets."""
    tunables = {}
    for name in sorted(solvers):
        point = solvers[name].point
        unset = {key: allowed for key, allowed in usual.items() if key not in point.overrides}
        own = {} if is_plug_in(point.config["solver"]) else unset
        tunables[name] = Tunable(composer, point, own | ranges)
    if not (ranges or any(tunable.ranges for tunable in tunables.values())):
        raise TabuacoError(
            "nothing to tune: give a range, such as 'solver.attraction.keep=interval(0.8,1)', "
            "or tune.ranges=usual for a built-in solver with settings"
        )
    for key, override in ranges.items():
        if key != "schedule" and key not in composer.applied:
            raise unknown_setting(key, override, [each.point.config for each in solvers.values()])
        if not any(key in tunable.ranges for tunable in tunables.values()):
            raise TabuacoError(f"the range of {key} changes none of the solvers")
    for name, tunable in tunables.items():
        if not tunable.ranges:
            log.warning(
                "%s has none of the settings that are given a range, so it is untuned", name
            )
        elif f"{name}_tuned" in solvers:
            raise TabuacoError(
                f"{name}_tuned is the name that tuning gives {name}; rename the other"
            )
    return {name: tunable for name, tunable in tunables.items() if tunable.ranges}


def _plan(plan: Plan, baseline: object, names: list[str], searches: list[Search]) -> Plan:
    """Unless the user says otherwise, all meet a tuned solver, or the only one its defaults."""
    tuned = {search.name: search.tuned_name for search in searches}
    usual = DEFAULT_BASELINE if DEFAULT_BASELINE in tuned else min(tuned)
    if baseline is None:
        baseline = tuned[usual] if len(tuned) > 1 else usual
    untuned = "".join(f"; {name} is untuned" for name in sorted(names) if name not in tuned)
    questions = [
        Question(
            title=f"Is {name} better than {usual}, both tuned?", solver=new, against=tuned[usual]
        )
        for name, new in tuned.items()
        if name != usual
    ] + [
        Question(title=f"Does tuning help {name}?", solver=new, against=name)
        for name, new in tuned.items()
    ]
    return replace(
        plan,
        title=plan.title or f"Tuned and default solvers on held-out puzzles{untuned}",
        baseline=one_of("baseline", baseline, [*names, *tuned.values()]),
        unit=plan.unit or "puzzle",
        paper_layout=False,
        plots=tuple(replace(plot, conditions=None) for plot in plan.plots),
        questions=(*plan.questions, *questions),
    )
