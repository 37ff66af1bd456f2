"""Write what people read from stored results: tidy files, tables and the report."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from tabuaco.analysis.names import some_of
from tabuaco.analysis.study import Study
from tabuaco.errors import counted, log
from tabuaco.formats.files import with_home
from tabuaco.report.caveats import warnings_of
from tabuaco.report.summaries import write_summaries
from tabuaco.report.tables.contents import all_tables, write_tables
from tabuaco.report.tables.table import Table
from tabuaco.store.export import copy_results, export_trials, tidy_files_outlive_shards
from tabuaco.store.folder import FolderBusyError, choose_folder, hold_folder
from tabuaco.store.loading import load_results
from tabuaco.store.manifest import read_manifest
from tabuaco.store.results import Results

Folder = str | os.PathLike[str]


class Published(NamedTuple):
    """What was written into a results folder, for the terminal to show."""

    folder: Path
    study: Study
    tables: dict[str, Table]
    has_report: bool


class Choices(NamedTuple):
    """The user's choices for one report. They are not stored with the sweep."""

    select: Mapping[str, object]  # as for `Results.select`
    plan: Mapping[str, object]  # fields of the plan; None leaves one as it is

    def study_of(self, results: Results) -> Study:
        """Set up the study of the selected conditions, under the chosen plan."""
        if self.select:
            results = results.select(**self.select)
        return Study.of(results, **self.plan)


def write_report(
    *folders: Folder,
    out: Folder | None = None,
    baseline: str | None = None,
    select: Mapping[str, object] | None = None,
    unit: str | None = None,
    metric: str | Sequence[str] | None = None,
    test: str | None = None,
    alpha: float | None = None,
    labels: Mapping[str, str] | None = None,
) -> Path:
    """Rebuild tables, figures and report.html from stored results, without solving.

    Parameters
    ----------
    *folders : path
        One is updated in place. Several are merged into `out`, or into a new folder.
    out : path, optional
    select : mapping, optional
        The conditions to keep, as for `Results.select`.
    baseline, unit, metric, test, alpha : optional
        As for `compare`. They hold for this one report.
    labels : mapping, optional
        The names to print, by solver or by variant, as in {"tree_aco local_search=true": "AS+LS"}.

    Returns
    -------
    pathlib.Path
        The path of report.html.

    Examples
    --------
    >>> import tabuaco
    >>> results = tabuaco.run_sweep("K100.2", "aco", tabuaco.Rules(sorties=20), out="first")
    >>> tabuaco.write_report("first", metric="prizes_found").name
    'report.html'
    """
    plan = {
        "baseline": baseline,
        "unit": unit,
        "metric": metric,
        "test": test,
        "alpha": alpha,
        "labels": labels,
    }
    published = rebuild(folders, out, Choices(select or {}, plan))
    return published.folder / "report.html"


def rebuild(folders: Sequence[Folder], out: Folder | None, choices: Choices) -> Published:
    """Publish one folder in place, or merge the folders into `out` and publish that."""
    sources = list(dict.fromkeys(with_home(folder) for folder in folders))
    if out is None and len(sources) == 1:
        read_manifest(sources[0])  # Without this check, a mistyped name would become a new folder.
        try:
            with hold_folder(sources[0]):
                return _publish(
                    load_results(sources[0]), choices, report=True, spare_tidy_files=True
                )
        except FolderBusyError:
            log.warning("a run is still writing to %s, so the report goes elsewhere", sources[0])
    merged = load_results(*sources)
    choices.study_of(merged)  # A wrong choice is refused before anything is copied.
    target = choose_folder(out)
    with hold_folder(target) as manifest:
        copy_results(merged, manifest, target)
        return _publish(load_results(target), choices, report=True)


def publish(results: Results, report: bool) -> Published:
    """Publish a folder by its own plan, with figures and the page if `report` is set."""
    cores = results.manifest.runs[-1].get("cores_used")  # The figures keep to the run's `jobs`.
    return _publish(results, Choices({}, {}), report, cores=cores)


def _publish(
    results: Results,
    choices: Choices,
    report: bool,
    spare_tidy_files: bool = False,
    cores: int | None = None,
) -> Published:
    """Write the tidy files and the tables, log the warnings, and draw the report if asked.

    With `spare_tidy_files`, tidy files whose shards are gone are left as they are. The figures
    may use `cores` cores, or by default all.
    """
    [folder] = results.folders
    study = choices.study_of(results)
    if not (spare_tidy_files and tidy_files_outlive_shards(results, folder)):
        export_trials(results, folder)
    changes = write_summaries(study, folder)
    tables = all_tables(study)
    write_tables(tables, folder)
    warnings = [*warnings_of(study), *changes]
    left_out = len(results.entries) - len(study.results.entries)
    if left_out:
        warnings.append(
            f"The selection by {some_of(choices.select)} leaves out "
            f"{counted(left_out, 'condition')} that the folder holds."
        )
    for warning in warnings:
        log.warning("%s", warning)
    if report:
        # Both of these import matplotlib, which is slow.
        from tabuaco.report.page import write_page
        from tabuaco.workflow.filming import stored_footage

        write_page(study, tables, warnings, stored_footage(study), folder, cores)
    return Published(folder, study, tables, report)
