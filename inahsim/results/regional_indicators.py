"""The indicators by which regions are compared, with all regions together in the first row.

They are worked out replicate by replicate, so that sums and changes have true intervals.
"""

from typing import Final

import numpy as np

from inahsim.results.derived import Cubes, Derived
from inahsim.results.regions import BY_REGION, REGION
from inahsim.store.summaries import Floats
from inahsim.tables import Cube
from inahsim.tables.catalogue import Entry
from inahsim.tables.cube import make_cube
from inahsim.tables.groups import ALL, percent, ratio

REGIONAL_INDICATORS: Final = "regional_indicators"
_TWINS: Final = ("population", "living_arrangements", "child_distance", "care_levels")
_EVENTS: Final = "events" + BY_REGION
_ENTRY: Final = Entry(
    (REGION,),
    {
        "population_m": "millions",
        "households_m": "millions",
        "pct_population_change": "percent",
        "pct_households_change": "percent",
        "pct_65": "percent",
        "pct_65_alone": "percent",
        "pct_65_no_child_in_region": "percent",
        "pct_65_in_care": "percent",
        "net_moves_per_1000": "per_1000",
    },
)


def _make(tables: Cubes) -> Cube:
    events = tables[_EVENTS]
    years = tables["care_levels"].axes["year"]
    rows = np.isin(events.axes["year"], years)

    def both(table: str, item: str, **labels: str) -> Floats:
        """[year, region], with the whole first."""
        parts = (tables[name].pick(item=item, **labels) for name in (table, table + BY_REGION))
        return np.column_stack(list(parts))

    def of_old(table: str, *items: str) -> Floats:
        return np.asarray(sum(both(table, item, sex=ALL, age=ALL) for item in items))

    people, households = both("population", "population_m"), both("population", "households_m")
    net = events.pick(item="moved_in") - events.pick(item="moved_out")
    net = np.column_stack([np.zeros(len(net)), net])
    # Thousands of moves over millions of years lived, from the base year on.
    moves = ratio(np.cumsum(net[1:], axis=0), np.cumsum((people[1:] + people[:-1]) / 2, axis=0))
    items = {
        "population_m": people[rows],
        "households_m": households[rows],
        "pct_population_change": percent(people - people[0], people[0])[rows],
        "pct_households_change": percent(households - households[0], households[0])[rows],
        "pct_65": both("population", "pct_65")[rows],
        "pct_65_alone": of_old("living_arrangements", "alone"),
        "pct_65_no_child_in_region": of_old("child_distance", "elsewhere", "no_child"),
        "pct_65_in_care": of_old("care_levels", "level_2", "level_3"),
        "net_moves_per_1000": np.vstack([np.full(net.shape[1], np.nan), moves])[rows],
    }
    return make_cube(years, {REGION: (ALL, *events.axes[REGION])}, items)


INDICATORS_OF_REGIONS: Final = Derived(
    _ENTRY, (*_TWINS, *(name + BY_REGION for name in _TWINS), _EVENTS), _make, picks=False
)
