"""Moves by sex, age, origin and destination: as many as registered, netting to the censuses."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Final

import numpy as np

from inahsim.calibration.prefectures import censuses, movers
from inahsim.calibration.prefectures.censuses import BAND_OF_AGE, BANDS, by_band
from inahsim.calibration.prefectures.cohorts import Rates, arrivals, departures, project
from inahsim.calibration.prefectures.gravity import balanced
from inahsim.calibration.present.known import Known
from inahsim.codes import AGE_SLOTS
from inahsim.rates.step import Floats, StepRates

# Registered moves are the mean of those known in so many last years.
YEARS: Final = 5
_ROUNDS: Final = 40
# Assumed standard errors: of the registers' lean toward arrivals or departures in a cell, in logs;
# of a census count, as a share of it; and of a cohort's deaths, likewise.
_LEAN: Final = 0.3
_COUNT: Final = 0.003
_DEATHS: Final = 0.05
# All regions correct at once, and each one's correction helps the others'.
_DAMPING: Final = 0.7


def registered(known: Known) -> Floats:
    """[origin, destination]: a year's moves."""
    rows = known.table("prefectures/migration_od")
    rows = rows[rows["year"] > rows["year"].max() - YEARS]
    table = rows.pivot_table("migrants", "from_code", "to_code", "mean", fill_value=0)
    return np.asarray(table, dtype=float)


def first_guess(known: Known, people: Floats, schedule: Floats, flows: Floats) -> Floats:
    """`Rates.moves` for people by band, with the margins of `flows` and the national ages of
    `schedule` [sex, band]. Prefectures differ in their movers' ages only once those are known."""
    national = people.sum(axis=0) * schedule
    national *= flows.sum() / national.sum()
    rows, margins = censuses.of_year(known, "migration_by_age_2025", movers.YEAR), []
    for column, totals in (("out_migrants", flows.sum(axis=1)), ("in_migrants", flows.sum(axis=0))):
        pattern = censuses.cube(rows, column) if len(rows) else people
        cells = balanced(pattern.reshape(len(people), -1), totals, national.ravel())
        margins.append(cells.T.reshape(*national.shape, -1))
    return np.asarray(balanced(flows, *margins) / people.transpose(1, 2, 0)[..., None])


def _tilted(moves: Floats, lean: Floats, level: Floats | float = 0.0) -> Floats:
    """`lean` [region, sex, band] raises arrivals and lowers departures. `level` raises both."""
    push, pull = (np.exp(level + sign * lean).transpose(1, 2, 0) for sign in (-1, 1))
    return np.asarray(moves * push[..., :, None] * pull[..., None, :])


def _gross(people: Floats, moves: Floats) -> Floats:
    return arrivals(people, moves) + departures(people, moves)


def _years_in_band(within_band: Floats, years: int) -> Floats:
    """[sex, cohort by its last band, band]: how many years' moves of the band a cohort makes."""
    result = np.zeros((len(within_band), len(BANDS), len(BANDS)))
    widths = np.minimum(np.bincount(BAND_OF_AGE), 10)
    for age in range(min(AGE_SLOTS, int(widths.sum()))):
        for earlier in range(max(age - years + 1, 0), age + 1):
            band = BAND_OF_AGE[earlier]
            result[:, BAND_OF_AGE[age], band] += within_band[:, earlier] / widths[band]
    return result


def fit_to_cohorts(rates: Rates, start: Floats, end: Floats, steps: Sequence[StepRates]) -> Rates:
    """Moves and fertility that take people by age at one census to those by band at the next.

    The target is each region's share of each cohort. The youngest, born in between, give the
    fertility. The moves stay as many as in `rates`, and leave its lean as little as they can.
    """
    guess, lean, level = rates.moves, np.zeros_like(end), np.zeros((len(end), 1, 1))
    wanted = _gross(end, guess).sum(axis=(1, 2), keepdims=True)
    years = _years_in_band(rates.within_band, len(steps))[:, 1:]
    for _ in range(_ROUNDS):
        projected = project(start, rates, steps)
        found = by_band(projected.people)
        target = end * found.sum(axis=0) / end.sum(axis=0)
        born = target[..., 0].sum(axis=1) / found[..., 0].sum(axis=1)

        # A Gauss-Newton step for each region and sex, as if the others' rates stayed.
        gross = _gross(end, rates.moves)
        error = np.hypot(_COUNT * end, _DEATHS * by_band(projected.deaths))[..., 1:]
        slopes = years * gross[:, :, None, :] / error[..., None]
        misses = (target - found)[..., 1:] / error
        normal = slopes.swapaxes(2, 3) @ slopes + np.eye(len(BANDS)) / _LEAN**2
        pull = slopes.swapaxes(2, 3) @ misses[..., None] - lean[..., None] / _LEAN**2
        lean += _DAMPING * np.linalg.solve(normal, pull)[..., 0].clip(-0.5, 0.5)
        level += np.log(wanted / gross.sum(axis=(1, 2), keepdims=True)) / 2
        rates = replace(rates, fertility=rates.fertility * born, moves=_tilted(guess, lean, level))
    return rates


def change_in_net(known: Known, census_year: int) -> Floats:
    """Each prefecture's yearly registered gain from the census year on, less that of the five
    years up to it. It is that of Japanese nationals until everyone's is known for all of them."""
    first = census_year - YEARS + 1
    rows = known.table("prefectures/migration_in_out")
    rows = rows[(rows["nationality"] == "all") & (rows["sex"] == "total")]
    if first not in set(rows["year"]):
        rows = known.table("prefectures/net_migration_japanese")
    net = rows.pivot_table("net", "year", "pref_code")
    return (net.loc[census_year:].mean() - net.loc[first:census_year].mean()).to_numpy(float)


def fit_to_change(rates: Rates, start: Floats, change: Floats, steps: Sequence[StepRates]) -> Rates:
    """One further lean for each region, which gives `change_in_net`. The steps begin at the last
    census but one, and `rates` are those up to the last."""
    people = by_band(start)
    wanted = project(start, rates, steps[:YEARS]).net.mean(axis=0) + change
    for _ in range(_ROUNDS):
        miss = wanted - project(start, rates, steps).net[YEARS - 1 :].mean(axis=0)
        lean = _DAMPING * miss / _gross(people, rates.moves).sum(axis=(1, 2))
        rates = replace(rates, moves=_tilted(rates.moves, lean[:, None, None]))
    return rates
