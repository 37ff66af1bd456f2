"""A digest of all the code that a kernel can reach, under which the kernel is cached.

numba itself would miss a change in another file, such as that of a callee or of a constant, and
would compile again for a changed comment. This digest covers the kernel's file and every module
of tabuaco that it imports, directly or not. It leaves out comments, docstrings and layout.
"""

import ast
import hashlib
import json
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from tabuaco.kernels.cache_files import (
    PYTHON_TAG,
    candidate_folders,
    read_checked,
    writable_folder,
    write_checked,
)

PACKAGE_FOLDER = Path(__file__).parents[1]


class _Import(NamedTuple):
    """One import, in the terms of `from ..module import name`."""

    dots: int
    module: str
    name: str  # It is "*" where the importer can reach all that the module or package holds.


class _Summary(NamedTuple):
    """What the digest needs to know of one source file."""

    text_digest: str
    syntax_digest: str
    imports: list[_Import]


@cache
def code_digest(source: Path) -> str:
    """Return a digest of the code in a file, and in every module of ours that it can reach."""
    reached = {source}
    waiting = [source]
    while waiting:
        new = _imported_files(waiting.pop()) - reached
        reached |= new
        waiting += new
    # Paths stay out of the digest, so that a cache still serves when the package has moved.
    digests = [_summary(file).syntax_digest for file in (source, *sorted(reached))]
    return hashlib.sha256("".join(digests).encode()).hexdigest()[:12]


@cache
def _imported_files(source: Path) -> frozenset[Path]:
    """Return the files of ours that a file imports directly."""
    files: set[Path] = set()
    for dots, module, name in _summary(source).imports:
        start = source.parents[dots - 1] if dots else PACKAGE_FOLDER.parent
        files |= _files_behind(start, module, name)
    return frozenset(files)


@cache
def _files_behind(start: Path, module: str, name: str) -> frozenset[Path]:
    """Return the files that may define `name` in a module, which is found from `start`."""
    path = start.joinpath(*module.split("."))
    initialiser = path / "__init__.py"
    if not path.is_dir():
        files = [path.with_suffix(".py")]
    elif name == "*":
        files = list(path.rglob("*.py"))
    elif submodule_files := _files_behind(path, name, "*"):
        files = [initialiser, *submodule_files]
    else:
        # A package that imports its names lazily lists them in its stub.
        files = [initialiser, initialiser.with_suffix(".pyi")]
    return frozenset(file for file in files if file.is_file())


@cache
def _summary(source: Path) -> _Summary:
    """Return a file's summary, which is kept on disk because parsing would slow every start."""
    text = source.read_bytes()
    text_digest = hashlib.sha256(text).hexdigest()
    file_name = f"{source.name}-{PYTHON_TAG}.summary"
    for folder in candidate_folders(source):
        if stored := read_checked(folder / file_name):
            summary = _Summary(*json.loads(stored))
            if summary.text_digest == text_digest:
                return summary

    tree = ast.parse(text)
    summary = _Summary(text_digest, _syntax_digest(tree), list(_own_imports(tree)))
    if destination := writable_folder(source):
        with suppress(OSError):
            write_checked(destination / file_name, json.dumps(summary).encode())
    return summary


def _syntax_digest(tree: ast.Module) -> str:
    """Remove the docstrings from a syntax tree, and return a digest of what is left."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            node.body = [statement for statement in node.body if not _is_docstring(statement)]
    return hashlib.sha256(ast.dump(tree).encode()).hexdigest()


def _is_docstring(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)


def _own_imports(tree: ast.Module) -> Iterator[_Import]:
    """Yield the imports of our own modules, also those in functions and under conditions."""
    for found in _imports(tree):
        if found.dots or found.module.partition(".")[0] == PACKAGE_FOLDER.name:
            yield found


def _imports(tree: ast.Module) -> Iterator[_Import]:
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            for alias in node.names:
                yield _Import(node.level, node.module or "", alias.name)
        elif isinstance(node, ast.Import):
            for alias in node.names:
                # Without `as`, `import a.b` binds `a`, through which all of `a` can be reached.
                bound = alias.name if alias.asname else alias.name.partition(".")[0]
                yield _Import(0, bound, "*")
