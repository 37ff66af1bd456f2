"""The tidy tables of a results folder, and copying results between folders."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow.parquet as pq

from tabuaco.errors import TabuacoError, log
from tabuaco.formats.files import inert_cell, replacing, write_file
from tabuaco.store import shards
from tabuaco.store.loading import load_results, merge_manifests
from tabuaco.store.manifest import Manifest
from tabuaco.store.puzzle_files import puzzle_path
from tabuaco.store.results import Results


def export_trials(results: Results, folder: Path) -> None:
    """Write trials.csv, and the Parquet files of improvements and of answers, a chunk at a time."""
    write_csv(
        folder / "trials.csv",
        map(results.with_settings, results.chunks()),
        results.with_settings(results.measures_of(results.entries[0]).head(0)),
    )
    columns = []
    for objective in results.objectives:
        columns += [objective.events, objective.answer]
    if any(entry.moving for entry in results.entries):
        columns.append("relocations")
    for column in columns:
        tables = results.unnested(column)
        schema = next(tables).schema
        with (
            replacing(folder / f"{column}.parquet") as partial,
            partial.open("wb") as file,
            pq.ParquetWriter(file, schema, compression="zstd") as writer,
        ):
            for table in tables:
                writer.write_table(table)


def tidy_files_outlive_shards(results: Results, folder: Path) -> bool:
    """Tell whether trials.csv is the only copy of some trials, which the shards have lost."""
    path = folder / "trials.csv"
    if not (results.missing and path.is_file()):
        return False
    with path.open("rb") as file:
        listed = sum(1 for _ in file) - 1
    stored = sum(map(len, results.chunks()))
    if listed > 0 and stored == 0:
        raise TabuacoError(
            f"{folder / shards.FOLDER_NAME} holds none of the trials of trials.csv, and a report "
            "is built from it; restore it, or run the sweep again"
        )
    if listed > stored:
        log.warning("%s has trials that the shards lack, so it is left as it is", path)
    return listed > stored


def write_csv(path: Path, frames: Iterable[Any], header: Any) -> None:
    """Write the columns of the DataFrame `header`, then the rows of each of `frames`."""
    with replacing(path) as partial, partial.open("w", encoding="utf-8", newline="") as file:
        header.head(0).rename(columns=inert_cell).to_csv(file, index=False, lineterminator="\n")
        for frame in frames:
            _inert(frame).to_csv(file, index=False, header=False, lineterminator="\n")


def _inert(frame: Any) -> Any:
    """Return a copy of a DataFrame in which a spreadsheet would read no text as a formula."""
    frame = frame.copy()
    for column in frame:
        if column == "key" or pd.api.types.is_numeric_dtype(frame[column]):
            continue
        texts = [value for value in frame[column].unique() if isinstance(value, str)]
        changes = {text: inert_cell(text) for text in texts if inert_cell(text) != text}
        if changes:
            frame[column] = frame[column].replace(changes)
    return frame


def copy_results(results: Results, manifest: Manifest, folder: Path) -> None:
    """Add all that `results` were read from to `folder`, whose own manifest is `manifest`."""
    if manifest.conditions:
        load_results(*results.folders, folder)  # This refuses trials that must not be mixed.
    merge_manifests([results.manifest, manifest]).save(folder)
    for source in results.folders:
        if source.samefile(folder):
            continue
        for path, content in shards.intact_shards(source):
            write_file(folder / shards.FOLDER_NAME / path.name, content)
        for checksum in results.manifest.puzzles:
            path = puzzle_path(source, checksum)
            if path.is_file():
                write_file(puzzle_path(folder, checksum), path.read_bytes())
