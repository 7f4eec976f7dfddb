"""Looks up a one-byte bound for each of a batch of people, by their row of a table and their age.

One form looks up each person. The other looks up 64 at a time in bands of two years, on processors
that have an instruction for it. A bound only says whom to look at more closely, so both lead to the
same result.
"""

from typing import Any, Final, cast

import numpy as np
from llvmlite import binding, ir
from numba import config, types
from numba.extending import intrinsic

from inahsim.codes import AGE_SLOTS
from inahsim.engine.lottery import Bytes
from inahsim.population.compiler import kernel
from inahsim.population.picking import BATCH

_LANES: Final = 64
_YEARS_IN_BAND: Final = AGE_SLOTS // _LANES
# With more rows than this, a pass for each takes longer than looking up each person.
_MOST_ROWS: Final = 20
_HAS_PERMUTE: Final = config.CPU_NAME is None and bool(
    binding.get_host_cpu_features().get("avx512vbmi")
)


def prefers_lanes(rows: int) -> bool:
    return _HAS_PERMUTE and rows <= _MOST_ROWS


@kernel
def bound_each(bounds: Bytes, rows: Bytes, ages: Bytes, found: Bytes) -> None:
    """`found[i] = bounds[rows[i], ages[i]]`."""
    flat = bounds.reshape(-1)
    for i in range(len(ages)):
        found[i] = flat[np.uint16(rows[i] * AGE_SLOTS + ages[i])]


@kernel
def by_band(bounds: Bytes) -> Bytes:
    """The greatest bound in each band of ages, so that a row fits one vector."""
    banded = np.zeros((len(bounds), _LANES), np.uint8)
    for row in range(len(bounds)):
        for age in range(AGE_SLOTS):
            band = age // _YEARS_IN_BAND
            banded[row, band] = max(banded[row, band], bounds[row, age])
    return banded


@kernel
def bound_in_lanes(banded: Bytes, rows: Bytes, ages: Bytes, found: Bytes, scratch: Bytes) -> None:
    """As `bound_each`, from the bounds by band. The last two arrays have BATCH entries."""
    for i in range(len(ages)):
        scratch[i] = np.uint8(ages[i] // _YEARS_IN_BAND)
    found[:] = 0
    for row in range(len(banded)):
        eights, any_bound = banded[row].view(np.uint64), np.uint64(0)
        for eight in range(_LANES // 8):
            any_bound |= eights[eight]
        for start in range(0, BATCH if any_bound else 0, _LANES):
            _look_up(banded, rows, scratch, found, row, start)


def _look_up_lanes(
    _: Any, banded: Any, rows: Any, bands: Any, found: Any, row: Any, at: Any
) -> Any:
    """Of the 64 people from `at`, those in `row` get `found[i] = banded[row, bands[i]]`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        byte, lane = ir.IntType(8), ir.IntType(32)
        vector, (number, start) = ir.VectorType(byte, _LANES), args[4:]

        def address(argument: int, offset: Any) -> Any:
            array = context.make_array(signature.args[argument])(context, builder, args[argument])
            return builder.bitcast(builder.gep(array.data, [offset]), vector.as_pointer())

        table = builder.load(address(0, builder.mul(number, number.type(_LANES))), align=1)
        own_rows, own_bands, before = (builder.load(address(n, start), align=1) for n in (1, 2, 3))
        looked_up = numbers = vector(None)
        # LLVM turns this into one permutation, and one broadcast of the row's number.
        for place in map(lane, range(_LANES)):
            entry = builder.extract_element(table, builder.extract_element(own_bands, place))
            looked_up = builder.insert_element(looked_up, entry, place)
            numbers = builder.insert_element(numbers, builder.trunc(number, byte), place)
        in_row = builder.icmp_unsigned("==", own_rows, numbers)
        builder.store(builder.select(in_row, looked_up, before), address(3, start), align=1)

    return types.void(banded, rows, bands, found, types.intp, types.intp), generate


_look_up = cast(Any, intrinsic(_look_up_lanes))
