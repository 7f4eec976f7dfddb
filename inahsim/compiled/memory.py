"""Memory for a population's arrays, on large pages, which shorten each wait for a record."""

import math
from collections.abc import Iterator, Sequence
from typing import Final

import numpy as np
from numpy.typing import NDArray

# numpy asks for large pages only for arrays of some megabytes, so smaller ones share one. Larger
# ones stay apart, so that each can be replaced without holding the whole population twice.
_MOST_SHARED: Final = 200_000_000
_LINE: Final = 64


def allocate(shapes: Sequence[tuple[int, int]]) -> Iterator[NDArray[np.uint8]]:
    """Arrays of zero bytes, of these shapes."""
    sizes = [math.prod(shape) for shape in shapes]
    if sum(sizes) > _MOST_SHARED:
        yield from (np.zeros(shape, np.uint8) for shape in shapes)
        return
    arena = np.zeros(sum(sizes) + _LINE * len(sizes), np.uint8)
    start = 0
    for shape, size in zip(shapes, sizes, strict=True):
        start += -(arena.ctypes.data + start) % _LINE
        yield arena[start : start + size].reshape(shape)
        start += size
