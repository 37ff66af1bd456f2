"""`optima=FILE`: published values of best trees, matched to a sweep's puzzles by name."""

import math
import os
from collections import defaultdict
from decimal import Decimal, InvalidOperation
from pathlib import Path

from tabuaco.errors import TabuacoError
from tabuaco.formats.dialect import Dialect
from tabuaco.formats.files import with_home
from tabuaco.formats.registry import read_text
from tabuaco.formats.tables.rows import split_rows
from tabuaco.runner.conditions import Condition
from tabuaco.store.references import Reference

# A tree that agrees with a published value in every printed digit equals it, within this share.
MOST_ROUNDING = 1e-6
_PACKED_SUFFIXES = (".gz", ".bz2", ".xz")


def supplied_references(
    path: str | os.PathLike[str], conditions: list[Condition]
) -> dict[str, Reference]:
    """Read the table at `path`, and return the references that it gives, by reference key."""
    listed = _read_values(with_home(path))
    keys_by_name: dict[str, set[str]] = defaultdict(set)
    for condition in conditions:
        name = next((name for name in _possible_names(condition) if name in listed), None)
        key = condition.entry.reference_key
        if name and key:
            keys_by_name[name].add(key)
    if not any(condition.rules.seeks_tree for condition in conditions):
        raise TabuacoError("optima needs objective=tree: the optimum of paths is always known")
    if not keys_by_name:
        raise TabuacoError(
            f"optima={path} lists none of the puzzles, such as {conditions[0].puzzle.name}"
        )
    for name, keys in keys_by_name.items():
        if len(keys) > 1:
            raise TabuacoError(
                f"optima={path} gives one value for {name}, which here is {len(keys)} different "
                "problems (by seed, nests, folder or rooted); list paths, or run them apart"
            )
    return {key: listed[name] for name, (key,) in keys_by_name.items()}


def _possible_names(condition: Condition) -> list[str]:
    """List what a table may call a puzzle: its path, its name, or that name without endings."""
    name = condition.puzzle.name
    settings = condition.puzzle.settings
    if "puzzle_path" not in settings or "construction" in settings:
        return [name]
    unpacked = Path(name).stem if name.endswith(_PACKED_SUFFIXES) else name
    return [settings["puzzle_path"], name, unpacked, Path(unpacked).stem]


def _read_values(path: Path) -> dict[str, Reference]:
    """Read a table with the columns puzzle and value. A row without a value is skipped."""
    text = read_text(path, Dialect())
    heading = text.head.lstrip().partition("\n")[0]
    delimiter = next((mark for mark in "\t;,|" if mark in heading), " ")
    rows = list(split_rows(text, delimiter))
    header = [cell.casefold() for cell in rows[0][1]] if rows else []
    if not {"puzzle", "value"} <= set(header):
        raise TabuacoError(f"optima={path} needs a header with the columns puzzle and value")
    listed: dict[str, Reference] = {}
    for line, cells in rows[1:]:
        place = f"optima={path}, line {line}"
        if any(cells[len(header) :]):
            raise TabuacoError(f"{place}: the row has more cells than the header")
        row = dict(zip(header, cells, strict=False))
        if row.get("value"):
            name = row.get("puzzle", "")
            reference = _parse_reference(row["value"], place)
            if listed.setdefault(name, reference).supplied != reference.supplied:
                raise TabuacoError(f"{place}: {name} is listed with two different values")
    return listed


def _parse_reference(text: str, place: str) -> Reference:
    """Read a published value, and how far its printed digits may have been rounded."""
    try:
        written = Decimal(text)
    except InvalidOperation:
        written = Decimal("NaN")
    if not (written.is_finite() and 0 <= float(written) < math.inf):
        raise TabuacoError(
            f"{place}: the value {text!r} is not a number of 0 or more, written as 1234.5"
        )
    value = float(written)
    last_place = int(written.as_tuple().exponent)  # -2 for a value that is printed in hundredths
    rounding = min(0.5 * 10.0**last_place, MOST_ROUNDING * value) if last_place < 0 else 0
    return Reference(supplied=value, supplied_rounding=rounding)
