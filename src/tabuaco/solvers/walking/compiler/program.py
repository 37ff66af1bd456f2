"""Runs the loop with one solver's rules: compiled, or as plain Python for a debugger."""

import copy
import hashlib
import os
import threading
from collections.abc import Callable
from types import FunctionType
from typing import Any

import numba

from tabuaco.kernels.compiling import compiled
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.solvers.walking.compiler import entry
from tabuaco.solvers.walking.compiler.faults import DEBUG_VARIABLE, FaultLog
from tabuaco.solvers.walking.compiler.objects import unpacker
from tabuaco.solvers.walking.compiler.parameters import Shape, pack
from tabuaco.solvers.walking.compiler.recipe import Recipe
from tabuaco.solvers.walking.compiler.translation import Translator
from tabuaco.solvers.walking.memory import Memory, new_array
from tabuaco.solvers.walking.state import RuleError, TrialArrays, WalkState

# A task is a function of the solver, the state and one more argument, as `send_ants` is.
Task = Callable[[Any, WalkState, Any], Any]

_KERNELS: dict[tuple[Task, str, Shape], "_Kernel"] = {}
_KERNELS_LOCK = threading.Lock()


def runs_uncompiled() -> bool:
    """Tell whether the user has asked for plain Python. A notebook may do so at any time."""
    return bool(numba.config.DISABLE_JIT) or os.environ.get(DEBUG_VARIABLE, "0") not in ("", "0")


class Program:
    """A solver's rules, with the values that they read from `self` in one trial."""

    def __init__(
        self, solver: object, recipe: Recipe, settings: dict[str, Any], puzzle: Puzzle
    ) -> None:
        self._solver = solver
        self._recipe = recipe
        self.values = settings | _own_values(solver, recipe, settings, puzzle)
        self._packed, self._shape = pack(self.values, solver)

    def run(self, task: Task, arrays: TrialArrays, argument: Any) -> Any:
        """Return `task(solver, state, argument)`."""
        try:
            if runs_uncompiled():
                return task(self.plain_solver(), WalkState(*arrays), argument)
            return self._kernel(task).run(self._packed, arrays, argument)
        except RuleError as error:
            raise RuleError(f"{type(self._solver).__name__}: {error}") from None

    def with_own_memory(self) -> "Program":
        """Return a copy whose rules can change their arrays without effect on this one."""
        twin = copy.copy(self)
        twin.values = copy.deepcopy(self.values)
        twin._packed, twin._shape = pack(twin.values, self._solver)
        return twin

    def _kernel(self, task: Task) -> "_Kernel":
        key = (task, self._recipe.digest, self._shape)
        with _KERNELS_LOCK:
            if key not in _KERNELS or _KERNELS[key].has_failed:
                _KERNELS[key] = _Kernel(task, self._recipe, self._shape)
            return _KERNELS[key]

    def plain_solver(self) -> Any:
        """Return a copy of the solver on which rules find what they would find when compiled."""
        plain = copy.copy(self._solver)
        vars(plain).update(self.values | self._recipe.flags)
        for name, method in self._recipe.methods.items():
            vars(plain)[name] = method.__get__(plain)
        return plain


class _Kernel:
    """One task, compiled for one recipe and one shape of parameters."""

    def __init__(self, task: Task, recipe: Recipe, shape: Shape) -> None:
        self.has_failed = False
        self._own_rules = recipe.own_rules
        self._faults = FaultLog({name: recipe.methods[name] for name in recipe.own_rules})
        digest = hashlib.sha256(repr((recipe.digest, shape)).encode()).hexdigest()[:16]
        translator = Translator(recipe.solver_class, digest, self._faults)
        blueprint = translator.blueprint(recipe.methods, recipe.flags)
        scope = {
            "__name__": entry.__name__,
            "task": translator.translate(task),
            "unpack": unpacker(blueprint, shape),
            "WalkState": translator.translate(WalkState),
        }
        function = FunctionType(entry.enter.__code__, scope)
        # numba names the cached kernel after this. A closure would get a new name in each process.
        function.__qualname__ = f"{task.__name__}_{digest}"
        self._compiled: Any = compiled(function)

    def run(self, packed: tuple[Any, ...], arrays: TrialArrays, argument: Any) -> Any:
        """Run the kernel, compiling it first if need be, and word what goes wrong."""
        try:
            return self._compiled(packed, arrays, argument)
        except (RuleError, MemoryError):
            raise
        except Exception as error:
            if not self._own_rules:
                raise
            if self._faults.has_faults or not self._compiled.signatures:
                self.has_failed = True
                raise RuleError(self._faults.message(error)) from None
            raise RuleError(
                f"the rule {' or '.join(self._own_rules)} raised {type(error).__name__}: {error}. "
                f"With {DEBUG_VARIABLE}=1 the rules run uncompiled, and the error has its line."
            ) from None


def _own_values(
    solver: object, recipe: Recipe, settings: dict[str, Any], puzzle: Puzzle
) -> dict[str, Any]:
    """Return the attributes of the solver that the user's code may read, with fresh memory."""
    values = {}
    for name in sorted(recipe.attributes - settings.keys() - recipe.methods.keys()):
        if hasattr(solver, name):
            value = getattr(solver, name)
            values[name] = new_array(value, puzzle) if isinstance(value, Memory) else value
    return values
