"""Join conditions into samples whose unit is the placement or the puzzle."""

from collections import defaultdict
from dataclasses import replace
from typing import Any, NamedTuple

from tabuaco.analysis.cells import Cell, rules_of
from tabuaco.analysis.comparisons import Comparison
from tabuaco.analysis.labels import instance_label, unambiguous
from tabuaco.analysis.names import puzzle_names, signature, some_of
from tabuaco.errors import counted
from tabuaco.store.entry import Entry

ALL_PUZZLES = "all puzzles"


class Pooled(NamedTuple):
    cells: list[Cell]
    apart: dict[str, list[Cell]]  # the conditions that could not be pooled as asked, by cause


def pool(conditions: list[Cell], unit: str | None) -> Pooled:
    """Join the conditions that differ only in the plan's `unit`.

    Settings count as they were asked, so "auto" splits no sample.
    """
    if unit in (None, "trial"):
        return Pooled(conditions, {})
    groups: dict[str, tuple[dict[str, Any], list[Cell]]] = {}
    for cell in conditions:
        for asked in cell.entries[0].as_asked:
            common = _in_common(asked, cell.entries[0], unit)
            _, members = groups.setdefault(signature(common, cell.variant), (common, []))
            members.append(cell)
    cells: dict[Cell, None] = {}
    apart: dict[str, list[Cell]] = defaultdict(list)
    for common, members in groups.values():
        # One graph under two names has the same trials, which must not count twice.
        distinct = list({cell.entries[0].checksum: cell for cell in members}.values())
        cause = _obstacle(distinct, unit)
        if cause:
            apart[cause] += members
            cells |= dict.fromkeys(members)
        else:
            cells[_joined(distinct, common, unit)] = None
    return Pooled(_renamed(list(cells)), apart)


def _in_common(asked: dict[str, Any], entry: Entry, unit: str | None) -> dict[str, Any]:
    """Return the settings that all conditions of one pooled sample share."""
    if unit == "puzzle":
        return {"puzzle": ALL_PUZZLES, **rules_of(asked, entry)}
    return {name: value for name, value in asked.items() if name not in (unit, "puzzle_checksum")}


def _obstacle(members: list[Cell], unit: str | None) -> str | None:
    """Say why these conditions cannot be pooled, or return None if they can."""
    if unit == "puzzle":
        return "no other puzzle ran under the same rules" if len(members) == 1 else None
    seeds = {cell.shared.get("puzzle_seed") for cell in members}
    if None in seeds:
        return "the prizes are fixed, so there are no placements"
    if len(members) == 1:
        return "no other placement ran under the same rules"
    if len(seeds) < len(members):
        return "different graphs share a name and a puzzle.seed"
    return None


def _joined(members: list[Cell], common: dict[str, Any], unit: str | None) -> Cell:
    """Make one cell of several conditions, each of which gives it one value."""
    entries = [cell.entries[0] for cell in members]
    source = ", ".join(sorted({entry.puzzle["source"] for entry in entries}))
    word = "puzzle" if unit == "puzzle" else "placement"
    return replace(members[0], entries=entries, shared=common | {"source": source}, unit=word)


def _renamed(cells: list[Cell]) -> list[Cell]:
    """Name each pooled cell after what its puzzles have in common."""
    pooled = [cell for cell in cells if cell.unit != "trial"]
    names = puzzle_names([_puzzle_settings(cell) for cell in pooled])
    labels = [
        instance_label(name, cell.entries[0]) for name, cell in zip(names, pooled, strict=True)
    ]
    renamed = {
        cell: replace(cell, puzzle_name=name, instance=instance)
        for cell, name, instance in zip(pooled, names, unambiguous(labels, names), strict=True)
    }
    return [renamed.get(cell, cell) for cell in cells]


def _puzzle_settings(cell: Cell) -> dict[str, Any]:
    return {name: value for name, value in cell.shared.items() if name in cell.entries[0].puzzle}


def pooling_notes(pooled: Pooled, comparisons: list[Comparison], unit: str | None) -> list[str]:
    """Explain each sample that is not what `unit` asked for, or has units without a partner."""
    notes = [
        f"analysis.unit={unit} cannot pool {some_of(cell.instance for cell in cells)}, because "
        f"{cause}. There the trial is the unit."
        for cause, cells in pooled.apart.items()
    ]
    for comparison in comparisons:
        ours = comparison.solver
        theirs = comparison.baseline
        unpaired = set(ours.pairing or ()) ^ set(theirs.pairing or ())
        if unpaired:
            notes.append(
                f"The test of {ours.label} against {theirs.label} on {ours.instance} "
                f"leaves out {counted(len(unpaired), ours.unit)} that only one of them has."
            )
    return list(dict.fromkeys(notes))
