"""Each region's tables. The nation's makers make them, from that region's counts."""

from collections.abc import Callable, Mapping
from typing import Final

import numpy as np

from inahsim.codes import AGE_SLOTS, CHILD_DISTANCES, OLD_AGE, REGIONAL_AGES, TIE_ADJUSTMENTS
from inahsim.tables import realised
from inahsim.tables.cube import Cube, make_cube
from inahsim.tables.events import without_base_year
from inahsim.tables.groups import (
    AGES_TO_85,
    OLD_AGES,
    AgeBands,
    Numbers,
    by_sex_and_age,
    named,
    percent,
    sex_and_age,
    shares,
)
from inahsim.tables.tally import Tally

SUFFIX: Final = "_by_region"
TIE_ITEMS: Final = (*TIE_ADJUSTMENTS, "fewer_deaths")
_PREFIX: Final = "regions/"
_IN_BANDS: Final = ("living", "with_parent", "members", "heads", "kin", "child_distance", "moves")

Maker = Callable[[Tally], Cube]


def regional_tables(nation: Tally, makers: Mapping[str, Maker]) -> dict[str, Cube]:
    regions = nation.layout.regions
    cubes: dict[str, list[Cube]] = {name: [] for name in makers}
    for region in range(len(regions)):
        tally = _tally_of(nation, region)
        for name, make in makers.items():
            cubes[name].append(make(tally))
    tables = {}
    for name, parts in cubes.items():
        axes = {"year": (), "region": regions} | parts[0].axes
        tables[name + SUFFIX] = Cube(axes, np.stack([part.values for part in parts], axis=1))
    return tables


def _tally_of(nation: Tally, region: int) -> Tally:
    """Counts in bands stand at each band's first age, which no table tells from the others."""
    own = {
        name.removeprefix(_PREFIX): values[:, region]
        for name, values in nation.counts.items()
        if name.startswith(_PREFIX)
    }
    counts = own | {name: _at_first_ages(own[name]) for name in _IN_BANDS}
    years, rows = len(nation.layout.years), nation.table_rows
    counts["people"] = np.zeros((years, 2, AGE_SLOTS, own["marital"].shape[-1]), np.int64)
    counts["people"][rows] = _at_first_ages(own["marital"])
    counts["care"] = np.zeros((years, 2, AGE_SLOTS, own["care"].shape[-1]), np.int64)
    counts["care"][rows, :, OLD_AGE:] = own["care"]
    counts["births"] = own["births"][..., None]
    for name in {"tie", "tie_deaths"} & nation.counts.keys():
        counts[name] = nation.counts[name][:, region, None]
    tally = Tally(counts, nation.layout)
    tally.people = own["people"]
    tally.thousand_people = nation.thousand_people
    tally.thousand_households = nation.thousand_households
    return tally


def _at_first_ages(counts: Numbers) -> Numbers:
    spread = np.zeros((*counts.shape[:2], AGE_SLOTS, *counts.shape[3:]), np.int64)
    spread[:, :, REGIONAL_AGES] = counts
    return spread


def events(tally: Tally) -> Cube:
    counts = tally.counts

    def thousands(*names: str) -> dict[str, Numbers]:
        totals = (counts[name].reshape(len(counts[name]), -1).sum(axis=1) for name in names)
        return {name: n * tally.thousand_people for name, n in zip(names, totals, strict=True)}

    e0_male, e0_female = realised.survivors(tally).sum(axis=-1).T
    items = {
        **thousands("births", "deaths", "marriages", "divorces"),
        **{"tfr": realised.total_fertility(tally), "e0_male": e0_male, "e0_female": e0_female},
        **thousands("arrivals", "departures"),
        **named(("moved_in", "moved_out"), counts["moved"] * tally.thousand_people),
    }
    return without_base_year(make_cube(tally.layout.years, {}, items))


def moves(tally: Tally) -> Cube:
    moved = by_sex_and_age(tally.counts["moves"], AGES_TO_85)
    items = named(("moved_in", "moved_out"), moved * tally.thousand_people)
    items["net"] = (moved[..., 0] - moved[..., 1]) * tally.thousand_people
    return without_base_year(make_cube(tally.layout.table_years, sex_and_age(AGES_TO_85), items))


def destinations(tally: Tally) -> Cube:
    items = {"moved": tally.counts["flows"] * tally.thousand_people}
    layout = tally.layout
    return without_base_year(make_cube(layout.table_years, {"to": layout.regions}, items))


def child_distance(tally: Tally) -> Cube:
    counts = tally.counts.get("child_distance")
    if counts is None:
        counts = _at_first_ages(tally.counts[f"{_PREFIX}child_distance"].sum(axis=1))
    people = by_sex_and_age(counts, OLD_AGES)
    none_near = people[..., CHILD_DISTANCES.index("elsewhere") :].sum(axis=-1)
    items = {
        **shares(CHILD_DISTANCES, people),
        "thousands": people.sum(axis=-1) * tally.thousand_people,
        "thousands_none_in_region": none_near * tally.thousand_people,
    }
    return make_cube(tally.layout.table_years, sex_and_age(OLD_AGES), items)


def tie(tally: Tally) -> Cube:
    """In the years of the projection, and by its own bands."""
    layout, bands = tally.layout, AgeBands(tally.layout.tie_ages)
    rows = [layout.years.index(year) for year in layout.tie_years]
    so_far = tally.counts["tie_deaths"].sum(axis=1).cumsum(axis=0)[rows] / 1000
    fewer_deaths = np.diff(so_far, axis=0, prepend=0)[..., None]
    counts = np.zeros((len(rows), 2, AGE_SLOTS, len(TIE_ITEMS)))
    counts[:, :, layout.tie_ages] = np.append(
        tally.counts["tie"][rows].sum(axis=1), fewer_deaths, axis=-1
    )
    adjusted, people = by_sex_and_age(counts, bands), by_sex_and_age(tally.people[rows], bands)
    items = named(TIE_ITEMS, adjusted * tally.thousand_people)
    items["pct_adjusted"] = percent(by_sex_and_age(abs(counts), bands).sum(axis=-1), people)
    return make_cube(layout.tie_years, sex_and_age(bands), items)
