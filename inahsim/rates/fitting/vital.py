"""Fit life tables and fertility, each year on its own."""

import numpy as np
import pandas as pd

from inahsim.codes import BIRTH_ORDERS
from inahsim.errors import InputError
from inahsim.rates import curves
from inahsim.rates.fitting.spline import fit_log_spline, misplaced_percent, rounded
from inahsim.rates.fitting.tables import groups
from inahsim.rates.life_table import life_expectancy, years_lived
from inahsim.rates.parameters import Entry, Parameters
from inahsim.rates.step import Floats
from inahsim.rates.units import AGES, Probability, Rate, to_probability, to_rate

MORTALITY_KNOTS = (0, 1, 4, 11, 16, 20, 27, 40, 55, 68, 80, 90, 102)
FERTILITY_KNOTS = (15, 19, 24, 28, 33, 40, 49)
# Errors of death rates are reported up to this age, beyond which life tables are themselves models.
_LAST_OBSERVED_AGE = 99
# The TFR is kept for every fifth year, and for as few others as keep all years within this error.
TFR_SPACING = 5
TFR_TOLERANCE = 0.1


def fit_mortality(life_tables: pd.DataFrame) -> Parameters:
    """From `year, sex, age, qx` at all single ages."""
    entries = []
    for (year, sex), rows in groups(life_tables, "year", "sex"):
        qx = Probability(rows.sort_values("age")["qx"].to_numpy(float))
        values = _fit_life_table(qx, f"the life table of {year}, {sex}")
        log_rate = curves.log_death_rates(MORTALITY_KNOTS, values)
        fitted = to_probability(Rate(np.exp(log_rate)))
        observed = (qx > 0) & (AGES <= _LAST_OBSERVED_AGE)
        errors = np.log(fitted[observed] / qx[observed])
        fit = {
            "e0": round(life_expectancy(qx), 2),
            "e0_error": rounded([life_expectancy(fitted) - life_expectancy(qx)], 3)[0],
            "qx_rms_percent": round(100 * float(np.sqrt(np.mean(errors**2))), 1),
        }
        entries.append(
            Entry(name="mortality", year=year, sex=sex, status="fitted", values=values, fit=fit)
        )
    return Parameters(
        title="Mortality",
        notes=(
            "Values are log(-log(1 - qx)) at the knots: age 0 alone, then a natural cubic spline.",
            "fit: the table's e0, the curve's e0 less that, and the error of qx at ages 0-99.",
        ),
        knots={"mortality": MORTALITY_KNOTS},
        entry=tuple(entries),
    )


def _fit_life_table(qx: Probability, what: str) -> tuple[float, ...]:
    rate, lived = to_rate(qx), years_lived(qx)
    if rate[0] <= 0:
        raise InputError(f"{what}: qx is 0 at age 0; give the infant mortality")
    # Weighting by the table's own deaths keeps its life expectancy.
    used = (AGES > 0) & (lived > 0) & (qx < 1)
    values = fit_log_spline(MORTALITY_KNOTS[1:], np.diag(lived)[used], (lived * rate)[used], what)
    return rounded([np.log(rate[0]), *values])


def fit_fertility(
    fertility: pd.DataFrame, tfr: pd.DataFrame | None = None, orders: pd.DataFrame | None = None
) -> Parameters:
    """From `year, age, births_per_woman`; `year, tfr`; and `year, birth_order, births`."""
    entries = []
    for (year,), rows in groups(fertility, "year"):
        given = np.bincount(rows["age"], rows["births_per_woman"], len(AGES)).astype(float)
        ages = np.intersect1d(rows["age"], curves.FERTILE_AGES)
        exposure = np.eye(len(AGES))[ages]
        values = rounded(
            fit_log_spline(FERTILITY_KNOTS, exposure, given[ages], f"the fertility of {year}")
        )
        fitted = curves.event_rates(FERTILITY_KNOTS, values, curves.FERTILE_AGES)
        shift = np.average(AGES, weights=fitted) - np.average(AGES, weights=given)
        fit = {
            "error_percent": misplaced_percent(fitted, given),
            "mean_age_error": rounded([shift], 3)[0],
        }
        entries.append(Entry(name="fertility", year=year, status="fitted", values=values, fit=fit))
    if tfr is not None:
        entries += _headline_tfr(tfr.sort_values("year"))
    if orders is not None:
        entries += [_order_shares(year, rows) for (year,), rows in groups(orders, "year")]
    return Parameters(
        title="Fertility",
        notes=(
            "fertility: log births per woman at the knots of a natural cubic spline, ages 15-54.",
            "tfr: the level to which that age pattern is scaled; linear between the years given.",
            "birth_order: the shares of first, second, third, fourth and later births.",
            "error_percent: the sum of absolute errors over the ages, in percent of the total.",
        ),
        knots={"fertility": FERTILITY_KNOTS},
        entry=tuple(entries),
    )


def _headline_tfr(rows: pd.DataFrame) -> list[Entry]:
    years, tfr = rows["year"].to_numpy(int), rows["tfr"].to_numpy(float)
    kept = years % TFR_SPACING == 0
    kept[[0, -1]] = True
    while (errors := np.abs(np.interp(years, years[kept], tfr[kept]) - tfr)).max() > TFR_TOLERANCE:
        kept[errors.argmax()] = True
    return [
        Entry(name="tfr", year=int(year), status="published", values=rounded([value]))
        for year, value in zip(years[kept], tfr[kept], strict=True)
    ]


def _order_shares(year: int, rows: pd.DataFrame) -> Entry:
    orders = np.minimum(rows["birth_order"].to_numpy(int), BIRTH_ORDERS) - 1
    births: Floats = np.bincount(orders, rows["births"], BIRTH_ORDERS).astype(float)
    if births.sum() <= 0:
        raise InputError(f"the births by order of {year} are all 0; remove that year")
    shares = rounded(births / births.sum())
    return Entry(name="birth_order", year=year, status="published", values=shares)
