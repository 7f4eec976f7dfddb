"""Ways for a kernel to tell the compiler and the processor what it knows. None changes a result."""

from collections.abc import Callable
from typing import Any, Protocol, TypeVar, cast

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic
from numpy.typing import NDArray

Value = TypeVar("Value")


def _choose(typing: Any, condition: Any, yes: Any, no: Any) -> Any:
    kind = typing.unify_types(types.unliteral(yes), types.unliteral(no))

    def generate(_: Any, builder: Any, __: Any, args: Any) -> Any:
        chosen = builder.select(*args)
        chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
        return chosen

    return kind(types.boolean, kind, kind), generate


# choose(condition, yes, no) is `yes if condition else no`, for a condition that the processor
# could not guess. It takes no branch, where a wrong guess would undo much work.
choose = cast(Callable[[Any, Value, Value], Value], intrinsic(_choose))


def emit_prefetch(builder: Any, address: Any) -> None:
    """For writing intrinsics."""
    word = ir.IntType(32)
    kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
    call = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    # For reading, as data, into the second cache: it can wait for more at once than the first.
    builder.call(call, [builder.bitcast(address, cgutils.voidptr_t), word(0), word(2), word(1)])


def _prefetch(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        values = context.make_array(array)(context, builder, args[0])
        place = context.cast(builder, args[1], index, types.intp)
        emit_prefetch(builder, cgutils.get_item_pointer(context, builder, array, values, [place]))

    return types.void(array, index), generate


# prefetch(array, index) starts to fetch an entry, which need not exist, and does not wait for it.
prefetch = cast(Callable[[NDArray[Any], Any], None], intrinsic(_prefetch))


def _borrow(_: Any, value: Any) -> Any:
    def strip(context: Any, builder: Any, kind: Any, value: Any) -> Any:
        if isinstance(kind, types.Array):
            array = context.make_array(kind)(context, builder, value)
            array.meminfo = cgutils.get_null_value(array.meminfo.type)
            return array._getvalue()
        if isinstance(kind, types.BaseTuple):
            items = zip(kind, cgutils.unpack_tuple(builder, value), strict=True)
            return context.make_tuple(builder, kind, [strip(context, builder, *i) for i in items])
        return value

    return value(value), lambda context, builder, _, args: strip(context, builder, value, args[0])


class _Identity(Protocol):
    def __call__(self, value: Value, /) -> Value: ...


# borrow(value) is the same array or tuple, but passing it on counts no references. It is for the
# arguments of a kernel that Python calls, which outlive the call; it must not be returned.
borrow = cast(_Identity, intrinsic(_borrow))
