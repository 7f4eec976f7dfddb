"""Each table's dimensions and items, and each item's unit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Final, Literal, cast

from inahsim.codes import (
    ARRANGEMENTS,
    CHILD_DISTANCES,
    FLOW_DESTINATIONS,
    HOUSEHOLD_TYPES,
    MARITAL_STATUSES,
    MOVES,
    TURNED_AWAY,
)
from inahsim.errors import InputError
from inahsim.tables.declared import cells
from inahsim.tables.declared.table import Table
from inahsim.tables.declared.vocabulary import ATTRIBUTE_PREFIX as ATTRIBUTE_PREFIX
from inahsim.tables.events import DURATIONS
from inahsim.tables.extras import Extras
from inahsim.tables.groups import ALL, LEVELS
from inahsim.tables.households import HOMES, SIZES
from inahsim.tables.kin import LACKING
from inahsim.tables.layout import Layout
from inahsim.tables.lives import LIFE_TABLES
from inahsim.tables.regions import SUFFIX, TIE_ITEMS
from inahsim.tables.summary import SOURCES

Unit = Literal[
    "millions",
    "thousands",
    "percent",
    "years",
    "per_woman",
    "per_person",
    "per_household",
    "trillion_yen",
    "per_1000",
    "number",
    "records",
]

_SEX_AND_AGE: Final = ("sex", "age")


@dataclass(frozen=True)
class Entry:
    dimensions: tuple[str, ...]
    # Item: unit, in the table's order. Empty where the run names the items, which are percentages.
    units: Mapping[str, Unit] = field(default_factory=dict)
    declared: Table | None = None  # of a table of the user's own

    def unit(self, item: str) -> Unit:
        return self.units[item] if self.units else "percent"


def _each(unit: Unit, *items: str) -> dict[str, Unit]:
    return dict.fromkeys(items, unit)


_CARE_LEVELS: Final = _each("percent", *LEVELS) | _each("thousands", "thousands")

TABLES: Final[dict[str, Entry]] = {
    "population": Entry(
        (),
        _each("millions", "population_m", "aged_65_m", "aged_75_m")
        | _each("percent", "pct_0_14", "pct_15_64", "pct_65", "pct_75")
        | _each("millions", "households_m", "households_with_65_m"),
    ),
    "events": Entry(
        (),
        _each("thousands", "births", "deaths", "marriages", "divorces")
        | _each("per_woman", "tfr")
        | _each("years", "e0_male", "e0_female")
        | _each("thousands", "arrivals", "departures", "households_formed", "households_dissolved")
        | _each("thousands", *MOVES),
    ),
    "pyramid": Entry(_SEX_AND_AGE, _each("thousands", "total", *MARITAL_STATUSES, *LEVELS)),
    "marital_status": Entry(_SEX_AND_AGE, _each("percent", *MARITAL_STATUSES)),
    "households": Entry(
        (), _each("percent", *HOUSEHOLD_TYPES) | _each("per_household", "mean_size")
    ),
    "household_sizes": Entry((), _each("percent", *SIZES)),
    "household_heads": Entry(("age",), _each("thousands", *HOUSEHOLD_TYPES, ALL)),
    "children": Entry((), _each("percent", *HOMES)),
    "living_alone": Entry(_SEX_AND_AGE, _each("percent", "alone", "with_parent")),
    "living_arrangements": Entry(
        _SEX_AND_AGE, _each("percent", *ARRANGEMENTS) | _each("thousands", "thousands")
    ),
    "living_with_child": Entry(
        _SEX_AND_AGE, _each("percent", "with_child", "with_married_child", "with_unmarried_child")
    ),
    "flows": Entry(("from",), _each("thousands", *FLOW_DESTINATIONS, "total")),
    "care_levels": Entry(_SEX_AND_AGE, _CARE_LEVELS),
    "care_states": Entry(_SEX_AND_AGE),
    "care_by_arrangement": Entry(("arrangement",), _CARE_LEVELS),
    "independent_life": Entry(
        ("sex",), _each("years", "life_expectancy", "independent_years", "care_years")
    ),
    "parents": Entry(("age",), _each("per_person", "fathers", "mothers", "both", "weighted")),
    "kin": Entry(
        _SEX_AND_AGE,
        _each("per_person", "children", "grandchildren", "siblings")
        | _each("percent", "pct_no_close_kin", *LACKING),
    ),
    "costs": Entry((), _each("trillion_yen", "medical", "care_by_age", "care_by_level")),
    "institutions": Entry(
        (),
        _each("thousands", "residents", "under_65", "aged_65")
        | _each("percent", "pct_of_all", "pct_of_65"),
    ),
    "unmet_need": Entry(_SEX_AND_AGE, _each("thousands", *TURNED_AWAY)),
    "divorces_by_duration": Entry((), _each("percent", *DURATIONS, "duration_unknown")),
}
TABLES["summary"] = Entry(
    (), {name: TABLES[table].unit(item) for name, (table, item, _) in SOURCES.items()}
)

# The tables of a run that has regions or is tied to a projection, beyond those of every run.
BY_REGION: Final = (
    *("population", "events", "pyramid", "marital_status", "households", "household_sizes"),
    *("household_heads", "children", "living_alone", "living_arrangements", "living_with_child"),
    *("care_levels", "care_states", "care_by_arrangement", "independent_life", "kin"),
    "institutions",
)
_FURTHER: Final = {
    "child_distance": Entry(
        _SEX_AND_AGE,
        _each("percent", *CHILD_DISTANCES)
        | _each("thousands", "thousands", "thousands_none_in_region"),
    ),
    "tie": Entry(_SEX_AND_AGE, _each("thousands", *TIE_ITEMS) | _each("percent", "pct_adjusted")),
}
_OF_A_REGION: Final = (
    {name: TABLES[name] for name in BY_REGION}
    | _FURTHER
    | {
        "events": Entry(
            (),
            _each("thousands", "births", "deaths", "marriages", "divorces")
            | _each("per_woman", "tfr")
            | _each("years", "e0_male", "e0_female")
            | _each("thousands", "arrivals", "departures", "moved_in", "moved_out"),
        ),
        "moves": Entry(_SEX_AND_AGE, _each("thousands", "moved_in", "moved_out", "net")),
        "destinations": Entry(("to",), _each("thousands", "moved")),
    }
)
REGIONAL_TABLES: Final[dict[str, Entry]] = _FURTHER | {
    name + SUFFIX: Entry(("region", *entry.dimensions), entry.units)
    for name, entry in _OF_A_REGION.items()
}


def describe(table: str, layout: Layout | None = None) -> Entry:
    """The entry of any table that `tabulate` makes. One made on request needs its case's layout."""
    if layout and (entry := requested(layout.extras, layout.care_states.names).get(table)):
        return entry
    if table.startswith(ATTRIBUTE_PREFIX):
        return Entry(_SEX_AND_AGE)
    if table in REGIONAL_TABLES:
        return REGIONAL_TABLES[table]
    if table not in TABLES:
        raise InputError(f"There is no table '{table}'. Choose from: {', '.join(TABLES)}.")
    return TABLES[table]


def requested(extras: Extras, care_states: Sequence[str]) -> dict[str, Entry]:
    """The entries of a case's declared and life-course tables."""
    entries = {
        name: Entry(tuple(own.by), cast(dict[str, Unit], cells.units(own)), own)
        for name, own in extras.declared.items()
    }
    for name in LIFE_TABLES if extras.cohort_years else ():
        entries[name] = Entry(("cohort", "sex"), _life_units(name, care_states))
    return entries


def _life_units(table: str, care_states: Sequence[str]) -> dict[str, Unit]:
    states = (f"years_state_{name}" for name in care_states)
    own = {
        "life_family": _each("percent", "pct_ever_married", "pct_ever_widowed")
        | _each("years", "years", "years_parent_in_care", "years_double_care"),
        "life_old_age": _each("percent", "pct_ever_in_care", "pct_ever_in_institution")
        | _each("years", "years", "years_alone", "years_widowed", "years_in_care")
        | _each("years", "years_in_institution", *states),
        "life_end": _each("years", "age_at_death")
        | _each("percent", *ARRANGEMENTS, "pct_with_spouse")
        | _each("per_person", "children", "siblings")
        | _each("percent", "pct_no_child", "pct_no_close_kin"),
    }
    seen = _each("percent", "pct_censored") | _each("years", "from_age", "to_age")
    return own[table] | seen | _each("records", cells.SIMULATED)
