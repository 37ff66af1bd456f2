"""The entry point of every walking kernel. Each kernel is a copy with other `task` and `unpack`."""

from typing import Any

# A kernel's cache is named after the modules that this one imports, so it names all whose code can
# end up in a kernel without being part of a recipe.
from tabuaco.solvers.walking import loop, survey  # noqa: F401
from tabuaco.solvers.walking.compiler import translation  # noqa: F401
from tabuaco.solvers.walking.state import TrialArrays, WalkState

task: Any = None
unpack: Any = None


def enter(parameters: tuple[Any, ...], arrays: TrialArrays, argument: Any) -> Any:
    """Make `self` and the state from plain tuples, and run the task."""
    return task(unpack(parameters), WalkState(*arrays), argument)
