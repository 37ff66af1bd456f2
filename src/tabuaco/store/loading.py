"""From folders to Results: an index with a row of numbers for each trial."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tabuaco.errors import TabuacoError, log
from tabuaco.formats.files import with_home
from tabuaco.objectives.paths.metrics import (
    OFFLINE_QUALITY,
    PATH_QUALITY,
    offline_quality,
    path_quality,
)
from tabuaco.objectives.registry import OBJECTIVES
from tabuaco.objectives.rules import Rules
from tabuaco.store.columns import MEASURES
from tabuaco.store.entry import Entry
from tabuaco.store.manifest import Manifest, read_manifest
from tabuaco.store.mixing import refuse_other_fingerprints, refuse_other_outcomes
from tabuaco.store.results import Results
from tabuaco.store.schema import COUNTS, SCHEMA
from tabuaco.store.shards import intact_shards, read_shard
from tabuaco.store.upgrades import optimal_costs

_STORED = ["condition", "trial", "seed", "optimal_cost"]
_STORED += [name for name in MEASURES if name in SCHEMA.names]


def load_results(*folders: str | os.PathLike[str]) -> Results:
    """Read results folders of this or any earlier release.

    Parameters
    ----------
    *folders : path
        A trial that is in several counts once. Folders are refused if a built-in solver's code
        made other moves in one than in another.

    Returns
    -------
    Results

    Examples
    --------
    >>> import tabuaco
    >>> results = tabuaco.run_sweep(tabuaco.generate_puzzle(nodes=60), trials=2, out="stored")
    >>> tabuaco.load_results("stored")
    <Results: 4 trials of 2 conditions, 0 missing>
    """
    paths = [with_home(folder) for folder in folders]
    if not paths:
        raise TabuacoError("name at least one results folder")
    manifests = [read_manifest(path) for path in paths]
    refuse_other_fingerprints(paths, manifests)
    manifest = merge_manifests(manifests)
    entries = manifest.current()
    shards, index = _read_index(paths, entries)
    as_stored = Results(paths, manifest, entries, shards, index)
    index = index.assign(**_derived_columns(as_stored, index))
    for name in COUNTS:  # One objective's rows lack the other's counts, so those may be null.
        index[name] = index[name].astype("Int64" if index[name].hasnans else "int64")
    return Results(paths, manifest, entries, shards, index)


def merge_manifests(manifests: Sequence[Manifest]) -> Manifest:
    """Merge the manifests of several folders into one, with the first one's plan of analysis."""
    merged = Manifest(plan=manifests[0].plan)
    for manifest in manifests:
        merged.include(manifest.conditions.values())
        merged.puzzles |= manifest.puzzles
        merged.runs += [run for run in manifest.runs if run not in merged.runs]
    for manifest in reversed(manifests):
        for key, reference in manifest.references.items():
            merged.learn(key, reference)
    return merged


def _read_index(folders: list[Path], entries: list[Entry]) -> tuple[list[Path], Any]:
    """Return the paths of the intact shards, and the index of their trials.

    The index has one row for each trial that `entries` ask for, with its measures. Its columns
    `shard` and `row` say where the trial's lists are stored.
    """
    shards = []
    tables = []
    for folder in folders:
        for path, content in intact_shards(folder):
            shards.append(path)
            tables.append(read_shard(content, _STORED))
    no_rows = SCHEMA.empty_table().select(_STORED)
    index = pa.concat_tables([no_rows, *tables]).to_pandas(strings_to_categorical=True)
    index["shard"] = np.repeat(np.arange(len(tables)), [len(table) for table in tables])
    index["row"] = index.groupby("shard").cumcount()
    index["condition"] = index["condition"].cat.set_categories([entry.id for entry in entries])
    # A condition that is not among the entries has the code -1, and so gets the final 0.
    trials_by_code = np.array([*(entry.trials for entry in entries), 0])
    is_wanted = index["trial"] < trials_by_code[index["condition"].cat.codes]
    index = index[is_wanted]
    if len(folders) > 1:
        refuse_other_outcomes(index, shards, entries)
    index = index.drop_duplicates(["condition", "trial"])
    return shards, index.sort_values(["condition", "trial"]).reset_index(drop=True)


def _derived_columns(results: Results, index: Any) -> dict[str, Any]:
    """Work out the metrics that shards lack: those of a reference, and those of later formats."""
    columns = {}
    for name in MEASURES:
        if name in index:
            columns[name] = index[name].to_numpy(float, copy=True, na_value=np.nan)
        else:
            columns[name] = np.full(len(index), np.nan)
    places_of = index.groupby("condition", observed=True).indices
    for entry in results.entries:
        places = places_of.get(entry.id)
        if places is None:
            continue
        for metric in OBJECTIVES[entry.objective.name].metrics:
            column = columns[metric.name]
            if metric.from_measures:
                measures = {name: values[places] for name, values in columns.items()}
                column[places] = metric.from_measures(measures, results.facts_of(entry))
            elif metric is PATH_QUALITY and np.isnan(column[places]).any():
                column[places] = _path_quality_from_paths(results, entry)
            elif metric is OFFLINE_QUALITY and np.isnan(column[places]).any():
                column[places] = _offline_quality_from_finds(results, entry)
    return {name: values for name, values in columns.items() if name not in COUNTS}


def _offline_quality_from_finds(results: Results, entry: Entry) -> Any:
    """Work out the offline quality of a condition's trials, which formats 1 and 2 lack."""
    rules = Rules(**entry.rules)
    prizes = results.facts_of(entry)["reachable_prizes"]
    values = []
    for rows in results.chunks(entry):
        finds = results.events(entry, rows)
        if np.isnan(finds["optimal_cost"]).any():  # This folder of format 1 has lost its puzzle.
            return results.measures_of(entry)[OFFLINE_QUALITY.name]
        sorties = np.array([rules.sorties_judged(int(used)) for used in rows["sorties_used"]])
        values.append(offline_quality(finds, sorties, prizes))
    return np.concatenate(values)


def _path_quality_from_paths(results: Results, entry: Entry) -> Any:
    """Work out the path quality of a condition's trials, which format 1 lacks."""
    try:
        puzzle = results.cached_puzzle_of(entry)
    except TabuacoError as error:
        log.warning("results of format 1 need their puzzle for path_quality, but %s", error)
        return results.measures_of(entry)[PATH_QUALITY.name]
    values = []
    for rows in results.chunks(entry):
        lists = results.nested(rows, "paths")
        paths = lists.flatten()
        ends = np.cumsum(pc.list_value_length(lists))[:-1]
        costs_by_trial = np.split(paths.field("cost").to_numpy(), ends)
        optima_by_trial = np.split(optimal_costs(puzzle, paths.field("prize")), ends)
        for costs, optima in zip(costs_by_trial, optima_by_trial, strict=True):
            values.append(path_quality(costs, optima, puzzle.optimum.reachable_prizes))
    return values
