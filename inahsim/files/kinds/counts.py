"""Numbers of people, and of migrants."""

from dataclasses import replace
from typing import Final

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inahsim.codes import AGE_LIMIT
from inahsim.files.ages import split_counts
from inahsim.files.kinds.bands import Bands
from inahsim.files.kinds.source import AGE, SEX, YEAR, Source, by_single_age, number, side_by_side

Floats = NDArray[np.float64]

# How fast numbers fall from one age to the next in an open band: assumed, to be like Japan's.
_FALL_AT_85: Final = 0.12
_RISE_OF_FALL: Final = 0.09
_FACTORS: Final = (0.5, 2.0)
_ABOVE_TOTAL: Final = 1.01
_BELOW_TOTAL: Final = 0.9
_OLDEST_EXPECTED: Final = 99


def _tail(first: int, total: float, before: float) -> Floats:
    """An open band by single age, falling ever faster from the count at the age `before` it."""
    falls = np.cumsum(_FALL_AT_85 * np.exp(_RISE_OF_FALL * (np.arange(first, AGE_LIMIT) - 85)))

    def excess(factor: float) -> float:
        return float(before * np.exp(-factor * falls).sum() - total)

    low, high = _FACTORS
    if excess(low) > 0 > excess(high):
        from scipy.optimize import brentq

        factor = brentq(excess, low, high)
    else:
        factor = 1 if not before else low if excess(low) <= 0 else high
    shape = np.exp(-factor * falls)
    return np.asarray(total * shape / shape.sum())


def _counts(bands: Bands) -> tuple[int, Floats]:
    first, end = int(bands.edges[0]), int(bands.edges[-1])
    counts = split_counts(bands.edges, bands.values) if bands.values.size else np.zeros(0)
    if bands.open_value is not None and end < AGE_LIMIT:
        tail = _tail(end, bands.open_value, counts[-1] if counts.size else 0)
        counts = np.append(counts, tail)
    elif bands.open_value is not None:
        counts = np.append(counts, bands.open_value)
    # Anyone older is counted at the oldest age of the model.
    first = min(first, AGE_LIMIT - 1)
    last = AGE_LIMIT - 1 - first
    return first, np.append(counts[:last], counts[last:].sum()) if len(counts) > last else counts


def _split(source: Source, groups: list[Bands], name: str) -> pd.DataFrame:
    if any(bands.open_value for bands in groups):
        source.remark(f"the open age band is spread over the ages up to {AGE_LIMIT - 1}")
    return by_single_age(groups, name, _counts)


def _check_coverage(source: Source, groups: list[Bands]) -> None:
    problems: dict[str, str] = {}
    for bands in groups:
        people = bands.values.sum() + (bands.open_value or 0)
        if bands.edges[0] > 0:
            problems.setdefault("start", f"{bands.name} has nobody below age {bands.edges[0]}")
        if bands.open_value is None and bands.edges[-1] <= _OLDEST_EXPECTED:
            problems.setdefault("end", f"{bands.name} has nobody above age {bands.edges[-1] - 1}")
        if bands.total and not _BELOW_TOTAL <= people / bands.total <= _ABOVE_TOTAL:
            problems.setdefault(
                "total",
                f"the ages of {bands.name} sum to {people:,.0f}, but its total is "
                f"{bands.total:,.0f}; the ages are used",
            )
    for problem in problems.values():
        source.warn(problem)


def population(source: Source) -> pd.DataFrame:
    frame = source.read(YEAR, SEX, AGE, number("population", required=True))
    source.check(frame, "population")
    groups = source.bands(frame, "population")
    _check_coverage(source, groups)
    return _split(source, groups, "population")


def _part(bands: Bands, sign: int) -> Bands:
    above = None if bands.open_value is None else max(0.0, sign * bands.open_value)
    return replace(
        bands, values=np.where(sign * bands.values > 0, abs(bands.values), 0.0), open_value=above
    )


def migration(source: Source) -> pd.DataFrame:
    gross = ("arrivals", "departures")
    frame = source.read(YEAR, SEX, AGE, *map(number, gross), number("net", "value"))
    present = [name for name in gross if name in frame]
    if "net" in frame and ("net" in source.columns or len(present) < len(gross)):
        groups = source.bands(frame, "net")
        source.remark("net migration is arrivals where positive and departures where negative")
        parts = [[_part(bands, sign) for bands in groups] for sign in (1, -1)]
        return side_by_side(*map(_split, (source, source), parts, gross))
    if not present:
        raise source.error(
            "columns are missing for arrivals and departures, or net; "
            "name the column with --column net=HEADER"
        )
    for name in gross:
        if name not in frame:
            source.warn(f"there is no column of {name}, so they are 0")
            frame = frame.assign(**{name: 0.0})
        source.check(frame, name)
    return side_by_side(*(_split(source, source.bands(frame, name), name) for name in gross))
