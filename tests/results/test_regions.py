import numpy as np
import pandas as pd
import pytest

from inahsim import Forecast, InputError, compare
from inahsim.results.regions import find_region, region_label
from tests.figures.runs import made_up_run
from tests.results.regions import ODD, TABLE_YEARS, japan, odd, odd_forecast, rows, value

AKITA = ODD[0]
EVERYONE = {"sex": "all", "age": "all"}


@pytest.mark.parametrize("typed", ["Akita", " ａｋｉｔａ", "秋田県", "秋田"])
def test_a_prefecture_is_found_however_it_and_the_run_write_it(typed):
    assert japan().region(typed).region_name == "Akita"
    assert odd().region(typed).region_name == AKITA


@pytest.mark.parametrize(
    ("typed", "advice"),
    [("Akitta", "did you mean 'Akita'"), ("秋田市", "did you mean '秋田県'"), ("x", "choose from")],
)
def test_an_unknown_region_is_answered_with_the_nearest(typed, advice):
    with pytest.raises(InputError, match=f"no region '{typed}'; {advice}"):
        japan().region(typed)


def test_a_prefecture_that_the_run_lacks_is_not_taken_for_another():
    with pytest.raises(InputError, match="choose from Fukui, Rest of Japan"):
        find_region("Fukuoka", ["Fukui", "Rest of Japan"])


def test_only_prefectures_and_the_rest_are_translated():
    assert [region_label(name, "en") for name in ODD] == ["Akita", *ODD[1:]]
    assert [region_label(name, "ja") for name in ("Akita", "North", ODD[-1])] == [
        *("秋田県", "North", "その他の地域")
    ]


def test_a_run_without_regions_says_so(tmp_path):
    results = made_up_run(tmp_path, ["standard"], until=2011)
    assert results.regions == []
    assert "regional_indicators" not in results.table_names
    with pytest.raises(InputError, match="has no regions"):
        results.region("Akita")


@pytest.mark.parametrize("whole", [odd, odd_forecast])
def test_each_table_of_a_region_is_its_part_of_the_table_by_region(whole):
    results = whole()
    own = results.region(ODD[1])
    assert type(own) is type(results)
    assert (results.regions, own.regions) == (list(ODD), [])
    parted = {n.removesuffix("_by_region") for n in results.table_names if "_by_region" in n}
    assert set(own.table_names) - {"old"} == parted | {"summary", "differences"}
    for name in parted:
        wanted = rows(results[f"{name}_by_region"], region=ODD[1]).drop(columns="region")
        pd.testing.assert_frame_equal(own[name], wanted)
        assert "region" not in own.describe(name).dimensions


def test_a_regions_summary_and_differences_are_its_own():
    own = odd().region(AKITA)
    assert own.cases == ["standard", "other"]
    assert "parents_per_person_60_64" not in set(own["summary"]["item"])
    seeds = rows(odd().replicates("households_by_region"), region=AKITA, year=2014)
    shares = rows(seeds, item="one_person").groupby("case")["value"].mean()
    place = {"year": 2014, "item": "pct_one_person"}
    assert value(own["summary"], case="other", **place) == pytest.approx(shares["other"])
    assert value(compare(own), **place) == pytest.approx(shares["other"] - shares["standard"])


def test_a_regions_probability_counts_its_own_draws():
    forecast = odd_forecast()
    assert isinstance(forecast, Forecast)
    place = {"case": "standard", "year": 2014}
    drawn = rows(forecast.draws("population_by_region"), region=AKITA, item="pct_65", **place)
    chance = forecast.region(AKITA).probability("pct_65", above=drawn["value"].median())
    assert value(chance, "probability", **place) == 2 / 5


def test_a_declared_table_has_percentages_of_the_region():
    own = odd().region(AKITA)
    assert not own.has_table("all_old")
    table = rows(own["old"], case="standard", year=2014)
    assert value(table, item="percent", sex="all") == 100
    whole = rows(odd().replicates("old"), case="standard", year=2014, region=AKITA)
    men, both = (rows(whole, sex=sex, item="simulated")["value"] for sex in ("male", "all"))
    assert value(table, item="percent", sex="male") == pytest.approx((100 * men / both).mean())


def test_the_regions_share_out_the_simulated_people():
    parts = [odd().region(name).persons() for name in ODD]
    assert parts == sorted(parts)
    assert sum(parts) == pytest.approx(odd().persons(), abs=len(ODD) / 2)


@pytest.mark.parametrize("method", ["implied", "initial_population", "histories"])
def test_a_region_refuses_what_describes_the_whole_run(method):
    with pytest.raises(InputError, match=f"cannot be had for {AKITA} alone"):
        getattr(odd().region(AKITA), method)()


def test_the_indicators_are_worked_out_in_each_seed():
    def series(table, item, **labels):
        own = rows(odd().replicates(table), case="other", seed=2, region=ODD[2], **labels)
        return rows(own, item=item)["value"].to_numpy()

    def indicator(item):
        return series("regional_indicators", item)

    people = series("population_by_region", "population_m")
    assert indicator("pct_population_change")[-1] == pytest.approx(
        100 * people[-1] / people[0] - 100
    )
    none, old = (
        series("child_distance_by_region", item, **EVERYONE)
        for item in ("thousands_none_in_region", "thousands")
    )
    assert indicator("pct_65_no_child_in_region") == pytest.approx(100 * none / old)
    net = series("events_by_region", "moved_in") - series("events_by_region", "moved_out")
    lived = people.sum() - (people[0] + people[-1]) / 2
    assert indicator("net_moves_per_1000")[-1] == pytest.approx(np.nansum(net) / lived)


def test_the_first_row_of_the_indicators_is_the_nations():
    table = rows(odd()["regional_indicators"], case="standard", item="pct_65")
    assert table["region"].tolist() == ["all", *ODD] * len(TABLE_YEARS)
    nation = rows(odd()["summary"], case="standard", item="pct_65")
    assert rows(table, region="all")["high"].tolist() == pytest.approx(nation["high"].tolist())
