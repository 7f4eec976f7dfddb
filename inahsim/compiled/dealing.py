"""Deals out the bytes of 64 hashes, one to each row of a table, by a few vector instructions."""

from collections.abc import Callable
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
_WORDS: Final = ir.VectorType(ir.IntType(64), 8)


def _deal(_: Any, hashes: Any, table: Any, start: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        def shuffle(one: Any, other: Any, places: list[int]) -> Any:
            mask = ir.VectorType(cgutils.int32_t, len(places))(places)
            return builder.shuffle_vector(one, other, mask)

        rows = []
        for first in map(cgutils.intp_t, range(0, LANES, 8)):
            eight = builder.load(address(context, builder, hashes, args[0], first, _BYTES), align=1)
            # Each row's bytes of eight hashes come together in one word; the highest is first.
            by_row = shuffle(eight, eight, [8 * (i % 8) + 7 - i // 8 for i in range(LANES)])
            rows.append(builder.bitcast(by_row, _WORDS))
        # Then the table of 8 by 8 words is turned over, by swapping ever larger squares.
        for side in (1, 2, 4):
            low = [8 + i - side if i & side else i for i in range(8)]
            high = [8 + i if i & side else i + side for i in range(8)]
            for n in (n for n in range(8) if not n & side):
                pair = rows[n], rows[n + side]
                rows[n], rows[n + side] = shuffle(*pair, low), shuffle(*pair, high)
        length = builder.extract_value(
            context.make_array(table)(context, builder, args[1]).shape, 1
        )
        for number, row in enumerate(rows[:ROWS]):
            at = builder.add(args[2], builder.mul(length, cgutils.intp_t(number)))
            builder.store(row, address(context, builder, table, args[1], at, _WORDS), align=1)

    return types.void(hashes, table, types.int64), generate


# deal(hashes, table, start) sets `table[row, start + i]` to byte 7 - row of `hashes[i]`.
deal = cast(Callable[[NDArray[np.uint64], NDArray[np.uint8], int], None], intrinsic(_deal))
