"""Each step's birth rates, steered by the path of total fertility."""

from functools import partial

import numpy as np

from inahsim.codes import ADULT_AGE, BIRTH_ORDERS
from inahsim.errors import InputError
from inahsim.rates import curves, points
from inahsim.rates.own_tables import imported, to_series
from inahsim.rates.rate_set import RateSet
from inahsim.rates.series import Series, Years, along, shared_rows
from inahsim.rates.step import BirthRates, Floats
from inahsim.rates.units import by_end_age
from inahsim.settings import Settings


def birth_rates(settings: Settings, rate_set: RateSet, years: Years) -> list[BirthRates]:
    own = imported(settings, "fertility")
    if own is None:
        curve = partial(curves.event_rates, ages=curves.FERTILE_AGES)
        schedule = rate_set.series("fertility", "fertility", curve)
    else:
        schedule = to_series(own, "births_per_woman")
    by_age = by_end_age(schedule.at(years))
    tfr = _tfr(settings, rate_set, years, by_age.sum(axis=1))
    # Only couples have children and only adults marry, so minors' births go to the other ages.
    by_age[:, :ADULT_AGE] = 0
    total = by_age.sum(axis=1)
    if (empty := (total == 0) & (tfr > 0)).any():
        raise InputError(
            f"rates.fertility: has no births to adults in {years[empty][0]}, so it cannot be "
            "scaled to the TFR; give rates by age"
        )
    by_age *= np.divide(tfr, total, out=np.zeros_like(tfr), where=total > 0)[:, None]
    boys = along(settings.fertility.boys_per_100_girls, years)
    after = settings.fertility.after_marriage, settings.fertility.after_birth
    spacing = np.stack([points.factors(curve) for curve in after]) if any(after) else None
    return [
        BirthRates(per_woman=per_woman, order_shares=order_shares, boys=share, spacing=spacing)
        for per_woman, order_shares, share in zip(
            shared_rows(by_age),
            shared_rows(_order_shares(settings, rate_set, years)),
            (boys / (boys + 100)).tolist(),
            strict=True,
        )
    ]


def _tfr(settings: Settings, rate_set: RateSet, years: Years, of_schedule: Floats) -> Floats:
    rows = imported(settings, "tfr")
    if settings.fertility.tfr is not None:
        return along(settings.fertility.tfr, years)
    if rows is not None:
        return to_series(rows, "tfr").at(years)
    if settings.rates.fertility is None and rate_set.has("fertility", "tfr"):
        return rate_set.series("fertility", "tfr").at(years)[:, 0]
    return of_schedule


def _order_shares(settings: Settings, rate_set: RateSet, years: Years) -> Floats:
    if not (settings.fertility.match_birth_order and rate_set.has("fertility", "birth_order")):
        return np.zeros((len(years), BIRTH_ORDERS))
    stored = rate_set.series("fertility", "birth_order")
    shares = Series(stored.years, stored.values / stored.values.sum(axis=1, keepdims=True))
    return np.where(years[:, None] < shares.years[0], 0.0, shares.at(years))
