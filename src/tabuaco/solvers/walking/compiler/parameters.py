"""The values that rules read from `self`, as the plain tuples that a kernel can be given."""

import dataclasses
import hashlib
from collections.abc import Mapping
from functools import lru_cache
from numbers import Integral, Real
from typing import Any

import numpy as np

from tabuaco.kernels.arrays import frozen
from tabuaco.solvers.pheromone import Pheromone

# A shape says how to read a packed value. That of a number or an array is None, and that of text is
# TEXT. That of an object is a tuple with the name and the shape of each attribute.
Shape = str | tuple[tuple[str, Any], ...] | None
TEXT = "text"
_INT64 = range(-(2**63), 2**63)


class UnfitValueError(Exception):
    """A kernel cannot be given this value."""


def pack(values: Mapping[str, Any], owner: object) -> tuple[tuple[Any, ...], Shape]:
    """Return those attributes of `owner` that a kernel can take, and their shape.

    Another value is left out. That is a fault only if a rule really reads it.
    """
    owner_class: type = type(owner)
    floats = _float_fields(owner_class)
    packed = []
    shapes = []
    for name in sorted(values):
        try:
            item, shape = _pack_value(values[name], name in floats)
        except UnfitValueError:
            continue
        packed.append(item)
        shapes.append((name, shape))
    return tuple(packed), tuple(shapes)


@lru_cache(maxsize=1024)
def code_of(text: str) -> int:
    """Return the number that stands for a text in compiled code, which can only compare texts."""
    return int.from_bytes(hashlib.sha256(text.encode(errors="replace")).digest()[:7])


def _pack_value(value: Any, is_float: bool) -> tuple[Any, Shape]:
    if type(value) in (bool, float) or isinstance(value, np.ndarray):
        return value, None
    if isinstance(value, str):
        return code_of(value), TEXT
    if type(value) is Pheromone:
        return _pack_pheromone(value)
    if isinstance(value, np.bool_):
        return bool(value), None
    # With `fear: float`, fear=1 and fear=1.5 must share a kernel.
    if isinstance(value, Integral) and not is_float and int(value) in _INT64:
        return int(value), None
    if isinstance(value, Real):
        return float(value), None
    if isinstance(value, list | tuple) and all(isinstance(item, Real) for item in value):
        return frozen(np.array(value)), None
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return _pack_dataclass(value)
    raise UnfitValueError


def _pack_dataclass(value: Any) -> tuple[Any, Shape]:
    fields = dataclasses.fields(value)
    return pack({field.name: getattr(value, field.name) for field in fields}, value)


# Every trial packs two of these, which would take as long as a few thousand steps.
_pack_pheromone = lru_cache(maxsize=1024)(_pack_dataclass)


@lru_cache(maxsize=1024)
def _float_fields(cls: type) -> frozenset[str]:
    """Return the fields that are floats by their annotation or by their default."""
    fields = dataclasses.fields(cls) if dataclasses.is_dataclass(cls) else ()
    return frozenset(
        field.name
        for field in fields
        if field.type in (float, "float") or isinstance(field.default, float)
    )
