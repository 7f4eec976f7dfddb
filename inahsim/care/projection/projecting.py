"""People by care state in future years, held to an official population projection."""

import warnings
from dataclasses import dataclass
from itertools import pairwise
from typing import Final

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from inahsim.care.common import frames
from inahsim.care.common.frames import Bands, Floats, Integers
from inahsim.care.common.splitting import single_ages
from inahsim.care.common.states import column_of
from inahsim.care.common.stocks import read_stocks
from inahsim.care.common.table import CareTable, with_keys
from inahsim.codes import AGE_LIMIT
from inahsim.errors import InputError, InputWarning

_HIGHEST_FACTOR: Final = 100.0
# Base-year stocks that differ from the projection by more than this are worth a warning.
_BASE_TOLERANCE: Final = 0.02
_LONGEST_STEP: Final = 10


@dataclass(frozen=True)
class Projection:
    people: pd.DataFrame
    """`year,sex,age,population`, people in each state, and `spending` if costs were given."""
    factors: pd.DataFrame
    """The factor on death probabilities of the cohort in each band, and the people added or
    removed where no factor could meet the projection."""


def project(
    table: pd.DataFrame,
    stocks: pd.DataFrame,
    population: pd.DataFrame,
    *,
    costs: pd.DataFrame | None = None,
    until: int | None = None,
    use_entry: bool = False,
) -> Projection:
    """Carry the last year of `stocks` forward under a care table.

    `population` (`year,sex,age,population`) is the official projection, for every year or every
    few. Each cohort's death probabilities are scaled by one factor so that it meets the next of
    those years. New cohorts are in the first state a year before the table's first age or, with
    `use_entry`, hold its `entry` shares at that age. `costs` (`[sex,]state,cost`) are a year's
    spending on one person.
    """
    care = CareTable.of(table)
    population = frames.named(population, "population", ["year", "age", "population"])
    frames.numbers(population, "year")
    first_age = care.bands.starts[0]
    parts, factors = [], []
    for index, sex in enumerate(care.sexes):
        base_year, people = list(read_stocks(stocks, care, sex).items())[-1]
        official, bands = _official(population, sex, care, base_year, until)
        if base_year in official:
            people = _scaled(people, official[base_year], bands, f"{sex} {base_year}")
        moves = care.moves[index]
        surviving = moves[0, 0, :-1]
        entry = care.entry[index] if use_entry or not surviving.any() else surviving
        by_year = {base_year: people}
        for year, later in pairwise(sorted({base_year, *official})):
            if later - year > _LONGEST_STEP:
                raise frames.fault(population, f"it has nothing from {year} to {later}; add years")
            # Cohorts that come of age on the way keep the table's mortality, and take their
            # size from the projection.
            target, span = official[later], later - year
            result = np.zeros_like(people)
            for lived in range(min(span, AGE_LIMIT - first_age)):
                shares = _advance(entry[None], np.array([first_age]), lived, 1, moves, care.bands)[
                    0
                ]
                result[first_age + lived] = target[first_age + lived] * shares / (shares.sum() or 1)
            for label, (low, high) in zip(bands.labels, pairwise(bands.edges), strict=True):
                ages = np.arange(max(low - span, first_age), high - span)
                if ages.size:
                    wanted = target[ages + span].sum()
                    cohort, factor = _meet(people[ages], ages, span, wanted, moves, care.bands)
                    added = wanted - cohort.sum() if factor in (0, _HIGHEST_FACTOR) else 0.0
                    if wanted and not cohort.any():
                        raise InputError(
                            f"{sex} {label} in {later}: the projection has people, but the stocks "
                            "leave none; use a table with a younger open band"
                        )
                    result[ages + span] = cohort * wanted / (cohort.sum() or 1)
                    factors.append((later, sex, label, factor, added))
            by_year[later] = people = result
        prices = None if costs is None else _prices(costs, care, sex)
        parts += [_rows(year, sex, one, bands, care, prices) for year, one in by_year.items()]

    found = pd.DataFrame(factors, columns=["year", "sex", "age", "death_factor", "added"])
    if len(unmet := found[found["added"] != 0]):
        warnings.warn(
            f"{len(unmet)} cohorts grow or shrink more than deaths can explain, so people were "
            "added or removed in proportion; the table of factors lists them",
            InputWarning,
            stacklevel=2,
        )
    return Projection(_with_totals(frames.stacked(parts)), found)


def _advance(
    people: Floats, ages: Integers, years: int, factor: float, moves: Floats, bands: Bands
) -> Floats:
    """Cohorts [age, state] some years on. Survivors keep the table's odds between states."""
    for year in range(years):
        matrices = moves[bands.holding(ages + year)]
        death = matrices[..., -1]
        surviving = np.maximum(1 - factor * death, 0) / np.where(death < 1, 1 - death, np.inf)
        people = np.einsum("as,ast->at", people * surviving, matrices[..., :-1])
    return people


def _meet(
    people: Floats, ages: Integers, years: int, wanted: float, moves: Floats, bands: Bands
) -> tuple[Floats, float]:
    def excess(factor: float) -> float:
        return float(_advance(people, ages, years, factor, moves, bands).sum() - wanted)

    if excess(0) <= 0:
        factor = 0.0
    elif excess(_HIGHEST_FACTOR) >= 0:
        factor = _HIGHEST_FACTOR
    else:
        factor = brentq(excess, 0, _HIGHEST_FACTOR)
    return _advance(people, ages, years, factor, moves, bands), factor


def _official(
    population: pd.DataFrame, sex: str, care: CareTable, base_year: int, until: int | None
) -> tuple[dict[int, Floats], Bands]:
    """People by single age in each year, and the bands in which cohorts are held to them."""
    rows = frames.of_sex(population, sex)
    years = rows["year"].astype(int)
    rows = rows[(years >= base_year) & (years <= (np.inf if until is None else until))]
    if not (rows["year"].astype(int) > base_year).any():
        limit = "" if until is None else f" up to {until}"
        raise frames.fault(rows, f"it has no year after the stocks' {base_year}{limit}; add some")
    first_age, open_age = care.bands.starts[0], AGE_LIMIT
    official = {}
    for key, group in frames.groups(rows, ["year"]):
        ordered, own = frames.in_age_order(group)
        late = own.starts[0] > first_age
        frames.refuse(ordered, [late], "age", f"ages start at {{}}; add {first_age} on")
        official[int(key["year"])] = single_ages(frames.numbers(ordered, "population"), own)
        open_age = min(open_age, own.starts[-1])
    # Cohorts are five years wide, and no finer at the top than either input.
    last_age = max(min(open_age, max(care.bands.starts[-1], 95)), first_age)
    return official, Bands.regular(first_age, last_age, 5)


def _scaled(people: Floats, official: Floats, bands: Bands, name: str) -> Floats:
    """The stocks' shares by state, on the projection's base-year people."""
    have, wanted = bands.sums(people.sum(axis=1)), bands.sums(official)
    ratio = wanted / np.where(have > 0, have, np.inf)
    if abs(have.sum() - wanted.sum()) > _BASE_TOLERANCE * wanted.sum():
        warnings.warn(
            f"{name}: the stocks hold {have.sum():,.0f} people and the projection "
            f"{wanted.sum():,.0f}; the stocks were scaled to the projection",
            InputWarning,
            stacklevel=3,
        )
    scaled: Floats = people * ratio[bands.holding(np.arange(AGE_LIMIT)), None]
    return scaled


def _prices(costs: pd.DataFrame, care: CareTable, sex: str) -> Floats:
    costs = frames.of_sex(frames.named(costs, "costs", ["state", "cost"]), sex)
    costs = with_keys(costs, "state")
    known = ", ".join(care.states)
    frames.refuse(costs, ~costs["state"].isin(care.states), "state", f"use {known}, not '{{}}'")
    frames.refuse(costs, costs["state"].duplicated(), "state", "{} has two costs; keep one")
    prices = {care.states[0]: 0.0} | dict(
        zip(costs["state"], frames.numbers(costs, "cost"), strict=True)
    )
    if missing := [name for name in care.states if name not in prices]:
        raise frames.fault(costs, f"there is no cost for {', '.join(missing)}; add it, or 0")
    return np.array([prices[name] for name in care.states])


def _rows(
    year: int, sex: str, people: Floats, bands: Bands, care: CareTable, prices: Floats | None
) -> pd.DataFrame:
    counts = bands.sums(people)
    counts = np.vstack([counts.sum(axis=0), counts])
    names = [column_of(name) for name in care.states]
    return frames.rows_of(
        {"year": year, "sex": sex},
        {"age": ["all", *bands.labels], "population": counts.sum(axis=1)}
        | dict(zip(names, counts.T, strict=True))
        | ({} if prices is None else {"spending": counts @ prices}),
    )


def _with_totals(people: pd.DataFrame) -> pd.DataFrame:
    sexes = people["sex"].nunique()
    if sexes > 1 and "all" not in set(people["sex"]):
        grouped = people.drop(columns="sex").groupby(["year", "age"], sort=False)
        both = grouped.sum()[grouped.size() == sexes].reset_index().assign(sex="all")
        people = frames.stacked([both, people])[list(people.columns)]
    return people.sort_values("year", kind="stable", ignore_index=True)
