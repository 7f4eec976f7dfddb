"""What users see of regions: tables, snapshots, own events and forecasts."""

import numpy as np
import pandas as pd
import pytest

import inahsim
from inahsim.tables.catalogue import REGIONAL_TABLES
from tests.engine.regional import census, moves, overrides
from tests.rates.regions.regional import NAMES

pytestmark = pytest.mark.filterwarnings("ignore::inahsim.InputWarning")

TABLES = {
    "far": {"count": "people", "where": {"age": "65+", "children_in_region": 0}, "by": ["region"]},
    "homes": {"count": "households", "by": ["region"]},
    "dying": {"count": "deaths", "by": ["region"]},
}
QUIET = {"progress": False, "report": False, "workers": 1}


@pytest.fixture(scope="module")
def given(tmp_path_factory):
    return overrides(tmp_path_factory.mktemp("files"), moves=moves(census(), [30, 20, 12]))


@pytest.fixture(scope="module")
def results(given, tmp_path_factory):
    out = tmp_path_factory.mktemp("results")
    return inahsim.run(
        "fukawa-2012", out, set=given, snapshots=[2015, 2020], tables=TABLES, **QUIET
    )


def by_region(results, table, item, year=2020):
    frame = results[table]
    frame = frame[(frame["year"] == year) & (frame["item"] == item) & (frame["region"] != "all")]
    for dimension in {"sex", "age"} & set(frame):
        frame = frame[frame[dimension] == "all"]
    assert tuple(frame["region"]) == NAMES
    return frame["mean"].to_numpy()


def test_each_table_is_written_as_the_catalogue_describes_it(results):
    for name in REGIONAL_TABLES.keys() - {"tie", "tie_by_region"}:
        frame, entry = pd.read_csv(results.folder / "tables" / f"{name}.csv"), REGIONAL_TABLES[name]
        assert list(frame.columns[: 3 + len(entry.dimensions)]) == [
            "case",
            "year",
            *entry.dimensions,
            "item",
        ]
        assert not entry.units or list(frame["item"].unique()) == list(entry.units)


def test_the_tables_agree_with_a_count_of_the_snapshot(results):
    snapshot = results.population(2020)
    snapshot.check()
    people, homes = snapshot.people().set_index("id"), snapshot.households()

    def summed(frame, chosen=True):
        return (frame["weight"] * chosen).groupby(
            frame["region"], observed=False
        ).sum().to_numpy() / 1000

    assert by_region(results, "population_by_region", "population_m") * 1000 == pytest.approx(
        summed(people)
    )
    assert by_region(results, "population_by_region", "households_m") * 1000 == pytest.approx(
        summed(homes)
    )
    assert by_region(results, "homes", "thousands") == pytest.approx(summed(homes))
    alone = 100 * summed(homes, homes["members"] == 1) / summed(homes)
    assert by_region(results, "households_by_region", "one_person") == pytest.approx(alone)

    old, pairs = people[people["age"] >= 65], snapshot.kin("children")
    near = (
        people.loc[pairs["id"], "region"].to_numpy()
        == people.loc[pairs["relative"], "region"].to_numpy()
    )
    has_child, has_near = old.index.isin(pairs["id"]), old.index.isin(pairs["id"][near])
    with_child = old["arrangement"].str.contains("_child").to_numpy(bool)
    for item, chosen in {
        "with_child": with_child,
        "in_region": has_near & ~with_child,
        "elsewhere": has_child & ~has_near & ~with_child,
        "no_child": ~has_child & ~with_child,
    }.items():
        share = 100 * summed(old, chosen) / summed(old)
        assert by_region(results, "child_distance_by_region", item) == pytest.approx(share)
    assert by_region(results, "far", "thousands") == pytest.approx(summed(old, ~has_near))


def test_a_declared_event_is_counted_where_people_lived_a_year_before(results):
    declared, shipped = (
        by_region(results, "dying", "thousands"),
        by_region(results, "events_by_region", "deaths"),
    )
    assert declared.sum() == pytest.approx(shipped.sum())
    assert declared == pytest.approx(shipped, rel=0.02)


def test_a_run_goes_on_from_a_snapshot_with_its_regions(results, given):
    start = {"initpop.snapshot": str(results.population(2015).path), "base_year": 2015}
    later = inahsim.run("fukawa-2012", set=given | start, **QUIET)
    for item in ("population_m", "pct_65"):
        first = by_region(later, "population_by_region", item, 2015)
        assert first == pytest.approx(by_region(results, "population_by_region", item, 2015))
    without = inahsim.run("fukawa-2012", set=start | {"until": 2016}, snapshots=[2016], **QUIET)
    assert "region" not in without.population(2016).people()
    assert not without.has_table("population_by_region")
    with pytest.raises(inahsim.InputError, match="have different regions"):
        inahsim.run("fukawa-2012", set=given | start | {"regions.only": ["North"]}, **QUIET)


def test_a_stored_start_has_its_regions(given, tmp_path):
    inahsim.build_population("fukawa-2012", tmp_path / "start.h5", set=given, progress=False)
    shares = (
        inahsim.load_population(tmp_path / "start.h5")
        .people()["region"]
        .value_counts(normalize=True)
    )
    assert shares[list(NAMES)].to_numpy() == pytest.approx([0.1, 0.3, 0.6], abs=0.001)


def old_of_the_north_die(people):
    people.die((people.region == people.regions.index("North")) & (people.age >= 65))


def test_an_own_event_knows_the_region(given):
    event = inahsim.Event("plague", old_of_the_north_die, after="regional_moves")
    results = inahsim.run("fukawa-2012", set=given | {"until": 2011}, events=[event], **QUIET)
    old = by_region(results, "population_by_region", "pct_65", 2011)
    assert old[0] == 0 and (old[1:] > 20).all()
    assert by_region(results, "events_by_region", "deaths", 2011)[0] > 2500


def test_regions_are_asked_for_in_vain_without_them():
    with pytest.raises(inahsim.InputError, match="'region' needs a run with regions"):
        inahsim.run("fukawa-2012", tables={"homes": TABLES["homes"]}, **QUIET)


def test_a_forecast_has_the_regions_quantiles(given):
    forecast = inahsim.forecast("fukawa-2012", draws=4, set=given | {"until": 2015}, **QUIET)
    table = forecast["population_by_region"].query("year == 2015 and item == 'population_m'")
    assert tuple(table["region"]) == NAMES
    assert np.all(table["p10"] < table["p90"])
    assert table["p50"].sum() == pytest.approx(126.5, rel=0.02)
