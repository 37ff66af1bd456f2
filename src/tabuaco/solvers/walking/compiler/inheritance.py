"""Lets a compiled rule call `super()`, which numba does not know."""

import ast
import inspect
from contextlib import suppress
from types import CodeType, FunctionType

from tabuaco.solvers.walking.name_clashes import is_ours

# `super().weight(edge)` is rewritten to `__inherited__.weight(self, edge)`.
INHERITED = "__inherited__"
_REWRITTEN = "_code_without_super"


def remember_super_calls(cls: type) -> None:
    """Rewrite a new class's methods now, while their source is at hand and not yet edited."""
    for base in cls.__mro__:
        if not is_ours(base):
            for member in vars(base).values():
                if isinstance(member, FunctionType):
                    code_to_compile(member)


def code_to_compile(function: FunctionType) -> CodeType:
    """Return the function's code, without `super()` if its source can be found."""
    if "super" not in function.__code__.co_names:
        return function.__code__
    if _REWRITTEN not in vars(function):
        # The attribute travels with the function to workers that have no source.
        with suppress(OSError, SyntaxError, StopIteration):
            setattr(function, _REWRITTEN, _without_super(function.__code__))
    code: CodeType = getattr(function, _REWRITTEN, function.__code__)
    return code


def _without_super(code: CodeType) -> CodeType:
    """Compile the source of a method again, at its own lines of its own file."""
    lines, first_line = inspect.getsourcelines(code)
    # The `if` lets the method keep its indentation.
    module = ast.parse("if True:\n" + "".join(lines))
    ast.increment_lineno(module, first_line - 2)
    for node in ast.walk(module):
        match node:
            case ast.Call(func=ast.Attribute(value=ast.Call(func=ast.Name("super"))) as method):
                method.value = ast.copy_location(ast.Name(INHERITED, ast.Load()), node)
                receiver = ast.Name(code.co_varnames[0], ast.Load())
                node.args.insert(0, ast.copy_location(receiver, node))
    constants = compile(module, code.co_filename, "exec").co_consts
    return next(c for c in constants if isinstance(c, CodeType) and c.co_name == code.co_name)
