"""Each step's probabilities of leaving and returning to the parents' home."""

from collections.abc import Mapping

import numpy as np

from inahsim.codes import ADULT_AGE, AGE_LIMIT, AGE_SLOTS, OLD_AGE
from inahsim.rates.series import Years, along, shared_rows
from inahsim.rates.step import Floats, HomeRates
from inahsim.rates.units import scaled
from inahsim.settings import Settings
from inahsim.splines import pchip


def home_rates(settings: Settings, years: Years) -> list[HomeRates]:
    leave, back, out = settings.leaving_home, settings.returning_home, settings.moving_out
    apart = settings.leaving_relatives
    leaving = np.stack([_curve(leave.male), _curve(leave.female)])
    returning = np.stack([_curve(back.male), _curve(back.female)])
    returning[:, OLD_AGE:] = 0
    return [
        HomeRates(leaving=left, returning=returned, moving_out=moved, leaving_relatives=parted)
        for left, returned, moved, parted in zip(
            shared_rows(scaled(leaving, along(leave.factor, years)[:, None, None])),
            shared_rows(scaled(returning, along(back.factor, years)[:, None, None])),
            shared_rows(scaled(_curve(out.rate), along(out.factor, years)[:, None])),
            shared_rows(scaled(_curve(apart.rate), along(apart.factor, years)[:, None])),
            strict=True,
        )
    ]


def _curve(points: Mapping[int, float]) -> Floats:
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
