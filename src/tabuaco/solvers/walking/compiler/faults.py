"""Short messages for rules that cannot be compiled. numba's own run to pages."""

import linecache
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from types import FunctionType
from typing import Any

from numba import types

from tabuaco.errors import suggest
from tabuaco.solvers.walking.marking import VIEWS

DEBUG_VARIABLE = "TABUACO_DEBUG_RULES"
_NUMBERS = (types.Number, types.Boolean)
# By rule: what it must return, in words, and the test of the type that it does return.
_RESULTS: dict[str, tuple[str, Callable[[Any], bool]]] = {
    "weight": ("a number", lambda result: isinstance(result, _NUMBERS)),
    "choose": ("an edge", lambda result: result.name == "Edge"),
    "is_dead_end": ("True or False", lambda result: isinstance(result, _NUMBERS)),
}
_UNKNOWN_ATTRIBUTE = re.compile(r"Unknown attribute '(\w+)' of type (\w+)")
# Each pattern in numba's message, with what it means for a rule.
_REASONS = {
    r"NRT required|requires? NRT": "a rule cannot make arrays, lists or texts; declare a Memory",
    r"Untyped global name 'super'": "super() needs a source file; call TabuAco.weight(self, edge) "
    "or the like",
    r"Untyped global name '(\w+)'": r"compiled code cannot use \1",
    r"NameError: (name '\w+' is not defined)": r"\1",
    r"No implementation of function Function\(<(?:built-in |u)?(?:function|func|class) '?([\w.]+)"
    r"[^\n]*\n\s*>>> \w*([^\n]*)": r"compiled code has no \1\2",
    r"Cannot resolve setattr: \(\w+\)\.(\w+)": r"\1 cannot be set; what a rule changes belongs in "
    "a Memory",
}


class FaultLog:
    """Notes why the user's functions fail, as numba compiles them one within another."""

    def __init__(self, rules: Mapping[str, FunctionType]) -> None:
        self._rules = {function: name for name, function in rules.items()}
        self._compiling: list[FunctionType] = []
        self._first: str | None = None

    @property
    def has_faults(self) -> bool:
        """Whether any function has failed to compile."""
        return self._first is not None

    def watch(self, kernel: Any, function: FunctionType) -> None:
        """Look at every attempt to compile this function of the user's."""
        compile_for = kernel.compile

        def watched(signature: Any) -> Any:
            self._compiling.append(function)
            try:
                entry_point = compile_for(signature)
                self._check_result(function, kernel.nopython_signatures[-1].return_type)
                return entry_point
            except Exception as error:
                self._note(function, error)
                raise
            finally:
                self._compiling.pop()

        kernel.compile = watched

    def message(self, error: Exception) -> str:
        """Say why the kernel could not be compiled."""
        fault = self._first or f"its rules cannot be compiled: {_reason(error)}"
        sentence = fault if fault.endswith("?") else f"{fault}."
        return f"{sentence} With {DEBUG_VARIABLE}=1 the rules run uncompiled."

    def _check_result(self, function: FunctionType, result: Any) -> None:
        rule = self._rules.get(function)
        if rule in _RESULTS:
            wanted, fits = _RESULTS[rule]
            if not fits(result):
                raise TypeError(f"it must always return {wanted}, but returns {result}")

    def _note(self, function: FunctionType, error: Exception) -> None:
        """Keep the first fault, which is the innermost. One in a library counts as its caller's."""
        file = function.__code__.co_filename
        outermost = self._compiling[0]
        in_library = "site-packages" in file and file != outermost.__code__.co_filename
        if self._first or in_library:
            return
        line = _line_of(error, function)
        source = linecache.getline(file, line).strip()
        place = f"{Path(file).name}, line {line}" + (f": {source}" if source else "")
        rule = self._rules.get(outermost, outermost.__name__)
        self._first = f"the rule {rule} cannot be compiled ({place}): {_reason(error)}"


def _line_of(error: Exception, function: FunctionType) -> int:
    """Return the function's line that numba blames, or else its first."""
    code = function.__code__
    own_lines = {line for _, _, line in code.co_lines()}
    pattern = re.escape(Path(code.co_filename).name) + r'(?:", line | \()(\d+)'
    blamed = (int(line) for line in re.findall(pattern, str(error)))
    return next((line for line in blamed if line in own_lines), code.co_firstlineno)


def _reason(error: Exception) -> str:
    """Boil numba's message down to one clause."""
    text = re.sub(r"\x1b\[[\d;]*m", "", str(error))
    if unknown := _UNKNOWN_ATTRIBUTE.search(text):
        return _lacks_attribute(*unknown.groups())
    for pattern, reason in _REASONS.items():
        if found := re.search(pattern, text):
            return found.expand(reason)
    lines = (line.strip() for line in text.splitlines())
    telling = (line for line in lines if line and not line.startswith("Failed in nopython"))
    return next(telling, type(error).__name__).rstrip(".")[:200]


def _lacks_attribute(name: str, owner: str) -> str:
    for cls in VIEWS:
        if cls.__name__ == owner:
            public = [member for member in vars(cls) if not member.startswith("_")]
            return f"{owner.lower()} has no {name}. {suggest(name, public).rstrip('.')}"
    if owner.startswith("Solver_"):
        kinds = "a number, a text, a list of numbers, a dataclass, a Memory or a method"
        return f"self.{name} is missing, or is not {kinds}"
    return f"compiled code knows no attribute {name} of {owner}"
