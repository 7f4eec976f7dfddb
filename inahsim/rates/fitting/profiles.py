"""Fit the age profiles of migration and of costs."""

import numpy as np
import pandas as pd

from inahsim.codes import AGE_LIMIT
from inahsim.errors import InputError
from inahsim.rates import curves
from inahsim.rates.fitting.spline import band_matrix, fit_log_spline, misplaced_percent, rounded
from inahsim.rates.fitting.tables import groups
from inahsim.rates.parameters import Entry, Parameters

MIGRATION_KNOTS = (0, 10, 14, 16, 19, 21, 24, 27, 31, 45, 75)
# Assumed: most of those who come and go are young adults, with some children and few old people.
GROSS_KNOTS = (0, 14, 23, 32, 50, 75)
GROSS_SHAPE = (0.35, 0.15, 1.0, 0.6, 0.15, 0.03)
COST_KNOTS = {"medical": (2, 8, 14, 20, 30, 45, 65, 80, 102), "care": (67, 76, 85, 96)}
# The years of age over which the mean of an open band is taken.
_OPEN_BAND = {"medical": 5, "care": 7}


def fit_migration(net: pd.DataFrame, year: int) -> Parameters:
    """From `sex, age, net` at single ages, in any unit."""
    total = float(net["net"].sum())
    if abs(total) <= 1e-9 * net["net"].abs().sum():
        raise InputError(f"{net.attrs['source']}: net migration sums to 0; use another year")
    used = net[net["age"] <= MIGRATION_KNOTS[-1]]
    entries = []
    for (sex,), rows in groups(used, "sex"):
        ages, given = rows["age"].to_numpy(int), 100 * rows["net"].to_numpy(float) / total
        design = curves.basis(MIGRATION_KNOTS)[ages]
        values = rounded(np.linalg.lstsq(design, given)[0])
        fit = {"error_percent": misplaced_percent(design @ np.array(values), given)}
        entries.append(
            Entry(name="net", year=year, sex=sex, status="fitted", values=values, fit=fit)
        )
    entries.append(Entry(name="gross", status="assumed", values=rounded(np.log(GROSS_SHAPE))))
    return Parameters(
        title="Age profiles of migration",
        notes=(
            "net: percent of all net migrants, at the knots of a natural cubic spline; 0 beyond.",
            "gross: the log of a relative number, for the moves that cancel; both sexes alike.",
            "error_percent: the sum of absolute errors, in percent of the sum of absolute values.",
        ),
        knots={"net": MIGRATION_KNOTS, "gross": GROSS_KNOTS},
        entry=tuple(entries),
    )


def fit_costs(medical: pd.DataFrame, care: pd.DataFrame) -> Parameters:
    """From two tables of `year, age, cost` per head. Years with too few bands are left out."""
    entries = []
    for name, table in (("medical", medical), ("care", care)):
        knots = COST_KNOTS[name]
        years = [(year, rows) for (year,), rows in groups(table, "year") if len(rows) >= len(knots)]
        if not years:
            raise InputError(f"{table.attrs['source']}: give {len(knots)} or more age bands a year")
        entries += [_fit_cost(name, year, rows) for year, rows in years]
    return Parameters(
        title="Cost per head by age",
        notes=(
            "Values are log thousand yen a year, at the knots of a natural cubic spline.",
            "Only the pattern is used. Assumed: no rise beyond the last knot; no care under 40.",
            "largest_error_percent: of the mean of an age band.",
        ),
        knots=dict(COST_KNOTS),
        entry=tuple(entries),
    )


def _fit_cost(name: str, year: int, rows: pd.DataFrame) -> Entry:
    oldest = int(band_matrix(rows["age"]).argmax(axis=1).max())
    bands = band_matrix(rows["age"], open_until=oldest + _OPEN_BAND[name])
    # Each band's mean over its given cost should be 1, so that relative errors count alike.
    relative = bands / bands.sum(axis=1, keepdims=True) / rows["cost"].to_numpy(float)[:, None]
    what = f"{rows.attrs['source']}, {year}"
    values = rounded(fit_log_spline(COST_KNOTS[name], relative, np.ones(len(rows)), what))
    errors = relative @ curves.event_rates(COST_KNOTS[name], values, range(AGE_LIMIT)) - 1
    fit = {"largest_error_percent": round(100 * float(np.abs(errors).max()), 1)}
    return Entry(name=name, year=year, status="fitted", values=values, fit=fit)
