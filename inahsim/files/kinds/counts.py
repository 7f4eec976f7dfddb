"""Numbers of people, and of migrants."""

from dataclasses import replace
from typing import Final

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inahsim.codes import AGE_LIMIT
from inahsim.files.account import ignoring
from inahsim.files.ages import split_counts
from inahsim.files.kinds.bands import Bands
from inahsim.files.kinds.plausible import check_migrants, check_smooth
from inahsim.files.kinds.reading import read_rows
from inahsim.files.kinds.source import AGE, SEX, YEAR, Source, by_single_age, number, side_by_side
from inahsim.files.kinds.totals import check_population, check_totals
from inahsim.files.words import ALL

Floats = NDArray[np.float64]

# How fast numbers fall from one age to the next in an open band: assumed, to be like Japan's.
_FALL_AT_85: Final = 0.12
_RISE_OF_FALL: Final = 0.09
_FACTORS: Final = (0.5, 2.0)
# Among fewer people at an age, chance makes spikes.
_LEAST_SMOOTH_COUNT: Final = 20
_GROSS: Final = ("arrivals", "departures")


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


def single_ages(bands: Bands) -> tuple[int, Floats]:
    """The first age, and the counts from that age on."""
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
    return by_single_age(groups, name, [single_ages(bands) for bands in groups])


def population(source: Source) -> pd.DataFrame:
    name = "population"
    frame = read_rows(source, YEAR, SEX, AGE, number(name, required=True), can_sum=True)
    source.check(frame, name)
    groups = source.bands(frame, name)
    check_population(source, groups)
    check_totals(source, groups, name)
    check_smooth(source, groups, _LEAST_SMOOTH_COUNT, counts=True)
    return _split(source, groups, name)


def _part(bands: Bands, sign: int) -> Bands:
    above = None if bands.open_value is None else max(0.0, sign * bands.open_value)
    return replace(
        bands, values=np.where(sign * bands.values > 0, abs(bands.values), 0.0), open_value=above
    )


def _totals(source: Source, frame: pd.DataFrame) -> pd.DataFrame:
    """Migrants of all ages together."""
    source.warn("has no ages, so only its totals are read; a run needs migrants by age")
    frame = frame.assign(age=ALL, year=frame.get("year"))
    frame = frame.astype({"year": "Int64"})[["year", "sex", "age", *_GROSS]]
    return frame.sort_values(["year", "sex"], ascending=[True, False])


def _from_net(source: Source, frame: pd.DataFrame) -> pd.DataFrame:
    ignoring(source.attrs, _GROSS)
    source.remark("net migration is arrivals where positive and departures where negative")
    if "age" not in frame:
        frame = source.known(frame, "net")
        arrivals = frame["net"].clip(lower=0)
        return _totals(source, frame.assign(arrivals=arrivals, departures=arrivals - frame["net"]))
    groups = source.bands(frame, "net")
    check_migrants(source, groups)
    parts = [[_part(bands, sign) for bands in groups] for sign in (1, -1)]
    return side_by_side(*map(_split, (source, source), parts, _GROSS))


def _check_net(source: Source, frame: pd.DataFrame) -> None:
    net = frame["arrivals"] - frame["departures"]
    rounding = 1.5 * 10.0 ** source.attrs["scaled"].get("net", 0)
    if (unlike := (net - frame["net"]).abs() > rounding).any():
        source.warn(
            f"in row {frame.index[unlike][0]} arrivals less departures are "
            f"{net[unlike].iloc[0]:,.0f}, but the file prints {frame['net'][unlike].iloc[0]:,.0f}; "
            "arrivals and departures are used"
        )


def migration(source: Source) -> pd.DataFrame:
    ages = replace(AGE, required=False)
    frame = read_rows(source, YEAR, SEX, ages, *map(number, _GROSS), number("net", "value"))
    present = [name for name in _GROSS if name in frame]
    if "net" in frame and ("net" in source.columns or len(present) < len(_GROSS)):
        return _from_net(source, frame)
    if not present:
        raise source.error(
            "columns are missing for arrivals and departures, or net; "
            "name the column with --column net=HEADER"
        )
    if "net" in frame:
        _check_net(source, frame)
        ignoring(source.attrs, ["net"])
    for name in _GROSS:
        if name not in frame:
            source.warn(f"there is no column of {name}, so they are 0")
            frame = frame.assign(**{name: 0.0})
        source.check(frame, name)
    if "age" not in frame:
        return _totals(source, source.known(source.known(frame, "arrivals"), "departures"))
    groups = {name: source.bands(frame, name) for name in _GROSS}
    for name in _GROSS:
        check_totals(source, groups[name], name)
    return side_by_side(*(_split(source, groups[name], name) for name in _GROSS))
