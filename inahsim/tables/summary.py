"""The indicators by which cases are compared, each taken from its own table."""

from collections.abc import Mapping
from typing import Final

from inahsim.tables.cube import Cube, make_cube
from inahsim.tables.groups import ALL
from inahsim.tables.tally import Tally

_EVERYONE: Final = {"sex": ALL, "age": ALL}

# Indicator: its table, its item there, and its labels on that table's dimensions.
SOURCES: Final[Mapping[str, tuple[str, str, Mapping[str, str]]]] = {
    "pct_65": ("population", "pct_65", {}),
    "pct_65_with_child": ("living_with_child", "with_child", _EVERYONE),
    "pct_65_institution": ("living_arrangements", "institution", _EVERYONE),
    "pct_65_level_3": ("care_levels", "level_3", _EVERYONE),
    "parents_per_person_60_64": ("parents", "both", {"age": "60-64"}),
    "population_m": ("population", "population_m", {}),
    "households_m": ("population", "households_m", {}),
    "pct_75": ("population", "pct_75", {}),
    "pct_one_person": ("households", "one_person", {}),
    "pct_65_alone": ("living_arrangements", "alone", _EVERYONE),
    "independent_years_65_male": ("independent_life", "independent_years", {"sex": "male"}),
    "independent_years_65_female": ("independent_life", "independent_years", {"sex": "female"}),
}


def summary(tally: Tally, tables: Mapping[str, Cube]) -> Cube:
    years = tally.layout.table_years
    items = {}
    for indicator, (table, item, labels) in SOURCES.items():
        cube = tables[table]
        rows = [cube.axes["year"].index(year) for year in years]
        items[indicator] = cube.pick(item=item, **labels)[rows]
    return make_cube(years, {}, items)
