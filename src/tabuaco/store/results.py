"""Stored results, as DataFrames."""

import os
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from tabuaco.errors import TabuacoError, one_of
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.store.columns import LEADING, MEASURES, PUZZLE_FACTS
from tabuaco.store.manifest import Entry, Manifest, read_manifest
from tabuaco.store.puzzle_files import puzzle_path, read_puzzle
from tabuaco.store.shards import SCHEMA, intact_shards, read_shard

TRIALS_PER_CHUNK = 2000
_INDEX_COLUMNS = ["condition", "trial", "seed", *MEASURES]


class Results:
    """The trials of one or more result folders. Get one from `load_results` or `run_sweep`."""

    def __init__(
        self,
        folders: list[Path],
        manifest: Manifest,
        entries: list[Entry],
        shards: list[Path],
        index: Any,
    ) -> None:
        self.folders = folders
        self.manifest = manifest
        self.entries = entries
        self._shards = shards
        self._index = index[index["condition"].isin([entry.id for entry in entries])]
        self._rows = self._index.groupby("condition", observed=True).indices
        # Neighbouring conditions share shards.
        self._read = lru_cache(maxsize=4)(
            lambda shard, column: read_shard(shards[shard].read_bytes(), [column])
        )

    @cached_property
    def trials(self) -> Any:
        """A row for each finished trial: the content of trials.csv."""
        return self.with_settings(self._index)

    @cached_property
    def finds(self) -> Any:
        """A row for each improvement: the content of finds.parquet."""
        return pa.concat_tables(self.unnested("finds")).to_pandas()

    @cached_property
    def paths(self) -> Any:
        """A row for the best path to each prize in each trial: the content of paths.parquet."""
        return pa.concat_tables(self.unnested("paths")).to_pandas()

    @property
    def missing(self) -> int:
        """How many trials were asked for and are not here, because they failed or never ran."""
        return sum(entry.trials for entry in self.entries) - len(self._index)

    def select(self, **settings: object) -> "Results":
        """The conditions whose columns have these values; a list allows each of its values."""
        entries = self.entries
        for column, wanted in settings.items():
            one_of("column", column, self._settings.columns)
            allowed = wanted if isinstance(wanted, list | tuple | set) else [wanted]
            entries = [e for e in entries if self._row_of(e).get(column) in allowed]
            if not entries:
                raise TabuacoError(f"no condition has {column}={wanted!r}")
        return Results(self.folders, self.manifest, entries, self._shards, self._index)

    def measures_of(self, entry: Entry) -> Any:
        return self._index.iloc[self._rows.get(entry.id, [])]

    def topology_of(self, entry: Entry) -> dict[str, Any]:
        return self.manifest.puzzles[entry.checksum]

    def puzzle_of(self, entry: Entry) -> Puzzle:
        holding = (f for f in self.folders if puzzle_path(f, entry.checksum).exists())
        return read_puzzle(next(holding, self.folders[0]), entry)

    def chunks(self, entry: Entry | None = None) -> Iterator[Any]:
        """The index in pieces, so that no step holds the finds of a whole sweep."""
        rows = self._index if entry is None else self.measures_of(entry)
        for start in range(0, len(rows), TRIALS_PER_CHUNK):
            yield rows.iloc[start : start + TRIALS_PER_CHUNK]

    def nested(self, rows: Any, column: str) -> Any:
        """A list column of the shards, for these rows of the index."""
        shards, places = rows["shard"].to_numpy(), rows["row"].to_numpy()
        parts = [
            self._read(s, column)[column].take(places[shards == s])
            for s in np.unique(shards).tolist()
        ]
        by_shard = pa.concat_arrays([chunk for part in parts for chunk in part.chunks])
        return by_shard.take(np.argsort(np.argsort(shards, kind="stable")))

    def unnested(self, column: str) -> Iterator[Any]:
        """Arrow tables of `finds` or `paths`, with the trial's key. The first is empty."""
        yield pa.schema([("key", pa.string()), *SCHEMA.field(column).type.value_type]).empty_table()
        for rows in self.chunks():
            lists = self.nested(rows, column)
            keys = pa.array(_keys(rows).tolist(), pa.string()).take(pc.list_parent_indices(lists))
            yield pa.Table.from_struct_array(lists.flatten()).add_column(0, "key", keys)

    def with_settings(self, rows: Any) -> Any:
        """Rows of the index as rows of trials.csv."""
        table = self._settings.loc[rows["condition"].astype(str)].reset_index(drop=True)
        for column in _INDEX_COLUMNS[1:]:
            table[column] = rows[column].to_numpy()
        table["key"] = _keys(rows).to_numpy()
        first = [*LEADING, "trial", "seed"]
        last = [*PUZZLE_FACTS, *MEASURES, "condition", "key"]
        return table[[*first, *(c for c in table if c not in first and c not in last), *last]]

    @cached_property
    def _settings(self) -> Any:
        rows = [self._row_of(entry) for entry in self.entries]
        return frame_of(rows).set_axis([entry.id for entry in self.entries])

    def _row_of(self, entry: Entry) -> dict[str, Any]:
        facts = {name: self.topology_of(entry)[name] for name in PUZZLE_FACTS}
        return {**entry.shared, "solver": entry.solver, **entry.own, **facts, "condition": entry.id}

    def __repr__(self) -> str:
        return (
            f"<Results: {len(self._index):,} trials of {len(self.entries):,} conditions, "
            f"{self.missing:,} missing>"
        )


def frame_of(rows: Sequence[dict[str, Any]]) -> Any:
    """A DataFrame in which whole numbers stay whole, though some rows lack them."""
    frame = pd.DataFrame(rows)
    for column in frame.columns[frame.isna().any()]:
        present = [row[column] for row in rows if row.get(column) is not None]
        if present and all(type(value) is int and abs(value) < 2**63 for value in present):
            frame[column] = pd.array([row.get(column) for row in rows], "Int64")
    return frame


def load_results(*folders: str | os.PathLike[str]) -> Results:
    """Read one or more result folders. A trial that is in several counts once."""
    paths = [Path(folder).expanduser() for folder in folders]
    if not paths:
        raise TabuacoError("name at least one results folder")
    manifest = merge_manifests([read_manifest(path) for path in paths])
    entries = manifest.current()
    shards, parts = [], [SCHEMA.empty_table().select(_INDEX_COLUMNS)]
    for path, content in (shard for folder in paths for shard in intact_shards(folder)):
        shards.append(path)
        parts.append(read_shard(content, _INDEX_COLUMNS))
    sizes = [len(part) for part in parts[1:]]
    index = pa.concat_tables(parts).to_pandas(strings_to_categorical=True)
    index["shard"] = np.repeat(np.arange(len(sizes)), sizes)
    index["row"] = index.groupby("shard").cumcount()
    index["condition"] = index["condition"].cat.set_categories([entry.id for entry in entries])
    wanted = np.array([*(entry.trials for entry in entries), 0])[index["condition"].cat.codes]
    index = index[index["trial"] < wanted].drop_duplicates(["condition", "trial"])
    return Results(paths, manifest, entries, shards, index.sort_values(["condition", "trial"]))


def merge_manifests(manifests: Sequence[Manifest]) -> Manifest:
    """The plan of analysis is that of the first."""
    merged = Manifest(plan=manifests[0].plan)
    for manifest in manifests:
        merged.include(manifest.conditions.values())
        merged.puzzles |= manifest.puzzles
        merged.runs += [run for run in manifest.runs if run not in merged.runs]
    return merged


def _keys(rows: Any) -> Any:
    return rows["condition"].astype(str) + "-" + rows["trial"].astype(str)
