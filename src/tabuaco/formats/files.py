"""Writing files so that a crash leaves the old content or the new, never a part."""

import os
import re
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tabuaco.errors import TabuacoError

PARTIAL_SUFFIX = ".tabuaco-partial"
_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?(e[+-][0-9]+)?")


def with_home(path: str | os.PathLike[str]) -> Path:
    """Replace a leading ~ by the home folder. Refuse the path if there is no such folder."""
    try:
        return Path(path).expanduser()
    except RuntimeError:
        raise TabuacoError(
            f"{path} starts with no known home folder; give the whole path or, if the ~ is part "
            f"of a name, write ./{path}"
        ) from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path, and rename it to `path` once the block has filled it."""
    partial = path.with_name(f".{uuid.uuid4().hex}{PARTIAL_SUFFIX}")
    try:
        make_folder(path.parent)
        try:
            yield partial
            with partial.open("rb+") as written:
                os.fsync(written.fileno())
            partial.replace(path)
            _sync_folder(path.parent)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise TabuacoError(f"cannot write {path}: {reason(error)}") from error


def check_writable(path: Path) -> None:
    """Refuse a path at which `write_file` would fail, and leave nothing behind."""
    try:
        if path.is_dir():
            raise TabuacoError(f"cannot write {path}: it is a folder")
        nearest = next(folder for folder in path.absolute().parents if folder.exists())
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise TabuacoError(f"cannot write {path}: {reason(error)}") from error


def make_folder(folder: Path) -> None:
    """Make a folder and its missing parents, so that they survive a power cut."""
    missing = [path for path in (folder, *folder.parents) if not path.exists()]
    folder.mkdir(parents=True, exist_ok=True)
    for made in missing:
        _sync_folder(made.parent)


def _sync_folder(folder: Path) -> None:
    """Flush a folder to the disk, since only then does a new name in it survive a power cut."""
    with suppress(OSError):  # Windows and some network file systems cannot do this.
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def write_file(path: Path, content: str | bytes) -> None:
    """Write a whole file, or leave the old one as it was."""
    if isinstance(content, str):
        content = content.encode(errors="backslashreplace")
    with replacing(path) as partial:
        partial.write_bytes(content)


def reason(error: OSError) -> str:
    """Give the system's words for an error, without its number and path."""
    return os.strerror(error.errno) if error.errno else str(error)


def inert_cell(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    if text.lstrip().startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(text):
        return f"'{text}"
    return text
