"""Run a sweep into a folder, from its conditions to its tables."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice, product
from pathlib import Path
from typing import Any

from tabuaco.errors import counted, log, positive_number
from tabuaco.kernels.compiling import announcing_compilation
from tabuaco.objectives.rules import Rules
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.runner.backends import Backend
from tabuaco.runner.conditions import Condition, distinct, make_condition
from tabuaco.runner.continuity import check_continuity
from tabuaco.runner.optima import supplied_references
from tabuaco.runner.provenance import describe_run
from tabuaco.runner.proving import settle_references
from tabuaco.runner.registration import register
from tabuaco.runner.sweep import Outcome, Progress, run_missing
from tabuaco.runner.worker import Failure
from tabuaco.solvers.identity import is_changed_colony
from tabuaco.solvers.protocol import Solver
from tabuaco.solvers.trials.preflight import check_memory, prizes_out_of_reach
from tabuaco.solvers.trials.warm_up import warm_up
from tabuaco.store.export import write_csv
from tabuaco.store.folder import choose_folder, hold_folder
from tabuaco.store.loading import load_results
from tabuaco.store.manifest import Manifest
from tabuaco.store.plan import Plan
from tabuaco.store.results import Results, frame_of
from tabuaco.workflow.arguments import as_list, as_puzzle, as_solver
from tabuaco.workflow.publishing import Folder, Published, publish

REFERENCE_EFFORT = 10
MAX_EFFORT = 10**7
MOST_WARNINGS = 3


@dataclass(frozen=True, kw_only=True)
class Sweep:
    """All that a run needs: what to try, where to run it, and how to analyse it."""

    conditions: list[Condition]
    backend: Backend
    plan: Plan
    report: bool
    provenance: dict[str, Any]
    optima: Folder | None = None
    reference_effort: float = REFERENCE_EFFORT


def run_sweep(
    puzzles: Puzzle | str | Iterable[Puzzle | str],
    solvers: Solver | str | Iterable[Solver | str] = ("aco", "tabu"),
    rules: Rules | Iterable[Rules] | None = None,
    *,
    trials: int = 10,
    seed: int = 0,
    out: Folder | None = None,
    jobs: int | None = None,
    backend: str = "threads",
    address: str | None = None,
    optima: Folder | None = None,
    reference_effort: float = REFERENCE_EFFORT,
    common_seeds: bool = False,
) -> Results:
    """Run every combination of puzzle, solver and rules, and store it as the command line does.

    Trials that `out` already holds are not run again.

    Parameters
    ----------
    puzzles : Puzzle or str, or several
        A string is one of the paper's puzzles or a file, as for `load_puzzle`.
    solvers : Solver or str, or several
        A string names a built-in solver with its defaults.
    rules : Rules, or several, optional
        The objective and the budgets. The default is ``Rules()``.
    trials : int
        For each combination.
    seed : int
        The master seed, from which each trial's own is derived.
    out : path, optional
        The results folder. The default is a new one under ``outputs/``.
    jobs : int, optional
        The number of workers. The default is all cores.
    backend : {"threads", "processes", "dask"}
        Plug-ins in plain Python need "processes" to use several cores.
    address : str, optional
        Of a Dask scheduler. Without it, "dask" starts a local cluster.
    optima : path, optional
        For trees: a table of `puzzle` and `value`, the references of the puzzles that it lists.
    reference_effort : float
        For trees: the exact solver's most work on a reference, in units of about a second.
    common_seeds : bool
        Whether trial k of every solver gets the same seed. Tests are then paired by trial.

    Returns
    -------
    Results
        All that the folder holds, with the trials of earlier runs.

    Examples
    --------
    >>> import tabuaco
    >>> puzzle, rules = tabuaco.generate_puzzle(nodes=200), tabuaco.Rules(sorties=50)
    >>> results = tabuaco.run_sweep(puzzle, ["aco", "tabu"], rules, trials=3, out="sweep")
    >>> results.trials.groupby("solver").size().to_dict()
    {'aco': 3, 'tabu': 3}
    """
    loaded = [as_puzzle(puzzle) for puzzle in as_list(puzzles)]
    made = [as_solver(solver) for solver in as_list(solvers)]
    conditions = distinct(
        make_condition(*combination, trials=trials, seed=seed, common_seeds=common_seeds)
        for combination in product(loaded, made, as_list(rules or Rules()))
    )
    settings: dict[str, object] = {"trials": trials, "seed": seed, "jobs": jobs, "backend": backend}
    if common_seeds:
        settings["common_seeds"] = common_seeds
    if any(condition.rules.seeks_tree for condition in conditions):
        settings |= {"optima": optima, "reference_effort": reference_effort}
    workers = Backend(kind=backend, jobs=jobs, address=address)
    settings_as_text = {name: str(value) for name, value in settings.items()}
    sweep = Sweep(
        conditions=conditions,
        backend=workers,
        plan=Plan(),
        report=False,
        optima=optima,
        reference_effort=reference_effort,
        provenance=describe_run("tabuaco.run_sweep", settings_as_text, conditions, workers),
    )
    check_sweep(sweep)
    published, outcome = execute(sweep, choose_folder(out), lambda *_: None)
    if outcome.failures:
        log.warning("%s", describe_failures(published, outcome))
    return published.study.results


def check_sweep(sweep: Sweep) -> None:
    """Refuse a sweep that cannot run, and warn of short budgets, before a folder is touched."""
    positive_number("reference_effort", sweep.reference_effort, MAX_EFFORT)
    if sweep.optima is not None:
        supplied_references(sweep.optima, sweep.conditions)  # This refuses a bad table.
    _compile_changed_rules(sweep.conditions)
    trials_by_puzzle: Counter[str] = Counter()
    for condition in sweep.conditions:
        trials_by_puzzle[condition.entry.checksum] += condition.entry.trials
    warnings: dict[str, None] = {}
    for condition in sweep.conditions:
        if sweep.backend.address is None:  # The memory of an outside cluster is unknown.
            at_once = min(sweep.backend.local_workers, trials_by_puzzle[condition.entry.checksum])
            check_memory(condition.puzzle, condition.solver, at_once)
        out_of_reach = prizes_out_of_reach(condition.puzzle, condition.solver, condition.rules)
        warnings |= dict.fromkeys(out_of_reach)
    for warning in islice(warnings, MOST_WARNINGS):
        log.warning("%s", warning)
    if len(warnings) > MOST_WARNINGS:
        log.warning("%d more budgets leave prizes out of reach", len(warnings) - MOST_WARNINGS)


def _compile_changed_rules(conditions: list[Condition]) -> None:
    """Compile the rules of each user's colony, which refuses those that cannot be compiled."""
    by_class = {type(condition.solver): condition for condition in conditions}
    with announcing_compilation():
        for condition in by_class.values():
            if is_changed_colony(condition.solver):
                warm_up(condition.solver, condition.rules)


def execute(sweep: Sweep, folder: Path, progress: Progress) -> tuple[Published, Outcome]:
    """Lock the folder, run the trials that it lacks, and write its tables."""
    with hold_folder(folder) as manifest:
        check_continuity(sweep.conditions, manifest, folder)
        outcome = store_trials(sweep, manifest, folder, progress)
        # A report that is already there must not go out of date.
        report = sweep.report or (folder / "report.html").exists()
        return publish(load_results(folder), report), outcome


def store_trials(sweep: Sweep, manifest: Manifest, folder: Path, progress: Progress) -> Outcome:
    """Work out the references and run the trials that a locked folder lacks. Write no tables."""
    conditions = sweep.conditions
    backend = sweep.backend
    supplied = {} if sweep.optima is None else supplied_references(sweep.optima, conditions)
    if sweep.provenance not in manifest.runs[-1:]:
        manifest.runs.append(sweep.provenance)
    if sweep.plan != Plan():  # A plain run into an experiment's folder keeps its analysis.
        manifest.plan = sweep.plan
    register(conditions, manifest, folder)
    settle_references(
        conditions,
        supplied,
        sweep.reference_effort,
        backend.local_workers,
        manifest,
        folder,
        progress,
    )
    outcome = run_missing(conditions, manifest, folder, backend, progress)
    _write_failures(outcome.failures, manifest, folder)
    return outcome


def describe_failures(published: Published, outcome: Outcome) -> str:
    """Say how many trials failed, where they are listed, and why the first did."""
    first = outcome.failures[0]
    solver = published.study.results.manifest.conditions[first.condition].solver
    return (
        f"{counted(outcome.failed.total(), 'trial')} failed, listed in "
        f"{published.folder / 'failures.csv'}. The first, of {solver}: {first.error}"
    )


def _write_failures(failures: list[Failure], manifest: Manifest, folder: Path) -> None:
    """Write failures.csv, or remove it once no condition of the folder has a failed trial."""
    path = folder / "failures.csv"
    if failures:
        rows = []
        for failure in failures:
            entry = manifest.conditions[failure.condition]
            rows.append(
                {"puzzle": entry.puzzle["puzzle"], "solver": entry.solver, **failure._asdict()}
            )
        frame = frame_of(rows)
        write_csv(path, [frame], frame)
    elif not any(entry.failed for entry in manifest.current()):
        path.unlink(missing_ok=True)
