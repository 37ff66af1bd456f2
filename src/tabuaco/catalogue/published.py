"""The paper's three base graphs: where they are kept and how they are recognised.

They are instances by Johnson, Minkoff and Phillips, published by Resende and reduced by Ljubic.
They state no licence, so they are fetched and never shipped.
"""

import hashlib
import os
from pathlib import Path
from typing import NamedTuple

from tabuaco.errors import TabuacoError
from tabuaco.formats.files import reason, with_home
from tabuaco.kernels.home import users_cache_folder

NO_FOLDER = "there is no home folder to keep the files in, so name a folder in TABUACO_DATA"


class PublishedFile(NamedTuple):
    """A base graph's file, with the sizes that a stand-in for it must have."""

    file_name: str
    sha256: str
    nodes: int
    edges: int
    prizes: int


PUBLISHED = {
    "K100.1": PublishedFile(
        "K100.1.red", "e81b8ecef3ac5e56642763aa76b165ab86ef7d52604131bce4c2bb7ace3f58a2", 42, 185, 9
    ),
    "K100.2": PublishedFile(
        "K100.2.red", "23dc65aca249ae7a5d4660277257601c6d2b0e114bb1a945ac1caeec9120a766", 24, 83, 8
    ),
    "K100.3": PublishedFile(
        "K100.3.con.red",
        "d16c9f071f8550d163e8590d2de286cbb6d3f4383e254beb5cb8edbb51d8dfcf",
        26,
        123,
        8,
    ),
}


def data_folder() -> Path | None:
    """Return the folder of the published files, or None for a user without a home folder."""
    chosen = os.environ.get("TABUACO_DATA")
    return with_home(chosen) if chosen else users_cache_folder("tabuaco")


def is_intact(path: Path, published: PublishedFile) -> bool:
    """Tell whether a file has the published checksum."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest() == published.sha256
    except OSError as error:
        raise TabuacoError(f"cannot read {path}: {reason(error)}") from error


def find_published(base: str) -> Path | None:
    """Return the verified file of a base graph, or None if it is absent. Refuse a damaged one."""
    folder = data_folder()
    if folder is None:
        return None
    path = folder / PUBLISHED[base].file_name
    if not os.path.lexists(path):
        return None
    if not is_intact(path, PUBLISHED[base]):
        raise TabuacoError(
            f"{path} is damaged: its SHA-256 checksum is not that of the published {base}. "
            "Run `tabuaco fetch` to replace it."
        )
    return path
