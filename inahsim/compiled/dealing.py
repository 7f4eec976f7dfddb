"""Deals out the bytes of 64 hashes, one to each row of a table, by a few vector instructions."""

from collections.abc import Callable, Sequence
from typing import Any, Final, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from inahsim.compiled.lanes import LANES, address

ROWS: Final = 6

_BYTES: Final = ir.VectorType(ir.IntType(8), LANES)
# Processors shuffle cheaply only within each 16 bytes, so every step below stays within those.
_PART: Final = 16
_TWO_HASHES: Final = ir.VectorType(ir.IntType(8), _PART)


def _shuffle(builder: Any, one: Any, other: Any, places: Sequence[int]) -> Any:
    mask = ir.VectorType(cgutils.int32_t, len(places))(list(places))
    return builder.shuffle_vector(one, other, mask)


def _join(builder: Any, parts: Sequence[Any]) -> Any:
    if len(parts) == 1:
        return parts[0]
    one, other = _join(builder, parts[: len(parts) // 2]), _join(builder, parts[len(parts) // 2 :])
    return _shuffle(builder, one, other, range(2 * one.type.count))


def _interleave(builder: Any, one: Any, other: Any, half: int) -> Any:
    """In each part, the bytes of that half of the two vectors by turns."""
    places = [
        i // _PART * _PART + half * _PART // 2 + i % _PART // 2 + i % 2 * LANES
        for i in range(LANES)
    ]
    return _shuffle(builder, one, other, places)


def _deal(_: Any, hashes: Any, table: Any, start: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        def two_from(first: int) -> Any:
            place = address(context, builder, hashes, args[0], cgutils.intp_t(first), _TWO_HASHES)
            return builder.load(place, align=1)

        # The parts of the eight vectors make tables of 16 hashes by 8 bytes. Four perfect shuffles
        # turn each over.
        rows = [
            _join(builder, [two_from(first + 2 * n) for first in range(0, LANES, _PART)])
            for n in range(8)
        ]
        for _ in range(4):
            rows = [_interleave(builder, rows[n // 2], rows[n // 2 + 4], n % 2) for n in range(8)]
        rows.reverse()
        length = builder.extract_value(
            context.make_array(table)(context, builder, args[1]).shape, 1
        )
        for number, row in enumerate(rows[:ROWS]):
            at = builder.add(args[2], builder.mul(length, cgutils.intp_t(number)))
            builder.store(row, address(context, builder, table, args[1], at, _BYTES), align=1)

    return types.void(hashes, table, types.int64), generate


# deal(hashes, table, start) sets `table[row, start + i]` to byte 7 - row of `hashes[i]`.
deal = cast(Callable[[NDArray[np.uint64], NDArray[np.uint8], int], None], intrinsic(_deal))
