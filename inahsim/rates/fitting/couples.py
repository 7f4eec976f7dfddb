"""Fit marriage and divorce rates per person at risk, and the spouses' age gap."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator
from scipy.optimize import least_squares

from inahsim.codes import AGE_LIMIT, MARITAL_STATUSES, SEXES
from inahsim.errors import InputError
from inahsim.files import age_bounds
from inahsim.rates import curves
from inahsim.rates.fitting.spline import band_matrix, fit_log_spline, misplaced_percent, rounded
from inahsim.rates.fitting.tables import UNKNOWN_AGE, groups
from inahsim.rates.parameters import Entry, Parameters
from inahsim.rates.step import Floats

KNOTS = {
    "first_marriage": (17, 22, 27, 32, 40, 55, 75),
    "remarriage": (18, 26, 33, 42, 52, 62, 75),
    "divorce": (18, 24, 31, 41, 51, 62, 75),
}
AT_RISK = {
    "first_marriage": ["never_married"],
    "remarriage": ["widowed", "divorced"],
    "divorce": ["married"],
}
# The census's open age band is spread up to this age.
_OLDEST = 100
# Assumed: from this age of the groom, the gap's scales grow by this part a year.
GAP_WIDENING = (30, 0.04)
_GAPS = np.arange(-60.0, 61.0)
_NOTES = (
    "Values are log events per person-year at risk, at the knots of a natural cubic spline.",
    "registration_factor: all registered events over those in the table by age; it is applied.",
    "error_percent: the sum of absolute errors over the age bands, in percent of all events.",
)


@dataclass(frozen=True)
class Census:
    """People by marital status: `year, sex, age` and a column for each status."""

    rows: pd.DataFrame
    # What lifts a year's people of known age to the whole population.
    unknown_age_factors: Mapping[int, float]

    def at_risk(self, name: str, year: int, sex: str) -> Floats:
        """By single age, with people of unknown status and age shared out in proportion."""
        rows = self.rows[(self.rows["year"] == year) & (self.rows["sex"] == sex)]
        if rows.empty:
            raise InputError(f"{self.rows.attrs['source']}: has no {sex} rows for {year}; add them")
        known = rows[list(MARITAL_STATUSES)].sum(axis=1)
        people = (rows[AT_RISK[name]].sum(axis=1) * rows["total"] / known).fillna(0).to_numpy()
        bounds = [age_bounds(label) for label in rows["age"]]
        last_first, last = bounds[-1]
        end = max(_OLDEST, last_first + 1) if last is None else last + 1
        edges = [*(first for first, _ in bounds), end]
        running = PchipInterpolator(edges, np.concatenate([[0], np.cumsum(people)]))
        single = np.diff(running(np.clip(np.arange(AGE_LIMIT + 1), edges[0], end)))
        return np.maximum(single, 0) * self.unknown_age_factors.get(year, 1.0)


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
        entry=tuple(entries),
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
        entry=tuple(entries),
    )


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
    fitted = exposure @ curves.event_rates(KNOTS[name], values, curves.MARRIAGE_AGES)
    fit = {
        "registration_factor": round(factor, 3),
        "error_percent": misplaced_percent(fitted, counts),
    }
    return Entry.model_validate(
        {"name": name, "year": year, "sex": sex, "status": "fitted", "values": values, "fit": fit}
    )


def fit_age_gap(gaps: pd.DataFrame) -> Parameters:
    """From `year, husband_minus_wife_years, percent_of_all_couples`, which may be partial."""
    entries = [_fit_gap(year, rows) for (year,), rows in groups(gaps, "year")]
    entries.append(Entry(name="age_gap_widening", status="assumed", values=GAP_WIDENING))
    return Parameters(
        title="The groom's age less the bride's",
        notes=(
            "age_gap: the mode, the scale below it and the scale above it, of a Student curve.",
            f"Its {curves.GAP_TAILS} degrees of freedom are assumed: the table lacks the tails.",
            "age_gap_widening: from this age of the groom, both scales grow by this part a year.",
        ),
        entry=tuple(entries),
    )


def _fit_gap(year: int, rows: pd.DataFrame) -> Entry:
    gaps = rows["husband_minus_wife_years"].to_numpy(float)
    given = rows["percent_of_all_couples"].to_numpy(float)

    def errors(shape: Floats) -> Floats:
        total = curves.gap_density(_GAPS, *shape).sum()
        return np.asarray(100 * curves.gap_density(gaps, *shape) / total - given)

    bounds = ([-20, 0.1, 0.1], [20, 30, 30])
    values = rounded(least_squares(errors, [1, 2, 4], bounds=bounds).x, 2)
    fit = {"largest_error_points": round(float(np.abs(errors(np.array(values))).max()), 2)}
    return Entry(name="age_gap", year=year, status="fitted", values=values, fit=fit)
