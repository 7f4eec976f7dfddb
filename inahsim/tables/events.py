"""What happened in the step that ends in each year."""

import numpy as np

from inahsim.codes import FEMALE, FLOW_DESTINATIONS, FLOW_ORIGINS, MOVES
from inahsim.tables import realised
from inahsim.tables.cube import Cube, make_cube
from inahsim.tables.groups import ALL, Numbers, named, with_total
from inahsim.tables.tally import Tally


def events(tally: Tally) -> Cube:
    counts = tally.counts

    def thousands(records: Numbers) -> Numbers:
        return np.asarray(records.reshape(len(records), -1).sum(axis=1) * tally.thousand_people)

    e0_male, e0_female = realised.survivors(tally).sum(axis=-1).T
    formed, dissolved = counts["household_changes"].T * tally.thousand_households
    items = {
        "births": thousands(counts["births"]),
        "deaths": thousands(counts["deaths"]),
        # A marriage is counted once for each sex.
        "marriages": thousands(counts["marriages"][:, FEMALE]),
        "divorces": thousands(counts["divorces"]),
        "tfr": realised.total_fertility(tally),
        "e0_male": e0_male,
        "e0_female": e0_female,
        "arrivals": thousands(counts["arrivals"]),
        "departures": thousands(counts["departures"]),
        "households_formed": formed,
        "households_dissolved": dissolved,
        **named(MOVES, counts["moves"] * tally.thousand_people),
    }
    return _without_base_year(make_cube(tally.layout.years, {}, items))


def flows(tally: Tally) -> Cube:
    people = with_total(tally.counts["flows"], axis=1)
    items = {
        **named(FLOW_DESTINATIONS, people * tally.thousand_people),
        "total": people.sum(axis=-1) * tally.thousand_people,
    }
    origins = {"from": (ALL, *FLOW_ORIGINS)}
    return _without_base_year(make_cube(tally.layout.table_years, origins, items))


def _without_base_year(cube: Cube) -> Cube:
    """No step ends in the base year, so its events are unknown, not 0."""
    cube.values[0] = np.nan
    return cube
