"""The factors that registered events give directly: mortality, marriage, divorce and care."""

from typing import Final

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from inahsim.calibration.prefectures import censuses
from inahsim.calibration.prefectures.cohorts import by_age
from inahsim.calibration.present.known import Known
from inahsim.codes import AGE_SLOTS, FEMALE, OLD_AGE, SEXES
from inahsim.rates.life_table import years_lived
from inahsim.rates.step import Floats, StepRates
from inahsim.rates.units import Probability

# Life tables of small prefectures are noisy, so those of this many years back count too.
_LIFE_TABLE_YEARS: Final = 10
CARE_YEAR: Final = 2023
# The grades that the model's levels 2 and 3 stand for.
_GRADES: Final = ["care1", "care2", "care3", "care4", "care5"]
_INSURED: Final = {
    "insured_65_74": ["65-69", "70-74"],
    "insured_75_84": ["75-79", "80-84"],
    "insured_85plus": ["85-89", "90+"],
}


def odds_factors(qx: Floats, e0: float, e65: float) -> tuple[float, float]:
    """The factors on the odds of dying under 65, and from 65, that give these expectancies."""

    def table(young: float, old: float) -> Floats:
        factor = np.where(np.arange(len(qx)) < OLD_AGE, young, old)
        return years_lived(Probability(qx * factor / (1 + qx * (factor - 1))))

    old = brentq(lambda f: table(0, f)[OLD_AGE:].sum() - e65, 0.2, 5)
    return brentq(lambda f: table(f, old).sum() - e0, 0.2, 5), old


def mortality(known: Known) -> Floats:
    """[prefecture, sex, under 65 or not]: the geometric mean over the recent life tables."""
    rows = known.table("prefectures/life_expectancy").dropna()
    rows = rows[rows["year"] >= rows["year"].max() - _LIFE_TABLE_YEARS]
    logs = np.zeros((len(censuses.CODES), len(SEXES), 2))
    years = rows["year"].unique()
    for year in years:
        for index, sex in enumerate(SEXES):
            own = rows[(rows["year"] == year) & (rows["sex"] == sex)].sort_values("pref_code")
            qx = known.death_probabilities(year, sex)
            logs[:, index] += np.log([odds_factors(qx, *e) for e in own[["e0", "e65"]].to_numpy()])
    return np.asarray(np.exp(logs / len(years)))


def mortality_by_age(factors: Floats) -> Floats:
    return factors[..., (np.arange(AGE_SLOTS) >= OLD_AGE).astype(int)]


def standardised(observed: Floats, expected: Floats) -> Floats:
    return np.asarray(observed / expected * expected.sum() / observed.sum())


def _women(known: Known, year: int) -> Floats:
    """[status, prefecture, age]. Where only the never married are known, the others are split as
    the nation's are."""
    shares = censuses.marital(known, year)[:, FEMALE]
    national = censuses.national_marital(known, year)[FEMALE]
    single = np.where(np.isnan(shares[..., :1]), national[:, :1], shares[..., :1])
    others = (1 - single) * national[:, 1:] / (1 - national[:, :1]).clip(1e-9)
    shares = np.where(np.isnan(shares), np.concatenate([single, others], axis=-1), shares)
    women = by_age(censuses.people(known, year), censuses.nation(known, year))[:, FEMALE]
    return np.asarray(women * shares[:, censuses.BAND_OF_AGE].transpose(2, 0, 1))


def couples(known: Known, year: int, step: StepRates) -> dict[str, Floats]:
    """The census year's registered marriages and divorces, over those at the national rates."""
    single, married, *formerly = _women(known, year)
    rows = censuses.of_year(known, "vital_statistics", year)
    everyone = censuses.people(known, year).sum(axis=(1, 2))
    divorces = rows["divorces"].fillna(rows["divorce_rate"] * everyone / 1000)
    brides = single @ step.marriage.first[FEMALE] + sum(formerly) @ step.marriage.again[FEMALE]
    return {
        "marriage": standardised(rows["marriages"].to_numpy(float), brides),
        "divorce": standardised(divorces.to_numpy(float), married @ step.divorce.probability),
    }


def care(known: Known) -> Floats:
    """Those certified at grades 1 to 5, over the number at the national rates by age.

    It is 1 everywhere while the only table by prefecture is not yet known.
    """
    if known.year < CARE_YEAR:
        return np.ones(len(censuses.CODES))
    folder = known.folder / "prefectures"
    insured = pd.read_csv(folder / f"care_insured_fy{CARE_YEAR}.csv", index_col="pref_code")
    rows = pd.read_csv(folder / f"care_certified_fy{CARE_YEAR}.csv", index_col=["pref_code", "age"])
    by_band = rows[_GRADES].sum(axis=1).unstack()
    certified = np.array([by_band[bands].sum(axis=1) for bands in _INSURED.values()]).T
    at_risk = insured[list(_INSURED)].sort_index().to_numpy(float)
    return standardised(certified.sum(axis=1), at_risk @ (certified.sum(0) / at_risk.sum(0)))
