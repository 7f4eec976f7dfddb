"""Every table of one replicate."""

from collections.abc import Callable, Mapping
from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim.tables import (
    care,
    costs,
    events,
    households,
    institutions,
    kin,
    living,
    population,
    regions,
)
from inahsim.tables.catalogue import ATTRIBUTE_PREFIX, BY_REGION
from inahsim.tables.cube import Cube
from inahsim.tables.declared.cells import declared_cube
from inahsim.tables.independent_life import independent_life
from inahsim.tables.layout import Layout
from inahsim.tables.lives import LIFE_TABLES, life_cube
from inahsim.tables.summary import summary
from inahsim.tables.tally import Tally

_MAKERS: Final[Mapping[str, Callable[[Tally], Cube]]] = {
    "population": population.population,
    "events": events.events,
    "pyramid": population.pyramid,
    "marital_status": population.marital_status,
    "households": households.households,
    "household_sizes": households.household_sizes,
    "household_heads": households.household_heads,
    "children": households.children,
    "living_alone": living.living_alone,
    "living_arrangements": living.living_arrangements,
    "living_with_child": living.living_with_child,
    "flows": events.flows,
    "care_levels": care.care_levels,
    "care_states": care.care_states,
    "care_by_arrangement": care.care_by_arrangement,
    "independent_life": independent_life,
    "parents": kin.parents,
    "kin": kin.kin,
    "costs": costs.costs,
    "institutions": institutions.institutions,
    "unmet_need": institutions.unmet_need,
    "divorces_by_duration": events.divorces_by_duration,
}
# The counts that some tables rest on are not in results of version 0.2.0 or earlier.
_RESTS_ON: Final = {"unmet_need": "turned_away", "divorces_by_duration": "divorce_durations"}
_REGIONAL_MAKERS: Final = (
    {name: _MAKERS[name] for name in BY_REGION if name in _MAKERS}
    | {"events": regions.events, "child_distance": regions.child_distance}
    | {"moves": regions.moves, "destinations": regions.destinations}
)


def tabulate(counts: Mapping[str, NDArray[np.int64]], layout: Layout) -> dict[str, Cube]:
    """Turn one replicate's counts of records into its tables, by name."""
    tally = Tally(counts, layout)
    tables = {
        name: make(tally)
        for name, make in _MAKERS.items()
        if _RESTS_ON.get(name, "people") in counts
    }
    tables["summary"] = summary(tally, tables)
    tied = {"tie": regions.tie} if layout.tie_years else {}
    tables |= {name: make(tally) for name, make in tied.items()}
    if layout.regions:
        tables["child_distance"] = regions.child_distance(tally)
        tables |= regions.regional_tables(tally, _REGIONAL_MAKERS | tied)
    for name in layout.attributes:
        tables[ATTRIBUTE_PREFIX + name] = population.attribute(tally, name)
    extras = layout.extras.within(counts)  # They are counted only by observers.
    for name, table in extras.declared.items():
        scale = tally.thousand_households if table.count == "households" else tally.thousand_people
        tables[name] = declared_cube(table, counts[table.counts_name], layout.table_years, scale)
    if extras.cohort_years:
        tables |= {name: life_cube(tally, name) for name in LIFE_TABLES}
    return tables
