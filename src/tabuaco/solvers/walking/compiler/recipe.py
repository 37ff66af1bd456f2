"""The rules of a solver's class, with digests of all the code and constants that they use."""

import dis
import hashlib
import inspect
from dataclasses import dataclass, fields, is_dataclass
from enum import Enum
from functools import cache, cached_property, lru_cache
from numbers import Number
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from tabuaco.solvers.walking.compiler.inheritance import code_to_compile
from tabuaco.solvers.walking.compiler.references import (
    Namespace,
    is_plain_function,
    names_in,
    nested_code,
    references_of,
)
from tabuaco.solvers.walking.memory import Memory
from tabuaco.solvers.walking.name_clashes import RULES, built_in_of, is_ours, own_rules_of
from tabuaco.solvers.walking.state import RuleError

_LOOP_METHODS = ("_next_arc", "_look_around", "_cost_of_claim", "_record_claim", "_end_iteration")


@dataclass(frozen=True, eq=False)
class Recipe:
    """What a kernel is made from."""

    solver_class: type
    methods: dict[str, Any]  # the rules, and the other methods that they or the loop call
    own_rules: tuple[str, ...]  # those that a user's class overrides
    attributes: frozenset[str]  # beyond the settings: those that rules may read from `self`
    digest: str  # of all code and constants

    @property
    def changes_any(self) -> bool:
        """Whether a user's class overrides any rule."""
        return bool(self.own_rules)

    @property
    def flags(self) -> dict[str, bool]:
        """What the loop reads from the solver to learn which of its shortcuts are safe."""
        return {
            "_has_own_rules": self.changes_any,
            "_has_own_weight": self.changes("weight"),
            "_has_own_choice": self.changes("choose"),
        }

    def changes(self, *rules: str) -> bool:
        """Tell whether a user's class overrides one of these rules."""
        return any(rule in self.own_rules for rule in rules)


def recipe_of(solver_class: type) -> Recipe:
    """Work out the recipe. A user's is never reused, since a notebook can change any helper."""
    built_in = _built_in_recipe(built_in_of(solver_class))
    own_rules = own_rules_of(solver_class)
    if not own_rules:
        return built_in
    reader = _Reader(solver_class, built_in.methods | own_rules, stops_at_ours=True)
    for name, rule in own_rules.items():
        _check_rule(solver_class, name, rule)
        reader.read_method(name, rule)
    return Recipe(
        solver_class=solver_class,
        methods=reader.methods,
        own_rules=tuple(own_rules),
        attributes=built_in.attributes | reader.attributes,
        digest=_digest([built_in.digest, *reader.parts]),
    )


class OwnSources(NamedTuple):
    """What a user's rules are made from, besides the solver's parameters."""

    modules: list[str]  # those whose functions the rules call
    digest: str  # of the constants, and of the code that no file holds


def own_sources(solver_class: type) -> OwnSources:
    """Follow a user's rules, and the properties and constants that they read from the class."""
    own_rules = own_rules_of(solver_class)
    if not own_rules:
        return OwnSources([], "")
    built_in = _built_in_recipe(built_in_of(solver_class))
    reader = _Reader(solver_class, built_in.methods | own_rules, stops_at_ours=True)
    for name, rule in own_rules.items():
        reader.read_method(name, rule)
    members = {
        name: member
        for base in reversed(solver_class.__mro__)
        if not is_ours(base)
        for name, member in vars(base).items()
    }
    for name in (*reader.methods, *(field.name for field in fields(solver_class))):
        members.pop(name, None)
    # A property may read further members.
    while names := sorted(reader.attributes.intersection(members)):
        for name in names:
            reader.read(_behind(members.pop(name)))
    return OwnSources(reader.modules, _digest(reader.parts_outside_files))


def _behind(member: Any) -> Any:
    """Return the function of a property, and any other member of a class as it is."""
    if isinstance(member, property):
        return member.fget
    return member.func if isinstance(member, cached_property) else member


@cache
def _built_in_recipe(solver_class: type) -> Recipe:
    """Work out a built-in's recipe. Colonies that differ only in settings get the same digest."""
    methods = {name: getattr(solver_class, name) for name in (*RULES, *_LOOP_METHODS)}
    reader = _Reader(solver_class, dict(methods), stops_at_ours=False)
    for name, method in methods.items():
        reader.read_method(name, method)
    members = inspect.getmembers_static(solver_class)
    memories = frozenset(name for name, member in members if isinstance(member, Memory))
    return Recipe(solver_class, reader.methods, (), memories, _digest(reader.parts))


@cache
def _digest_of_ours(function: FunctionType, solver_class: type) -> str:
    reader = _Reader(solver_class, {}, stops_at_ours=False)
    reader.read(function)
    return _digest(reader.parts)


def _check_rule(solver_class: type, name: str, rule: FunctionType) -> None:
    """Refuse a rule with the wrong arguments, or one that reads a parameter named like a rule."""
    code = rule.__code__
    most = code.co_argcount - 1
    least = most - len(rule.__defaults__ or ())
    label = f"{solver_class.__name__}: the rule {name}"
    if not least <= len(RULES[name]) <= most:
        raise RuleError(f"{label} must take (self, {', '.join(RULES[name])})")
    for owner, attribute in names_in(code).dotted:
        is_of_self = owner == code.co_varnames[0]
        if is_of_self and attribute in RULES and not callable(getattr(solver_class, attribute, 0)):
            raise RuleError(f"{label} reads the parameter {attribute}, which needs another name")


class _Reader:
    """Follows methods to all that they refer to, and describes each thing in words or bytes."""

    def __init__(self, solver_class: type, methods: dict[str, Any], stops_at_ours: bool) -> None:
        self.methods = methods
        self.attributes: set[str] = set()
        self.parts: list[object] = []
        self.parts_outside_files: list[object] = []
        self._solver_class = solver_class
        self._stops_at_ours = stops_at_ours
        self._places: dict[FunctionType, int] = {}

    @property
    def modules(self) -> list[str]:
        """List the modules of the functions that have been read."""
        return [function.__module__ for function in self._places if function.__module__]

    def read_method(self, name: str, method: Any) -> None:
        """Describe a method, or a static one."""
        self.methods[name] = method
        self.parts += [name, type(method).__name__]
        self.read(getattr(method, "__func__", method))

    def read(self, value: Any) -> None:
        """Describe a function, a namespace or a constant."""
        if isinstance(value, Namespace):
            self._read_all(value.members)
        elif not is_plain_function(value):
            self.parts.append(_described(value))
            self.parts_outside_files.append(self.parts[-1])
        elif self._stops_at_ours and is_ours(value):
            self.parts.append(_digest_of_ours(value, built_in_of(self._solver_class)))
        elif value in self._places:
            self.parts.append(self._places[value])
        else:
            self._places[value] = len(self._places)
            self._read_function(value)

    def _read_all(self, values: dict[str, Any]) -> None:
        for name, value in values.items():
            self.parts.append(name)
            self.read(value)

    def _read_function(self, function: FunctionType) -> None:
        code = code_to_compile(function)
        self.parts.append(_digest_of_code(code))
        if "__file__" not in function.__globals__:
            self.parts_outside_files.append(self.parts[-1])
        self.read((function.__defaults__, tuple((function.__kwdefaults__ or {}).items())))
        self._read_all(references_of(function, self._solver_class))
        attributes = names_in(code).attributes
        self.attributes.update(attributes)
        for name in attributes:
            if name not in self.methods and (method := self._method_named(name)):
                self.read_method(name, method)

    def _method_named(self, name: str) -> Any:
        for base in self._solver_class.__mro__:
            if name in vars(base):
                member = vars(base)[name]
                return member if isinstance(member, FunctionType | staticmethod) else None
        return None


@lru_cache(maxsize=4096)
def _digest_of_code(code: CodeType) -> str:
    """Digest what the code does. Its lines, its file and its docstring do not count."""
    return _digest(
        [
            (part.co_varnames, part.co_argcount, step.opname, _described(step.argval))
            for part in nested_code(code)
            for step in dis.get_instructions(part)
        ]
    )


def _described(constant: Any) -> object:
    """Describe a constant in a way that is the same in every process."""
    if constant is None or isinstance(constant, Number | np.generic | str | bytes | Enum | range):
        return repr(constant)
    if isinstance(constant, np.ndarray):
        return str(constant.dtype), constant.shape, hashlib.sha256(constant.tobytes()).hexdigest()
    if isinstance(constant, tuple | list):
        return getattr(constant, "_fields", None), [_described(item) for item in constant]
    if is_dataclass(constant) and not isinstance(constant, type):
        return [_described(getattr(constant, field.name)) for field in fields(constant)]
    if isinstance(constant, dict):
        return _described(list(constant.items()))
    if isinstance(constant, frozenset):
        return sorted(repr(item) for item in constant)
    if isinstance(constant, type) and issubclass(constant, Enum):
        return [repr(member) for member in constant]
    if isinstance(constant, ModuleType):
        return constant.__name__
    named = constant if hasattr(constant, "__name__") else type(constant)
    return getattr(named, "__module__", None), named.__name__


def _digest(parts: list[Any]) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]
