"""The settings that are read as text: paths, node ids and titles.

Hydra's grammar would refuse or change many of their values.
"""

import csv
import glob
import os
import re
from pathlib import Path
from typing import Any

from tabuaco.cli.config.folders import GROUPS
from tabuaco.cli.config.interpolation import INTERPOLATION, escaped
from tabuaco.errors import TabuacoError
from tabuaco.formats.files import with_home

OUT_SETTINGS = ("out", "hydra.run.dir", "hydra.sweep.dir")
_FILES = ("puzzle.path", "puzzle.prizes")
_SINGLE_PATHS = (*OUT_SETTINGS, "optima")
_SINGLE_TEXTS = ("backend.address", "puzzle.delimiter", "puzzle.decimal", "analysis.title")
_ID_LISTS = ("puzzle.nests", "puzzle.columns", "puzzle.prize_columns")
TEXTS = (*_FILES, *_SINGLE_PATHS, *_SINGLE_TEXTS, *_ID_LISTS)

_LIST = re.compile(r"""\[((?:[^\]"']|"[^"]*"|'[^']*')*)\]""")
_GLOB_BRACKETS = re.compile(r"\[[^][/]*\]")
_WHOLE_GROUP = re.compile(rf"(?<!\\)\$\{{({'|'.join(GROUPS)})\}}")
# This code point, which no text holds, stands in for a comma that must not split a value.
_HIDDEN_COMMA = "\uffff"


def text_values(key: str, text: str) -> list[Any]:
    """Return the values that `key=text` sweeps, for a key among TEXTS.

    A path that exists is itself, whatever its name holds. Otherwise commas sweep files and ids.
    """
    if text == "null":
        return [None]
    if key in _ID_LISTS:
        return _id_lists(text)
    if key not in _SINGLE_TEXTS:
        for path in (text, _unquoted(text)):
            if _exists(path):
                return [escaped(path)]
    if key in _FILES:
        return _file_patterns(text)
    # In a text, ${solver} means the name of the chosen solver, and not its whole config.
    return [_WHOLE_GROUP.sub(r"${hydra:runtime.choices.\1}", _unquoted(text))]


def files_of(key: str, path: Any) -> list[Any]:
    """List the files that a resolved path stands for: those that match, if it is a glob."""
    if not isinstance(path, str) or not glob.has_magic(path):
        return [path]
    files = _matching_files(path)
    if not files:
        raise TabuacoError(f"the glob {key}={path} matches no file")
    return files


def _id_lists(text: str) -> list[list[str]]:
    """Read `[a,b],[c]` as two lists of ids, and `a,b` as two lists of one id each."""
    lists = [_split_at_commas(inner) for inner in _LIST.findall(text)]
    if text.startswith("[") and lists:
        return lists
    return [[item] for item in _split_at_commas(text)]


def _file_patterns(text: str) -> list[str]:
    """Split `a,b` or `glob(a,b)` into patterns. One that matches a file holds no interpolation."""
    call = re.fullmatch(r"glob\((.+)\)", text)
    if call:
        text = call[1]
    patterns = _split_at_commas(_GLOB_BRACKETS.sub(_hide_commas, text))
    return [escaped(pattern) if _matching_files(pattern) else pattern for pattern in patterns]


def _matching_files(path: str) -> list[str]:
    """Expand a glob as a shell does, but take a file or folder of that very name as itself."""
    if _exists(path):
        return [path]
    whole = with_home(path)
    folder = next(filter(os.path.lexists, whole.parents), Path())
    pattern = str(whole.relative_to(folder)).replace("[^", "[!")
    return sorted(str(folder / name) for name in glob.glob(pattern, root_dir=folder))  # noqa: PTH207


def _exists(path: str) -> bool:
    """Tell whether a file, folder or link has this name, in which ~ is a home folder."""
    return os.path.lexists(with_home(path))


def _split_at_commas(text: str) -> list[str]:
    """Split a text at the commas that stand outside quotes and interpolations."""
    protected = INTERPOLATION.sub(_hide_commas, text)
    quote = "'" if re.search(r"(^|,)\s*'", protected) else '"'
    rows = csv.reader([protected.replace("\n", " ")], quotechar=quote, skipinitialspace=True)
    return [cell.replace(_HIDDEN_COMMA, ",").strip() for cell in next(rows)]


def _hide_commas(match: re.Match[str]) -> str:
    return match[0].replace(",", _HIDDEN_COMMA)


def _unquoted(text: str) -> str:
    """Remove one pair of quotes from around a text, if it has one."""
    is_quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "'\""
    return text[1:-1] if is_quoted else text
