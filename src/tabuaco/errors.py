"""The one exception that users see, and the checks of settings that raise it."""

import difflib
import logging
from collections.abc import Iterable
from numbers import Integral, Real

log = logging.getLogger("tabuaco")


class TabuacoError(Exception):
    """Bad input or a failure of the surroundings. The message names the cause.

    Attributes
    ----------
    args : tuple of str
        The message, as for any exception.

    Examples
    --------
    >>> import tabuaco
    >>> try:
    ...     tabuaco.Rules(ants=0)
    ... except tabuaco.TabuacoError as error:
    ...     print(error)
    ants must be a whole number from 1 to 1,000,000, not 0
    """


class MissingExtraError(TabuacoError):
    """An optional library is not installed. The message names the extra that has it."""


class InvalidSolutionError(TabuacoError):
    """A solver's answer has failed its checker."""

    def __init__(self, fault: str) -> None:
        super().__init__(f"invalid solution: {fault}")


def whole_number(setting: str, value: object, low: int, high: int) -> int:
    """Return `value` as an int; 1e3 counts as whole, 2.5 and True do not."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise TabuacoError(
            f"{setting} must be a whole number from {low:,} to {high:,}, not {value!r}"
        )
    return int(value)


def fraction(setting: str, value: object) -> float:
    """Return `value` as a float, and refuse anything but a number from 0 to 1."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) <= 1:
        raise TabuacoError(f"{setting} must be a number from 0 to 1, not {value!r}")
    return float(value)


def positive_number(setting: str, value: object, high: int) -> float:
    """Return `value` as a float, and refuse anything but a number above 0, up to `high`."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) <= high:
        raise TabuacoError(f"{setting} must be a number above 0, up to {high:,}, not {value!r}")
    return float(value)


def flag(setting: str, value: object) -> bool:
    """Return `value`, and refuse anything but True and False."""
    if not isinstance(value, bool):
        raise TabuacoError(f"{setting} must be true or false, not {value!r}")
    return value


def one_of(setting: str, value: object, choices: Iterable[str]) -> str:
    """Return `value` if it is among `choices`. Otherwise refuse it, and suggest another."""
    choices = list(choices)
    if not isinstance(value, str) or value not in choices:
        raise TabuacoError(f"unknown {setting} {value!r}. {suggest(str(value), choices)}")
    return value


def suggest(name: str, choices: Iterable[str]) -> str:
    """Write a sentence that offers the nearest of `choices`, or all of them if none is near."""
    by_folded = {choice.casefold(): choice for choice in choices}
    nearest = difflib.get_close_matches(name.casefold(), by_folded, n=1)
    if nearest:
        return f"Did you mean {by_folded[nearest[0]]!r}?"
    return f"Choose from: {', '.join(by_folded.values())}."


def counted(count: int, noun: str) -> str:
    """Write a count with its noun, such as "1 edge" or "2,000 edges"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
