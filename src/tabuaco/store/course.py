"""A metric along some trials, read from their stored improvements."""

from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from tabuaco.kernels.arrays import AnyArray, Floats, Ints


class Course(NamedTuple):
    """A metric's values over time, with an item in each array for each improvement.

    The items of one trial are together, in the order of time.
    """

    trial: Ints  # counted from 0 among the trials that were asked for
    sorties: Ints
    steps: Ints
    seconds: Floats  # NaN for a solver of paths without a time budget
    value: Floats  # the metric's value from then on


def events_of(*columns: Any) -> list[dict[str, AnyArray]]:
    """Unpack Arrow columns that list each trial's records, each into an array for every field.

    Fields of text are dropped, but for `prize`. Its ids become codes that all the columns share,
    with -1 for a prize that the first column lacks.
    """
    tables = [pa.Table.from_struct_array(lists.flatten()) for lists in columns]
    unpacked = []
    for lists, table in zip(columns, tables, strict=True):
        events = {"trial": pc.list_parent_indices(lists).to_numpy()}
        for field in table.schema:
            if field.type != pa.string():
                events[field.name] = table[field.name].to_numpy()
        unpacked.append(events)
    if "prize" in tables[0].column_names:
        located = tables[0]["prize"].unique()
        for events, table in zip(unpacked, tables, strict=True):
            events["prize"] = pc.index_in(table["prize"], located).fill_null(-1).to_numpy()
    return unpacked
