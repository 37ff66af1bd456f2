"""Run a sweep into a folder, from its conditions to its tables."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from tabuaco.catalogue.loading import load_puzzle
from tabuaco.errors import counted, log, one_of
from tabuaco.objectives.rules import Rules
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.runner.backends import Backend
from tabuaco.runner.conditions import Condition, distinct, make_condition
from tabuaco.runner.provenance import describe_run
from tabuaco.runner.sweep import Outcome, Progress, register, run_missing
from tabuaco.runner.worker import Failure
from tabuaco.solvers.identity import BUILT_IN
from tabuaco.solvers.protocol import Solver
from tabuaco.store.export import write_csv
from tabuaco.store.folder import choose_folder, hold_folder
from tabuaco.store.manifest import Manifest
from tabuaco.store.plan import Plan
from tabuaco.store.results import Results, frame_of, load_results
from tabuaco.workflow.publishing import Folder, Published, publish


@dataclass(frozen=True, kw_only=True)
class Sweep:
    conditions: list[Condition]
    backend: Backend
    plan: Plan
    report: bool
    provenance: dict[str, Any]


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
) -> Results:
    """Run every combination of puzzle, solver and rules, and store it as the command line does.

    Trials that `out` already holds are not run again.
    """
    loaded = [p if isinstance(p, Puzzle) else load_puzzle(p) for p in _several(puzzles)]
    made = [
        BUILT_IN[one_of("solver", s, BUILT_IN)]() if isinstance(s, str) else s
        for s in _several(solvers)
    ]
    conditions = distinct(
        make_condition(*combination, trials=trials, seed=seed)
        for combination in product(loaded, made, _several(rules or Rules()))
    )
    settings = {"trials": trials, "seed": seed, "jobs": jobs, "backend": backend}
    sweep = Sweep(
        conditions=conditions,
        backend=Backend(kind=backend, jobs=jobs, address=address),
        plan=Plan(),
        report=False,
        provenance=describe_run(
            "tabuaco.run_sweep", {name: str(v) for name, v in settings.items()}
        ),
    )
    published, outcome = execute(sweep, choose_folder(out), lambda done, total: None)
    if outcome.failures:
        log.warning("%s", describe_failures(published, outcome))
    return published.study.results


def execute(sweep: Sweep, folder: Path, progress: Progress) -> tuple[Published, Outcome]:
    with hold_folder(folder) as manifest:
        manifest.runs.append(sweep.provenance)
        if sweep.plan != Plan():  # a plain run into an experiment's folder keeps its analysis
            manifest.plan = sweep.plan
        register(sweep.conditions, manifest, folder)
        outcome = run_missing(sweep.conditions, manifest, folder, sweep.backend, progress)
        _write_failures(outcome.failures, manifest, folder)
        # A report that is already there must not go out of date.
        report = sweep.report or (folder / "report.html").exists()
        return publish(load_results(folder), None, report), outcome


def describe_failures(published: Published, outcome: Outcome) -> str:
    first = outcome.failures[0]
    solver = published.study.results.manifest.conditions[first.condition].solver
    return (
        f"{counted(outcome.failed.total(), 'trial')} failed, listed in "
        f"{published.folder / 'failures.csv'}. The first, of {solver}: {first.error}"
    )


def _write_failures(failures: list[Failure], manifest: Manifest, folder: Path) -> None:
    path = folder / "failures.csv"
    if failures:
        entries = (manifest.conditions[failure.condition] for failure in failures)
        frame = frame_of(
            [
                {"puzzle": entry.puzzle["puzzle"], "solver": entry.solver, **failure._asdict()}
                for entry, failure in zip(entries, failures, strict=True)
            ]
        )
        write_csv(path, [frame], frame)
    elif not any(entry.failed for entry in manifest.current()):
        path.unlink(missing_ok=True)


def _several(given: object) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
