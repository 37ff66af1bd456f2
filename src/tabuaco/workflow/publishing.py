"""Write what people read from stored results: tidy files, tables and the report."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from tabuaco.analysis.comparisons import choose_baseline
from tabuaco.analysis.study import Study
from tabuaco.errors import log
from tabuaco.report.markup import Table
from tabuaco.report.table_files import write_summaries
from tabuaco.store.export import copy_results, export_trials, tidy_files_outlive_shards
from tabuaco.store.folder import FolderBusyError, choose_folder, hold_folder
from tabuaco.store.manifest import read_manifest
from tabuaco.store.results import Results, load_results

Folder = str | os.PathLike[str]


class Published(NamedTuple):
    folder: Path
    study: Study
    tables: list[Table]
    has_report: bool


def write_report(*folders: Folder, out: Folder | None = None, baseline: str | None = None) -> Path:
    """Rebuild tables, figures and report.html from stored results, and return the page's path.

    One folder is updated in place. Several are merged into `out`, or into a new folder.
    """
    return rebuild(folders, out, baseline).folder / "report.html"


def rebuild(folders: Sequence[Folder], out: Folder | None, baseline: str | None) -> Published:
    sources = list(dict.fromkeys(Path(folder).expanduser() for folder in folders))
    if out is None and len(sources) == 1:
        read_manifest(sources[0])  # or a mistyped name would become a new folder
        try:
            with hold_folder(sources[0]):
                return publish(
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
        return publish(load_results(target), baseline, report=True)


def publish(
    results: Results, baseline: str | None, report: bool, spare_tidy_files: bool = False
) -> Published:
    [folder] = results.folders
    study = Study.of(results, baseline)
    if not (spare_tidy_files and tidy_files_outlive_shards(results, folder)):
        export_trials(results, folder)
    tables = write_summaries(study, folder)
    if report:
        from tabuaco.report.page import write_page  # matplotlib is slow to import

        write_page(study, tables, folder)
    return Published(folder, study, tables, report)
