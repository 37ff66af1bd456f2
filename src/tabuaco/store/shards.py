"""Shards: Parquet files with a row for each finished trial. All other files derive from them."""

import hashlib
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from pathlib import Path
from types import TracebackType
from typing import Any, Self

import pyarrow as pa
import pyarrow.parquet as pq

from tabuaco.errors import TabuacoError, log
from tabuaco.formats.files import reason, write_file
from tabuaco.store.schema import conformed

FOLDER_NAME = "shards"
FLUSH_SECONDS = 1.5


def write_shard(folder: Path, table: Any) -> None:
    """Write a table as a shard. It is named after its digest, which makes any damage evident."""
    sink = pa.BufferOutputStream()
    pq.write_table(table, sink, compression="zstd")
    content = sink.getvalue().to_pybytes()
    write_file(folder / FOLDER_NAME / _name_for(content), content)


def intact_shards(folder: Path, *, set_aside: bool = False) -> Iterator[tuple[Path, bytes]]:
    """Yield the path and content of each sound shard.

    A damaged one is reported, and renamed if `set_aside`.
    """
    for path in sorted((folder / FOLDER_NAME).glob("[!.]*.parquet")):
        try:
            content = path.read_bytes()
            if _name_for(content) == path.name:
                yield path, content
                continue
            if set_aside:
                path.replace(path.with_suffix(".damaged"))
        except OSError as error:
            raise TabuacoError(f"cannot read {path}: {reason(error)}") from error
        log.warning(
            "the shard %s is damaged; its trials %s",
            path,
            "will be run again" if set_aside else "count as missing until the sweep is run again",
        )


def read_shard(content: bytes, columns: Sequence[str]) -> Any:
    """Read some columns of a shard. Those that its format lacks are null."""
    shard = pq.ParquetFile(pa.BufferReader(content))
    present = [name for name in columns if name in shard.schema_arrow.names]
    table = shard.read(present, use_threads=False)
    stored = dict(zip(present, table.columns, strict=True))
    return conformed(stored, list(columns), shard.metadata.num_rows)


def _name_for(content: bytes) -> str:
    return f"{hashlib.sha256(content).hexdigest()[:24]}.parquet"


class ShardWriter:
    """A thread that writes shards on a timer, which neither a slow trial nor Ctrl-C holds up."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._waiting: deque[Any] = deque()
        self._closing = threading.Event()
        self._error: Exception | None = None
        self._thread = threading.Thread(target=self._write_until_closed)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def add(self, table: Any) -> None:
        """Queue rows for the next shard, and raise the error of an earlier write if one failed."""
        self._waiting.append(table)
        if self._error:
            raise self._error

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        self._closing.set()
        self._thread.join()
        if self._error and error is None:
            raise self._error

    def _write_until_closed(self) -> None:
        """Write the waiting rows as one shard at each tick, and once more on closing."""
        closing = False
        try:
            while not closing:
                closing = self._closing.wait(FLUSH_SECONDS)
                tables = [self._waiting.popleft() for _ in range(len(self._waiting))]
                if tables:
                    write_shard(self._folder, pa.concat_tables(tables))
        except Exception as error:
            self._error = error
