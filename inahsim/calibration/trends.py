"""Trends that level off."""

import math
from collections.abc import Mapping
from typing import Final

_YEARS_BETWEEN_POINTS: Final = 5
# By then all but 3% of the change that is still to come has happened.
_HALF_LIVES: Final = 5


def carried_on(path: Mapping[int, float], half_life: float) -> dict[int, float]:
    """Later points of a path: its last growth goes on, and halves every `half_life` years."""
    (before, earlier), (last, latest) = sorted(path.items())[-2:]
    if earlier <= 0 or latest <= 0:
        return {}
    in_all = math.log(latest / earlier) / (last - before) * half_life / math.log(2)
    points = math.ceil(_HALF_LIVES * half_life / _YEARS_BETWEEN_POINTS)
    return {
        last + years: latest * math.exp(in_all * (1 - 0.5 ** (years / half_life)))
        for years in (_YEARS_BETWEEN_POINTS * (point + 1) for point in range(points))
    }
