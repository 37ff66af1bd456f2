"""From a command line, or a line of an experiment's grid, to its `setting=value` words."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from tabuaco.cli.interpolating import INTERPOLATION
from tabuaco.errors import TabuacoError

_WORD = re.compile(r"(\+{0,2}|~)([A-Za-z_][\w./@]*)(?:=(.*))?", re.DOTALL)
_QUOTED = r""""(?:\\"|[^"])*"|'[^']*'"""
_ESCAPE = r"""\\[\s'"]"""
_IN_A_LINE = re.compile(rf"(?:{_ESCAPE}|{_QUOTED}|{INTERPOLATION.pattern}|\S)+")


class Word(NamedTuple):
    sign: str  # + adds the setting, and ~ removes it
    key: str
    text: str | None


def read_words(arguments: Sequence[str]) -> list[Word]:
    words: list[Word] = []
    for place, argument in enumerate(arguments):
        if (word := word_of(argument)) is None:
            raise TabuacoError(
                f"expected setting=value, not {argument!r}; {_hint(arguments, place)}"
            )
        words.append(word)
    return words


def word_of(argument: str) -> Word | None:
    match = _WORD.fullmatch(argument)
    return Word(*match.groups()) if match and (match[3] is not None or match[1] == "~") else None


def split_line(line: str) -> list[str]:
    """As a shell would, but backslashes stay, and so do the quotes of a list's items."""
    return [re.sub(f"{_ESCAPE}|{_QUOTED}", _as_meant, word) for word in _IN_A_LINE.findall(line)]


def _as_meant(match: re.Match[str]) -> str:
    text, before, after = match[0], match.string[: match.start()], match.string[match.end() :]
    if text.startswith("\\"):
        return text[1]
    if before.endswith(tuple("[({,:")) or (before.endswith("=") and after.startswith(",")):
        return text
    return text[1:-1].replace('\\"', '"') if text.startswith('"') else text[1:-1]


def _hint(arguments: Sequence[str], stray: int) -> str:
    """Most stray words come of a blank inside a setting."""
    first = stray if "".join(arguments[stray + 1 : stray + 2]).startswith("=") else stray - 1
    if first < 0:
        return "--help shows examples"
    joined = arguments[first]
    for piece in arguments[first + 1 :]:
        if word_of(piece):
            break
        is_open = joined.endswith(tuple(",=[(")) or piece.startswith(tuple(",=])"))
        joined += piece if is_open else f",{piece}"
    return f"a blank ends a setting, so write {joined} without one, or put quotes around it"
