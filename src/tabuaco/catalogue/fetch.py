"""Download, verify and keep the published files."""

import shutil
import time
from collections.abc import Iterator
from pathlib import Path

import pooch

from tabuaco.catalogue.published import NO_FOLDER, PUBLISHED, PublishedFile, data_folder, is_intact
from tabuaco.errors import TabuacoError
from tabuaco.formats.files import reason, replacing, with_home

PUBLIC_COPY = (
    "https://raw.githubusercontent.com/viniciusdsmello/prize-collecting-steiner-tree/"
    "61cbbaaf38165fd0f32d4e1f4ade920dcca9f3ca/data/instances/dat/"
)
TIMEOUT_SECONDS = 30
RETRY_SECONDS = (0.5, 1, 2)  # These are the pauses between attempts.
TEMPORARY_STATUSES = (408, 429, 500, 502, 503, 504)


def fetch_published(origin: str = PUBLIC_COPY) -> Iterator[tuple[Path, bool]]:
    """Take the missing or damaged files from a folder or a base URL.

    Yield each file's path, and whether it had to be fetched.
    """
    folder = data_folder()
    if folder is None:
        raise TabuacoError(NO_FOLDER)
    for published in PUBLISHED.values():
        path = folder / published.file_name
        needed = not (path.exists() and is_intact(path, published))
        if needed:
            _retrieve(origin, published, path)
        yield path, needed


def _retrieve(origin: str, published: PublishedFile, path: Path) -> None:
    """Copy or download one file, and keep it only if its checksum is the published one."""
    address = f"{origin.rstrip('/')}/{published.file_name}"
    with replacing(path) as partial:
        try:
            if origin.lower().startswith(("http://", "https://")):
                _download(address, partial)
            else:
                shutil.copyfile(with_home(address), partial)
        except (OSError, ValueError) as error:  # These cover all errors of the HTTP library.
            raise TabuacoError(
                f"cannot fetch {address} into {path.parent}: {_cause(error)}"
            ) from error
        if not is_intact(partial, published):
            raise TabuacoError(
                f"{address} was not kept: its SHA-256 checksum is not the published one"
            )


def _download(address: str, destination: Path) -> None:
    """Download a file, and try again after a temporary failure."""
    for pause in (*RETRY_SECONDS, None):
        try:
            pooch.HTTPDownloader(timeout=TIMEOUT_SECONDS)(address, str(destination), None)
            return
        except OSError as error:
            if pause is None or not _is_temporary(error):
                raise
            time.sleep(pause)


def _is_temporary(error: OSError) -> bool:
    """Tell a busy server or a broken connection from a missing file, bad address or full disk."""
    response = getattr(error, "response", None)
    if response is not None:
        return response.status_code in TEMPORARY_STATUSES
    return not (error.errno or isinstance(error, ValueError))


def _cause(error: OSError | ValueError) -> str:
    """Say in a few words why a file could not be fetched."""
    if isinstance(error, ValueError):
        return str(error)
    response = getattr(error, "response", None)
    if response is not None:
        return f"the server answered {response.status_code} {response.reason}"
    if error.errno:
        return reason(error)
    return f"the connection failed or was cut ({type(error).__name__})"
