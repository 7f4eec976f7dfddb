"""Questions about 64 one-byte entries at once, each a few vector instructions on any processor.

The answer about each entry is one bit of a 64-bit word. The array must reach to `start + 64`.
"""

from collections.abc import Callable
from typing import Any, Final, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic
from numpy.typing import NDArray

LANES: Final = 64

_BYTE: Final = ir.IntType(8)
_BYTES: Final = ir.VectorType(_BYTE, LANES)
_WORD: Final = ir.IntType(LANES)

Question = Callable[[NDArray[Any], int, int], np.uint64]


def address(context: Any, builder: Any, kind: Any, array: Any, start: Any, vector: Any) -> Any:
    """For writing intrinsics: where a vector lies that begins at an entry of an array."""
    entry = builder.gep(context.make_array(kind)(context, builder, array).data, [start])
    return builder.bitcast(entry, vector.as_pointer())


def spread(builder: Any, value: Any, lanes: int) -> Any:
    """For writing intrinsics: a vector with this value in every lane."""
    empty = ir.VectorType(value.type, lanes)(None)
    first = builder.insert_element(empty, value, cgutils.int32_t(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(cgutils.int32_t, lanes)(None))


def _question(ask: Callable[[Any, Any, Any], Any]) -> Question:
    def typed(_: Any, array: Any, start: Any, value: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            place = address(context, builder, array, args[0], args[1], _BYTES)
            entries = builder.load(place, align=1)
            values = spread(builder, builder.trunc(args[2], _BYTE), LANES)
            return builder.bitcast(ask(builder, entries, values), _WORD)

        return types.uint64(array, types.int64, types.int64), generate

    return cast(Question, intrinsic(typed))


# Each takes (array, start, value), and reads bytes as numbers from 0 to 255.
equal = _question(lambda builder, entries, value: builder.icmp_unsigned("==", entries, value))
at_most = _question(lambda builder, entries, value: builder.icmp_unsigned("<=", entries, value))
sharing_bits = _question(
    lambda builder, entries, value: builder.icmp_unsigned(
        "!=", builder.and_(entries, value), _BYTES(None)
    )
)


def _count_bits(_: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda _, builder, __, args: builder.ctpop(args[0])


count_bits = cast(Callable[[np.uint64], int], intrinsic(_count_bits))
lowest_bit = cast(Callable[[np.uint64], np.uint64], trailing_zeros)
