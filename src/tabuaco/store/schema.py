"""The columns of a shard. A trial leaves those of the other objective null."""

from typing import Any

import pyarrow as pa

_COUNT = pa.int64()
_AMOUNT = pa.float64()
_ID = pa.string()
_MOMENT = {"sortie": _COUNT, "step": _COUNT}
_SECONDS = {"seconds": _AMOUNT}  # null for a walking ant's finds without a time budget
_FOUND = {"prize": _ID, "nest": _ID, "cost": _AMOUNT}
_PARTS = {"nodes": pa.list_(_ID), "edges": pa.list_(_COUNT)}

COUNTS = (
    "prizes_found",
    "prizes_optimal",
    "prizes_taken",
    "sorties_used",
    "steps",
    "repelled_edges",
)
_AMOUNTS = ("path_cost", "gap_pct", "score", "path_quality", "tree_value", "tree_cost", "seconds")
SCHEMA = pa.schema(
    {
        "condition": pa.string(),
        "trial": _COUNT,
        "seed": _COUNT,
        **dict.fromkeys(COUNTS, _COUNT),
        **dict.fromkeys(_AMOUNTS, _AMOUNT),
        "offline_quality": _AMOUNT,
        "optimal_cost": _AMOUNT,  # the optimum for the prizes' last places
        # A find carries its prize's optimal cost, so that curves need no copy of the puzzle.
        "finds": pa.list_(pa.struct(_MOMENT | _FOUND | _SECONDS | {"optimal_cost": _AMOUNT})),
        "paths": pa.list_(pa.struct(_FOUND | _PARTS)),
        "relocations": pa.list_(pa.struct(_MOMENT | {"prize": _ID, "to": _ID} | _SECONDS)),
        "improvements": pa.list_(pa.struct(_MOMENT | {"tree_value": _AMOUNT} | _SECONDS)),
        "trees": pa.list_(pa.struct(_PARTS)),  # one, or none if a terminal was missed
        # Trial 0 stores its pheromones, nest after nest, so that a map needs no solving.
        "attraction": pa.list_(pa.float32()),
        "repulsion": pa.list_(pa.float32()),
    }
)


def records(column: str, offsets: Any, fields: dict[str, Any]) -> Any:
    """Build a column of lists of records from an array for each field. Those not given are null."""
    record_type = SCHEMA.field(column).type.value_type
    size = len(next(iter(fields.values())))
    arrays = [
        fields[field.name] if field.name in fields else pa.nulls(size, field.type)
        for field in record_type
    ]
    structs = pa.StructArray.from_arrays(arrays, fields=list(record_type))
    return pa.ListArray.from_arrays(offsets, structs)


def conformed(columns: dict[str, Any], names: list[str], rows: int) -> Any:
    """Build a table with the columns `names` of SCHEMA, and nulls for what `columns` lacks."""
    arrays = []
    for field in map(SCHEMA.field, names):
        array = columns.get(field.name, pa.nulls(rows, field.type))
        if isinstance(array, pa.ChunkedArray) and array.type != field.type:
            # The records of an earlier format lack some fields.
            lists = array.combine_chunks()
            fields = {old.name: lists.values.field(old.name) for old in lists.type.value_type}
            array = records(field.name, lists.offsets, fields)
        arrays.append(array)
    return pa.table(arrays, schema=pa.schema(map(SCHEMA.field, names)))
