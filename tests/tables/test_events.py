import numpy as np
from pytest import approx

from inahsim.codes import ALONE, FEMALE, FLOW_DESTINATIONS, FLOW_ORIGINS, IN_INSTITUTION, MALE
from inahsim.tables import tabulate
from tests.tables.counts import add_people, empty_counts, layout_of, row


def test_events_are_thousands_and_undefined_in_the_base_year():
    layout = layout_of(people=200_000, households=120_000)
    counts = empty_counts(layout)
    add_people(counts, 0, MALE, 30, 100)
    counts["households"][0, 0] = 40
    counts["births"][1, 30] = [2, 1, 0, 0, 1]
    counts["deaths"][1, :, 0] = [1, 2]
    counts["deaths"][1, MALE, 120] = 2
    counts["marriages"][1, :, 30] = [[5, 1], [4, 2]]
    counts["divorces"][1, 40] = 7
    counts["arrivals"][1, :, 20] = 4
    counts["departures"][1, MALE, 20] = 9
    counts["household_changes"][1] = [10, 11]
    counts["moves"][1] = [1, 2, 3, 4, 5]
    table = tabulate(counts, layout)["events"]
    expected = {
        "births": 8,
        "deaths": 10,
        "marriages": 12,
        "divorces": 14,
        "arrivals": 16,
        "departures": 18,
        "households_formed": 30,
        "households_dissolved": 33,
        "left_home": 2,
        "returned_home": 4,
        "moved_in_with_child": 6,
        "entered_institution": 8,
        "moved_out_married": 10,
    }
    assert {item: row(table, year=2011)[item] for item in expected} == approx(expected)
    assert np.isnan(table.pick(year=2010)).all()


def test_flows_balance_against_the_stocks_of_both_years():
    layout = layout_of(people=90_000)
    counts = empty_counts(layout)
    add_people(counts, 0, FEMALE, 80, 20, arrangement=ALONE)
    add_people(counts, 0, FEMALE, 64, 10, arrangement=ALONE)
    add_people(counts, 1, FEMALE, 81, 15, arrangement=ALONE)
    add_people(counts, 1, FEMALE, 81, 3, arrangement=IN_INSTITUTION)
    add_people(counts, 1, FEMALE, 65, 10, arrangement=ALONE)
    dead = FLOW_DESTINATIONS.index("dead")
    counts["flows"][1, ALONE, [ALONE, IN_INSTITUTION, dead]] = [15, 3, 2]
    counts["flows"][1, FLOW_ORIGINS.index("turned_65"), ALONE] = 10
    tables = tabulate(counts, layout)

    def stock(year, arrangement):
        old = row(tables["living_arrangements"], year=year, sex="all", age="all")
        return old["thousands"] * old[arrangement] / 100

    from_alone = row(tables["flows"], year=2011, **{"from": "alone"})
    from_all = row(tables["flows"], year=2011, **{"from": "all"})
    assert (from_alone["alone"], from_alone["institution"], from_alone["dead"]) == (45, 9, 6)
    assert from_alone["total"] == 60 == approx(stock(2010, "alone"))
    assert from_all["alone"] == 75 == approx(stock(2011, "alone"))
    assert from_all["institution"] == 9 == approx(stock(2011, "institution"))
    assert np.isnan(tables["flows"].pick(year=2010)).all()
