"""A rate set's fitted schedules, as tables in the layouts that `inahsim import` prints."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd

from inahsim.codes import AGE_LIMIT, SEXES
from inahsim.rates import curves
from inahsim.rates.costs import cost_profiles
from inahsim.rates.rate_set import RateSet
from inahsim.rates.series import Series
from inahsim.rates.units import Rate, to_probability
from inahsim.settings import Settings

_ALL_AGES = range(AGE_LIMIT)
_BIRTHS = partial(curves.event_rates, ages=curves.FERTILE_AGES)
_COUPLES = partial(curves.event_rates, ages=curves.MARRIAGE_AGES)


def rate_tables(settings: Settings) -> dict[str, pd.DataFrame]:
    """By setting, each table that the case takes from its rate set."""
    rates = settings.rates
    rate_set = RateSet(rates.set, rates.last_year)
    makers: dict[str, Callable[[RateSet], pd.DataFrame]] = {
        "mortality": _mortality,
        "fertility": _fertility,
        "marriage": _marriage,
        "divorce": _divorce,
        "costs": partial(_costs, settings),
    }
    if rates.fertility is None and rate_set.has("fertility", "tfr"):
        makers["tfr"] = _tfr
    return {
        f"rates.{table}": _from_year(make(rate_set), settings.base_year)
        for table, make in makers.items()
        if getattr(rates, table) is None
    }


def _from_year(table: pd.DataFrame, year: int) -> pd.DataFrame:
    """Without the years that have no bearing on `year` or any later one."""
    if "year" not in table:
        return table
    years = table["year"]
    return table[years >= max(years[years <= year], default=0)]


def _mortality(rate_set: RateSet) -> pd.DataFrame:
    qx = [
        Series(logs.years, to_probability(Rate(np.exp(logs.values))))
        for logs in rate_set.by_sex("mortality", "mortality", curves.log_death_rates)
    ]
    return _by_sex({"qx": qx}, _ALL_AGES)


def _fertility(rate_set: RateSet) -> pd.DataFrame:
    births = rate_set.series("fertility", "fertility", _BIRTHS)
    return _by_age({"births_per_woman": births}, curves.FERTILE_AGES)


def _tfr(rate_set: RateSet) -> pd.DataFrame:
    tfr = rate_set.series("fertility", "tfr")
    return pd.DataFrame({"year": tfr.years, "tfr": tfr.values[:, 0]})


def _marriage(rate_set: RateSet) -> pd.DataFrame:
    names = ("first_marriage", "remarriage")
    rates = {name: rate_set.by_sex("marriage", name, _COUPLES) for name in names}
    return _by_sex(rates, curves.MARRIAGE_AGES)


def _divorce(rate_set: RateSet) -> pd.DataFrame:
    rates = rate_set.series("divorce", "divorce", _COUPLES, sex="female")
    return _by_age({"rate": rates}, curves.MARRIAGE_AGES)


def _costs(settings: Settings, rate_set: RateSet) -> pd.DataFrame:
    costs = cost_profiles(settings, rate_set)
    return pd.DataFrame(
        {"age": _ALL_AGES, "medical": costs.medical[:AGE_LIMIT], "care": costs.care[:AGE_LIMIT]}
    )


def _by_age(columns: Mapping[str, Series], ages: range) -> pd.DataFrame:
    years = np.unique(np.concatenate([series.years for series in columns.values()]))
    index = pd.MultiIndex.from_product([years.tolist(), ages], names=["year", "age"])
    values = {name: series.at(years)[:, ages].ravel() for name, series in columns.items()}
    return pd.DataFrame(values, index).reset_index()


def _by_sex(columns: Mapping[str, Sequence[Series]], ages: range) -> pd.DataFrame:
    parts = [
        _by_age({name: both[sex] for name, both in columns.items()}, ages).assign(sex=label)
        for sex, label in enumerate(SEXES)
    ]
    return pd.concat(parts).sort_values("year", kind="stable")[["year", "sex", "age", *columns]]
