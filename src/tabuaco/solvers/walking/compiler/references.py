"""What a function refers to outside itself: helpers, constants, modules and inherited methods."""

import dis
import random
import sys
from collections.abc import Iterator
from contextlib import suppress
from enum import Enum
from functools import lru_cache
from itertools import pairwise
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import numpy as np
from numba.extending import is_jitted

from tabuaco.solvers.walking.compiler.inheritance import INHERITED, code_to_compile
from tabuaco.solvers.walking.marking import SHARED, VIEWS
from tabuaco.solvers.walking.name_clashes import is_ours
from tabuaco.solvers.walking.state import RuleError

# numba either knows a function of these packages, or cannot compile it.
_LIBRARIES = {"numpy", "numba", "scipy", *sys.stdlib_module_names}
_ATTRIBUTE_READS = ("LOAD_ATTR", "LOAD_METHOD")
_DEEPEST_NAMESPACE = 4  # as in package.module.Class.method


class Namespace(NamedTuple):
    """Stands in for a module or a class, with those of its members that a function names."""

    members: dict[str, Any]


class Names(NamedTuple):
    """The names in a piece of code."""

    variables: tuple[str, ...]  # global ones
    attributes: tuple[str, ...]
    dotted: frozenset[tuple[str, str]]  # each name with the attribute that is read from it


def nested_code(code: CodeType) -> Iterator[CodeType]:
    """Yield the code, and that of the functions and comprehensions within it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested_code(constant)


@lru_cache(maxsize=4096)
def names_in(code: CodeType) -> Names:
    """List the global variables and the attributes that the code reads."""
    instructions = [step for part in nested_code(code) for step in dis.get_instructions(part)]
    variables = {step.argval for step in instructions if step.opname == "LOAD_GLOBAL"}
    attributes = {step.argval for step in instructions if step.opname in _ATTRIBUTE_READS}
    dotted = frozenset(
        (owner.argval, step.argval)
        for owner, step in pairwise(instructions)
        if step.opname in _ATTRIBUTE_READS and isinstance(owner.argval, str)
    )
    return Names(tuple(sorted(variables)), tuple(sorted(attributes)), dotted)


def references_of(function: FunctionType, solver_class: type) -> dict[str, Any]:
    """Return the values of the variables that the function takes from outside, by name."""
    names = names_in(code_to_compile(function))
    scope = function.__globals__
    values = {name: scope[name] for name in names.variables if name in scope}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # The cell is still empty.
            values[name] = cell.cell_contents
    values.pop("__class__", None)
    for name, value in values.items():
        if _is_unseeded(value) or (value is np and (name, "random") in names.dotted):
            raise RuleError(
                f"{function.__qualname__} draws random numbers that the trial's seed does not "
                "govern; call ant.random(), edge.ant.random() or colony.random()"
            )
    references = {name: _resolved(value, names.attributes) for name, value in values.items()}
    if INHERITED in names.variables:
        references[INHERITED] = _inherited(function, solver_class, names.attributes)
    return references


def is_plain_function(value: object) -> bool:
    """Tell whether this is a function in Python that must be compiled for a rule to call it."""
    return isinstance(value, FunctionType) and not _is_library(value.__module__)


def _resolved(value: Any, attributes: tuple[str, ...], depth: int = 0) -> Any:
    """Replace a module or class by a Namespace, and a user's compiled function by its source."""
    if is_jitted(value) and not is_ours(value.py_func):
        # It is compiled again, with its indices checked.
        return value.py_func
    if not _is_namespace(value) or depth == _DEEPEST_NAMESPACE:
        return value
    present = (name for name in attributes if hasattr(value, name))
    return Namespace(
        {name: _resolved(getattr(value, name), attributes, depth + 1) for name in present}
    )


def _is_namespace(value: object) -> bool:
    if isinstance(value, ModuleType):
        return not _is_library(value.__name__)
    if not isinstance(value, type) or value in VIEWS or value in SHARED:
        return False
    is_known_to_numba = issubclass(value, BaseException | Enum | tuple)
    return not (is_known_to_numba or _is_library(value.__module__))


def _is_library(module: str | None) -> bool:
    return (module or "").partition(".")[0] in _LIBRARIES


def _is_unseeded(value: object) -> bool:
    """Tell whether this draws from a generator that numba would seed by itself."""
    if value is random or value is np.random:
        return True
    return isinstance(getattr(value, "__self__", None), random.Random | np.random.RandomState)


def _inherited(function: FunctionType, solver_class: type, names: tuple[str, ...]) -> Namespace:
    """Return the methods of these names that `super()` would find from within the function."""
    members: dict[str, Any] = {}
    is_past_owner = False
    for base in solver_class.__mro__:
        for name in names:
            if is_past_owner and isinstance(vars(base).get(name), FunctionType):
                members.setdefault(name, vars(base)[name])
        is_past_owner |= vars(base).get(function.__name__) is function
    return Namespace(members)
