"""Official tables as they come, against the totals that they print."""

import numpy as np
import pandas as pd
import pytest

from inahsim.rates.regions.reading import base_moves, read_projection, read_regions
from inahsim.settings import Settings

AKITA = 4


def test_estat_downloads(shared):
    settings = Settings().changed(
        {
            "base_year": 2015,
            "regions.people": "user-files/estat_census_prefectures.csv",
            "regions.moves": "user-files/estat_migration_prefectures.csv",
            "where.moves": {"国籍": "移動者", "year": "2025"},
            "tie.projection": "prefectures/ipss2018_population_by_age.csv",
        },
        shared,
    )
    regions, moves = read_regions(settings), base_moves(settings)
    assert (len(regions.names), regions.names[AKITA]) == (47, "秋田県")
    assert regions.census.people.sum() == pytest.approx(127_094_745)
    totals = moves[:, 0].sum(), moves[0].sum(), moves.sum()
    assert totals == pytest.approx((53_656, 58_818, 2_515_731))
    projected = pd.read_csv(settings.tie.projection).query("year == 2045 and pref_code == 5")
    people = read_projection(settings, regions).people[2045]
    assert people[AKITA].sum() == pytest.approx(projected["population"].sum())


@pytest.mark.parametrize(
    ("moves", "where"),
    [("migration_in_out", {"nationality": "all"}), ("migration_by_age_2025", {})],
)
def test_tidy_statistics_give_back_the_registered_flows(shared, moves, where):
    settings = Settings().changed(
        {
            "base_year": 2020,
            "regions.people": "census_population_2020.csv",
            "regions.moves": f"{moves}.csv",
            "regions.flows": "migration_od.csv",
            "where.moves": {"year": "2025", **where},
            "where.flows": {"year": "2025"},
        },
        shared / "prefectures",
    )
    assert read_regions(settings).census.people.sum() == pytest.approx(126_146_099)
    rows = pd.read_csv(settings.regions.flows).query("year == 2025")
    flows = rows.pivot_table("migrants", "from_code", "to_code", fill_value=0).to_numpy()
    made = base_moves(settings)
    assert made.sum(axis=0) == pytest.approx(flows.sum(axis=0), rel=1e-3)
    assert made.sum(axis=1) == pytest.approx(flows.sum(axis=1), rel=1e-3)
    assert np.abs(made - flows).sum() < 0.02 * flows.sum()
