"""Fit a log spline of age to counts by single age or by band."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy.optimize import minimize

from inahsim.codes import AGE_LIMIT
from inahsim.errors import InputError
from inahsim.files import age_bounds
from inahsim.rates.curves import basis
from inahsim.rates.step import Floats

DECIMALS = 4
# A penalty on changes of slope, so slight that it only settles knots that have no data near them.
_STIFFNESS = 1e-7


def band_matrix(labels: Iterable[str], open_until: int = AGE_LIMIT) -> Floats:
    """[band, age]: 1 where the band holds the age."""
    bounds = [age_bounds(label) for label in labels]
    bands = np.zeros((len(bounds), AGE_LIMIT))
    for row, (first, last) in zip(bands, bounds, strict=True):
        row[first : max(open_until, first + 1) if last is None else last + 1] = 1
    return bands


def fit_log_spline(knots: Sequence[int], exposure: Floats, counts: Floats, what: str) -> Floats:
    """Values at the knots by Poisson likelihood, where `exposure @ rates` should be `counts`.

    The fitted counts have the same total as the given ones.
    """
    if counts.sum() <= 0 or (exposure.sum(axis=1) <= 0).any():
        raise InputError(f"{what}: has no events, or ages with nobody at risk; check the numbers")
    used = exposure.any(axis=0)
    design = basis(knots)[used]
    exposure, counts = exposure[:, used] / counts.sum(), counts / counts.sum()
    slopes = np.diff(np.eye(len(knots)), axis=0) / np.diff(knots)[:, None]
    bends = np.diff(slopes, axis=0)
    penalty = _STIFFNESS * bends.T @ bends

    def expected(values: Floats) -> tuple[Floats, Floats]:
        rates = np.exp(design @ values)
        return exposure @ rates, (exposure * rates) @ design

    def cost(values: Floats) -> tuple[float, Floats]:
        mean, slope = expected(values)
        misfit = mean.sum() - counts @ np.log(mean) + values @ penalty @ values / 2
        return float(misfit), (1 - counts / mean) @ slope + penalty @ values

    def information(values: Floats) -> Floats:
        mean, slope = expected(values)
        return slope.T @ (slope / mean[:, None]) + penalty

    start = np.full(len(knots), -np.log(exposure.sum()))
    options = {"gtol": 1e-12, "maxiter": 500}
    best = minimize(cost, start, jac=True, hess=information, method="trust-exact", options=options)
    return np.asarray(best.x)


def rounded(values: Iterable[float], decimals: int = DECIMALS) -> tuple[float, ...]:
    # Adding 0.0 turns -0.0 into 0.0.
    return tuple(round(float(value), decimals) + 0.0 for value in values)


def misplaced_percent(fitted: Floats, given: Floats) -> float:
    """The sum of absolute errors, in percent of the total."""
    return round(float(100 * np.abs(fitted - given).sum() / np.abs(given).sum()), 2)
