"""The inputs of the four-level derivation: people at each level by band and by single age."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Final

import numpy as np
import pandas as pd
from scipy.interpolate import make_interp_spline

from inahsim.care.common import frames
from inahsim.care.common.bands import Bands, ages_of, in_age_order
from inahsim.care.common.frames import Floats
from inahsim.care.common.mortality import HIGHEST_DEATH_PROBABILITY, LifeTable
from inahsim.care.common.population import summed_over_sexes
from inahsim.care.common.splitting import single_ages
from inahsim.codes import AGE_LIMIT, OLD_AGE, SEXES
from inahsim.errors import InputError, InputWarning

# The share at level 0 falls in straight lines: from 90% at 50, to half, to nobody.
_START_AGE: Final = 50
_START_SHARE: Final = 0.9
_YEARS_BEFORE_EXPECTANCY: Final = 5
# The paper's ages, for 2015.
# For both sexes together, their means are assumed.
_HALF_AGE: Final = {"male": 76, "female": 82, "all": 79}
_ZERO_AGE: Final = {"male": 104, "female": 102, "all": 103}

_LEVEL_COLUMNS: Final = (
    (("level_2",), ("level_3",)),
    (("care_1", "care_2", "care_3"), ("care_4", "care_5")),
)
# Fewer recipients than this, of all people, suggest that they are in thousands.
_LEAST_LIKELY_SHARE: Final = 0.002
_AGES: Final = np.arange(AGE_LIMIT)


@dataclass(frozen=True)
class Aggregates:
    sex: str
    bands: Bands
    people: Floats  # [band, level]
    mortality: Floats  # [band]: the mean death probability of its people
    shares: Floats  # [age, level]
    life: LifeTable


def read_aggregates(
    recipients: pd.DataFrame,
    life_table: pd.DataFrame | None,
    population: pd.DataFrame | None,
    half_age: Mapping[str, float],
    zero_age: Mapping[str, float],
) -> list[Aggregates]:
    recipients = frames.one_year(frames.named(recipients, "recipients", ["sex", "age"]))
    if unknown := {*half_age, *zero_age} - set(_HALF_AGE):
        raise InputError(f"'{unknown.pop()}' is no sex; give ages for male, female or all")
    by_sex: list[Aggregates] = []
    for key, group in frames.groups(_of_old_age(recipients), ["sex"]):
        sex = key["sex"]
        frames.refuse(group, [sex not in _HALF_AGE], "sex", "'{}' is no sex; write male or female")
        rows, bands = in_age_order(group)
        frames.refuse(rows.iloc[-1:], [not bands.open], "age", "end with an open band, as in 95+")
        if len(bands) < 2 or (by_sex and bands != by_sex[0].bands):
            raise frames.fault(rows, "give both sexes the same bands, and at least two")
        weights = _by_age(rows, bands, population, sex)
        total = frames.numbers(rows, "population") if "population" in rows else bands.sums(weights)
        frames.refuse(rows, bands.sums(weights) * total == 0, "age", "nobody is {}; join two bands")
        mean_ages = bands.sums(weights * _AGES) / bands.sums(weights)
        if life_table is None:
            life = _from_deaths(rows, total, bands, weights, mean_ages)
        else:
            life = LifeTable.of_sex(life_table, sex, needed_from=bands.starts[0])
        free = _level_0(sex, life, half_age.get(sex), zero_age.get(sex, _ZERO_AGE[sex]))

        certified = _certified(rows, total)
        level_0 = bands.sums(weights * free) / bands.sums(weights)
        crowded = level_0 > 1 - certified.sum(axis=1)
        if crowded.any():
            warnings.warn(
                f"{sex} {frames.listing(np.array(bands.labels)[crowded])}: recipients leave no "
                "room for level 1, so level 0 was lowered; consider a lower half age",
                InputWarning,
                stacklevel=3,
            )
        by_age = np.column_stack([_log_linear(mean_ages, share) for share in certified.T])
        # Lines drawn on past the last band must still leave room for level 0.
        room = np.maximum(1 - free, certified.sum(axis=1)[bands.holding(_AGES)])
        by_age *= np.minimum(room / by_age.sum(axis=1), 1)[:, None]
        by_sex.append(
            Aggregates(
                sex,
                bands,
                total[:, None] * _four_shares(level_0, certified),
                bands.sums(weights * life.death) / bands.sums(weights),
                _four_shares(free, by_age),
                life,
            )
        )
    return by_sex


def _of_old_age(recipients: pd.DataFrame) -> pd.DataFrame:
    """Without the totals and the younger bands that official tables hold."""
    by_sex = bool(recipients["sex"].isin(SEXES).any())
    totals = ((recipients["sex"] == "all") & by_sex) | (recipients["age"] == "all")
    unused = totals.to_numpy().copy()
    unused[~unused] = ages_of(recipients[~totals])[0] < OLD_AGE
    if unused.all():
        raise frames.fault(recipients, f"it needs rows from age {OLD_AGE}")
    if unused.any():
        warnings.warn(
            f"{recipients.attrs['source']}: {unused.sum()} rows are totals or start under "
            f"{OLD_AGE} and were left out (row {frames.listing(recipients.index[unused])})",
            InputWarning,
            stacklevel=4,
        )
    return recipients[~unused]


def _by_age(rows: pd.DataFrame, bands: Bands, population: pd.DataFrame | None, sex: str) -> Floats:
    if population is not None:
        population = frames.named(population, "population", ["sex", "age", "population"])
        population = summed_over_sexes(population) if sex == "all" else population
        rows, own = in_age_order(frames.one_year(frames.of_sex(population, sex)))
        if own.starts[0] > bands.starts[0]:
            raise frames.fault(rows, f"it starts at {own.starts[0]}; add {bands.starts[0]} on")
        return single_ages(frames.numbers(rows, "population"), own)
    if "population" not in rows:
        raise frames.fault(rows, "no column population; add one, or give a population file")
    return single_ages(frames.numbers(rows, "population"), bands)


def _from_deaths(
    rows: pd.DataFrame, total: Floats, bands: Bands, weights: Floats, mean_ages: Floats
) -> LifeTable:
    """Death rates rise steadily with age, and give each band its own deaths."""
    if "deaths" not in rows:
        raise frames.fault(rows, "no column deaths; add one, or give a life table (such as japan)")
    rates = frames.numbers(rows, "deaths") / total
    frames.refuse(rows, rates == 0, "deaths", "nobody died; pool years, or give a life table")
    frames.refuse(rows, rates > 1, "deaths", "{} are more than the people; give both in one unit")
    by_age = _log_linear(mean_ages, rates)
    by_age *= (rates * bands.sums(weights) / bands.sums(weights * by_age))[bands.holding(_AGES)]
    by_age[: bands.starts[0]] = 0
    return LifeTable(bands.starts[0], np.minimum(-np.expm1(-by_age), HIGHEST_DEATH_PROBABILITY))


def _level_0(sex: str, life: LifeTable, half_age: float | None, zero_age: float) -> Floats:
    if half_age is None and life.first_age == 0:
        half_age = round(life.person_years.sum()) - _YEARS_BEFORE_EXPECTANCY
    half_age = _HALF_AGE[sex] if half_age is None else half_age
    if not _START_AGE < half_age < zero_age < AGE_LIMIT:
        raise InputError(
            f"{sex}: half are at level 0 at {half_age:g} and nobody at {zero_age:g}; "
            f"give a half age and a later zero age between {_START_AGE} and {AGE_LIMIT}"
        )
    return np.interp(_AGES, [_START_AGE, half_age, zero_age], [_START_SHARE, 0.5, 0])


def _certified(rows: pd.DataFrame, total: Floats) -> Floats:
    """[band, level 2 or 3]: shares of the people."""
    for levels in _LEVEL_COLUMNS:
        if all(column in rows for level in levels for column in level):
            counts = [np.sum([frames.numbers(rows, c) for c in level], axis=0) for level in levels]
            shares: Floats = np.column_stack(counts) / total[:, None]
            message = "there are more people in care than people; give both in one unit"
            frames.refuse(rows, shares.sum(axis=1) > 1, levels[0][0], message)
            if np.sum(counts) < _LEAST_LIKELY_SHARE * total.sum():
                raise frames.fault(
                    rows,
                    f"only {np.sum(counts):,.0f} of {total.sum():,.0f} people receive care; "
                    "if recipients are in thousands, add --where unit=thousands",
                )
            return shares
    raise frames.fault(rows, "it needs the columns level_2 and level_3, or care_1 to care_5")


def _log_linear(ages: Floats, values: Floats) -> Floats:
    """Values at every age, growing at a steady rate between and beyond those given."""
    floor = values[values > 0].min(initial=1e-6 if not values.any() else 1) / 2
    line = make_interp_spline(ages, np.log(np.maximum(values, floor)), k=1)
    curve: Floats = np.exp(line(_AGES))
    return curve


def _four_shares(level_0: Floats, certified: Floats) -> Floats:
    rest = np.maximum(1 - certified.sum(axis=1), 0)
    level_0 = np.minimum(level_0, rest)
    return np.column_stack([level_0, rest - level_0, certified])
