"""Copies plain functions so that all that they refer to is compiled. The originals stay plain."""

import dataclasses
import inspect
from collections.abc import Mapping
from types import CellType, FunctionType, ModuleType
from typing import Any

from tabuaco.kernels.compiling import inlined_only
from tabuaco.solvers.walking.compiler.faults import FaultLog
from tabuaco.solvers.walking.compiler.inheritance import INHERITED, code_to_compile
from tabuaco.solvers.walking.compiler.objects import Blueprint, constructor, expect_false
from tabuaco.solvers.walking.compiler.references import (
    Namespace,
    is_plain_function,
    names_in,
    references_of,
)
from tabuaco.solvers.walking.marking import SHARED, VIEWS, rarely
from tabuaco.solvers.walking.name_clashes import is_ours

# All kernels of a process share what they can, so that it is compiled once.
_OUR_FUNCTIONS: dict[FunctionType, Any] = {}
_CONSTRUCTORS: dict[type, Any] = {}


class Translator:
    """Translates the functions of one solver's kernel."""

    def __init__(self, solver_class: type, digest: str, faults: FaultLog) -> None:
        self._digest = digest
        self._solver_class = solver_class
        self._faults = faults
        self._own_functions: dict[FunctionType, Any] = {}

    def translate(self, value: Any) -> Any:
        """Return what compiled code should see in place of this value."""
        if isinstance(value, Namespace):
            module = ModuleType("namespace")
            vars(module).update(self._translate_all(value.members))
            return module
        if value is rarely:
            return expect_false
        if is_plain_function(value):
            return self._function(value)
        if isinstance(value, type) and (value in VIEWS or value in SHARED):
            return self._class(value)
        return value

    def blueprint(self, members: Mapping[str, Any], flags: Mapping[str, bool]) -> Blueprint:
        """Make the blueprint of a solver from its methods."""
        methods = {key: m for key, m in members.items() if isinstance(m, FunctionType)}
        static = {key: m.__func__ for key, m in members.items() if isinstance(m, staticmethod)}
        return Blueprint(
            f"Solver_{self._digest}",
            self._translate_all(methods),
            self._translate_all(static),
            flags=flags,
        )

    def _translate_all(self, values: Mapping[str, Any]) -> dict[str, Any]:
        return {name: self.translate(value) for name, value in values.items()}

    def _function(self, function: FunctionType) -> Any:
        code = code_to_compile(function)
        # What `super()` finds depends on the solver's class.
        is_general = is_ours(function) and INHERITED not in names_in(code).variables
        known = _OUR_FUNCTIONS if is_general else self._own_functions
        if function in known:
            return known[function]
        # Loading a cached kernel imports the modules of its functions, so none may be the user's.
        scope = {"__name__": function.__module__ if is_ours(function) else __name__}
        cells = {name: CellType() for name in code.co_freevars}
        copy = FunctionType(code, scope, None, function.__defaults__, tuple(cells.values()))
        copy.__kwdefaults__ = function.__kwdefaults__
        copy.__qualname__ = function.__qualname__
        if not is_general:
            # Symbols are named after this, and two versions of a helper must not share one.
            copy.__qualname__ += f"_{self._digest}"
        # It is entered before its references are, since these may lead back to it.
        known[function] = inlined_only(copy, check_bounds=not is_ours(function))
        if not is_ours(function):
            self._faults.watch(known[function], function)
        scope |= self._translate_all(references_of(function, self._solver_class))
        for name, cell in cells.items():
            cell.cell_contents = scope.get(name)
        return known[function]

    def _class(self, cls: type) -> Any:
        if cls in _CONSTRUCTORS:
            return _CONSTRUCTORS[cls]
        members = dict(inspect.getmembers_static(cls))
        methods = {
            name: member
            for name, member in members.items()
            if isinstance(member, FunctionType) and not name.startswith("__")
        }
        properties = {name: m for name, m in members.items() if isinstance(m, property)}
        getters = {name: member.fget for name, member in properties.items()}
        setters = {name: member.fset for name, member in properties.items() if member.fset}
        blueprint = Blueprint(
            cls.__name__, methods, getters=getters, setters=setters, is_shared=cls in SHARED
        )
        fields = dataclasses.fields(cls)
        defaults = [field.default for field in fields if field.default is not dataclasses.MISSING]
        # It is entered before its members are translated, since these may lead back to it.
        _CONSTRUCTORS[cls] = constructor(blueprint, [field.name for field in fields], defaults)
        for functions in (methods, getters, setters):
            functions |= self._translate_all(functions)
        return _CONSTRUCTORS[cls]
