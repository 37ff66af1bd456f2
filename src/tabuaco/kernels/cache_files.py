"""Where cached files lie, and how they are read and written so that damage is noticed."""

import hashlib
import os
import sys
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numba

from tabuaco.kernels.home import users_cache_folder

# Each file's name holds this, so that several versions of Python can share a folder.
PYTHON_TAG = f"py{sys.version_info.major}{sys.version_info.minor}"
_CHECKSUM_BYTES = hashlib.sha256().digest_size


def candidate_folders(source: Path) -> Iterator[Path]:
    """Yield the folders that may hold what is cached for a source file, the preferred one first.

    They lie in NUMBA_CACHE_DIR if that is set, beside the file, and in the user's cache folder.
    """
    path_digest = hashlib.sha256(os.fsencode(source.parent)).hexdigest()[:16]
    subfolder = f"{source.parent.name}_{path_digest}"
    if numba.config.CACHE_DIR:
        yield Path(numba.config.CACHE_DIR, subfolder)
    yield source.parent / "__pycache__"
    if users_folder := users_cache_folder("numba", author=False):
        yield users_folder / subfolder


def writable_folder(source: Path) -> Path | None:
    """Return the first candidate folder in which a file can be made, if there is one."""
    for folder in candidate_folders(source):
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
        if _is_writable(folder):
            return folder
    return None


def readable_folders(source: Path) -> Iterator[Path]:
    """Yield the folder that is written to, and then the read-only ones, as in a container image.

    Other writable folders are passed over, so that a new NUMBA_CACHE_DIR is an empty cache.
    """
    if own := writable_folder(source):
        yield own
    for folder in candidate_folders(source):
        if folder != own and not _is_writable(folder):
            yield folder


def _is_writable(folder: Path) -> bool:
    try:
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def write_checked(path: Path, content: bytes) -> None:
    """Write the content and its checksum, so that other processes see all of it or nothing."""
    partial = path.with_name(f"{path.name}.{uuid.uuid4().hex[:8]}.tmp")
    try:
        partial.write_bytes(content + _checksum(path, content))
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def read_checked(path: Path) -> bytes | None:
    """Return what `write_checked` wrote, or None if the file is missing or damaged.

    Without the checksum, damaged machine code would load and then crash the process.
    """
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    content = stored[:-_CHECKSUM_BYTES]
    return content if stored[-_CHECKSUM_BYTES:] == _checksum(path, content) else None


def _checksum(path: Path, content: bytes) -> bytes:
    return hashlib.sha256(os.fsencode(path.name) + content).digest()
