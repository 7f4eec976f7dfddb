"""Each step's probabilities that old people move in with a child."""

from pathlib import Path

import numpy as np

from inahsim.codes import AGE_LIMIT, AGE_SLOTS, OLD_AGE
from inahsim.files import Field
from inahsim.folders import shipped
from inahsim.rates import points
from inahsim.rates.bands import middle_ages
from inahsim.rates.institution_rule import HIGHEST_LEVEL, institution_rules
from inahsim.rates.own_tables import read_own, within
from inahsim.rates.series import Years, along
from inahsim.rates.step import Floats, OldAgeRates
from inahsim.rates.units import scaled
from inahsim.settings import Settings

_COLUMNS = ("single_male", "single_female", "couple")
_OLD = slice(OLD_AGE + 1, AGE_LIMIT + 1)


def coresidence_path(settings: Settings) -> Path:
    return Path(settings.rates.coresidence or shipped("rates") / "coresidence/fukawa-2013.csv")


def old_age_rates(settings: Settings, years: Years) -> list[OldAgeRates]:
    coresidence = settings.coresidence
    table = _moving_in(settings) * points.factors(coresidence.by_age)
    alone = table[:2, :, None] * np.array(coresidence.alone_by_level)
    couple = table[2, :, None] * np.array(coresidence.couple_by_level)
    if settings.institution.lone_level_3 == "child":
        alone[:, _OLD, HIGHEST_LEVEL] = 1
    factors = (along(coresidence.factor, years) * along(coresidence.in_old_age, years)).tolist()
    tables = {factor: (scaled(alone, factor), scaled(couple, factor)) for factor in set(factors)}
    limit = settings.institution.places
    return [
        OldAgeRates(*tables[factor], rule, married_hosts, places)
        for factor, rule, married_hosts, places in zip(
            factors,
            institution_rules(settings, years),
            along(coresidence.married_hosts, years).tolist(),
            [None] * len(years) if limit is None else along(limit, years).tolist(),
            strict=True,
        )
    ]


def _moving_in(settings: Settings) -> Floats:
    """[column, age at the end of the step]: linear between the table's ages, flat outside."""
    fields = [Field("age", "age"), *(Field(name, "number") for name in _COLUMNS)]
    rows = read_own(settings, "coresidence", coresidence_path(settings), fields)
    rows, ages = middle_ages(rows)
    table = np.zeros((len(_COLUMNS), AGE_SLOTS))
    during_step = np.arange(AGE_SLOTS)[_OLD] - 0.5
    for curve, name in zip(table, _COLUMNS, strict=True):
        given = within(rows, name, 0, 1, "give a yearly probability, not a percentage")
        curve[_OLD] = np.interp(during_step, ages, given)
    return table
