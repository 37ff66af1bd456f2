"""Taking a folder for results: never someone else's, and never two runs at once."""

import itertools
import os
import re
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import filelock

from tabuaco.errors import TabuacoError, log
from tabuaco.formats.files import PARTIAL_SUFFIX, make_folder, reason, with_home
from tabuaco.store.manifest import FILE_NAME, Manifest, read_manifest

LOCK_NAME = ".tabuaco-lock"
# We, file managers, editors and file servers leave these in a folder that its owner thinks empty.
_CLUTTER = re.compile(
    rf"{LOCK_NAME}|.*{PARTIAL_SUFFIX}|\._.*|\.nfs[0-9a-f]+|Icon\r|lost\+found"
    r"|\.(DS_Store|localized|directory|gitkeep|keep|gitignore|ipynb_checkpoints)"
    r"|(?i:thumbs\.db|desktop\.ini)"
)


class FolderBusyError(TabuacoError):
    """Another run holds the folder."""


def choose_folder(out: str | os.PathLike[str] | None) -> Path:
    """Return `out`, or else make a new folder under outputs/ that is named after the time."""
    if out is not None:
        return with_home(out)
    stamp = time.strftime("%Y-%m-%d_%H-%M-%S")
    for attempt in itertools.count(1):
        folder = Path("outputs", stamp if attempt == 1 else f"{stamp}_{attempt}")
        if not folder.exists():
            try:
                folder.mkdir(parents=True)
                break
            except OSError as error:
                if not folder.exists():  # If it exists, another run took the name just now.
                    raise _unwritable(folder, error) from error
    return folder


@contextmanager
def hold_folder(folder: Path) -> Iterator[Manifest]:
    """Lock `folder` and yield its manifest, which is empty if the folder is new."""
    with ExitStack() as held:
        try:
            make_folder(folder)
            peek_folder(folder)  # This refuses a stranger's folder before it gets a lock file.
            _lock(folder, held)
            for leftover in folder.rglob(f".*{PARTIAL_SUFFIX}"):
                leftover.unlink(missing_ok=True)
        except filelock.Timeout:
            raise FolderBusyError(
                f"out={folder} is in use by another run; wait for it, or choose another folder"
            ) from None
        except OSError as error:
            raise _unwritable(folder, error) from error
        yield peek_folder(folder)


def _lock(folder: Path, held: ExitStack) -> None:
    """Lock the folder until `held` closes, or warn if its file system has no locks."""
    if _can_lock_in(folder):
        held.enter_context(filelock.FileLock(folder / LOCK_NAME, timeout=0))
    else:
        log.warning(
            "the file system of out=%s has no locks, so start no second run into it while this "
            "one lasts",
            folder,
        )


def _can_lock_in(folder: Path) -> bool:
    """Tell whether a folder's file system has locks, by trying one.

    Without locks, filelock crashes, reports a rival or leaves a stale lock, by its version.
    """
    if sys.platform != "win32":
        import fcntl

        with tempfile.TemporaryFile(dir=folder, prefix=".", suffix=PARTIAL_SUFFIX) as probe:
            try:
                fcntl.flock(probe, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError:
                return False
    return True


def peek_folder(folder: Path) -> Manifest:
    """Read a folder's manifest, which is empty if the folder is new. Write nothing.

    A folder that holds other files and no manifest is refused.
    """
    names = [path.name for path in folder.iterdir()]
    if FILE_NAME in names:
        return read_manifest(folder)
    others = [name for name in names if not _CLUTTER.fullmatch(name)]
    if others:
        raise TabuacoError(
            f"out={folder} holds other files, such as {min(others)}; choose a new or empty folder"
        )
    return Manifest()


def _unwritable(folder: Path, error: OSError) -> TabuacoError:
    return TabuacoError(f"cannot write to the folder out={folder}: {reason(error)}")
