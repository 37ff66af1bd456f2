"""Whole jobs, for the command line and for Python: run a sweep, and rebuild a report."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from tabuaco.analysis.comparisons import choose_baseline
from tabuaco.analysis.findings import Findings
from tabuaco.analysis.rendering import Table
from tabuaco.analysis.summaries import write_summaries
from tabuaco.errors import counted, log, one_of
from tabuaco.puzzles.catalogue import load_puzzle
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.runner.backends import Backend
from tabuaco.runner.batch import Failure
from tabuaco.runner.conditions import Condition, distinct, make_condition
from tabuaco.runner.provenance import describe_run
from tabuaco.runner.sweep import Outcome, Progress, register, run_missing
from tabuaco.solvers.identity import BUILT_IN
from tabuaco.solvers.parameters import Rules
from tabuaco.solvers.protocol import Solver
from tabuaco.store.export import copy_results, export_trials, tidy_files_outlive_shards, write_csv
from tabuaco.store.folder import FolderBusyError, choose_folder, hold_folder
from tabuaco.store.manifest import Manifest, read_manifest
from tabuaco.store.plan import Plan
from tabuaco.store.results import Results, frame_of, load_results

Folder = str | os.PathLike[str]


@dataclass(frozen=True, kw_only=True)
class Sweep:
    conditions: list[Condition]
    backend: Backend
    plan: Plan
    report: bool
    provenance: dict[str, Any]


class Published(NamedTuple):
    folder: Path
    findings: Findings
    tables: list[Table]
    has_report: bool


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
    return published.findings.results


def write_report(*folders: Folder, out: Folder | None = None, baseline: str | None = None) -> Path:
    """Rebuild tables, figures and report.html from stored results, and return the page's path.

    One folder is updated in place. Several are merged into `out`, or into a new folder.
    """
    return rebuild(folders, out, baseline).folder / "report.html"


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
        return _publish(load_results(folder), None, report), outcome


def rebuild(folders: Sequence[Folder], out: Folder | None, baseline: str | None) -> Published:
    sources = list(dict.fromkeys(Path(folder).expanduser() for folder in folders))
    if out is None and len(sources) == 1:
        read_manifest(sources[0])  # or a mistyped name would become a new folder
        try:
            with hold_folder(sources[0]):
                return _publish(
                    load_results(sources[0]), baseline, report=True, spare_tidy_files=True
                )
        except FolderBusyError:
            log.warning("a run is still writing to %s, so the report goes elsewhere", sources[0])
    merged = load_results(*sources)
    if baseline is not None:
        choose_baseline(merged, baseline)  # refuse a wrong name before copying anything
    target = choose_folder(out)
    with hold_folder(target) as manifest:
        copy_results(merged, manifest, target)
        return _publish(load_results(target), baseline, report=True)


def describe_failures(published: Published, outcome: Outcome) -> str:
    first = outcome.failures[0]
    solver = published.findings.results.manifest.conditions[first.condition].solver
    return (
        f"{counted(outcome.failed.total(), 'trial')} failed, listed in "
        f"{published.folder / 'failures.csv'}. The first, of {solver}: {first.error}"
    )


def _publish(
    results: Results, baseline: str | None, report: bool, spare_tidy_files: bool = False
) -> Published:
    [folder] = results.folders
    findings = Findings.of(results, baseline)
    if not (spare_tidy_files and tidy_files_outlive_shards(results, folder)):
        export_trials(results, folder)
    tables = write_summaries(findings, folder)
    if report:
        from tabuaco.analysis.report import write_page  # matplotlib is slow to import

        write_page(findings, tables, folder)
    return Published(folder, findings, tables, report)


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
