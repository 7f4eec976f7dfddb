"""Each step's probabilities of the household moves before old age."""

import numpy as np

from inahsim.codes import AGE_SLOTS, OLD_AGE
from inahsim.rates.points import for_adults
from inahsim.rates.series import Years, along, shared_rows
from inahsim.rates.step import Floats, HomeRates
from inahsim.rates.units import scaled
from inahsim.settings import Settings
from inahsim.settings.fields import Yearly

_BEFORE_OLD_AGE = np.arange(AGE_SLOTS) < OLD_AGE


def home_rates(settings: Settings, years: Years) -> list[HomeRates]:
    def yearly(curve: Floats, factor: Yearly) -> list[Floats]:
        return shared_rows(scaled(curve, along(factor, years).reshape(-1, *[1] * curve.ndim)))

    leave, back, out = settings.leaving_home, settings.returning_home, settings.moving_out
    apart, group = settings.leaving_relatives, settings.group_living
    leaving = np.stack([for_adults(leave.male), for_adults(leave.female)])
    returning = np.stack([for_adults(back.male), for_adults(back.female)]) * _BEFORE_OLD_AGE
    group_entry = for_adults(group.entry) * _BEFORE_OLD_AGE if group.entry else None
    group_exit = for_adults(group.exit) * _BEFORE_OLD_AGE if group.exit else None
    spouses = settings.living_apart.rate, settings.living_apart.rejoining
    parting, rejoining = (for_adults(curve) if curve else None for curve in spouses)
    return [
        HomeRates(left, returned, moved, parted, group_entry, group_exit, parting, rejoining)
        for left, returned, moved, parted in zip(
            yearly(leaving, leave.factor),
            yearly(returning, back.factor),
            yearly(for_adults(out.rate), out.factor),
            yearly(for_adults(apart.rate), apart.factor),
            strict=True,
        )
    ]
