"""Each step's marriage and divorce probabilities."""

from functools import partial

import numpy as np
import pandas as pd

from inahsim.codes import ADULT_AGE, SEXES
from inahsim.rates import curves, points
from inahsim.rates.own_tables import imported, rates_by_sex, to_series
from inahsim.rates.rate_set import RateSet
from inahsim.rates.series import Series, Years, along, shared_rows
from inahsim.rates.step import DivorceRates, Floats, MarriageRates
from inahsim.rates.units import Probability, Rate, by_end_age, scaled, to_probability
from inahsim.settings import Settings

_CURVE = partial(curves.event_rates, ages=curves.MARRIAGE_AGES)


def marriage_rates(settings: Settings, rate_set: RateSet, years: Years) -> list[MarriageRates]:
    marriage, coresidence = settings.marriage, settings.coresidence
    rows = imported(settings, "marriage")
    factor = along(marriage.factor, years) * along(marriage.trend, years)
    first = shared_rows(_marrying("first_marriage", rows, rate_set, years, factor))
    again = shared_rows(_marrying("remarriage", rows, rate_set, years, factor))
    age_gap = _age_gap(rate_set, settings.base_year)
    remarriage = points.factors(marriage.remarriage) if marriage.remarriage else None
    merging = along(coresidence.factor, years) * along(coresidence.at_marriage, years)
    husbands, wifes, no_brother = (
        scaled(along(path, years), merging).tolist()
        for path in (
            marriage.with_husbands_parents,
            marriage.with_wifes_parents,
            marriage.with_wifes_parents_no_brother,
        )
    )
    return [
        MarriageRates(
            first=first[step],
            again=again[step],
            age_gap=age_gap,
            with_husbands_parents=husbands[step],
            with_wifes_parents=wifes[step],
            with_wifes_parents_no_brother=no_brother[step],
            widowed_ratio=marriage.widowed_ratio,
            remarriage=remarriage,
        )
        for step in range(len(years))
    ]


def divorce_rates(settings: Settings, rate_set: RateSet, years: Years) -> list[DivorceRates]:
    divorce = settings.divorce
    rows = imported(settings, "divorce")
    if rows is None:
        table = rate_set.series("divorce", "divorce", _CURVE, sex="female")
    else:
        table = to_series(rows, "rate")
    factor = along(divorce.factor, years) * along(divorce.trend, years)
    probability = shared_rows(_for_adults(table, years, factor))
    merging = along(settings.coresidence.factor, years)
    husband = scaled(along(divorce.husband_returns, years), merging).tolist()
    wife = scaled(along(divorce.wife_returns, years), merging).tolist()
    custody = along(divorce.mother_has_custody, years).tolist()
    by_duration = points.factors(divorce.by_duration) if divorce.by_duration else None
    return [
        DivorceRates(
            probability=probability[step],
            husband_returns=husband[step],
            wife_returns=wife[step],
            mother_has_custody=custody[step],
            by_duration=by_duration,
        )
        for step in range(len(years))
    ]


def _marrying(
    name: str, rows: pd.DataFrame | None, rate_set: RateSet, years: Years, factor: Floats
) -> Floats:
    own = [None, None] if rows is None else rates_by_sex(rows, name)
    tables = [
        table or rate_set.series("marriage", name, _CURVE, sex=sex)
        for sex, table in zip(SEXES, own, strict=True)
    ]
    return np.stack([_for_adults(table, years, factor) for table in tables], axis=1)


def _for_adults(rates: Series, years: Years, factor: Floats) -> Probability:
    """The factor acts on the rate, so that no size of it takes a probability above 1."""
    probability = to_probability(Rate(by_end_age(rates.at(years)) * factor[:, None]))
    probability[:, :ADULT_AGE] = 0
    return probability


def _age_gap(rate_set: RateSet, base_year: int) -> Floats:
    year = np.array([base_year])
    shape = rate_set.series("age_gap", "age_gap", later_will_do=True).at(year)[0]
    widening = rate_set.series("age_gap", "age_gap_widening", later_will_do=True).at(year)[0]
    return curves.age_gap_weights(shape, widening)
