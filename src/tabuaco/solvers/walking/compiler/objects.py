"""Teaches numba objects with fields, properties and methods that cost nothing at run time.

numba's own `jitclass` allocates its instances, counts references to them, and cannot be cached.
These objects are plain structs, which disappear once the functions that use them are inlined.
"""

# numba's decorators have no types.
# mypy: disable-error-code="untyped-decorator"

import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.errors import TypingError
from numba.core.imputils import RefType, iternext_impl
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    overload,
    register_model,
)

from tabuaco.solvers.walking.compiler.parameters import TEXT, Shape, code_of


@dataclass(frozen=True, eq=False)
class Blueprint:
    """A class as compiled code knows it. Its functions are compiled ones."""

    name: str
    methods: Mapping[str, Any] = field(default_factory=dict)
    static_methods: Mapping[str, Any] = field(default_factory=dict)
    getters: Mapping[str, Any] = field(default_factory=dict)
    setters: Mapping[str, Any] = field(default_factory=dict)
    flags: Mapping[str, bool] = field(default_factory=dict)  # constants, which LLVM folds away
    is_shared: bool = False  # If so, a value is a pointer to the struct.

    def __post_init__(self) -> None:
        for name in self.methods:
            _teach_method(name)


_TEXT = Blueprint("text")
_SETTINGS = Blueprint("settings")


class ObjectType(types.Type):  # type: ignore[misc]
    """numba's type for an object of a blueprint, with fields of certain types."""

    def __init__(self, blueprint: Blueprint, fields: Mapping[str, Any]) -> None:
        self.blueprint = blueprint
        self.fields = dict(fields)
        self.struct = types.Tuple(list(fields.values()))
        super().__init__(blueprint.name)

    @property
    def key(self) -> tuple[Any, ...]:
        return self.blueprint, tuple(self.fields.items())

    @property
    def mangling_args(self) -> tuple[str, tuple[int]]:
        # This keeps the symbols of compiled functions short, and distinct for distinct fields.
        return self.blueprint.name, (self._code,)


class SeriesType(ObjectType, types.IterableType):  # type: ignore[misc]
    """The type of an object with `_start`, `_count`, `_item` and `_after`: see `Series`."""

    item_type: Any = None

    @property
    def iterator_type(self) -> "CursorType":
        return CursorType(self)


class CursorType(types.SimpleIteratorType):  # type: ignore[misc]
    """The type of a loop's position in a series."""

    def __init__(self, series: SeriesType) -> None:
        self.series = series
        super().__init__(f"iter({series})", series.item_type)

    @property
    def key(self) -> SeriesType:
        return self.series


@register_model(SeriesType)
@register_model(ObjectType)
class _ObjectModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, object_type: ObjectType) -> None:
        struct = object_type.struct
        content = types.CPointer(struct) if object_type.blueprint.is_shared else struct
        super().__init__(manager, object_type, [("content", content)])


@register_model(CursorType)
class _CursorModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, cursor_type: CursorType) -> None:
        number = types.EphemeralPointer(types.int64)
        members = [("series", cursor_type.series), ("cursor", number), ("left", number)]
        super().__init__(manager, cursor_type, members)


# Making objects


def constructor(blueprint: Blueprint, names: Sequence[str], defaults: Sequence[Any]) -> Any:
    """Return what compiled code calls in place of a class. The last fields have the defaults."""

    def construct(typing: Any, *given: Any) -> Any:
        given = tuple(types.unliteral(argument) for argument in given)
        default_types = [typing.resolve_value_type(default) for default in defaults]
        fields = dict(zip(names, (*given, *default_types), strict=True))
        if "_item" in blueprint.methods:
            made = SeriesType(blueprint, fields)
            item = _signature(typing, blueprint.methods["_item"], made, types.int64)
            made.item_type = item.return_type
        else:
            made = ObjectType(blueprint, fields)

        def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
            values = cgutils.unpack_tuple(builder, arguments[0], len(given))
            values += map(context.get_constant, default_types, defaults)
            return _make(context, builder, made, values)

        return made(types.StarArgTuple.from_types(given)), generate

    return intrinsic(construct)


def unpacker(blueprint: Blueprint, shape: Shape) -> Any:
    """Return a function by which compiled code makes an object of what `pack` has packed."""

    def unpack(_typing: Any, packed: Any) -> Any:
        made = _type_of_packed(blueprint, shape, packed)

        def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
            return _from_packed(context, builder, made, arguments[0])

        return made(packed), generate

    return intrinsic(unpack)


def _type_of_packed(blueprint: Blueprint, shape: Shape, packed: Any) -> Any:
    if shape is None:
        return packed
    if isinstance(shape, str):
        return ObjectType(_TEXT, {TEXT: packed})
    fields = {
        name: _type_of_packed(_SETTINGS, inner_shape, item)
        for (name, inner_shape), item in zip(shape, packed, strict=True)
    }
    return ObjectType(blueprint, fields)


def _from_packed(context: Any, builder: Any, made: Any, packed: Any) -> Any:
    if not isinstance(made, ObjectType):
        return packed
    if made.blueprint is _TEXT:
        return _make(context, builder, made, [packed])
    values = [
        _from_packed(context, builder, field_type, builder.extract_value(packed, place))
        for place, field_type in enumerate(made.fields.values())
    ]
    return _make(context, builder, made, values)


def _make(context: Any, builder: Any, made: ObjectType, values: Sequence[Any]) -> Any:
    content = context.make_tuple(builder, made.struct, values)
    if made.blueprint.is_shared:
        pointer = cgutils.alloca_once(builder, context.get_data_type(made.struct))
        context.pack_value(builder, made.struct, content, pointer)
        content = pointer
    proxy = context.make_helper(builder, made)
    proxy.content = content
    return proxy._getvalue()


# Attributes and methods


@infer_getattr
class _Attributes(AttributeTemplate):  # type: ignore[misc]
    key = ObjectType

    def generic_resolve(self, owner: ObjectType, name: str) -> Any:
        blueprint = owner.blueprint
        if name in blueprint.methods:
            return types.BoundFunction(_method_template(owner, name), owner)
        if name in blueprint.static_methods:
            return types.Dispatcher(blueprint.static_methods[name])
        if name in blueprint.getters:
            return _signature(self.context, blueprint.getters[name], owner).return_type
        if name in blueprint.flags:
            return types.boolean
        return owner.fields.get(name)


@lower_getattr_generic(ObjectType)
def _get(context: Any, builder: Any, owner: ObjectType, value: Any, name: str) -> Any:
    if name in owner.blueprint.static_methods:
        return context.get_dummy_value()
    if name in owner.blueprint.flags:
        return context.get_constant(types.boolean, owner.blueprint.flags[name])
    if name in owner.blueprint.getters:
        return _call(context, builder, owner.blueprint.getters[name], [owner], [value])
    if owner.blueprint.is_shared:
        pointer = _field_pointer(builder, owner, value, name)
        return context.unpack_value(builder, owner.fields[name], pointer)
    return builder.extract_value(value, [0, list(owner.fields).index(name)])


@lower_setattr_generic(ObjectType)
def _set(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    owner, new_type = signature.args
    if name in owner.blueprint.setters:
        _call(context, builder, owner.blueprint.setters[name], signature.args, arguments)
    elif owner.blueprint.is_shared:
        value, new = arguments
        context.pack_value(builder, new_type, new, _field_pointer(builder, owner, value, name))
    else:
        raise TypingError(f"{name} cannot be set; what a rule changes belongs in a Memory")


def _field_pointer(builder: Any, owner: ObjectType, value: Any, name: str) -> Any:
    struct = builder.extract_value(value, 0)
    return cgutils.gep_inbounds(builder, struct, 0, list(owner.fields).index(name))


def _method_template(owner: ObjectType, name: str) -> type:
    class MethodTemplate(AbstractTemplate):  # type: ignore[misc]
        key = (ObjectType, name)

        def generic(self, arguments: Any, keywords: Any) -> Any:
            method = types.Dispatcher(owner.blueprint.methods[name])
            return method.get_call_type(self.context, (owner, *arguments), keywords).as_method()

    return MethodTemplate


_TAUGHT_METHODS: set[str] = set()


def _teach_method(name: str) -> None:
    """Tell numba how to call the methods of this name, of any blueprint."""

    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        method = signature.args[0].blueprint.methods[name]
        return _call(context, builder, method, signature.args, arguments)

    if name not in _TAUGHT_METHODS:
        _TAUGHT_METHODS.add(name)
        lower_builtin((ObjectType, name), ObjectType, types.VarArg(types.Any))(call)


def _signature(typing: Any, function: Any, *argument_types: Any) -> Any:
    """Compile a function for these arguments, and return its signature."""
    return types.Dispatcher(function).get_call_type(typing, argument_types, {})


def _call(context: Any, builder: Any, function: Any, argument_types: Any, arguments: Any) -> Any:
    """Generate the call of a compiled function."""
    signature = _signature(context.typing_context, function, *argument_types)
    implementation = context.get_function(types.Dispatcher(function), signature)
    context.add_linking_libs(getattr(implementation, "libs", ()))
    return implementation(builder, arguments)


# Loops


@lower_builtin("getiter", SeriesType)
def _begin_loop(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    [series_type] = signature.args
    [series] = arguments
    loop = context.make_helper(builder, signature.return_type)
    loop.series = series
    start = _get(context, builder, series_type, series, "_start")
    count = _get(context, builder, series_type, series, "_count")
    loop.cursor = cgutils.alloca_once_value(builder, start)
    loop.left = cgutils.alloca_once_value(builder, count)
    return loop._getvalue()


@lower_builtin("iternext", CursorType)
@iternext_impl(RefType.UNTRACKED)
def _next_item(context: Any, builder: Any, signature: Any, arguments: Any, result: Any) -> None:
    [cursor_type] = signature.args
    methods = cursor_type.series.blueprint.methods
    loop = context.make_helper(builder, cursor_type, arguments[0])
    left = builder.load(loop.left)
    has_item = builder.icmp_signed(">", left, left.type(0))
    result.set_valid(has_item)
    with builder.if_then(has_item):
        position_types = (cursor_type.series, types.int64)
        position = (loop.series, builder.load(loop.cursor))
        result.yield_(_call(context, builder, methods["_item"], position_types, position))
        after = _call(context, builder, methods["_after"], position_types, position)
        builder.store(after, loop.cursor)
        builder.store(builder.sub(left, left.type(1)), loop.left)


@overload(len, strict=False, inline="always")
def _length(series: Any) -> Callable[[Any], int] | None:
    if not isinstance(series, SeriesType):
        return None
    return lambda series: series._count


# Hints


@intrinsic
def expect_false(_typing: Any, _condition: Any) -> Any:
    """Return the condition, and tell LLVM that it is seldom true."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        [condition] = arguments
        flag = condition.type
        expect = builder.module.declare_intrinsic(
            "llvm.expect", [flag], ir.FunctionType(flag, [flag, flag])
        )
        return builder.call(expect, [condition, flag(0)])

    return types.boolean(types.boolean), generate


# Texts, as in `self.mode == "bold"`


def _is_text(value_type: Any) -> bool:
    return isinstance(value_type, ObjectType) and value_type.blueprint is _TEXT


@overload(operator.eq, strict=False, inline="always")
def _equal_texts(one: Any, other: Any) -> Callable[[Any, Any], bool] | None:
    if not (_is_text(one) and isinstance(other, types.StringLiteral)):
        return None
    code = code_of(other.literal_value)
    return lambda one, other: one.text == code


@overload(operator.ne, strict=False, inline="always")
def _unequal_texts(one: Any, other: Any) -> Callable[[Any, Any], bool] | None:
    if not (_is_text(one) and isinstance(other, types.StringLiteral)):
        return None
    code = code_of(other.literal_value)
    return lambda one, other: one.text != code
