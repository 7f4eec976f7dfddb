"""Fit the spouses' age gap."""

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from inahsim.rates import curves
from inahsim.rates.fitting.spline import rounded
from inahsim.rates.fitting.tables import groups
from inahsim.rates.parameters import Entry, Parameters
from inahsim.rates.step import Floats

# Assumed: from this age of the groom, the gap's scales grow by this part a year.
GAP_WIDENING = (30, 0.04)
_GAPS = np.arange(-60.0, 61.0)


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
