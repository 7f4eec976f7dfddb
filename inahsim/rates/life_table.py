"""Life-table arithmetic, and mortality steered to a life expectancy."""

import numpy as np

from inahsim.codes import AGE_LIMIT, AGE_SLOTS
from inahsim.errors import InputError
from inahsim.rates.step import Floats
from inahsim.rates.units import Probability, Rate, to_probability

# The part of their first year that infants who die have lived. At later ages it is a half.
INFANT_YEARS_LIVED = 0.2
_YEARS_LOST = np.array([1 - INFANT_YEARS_LIVED] + [0.5] * (AGE_LIMIT - 1))
# The bounds of the search, as a shift of the log death rate at an age of average decline.
_WIDEST_SHIFT = 60.0
# Halvings of that range, which leave the shift within 1e-12.
_HALVINGS = 47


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


def steer(log_rate: Floats, decline: Floats, target: Floats | float, setting: str) -> Floats:
    """Log death rates moved along the age pattern `decline` until e0 is `target`.

    Ages are the last axis. All the tables, each with its own target, are solved at once.
    """

    def moved(shift: Floats) -> Floats:
        return log_rate - shift[..., None] * decline

    def e0(shift: Floats) -> Floats:
        return np.asarray(years_lived(to_probability(Rate(np.exp(moved(shift))))).sum(axis=-1))

    targets = np.asarray(target)
    shift, step = np.zeros(targets.shape), _WIDEST_SHIFT
    least, most = (e0(np.full(targets.shape, end)) for end in (-step, step))
    if (beyond := ~((least < targets) & (targets < most))).any():
        raise InputError(
            f"{setting}: the life table cannot be moved to a life expectancy of "
            f"{targets[beyond][0]:g}; choose one nearer to its own {e0(shift)[beyond][0]:.1f}"
        )
    for _ in range(_HALVINGS):
        step /= 2
        shift += np.where(e0(shift) < targets, step, -step)
    return moved(shift)
