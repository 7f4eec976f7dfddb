"""Each prefecture's people and households at a census. Arrays have the prefecture first."""

from typing import Final

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from inahsim.builder import census
from inahsim.calibration.present.known import Known
from inahsim.codes import AGE_SLOTS, MARITAL_STATUSES, OLD_AGE, SEXES
from inahsim.files.ages import age_bounds, age_label
from inahsim.prefectures import NAMES
from inahsim.rates.regions.areas import BAND_STARTS
from inahsim.rates.step import Floats

CODES: Final = range(1, len(NAMES) + 1)
BANDS: Final = (*(age_label(a, a + 4) for a in BAND_STARTS[:-1]), age_label(BAND_STARTS[-1], None))
BAND_OF_AGE: Final = np.searchsorted(BAND_STARTS, np.arange(AGE_SLOTS), side="right") - 1
OLD: Final = np.array(BAND_STARTS) >= OLD_AGE
_TYPES: Final = ["alone", "couple_only", "couple_children", "lone_parent", "other"]
_TIME_SERIES: Final = "user-files/estat_census_prefectures.csv"
_TIME_SERIES_ENDS: Final = 2015
_ALL_HOUSED_FROM: Final = 2010
_ALL_STATUSES_FROM: Final = 2015
# Later censuses have so many of unknown status in the cities that their never married look few.
_LAST_CLEAN_STATUS: Final = 2000
_ROUNDS: Final = 50


def by_band(by_age: Floats) -> Floats:
    return np.add.reduceat(by_age, BAND_STARTS, axis=-1)


def of_year(known: Known, name: str, year: int) -> pd.DataFrame:
    """The rows of one year in a table by prefecture, which are none if it is not yet known."""
    rows = known.table(f"prefectures/{name}")
    return rows[rows["year"] == year].set_index("pref_code").sort_index()


def cube(rows: pd.DataFrame, column: str) -> Floats:
    """[prefecture, sex, band] from rows by prefecture. A cell without rows is 0."""
    rows = rows[rows["sex"].isin(SEXES) & rows["age"].str.match(r"\d")]
    band = BAND_OF_AGE[[age_bounds(age)[0] for age in rows["age"]]]
    result = np.zeros((len(NAMES), len(SEXES), len(BANDS)))
    cells = (rows.index.to_numpy() - 1, rows["sex"].map(SEXES.index).to_numpy(int), band)
    np.add.at(result, cells, rows[column].fillna(0).to_numpy(float))
    return result


def nation(known: Known, year: int) -> Floats:
    """[sex, age]: everyone, as the national start has them."""
    counts = census.people(known.official, year)[list(SEXES)]
    by_age = counts.reindex(range(AGE_SLOTS), fill_value=0).to_numpy(float).T
    return np.asarray(by_age * census.PEOPLE[year] / by_age.sum())


def _counted(known: Known, year: int) -> tuple[Floats, Floats]:
    """The people of known age, and everyone by [prefecture, sex]."""
    if year > known.year:
        raise ValueError(f"the census of {year} is not known in {known.year}")
    if year > _TIME_SERIES_ENDS:
        rows = of_year(known, "census_population_2020", year)
    else:
        names = ["pref_code", "pref", "age", "era", "era_year", "year", "all", *SEXES]
        wide = pd.read_csv(known.folder / _TIME_SERIES, encoding="cp932", header=0, names=names)
        wide = wide[wide["year"] == year]
        rows = wide.melt(["pref_code", "age"], list(SEXES), "sex", "population")
        rows = rows.astype({"population": float}).set_index("pref_code")
    aged = cube(rows, "population")
    if year <= _TIME_SERIES_ENDS:
        rows = rows[rows["age"] == "総数"]
    everyone = rows.groupby(["pref_code", "sex"])["population"].sum().unstack()
    return aged, everyone[list(SEXES)].to_numpy(float)


def people(known: Known, year: int) -> Floats:
    """[prefecture, sex, band]. Those of unknown age are shared out to meet the national ages and,
    where the census imputes it, each prefecture's number aged 65 and over."""
    aged, everyone = _counted(known, year)
    unknown = (everyone - aged.sum(axis=2)).clip(1e-6)
    wanted = (by_band(nation(known, year)) - aged.sum(axis=0)).clip(1)
    main = of_year(known, "census_2020_main", year)
    added = aged.copy()
    for _ in range(_ROUNDS):
        added *= wanted / added.sum(axis=0)
        if len(main):
            old = main["pop_65plus_imputed"].to_numpy() - aged[..., OLD].sum(axis=(1, 2))
            added[..., OLD] *= (old / added[..., OLD].sum(axis=(1, 2)))[:, None, None]
        added *= (unknown / added.sum(axis=2))[..., None]
    return aged + added


def _left_out(known: Known, year: int) -> Floats:
    """People whom the census put in no household. Later ones count most such as living alone."""
    aged, everyone = _counted(known, year)
    return np.asarray((everyone.sum(axis=1) - aged.sum(axis=(1, 2))) * (year < _ALL_HOUSED_FROM))


def households(known: Known, year: int) -> tuple[Floats, Floats]:
    """Private households, and the shares of the census's types. Unknown types count as others."""
    rows = of_year(known, "households_by_type", year)
    rows = rows.assign(other=rows["other"] + rows["type_unknown"])
    rows["alone"] += _left_out(known, year)
    total = rows[_TYPES].to_numpy(float).sum(axis=1)
    return total, rows[_TYPES].to_numpy(float) / total[:, None]


def old_alone_and_institution(known: Known, year: int) -> tuple[Floats, Floats]:
    """The share of those aged 65+ who live alone, and of all who are outside private households."""
    everyone = people(known, year)
    if len(rows := of_year(known, "elderly_households_institutions", year)):
        alone, private = rows["alone_65plus"], rows["persons_in_private_households"]
    else:
        rows = of_year(known, "elderly_household_shares", year)
        total = of_year(known, "households_by_type", year)["private_households"]
        alone = rows["alone_65plus_pct"] / 100 * total
        private = rows["mean_household_size"] * total + _left_out(known, year)
    # Those alone are counted by known age, so they go with the old of known age.
    old = _counted(known, year)[0][..., OLD].sum(axis=(1, 2))
    return alone.to_numpy() / old, 1 - private.to_numpy() / everyone.sum(axis=(1, 2))


def _national_statuses(known: Known, year: int, version: str) -> Floats:
    rows = known.table("official/census_marital_status")
    rows = rows[(rows["year"] == year) & (rows["version"] == version)]
    rows = rows.set_index(np.ones(len(rows), int))
    return np.stack([cube(rows, status)[0] for status in MARITAL_STATUSES], axis=-1)


def national_marital(known: Known, year: int) -> Floats:
    """[sex, band, status]: shares of those of known status. Children are never married."""
    counts = _national_statuses(known, year, "imputed" if year >= _ALL_STATUSES_FROM else "raw")
    counts[counts.sum(axis=-1) == 0, 0] = 1
    return np.asarray(counts / counts.sum(axis=-1, keepdims=True))


def marital(known: Known, year: int) -> Floats:
    """[prefecture, sex, band, status]: shares, from the age of 20. NaN is not known."""
    everyone = people(known, year)
    if year >= _ALL_STATUSES_FROM:
        rows = of_year(known, "census_marital_status", year)
        counts = np.stack([cube(rows, status) for status in MARITAL_STATUSES], axis=-1)
        # People of unknown status get the statuses that the census imputes to them nationally.
        imputed = _national_statuses(known, year, "imputed") - counts.sum(axis=0)
        imputed = imputed.clip(1e-6) / imputed.clip(1e-6).sum(axis=-1, keepdims=True)
        counts += (everyone - counts.sum(axis=-1))[..., None] * imputed
        return np.where(np.array(BAND_STARTS)[:, None] >= 20, counts / everyone[..., None], np.nan)
    then = cube(of_year(known, "never_married_pct", _LAST_CLEAN_STATUS), "never_married_pct") / 100
    odds = logit(np.where(then > 0, then, np.nan))
    wanted = logit(national_marital(known, year)[..., 0])
    for _ in range(_ROUNDS):
        odds += wanted - logit(np.average(expit(odds), axis=0, weights=everyone))
    shares = np.full((*everyone.shape, len(MARITAL_STATUSES)), np.nan)
    shares[..., 0] = expit(odds)
    return shares


def foreigners(known: Known) -> Floats:
    """Each prefecture's share of all foreigners, at the last census known."""
    year = int(known.table("prefectures/foreigners_census_per_100k")["year"].max())
    rate = of_year(known, "foreigners_census_per_100k", year)["foreigners_per_100k"].to_numpy()
    number = rate * people(known, year).sum(axis=(1, 2))
    return np.asarray(number / number.sum())
