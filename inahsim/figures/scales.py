"""The range and ticks of an axis."""

import math
from collections.abc import Sequence
from typing import Final, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

_MOST_INTERVALS: Final = 6
_MOST_GROUP_TICKS: Final = 7
_ROUND_STEPS: Final = (1, 2, 5, 10)
# Room at each end of a line, as a share of its length, so that its markers are whole.
_MARGIN: Final = 0.03
# A spread below this share of the values is rounding error.
_FLAT: Final = 1e-9


class Scale(NamedTuple):
    title: str
    low: float
    high: float
    ticks: tuple[float, ...]
    labels: tuple[str, ...]


def number(value: float, decimals: int, *, signed: bool = False) -> str:
    """A number as printed: thousands marked, a true minus, and no sign on zero."""
    rounded = round(float(value), decimals) + 0.0
    sign = "+" if signed and rounded else ""
    return f"{rounded:{sign},.{decimals}f}".replace("-", "−")


def _step(span: float, most: int) -> float:
    power = 10.0 ** math.floor(math.log10(span / most))
    return next(step * power for step in _ROUND_STEPS if step * power * most >= span * (1 - _FLAT))


def value_scale(
    title: str, *values: ArrayLike, zero: bool = False, most: int = _MOST_INTERVALS
) -> Scale:
    """Round limits that hold all the finite values, and zero if asked."""
    finite = np.concatenate([np.ravel(part) for part in (*values, [0.0] if zero else [])])
    finite = finite[np.isfinite(finite)]
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 0.0)
    if high - low <= _FLAT * max(abs(low), abs(high), 1e-3):
        room = abs(high) * 0.05 if abs(high) > _FLAT else 1.0
        low, high = (low - room if abs(high) > _FLAT else 0.0), high + room
    step = _step(high - low, most)
    first, last = math.floor(low / step + _FLAT), math.ceil(high / step - _FLAT)
    ticks = tuple(index * step for index in range(first, last + 1))
    decimals = max(0, -math.floor(math.log10(step) + _FLAT))
    return Scale(title, ticks[0], ticks[-1], ticks, tuple(number(t, decimals) for t in ticks))


def snug_scale(values: NDArray[np.float64]) -> Scale:
    """For a small panel, which has no room to spare: it ends at the values, not at a tick."""
    scale = value_scale("", values)
    low, high = np.nanmin(values), np.nanmax(values)
    kept = [pair for pair in zip(scale.ticks, scale.labels, strict=True) if low <= pair[0] <= high]
    if len(kept) < 2:
        return scale
    ticks, labels = zip(*kept, strict=True)
    return Scale("", float(low), float(high), ticks, labels)


def mirrored_scale(title: str, *values: ArrayLike) -> Scale:
    """Amounts that grow from the middle both ways, as in a pyramid."""
    half = value_scale(title, *values, zero=True, most=3)
    ticks = (*(-tick for tick in half.ticks[:0:-1]), *half.ticks)
    return Scale(title, -half.high, half.high, ticks, (*half.labels[:0:-1], *half.labels))


def round_years(first: int, last: int, most: int) -> list[int]:
    """The multiples of a round number of years that cut the period into at most `most` parts."""
    step = max(1, round(_step(max(last - first, 1), most)))
    return [year for year in range(first, last + 1) if year % step == 0]


def year_scale(title: str, years: Sequence[int], most: int = _MOST_INTERVALS) -> Scale:
    first, last = min(years), max(years)
    ticks = round_years(first, last, most)
    margin = (last - first) * _MARGIN or 0.5
    return Scale(title, first - margin, last + margin, tuple(ticks), tuple(map(str, ticks)))


def group_scale(title: str, groups: Sequence[str], most: int = _MOST_GROUP_TICKS) -> Scale:
    """Named groups at 0, 1, 2 and so on, with only as many labels as fit."""
    ticks = range(0, len(groups), max(1, math.ceil(len(groups) / most)))
    return Scale(title, -0.4, len(groups) - 0.6, tuple(ticks), tuple(groups[t] for t in ticks))
