"""tie.projection: the people by year, sex, age and perhaps region that a run must meet."""

from typing import Final

import numpy as np
import pandas as pd

from inahsim.errors import InputError
from inahsim.files import Field
from inahsim.files.advice import option
from inahsim.files.words import listed, quoted
from inahsim.rates.own_tables import warn
from inahsim.rates.regions.areas import Projection
from inahsim.rates.regions.by_age import bands_of, spans
from inahsim.rates.regions.names import NATION, identity
from inahsim.rates.regions.roster import Roster, rows_of
from inahsim.rates.regions.rows import AGE, REGION, SEX, error, optional, reading, require_once
from inahsim.rates.step import Floats
from inahsim.settings import Settings

WHOLE: Final = "the whole run"
_FIELDS: Final = (
    *(optional(REGION), Field("year", "year"), SEX, AGE),
    Field("population", "number", blanks=True),
)
# Assumed: how far, in logs, a projection may be from the base year at once, and for each year
# since: without a warning, and at all.
_FAR: Final = ((0.03, 0.02), (0.15, 0.04))


def read_tie(settings: Settings, roster: Roster | None) -> Projection:
    with reading(settings, "projection", *_FIELDS) as rows:
        years = sorted(rows["year"].unique().tolist())
        first, last = settings.base_year + 1, settings.until
        if not any(first <= year <= last for year in years):
            problem = f"has no year from {first} to {last}, only {listed(list(map(str, years)))}"
            raise error(rows, f"{problem}; add one, or run until a later year")
        rows = rows[rows["year"].between(first, last)]
        if "region" not in rows:
            require_once(rows, "year", "sex", "age")
            rows = rows.assign(region="Japan")
        is_national = set(map(identity, rows["region"].unique())) == {NATION}
        if roster is None and rows["region"].nunique() > 1:
            header = rows.attrs["headers"]["region"]
            raise error(
                rows,
                "is by region, but the run has none; give regions.people, or choose the rows of "
                f"the run's own area with {option('where', header, 'NAME')}",
            )
        each = {
            int(year): _of_year(rows[rows["year"] == year], None if is_national else roster)
            for year in sorted(rows["year"].unique())
        }
    starts = sorted(set.intersection(*(edges for _, edges in each.values())))
    people = {year: np.add.reduceat(by_age, starts, axis=-1) for year, (by_age, _) in each.items()}
    return Projection(tuple(starts), people)


def _of_year(rows: pd.DataFrame, roster: Roster | None) -> tuple[Floats, set[int]]:
    """[region, sex, age], with each band's people at its first age; and the ages that start all."""
    rows.attrs["source"] += f" ({rows['year'].iloc[0]})"
    if roster is None:
        rows, places = rows_of(rows, rows["region"].iloc[:1].tolist()), None
    else:
        rows, places = roster.match(rows)
    groups = [[spans(bands) for bands in sexes] for sexes in bands_of(rows, "population")]
    people = np.zeros((len(groups), len(groups[0]), groups[0][0][-1][1]))
    edges = set(range(people.shape[-1]))
    for place, sexes in enumerate(groups):
        for sex, bands in enumerate(sexes):
            edges &= {first for first, _, _ in bands}
            for first, _, value in bands:
                people[place, sex, first] += value
    if places is not None:
        people = places.sums(people)
        if (np.add.reduceat(people, sorted(edges), axis=-1) < 0).any():
            raise error(rows, "the regions of regions.only have more people than all Japan")
    return people, edges


def require_near(
    projection: Projection, base_year: int, people: Floats, names: tuple[str, ...], source: str
) -> None:
    """Refuse a projection of another area, or in another unit, than the base year's `people`."""
    if len(next(iter(projection.people.values()))) < len(people):
        people, names = people.sum(keepdims=True), (WHOLE,)
    since = base_year
    for year, cells in projection.people.items():
        totals = cells.sum(axis=(1, 2))
        gaps = np.abs(np.log(np.maximum(totals, 1e-9) / people))
        worst = int(gaps.argmax())
        doubtful, refused = (gaps[worst] > at + rate * (year - since) for at, rate in _FAR)
        name = names[worst] if len(names) == 1 else quoted(names[worst])
        message = (
            f"{source}: has {totals[worst]:,.0f} people in {year} for {name}, which has "
            f"{people[worst]:,.0f} in {since}; see that it is of the same area, and if it is in "
            'thousands say so with where.projection.unit="thousands"'
        )
        if refused:
            raise InputError(message)
        if doubtful:
            warn(message)
            return
        people, since = totals, year
