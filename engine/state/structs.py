"""Objects that Python and the kernels share, and that are passed as one address.

A named tuple of thirty arrays would be copied at each call, and is slow to compile.
"""

import inspect
from collections.abc import Callable, Mapping
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    intrinsic,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    unbox,
)
from numpy.typing import NDArray

Flags = Annotated[NDArray[np.bool_], types.boolean[::1]]
Bytes = Annotated[NDArray[np.int8], types.int8[::1]]
Counts = Annotated[NDArray[np.int32], types.int32[::1]]
Integers = Annotated[NDArray[np.int64], types.int64[::1]]
Numbers = Annotated[NDArray[np.float64], types.float64[::1]]
Positions = Annotated[NDArray[np.uint32], types.uint32[::1]]
CountTable = Annotated[NDArray[np.int32], types.int32[:, ::1]]
NumberTable = Annotated[NDArray[np.float64], types.float64[:, ::1]]
IntegerTable = Annotated[NDArray[np.int64], types.int64[:, ::1]]

_WORD = ir.IntType(64)
_WORDS_A_FIELD = 3  # a number, or an address and up to two lengths


class _StructType(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, fields: dict[str, Any]) -> None:
        self.fields = fields
        super().__init__(name)


class Struct:
    """Declare fields by annotation: `int`, `float`, one of the arrays above, or a `Struct`.

    Python may set any field. A kernel may set the numbers, and the entries of the arrays. Fields
    that are declared elsewhere can be given as `more`. A value that is assigned to a field in the
    class body is kept in `initial_values`.
    """

    _numba_type_: ClassVar[Any]
    initial_values: ClassVar[dict[str, Any]]

    def __init_subclass__(cls, more: Mapping[str, Any] | None = None) -> None:
        declared = {**(more or {}), **inspect.get_annotations(cls)}
        fields = {name: _type_of(found) for name, found in declared.items()}
        cls.initial_values = {name: vars(cls)[name] for name in fields if name in vars(cls)}
        cls._numba_type_ = _StructType(cls.__name__, fields)
        for place, (name, kind) in enumerate(fields.items()):
            field = _Number if isinstance(kind, types.Number) else _Address
            setattr(cls, name, field(name, place * _WORDS_A_FIELD, kind))

    def __init__(self, **fields: Any) -> None:
        self._fill(fields)

    def _fill(self, fields: dict[str, Any]) -> None:
        table = np.zeros(len(self._numba_type_.fields) * _WORDS_A_FIELD, np.int64)
        self._words, self._floats = table.data, table.view(np.float64).data
        self.address: int = table.ctypes.data
        for name, value in fields.items():
            setattr(self, name, value)

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self._numba_type_.fields}

    def __setstate__(self, fields: dict[str, Any]) -> None:
        self._fill(fields)

    @classmethod
    def finder(cls) -> Callable[[int], Self]:
        """A function with which a kernel gets one of these from its `address`."""
        kind = cls._numba_type_

        def find(_context: Any, address: Any) -> Any:
            return kind(types.int64), lambda _, builder, __, given: _pointer(builder, given[0])

        found: Callable[[int], Self] = intrinsic(find)
        return found


def _type_of(annotation: Any) -> Any:
    if annotation in (bool, int, float):
        return types.float64 if annotation is float else types.int64
    is_array = hasattr(annotation, "__metadata__")
    return annotation.__metadata__[0] if is_array else annotation._numba_type_


class _Number:
    def __init__(self, name: str, word: int, kind: Any) -> None:
        self.word, self.whole = word, kind == types.int64

    def __get__(self, struct: Any, owner: type) -> Any:
        return (struct._words if self.whole else struct._floats)[self.word]

    def __set__(self, struct: Any, value: Any) -> None:
        (struct._words if self.whole else struct._floats)[self.word] = value


class _Address:
    """An array or a struct. Python reads it as a plain attribute, which also keeps it alive."""

    def __init__(self, name: str, word: int, kind: Any) -> None:
        self.name, self.word = name, word
        self.dtype = np.dtype(str(kind.dtype)) if isinstance(kind, types.Array) else None

    def __set__(self, struct: Any, value: Any) -> None:
        if self.dtype is None:
            words = [value.address]
        else:
            value = np.ascontiguousarray(value, self.dtype)
            words = [value.ctypes.data, *value.shape]
        vars(struct)[self.name] = value
        for offset, word in enumerate(words):
            struct._words[self.word + offset] = word


def _pointer(builder: Any, address: Any, to: Any = _WORD) -> Any:
    return builder.inttoptr(address, to.as_pointer())


def _field(builder: Any, kind: Any, struct: Any, name: str, offset: int = 0) -> Any:
    return builder.gep(struct, [_WORD(list(kind.fields).index(name) * _WORDS_A_FIELD + offset)])


def _read(context: Any, builder: Any, kind: Any, struct: Any, name: str) -> Any:
    if name == "address":
        return builder.ptrtoint(struct, _WORD)
    field = kind.fields[name]
    if isinstance(field, types.Number):
        word = builder.load(_field(builder, kind, struct, name))
        return builder.bitcast(word, context.get_value_type(field))
    count = 1 + getattr(field, "ndim", 0)
    address, *shape = (builder.load(_field(builder, kind, struct, name, k)) for k in range(count))
    for word in (address, *shape):  # no kernel changes these, so they need be loaded only once
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
    if isinstance(field, _StructType):
        return _pointer(builder, address)
    entry = context.get_data_type(field.dtype)
    size = _WORD(context.get_abi_sizeof(entry))
    strides = [*(builder.mul(size, length) for length in shape[1:]), size]
    array = context.make_array(field)(context, builder)
    data = _pointer(builder, address, entry)
    context.populate_array(
        array, data=data, shape=shape, strides=strides, itemsize=size, meminfo=None
    )
    return array._getvalue()


def _write(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    kind, given = signature.args
    value = context.cast(builder, arguments[1], given, kind.fields[name])
    builder.store(builder.bitcast(value, _WORD), _field(builder, kind, arguments[0], name))


def _from_python(_kind: Any, struct: Any, unboxing: Any) -> Any:
    python = unboxing.pyapi
    address = python.object_getattr_string(struct, "address")
    pointer = _pointer(unboxing.builder, python.long_as_longlong(address))
    python.decref(address)
    return NativeValue(pointer, is_error=cgutils.false_bit)


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _StructType

    def generic_resolve(self, kind: _StructType, name: str) -> Any:
        return types.int64 if name == "address" else kind.fields.get(name)


class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _StructType) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


infer_getattr(_Fields)
register_model(_StructType)(_Model)
lower_getattr_generic(_StructType)(_read)
lower_setattr_generic(_StructType)(_write)
unbox(_StructType)(_from_python)
