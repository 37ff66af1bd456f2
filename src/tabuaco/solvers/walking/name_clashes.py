"""Subclasses that use the name of a rule, or of a later setting, for something of their own.

Users could subclass the colonies before these had rules, a `walk` or an `alpha`. Such a class must
behave as it did. Its own names were of use mainly to its own `solve`, which is what gives it away.
"""

import dataclasses
import difflib
import inspect
import sys
from functools import cache
from types import FunctionType, MemberDescriptorType
from typing import Any, ClassVar

from tabuaco.solvers.protocol import LATER

# Each rule, with the names of its arguments after `self`.
RULES = {
    "weight": ("edge",),
    "choose": ("ant",),
    "step": ("ant", "edge"),
    "is_dead_end": ("ant",),
    "mark": ("ant",),
    "deposit": ("colony",),
    "evaporate": ("colony",),
    "restart": ("colony",),
}


def is_ours(defined: Any) -> bool:
    """Tell whether tabuaco defines this class or function."""
    return (defined.__module__ or "").partition(".")[0] == "tabuaco"


def built_in_of(cls: type) -> type:
    """Return the built-in colony that a class is, or derives from."""
    return next(base for base in cls.__mro__ if is_ours(base))


def own_rules_of(cls: type) -> dict[str, FunctionType]:
    """Return the rules that a user's class overrides, by name."""
    rules: dict[str, FunctionType] = {}
    for base in cls.__mro__:
        if is_ours(base):
            break
        for name, member in vars(base).items():
            if name in RULES and _is_rule(cls, name, member):
                rules.setdefault(name, member)
    return {name: rules[name] for name in RULES if name in rules}


def near_misses_of(cls: type) -> dict[str, str]:
    """Return the user's methods whose names are nearly a rule's, each with that rule."""
    own_bases = (base for base in cls.__mro__ if not is_ours(base))
    methods = (name for base in own_bases for name, m in vars(base).items() if callable(m))
    return {
        name: rule
        for name in methods
        if name not in RULES and not name.startswith("_")
        for rule in difflib.get_close_matches(name.lower(), RULES, n=1, cutoff=0.7)
    }


def setting(solver: Any, name: str) -> Any:
    """Return a setting of a built-in colony, or its default if a subclass has taken its name."""
    taken = taken_settings(solver)
    return taken[name] if name in taken else getattr(solver, name)


def taken_settings(solver: object) -> dict[str, Any]:
    """Return the defaults of the later settings whose names mean something else to the solver."""
    cls: type = type(solver)
    return _taken_in(cls)


@cache
def _taken_in(cls: type) -> dict[str, Any]:
    if own_rules_of(cls):
        return {}  # The class was written with the rules and their settings in view.
    taken = {}
    for name, default in _later_settings(cls).items():
        owner = next(base for base in cls.__mro__ if _defines(base, name))
        if is_ours(owner):
            continue
        own = vars(owner).get(name)
        if isinstance(own, MemberDescriptorType):
            own = vars(owner).get("__dataclass_fields__", {}).get(name)
        if isinstance(own, dataclasses.Field):
            own = own.default
        if isinstance(own, Unshadowed) or has_own_solve(cls) or not _are_alike(own, default):
            taken[name] = default
    return taken


def keep_own_names(cls: type) -> None:
    """Keep what a new subclass inherits from interfering with names of its own."""
    annotated = _annotated_names(cls)
    for name in (*RULES, *_later_settings(cls)):
        if name in annotated and name not in vars(cls):
            # Otherwise a dataclass would take what it inherits for the field's default.
            setattr(cls, name, dataclasses.MISSING)
    for name in _taken_in.__wrapped__(cls):
        owner = next(base for base in cls.__mro__ if _defines(base, name))
        if name not in _annotated_names(owner):
            setattr(cls, name, Unshadowed(vars(owner)[name]))
    if not _later_settings(cls).keys().isdisjoint(annotated):
        _keep_order_of_fields(cls)


def _keep_order_of_fields(cls: Any) -> None:
    """Keep a field that has a later setting's name in its place among the positional arguments.

    A dataclass orders its fields by the most distant base that names each. So the class gets one
    more base, which only names them in the order that they would have without the later settings.
    """
    inherited = [field.name for field in dataclasses.fields(cls) if field.metadata != LATER]
    names = dict.fromkeys([*inherited, *_annotated_names(cls)])
    order = dataclasses.make_dataclass("FieldOrder", [(n, ClassVar) for n in names], frozen=True)
    cls.__bases__ = (*cls.__bases__, order)


def is_unshadowed(cls: type, name: str) -> bool:
    """Tell whether the name of an inherited field stands for a method or constant of the class."""
    return isinstance(inspect.getattr_static(cls, name, None), Unshadowed)


class Unshadowed:
    """A method or constant with a later setting's name, which `__init__` must not cover up."""

    def __init__(self, member: Any) -> None:
        self._member = member

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        if hasattr(self._member, "__get__"):
            return self._member.__get__(instance, owner)
        return self._member

    def __set__(self, instance: object, value: object) -> None:
        pass


def _later_settings(cls: type) -> dict[str, Any]:
    """Return the defaults of the settings that the class's built-in gained after its release."""
    declared = dataclasses.fields(built_in_of(cls))
    return {field.name: field.default for field in declared if field.metadata == LATER}


def _is_rule(cls: type, name: str, member: object) -> bool:
    """Tell whether a member that has a rule's name overrides that rule."""
    if not isinstance(member, FunctionType):
        return False
    code = member.__code__
    return not has_own_solve(cls) or code.co_varnames[1 : code.co_argcount] == RULES[name]


def has_own_solve(cls: Any) -> bool:
    """Tell whether a user's class overrides `solve`."""
    return not is_ours(cls.solve)


def _defines(cls: type, name: str) -> bool:
    """Tell whether the class's body has this name. `slots=True` adds inherited fields to `vars`."""
    is_slot = isinstance(vars(cls).get(name), MemberDescriptorType)
    return name in _annotated_names(cls) or (name in vars(cls) and not is_slot)


def _are_alike(one: object, other: object) -> bool:
    """Tell whether two values are of one kind. Whole numbers count as floats."""
    return type(one) is type(other) or {type(one), type(other)} == {int, float}


def _annotated_names(cls: type) -> list[str]:
    if sys.version_info >= (3, 14):
        import annotationlib

        return list(annotationlib.get_annotations(cls, format=annotationlib.Format.FORWARDREF))
    return list(inspect.get_annotations(cls))
