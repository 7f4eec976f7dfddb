"""From the few points of a curve in a run file to a value for every age or duration."""

from collections.abc import Mapping

import numpy as np

from inahsim.codes import ADULT_AGE, AGE_LIMIT, AGE_SLOTS
from inahsim.rates.step import Floats
from inahsim.splines import pchip


def for_adults(points: Mapping[int, float]) -> Floats:
    """Through the points without overshooting them; 0 outside them, and for minors."""
    curve = np.zeros(AGE_SLOTS)
    ages = sorted(points)
    if len(ages) == 1:
        curve[ages[0]] = points[ages[0]]
    elif ages:
        between = np.arange(ages[0], ages[-1] + 1)
        curve[between] = pchip(ages, [points[age] for age in ages], between)
    curve[:ADULT_AGE] = 0
    curve[AGE_LIMIT + 1 :] = 0
    return np.clip(curve, 0, 1)


def factors(points: Mapping[int, float]) -> Floats:
    """Straight between the points and flat outside them; 1 throughout if there are none."""
    if not points:
        return np.ones(AGE_SLOTS)
    years = sorted(points)
    return np.interp(np.arange(AGE_SLOTS), years, [points[each] for each in years])
