"""From the configs of `tabuaco tune` to the validated objects that its workflow takes."""

from dataclasses import replace

from tabuaco.analysis.study import DEFAULT_BASELINE
from tabuaco.cli.assigning import unknown_setting
from tabuaco.cli.building import Built, build_points, build_sweep
from tabuaco.cli.composing import Composer
from tabuaco.cli.grids import Composition
from tabuaco.cli.overrides import Overrides
from tabuaco.cli.solver_configs import known
from tabuaco.cli.tunables import Tunable
from tabuaco.errors import TabuacoError, fraction, log, one_of, whole_number
from tabuaco.objectives.metric import Metric
from tabuaco.objectives.registry import OBJECTIVES
from tabuaco.store.plan import Plan, Question
from tabuaco.tuning.sampling import Search
from tabuaco.tuning.splitting import split_puzzles
from tabuaco.workflow.tuning import Tuning

MAX_EVALUATIONS = 10_000


def build_tuning(
    composer: Composer, composition: Composition, ranges: Overrides, command: str
) -> tuple[Tuning, dict[str, Tunable]]:
    settings = known(composition.run["tune"], "tune", ("evaluations", "held_out", "metric"))
    if not 0 < fraction("tune.held_out", settings["held_out"]) < 1:
        raise TabuacoError("tune.held_out must leave puzzles on both sides: not 0, and not 1")
    built = build_points(composition)
    _check_one_contest(built)
    solvers = {each.name: each for each in built}
    sweep = build_sweep(
        composition._replace(run=composition.run | {"baseline": None}), built, command
    )
    tunables = _tunables(composer, solvers, ranges)
    metric = _metric(built[0].rules.objective, settings["metric"])
    searches = [tunable.search(name, metric) for name, tunable in tunables.items()]
    entry = sweep.conditions[0].entry
    puzzles = {id(each.puzzle): each.puzzle for each in built}
    plan = _plan(sweep.plan, composition.run["baseline"], list(solvers), searches)
    provenance = sweep.provenance | {"settings": sweep.provenance["settings"] | {"tune": settings}}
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


def _check_one_contest(built: list[Built]) -> None:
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
    composer: Composer, solvers: dict[str, Built], ranges: Overrides
) -> dict[str, Tunable]:
    """Those of the solvers to which a range applies."""
    if not ranges:
        raise TabuacoError(
            "nothing to tune: give a range, such as 'solver.attraction.keep=interval(0.8,1)'"
        )
    tunables = {name: Tunable(composer, solvers[name].point, ranges) for name in sorted(solvers)}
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


def _metric(objective: str, name: object) -> Metric:
    metrics = {metric.name: metric for metric in OBJECTIVES[objective].metrics}
    return (
        OBJECTIVES[objective].leading
        if name is None
        else metrics[one_of("tune.metric", name, metrics)]
    )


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
