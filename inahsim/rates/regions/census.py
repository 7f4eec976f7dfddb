"""The regions of the base year, from regions.people and regions.areas."""

from dataclasses import replace
from typing import Final

import numpy as np
import pandas as pd

from inahsim.codes import OLD_AGE
from inahsim.files.advice import option
from inahsim.files.words import quoted
from inahsim.rates.own_tables import within
from inahsim.rates.regions.areas import CENSUS_TYPES, Census
from inahsim.rates.regions.by_age import in_bands
from inahsim.rates.regions.marital import read_marital
from inahsim.rates.regions.names import NATION
from inahsim.rates.regions.people import (
    make_roster,
    merged,
    people_by_age,
    places_named,
    require_number,
)
from inahsim.rates.regions.roster import Places, Roster
from inahsim.rates.regions.rows import (
    AGE,
    PERCENT,
    REGION,
    SEX,
    YEAR,
    caution,
    error,
    number,
    of_one_year,
    reading,
    require_filled,
    require_once,
    shares_of,
)
from inahsim.rates.step import Floats
from inahsim.settings import Settings

_PEOPLE: Final = (number("population"), number("percent", power=PERCENT))
_AREAS: Final = (
    number("people", "population", "人口", "総人口", counts=True),
    number("households", "private_households", "一般世帯数", "世帯数", counts=True),
    *(number(name, power=PERCENT) for name in (*CENSUS_TYPES, "old_alone", "institution")),
    number("immigrants"),
)
# A region's total over the sum of its ages, and its people for each household.
_TOTAL_OVER_AGES: Final = (0.95, 1.2)
_HOUSEHOLD_SIZE: Final = (1, 10)
# How far shares may be from a whole: a little by rounding, and more by those of unknown type.
_WHOLE: Final = (0.95, 1.02)


def read_census(settings: Settings) -> tuple[Roster, Census, Floats]:
    """The regions, their census, and their shares of the immigrants."""
    roster, are_shares = _read_people(settings)
    if settings.regions.areas is None:
        empty = pd.DataFrame(index=range(len(roster.names)))
        return _census(settings, roster, empty, roster.whole)
    with reading(settings, "areas", REGION, YEAR, *_AREAS) as rows:
        rows, places = roster.match(of_one_year(rows, settings.base_year))
        require_once(rows, "region")
        rows = rows.sort_values("place")
        roster, places = _with_totals(roster, places, rows, are_shares)
        return _census(settings, roster, rows, places)


def _read_people(settings: Settings) -> tuple[Roster, bool]:
    with reading(settings, "people", REGION, YEAR, SEX, AGE, *_PEOPLE) as rows:
        rows = of_one_year(rows, settings.base_year)
        if "population" in rows:
            return make_roster(rows, settings.regions.only), False
        if settings.regions.areas is None:
            raise error(rows, "gives percentages; give each region's people in regions.areas")
        names, kept = places_named(rows, settings.regions.only)
        require_number(rows, names, kept)
        people = people_by_age(rows, names, "percent")
        for name, total in zip(names, people.sum(axis=(1, 2)), strict=True):
            if not _WHOLE[0] <= total / 100 <= _WHOLE[1]:
                problem = f"the percentages of {quoted(name)} sum to {total:.4g}"
                raise error(rows, f"{problem}; make both sexes together sum to 100")
        return merged(rows, names, kept, people), True


def _column(rows: pd.DataFrame, name: str) -> Floats:
    if name not in rows:
        return np.full(len(rows), np.nan)
    return within(rows, name, 0, np.inf, "correct it")


def _with_totals(
    roster: Roster, places: Places, rows: pd.DataFrame, are_shares: bool
) -> tuple[Roster, Places]:
    """Ages scaled to each region's people, which take in those of unknown age."""
    if are_shares:
        if "people" not in rows or places is not roster.parts:
            raise error(rows, "needs `people` for each region, as regions.people has percentages")
        require_filled(rows, "people")
    totals, known = _column(rows, "people"), places.people.sum(axis=(1, 2))
    factors = np.nan_to_num(totals / known, nan=1)
    low, high = (1e-9, np.inf) if are_shares else _TOTAL_OVER_AGES
    for place in np.flatnonzero((factors < low) | (factors > high))[:1]:
        raise error(
            rows,
            f"{quoted(rows['region'].iloc[place])} has {totals[place]:,.0f} people, but its ages "
            f"in regions.people sum to {known[place]:,.0f}; correct one, or if it is in "
            f"thousands say so, as with {option('where', 'unit', 'thousands')}",
            rows.index[place],
        )
    scaled = replace(places, people=places.people * factors[:, None, None])
    if places is roster.parts:
        return replace(roster, parts=scaled), scaled
    of_regions = scaled.sums(scaled.people.sum(axis=(1, 2))) / places.sums(known)
    people = roster.parts.people * (of_regions @ roster.parts.signs)[:, None, None]
    return replace(roster, parts=replace(roster.parts, people=people)), scaled


def _households(rows: pd.DataFrame, people: Floats) -> Floats:
    households = _column(rows, "households")
    least, most = _HOUSEHOLD_SIZE
    for place in np.flatnonzero((households * least > people) | (households * most < people))[:1]:
        raise error(
            rows,
            f"{households[place]:,.0f} households cannot hold the {people[place]:,.0f} people of "
            f"{quoted(rows['region'].iloc[place])}; correct them, or if they are in thousands "
            f"say so with {option('where', 'unit.households', 'thousands')}",
            rows.index[place],
        )
    return households


def _types(rows: pd.DataFrame) -> Floats:
    types = shares_of(rows, CENSUS_TYPES)
    sums, lacking = np.nansum(types, axis=1), np.isnan(types).sum(axis=1)
    for place in np.flatnonzero((sums > _WHOLE[1]) | ((sums < _WHOLE[0]) & (lacking == 0)))[:1]:
        problem = f"the types of household sum to {100 * sums[place]:.4g}%"
        raise error(rows, f"{problem}; make them sum to 100", rows.index[place])
    types = np.where(np.isnan(types) & (lacking == 1)[:, None], (1 - sums).clip(0)[:, None], types)
    return np.asarray(types / np.where(lacking <= 1, types.sum(axis=1), 1)[:, None])


def _immigrants(rows: pd.DataFrame, places: Places, people: Floats) -> Floats:
    weights = _column(rows, "immigrants")
    given = ~np.isnan(weights)
    if given.any():
        # A region without a weight takes as many for each of its people as the others do.
        people = people * weights[given].sum() / people[given].sum()
    weights = places.sums(np.where(given, weights, people))
    if not weights.any() or (weights < 0).any():
        raise error(rows, "the immigrants are all 0, or more than the nation's; correct them")
    return np.asarray(weights / weights.sum())


def _census(
    settings: Settings, roster: Roster, rows: pd.DataFrame, places: Places
) -> tuple[Roster, Census, Floats]:
    people = places.people.sum(axis=(1, 2))
    households = _households(rows, people)
    weights = people if np.isnan(households).any() else households
    old = places.people[..., OLD_AGE:].sum(axis=(1, 2))
    census = Census(
        people=in_bands(roster.whole.people),
        households=places.sums(households),
        types=places.means(_types(rows), weights[:, None]).clip(0, 1),
        old_alone=places.means(shares_of(rows, ["old_alone"])[:, 0], old).clip(0, 1),
        institution=places.means(shares_of(rows, ["institution"], 0.1)[:, 0], people).clip(0, 1),
        marital=read_marital(settings, roster),
    )
    for name in ("households", *CENSUS_TYPES, "old_alone", "institution"):
        if name in rows and rows[name].count() == 1:
            other = "all Japan" if NATION in places.names else "the others"
            caution(rows, f"only one row has {name}, and only differences count; add {other}")
    return roster, census, _immigrants(rows, places, people)
