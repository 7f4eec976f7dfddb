"""Settings that change along a path of years."""

from collections.abc import Mapping
from itertools import pairwise


def at_year(value: float | Mapping[int, float], year: float) -> float:
    """A setting's value in `year`: linear between the years of a path, and flat outside them."""
    if not isinstance(value, Mapping):
        return float(value)
    points = sorted(value.items())
    if year <= points[0][0]:
        return float(points[0][1])
    for (start, before), (end, after) in pairwise(points):
        if year < end:
            return before + (after - before) * (year - start) / (end - start)
    return float(points[-1][1])
