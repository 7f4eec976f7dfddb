"""Life-table arithmetic, and mortality steered to a life expectancy."""

import numpy as np
from scipy.optimize import brentq

from inahsim.codes import AGE_LIMIT, AGE_SLOTS
from inahsim.errors import InputError
from inahsim.rates.step import Floats
from inahsim.rates.units import Probability, Rate, to_probability

# The part of their first year that infants who die have lived. At later ages it is a half.
INFANT_YEARS_LIVED = 0.2
_YEARS_LOST = np.array([1 - INFANT_YEARS_LIVED] + [0.5] * (AGE_LIMIT - 1))
# The bounds of the search, as a shift of the log death rate at an age of average decline.
_WIDEST_SHIFT = 60.0


def years_lived(qx: Probability) -> Floats:
    """L(x) for each birth, from q(x) at all completed ages on the last axis."""
    alive = np.ones_like(qx)
    alive[..., 1:] = np.cumprod(1 - qx[..., :-1], axis=-1)
    return np.asarray(alive * (1 - _YEARS_LOST * qx))


def life_expectancy(qx: Probability) -> float:
    return float(years_lived(qx).sum())


def step_probability(qx: Probability) -> Probability:
    """1 - L(a) / L(a - 1) by the age a at the end of a step."""
    # Written without l(x), so that it stays defined at ages that nobody in the table reaches.
    lived = 1 - _YEARS_LOST * qx
    result = np.zeros((*qx.shape[:-1], AGE_SLOTS))
    result[..., 0] = 1 - lived[..., 0]
    result[..., 1:AGE_LIMIT] = 1 - (1 - qx[..., :-1]) * lived[..., 1:] / lived[..., :-1]
    result[..., AGE_LIMIT] = 1
    return Probability(result)


def steer(log_rate: Floats, decline: Floats, target: float, setting: str) -> Floats:
    """Log death rates moved along the age pattern `decline` until e0 is `target`."""

    def excess(shift: float) -> float:
        return life_expectancy(to_probability(Rate(np.exp(log_rate - shift * decline)))) - target

    if not excess(-_WIDEST_SHIFT) < 0 < excess(_WIDEST_SHIFT):
        raise InputError(
            f"{setting}: the life table cannot be moved to a life expectancy of {target:g}; "
            f"choose one nearer to its own {excess(0) + target:.1f}"
        )
    shift: float = brentq(excess, -_WIDEST_SHIFT, _WIDEST_SHIFT, xtol=1e-9)
    return log_rate - shift * decline
