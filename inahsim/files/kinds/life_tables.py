"""From bands of death rates, probabilities or survivors to a probability for every single age."""

from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import AGE_LIMIT
from inahsim.files.ages import split_counts
from inahsim.files.kinds.bands import Bands
from inahsim.files.kinds.source import Source

Floats = NDArray[np.float64]

# Assumed: the part of the first year that infants who die have lived.
INFANT_SHARE: Final = 0.15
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
        unlived[0] = 1 - INFANT_SHARE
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


def probabilities(source: Source, measure: str, bands: Bands) -> tuple[int, Floats]:
    """The first age, and qx from there on. `measure` is that of the bands: qx, mx or lx."""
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
