"""Fit marriage and divorce rates per person at risk."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from inahsim.codes import SEXES
from inahsim.errors import InputError
from inahsim.rates import curves
from inahsim.rates.fitting.census import Census
from inahsim.rates.fitting.spline import band_matrix, fit_log_spline, misplaced_percent, rounded
from inahsim.rates.fitting.tables import UNKNOWN_AGE, groups
from inahsim.rates.parameters import Entry, Parameters
from inahsim.rates.series import Series
from inahsim.rates.step import Floats

KNOTS = {
    "first_marriage": (17, 22, 27, 32, 40, 55, 75),
    "remarriage": (18, 26, 33, 42, 52, 62, 75),
    "divorce": (18, 24, 31, 41, 51, 62, 75),
}
_NOTES = (
    "Values are log events per person-year at risk, at the knots of a natural cubic spline.",
    "registration_factor: all registered events over those in the table by age; it is applied.",
    "error_percent: the sum of absolute errors over the age bands, in percent of all events.",
    "An entry with uses_data_of has no table by age. It is the mean pattern of the years around",
    "it, times level_factor, which makes it give that year's registered total.",
)


def fit_marriage(events: pd.DataFrame, census: Census, totals: Mapping[int, float]) -> Parameters:
    """From `type, year, sex, age, count`. `totals` are all registered marriages, by year."""
    names = ("first_marriage", "remarriage")
    entries = []
    for (year,), of_year in groups(_with_census(events, census), "year"):
        for sex in SEXES:
            of_sex = of_year[of_year["sex"] == sex]
            for name in names:
                rows = of_sex[of_sex["type"] == name]
                factor = _registration_factor(of_sex, totals.get(year))
                entries.append(_fit_rates(name, year, sex, rows, census, factor))
    return Parameters(
        title="First marriage per never-married person; remarriage per widowed or divorced person",
        notes=_NOTES,
        knots={name: KNOTS[name] for name in names},
        entry=_with_years_between(entries, census, totals),
    )


def fit_divorce(events: pd.DataFrame, census: Census, totals: Mapping[int, float]) -> Parameters:
    """From `year, sex, age, count`, of which the wives' rows are used."""
    entries = []
    for (year,), of_year in groups(_with_census(events, census), "year"):
        rows = of_year[of_year["sex"] == "female"]
        factor = _registration_factor(rows, totals.get(year))
        entries.append(_fit_rates("divorce", year, "female", rows, census, factor))
    return Parameters(
        title="Divorce per married woman",
        notes=_NOTES,
        knots={"divorce": KNOTS["divorce"]},
        entry=_with_years_between(entries, census, totals),
    )


def _with_years_between(
    entries: list[Entry], census: Census, totals: Mapping[int, float]
) -> tuple[Entry, ...]:
    """Add the years that have a census and a total, since a straight line can miss by a fifth."""
    years = sorted({entry.year for entry in entries if entry.year})
    added = []
    for year in sorted((set(census.rows["year"].tolist()) & set(totals)) - set(years)):
        if years[0] < year < years[-1] and totals[year] > 0:
            for sex in dict.fromkeys(entry.sex for entry in entries):
                own = [entry for entry in entries if entry.sex == sex]
                added += _levelled(own, year, census, totals[year])
    return tuple(sorted(entries + added, key=lambda entry: entry.year or 0))


def _levelled(entries: list[Entry], year: int, census: Census, total: float) -> list[Entry]:
    """One sex's entries in a year between theirs, scaled together to the total."""
    sex = entries[0].sex
    after = min(entry.year for entry in entries if entry.year and entry.year > year)
    patterns = {
        name: Series.of({e.year or 0: np.array(e.values) for e in entries if e.name == name}).at(
            np.array([year])
        )[0]
        for name in dict.fromkeys(entry.name for entry in entries)
    }
    factor = total / sum(
        float(census.at_risk(name, year, sex) @ _rates(name, values))
        for name, values in patterns.items()
    )
    return [
        Entry(
            name=name,
            year=year,
            uses_data_of=after,
            sex=sex,
            status="fitted",
            values=rounded(values + np.log(factor)),
            fit={"level_factor": round(factor, 3)},
        )
        for name, values in patterns.items()
    ]


def _rates(name: str, values: Sequence[float]) -> Floats:
    return curves.event_rates(KNOTS[name], values, curves.MARRIAGE_AGES)


def _with_census(events: pd.DataFrame, census: Census) -> pd.DataFrame:
    """The years that have a population at risk."""
    rows = events[events["year"].isin(census.rows["year"])]
    if rows.empty:
        raise InputError(
            f"{events.attrs['source']}: shares no year with {census.rows.attrs['source']}; "
            "give the marital status of the same years"
        )
    return rows


def _registration_factor(rows: pd.DataFrame, total: float | None) -> float:
    counted = float(rows["count"].sum())
    return total / counted if total and counted else 1.0


def _fit_rates(
    name: str, year: int, sex: str, rows: pd.DataFrame, census: Census, factor: float
) -> Entry:
    what = f"{rows.attrs['source']}, {name} in {year}, {sex}"
    aged = rows[rows["age"] != UNKNOWN_AGE]
    if aged["count"].sum() <= 0:
        raise InputError(f"{what}: has no events of known age; add them")
    counts = aged["count"].to_numpy(float) * factor * rows["count"].sum() / aged["count"].sum()
    exposure = band_matrix(aged["age"]) * census.at_risk(name, year, sex)
    values = rounded(fit_log_spline(KNOTS[name], exposure, counts, what))
    fitted = exposure @ _rates(name, values)
    fit = {
        "registration_factor": round(factor, 3),
        "error_percent": misplaced_percent(fitted, counts),
    }
    return Entry.model_validate(
        {"name": name, "year": year, "sex": sex, "status": "fitted", "values": values, "fit": fit}
    )
