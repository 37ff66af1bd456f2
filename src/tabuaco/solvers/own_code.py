"""The code that a plug-in runs, which its version is a digest of."""

import ast
import inspect
import marshal
import sys
import sysconfig
from collections.abc import Iterator
from importlib.util import resolve_name
from pathlib import Path
from types import ModuleType

from tabuaco.errors import log
from tabuaco.solvers.protocol import Solver
from tabuaco.solvers.walking.colony import WalkingColony
from tabuaco.solvers.walking.compiler.recipe import own_sources

_LIBRARY_FOLDERS = [Path(sysconfig.get_path(name)) for name in ("stdlib", "purelib", "platlib")]
# By module: the spec of its latest import, and its source as it was first read since then.
_FIRST_SEEN: dict[str, tuple[object, bytes]] = {}


def own_code(solver: Solver) -> bytes:
    """Return the source of the plug-in's modules, and of its classes that have no file."""
    code = [_loaded_source(module) for module in own_modules(solver)]
    for cls in type(solver).__mro__:
        if not _has_file(sys.modules.get(cls.__module__)):
            code += _interactive_code(cls)
    return b"".join(code)


def own_modules(solver: Solver) -> list[ModuleType]:
    """List the plug-in's module, and those it imports that are in its package or not installed."""
    own_package = type(solver).__module__.partition(".")[0]
    found: dict[str, ModuleType] = {}
    waiting = [cls.__module__ for cls in type(solver).__mro__]
    if isinstance(solver, WalkingColony):
        # A notebook has no source from which to read what it imports.
        waiting += own_sources(type(solver)).modules
    while waiting:
        name = waiting.pop()
        module = sys.modules.get(name)
        package = name.partition(".")[0]
        if module is None or name in found or package == "tabuaco" or not _has_file(module):
            continue
        if package == own_package or not _is_installed(Path(str(module.__file__))):
            found[name] = module
            waiting += imported_by(module)
    return [found[name] for name in sorted(found)]


def imported_by(module: ModuleType) -> Iterator[str]:
    """Yield the names of what a module imports.

    They are read from its source, because `from helper import CONSTANT` leaves no other trace.
    """
    if Path(str(module.__file__)).suffix != ".py":
        return
    for node in ast.walk(ast.parse(_loaded_source(module))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and (module.__package__ or not node.level):
            parent = resolve_name("." * node.level + (node.module or ""), module.__package__)
            yield parent
            yield from (f"{parent}.{alias.name}" for alias in node.names)


def _loaded_source(module: ModuleType) -> bytes:
    """Return the file as it was first read since its import. A later edit is not what runs."""
    on_disk = Path(str(module.__file__)).read_bytes()
    spec, source = _FIRST_SEEN.get(module.__name__, (None, None))
    was_reloaded = spec is not module.__spec__
    if source is None or was_reloaded:
        _FIRST_SEEN[module.__name__] = (module.__spec__, on_disk)
        return on_disk
    if source != on_disk:
        log.warning(
            "%s has been edited, but the old code runs until it is reloaded", module.__file__
        )
    return source


def _interactive_code(cls: type) -> Iterator[bytes]:
    """Yield the methods and constants of a class from a notebook or a prompt."""
    for name, member in vars(cls).items():
        if inspect.isfunction(member):
            try:
                yield inspect.getsource(member).encode()
            except OSError:
                yield marshal.dumps(member.__code__, 2)
        elif isinstance(member, int | float | str) and not name.startswith("_"):
            yield f"{name}={member!r}".encode()


def _has_file(module: ModuleType | None) -> bool:
    return Path(getattr(module, "__file__", None) or "").is_file()


def _is_installed(path: Path) -> bool:
    return "site-packages" in path.parts or any(map(path.is_relative_to, _LIBRARY_FOLDERS))
