"""Taking a folder for results: never someone else's, and never two runs at once."""

import itertools
import os
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import filelock

from tabuaco.errors import TabuacoError
from tabuaco.files import PARTIAL_SUFFIX, reason
from tabuaco.store.manifest import FILE_NAME, Manifest, read_manifest

LOCK_NAME = ".tabuaco-lock"


class FolderBusyError(TabuacoError):
    """Another run holds the folder."""


def choose_folder(out: str | os.PathLike[str] | None) -> Path:
    """`out`, or a new folder under outputs/ named after the time."""
    if out is not None:
        return Path(out).expanduser()
    stamp = time.strftime("%Y-%m-%d_%H-%M-%S")
    for attempt in itertools.count(1):
        folder = Path("outputs", stamp if attempt == 1 else f"{stamp}_{attempt}")
        if not folder.exists():
            try:
                folder.mkdir(parents=True)
                break
            except OSError as error:
                if not folder.exists():  # else another run took the name just now
                    raise _unwritable(folder, error) from error
    return folder


@contextmanager
def hold_folder(folder: Path) -> Iterator[Manifest]:
    """Lock `folder` and yield its manifest, which is empty if the folder is new."""
    with ExitStack() as held:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            _manifest_or_new(folder)  # refuse before leaving a lock file among strangers' files
            held.enter_context(filelock.FileLock(folder / LOCK_NAME, timeout=0))
            for leftover in folder.rglob(f".*{PARTIAL_SUFFIX}"):
                leftover.unlink()
        except filelock.Timeout:
            raise FolderBusyError(
                f"out={folder} is in use by another run; wait for it, or choose another folder"
            ) from None
        except OSError as error:
            raise _unwritable(folder, error) from error
        yield _manifest_or_new(folder)


def _manifest_or_new(folder: Path) -> Manifest:
    names = [path.name for path in folder.iterdir()]
    if FILE_NAME in names:
        return read_manifest(folder)
    if others := [n for n in names if n != LOCK_NAME and not n.endswith(PARTIAL_SUFFIX)]:
        raise TabuacoError(
            f"out={folder} holds other files, such as {min(others)}; choose a new or empty folder"
        )
    return Manifest()


def _unwritable(folder: Path, error: OSError) -> TabuacoError:
    return TabuacoError(f"cannot write to the folder out={folder}: {reason(error)}")
