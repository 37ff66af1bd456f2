"""run.json: what a folder was asked to hold, by which commands, with which software."""

import json
import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from tabuaco.errors import TabuacoError
from tabuaco.files import reason, write_file
from tabuaco.store.columns import flatten, parameter_columns
from tabuaco.store.plan import Plan, Plot

FORMAT = "tabuaco-results"
FORMAT_VERSION = 1
FILE_NAME = "run.json"
_CONSTRUCTION_ORDER = (None, "K1c", "K14c", "K196c")


@dataclass
class Entry:
    """One condition: everything that its trials have in common."""

    id: str
    checksum: str  # of the puzzle
    puzzle: dict[str, Any]  # its name, source and settings
    rules: dict[str, Any]
    master_seed: int
    solver: str
    solver_class: str
    solver_version: str
    parameters: dict[str, Any]
    trials: int
    failed: int = 0  # in the last run that tried them
    superseded: bool = False  # by an edited puzzle file or solver; its shards are kept

    @cached_property
    def shared(self) -> dict[str, Any]:
        """The columns that must agree for two solvers to be compared."""
        return {
            **self.puzzle,
            **self.rules,
            "master_seed": self.master_seed,
            "puzzle_checksum": f"sha256:{self.checksum[:12]}",
        }

    @cached_property
    def own(self) -> dict[str, Any]:
        """The solver's columns."""
        return parameter_columns(flatten(self.parameters)) | {"solver_version": self.solver_version}

    def is_replaced_by(self, other: "Entry") -> bool:
        same_request = self.puzzle | {"source": ""} == other.puzzle | {"source": ""}
        return (same_request and self.checksum != other.checksum) or (
            self.solver == other.solver and self.solver_version != other.solver_version
        )

    def order(self) -> tuple[Any, ...]:
        """The order of all rows, whatever the order of the sweep: the paper's, then by value."""
        construction = _CONSTRUCTION_ORDER.index(self.puzzle.get("construction"))
        values = (*self.shared.values(), self.solver, *self.own.values())
        return construction, [sortable(value) for value in values], self.id


def sortable(value: object) -> tuple[int, float, str]:
    if isinstance(value, int | float):
        return 1, value, ""
    return (0, 0, "") if value is None else (2, 0, str(value))


@dataclass
class Manifest:
    conditions: dict[str, Entry] = field(default_factory=dict)
    puzzles: dict[str, dict[str, Any]] = field(default_factory=dict)  # topology, by checksum
    runs: list[dict[str, Any]] = field(default_factory=list)  # provenance, oldest first
    plan: Plan = field(default_factory=Plan)

    def current(self) -> list[Entry]:
        return sorted((e for e in self.conditions.values() if not e.superseded), key=Entry.order)

    def include(self, entries: Iterable[Entry]) -> None:
        """Add conditions. One that is already here keeps the larger number of trials."""
        for entry in entries:
            if earlier := self.conditions.get(entry.id):
                entry.trials = max(entry.trials, earlier.trials)
                entry.superseded &= earlier.superseded
            self.conditions[entry.id] = entry

    def save(self, folder: Path) -> None:
        content = {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            **(self.runs[-1] if self.runs else {}),
            "earlier_runs": self.runs[:-1],
            "analysis": asdict(self.plan),
            "puzzles": self.puzzles,
            "conditions": [asdict(entry) for entry in self.conditions.values()],
        }
        write_file(folder / FILE_NAME, json.dumps(content, indent=1) + "\n")


def read_manifest(folder: Path) -> Manifest:
    path = folder / FILE_NAME
    try:
        content = json.loads(path.read_bytes())
    except OSError as error:
        raise TabuacoError(
            f"{folder} is not a results folder: {FILE_NAME}: {reason(error)}"
        ) from error
    except ValueError:
        content = None
    if not isinstance(content, dict) or content.pop("format", None) != FORMAT:
        raise TabuacoError(f"{path} is damaged or belongs to another program")
    version = content.pop("format_version", None)
    if version != FORMAT_VERSION:
        raise TabuacoError(
            f"{folder} holds results of format version {version}, and this tabuaco reads version "
            f"{FORMAT_VERSION}; a newer one needs a newer tabuaco"
        )
    try:
        return _parse(content)
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise TabuacoError(f"{path} is damaged ({type(error).__name__}: {error})") from error


def _parse(content: dict[str, Any]) -> Manifest:
    analysis = content.pop("analysis")
    plan = Plan(**analysis | {"plots": tuple(Plot(**plot) for plot in analysis["plots"])})
    entries = [Entry(**entry) for entry in content.pop("conditions")]
    puzzles, earlier = content.pop("puzzles"), content.pop("earlier_runs")
    for entry in entries:
        # The checksum becomes part of a path.
        if not re.fullmatch("[0-9a-f]{64}", entry.checksum) or entry.checksum not in puzzles:
            raise ValueError(f"unknown puzzle checksum in condition {entry.id}")
    return Manifest({entry.id: entry for entry in entries}, puzzles, [*earlier, content], plan)
