"""Turns a scan's flags into a list of records."""

from typing import Any, Final, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic
from numpy.typing import NDArray

from inahsim.population.compiler import kernel, wide
from inahsim.population.records import Population, Records

# Records flagged at a time: enough to fill the vector units, few enough to stay in the first cache.
BATCH: Final = 2048
_WORD: Final = 64


def _flag_bits(_: Any, flags: Any, start: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = ir.VectorType(ir.IntType(8), _WORD)
        address = builder.gep(context.make_array(flags)(context, builder, args[0]).data, [args[1]])
        values = builder.load(builder.bitcast(address, vector.as_pointer()), align=1)
        return builder.bitcast(builder.icmp_unsigned("!=", values, vector(None)), ir.IntType(_WORD))

    return types.uint64(flags, types.intp), generate


# flag_bits(flags, start) gives 64 flags as the bits of one number, by a few vector instructions.
flag_bits = cast(Any, intrinsic(_flag_bits))


@kernel
def collect(flags: NDArray[np.uint8], first: int, found: Records, n: int) -> int:
    """Add to `found[:n]` the flagged among the BATCH records from `first`. Returns the new n.

    `found` needs room for one more than are found.
    """
    end = np.uint64(n)
    for start in range(0, BATCH, _WORD):
        bits = flag_bits(flags, start)
        # A few are taken whether they exist or not, so that the loop's end is easy to guess.
        while True:
            for _ in range(3):
                found[end] = first + start + wide(trailing_zeros(bits))
                end += np.uint64(bits != 0)
                bits &= bits - np.uint64(1)
            if bits == 0:
                break
    return wide(end)


@kernel
def holding(column: NDArray[np.int8], value: int, start: int, stop: int) -> Records:
    """The records from `start` up to `stop` that have this value in a one-byte column."""
    found, n = np.empty(stop - start + 1, np.uint32), 0
    flags = np.empty(BATCH, np.uint8)
    for first in range(start, stop, BATCH):
        values = column[first : min(first + BATCH, stop)]
        for i in range(len(values)):
            flags[i] = values[i] == np.int8(value)
        flags[len(values) :] = 0
        n = collect(flags, first, found, n)
    return found[:n]


@kernel
def aged(pop: Population, age: int) -> Records:
    return holding(pop.age, age, pop.first_living, pop.n_people)
