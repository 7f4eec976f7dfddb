import numpy as np
import pandas as pd
import pytest

from inahsim.population.invariants import find_faults
from inahsim.population.snapshot_file import read_block
from inahsim.tables import make_layout, tabulate
from tests.engine import making
from tests.engine.regional import STARTS, census, moves, overrides, prepared
from tests.rates.regions.regional import tidy

YEARS = (2015, 2020)


def projection(people, *, national=False):
    frame = pd.concat(tidy(population=people[year]).assign(year=year) for year in YEARS)
    return (
        frame.groupby(["year", "sex", "age"]).population.sum().reset_index() if national else frame
    )


def in_bands(counts):
    return np.add.reduceat(counts, STARTS, axis=-1)


@pytest.fixture
def official():
    """Far from what the model does: it ignores ageing, and is rough."""
    noise = np.random.default_rng(1)
    return {year: census() * noise.uniform(0.85, 1.15, census().shape) for year in YEARS}


def test_each_region_meets_its_projection_to_a_record(tmp_path, official):
    files = {"projection": projection(official), "moves": moves(census(), [30, 20, 12])}
    start, rates = prepared(tmp_path, making.EVERYTHING, **files)
    counts = making.run(start, rates, snapshots={2020: tmp_path / "2020.h5"})
    for year in YEARS:
        miss = (
            in_bands(counts["regions/people"][year - 2010])
            - official[year] / start.people_per_record
        )
        assert abs(miss.cumsum(axis=-1)).max() <= 1
    assert find_faults(read_block(tmp_path / "2020.h5", 0)) == []

    # The adjustments are all that the year's events do not explain.
    added, removed, moved = np.moveaxis(counts["tie"].sum(axis=(2, 3)), -1, 0)
    events = {
        n: counts[f"regions/{n}"].reshape(11, 3, -1).sum(axis=-1)
        for n in ("births", "deaths", "arrivals", "departures")
    }
    natural = events["births"] - events["deaths"] + events["arrivals"] - events["departures"]
    change = natural + counts["regions/moved"] @ [1, -1] + added - removed
    assert np.array_equal(np.diff(counts["regions/people"].sum(axis=(2, 3)), axis=0), change[1:])
    assert np.flatnonzero(moved.sum(axis=1)).tolist() == [5, 10]


@pytest.mark.parametrize("with_regions", [False, True])
def test_a_national_projection_is_met_with_regions_or_without(tmp_path, official, with_regions):
    files = {"projection": projection(official, national=True)} | (
        {} if with_regions else {"people": None}
    )
    start, rates = prepared(tmp_path, **files)
    counts = making.run(start, rates, snapshots={2020: tmp_path / "2020.h5"})
    people = in_bands(counts["people"][-1].sum(axis=-1))
    assert abs(people - official[2020].sum(axis=0) / start.people_per_record).max() <= 1
    assert find_faults(read_block(tmp_path / "2020.h5", 0)) == []
    assert counts["arrivals"].sum() == counts["departures"].sum() == 0

    settings = making.settings(overrides(tmp_path, **files) | {"table_every": 1})
    table = tabulate(counts, make_layout(settings, rates, start.people, None))["tie"]
    added, removed = (
        table.pick(year=2020, sex="all", age="all", item=n) for n in ("added", "removed")
    )
    free = counts["people"][-2].sum() + counts["newborns"][-1].sum() - counts["deaths"][-1].sum()
    assert table.axes["year"] == YEARS
    assert 1000 * (added - removed) == pytest.approx(
        (people.sum() - free) * start.people_per_record
    )


def test_a_longer_life_is_met_by_fewer_deaths_and_not_by_strangers(tmp_path):
    longer = making.run(*prepared(tmp_path, {"mortality.e0_male": 82.5, "mortality.e0_female": 89}))
    start, rates = prepared(tmp_path)
    free = making.run(start, rates)
    own = {y: in_bands(longer["regions/people"][y - 2010]) * start.people_per_record for y in YEARS}
    tied = making.run(*prepared(tmp_path, projection=projection(own)))
    spared = (free["deaths"] - longer["deaths"])[:6, :, 60:].sum()
    assert spared > 250
    assert tied["tie_deaths"][:6].sum() / 1000 == pytest.approx(spared, rel=0.25)
    assert tied["tie"][5, :, :, 13:, 0].sum() < 0.25 * spared


def test_immigrants_are_the_first_to_be_removed(tmp_path):
    given = {"until": 2015, "migration.net": 1_500_000}
    start, rates = prepared(tmp_path, given, people=None)
    free = making.run(start, rates)
    wanted = in_bands(free["people"][-1].sum(axis=-1)) * start.people_per_record
    wanted[:, 5:7] *= 0.98
    frame = tidy(["Japan"], population=wanted).drop(columns="region").assign(year=2015)
    tied = making.run(*prepared(tmp_path, given, people=None, projection=frame))
    natives = [counts["parents"][-1, 25:35, 0].sum() for counts in (free, tied)]
    assert natives[0] - natives[1] < 0.3 * tied["tie"][-1, 0, :, 5:7, 1].sum()


def test_added_children_have_parents_and_no_spouse_is_lost(tmp_path):
    start, rates = prepared(tmp_path, {"until": 2015})
    free = making.run(start, rates)
    wanted = in_bands(free["regions/people"][-1]) * start.people_per_record
    wanted[..., 0] *= 1.3
    wanted[:, 0, 8] *= 0.9
    tied = making.run(
        *prepared(tmp_path, {"until": 2015}, projection=projection(dict.fromkeys(YEARS, wanted)))
    )
    more = tied["with_parent"][-1, :, :5].sum() - free["with_parent"][-1, :, :5].sum()
    assert more == tied["tie"][-1, :, :, 0, 0].sum() > 400
    assert tied["people"][-1, :, :50, 2].sum() <= free["people"][-1, :, :50, 2].sum()
