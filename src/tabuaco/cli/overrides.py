"""From `setting=a,b` to the values that the setting takes, by Hydra's grammar."""

import fnmatch
import glob
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import (
    ChoiceSweep,
    FloatRange,
    Glob,
    IntervalSweep,
    QuotedString,
    RangeSweep,
)
from hydra.errors import HydraException

from tabuaco.cli.folders import GROUPS, ConfigFolders
from tabuaco.cli.run_arguments import OUT_SETTINGS
from tabuaco.cli.texts import TEXTS, text_values
from tabuaco.cli.unsupported import refuse_if_hydras_own
from tabuaco.cli.words import Word
from tabuaco.errors import TabuacoError, one_of
from tabuaco.objectives.registry import OBJECTIVES
from tabuaco.objectives.rules import CLAIMS

MAX_CONDITIONS = 100_000
_CHOICES = {"claim": list(CLAIMS), "objective": list(OBJECTIVES)}
# The one is nothing without its path, and the other is made for trees.
_NEVER_BY_GLOB = (("puzzle", "file"), ("puzzle", "hard"))
_parser = cache(OverridesParser.create)


class Override(NamedTuple):
    values: list[Any]
    sign: str = ""
    by_glob: frozenset[str] = frozenset()  # the values that no name asked for


Overrides = dict[str, Override]


class Removal(NamedTuple):
    """The value of ~key, or of ~key=value, which insists on what it removes."""

    expected: list[Any]


def parse_overrides(
    words: Sequence[Word], folders: ConfigFolders, expand: Callable[[str], str]
) -> Overrides:
    """`expand` resolves the interpolations of a value that cannot wait for its condition."""
    overrides: Overrides = {}
    for word in words:
        sign, key, text = word
        if key not in OUT_SETTINGS:
            refuse_if_hydras_own(key)
        if key in overrides:
            raise TabuacoError(f"{key} is set twice; write {key}=a,b to sweep it")
        if text is not None and must_expand_first(word):
            text = expand(text)
        if text == "":
            raise TabuacoError(f"{key} has no value")
        given = Override([]) if text is None else _override(key, text, folders)
        overrides[key] = _removal(key, given.values) if sign == "~" else given._replace(sign=sign)
    return overrides


def must_expand_first(word: Word) -> bool:
    """A config's name, an argument of range(), and a number that the environment gives as text."""
    _, key, text = word
    if text is None or "${" not in text or key in TEXTS:
        return False
    may_be_text = re.fullmatch(r"solver\.(?!attraction\.|repulsion\.|local_search$).*", key)
    from_environment = "${oc.env:" in text and not may_be_text
    return key in GROUPS or from_environment or bool(re.match(r"\w+\(", text))


def _removal(key: str, expected: list[Any]) -> Override:
    if key == "experiment":
        return Override([None])
    if key in GROUPS:
        raise TabuacoError(
            f"~{key} would leave the run without a {key}; choose one with {key}=NAME"
        )
    return Override([Removal(expected)], "~")


def _override(key: str, text: str, folders: ConfigFolders) -> Override:
    if key in TEXTS:
        return Override(text_values(key, text))
    values = _hydra_values(key, text)
    choices = folders.options(key) if key in GROUPS else _CHOICES.get(key)
    if choices is None and any(isinstance(value, Glob) for value in values):
        raise TabuacoError(f"{key} takes no glob; list its values with commas")
    if choices is None or (key == "experiment" and values == [None]) or "${" in text:
        return Override(values)
    names = [name for value in values for name in _matching(key, value, choices)]
    return Override(names, by_glob=frozenset(name for name in names if name not in values))


def _hydra_values(key: str, text: str) -> list[Any]:
    try:
        value = _parser().parse_overrides([f"{key}={text}"])[0].value()
        if isinstance(value, RangeSweep):
            values = list(islice(_steps(value), MAX_CONDITIONS + 1))
        else:
            values = _plain(value.list) if isinstance(value, ChoiceSweep) else [value]
    except (HydraException, ArithmeticError, ValueError) as error:
        cause = "it ends with a comma" if text.endswith(",") else str(error).partition("\n")[0]
        raise TabuacoError(f"cannot read the value of {key}={text}: {cause}") from error
    if not 0 < len(values) <= MAX_CONDITIONS:
        raise TabuacoError(f"{key}={text} must give from 1 to {MAX_CONDITIONS:,} values")
    return values


def is_interval(override: Override) -> bool:
    return isinstance(override.values[0], IntervalSweep)


def _steps(sweep: RangeSweep) -> Any:
    """Fractions count in decimals, as they were written, so that 0.7 + 0.1 is 0.8."""
    if isinstance(steps := sweep.range(), range):
        return steps
    return FloatRange(*(Decimal(f"{end:.15g}") for end in (sweep.start, sweep.stop, sweep.step)))


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return {_plain(key): _plain(item) for key, item in value.items()}
    return value.text if isinstance(value, QuotedString) else value


def _matching(key: str, value: object, choices: list[str]) -> list[str]:
    candidates = [name for name in choices if (key, name) not in _NEVER_BY_GLOB]
    if isinstance(value, Glob):
        matches = value.filter(candidates)
    elif isinstance(value, str) and glob.has_magic(value):
        matches = fnmatch.filter(candidates, value)
    else:
        return [one_of(key, str(value), choices)]
    if not matches:
        raise TabuacoError(f"the glob given for {key} matches none of: {', '.join(candidates)}")
    return matches
