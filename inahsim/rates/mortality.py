"""Each step's death probabilities, steered by the path of life expectancy."""

import numpy as np
import pandas as pd

from inahsim.codes import AGE_LIMIT, AGE_SLOTS, MARITAL_STATUSES, MARRIED, SEXES
from inahsim.errors import InputError
from inahsim.rates import curves, points
from inahsim.rates.care_table import CareTable, with_staying
from inahsim.rates.life_table import steer, step_probability
from inahsim.rates.own_tables import ages_covered, imported, rates_by_sex
from inahsim.rates.rate_set import RateSet
from inahsim.rates.series import Series, Years, along, shared_rows
from inahsim.rates.step import DeathRates, Floats
from inahsim.rates.units import Probability, Rate, scaled, to_probability, to_rate
from inahsim.settings import Settings

# The pattern of decline is the trend over the life tables of this many years up to the last.
TREND_YEARS = 30
# No age declines by less than this part of the mean, so that any life expectancy can be reached.
LEAST_DECLINE = 0.1
# The log needs something in place of a death rate of 0, which small areas' tables have.
_LEAST_RATE = 1e-9


def death_rates(
    settings: Settings, rate_set: RateSet, care: CareTable, years: Years
) -> list[DeathRates]:
    probabilities = death_probabilities(settings, rate_set, np.append(years, settings.base_year))
    now, base = probabilities[:-1], probabilities[-1]
    decline = np.divide(now, base, out=np.zeros_like(now), where=base > 0)
    staying = along(settings.care.stay_factor, years).tolist()
    tables = {f: with_staying(care, f, settings.care.stay_from_age) for f in set(staying)}
    returns = scaled(
        along(settings.widowhood.returns, years), along(settings.coresidence.factor, years)
    )
    by_marital = marital_ratios(settings)
    return [
        DeathRates(
            probability=probability,
            care=tables[factor],
            entry=care.entry,
            aligned=settings.mortality.aligned,
            decline=ratio,
            widowed_return=widowed_return,
            by_marital=by_marital,
        )
        for probability, ratio, factor, widowed_return in zip(
            shared_rows(now), shared_rows(decline), staying, returns.tolist(), strict=True
        )
    ]


def marital_ratios(settings: Settings) -> Floats | None:
    """[status, sex, age]: mortality over that of the married; None if it is the same for all."""
    given = settings.marital_mortality
    ratios = np.ones((len(MARITAL_STATUSES), len(SEXES), AGE_SLOTS))
    unmarried = [status for status in range(len(MARITAL_STATUSES)) if status != MARRIED]
    for status in unmarried:
        for sex, name in enumerate(SEXES):
            curve = getattr(given, f"{MARITAL_STATUSES[status]}_{name}")
            ratios[status, sex] = points.factors(curve)
    return None if (ratios == 1).all() else ratios


def death_probabilities(settings: Settings, rate_set: RateSet, years: Years) -> Probability:
    """[year, sex, age at the end of the step]."""
    fitted = rate_set.by_sex("mortality", "mortality", curves.log_death_rates)
    rows = imported(settings, "mortality")
    if rows is not None:
        _require_all_ages(rows)
    own = [None, None] if rows is None else rates_by_sex(rows, "qx")
    log_rates = np.empty((len(years), len(SEXES), AGE_LIMIT))
    for sex, name in enumerate(SEXES):
        table = own[sex]
        log_rates[:, sex] = (fitted[sex] if table is None else _as_log_rates(table)).at(years)
        if (path := getattr(settings.mortality, f"e0_{name}")) is not None:
            pattern = decline_pattern(fitted[sex])
            targets, setting = along(path, years), f"mortality.e0_{name}"
            log_rates[:, sex] = steer(log_rates[:, sex], pattern, targets, setting)
    return step_probability(to_probability(Rate(np.exp(log_rates))))


def decline_pattern(log_rates: Series) -> Floats:
    """How fast each age's log death rate has lately fallen, relative to the mean of all ages."""
    recent = log_rates.years >= log_rates.years[-1] - TREND_YEARS
    recent[-2:] = True
    if recent.sum() == 1:
        return np.ones(AGE_LIMIT)
    fall = np.maximum(-np.polyfit(log_rates.years[recent], log_rates.values[recent], 1)[0], 0)
    if not fall.any():
        return np.ones(AGE_LIMIT)
    return np.asarray(np.maximum(fall / fall.mean(), LEAST_DECLINE))


def _require_all_ages(rows: pd.DataFrame) -> None:
    if (first := ages_covered(rows).start) > 0:
        raise InputError(
            f"{rows.attrs['source']}: has no death rates below age {first}, and a run needs every "
            "age from 0; give a whole life table, or steer the rate set's with mortality.e0_male "
            "and mortality.e0_female"
        )


def _as_log_rates(qx: Series) -> Series:
    return Series(qx.years, np.log(np.maximum(to_rate(Probability(qx.values)), _LEAST_RATE)))
