"""From the words `setting=a,b` to the values that each setting takes."""

import glob
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

from hydra.core.override_parser import types as hydra_types
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException

from tabuaco.cli.config.folders import GROUPS, ConfigFolders
from tabuaco.cli.config.text_values import OUT_SETTINGS, TEXTS, text_values
from tabuaco.cli.config.unsupported import refuse_if_hydras_own
from tabuaco.errors import TabuacoError, suggest
from tabuaco.objectives.registry import OBJECTIVES
from tabuaco.objectives.rules import CLAIMS

MAX_CONDITIONS = 100_000
_CHOICES = {"claim": list(CLAIMS), "objective": list(OBJECTIVES)}
# A glob skips puzzle=file, which needs a path, and puzzle=hard, which is made for trees.
_NEVER_BY_GLOB = (("puzzle", "file"), ("puzzle", "hard"))
_WORD = re.compile(r"(\+{0,2}|~)([A-Za-z_][\w./@]*)(?:=(.*))?", re.DOTALL)
_parser = cache(OverridesParser.create)


class Word(NamedTuple):
    """One argument, such as `+key=text`, in its three pieces."""

    sign: str  # + adds the setting, and ~ removes it
    key: str
    text: str | None


class Override(NamedTuple):
    """The values that one setting takes in a sweep."""

    values: list[Any]
    sign: str = ""
    by_glob: frozenset[str] = frozenset()  # the values that a glob matched and no name asked for


Overrides = dict[str, Override]


def read_words(arguments: Sequence[str]) -> list[Word]:
    """Read each argument as a word, and refuse one that is no setting."""
    words: list[Word] = []
    for place, argument in enumerate(arguments):
        word = word_of(argument)
        if word is None:
            hint = _hint_for_stray(arguments, place)
            raise TabuacoError(f"expected setting=value, not {argument!r}; {hint}")
        words.append(word)
    return words


def word_of(argument: str) -> Word | None:
    """Split `key=text`, `+key=text` or `~key` into its pieces. Return None for anything else."""
    match = _WORD.fullmatch(argument)
    if match is None:
        return None
    word = Word(*match.groups())
    if word.text is None and word.sign != "~":
        return None
    return word


def _hint_for_stray(arguments: Sequence[str], stray: int) -> str:
    """Suggest the setting that was meant, since most stray words come of a blank inside one."""
    following = "".join(arguments[stray + 1 : stray + 2])
    first = stray if following.startswith("=") else stray - 1
    if first < 0:
        return "--help shows examples"
    joined = arguments[first]
    for piece in arguments[first + 1 :]:
        if word_of(piece):
            break
        has_separator = joined.endswith(tuple(",=[(")) or piece.startswith(tuple(",=])"))
        if not has_separator:
            joined += ","
        joined += piece
    return f"a blank ends a setting, so write {joined} without one, or put quotes around it"


def parse_overrides(
    words: Sequence[Word], folders: ConfigFolders, expand: Callable[[str, Overrides], str]
) -> Overrides:
    """Work out the values that each word gives its setting.

    `expand` resolves a value that cannot wait for its condition, under the other overrides.
    """
    overrides: Overrides = {}
    for word in words:
        sign, key, text = word
        if key not in OUT_SETTINGS:
            refuse_if_hydras_own(key)
        if key in overrides:
            raise TabuacoError(f"{key} is set twice; write {key}=a,b to sweep it")
        if text is not None and _must_expand_first(word):
            plain = [other for other in words if not _must_expand_first(other)]
            text = expand(text, parse_overrides(plain, folders, expand))
        if text == "":
            raise TabuacoError(f"{key} has no value")
        given = Override([]) if text is None else _parse_value(key, text, folders)
        if sign == "~":
            overrides[key] = _removal(key, given.values)
        else:
            overrides[key] = given._replace(sign=sign)
    return overrides


def is_interval(override: Override) -> bool:
    return isinstance(override.values[0], hydra_types.IntervalSweep)


def _must_expand_first(word: Word) -> bool:
    """Tell whether a word holds an interpolation that must be resolved before it is parsed."""
    _, key, text = word
    if text is None or "${" not in text or key in TEXTS:
        return False
    names_a_config = key in GROUPS
    calls_a_function = re.match(r"\w+\(", text) is not None  # such as range()
    # The environment gives text, which only parsing makes a number. A plug-in may want the text.
    may_be_text = re.fullmatch(r"solver\.(?!attraction\.|repulsion\.|local_search$).*", key)
    is_number_from_environment = "${oc.env:" in text and not may_be_text
    return names_a_config or calls_a_function or is_number_from_environment


def _removal(key: str, expected: list[Any]) -> Override:
    """Make the override of `~key` or `~key=value`.

    Its one value is the list `expected`, of what the setting must be for the removal to apply.
    That list is empty for `~key`.
    """
    if key == "experiment":
        return Override([None])
    if key in GROUPS:
        raise TabuacoError(
            f"~{key} would leave the run without a {key}; choose one with {key}=NAME"
        )
    return Override([expected], "~")


def _parse_value(key: str, text: str, folders: ConfigFolders) -> Override:
    """Read the right side of `key=text`, and match its names and globs with the key's choices."""
    if key in TEXTS:
        return Override(text_values(key, text))
    values = _hydra_values(key, text)
    choices = folders.options(key) if key in GROUPS else _CHOICES.get(key)
    if choices is None:
        if any(isinstance(value, hydra_types.Glob) for value in values):
            raise TabuacoError(f"{key} takes no glob; list its values with commas")
        return Override(values)
    is_no_experiment = key == "experiment" and values == [None]
    if is_no_experiment or "${" in text:
        return Override(values)
    names = [name for value in values for name in _matching_choices(key, value, choices)]
    return Override(names, by_glob=frozenset(name for name in names if name not in values))


def _hydra_values(key: str, text: str) -> list[Any]:
    """List the values that `text` gives in Hydra's grammar."""
    try:
        [parsed] = _parser().parse_overrides([f"{key}={text}"])
        values = list(islice(_swept_values(parsed), MAX_CONDITIONS + 1))
    except (HydraException, ArithmeticError, ValueError) as error:
        cause = "it ends with a comma" if text.endswith(",") else str(error).partition("\n")[0]
        raise TabuacoError(f"cannot read the value of {key}={text}: {cause}") from error
    if not 0 < len(values) <= MAX_CONDITIONS:
        raise TabuacoError(f"{key}={text} must give from 1 to {MAX_CONDITIONS:,} values")
    return values


def _swept_values(parsed: hydra_types.Override) -> Any:
    """Return an iterable of a parsed override's values.

    Unlike Hydra's `sweep_iterator`, this never shuffles, and it counts fractions in decimals, so
    that 0.7 + 0.1 is 0.8.
    """
    value = parsed.value()
    if isinstance(value, hydra_types.ChoiceSweep):
        return map(parsed._convert_value, value.list)
    if not isinstance(value, hydra_types.RangeSweep):
        return [value]
    steps = value.range()
    if isinstance(steps, range):
        return steps
    decimals = [Decimal(f"{number:.15g}") for number in (value.start, value.stop, value.step)]
    return hydra_types.FloatRange(*decimals)


def _matching_choices(key: str, value: object, choices: list[str]) -> list[str]:
    """List the choices that a name or a glob stands for, and refuse one that stands for none."""
    if isinstance(value, str) and glob.has_magic(value):
        value = hydra_types.Glob([value])
    if not isinstance(value, hydra_types.Glob):
        if str(value) not in choices:
            raise TabuacoError(
                f"unknown {key} {str(value)!r}. {suggest(str(value), choices)} "
                "A config of your own needs --config-dir."
            )
        return [str(value)]
    candidates = [name for name in choices if (key, name) not in _NEVER_BY_GLOB]
    matches = value.filter(candidates)
    if not matches:
        raise TabuacoError(f"the glob given for {key} matches none of: {', '.join(candidates)}")
    return matches
