"""From the ranges and configs of `tabuaco tune` to the objects that its workflow takes."""

from dataclasses import replace

from tabuaco.analysis.study import DEFAULT_BASELINE
from tabuaco.cli.config.composer import Composer
from tabuaco.cli.config.grid import Composition, Point
from tabuaco.cli.config.instantiate import Built, build_points, build_sweep
from tabuaco.cli.config.overrides import (
    Overrides,
    is_interval,
    parse_overrides,
    read_words,
)
from tabuaco.cli.config.pheromones import has_switch
from tabuaco.cli.config.settings import unknown_setting
from tabuaco.cli.config.solver_configs import checked_mapping, is_plug_in
from tabuaco.cli.config.tunable import Tunable
from tabuaco.errors import TabuacoError, fraction, log, one_of, whole_number
from tabuaco.objectives.metric import Metric, Objective
from tabuaco.runner.provenance import versions_of
from tabuaco.store.plan import Plan, Question
from tabuaco.tuning.sampling import Search
from tabuaco.tuning.splitting import split_puzzles
from tabuaco.workflow.tuning import Tuning

MAX_EVALUATIONS = 10_000
# tune.ranges=usual gives these ranges. They hold the defaults, which are therefore tried first.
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
# Ant System and its descendants get these too. MAX-MIN and ACS have some of these settings, but a
# range for them would change what a released command finds.
ANT_SYSTEM_RANGES = {
    "alpha": "interval(0.25,2)",
    "elite": "tag(log,interval(0.1,50))",
    "ranks": "int(interval(1,20))",
    "mutation_rate": "interval(0,1)",
    "mutation_power": "tag(log,interval(0.01,10))",
    "restart_after": "0,100,300,1000",
}


def ranges_among(overrides: Overrides) -> Overrides:
    """Pick out the settings of solvers and of the schedule that are given several values."""
    return {
        key: override
        for key, override in overrides.items()
        if key.startswith(("solver.", "schedule"))
        and (len(override.values) > 1 or is_interval(override))
    }


def build_tuning(
    composer: Composer, composition: Composition, ranges: Overrides, command: str
) -> tuple[Tuning, dict[str, Tunable]]:
    """Build the job of tuning, and by name the solvers whose settings it searches."""
    names = ("evaluations", "held_out", "metric", "ranges")
    settings = checked_mapping(composition.run["tune"], "tune", names)
    if not 0 < fraction("tune.held_out", settings["held_out"]) < 1:
        raise TabuacoError("tune.held_out must leave puzzles on both sides: not 0, and not 1")
    built = build_points(composition)
    _check_one_comparison(built)
    solvers = {each.name: each for each in built}
    # The baseline may be a tuned solver, which this sweep lacks, so it is checked later.
    without_baseline = composition._replace(run=composition.run | {"baseline": None})
    sweep = build_sweep(without_baseline, built, command)

    if settings["ranges"] is not None:
        one_of("tune.ranges", settings["ranges"], ["usual"])
    tunables = _tunables(composer, solvers, ranges, with_usual=settings["ranges"] is not None)
    entry = sweep.conditions[0].entry
    metric = _metric_to_tune(entry.objective, settings["metric"])
    searches = [tunable.search(name, metric) for name, tunable in tunables.items()]

    puzzles = {id(each.puzzle): each.puzzle for each in built}
    plan = _comparison_plan(sweep.plan, composition.run["baseline"], list(solvers), searches)
    provenance = sweep.provenance | {
        "settings": sweep.provenance["settings"] | {"tune": settings},
        "versions": sweep.provenance["versions"] | versions_of(["optuna"]),
    }
    tuning = Tuning(
        sweep=replace(sweep, plan=plan, provenance=provenance),
        solvers={name: each.solver for name, each in solvers.items()},
        searches=searches,
        split=split_puzzles(list(puzzles.values()), settings["held_out"], entry.master_seed),
        rules=built[0].rules,
        trials=entry.trials,
        seed=entry.master_seed,
        common_seeds=entry.common_seeds,
        evaluations=whole_number("tune.evaluations", settings["evaluations"], 1, MAX_EVALUATIONS),
    )
    return tuning, tunables


def _usual_ranges(composer: Composer, point: Point) -> Overrides:
    """Return the usual ranges of a built-in solver. They yield to what the user sets."""
    if is_plug_in(point.config["solver"]):
        return {}
    usual = USUAL_RANGES
    if has_switch(point.config):
        usual = usual | ANT_SYSTEM_RANGES
    if not point.config["solver"].get("repulsion"):
        # A range of a setting of repulsion would switch it on.
        usual = {name: text for name, text in usual.items() if not name.startswith("repulsion.")}
    words = read_words([f"solver.{name}={text}" for name, text in usual.items()])
    unset = [word for word in words if word.key not in point.overrides]
    return parse_overrides(unset, composer.folders, composer.expand)


def _metric_to_tune(objective: Objective, asked: object) -> Metric:
    """Return the metric that the setting tune.metric names, or else the leading one."""
    if asked is None:
        return objective.leading
    metrics = {metric.name: metric for metric in objective.metrics}
    return metrics[one_of("tune.metric", asked, metrics)]


def _check_one_comparison(built: list[Built]) -> None:
    """Refuse to sweep anything but puzzles and solvers: a score over mixed budgets says little."""
    first_of: dict[str, Built] = {}
    for each in built:
        config = each.point.config
        for key in config.keys() - {"puzzle", "solver", "schedule"}:
            if config[key] != built[0].point.config[key]:
                raise TabuacoError(
                    f"{key} binds every solver alike, so tuning takes one value of it; "
                    "only solver.* and schedule settings take ranges"
                )
        first = first_of.setdefault(each.name, each)
        if config["solver"] != first.point.config["solver"]:
            raise TabuacoError(f"{each.name} has several configs here, and tuning starts from one")


def _tunables(
    composer: Composer, solvers: dict[str, Built], ranges: Overrides, *, with_usual: bool
) -> dict[str, Tunable]:
    """Return the solvers to which a range applies, and refuse a range that applies to none."""
    tunables = {}
    for name in sorted(solvers):
        point = solvers[name].point
        usual = _usual_ranges(composer, point) if with_usual else {}
        tunables[name] = Tunable(composer, point, usual | ranges)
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


def _comparison_plan(
    plan: Plan, baseline: object, names: list[str], searches: list[Search]
) -> Plan:
    """Fill in the analysis of the held-out comparison, where the user has left it open.

    The baseline is one of the tuned solvers. If only one is tuned, it is that one's defaults.
    """
    tuned = {search.name: search.tuned_name for search in searches}
    rival = DEFAULT_BASELINE if DEFAULT_BASELINE in tuned else min(tuned)
    if baseline is None:
        baseline = tuned[rival] if len(tuned) > 1 else rival
    between_solvers = [
        Question(
            title=f"Is {name} better than {rival}, both tuned?",
            solver=tuned_name,
            against=tuned[rival],
        )
        for name, tuned_name in tuned.items()
        if name != rival
    ]
    against_defaults = [
        Question(title=f"Does tuning help {name}?", solver=tuned_name, against=name)
        for name, tuned_name in tuned.items()
    ]
    untuned = "".join(f"; {name} is untuned" for name in sorted(names) if name not in tuned)
    return replace(
        plan,
        title=plan.title or f"Tuned and default solvers on held-out puzzles{untuned}",
        baseline=one_of("baseline", baseline, [*names, *tuned.values()]),
        unit=plan.unit or "puzzle",
        paper_layout=False,
        plots=tuple(replace(plot, conditions=None) for plot in plan.plots),
        questions=(*plan.questions, *between_solvers, *against_defaults),
    )
