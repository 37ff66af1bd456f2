"""Settings whose values are paths, node ids or titles, to which Hydra's grammar does not apply."""

import csv
import glob
import os
import re
from pathlib import Path
from typing import Any

from tabuaco.cli.folders import GROUPS
from tabuaco.cli.interpolating import INTERPOLATION, escaped
from tabuaco.cli.run_arguments import OUT_SETTINGS
from tabuaco.errors import TabuacoError

_FILES = ("puzzle.path", "puzzle.prizes")
_SINGLE_PATHS = (*OUT_SETTINGS, "optima")
_SINGLE_TEXTS = ("backend.address", "puzzle.delimiter", "puzzle.decimal", "analysis.title")
_ID_LISTS = ("puzzle.nests", "puzzle.columns", "puzzle.prize_columns")
TEXTS = (*_FILES, *_SINGLE_PATHS, *_SINGLE_TEXTS, *_ID_LISTS)
_LIST = re.compile(r"""\[((?:[^\]"']|"[^"]*"|'[^']*')*)\]""")
_WHOLE_GROUP = re.compile(rf"(?<!\\)\$\{{({'|'.join(GROUPS)})\}}")
_HELD_COMMA = "\uffff"  # no text holds this code point


def text_values(key: str, text: str) -> list[Any]:
    """A path that exists is itself, whatever its name holds; else commas sweep files and ids."""
    if text == "null":
        return [None]
    if key in _ID_LISTS:
        lists = [_cells(inner) for inner in _LIST.findall(text)]
        return lists if text.startswith("[") and lists else [[cell] for cell in _cells(text)]
    if key not in _SINGLE_TEXTS:
        for path in filter(_exists, (text, _unquoted(text))):
            return [escaped(path)]
    if key in _FILES:
        inner = re.fullmatch(r"glob\((.+)\)", text)
        parts = _cells(inner[1] if inner else text)
        return [escaped(part) if _matches(part) else part for part in parts]
    return [_WHOLE_GROUP.sub(r"${hydra:runtime.choices.\1}", _unquoted(text))]


def files_of(key: str, path: Any) -> list[Any]:
    """The files that a resolved path stands for: those that match, if it is a glob."""
    if not isinstance(path, str) or not re.search("[*?]", path):
        return [path]
    if not (matches := _matches(path)):
        raise TabuacoError(f"the glob {key}={path} matches no file")
    return matches


def _matches(path: str) -> list[str]:
    if _exists(path):
        return [path]
    return sorted(glob.glob(str(Path(path).expanduser())))  # noqa: PTH207


def _exists(path: str) -> bool:
    try:
        return os.path.lexists(Path(path).expanduser())
    except RuntimeError:
        raise TabuacoError(f"{path} starts with no user's home folder; write ./{path}") from None


def _cells(text: str) -> list[str]:
    held = INTERPOLATION.sub(lambda match: match[0].replace(",", _HELD_COMMA), text)
    quote = "'" if re.search(r"(^|,)\s*'", held) else '"'
    rows = csv.reader([held.replace("\n", " ")], quotechar=quote, skipinitialspace=True)
    return [cell.replace(_HELD_COMMA, ",").strip() for cell in next(rows)]


def _unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"" else text
