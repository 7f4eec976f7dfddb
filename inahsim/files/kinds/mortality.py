"""Probabilities of death by single age, from any form of life table."""

from functools import partial
from typing import Final

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inahsim.codes import AGE_LIMIT
from inahsim.files.account import ignoring
from inahsim.files.ages import age_bounds, split_counts
from inahsim.files.kinds.bands import Bands
from inahsim.files.kinds.source import AGE, SEX, YEAR, Source, by_single_age, number
from inahsim.files.words import key, quoted

Floats = NDArray[np.float64]

_FIELDS: Final = (
    number("qx"),
    number("mx"),
    number("mortality", "mortality_rate", "rate", "value", "死亡率"),
    number("deaths"),
    number("population"),
    number("lx"),
)
_IN_OTHER_UNITS: Final = "if it is per 1,000 or the like, say so with --where unit=per-1000"
# The title of the Human Mortality Database's Mx files.
_DATABASE_OF_RATES: Final = "Death rates (period"
_HIGHEST_RATE: Final = 6
_FEW_SURVIVORS_AGE: Final = 90
# Assumed: the part of the first year that infants who die have lived.
_INFANT_SHARE: Final = 0.15
# Greville's constant: the yearly rise of the logarithm of adult mortality.
_GOMPERTZ_SLOPE: Final = 0.095
_AGES_FITTED: Final = 15
_AGES_ANCHORED: Final = 3
_SLOPES: Final = (0.05, 0.15)
# Assumed: mortality rises at least this fast in old age, however slowly it did before.
_OLD_AGE_SLOPE: Final = 0.115
_LEAST_AGES: Final = 70
_SHORT_TABLE: Final = 90
_NEARLY_ONE: Final = 1 - 1e-12


def _from_rates(bands: Bands) -> Floats:
    """The probability of dying within each band."""
    widths, rates = np.diff(bands.edges), bands.values
    unlived = 0.5 + np.where(widths > 1, widths / 12 * (rates - _GOMPERTZ_SLOPE), 0)
    if bands.edges[0] == 0 and widths[0] == 1:
        unlived[0] = 1 - _INFANT_SHARE
    hazards = widths * rates
    return np.asarray(np.minimum(hazards / (1 + hazards * unlived.clip(0.3, 1)), 1))


def _single_years(edges: NDArray[np.int64], probabilities: Floats) -> Floats:
    """Hazards add up over a band as counts do, so splitting them keeps its probability."""
    if (np.diff(edges) == 1).all():
        return probabilities
    if edges[1] == 1:
        # The peak of infant mortality would bend a spline.
        return np.concatenate([probabilities[:1], _single_years(edges[1:], probabilities[1:])])
    return -np.expm1(-split_counts(edges, -np.log1p(-np.minimum(probabilities, _NEARLY_ONE))))


def _extension(known: Floats, ages: int, open_rate: float | None) -> Floats | None:
    """The next `ages` probabilities, on a straight line in their log-odds."""
    places = np.flatnonzero((known > 0) & (known < 1))[-_AGES_FITTED:]
    if len(places) < _AGES_ANCHORED:
        return None
    log_odds = np.log(known[places] / (1 - known[places]))
    least = _OLD_AGE_SLOPE if AGE_LIMIT - ages < _SHORT_TABLE else _SLOPES[0]
    slope = np.clip(np.polyfit(places, log_odds, 1)[0], least, _SLOPES[1])
    level = (log_odds - slope * places)[-_AGES_ANCHORED:].mean()
    line = level + slope * (len(known) + np.arange(ages))

    def shifted(shift: float) -> Floats:
        return np.asarray(np.exp(-np.logaddexp(0, -line - shift)))

    def excess_years(shift: float) -> float:
        return float(0.5 + np.cumprod(1 - shifted(shift)).sum() - 1 / (open_rate or 1))

    if open_rate and excess_years(-3) > 0 > excess_years(3):
        from scipy.optimize import brentq

        return shifted(brentq(excess_years, -3, 3))
    return shifted(0)


def _probabilities(source: Source, measure: str, bands: Bands) -> tuple[int, Floats]:
    first, edges, values = int(bands.edges[0]), bands.edges, bands.values
    if edges[-1] < _LEAST_AGES or len(values) < _AGES_ANCHORED:
        raise source.error(
            f"{bands.name} has values only below age {edges[-1]}; a life table must reach age "
            f"{_LEAST_AGES - 1}, in at least {_AGES_ANCHORED} bands, to be extended"
        )
    if measure == "mx":
        values = _from_rates(bands)
    elif measure == "lx":
        alive = np.append(values, [] if bands.open_value is None else bands.open_value)
        if (np.diff(alive) > 0).any() or not alive[1]:
            raise source.error(f"the survivors of {bands.name} must fall with age from above 0")
        alive = alive[alive > 0]
        values = 1 - alive[1:] / alive[:-1]
    # A final probability of 1 only closes the table.
    while len(values) > 1 and values[-1] >= 1 and edges[len(values)] < AGE_LIMIT:
        values = values[:-1]
    known = _single_years(edges[: len(values) + 1], values)[: AGE_LIMIT - first]
    end = first + len(known)
    if end == AGE_LIMIT:
        return first, known
    is_open = measure == "mx" and end == edges[-1]
    rest = _extension(known, AGE_LIMIT - end, bands.open_value if is_open else None)
    if rest is None:
        raise source.error(f"{bands.name} has too few values between 0 and 1 to be extended")
    source.remark(f"the oldest ages, up to {AGE_LIMIT - 1}, continue the table's trend in log-odds")
    if end < _SHORT_TABLE and not (is_open and bands.open_value):
        source.warn(f"its probabilities end at age {end - 1}; older ages continue their trend")
    return first, np.concatenate([known, rest])


def _say_how_read(source: Source, header: str, meaning: str, other: str) -> None:
    source.warn(
        f"column {quoted(header)} is read as {meaning}; "
        f"if it is {other}, give --column {quoted(f'{other}={header}')}"
    )


def _measure(source: Source, frame: pd.DataFrame) -> tuple[str, str]:
    """The column to use, and whether it is qx, mx or lx."""
    for name in ("qx", "mx", "lx"):
        if name in source.columns:
            return name, name
    has_counts = "deaths" in frame and "population" in frame
    if not (has_counts and source.columns.keys() & {"deaths", "population"}):
        if "qx" in frame:
            return "qx", "qx"
        if "mx" in frame:
            if key(header := source.header("mx")) == "deathrate":
                _say_how_read(source, header, "a central death rate", "qx")
            return "mx", "mx"
    header = source.header("mortality")
    # 死亡率 is the probability in life tables, and the rate per 1,000 in vital statistics.
    if "mortality" in frame and key(header) == "死亡率":
        if "lx" in frame:
            return "mortality", "qx"
        is_banded = frame["age"].str.contains("-").any()
        if not (has_counts or is_banded or "mortality" in source.attrs["scaled"]):
            _say_how_read(source, header, "the probability of dying, as in life tables", "mx")
            return "mortality", "qx"
    if "mortality" in frame and _DATABASE_OF_RATES in source.attrs["title"]:
        return "mortality", "mx"
    if has_counts:
        return "deaths", "mx"
    if "lx" in frame:
        return "lx", "lx"
    if "mortality" not in frame:
        raise source.error(
            "columns are missing for qx (or mx, or lx, or deaths and population); "
            "name the column with --column qx=HEADER"
        )
    raise source.error(
        f"column {quoted(header)} could be a probability of dying or a death rate; say which "
        f"with --column {quoted(f'qx={header}')} or --column {quoted(f'mx={header}')}"
    )


def _without_ragged_end(source: Source, frame: pd.DataFrame, name: str) -> pd.DataFrame:
    """Observed rates have holes at the oldest ages. The table ends at the first of them."""
    if not frame[name].isna().any():
        return frame
    ages = frame["age"].map(lambda label: age_bounds(label)[0]).to_numpy()
    holes = pd.Series(np.where(frame[name].isna() & (ages >= _FEW_SURVIVORS_AGE), ages, np.inf))
    groups = [frame[column].to_numpy() for column in ("year", "sex") if column in frame]
    ends = holes.groupby(groups).transform("min").to_numpy()
    beyond = pd.Series(ages >= ends, index=frame.index)
    return source.without(frame, beyond, "oldest ages from the first without a value")


def mortality(source: Source) -> pd.DataFrame:
    frame = source.read(YEAR, SEX, AGE, *_FIELDS)
    name, measure = _measure(source, frame)
    used = (name, "population") if name == "deaths" else (name,)
    ignoring(source.attrs, [other.name for other in _FIELDS if other.name not in used])
    if name == "deaths":
        source.check(frame, "deaths")
        source.check(frame, "population")
        frame = frame.assign(deaths=frame["deaths"] / frame["population"].replace(0, np.nan))
        source.check(frame, name, _HIGHEST_RATE, "that is deaths per person, so check their units")
    else:
        most = {"qx": 1, "mx": _HIGHEST_RATE, "lx": np.inf}[measure]
        source.check(frame, name, most, _IN_OTHER_UNITS)
    if measure != "qx":
        source.remark(f"qx is derived from {'survivors' if measure == 'lx' else 'death rates'}")
    groups = source.bands(_without_ragged_end(source, frame, name), name)
    if late := [bands for bands in groups if bands.edges[0] > 0]:
        source.warn(
            f"{late[0].name} starts at age {late[0].edges[0]}; a run needs every age from 0"
        )
    return by_single_age(groups, "qx", partial(_probabilities, source, measure))
