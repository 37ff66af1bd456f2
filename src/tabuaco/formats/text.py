"""From a path to lines of text: unpacking, decoding and size limits, for every format."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import unicodedata
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any, Self

from tabuaco.errors import TabuacoError
from tabuaco.formats.dialect import Dialect
from tabuaco.formats.entries import EntryError
from tabuaco.formats.files import reason
from tabuaco.kernels.capacity import MAX_FILE_BYTES

OPENING_LINES = 50
_HEAD_BYTES = 2**14
_CHUNK_BYTES = 2**20
# Each way of packing has the bytes with which its files start, and a function that opens them.
_PACKINGS: dict[str, tuple[bytes, Callable[[io.BytesIO], Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh[1-9](1AY&SY|\x17rE8P)", bz2.open),
    "xz": (rb"\xfd7zXZ\x00", lzma.open),
}
_XML_ENCODING = re.compile(
    rb"""<\?xml[^>]*encoding=["'](?i:(iso-8859-[1-9]|windows-125[0-8]))["']"""
)
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # This mark starts with UTF-16's, so it comes first.
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROL_CHARACTERS = [chr(code) for code in (*range(9), *range(14, 32))]
_DOS_END_OF_FILE = "\x1a"


@dataclass(frozen=True)
class Text:
    """A file's content as UTF-8, with notices on its decoding and what the user said of it."""

    path: Path
    utf8: bytes
    notices: tuple[str, ...]
    dialect: Dialect

    @cached_property
    def head(self) -> str:
        """Return the start of the text, which is enough to recognise a format by."""
        return self.utf8[:_HEAD_BYTES].decode(errors="ignore")

    @cached_property
    def opening(self) -> list[list[str]]:
        """Return the words of the first lines that are neither blank nor comments."""
        with self.entries() as rows:
            return list(islice(rows, OPENING_LINES))

    def holding(self, utf8: bytes) -> Self:
        """Return the same file with other content."""
        return replace(self, utf8=utf8)

    def without_remarks(self) -> Self:
        """Cut each line at its first #. This suits formats whose ids are numbers."""
        if b"#" not in self.utf8:
            return self
        return self.holding(re.sub(rb"#.*", b"", self.utf8))

    def lines(self) -> Iterator[str]:
        return io.TextIOWrapper(io.BytesIO(self.utf8), encoding="utf-8")

    @contextmanager
    def entries(self) -> Iterator[Iterator[list[str]]]:
        """Give the words of each line that is neither blank nor a # comment.

        An EntryError in the block is reported with the line that was read last.
        """
        line = 1

        def rows() -> Iterator[list[str]]:
            nonlocal line
            for number, content in enumerate(self.lines(), 1):
                words = content.split()
                if words and words[0][0] != "#":
                    line = number
                    yield words

        try:
            yield rows()
        except EntryError as error:
            raise self.error(line, error) from None

    def place(self, line: int) -> str:
        """Name a line of the file, for a message."""
        return f"{self.path}, line {line}"

    def error(self, line: int, cause: object) -> TabuacoError:
        """Make the user's error for a fault in a line."""
        return TabuacoError(f"{self.place(line)}: {cause}")


def unpacked(path: Path) -> bytes:
    """Read a file's bytes, and unpack them if they are gzip, bzip2 or xz."""
    try:
        with path.open("rb") as file:
            _check_size(path, "is larger than", path.stat().st_size)
            data = b"".join(_chunks(file, path, "is larger than"))  # A pipe states no size.
    except OSError as error:
        raise TabuacoError(f"cannot read {path}: {reason(error)}") from error
    packing = next((name for name, (sign, _) in _PACKINGS.items() if re.match(sign, data)), None)
    if packing is None:
        return data
    _, open_packed = _PACKINGS[packing]
    try:
        with open_packed(io.BytesIO(data)) as stream:
            # The size is measured first, so that a file that unpacks without end costs no memory.
            size = sum(map(len, _chunks(stream, path, "unpacks to more than")))
            stream.seek(0)
            return bytes(stream.read(size))
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise TabuacoError(f"{path} is a cut-off or damaged {packing} file") from error


def decoded(path: Path, data: bytes, dialect: Dialect) -> Text:
    """Decode a file's bytes, and give all lines the same end. Refuse an empty or binary file."""
    content, notices = _decode(path, data, dialect.encoding)
    content = content.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE)
    if not content or content.isspace():
        raise TabuacoError(f"{path} is empty")
    if any(character in content for character in _CONTROL_CHARACTERS):
        raise TabuacoError(f"{path} is a binary file, not text")
    if "\r" in content:
        content = content.replace("\r\n", "\n").replace("\r", "\n")
    return Text(path, as_typed(content).encode(errors="replace"), notices, dialect)


def as_typed(text: str) -> str:
    """Give one spelling to what looks the same: composed accents, and ordinary spaces."""
    return unicodedata.normalize("NFC", text).replace("\u00a0", " ")


def _chunks(stream: io.BufferedIOBase, path: Path, verb: str) -> Iterator[bytes]:
    """Yield a stream's bytes piece by piece, and refuse it once it passes the limit of size."""
    size = 0
    while chunk := stream.read(_CHUNK_BYTES):
        size += len(chunk)
        _check_size(path, verb, size)
        yield chunk


def _check_size(path: Path, verb: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise TabuacoError(f"{path} {verb} the limit of {MAX_FILE_BYTES // 2**20} MiB")


def _decode(path: Path, data: bytes, chosen: str | None) -> tuple[str, tuple[str, ...]]:
    """Return the text and any notice. An unknown encoding is UTF-8, or else Windows-1252."""
    known = _known_encoding(data, chosen)
    try:
        return data.decode(known or "utf-8"), ()
    except UnicodeError:
        if known:
            raise TabuacoError(
                f"{path} is binary, cut off, or not {known} text; puzzle.encoding names an encoding"
            ) from None
    try:
        return data.decode("cp1252"), (
            "it is not UTF-8, so it was read as Windows-1252; puzzle.encoding names another",
        )
    except UnicodeError:
        raise TabuacoError(
            f"{path} is binary, or text in an encoding that puzzle.encoding must name"
        ) from None


def _known_encoding(data: bytes, chosen: str | None) -> str | None:
    """Name the encoding that a byte order mark, the user, an XML declaration or the bytes show."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    if chosen:
        return chosen
    declared = _XML_ENCODING.match(data)
    if declared:
        return declared[1].decode()
    return _unmarked_utf16(data)


def _unmarked_utf16(data: bytes) -> str | None:
    """Recognise UTF-16 without a mark: its digits and separators leave every other byte zero."""
    even = data[:4096:2]
    odd = data[1:4096:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return None
