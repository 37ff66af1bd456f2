"""run.json: what a folder was asked to hold, by which commands, with which software."""

import json
import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from tabuaco.errors import TabuacoError
from tabuaco.formats.files import reason, write_file
from tabuaco.objectives.registry import OBJECTIVES
from tabuaco.store.entry import Entry
from tabuaco.store.plan import Plan, Plot
from tabuaco.store.puzzle_files import read_puzzle
from tabuaco.store.references import Reference
from tabuaco.store.upgrades import add_later_settings, tell_stated_from_settled

FORMAT = "tabuaco-results"
FORMAT_VERSION = 4
FILE_NAME = "run.json"


@dataclass
class Manifest:
    """The content of a folder's run.json."""

    conditions: dict[str, Entry] = field(default_factory=dict)
    puzzles: dict[str, dict[str, Any]] = field(default_factory=dict)  # topology, by checksum
    references: dict[str, Reference] = field(default_factory=dict)  # by Entry.reference_key
    runs: list[dict[str, Any]] = field(default_factory=list)  # provenance, oldest first
    plan: Plan = field(default_factory=Plan)

    def current(self) -> list[Entry]:
        """List the conditions that are not superseded, in the order of the results."""
        entries = [entry for entry in self.conditions.values() if not entry.superseded]
        return sorted(entries, key=Entry.order)

    def include(self, entries: Iterable[Entry]) -> None:
        """Add conditions. One that is already here keeps the larger number of trials."""
        for entry in entries:
            earlier = self.conditions.get(entry.id)
            if earlier:
                entry.trials = max(entry.trials, earlier.trials)
                entry.superseded &= earlier.superseded
                entry.fingerprint = entry.fingerprint or earlier.fingerprint
                entry.was_also_asked_as(earlier)
            self.conditions[entry.id] = entry

    def learn(self, key: str, reference: Reference) -> None:
        """Merge a reference with what is already known of its tree problem."""
        self.references[key] = reference.merged_with(self.references.get(key, Reference()))

    def save(self, folder: Path) -> None:
        """Write run.json. The latest run's provenance stands at its top level."""
        latest_run = self.runs[-1] if self.runs else {}
        content = {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            **latest_run,
            "earlier_runs": self.runs[:-1],
            "analysis": asdict(self.plan),
            "puzzles": self.puzzles,
            "references": {key: asdict(known) for key, known in self.references.items()},
            "conditions": [asdict(entry) for entry in self.conditions.values()],
        }
        write_file(folder / FILE_NAME, json.dumps(content, indent=1) + "\n")


def read_manifest(folder: Path) -> Manifest:
    """Read a folder's run.json, of this or any earlier format."""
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
    if version not in range(1, FORMAT_VERSION + 1):
        raise TabuacoError(
            f"{folder} holds results of format version {version}, and this tabuaco reads versions "
            f"1 to {FORMAT_VERSION}; a newer one needs a newer tabuaco"
        )
    try:
        manifest = _parse(content)
        if version == 1:
            entries = list(manifest.conditions.values())
            tell_stated_from_settled(entries, manifest.runs, partial(read_puzzle, folder))
        return manifest
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise TabuacoError(f"{path} is damaged ({type(error).__name__}: {error})") from error


def _parse(content: dict[str, Any]) -> Manifest:
    """Make a Manifest from the JSON of run.json, and add the settings of later formats."""
    analysis = content.pop("analysis")
    plots = tuple(Plot(**plot) for plot in analysis["plots"])
    plan = Plan(**analysis | {"plots": plots})
    entries = [Entry(**entry) for entry in content.pop("conditions")]
    puzzles = content.pop("puzzles")
    earlier_runs = content.pop("earlier_runs")
    for entry in entries:
        # The checksum becomes part of a path.
        if not re.fullmatch("[0-9a-f]{64}", entry.checksum) or entry.checksum not in puzzles:
            raise ValueError(f"unknown puzzle checksum in condition {entry.id}")
        add_later_settings(entry)
        if entry.rules["objective"] not in OBJECTIVES:
            raise ValueError(f"unknown objective in condition {entry.id}")
    references = {key: Reference(**known) for key, known in content.pop("references", {}).items()}
    conditions = {entry.id: entry for entry in entries}
    # What is left of the content describes the latest run.
    return Manifest(conditions, puzzles, references, [*earlier_runs, content], plan)
