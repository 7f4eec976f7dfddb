"""Ages and age bands: their labels, and the split of bands into single years."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from inahsim.codes import AGE_LIMIT
from inahsim.errors import InputError
from inahsim.files.numbers import whole_digits
from inahsim.files.words import (
    ALL,
    LABELS_KEPT,
    CellError,
    bare,
    is_total,
    key,
    keys,
    plain,
    quoted,
)
from inahsim.splines import hermite, smooth_slopes

OLDEST_LABEL: Final = 130
UNKNOWN_AGE: Final = "of unknown age"
# The Human Fertility Database writes "12-" for 12 and under. At higher ages it means "and over".
_LAST_AGE_MEANT_AS_UNDER: Final = 15
_ALL_AGES: Final = keys("all_ages 全年齢 年齢計 全年齢計 年齢総数")
_NOISE: Final = re.compile(
    r"\([歳年]\)|^'|^y_?(?=[0-9gl])|\bage[ds]?|years?(?: old)?|yrs?|^満|[歳才年_]|\.0+$"
    r"|(?<![0-9]) | (?![0-9])"
)
_SINGLE: Final = re.compile(r"([0-9]{1,3})")
_BAND: Final = re.compile(r"([0-9]{1,3})(?:[-~ー]|--|to|から|以上(?=.*以下))([0-9]{1,3})(?:以下)?")
_HALF_OPEN: Final = re.compile(r"\[?([0-9]{1,3})(?:以上|,|[-~])([0-9]{1,3})(?:未満|\))")
_OVER: Final = re.compile(
    r"([0-9]{1,3})(?:[-+~]|plus|以上|(?:and|or|&)?(?:over|older|above|more|up))"
    r"|(?:>=|≥|≧|ge)([0-9]{1,3})"
)
_UNDER: Final = re.compile(r"(?:<|under|lessthan|lt)([0-9]{1,3})|([0-9]{1,3})未満")
_UP_TO: Final = re.compile(
    r"(?:<=|≤|≦|~)([0-9]{1,3})|([0-9]{1,3})(?:以下|(?:and|or)(?:under|younger|less))"
)
_TURNED_INTO_DATE: Final = re.compile(
    r"[0-9]+月[0-9]+日|[0-9]+-[a-z]{3}|[a-z]{3}-[0-9]+|[0-9]+[-/][0-9]+[-/][0-9]+"
)


def _bounds(text: str) -> tuple[int, int | None] | None:
    if found := _SINGLE.fullmatch(text):
        return int(found[1]), int(found[1])
    if found := _BAND.fullmatch(text):
        return int(found[1]), int(found[2])
    if found := _HALF_OPEN.fullmatch(text):
        return int(found[1]), int(found[2]) - 1
    if found := _OVER.fullmatch(text):
        age = int(found[1] or found[2])
        return (0, age) if text.endswith("-") and age <= _LAST_AGE_MEANT_AS_UNDER else (age, None)
    if found := _UNDER.fullmatch(text):
        return 0, int(found[1] or found[2]) - 1
    if found := _UP_TO.fullmatch(text):
        return 0, int(found[1] or found[2])
    return None


def age_label(first: int, last: int | None) -> str:
    if last is None:
        return f"{first}+"
    return str(first) if first == last else f"{first}-{last}"


@lru_cache(maxsize=LABELS_KEPT)
def age_named(text: str) -> str | None:
    """The usual form of an age label (`65`, `65-69`, `85+`, `all`), or None if it is not one."""
    if is_total(text) or key(text) in _ALL_AGES:
        return ALL
    text = re.sub(r"(?<=[0-9])_(?=[0-9]+$)", "-", whole_digits(bare(text)).casefold())
    bounds = _bounds(_NOISE.sub("", text))
    if bounds is None:
        return None
    first, last = bounds
    return (
        age_label(*bounds) if first <= (first if last is None else last) <= OLDEST_LABEL else None
    )


def parse_age(text: str) -> str:
    if label := age_named(text):
        return label
    if _TURNED_INTO_DATE.fullmatch(plain(text).casefold()):
        raise CellError("looks like an age band that a spreadsheet made a date; type it as text")
    raise CellError("is not an age; write it like 65, 65-69 or 85+")


@lru_cache(maxsize=LABELS_KEPT)
def age_bounds(label: str) -> tuple[int, int | None]:
    """The first and last age of a band. The last is None for an open band such as `85+`."""
    try:
        usual = parse_age(label)
    except CellError as error:
        raise InputError(f"{quoted(label)} {error}") from None
    if usual == ALL:
        return 0, None
    first, _, last = usual.rstrip("+").partition("-")
    return int(first), None if usual.endswith("+") else int(last or first)


def _limited(slopes: NDArray[np.float64], means: NDArray[np.float64]) -> NDArray[np.float64]:
    """Counts a year at the edges of the bands, kept to what the bands' `means` can bear."""
    padded = np.pad(means, 1, mode="edge")
    most = 3 * np.minimum(padded[:-1], padded[1:])
    slopes = slopes.clip(0, most)
    # A spline tends to curl at its ends. An end band must go on the way its neighbour leads.
    for end, inner in ((0, 1), (-1, -2)) if len(means) > 1 else ():
        level = (3 * means[end] - slopes[inner]) / 2
        slopes[end] = (min if means[end] < means[inner] else max)(slopes[end], level)
    return slopes.clip(0, most)


def split_counts(
    edges: Sequence[int] | NDArray[np.int64], counts: ArrayLike
) -> NDArray[np.float64]:
    """Counts by single age, from `edges[0]` to `edges[-1] - 1`, for counts by band.

    Band i holds the ages from `edges[i]` up to but not including `edges[i + 1]`. A cubic spline
    through the cumulative counts is differenced. Its slopes are limited so that it never falls
    (Hyman's filter), so each band keeps its total and no age is negative.
    """
    knots, totals = np.asarray(edges, dtype=np.int64), np.asarray(counts, dtype=np.float64)
    if totals.ndim != 1 or not totals.size or knots.shape != (totals.size + 1,):
        raise InputError("give one count for each band, and one edge more than there are bands")
    widths = np.diff(knots)
    if (widths <= 0).any() or knots[0] < 0 or knots[-1] > max(AGE_LIMIT, OLDEST_LABEL + 1):
        raise InputError(f"the edges of age bands must rise, from 0 to {OLDEST_LABEL + 1} at most")
    if not (np.isfinite(totals) & (totals >= 0)).all():
        raise InputError("counts by age band must be numbers of 0 or more")
    if (widths == 1).all():
        return totals.copy()

    cumulative = np.concatenate([[0.0], np.cumsum(totals)])
    slopes = _limited(smooth_slopes(knots, cumulative), totals / widths)
    curve = hermite(knots, cumulative, slopes, np.arange(knots[0], knots[-1] + 1))
    # A small band beside huge ones is lost in the rounding of the cumulative sum, so rescale each.
    shape = np.maximum(np.diff(curve), np.finfo(np.float64).tiny)
    shares = shape / np.repeat(np.add.reduceat(shape, knots[:-1] - knots[0]), widths)
    return np.asarray(shares * np.repeat(totals, widths), dtype=np.float64)
