"""Download, verify and keep the published files."""

import logging
import shutil
from collections.abc import Iterator
from pathlib import Path

import pooch

from tabuaco.catalogue.published import PUBLISHED, PublishedFile, data_folder, is_intact
from tabuaco.errors import TabuacoError
from tabuaco.files import reason

PUBLIC_COPY = (
    "https://raw.githubusercontent.com/viniciusdsmello/prize-collecting-steiner-tree/"
    "61cbbaaf38165fd0f32d4e1f4ade920dcca9f3ca/data/instances/dat/"
)
TIMEOUT_SECONDS = 30


def fetch_published(origin: str = PUBLIC_COPY) -> Iterator[tuple[Path, bool]]:
    """Take the missing or damaged files from a folder or base URL; yield (path, was fetched)."""
    pooch.get_logger().setLevel(logging.WARNING)
    for published in PUBLISHED.values():
        path = data_folder() / published.file_name
        needed = not (path.exists() and is_intact(path, published))
        if needed:
            _retrieve(origin, published, path.parent)
        yield path, needed


def _retrieve(origin: str, published: PublishedFile, folder: Path) -> None:
    address = f"{origin.rstrip('/')}/{published.file_name}"
    remote = origin.lower().startswith(("http://", "https://"))
    try:
        pooch.retrieve(
            address,
            known_hash=f"sha256:{published.sha256}",
            fname=published.file_name,
            path=folder,
            downloader=pooch.HTTPDownloader(timeout=TIMEOUT_SECONDS) if remote else _copy,
        )
    except OSError as error:  # which all errors of the HTTP library are
        raise TabuacoError(f"cannot fetch {address} into {folder}: {_cause(error)}") from error
    except ValueError as error:
        cause = "its SHA-256 checksum is not the published one" if "SHA256" in str(error) else error
        raise TabuacoError(f"{address} was not kept: {cause}") from error


def _copy(address: str, destination: str, _pooch: object) -> None:
    shutil.copyfile(Path(address).expanduser(), destination)


def _cause(error: OSError) -> str:
    if (response := getattr(error, "response", None)) is not None:
        return f"the server answered {response.status_code} {response.reason}"
    if error.errno:
        return reason(error)
    return f"the connection failed or was cut ({type(error).__name__})"
