"""Memory for a population's arrays, and a way to ask for it before it is needed.

Following a link mostly means waiting for memory. Large pages shorten each wait, and prefetching
lets many waits overlap.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any, Final, cast

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic
from numpy.typing import NDArray

# numpy asks for large pages only for arrays of some megabytes, so smaller ones share one. Larger
# ones stay apart, so that each can be replaced without holding the whole population twice.
_MOST_SHARED: Final = 200_000_000
_LINE: Final = 64


def allocate(shapes: Sequence[tuple[tuple[int, int], np.dtype[Any]]]) -> Iterator[NDArray[Any]]:
    """Arrays of zeros, of these shapes and types."""
    sizes = [math.prod(shape) * dtype.itemsize for shape, dtype in shapes]
    if sum(sizes) > _MOST_SHARED:
        yield from (np.zeros(shape, dtype) for shape, dtype in shapes)
        return
    arena = np.zeros(sum(sizes) + _LINE * len(sizes), np.uint8)
    start = 0
    for (shape, dtype), size in zip(shapes, sizes, strict=True):
        start += -(arena.ctypes.data + start) % _LINE
        yield arena[start : start + size].view(dtype).reshape(shape)
        start += size


def _prefetch(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        values = context.make_array(array)(context, builder, args[0])
        place = context.cast(builder, args[1], index, types.intp)
        address = cgutils.get_item_pointer(context, builder, array, values, [place])
        word = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        call = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        # For reading, into every level of the cache, as data.
        builder.call(call, [builder.bitcast(address, cgutils.voidptr_t), word(0), word(3), word(1)])

    return types.void(array, index), generate


# prefetch(array, index) starts to fetch one entry, and does not wait for it.
prefetch = cast(Any, intrinsic(_prefetch))
