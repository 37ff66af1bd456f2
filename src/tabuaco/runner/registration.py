"""Enter conditions in run.json, and retire those of an edited puzzle file or solver."""

import json
from collections import defaultdict
from dataclasses import asdict, replace
from pathlib import Path

from tabuaco.errors import counted, log
from tabuaco.kernels.compiling import announcing_compilation
from tabuaco.puzzles.topology import measure_topology
from tabuaco.runner.conditions import Condition
from tabuaco.runner.fingerprints import fingerprint
from tabuaco.store.entry import Entry
from tabuaco.store.manifest import Manifest
from tabuaco.store.puzzle_files import save_puzzle


def register(conditions: list[Condition], manifest: Manifest, folder: Path) -> None:
    """Record conditions and their puzzles in a folder, and retire those that they replace."""
    with announcing_compilation():
        entries = [replace(each.entry, fingerprint=fingerprint(each.solver)) for each in conditions]
    for cause, outdated in _outdated(manifest, entries).items():
        for entry in outdated:
            entry.superseded = True
        log.warning(
            "%s has changed since %s of %s ran; they leave the tables, and their shards are kept",
            cause,
            counted(len(outdated), "condition"),
            folder,
        )
    manifest.include(entries)
    puzzles = {condition.puzzle.checksum: condition.puzzle for condition in conditions}
    for checksum, puzzle in puzzles.items():
        manifest.puzzles[checksum] = {
            "name": puzzle.name,
            "source": puzzle.source,
            "checksum": checksum,
            "nests": [str(nest) for nest in puzzle.node_ids[puzzle.nests]],
            **asdict(measure_topology(puzzle)),
        }
    manifest.save(folder)
    for puzzle in puzzles.values():
        save_puzzle(folder, puzzle)


def _outdated(manifest: Manifest, entries: list[Entry]) -> dict[str, list[Entry]]:
    """Find the stored conditions that `entries` replace, grouped by what has changed."""
    checksums = defaultdict(set)  # by request
    versions = defaultdict(set)  # by solver
    for entry in entries:
        checksums[_request(entry)].add(entry.checksum)
        versions[entry.solver].add(entry.solver_version)
    outdated = defaultdict(list)
    for old in manifest.current():
        origin = _origin(old)
        request = _request(old)
        has_puzzle_changed = request in checksums and old.checksum not in checksums[request]
        has_solver_changed = (
            old.solver in versions and old.solver_version not in versions[old.solver]
        )
        if origin and has_puzzle_changed:
            outdated[origin].append(old)
        elif has_solver_changed:
            outdated[f"the solver {old.solver}"].append(old)
    return outdated


def _request(entry: Entry) -> str:
    """Spell out how a puzzle was asked for, which is alike for a stand-in and its original."""
    return json.dumps(entry.puzzle | {"source": ""}, sort_keys=True)


def _origin(entry: Entry) -> str | None:
    """Name where a puzzle's content came from.

    A puzzle from memory has no origin, so that a second one of its name does not retire it.
    """
    puzzle = entry.puzzle
    files = [puzzle[name] for name in ("puzzle_path", "puzzle_prizes") if name in puzzle]
    if files:
        return f"the file {' or '.join(files)}"
    if puzzle["source"] in ("published", "stand-in"):
        return "the source of the paper's puzzles (published files or stand-ins)"
    return None
