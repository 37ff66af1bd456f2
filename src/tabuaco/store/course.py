"""A metric along some trials, read from their stored improvements."""

from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from tabuaco.kernels.arrays import AnyArray, Floats, Ints


class Course(NamedTuple):
    """An item for each improvement. Those of one trial are together, in the order of time."""

    trial: Ints  # counted from 0 among the trials that were asked for
    sorties: Ints
    steps: Ints
    seconds: Floats  # NaN for a solver of paths without a time budget
    value: Floats  # of the metric, from then on


def events_of(*columns: Any) -> list[dict[str, AnyArray]]:
    """Arrow arrays with a list of records for each trial, as numbers. Prizes get common codes."""
    tables = [pa.Table.from_struct_array(lists.flatten()) for lists in columns]
    events = [
        {"trial": pc.list_parent_indices(lists).to_numpy()}
        | {f.name: table[f.name].to_numpy() for f in table.schema if f.type != pa.string()}
        for lists, table in zip(columns, tables, strict=True)
    ]
    if "prize" in tables[0].column_names:
        located = tables[0]["prize"].unique()
        for own, table in zip(events, tables, strict=True):
            own["prize"] = pc.index_in(table["prize"], located).fill_null(-1).to_numpy()
    return events
