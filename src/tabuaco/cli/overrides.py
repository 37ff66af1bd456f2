"""From `setting=a,b` on the command line to the values that the setting takes.

Hydra's grammar applies, except to paths and node ids, which are taken as they are written.
"""

import csv
import fnmatch
import glob
import os
import re
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Glob, QuotedString
from hydra.errors import HydraException

from tabuaco.cli.folders import GROUPS, ConfigFolders
from tabuaco.errors import TabuacoError, one_of
from tabuaco.objectives.rules import CLAIMS

MAX_CONDITIONS = 100_000
_PATHS = ("puzzle.path", "puzzle.prizes")
_SINGLE_TEXTS = (
    "out",
    "optima",
    "backend.address",
    "puzzle.delimiter",
    "puzzle.decimal",
    "analysis.title",
)
_ID_LISTS = ("puzzle.nests", "puzzle.columns", "puzzle.prize_columns")
_SETTING = re.compile(r"(\+{0,2})([A-Za-z_][\w.]*)=(.*)", re.DOTALL)
_LIST = re.compile(r"""\[((?:[^\]"']|"[^"]*"|'[^']*')*)\]""")


class Override(NamedTuple):
    values: list[Any]
    may_add: bool  # written with +, so the config need not have the setting


Overrides = dict[str, Override]


def parse_overrides(arguments: Sequence[str], folders: ConfigFolders) -> Overrides:
    overrides: Overrides = {}
    for argument in arguments:
        if not (match := _SETTING.fullmatch(argument)):
            raise TabuacoError(f"expected setting=value, not {argument!r}; --help shows examples")
        plus, key, text = match.groups()
        if key in overrides:
            raise TabuacoError(f"{key} is set twice; write {key}=a,b to sweep it")
        if not text:
            raise TabuacoError(f"{key} has no value")
        overrides[key] = Override(_values(key, text, folders), bool(plus))
    return overrides


def is_literal(key: str) -> bool:
    """Whether the value is the user's text, in which ${...} is no interpolation."""
    return key in (*_PATHS, *_SINGLE_TEXTS, *_ID_LISTS)


def _values(key: str, text: str, folders: ConfigFolders) -> list[Any]:
    if is_literal(key) and text == "null":
        return [None]
    if key in _SINGLE_TEXTS:
        return [_unquoted(text)]
    if key in _PATHS:
        return _paths(key, text)
    if key in _ID_LISTS:
        lists = [_cells(inner) for inner in _LIST.findall(text)]
        return lists if text.startswith("[") and lists else [[cell] for cell in _cells(text)]
    values = _hydra_values(key, text)
    choices = folders.options(key) if key in GROUPS else list(CLAIMS) if key == "claim" else None
    if choices is None:
        if any(isinstance(value, Glob) for value in values):
            raise TabuacoError(f"{key} takes no glob; list its values with commas")
        return values
    if key == "experiment" and values == [None]:
        return values
    return [name for value in values for name in _matching(key, value, choices)]


def _hydra_values(key: str, text: str) -> list[Any]:
    try:
        override = OverridesParser.create().parse_overrides([f"{key}={text}"])[0]
        if isinstance(value := override.value(), Glob):
            return [value]
        if not override.is_sweep_override():
            return [value]
        values = list(islice(override.sweep_iterator(), MAX_CONDITIONS + 1))
    except (HydraException, ArithmeticError) as error:
        cause = str(error).partition("\n")[0]
        raise TabuacoError(f"cannot read the value of {key}={text}: {cause}") from error
    if not 0 < len(values) <= MAX_CONDITIONS:
        raise TabuacoError(f"{key}={text} must give from 1 to {MAX_CONDITIONS:,} values")
    return [value.text if isinstance(value, QuotedString) else value for value in values]


def _matching(key: str, value: object, choices: list[str]) -> list[str]:
    # puzzle=file is nothing without its path, so no glob takes it.
    candidates = [name for name in choices if (key, name) != ("puzzle", "file")]
    if isinstance(value, Glob):
        matches = value.filter(candidates)
    elif isinstance(value, str) and glob.has_magic(value):
        matches = fnmatch.filter(candidates, value)
    else:
        return [one_of(key, str(value), choices)]
    if not matches:
        raise TabuacoError(f"the glob given for {key} matches none of: {', '.join(candidates)}")
    return matches


def _paths(key: str, text: str) -> list[str]:
    """A file that exists is itself, whatever its name holds; else commas and globs sweep."""
    for path in (text, _unquoted(text)):
        if os.path.lexists(Path(path).expanduser()):
            return [path]
    inner = re.fullmatch(r"glob\((.*)\)", text)
    paths = []
    for part in _cells(inner[1] if inner else text):
        if not re.search("[*?]", part) or os.path.lexists(part):
            paths.append(part)
        elif matches := sorted(glob.glob(str(Path(part).expanduser()))):  # noqa: PTH207
            paths += matches
        else:
            raise TabuacoError(f"the glob {key}={part} matches no file")
    return paths


def _cells(text: str) -> list[str]:
    quote = "'" if re.search(r"(^|,)\s*'", text) else '"'
    rows = csv.reader([text.replace("\n", " ")], quotechar=quote, skipinitialspace=True)
    return [cell.strip() for cell in next(rows)]


def _unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"" else text
