"""What happened in the step that ends in each year."""

from typing import Final

import numpy as np

from inahsim.codes import FEMALE, FLOW_DESTINATIONS, FLOW_ORIGINS, MOVES, UNKNOWN_DURATION
from inahsim.tables import realised
from inahsim.tables.cube import Cube, make_cube
from inahsim.tables.groups import ALL, Numbers, named, percent, shares, with_total
from inahsim.tables.tally import Tally

# The bands of the vital statistics, by their first completed year.
DURATIONS: Final = {
    **{f"years_{years}": years for years in range(5)},
    **{f"years_{first}_{first + 4}": first for first in range(5, 35, 5)},
    "years_35_plus": 35,
}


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
    return without_base_year(make_cube(tally.layout.years, {}, items))


def by_completed_years(by_steps: Numbers) -> Numbers:
    """From the steps since the wedding, on the last axis, to the bands of `DURATIONS`.

    Of the couples who wed k steps ago, half have completed k years and half one fewer.
    """
    completed = by_steps / 2
    completed[..., :-1] += by_steps[..., 1:] / 2
    completed[..., 0] += by_steps[..., 0] / 2
    return np.add.reduceat(completed, list(DURATIONS.values()), axis=-1)


def divorces_by_duration(tally: Tally) -> Cube:
    divorces = tally.counts["divorce_durations"][tally.table_rows]
    items = {
        **shares(list(DURATIONS), by_completed_years(divorces[:, :UNKNOWN_DURATION])),
        "duration_unknown": percent(divorces[:, UNKNOWN_DURATION], divorces.sum(axis=1)),
    }
    return make_cube(tally.layout.table_years, {}, items)


def flows(tally: Tally) -> Cube:
    people = with_total(tally.counts["flows"], axis=1)
    items = {
        **named(FLOW_DESTINATIONS, people * tally.thousand_people),
        "total": people.sum(axis=-1) * tally.thousand_people,
    }
    origins = {"from": (ALL, *FLOW_ORIGINS)}
    return without_base_year(make_cube(tally.layout.table_years, origins, items))


def without_base_year(cube: Cube) -> Cube:
    """No step ends in the base year, so its events are unknown, not 0."""
    cube.values[0] = np.nan
    return cube
