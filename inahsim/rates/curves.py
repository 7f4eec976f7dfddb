"""The curves that stored parameters stand for. Fitting and running share these definitions."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from inahsim.codes import ADULT_AGE, AGE_LIMIT, AGE_SLOTS
from inahsim.rates.step import Floats
from inahsim.rates.units import AGES
from inahsim.splines import hermite, smooth_slopes

FERTILE_AGES = range(15, 55)
MARRIAGE_AGES = range(15, AGE_LIMIT)
CARE_INSURANCE_AGE = 40
# Degrees of freedom of the age gap's Student curve: tails that leave no pair of ages impossible.
GAP_TAILS = 4


@lru_cache(maxsize=64)
def _basis(knots: tuple[float, ...]) -> Floats:
    inside = np.clip(AGES, knots[0], knots[-1])
    columns = []
    for unit in np.eye(len(knots)):
        slopes = smooth_slopes(knots, unit, natural=True)
        beyond = np.where(inside > AGES, slopes[0], slopes[-1]) * (AGES - inside)
        columns.append(hermite(knots, unit, slopes, inside) + beyond)
    return np.stack(columns, axis=1)


def basis(knots: Sequence[float]) -> Floats:
    """[age, knot]: a natural cubic spline, straight outside the knots, by its values at them."""
    return _basis(tuple(knots))


def spline(knots: Sequence[float], values: Sequence[float]) -> Floats:
    return basis(knots) @ np.asarray(values, dtype=np.float64)


def log_death_rates(knots: Sequence[float], values: Sequence[float]) -> Floats:
    """Age 0 has the first value to itself, since no smooth curve falls as fast."""
    curve = spline(knots[1:], values[1:])
    curve[0] = values[0]
    return curve


def event_rates(knots: Sequence[float], values: Sequence[float], ages: range) -> Floats:
    """A log spline within `ages` and 0 outside. It never rises beyond the last knot."""
    curve = np.exp(spline(knots, values))
    last = int(knots[-1])
    curve[last:] = np.minimum.accumulate(curve[last:])
    return np.where(np.isin(AGES, ages), curve, 0.0)


def net_migration(knots: Sequence[float], values: Sequence[float]) -> Floats:
    return np.where(knots[-1] >= AGES, spline(knots, values), 0.0)


def gap_density(gap: Floats, mode: float, below: Floats | float, above: Floats | float) -> Floats:
    """A Student curve, not normalised, with one scale below its mode and another above."""
    distance = (gap - mode) / np.where(gap < mode, below, above)
    return np.asarray((1 + distance**2 / GAP_TAILS) ** (-(GAP_TAILS + 1) / 2) / (below + above))


def age_gap_weights(shape: Sequence[float], widening: Sequence[float]) -> Floats:
    """[bride's age, groom's age], with scales that grow in line with the groom's age."""
    mode, below, above = shape
    from_age, per_year = widening
    ages = np.arange(ADULT_AGE, AGE_LIMIT + 1, dtype=np.float64)
    width = 1 + per_year * np.maximum(ages - from_age, 0)
    density = gap_density(ages - ages[:, None], mode, below * width, above * width)
    weights = np.zeros((AGE_SLOTS, AGE_SLOTS))
    weights[ADULT_AGE : AGE_LIMIT + 1, ADULT_AGE : AGE_LIMIT + 1] = density / density.max()
    return weights
