"""Lets kernels take one object with many arrays, at the cost of passing one pointer.

A `Struct` keeps its counters, and the address and shape of each of its arrays, in one header.
Compiled code reads `struct.name` from that header, so a kernel looks as it would in Python.
"""

import functools
import operator
import zlib
from array import array as plain_array
from collections.abc import Callable
from typing import Any, ClassVar, Generic, TypeVar, cast

import numba
import numpy as np
from numba.core import cgutils, types
from numba.core.imputils import (
    impl_ret_borrowed,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
)
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import NativeValue, intrinsic, models, register_model, unbox
from numpy.typing import NDArray

Scalar = TypeVar("Scalar", bound=np.generic)


class Counter:
    """A whole number in the header."""

    slot = 0
    width = 1

    def __get__(self, struct: "Struct", owner: type | None = None) -> int:
        return struct.header[self.slot]

    def __set__(self, struct: "Struct", value: int) -> None:
        struct.header[self.slot] = int(value)


class Array(Generic[Scalar]):
    """An array whose address and shape the header follows.

    It is contiguous, unless `step` says how many items apart its entries lie. `rows` gives the
    lengths of all dimensions but the first.
    """

    slot = 0

    def __init__(self, dtype: type[Scalar], *, step: int = 1, rows: tuple[int, ...] = ()) -> None:
        self.dtype, self.step, self.rows = np.dtype(dtype), step, rows
        self.width = 2 + len(rows)

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, struct: "Struct", owner: type | None = None) -> NDArray[Scalar]:
        return struct.arrays[self.name]

    def __set__(self, struct: "Struct", values: NDArray[Any]) -> None:
        if self.step == 1:
            if not (
                type(values) is np.ndarray and values.dtype == self.dtype and values.flags.carray
            ):
                values = np.require(values, self.dtype, ["C", "A", "W"])
        elif (values.dtype, values.strides) != (self.dtype, (self.step * self.dtype.itemsize,)):
            raise TypeError(f"{self.name} is a column of a wider record; write into it instead")
        struct.arrays[self.name] = values
        # LLVM is told that these words never change while their memory exists, so a new array
        # gets a new header.
        header = struct.header[:]
        for slot, word in enumerate((values.ctypes.data, *values.shape), self.slot):
            header[slot] = word
        struct.header, struct.address = header, header.buffer_info()[0]


class ColumnType(types.Array):  # type: ignore[misc]
    """A struct's array. It takes no negative index, which saves a test on every access."""

    def __init__(self, dtype: Any, ndim: int, layout: str) -> None:
        super().__init__(dtype, ndim, layout, name=f"column({dtype}, {ndim}d, {layout})")


class StructType(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, fields: dict[str, tuple[Any, ...]]) -> None:
        self.fields = fields  # name -> slot, type, step and rows
        # Numba and the cache tell types apart by name.
        super().__init__(f"{name}_{zlib.crc32(repr(fields).encode()):08x}")


class Struct:
    """Subclasses declare `Counter` and `Array` fields."""

    fields: ClassVar[dict[str, Counter | Array[Any]]]
    _length: ClassVar[int]
    _numba_type_: ClassVar[StructType]

    def __init_subclass__(cls) -> None:
        cls.fields = {n: f for n, f in vars(cls).items() if isinstance(f, Counter | Array)}
        slot = 0
        for field in cls.fields.values():
            field.slot = slot
            slot += field.width
        cls._length = slot
        typed = {name: (field.slot, *_numba_type(field)) for name, field in cls.fields.items()}
        cls._numba_type_ = StructType(cls.__name__, typed)

    def __init__(self) -> None:
        self.arrays: dict[str, NDArray[Any]] = {}
        self.header = plain_array("q", bytes(8 * self._length))
        self.address = self.header.buffer_info()[0]


def _numba_type(field: Counter | Array[Any]) -> tuple[Any, ...]:
    if isinstance(field, Counter):
        return types.int64, 1, ()
    layout = "C" if field.step == 1 else "A"
    kind = ColumnType(numba.from_dtype(field.dtype), field.width - 1, layout)
    return kind, field.step, field.rows


register_model(StructType)(models.OpaqueModel)
register_model(ColumnType)(models.ArrayModel)


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = StructType

    def generic_resolve(self, struct: StructType, name: str) -> Any:
        return struct.fields[name][1] if name in struct.fields else None


def _unbox(struct: StructType, value: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(value, "address")
    pointer = c.pyapi.long_as_voidptr(address)
    c.pyapi.decref(address)
    return NativeValue(pointer)


def _slot(builder: Any, header: Any, slot: int) -> Any:
    words = builder.bitcast(header, cgutils.intp_t.as_pointer())
    return builder.gep(words, [cgutils.intp_t(slot)])


def _get(context: Any, builder: Any, struct: StructType, header: Any, name: str) -> Any:
    slot, kind, step, rows = struct.fields[name]
    if not isinstance(kind, types.Array):
        return builder.load(_slot(builder, header, slot))
    first, *shape = (builder.load(_slot(builder, header, slot + n)) for n in range(1 + kind.ndim))
    for load in (first, *shape):
        # A header keeps its arrays for life, so these need not be read again after a store.
        load.set_metadata("invariant.load", builder.module.add_metadata([]))
    shape[1 : 1 + len(rows)] = map(cgutils.intp_t, rows)
    size = cgutils.intp_t(context.get_abi_sizeof(context.get_data_type(kind.dtype)))
    strides = [builder.mul(size, cgutils.intp_t(step))]
    for length in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], length))
    # Numba's `populate_array` would write three times the code, at every use of every column.
    model = context.data_model_manager[kind]
    members = {
        "nitems": functools.reduce(builder.mul, shape),
        "itemsize": size,
        "data": builder.inttoptr(
            first, model.get_model(model.get_field_position("data")).get_value_type()
        ),
        "shape": cgutils.pack_array(builder, shape),
        "strides": cgutils.pack_array(builder, strides),
    }
    array = model.get_value_type()(None)
    for member, value in members.items():
        array = model.set(builder, array, value, member)
    return array


def _set(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    slot, kind, *_ = signature.args[0].fields[name]
    value = context.cast(builder, args[1], signature.args[1], kind)
    builder.store(value, _slot(builder, args[0], slot))


def _entry(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind, index = signature.args[:2]
    several = isinstance(index, types.BaseTuple)
    values = cgutils.unpack_tuple(builder, args[1]) if several else [args[1]]
    kinds = index if several else [index]
    places = [context.cast(builder, *each, types.intp) for each in zip(values, kinds, strict=True)]
    model = context.data_model_manager[kind]
    data, *sizes = (model.get(builder, args[0], name) for name in ("data", "shape", "strides"))
    shape, strides = (cgutils.unpack_tuple(builder, each) for each in sizes)
    checked = context.enable_boundscheck
    return cgutils.get_item_pointer2(
        context, builder, data, shape, strides, kind.layout, places, boundscheck=checked
    )


def _get_entry(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    entry = _entry(context, builder, signature, args)
    return context.unpack_value(builder, signature.args[0].dtype, entry)


def _set_entry(context: Any, builder: Any, signature: Any, args: Any) -> None:
    value = context.cast(builder, args[2], signature.args[2], signature.args[0].dtype)
    entry = _entry(context, builder, signature, args)
    context.pack_value(builder, signature.args[0].dtype, value, entry)


def _as_column(_: Any, array: Any) -> Any:
    kind = ColumnType(array.dtype, array.ndim, array.layout)
    return kind(array), lambda c, b, _, args: impl_ret_borrowed(c, b, kind, args[0])


# In a kernel, column(array) is the same array, for a loop that gives it no negative index.
column = cast(Callable[[Any], NDArray[Any]], intrinsic(_as_column))

# A kernel reads and writes a column one entry at a time; for more, it first takes a slice.
for _index in (types.Integer, types.BaseTuple):
    lower_builtin(operator.getitem, ColumnType, _index)(_get_entry)
    lower_builtin(operator.setitem, ColumnType, _index, types.Any)(_set_entry)
infer_getattr(_Fields)
unbox(StructType)(_unbox)
lower_getattr_generic(StructType)(_get)
lower_setattr_generic(StructType)(_set)
