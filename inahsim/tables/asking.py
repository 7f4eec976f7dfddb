"""Checks the tables that a case asks for, before any work."""

from collections.abc import Mapping, Sequence
from typing import Final

from inahsim.rates.regions.reading import read_regions
from inahsim.settings import Settings
from inahsim.tables.catalogue import REGIONAL_TABLES, TABLES
from inahsim.tables.declared.resolving import check_name
from inahsim.tables.extras import Extras, make_extras
from inahsim.tables.lives import LIFE_TABLES

# Exports and figures go by these names too.
_RESERVED: Final = (
    "all",
    "tables",
    "differences",
    "initial_population",
    "drawn_settings",
    "regional_indicators",
    *LIFE_TABLES,
)


def checked_extras(
    settings: Settings, care_states: Sequence[str], attributes: Mapping[str, Sequence[str]]
) -> Extras:
    """As `make_extras`, and no table may take the name of a shipped one."""
    regions = read_regions(settings)
    extras = make_extras(settings, care_states, attributes, regions.names if regions else ())
    for name in extras.declared:
        check_name(name, [*TABLES, *REGIONAL_TABLES, *_RESERVED])
    return extras
