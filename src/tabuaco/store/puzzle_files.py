"""A copy of each puzzle, so that maps and replays outlive the user's graph file."""

import io
import json
import zipfile
import zlib
from pathlib import Path

import numpy as np

from tabuaco.errors import TabuacoError
from tabuaco.formats.files import write_file
from tabuaco.puzzles.puzzle import ARRAY_TYPES, Puzzle
from tabuaco.store.entry import Entry

_COMPRESS_UP_TO_EDGES = 100_000  # Beyond this, compressing takes longer than reading the file did.


def puzzle_path(folder: Path, checksum: str) -> Path:
    return folder / "puzzles" / f"{checksum[:24]}.npz"


def save_puzzle(folder: Path, puzzle: Puzzle) -> None:
    """Write a puzzle's arrays into the folder. Its ids go as JSON, so that none needs a pickle."""
    ids = np.frombuffer(json.dumps(puzzle.node_ids.tolist()).encode(), np.uint8)
    save = np.savez_compressed if puzzle.edge_count <= _COMPRESS_UP_TO_EDGES else np.savez
    content = io.BytesIO()
    save(content, node_ids=ids, **{name: getattr(puzzle, name) for name in ARRAY_TYPES})
    write_file(puzzle_path(folder, puzzle.checksum), content.getvalue())


def read_puzzle(folder: Path, entry: Entry) -> Puzzle:
    """Read the folder's copy of a condition's puzzle, and check it against its checksum."""
    path = puzzle_path(folder, entry.checksum)
    settings = dict(entry.puzzle)
    try:
        with path.open("rb") as file, np.load(file) as arrays:
            ids = json.loads(arrays["node_ids"].tobytes())
            puzzle = Puzzle(
                name=settings.pop("puzzle"),
                source=settings.pop("source"),
                node_ids=np.array(ids, dtype=object if isinstance(ids[0], str) else np.int64),
                settings=settings,
                rooted=entry.rules.get("rooted") is not False,
                **{name: arrays[name] for name in ARRAY_TYPES},
            )
        if puzzle.checksum == entry.checksum:
            return puzzle
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error):
        pass
    raise TabuacoError(f"{path} is missing or damaged; running the sweep again restores it")
