"""Stored results, as DataFrames."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from tabuaco.errors import TabuacoError, one_of
from tabuaco.objectives.metric import Events, Metric, Objective
from tabuaco.objectives.paths.metrics import OFFLINE_QUALITY, with_voids
from tabuaco.objectives.paths.relocations import final_places, with_prizes_at
from tabuaco.objectives.registry import OBJECTIVES, objective_for
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.store.columns import LEADING
from tabuaco.store.course import Course, events_of
from tabuaco.store.entry import Entry
from tabuaco.store.manifest import Manifest
from tabuaco.store.puzzle_files import puzzle_path, read_puzzle
from tabuaco.store.references import Reference
from tabuaco.store.schema import SCHEMA
from tabuaco.store.shards import read_shard
from tabuaco.store.upgrades import LATER_PARAMETERS, PARAMETERS_SINCE_FORMAT_4, optimal_costs

TRIALS_PER_CHUNK = 2000


class Results:
    """The trials of one or more result folders. Get one from `load_results` or `run_sweep`.

    Attributes
    ----------
    trials : DataFrame
        A row for each finished trial, as in trials.csv.
    finds, paths, relocations, improvements, trees : DataFrame
        The Parquet files of these names. Their `key` is that of `trials`.
    missing : int
        How many trials failed or never ran.
    folders : list of Path

    Examples
    --------
    >>> import tabuaco
    >>> results = tabuaco.run_sweep(tabuaco.generate_puzzle(nodes=60), trials=2, out="results")
    >>> results.trials["solver"].tolist()
    ['aco', 'aco', 'tabu', 'tabu']
    """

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
        # The index has a row of measures for each trial, and the place of its lists in the shards.
        self._index = index[index["condition"].isin([entry.id for entry in entries])]
        self._rows = self._index.groupby("condition", observed=True).indices
        # Neighbouring conditions share shards and puzzles.
        self._puzzles: dict[str, Puzzle] = {}
        self._read = lru_cache(maxsize=4)(
            lambda shard, column: read_shard(shards[shard].read_bytes(), [column])
        )

    @cached_property
    def trials(self) -> Any:
        """Return a row for each finished trial, as in trials.csv."""
        return self.with_settings(self._index)

    @cached_property
    def finds(self) -> Any:
        """Return a row for each improvement of a path, as in finds.parquet."""
        return pa.concat_tables(self.unnested("finds")).to_pandas()

    @cached_property
    def paths(self) -> Any:
        """Return a row for the best path to each prize in each trial, as in paths.parquet."""
        return pa.concat_tables(self.unnested("paths")).to_pandas()

    @cached_property
    def relocations(self) -> Any:
        """Return a row for each move of a prize, as in relocations.parquet."""
        return pa.concat_tables(self.unnested("relocations")).to_pandas()

    @cached_property
    def improvements(self) -> Any:
        """Return a row for each better tree, as in improvements.parquet."""
        return pa.concat_tables(self.unnested("improvements")).to_pandas()

    @cached_property
    def trees(self) -> Any:
        """Return a row for each trial's best tree, as in trees.parquet."""
        return pa.concat_tables(self.unnested("trees")).to_pandas()

    @cached_property
    def objectives(self) -> list[Objective]:
        """List the objectives that these conditions have."""
        present = {entry.objective.name: self.objective_of(entry) for entry in self.entries}
        return [present[name] for name in OBJECTIVES if name in present]

    def objective_of(self, entry: Entry) -> Objective:
        """Return the objective by which a condition is judged.

        Fixed prizes are judged as moving ones are, if some in the folder move or the plan says so.
        """
        return objective_for(entry.objective.name, self._judged_offline)

    @cached_property
    def _judged_offline(self) -> bool:
        """Tell whether offline quality is among the metrics of paths."""
        entries = self.manifest.conditions.values()
        moving = any(entry.moving and not entry.superseded for entry in entries)
        return moving or OFFLINE_QUALITY.name in self.manifest.plan.metric

    @property
    def missing(self) -> int:
        """Count the trials that were asked for and are not here, since they failed or never ran."""
        return sum(entry.trials for entry in self.entries) - len(self._index)

    def select(self, **settings: object) -> "Results":
        """Keep only the conditions that have these settings.

        Parameters
        ----------
        **settings
            A column of `trials` with the value that it must have, or a list of those it may have.

        Returns
        -------
        Results

        Examples
        --------
        >>> import tabuaco
        >>> results = tabuaco.run_sweep(tabuaco.generate_puzzle(nodes=60), trials=2, out="selected")
        >>> results.select(solver="tabu")
        <Results: 2 trials of 1 conditions, 0 missing>
        """
        entries = self.entries
        for column, wanted in settings.items():
            one_of("column", column, self._settings.columns)
            allowed = wanted if isinstance(wanted, list | tuple | set) else [wanted]
            entries = [entry for entry in entries if self._row_of(entry).get(column) in allowed]
            if not entries:
                raise TabuacoError(f"no condition has {column}={wanted!r}")
        return Results(self.folders, self.manifest, entries, self._shards, self._index)

    def measures_of(self, entry: Entry) -> Any:
        """Return the rows of the index that hold a condition's trials."""
        return self._index.iloc[self._rows.get(entry.id, [])]

    def topology_of(self, entry: Entry) -> dict[str, Any]:
        """Return what run.json records of a condition's puzzle."""
        return self.manifest.puzzles[entry.checksum]

    def facts_of(self, entry: Entry) -> dict[str, Any]:
        """Return the topology of a condition's puzzle, and for trees its reference."""
        key = entry.reference_key
        if key is None:
            return self.topology_of(entry)
        return self.topology_of(entry) | self.manifest.references.get(key, Reference()).facts()

    def puzzle_of(self, entry: Entry) -> Puzzle:
        """Read a condition's puzzle from the first folder that has a copy."""
        holding = (
            folder for folder in self.folders if puzzle_path(folder, entry.checksum).exists()
        )
        return read_puzzle(next(holding, self.folders[0]), entry)

    def final_puzzle_of(self, entry: Entry, row: Any) -> Puzzle:
        """Return the puzzle with its prizes where the trial in this row of the index left them."""
        puzzle = self.puzzle_of(entry)
        if not entry.moving:
            return puzzle
        moves = self.nested(row, "relocations").flatten()
        ids = pa.array(puzzle.node_ids).cast(pa.string())
        left = pc.index_in(moves.field("prize"), ids).to_numpy()
        reached = pc.index_in(moves.field("to"), ids).to_numpy()
        return with_prizes_at(puzzle, final_places(puzzle, left, reached))

    def chunks(self, entry: Entry | None = None) -> Iterator[Any]:
        """Yield the index, or one condition's part, in pieces whose finds all fit in memory."""
        rows = self._index if entry is None else self.measures_of(entry)
        for start in range(0, len(rows), TRIALS_PER_CHUNK):
            yield rows.iloc[start : start + TRIALS_PER_CHUNK]

    def nested(self, rows: Any, column: str) -> Any:
        """Read a column of lists from the shards, for these rows of the index."""
        shards = rows["shard"].to_numpy()
        places = rows["row"].to_numpy()
        parts = [
            self._read(shard, column)[column].take(places[shards == shard])
            for shard in np.unique(shards).tolist()
        ]
        by_shard = pa.concat_arrays([chunk for part in parts for chunk in part.chunks])
        # The second sort inverts the first, which puts the lists back in the order of `rows`.
        return by_shard.take(np.argsort(np.argsort(shards, kind="stable")))

    def course(self, entry: Entry, rows: Any, metric: Metric) -> Course:
        """Follow `metric` along the trials in these rows of the index, which are all of `entry`."""
        events = self.events(entry, rows)
        return Course(
            trial=events["trial"],
            sorties=events["sortie"],
            steps=events["step"],
            seconds=events["seconds"],
            value=metric.along(events, self.facts_of(entry)),
        )

    def events(self, entry: Entry, rows: Any) -> Events:
        """Read the improvements of the trials in these rows, with a void for each moved prize."""
        lists = self.nested(rows, entry.objective.events)
        if entry.moving:
            return with_voids(*events_of(lists, self.nested(rows, "relocations")))
        [events] = events_of(lists)
        if np.isnan(events.get("optimal_cost", 0)).any():  # Format 1 did not store these costs.
            with suppress(TabuacoError):
                prizes = lists.flatten().field("prize")
                events["optimal_cost"] = optimal_costs(self.cached_puzzle_of(entry), prizes)
        return events

    def unnested(self, column: str) -> Iterator[Any]:
        """Yield Arrow tables of the records in a column of lists, each with its trial's key.

        The first table is empty, and gives the schema. Only trials under a time budget show their
        seconds, so that the rows of the others are repeatable.
        """
        timed = [entry.id for entry in self.entries if not entry.repeatable]
        hidden = ["optimal_cost"] if timed else ["optimal_cost", "seconds"]
        record_type = SCHEMA.field(column).type.value_type
        fields = [field for field in record_type if field.name not in hidden]
        names = [field.name for field in fields]
        yield pa.schema([("key", pa.string()), *fields]).empty_table()
        for rows in self.chunks():
            lists = self.nested(rows, column)
            owners = pc.list_parent_indices(lists)
            table = pa.Table.from_struct_array(lists.flatten()).select(names)
            if "seconds" in names:
                is_timed = pa.array(rows["condition"].isin(timed)).take(owners)
                seconds = pc.if_else(is_timed, table["seconds"], None)
                table = table.set_column(names.index("seconds"), "seconds", seconds)
            keys = pa.array(_keys(rows).tolist(), pa.string())
            yield table.add_column(0, "key", keys.take(owners))

    def with_settings(self, rows: Any) -> Any:
        """Turn rows of the index into rows of trials.csv, by adding their conditions' columns."""
        table = self._settings.loc[rows["condition"].astype(str)].reset_index(drop=True)
        facts = dict.fromkeys(name for objective in self.objectives for name in objective.facts)
        measures = dict.fromkeys(
            name for objective in self.objectives for name in objective.measures
        )
        if "optimal_cost" in facts:
            measures[OFFLINE_QUALITY.name] = None
            # Where prizes move, each trial has an optimum of its own, for their last places.
            own_optimum = rows["optimal_cost"].reset_index(drop=True)
            table["optimal_cost"] = own_optimum.fillna(table["optimal_cost"])
        for column in ("trial", "seed", *measures):
            table[column] = rows[column].array
        table["key"] = _keys(rows).to_numpy()
        first = [*LEADING, "trial", "seed"]
        last = [*facts, *measures, "condition", "key"]
        between = [column for column in table if column not in first and column not in last]
        return self.later_columns_last(table[[*first, *between, *last]])

    def later_columns_last(self, frame: Any) -> Any:
        """Move the columns of later releases to the end, so that earlier ones keep their places."""
        front = [column for column in frame if column not in self._later_columns]
        back = [column for column in self._later_columns if column in frame]
        return frame[front + back]

    @cached_property
    def _later_columns(self) -> list[str]:
        """List the columns that the first releases lacked, in the order in which they came."""
        parameters = dict.fromkeys(
            name for entry in self.entries for name in LATER_PARAMETERS.get(entry.solver_class, ())
        )
        earlier = [name for name in parameters if name not in PARAMETERS_SINCE_FORMAT_4]
        newest = [name for name in PARAMETERS_SINCE_FORMAT_4 if name in parameters]
        # A plug-in's parameter of such a name always had its column.
        taken = {name for entry in self.entries if not entry.is_built_in for name in entry.own}
        return [
            *("move_every", OFFLINE_QUALITY.name, *earlier, "trials_needed"),
            *(name for name in newest if name not in taken),
            *(f"baseline_{name}" for name in newest),
            "common_seeds",
        ]

    @cached_property
    def _settings(self) -> Any:
        """Return a DataFrame with the columns of each condition, indexed by its id."""
        rows = [self._row_of(entry) for entry in self.entries]
        return frame_of(rows).set_axis([entry.id for entry in self.entries])

    def cached_puzzle_of(self, entry: Entry) -> Puzzle:
        """Return a condition's puzzle for its content alone.

        The last puzzle is kept, so its name and settings may be those of a neighbouring condition.
        """
        if entry.checksum not in self._puzzles:
            self._puzzles = {entry.checksum: self.puzzle_of(entry)}
        return self._puzzles[entry.checksum]

    def _row_of(self, entry: Entry) -> dict[str, Any]:
        """Return the columns of trials.csv that all trials of a condition share."""
        known = self.facts_of(entry)
        return {
            **entry.shared,
            "repeatable": entry.repeatable,
            "solver": entry.solver,
            **entry.own,
            **{name: known[name] for name in entry.objective.facts},
            "condition": entry.id,
        }

    def __repr__(self) -> str:
        return (
            f"<Results: {len(self._index):,} trials of {len(self.entries):,} conditions, "
            f"{self.missing:,} missing>"
        )


def frame_of(rows: Sequence[dict[str, Any]]) -> Any:
    """Make a DataFrame in which whole numbers stay whole, though some rows lack them."""
    frame = pd.DataFrame(rows)
    for column in frame.columns[frame.isna().any()]:
        present = [row[column] for row in rows if row.get(column) is not None]
        if present and all(type(value) is int and abs(value) < 2**63 for value in present):
            frame[column] = pd.array([row.get(column) for row in rows], "Int64")
    return frame


def _keys(rows: Any) -> Any:
    """Return the key of each row of the index: its condition's id and its trial's number."""
    return rows["condition"].astype(str) + "-" + rows["trial"].astype(str)
