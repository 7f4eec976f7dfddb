import itertools

import numpy as np
import pytest

from inahsim import InputError, prefectures
from inahsim.figures import make_figures, palette, tiling
from inahsim.figures.scales import number
from inahsim.figures.selection import choose
from inahsim.figures.source import Source
from inahsim.figures.style import render
from tests.results.regions import ODD, japan, odd, odd_forecast, rows, value


def chart(results, figure=None, maps=None, where=None, **options):
    return choose(Source(results, **options), figure, maps, where)[0].chart


def test_no_tiles_overlap_and_neighbours_lie_as_in_japan():
    places = dict(zip(prefectures.NAMES, tiling.places_of(prefectures.NAMES), strict=True))
    for one, other in itertools.combinations([*places.values(), tiling.NATION], 2):
        apart = (
            max(one[i], other[i]) + 1e-9 >= min(one[i] + one[i + 2], other[i] + other[i + 2])
            for i in (0, 1)
        )
        assert any(apart)
    north = [places[name].top for name in ("Hokkaido", "Akita", "Tokyo", "Kochi", "Okinawa")]
    west = [places[name].left for name in ("Saga", "Hiroshima", "Osaka", "Aichi", "Chiba")]
    assert (north, west) == (sorted(north), sorted(west))
    assert tiling.places_of(list(prefectures.JAPANESE.values())[::-1])[0] == places["Okinawa"]
    assert tiling.places_of(prefectures.NAMES[1:]) is None


def test_classes_darken_away_from_zero():
    greys = [palette.lightness(fill.colour) for fill in palette.classes([-3, -2, -1, 0, 1, 2])]
    assert greys[0] < greys[1] < greys[2]
    assert greys[3] > greys[4]


def test_each_tile_has_its_prefectures_value_interval_and_class():
    drawn = chart(japan(), "map_no_child", lang="ja")
    table = rows(japan()["regional_indicators"], year=2014, item="pct_65_no_child_in_region")
    bounds = {key.look: [float(x) for x in key.label.split("～")] for key in drawn.keys}
    names = {**prefectures.JAPANESE, "all": "全国"}
    for tile, (region, name) in zip(drawn.panels[0].tiles, names.items(), strict=True):
        mean, high = (value(table, column, region=region) for column in ("mean", "high"))
        assert tile.name == name
        assert (tile.value, tile.interval) == (number(mean, 1), f"±{number(high - mean, 1)}")
        assert bounds[tile.look][0] <= float(tile.value) <= bounds[tile.look][1]
    assert "95%信頼区間" in drawn.caption
    assert "最も小さい地域（北海道）" in drawn.caption


def test_other_regions_are_ranked_with_a_forecasts_intervals():
    drawn = chart(odd_forecast(), "map_aged")
    table = rows(odd_forecast()["regional_indicators"], case="standard", year=2014, item="pct_65")
    table = table.sort_values("p50", ascending=False)
    ((dots,),) = (panel.series for panel in drawn.panels)
    names = table["region"].replace({"all": "All regions", ODD[0]: "Akita"})
    assert drawn.panels[0].rows == tuple(names)
    assert (dots.low.tolist(), dots.high.tolist()) == (table["p10"].tolist(), table["p90"].tolist())
    assert "80% forecast intervals" in drawn.caption


def test_any_item_can_be_drawn_by_region():
    where = {"sex": "female", "age": "85+"}
    ranked, trends = choose(Source(odd()), None, "living_alone.alone", where)
    assert ranked.stem == "map_living_alone_alone_female_85-standard"
    assert "Alone, Women, Age: 85+" in ranked.chart.title
    table = rows(odd()["living_alone_by_region"], case="standard", item="alone", **where)
    (line,) = trends.chart.panels[0].parts[1].series
    assert line.mean.tolist() == rows(table, region=ODD[1])["mean"].tolist()
    assert chart(odd(), maps="old.thousands").panels[0].series[0].mean.size == len(ODD)


@pytest.mark.parametrize(
    ("maps", "where", "advice"),
    [
        ("costs.medical", {}, "no regional table 'costs'"),
        ("kin", {}, "as kin.children"),
        ("kin.sibling", {}, "did you mean 'siblings'"),
        ("kin.siblings", {"ages": "65-69"}, "choose from sex, age"),
        ("kin.siblings", {"age": "65+"}, "no age '65\\+'"),
        ("destinations.moved", {}, "add --where to="),
        (None, {"sex": "male"}, "give both or neither"),
    ],
)
def test_a_mistaken_map_is_answered_with_the_remedy(maps, where, advice):
    with pytest.raises(InputError, match=advice):
        chart(odd(), maps=maps, where=where)


def test_regions_are_ranked_by_the_old_with_no_child_near():
    (bars,) = chart(odd(), "child_distance_by_region").panels
    assert (np.diff(bars.layers[1].end) > 0).all()
    assert bars.layers[-1].end == pytest.approx(100)


def test_each_chart_of_a_region_is_its_own_and_names_it():
    own = odd().region("Akita")
    chosen = {each.figure: each for each in choose(Source(own), None)}
    assert {"moves", "child_distance", "old", "differences"} <= chosen.keys()
    assert not {"costs", "parents", "map_people", "all_old"} & chosen.keys()
    for each in chosen.values():
        assert "-秋田県" in each.stem
        assert each.chart.title.startswith("Akita: ")
        assert f"about {own.persons():,} simulated" in each.chart.caption
    people = rows(own["population"], case="standard", item="population_m")["mean"]
    panel = chosen["population"].chart.panels[0]
    assert panel.title == "Population (thousands)"
    assert panel.series[0].mean == pytest.approx(1000 * people)


def test_the_figures_hold_the_names_and_can_be_written():
    (tiles,) = make_figures(japan(), figures="map_people").values()
    assert set(prefectures.NAMES) <= {text.get_text() for text in tiles.axes[0].texts}
    (trends,) = make_figures(odd(), figures="trends_moves").values()
    assert len(trends.axes[0].lines) == 2 * len(ODD)
    (own,) = make_figures(odd().region(ODD[2]), figures="moves").values()
    assert own.get_suptitle() == ODD[2]
    assert all(render(each, "svg").endswith(b"</svg>\n") for each in (tiles, trends))
