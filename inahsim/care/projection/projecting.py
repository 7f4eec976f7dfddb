"""People by care state in future years, held to an official population projection."""

import warnings
from dataclasses import dataclass
from itertools import pairwise
from typing import Final

import numpy as np
import pandas as pd

from inahsim.care.common import frames
from inahsim.care.common.bands import Bands, in_age_order
from inahsim.care.common.cohorts import stationary
from inahsim.care.common.frames import Floats
from inahsim.care.common.population import summed_over_sexes
from inahsim.care.common.splitting import single_ages, split_like
from inahsim.care.common.states import column_of
from inahsim.care.common.stocks import Stock, for_stocks, read_stocks
from inahsim.care.common.table import CareTable, with_keys
from inahsim.care.projection.cohorts import step
from inahsim.codes import AGE_LIMIT
from inahsim.errors import InputWarning

# Base-year stocks that differ from the projection by more than this are worth a warning.
_BASE_TOLERANCE: Final = 0.02
_LONGEST_STEP: Final = 10
# New cohorts whose shares by state are further than this from those known at the first age
# would change the level of care for good. Assumed.
_ENTRY_TOLERANCE: Final = 0.05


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
    use_entry: bool | None = None,
) -> Projection:
    """Carry the last year of `stocks` forward under a care table.

    `population` (`year,sex,age,population`) is the official projection, for every year or every
    few. Each cohort's death probabilities are scaled by one factor so that it meets the next of
    those years. With `use_entry`, new cohorts hold the table's `entry` shares at its first age,
    or failing those the stocks'. With False, they are in the first state a year before, as in the
    paper. The default is the paper's way unless that is far from the table's. `costs`
    (`[sex,]state,cost`) are a year's spending on one person.
    """
    care = for_stocks(CareTable.of(table), stocks)
    population = frames.named(population, "population", ["year", "age", "population"])
    frames.numbers(population, "year")
    parts, factors = [], []
    for index, sex in enumerate(care.sexes):
        base_year, stock = list(read_stocks(stocks, care, sex).items())[-1]
        shape = stationary(care.moves[index], care.bands, stock.youngest)
        people = split_like(stock.counts, stock.bands, shape)
        official, bands = _official(population, sex, care, base_year, until)
        if base_year in official:
            people = _scaled(people, official[base_year], bands, f"{sex} {base_year}")
        entry = _entrants(care, index, stock, use_entry)
        by_year = {base_year: people}
        for year, later in pairwise(sorted({base_year, *official})):
            if later - year > _LONGEST_STEP:
                raise frames.fault(population, f"it has nothing from {year} to {later}; add years")
            people, found = step(people, entry, official[later], later - year, care, index, bands)
            by_year[later] = people
            factors += [(later, sex, *row) for row in found]
        prices = None if costs is None else _prices(costs, care, sex)
        parts += [_rows(year, sex, one, bands, care, prices) for year, one in by_year.items()]

    listed = pd.DataFrame(factors, columns=["year", "sex", "age", "death_factor", "added"])
    if len(unmet := listed[listed["added"] != 0]):
        warnings.warn(
            f"{len(unmet)} cohorts grow or shrink more than deaths can explain, so people were "
            "added or removed in proportion; the table of factors lists them",
            InputWarning,
            stacklevel=2,
        )
    return Projection(_with_totals(frames.stacked(parts)), listed)


def _entrants(care: CareTable, sex: int, stock: Stock, use_entry: bool | None) -> Floats:
    """The shares by state of those who reach the first age."""

    def apart(one: Floats, other: Floats) -> bool:
        return bool(np.abs(one - other).sum() / 2 > _ENTRY_TOLERANCE)

    counted, surviving = stock.youngest, care.moves[sex, 0, 0, :-1]
    known = care.entry[sex] if care.has_entry else counted
    fresh = surviving / surviving.sum() if surviving.any() else known
    switched = use_entry is None and care.has_entry and apart(fresh, known)
    entry = known if use_entry or switched else fresh
    shares = f"{care.sexes[sex]}: {entry[0]:.0%} of new cohorts are at {column_of(care.states[0])}"
    if switched:
        frames.warn(
            f"{shares} at {care.bands.starts[0]}, by the table's entry shares. The paper's rule "
            f"(--no-use-entry) would put {fresh[0]:.0%} there"
        )
    if apart(entry, counted):
        frames.warn(
            f"{shares}, but {counted[0]:.0%} of the stocks' youngest, so care will drift for that "
            "reason alone; "
            + ("calibrate the table to the stocks" if entry is known else "give --use-entry")
        )
    return entry


def _official(
    population: pd.DataFrame, sex: str, care: CareTable, base_year: int, until: int | None
) -> tuple[dict[int, Floats], Bands]:
    """People by single age in each year, and the bands in which cohorts are held to them."""
    rows = summed_over_sexes(population) if sex == "all" else population
    rows = frames.of_sex(rows, sex)
    years = rows["year"].astype(int)
    rows = rows[(years >= base_year) & (years <= (np.inf if until is None else until))]
    if not (rows["year"].astype(int) > base_year).any():
        limit = "" if until is None else f" up to {until}"
        raise frames.fault(rows, f"it has no year after the stocks' {base_year}{limit}; add some")
    first_age, open_age = care.bands.starts[0], AGE_LIMIT
    official = {}
    for key, group in frames.groups(rows, ["year"]):
        ordered, own = in_age_order(group)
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
