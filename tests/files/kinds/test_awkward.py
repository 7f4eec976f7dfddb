"""Small tables of made-up numbers, in the layouts of real downloads."""

from pathlib import Path

import pytest

from inahsim.errors import InputError, InputWarning
from inahsim.files import import_table
from tests.files.samples import expectancy

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*end at age 84")

FOLDER = Path(__file__).with_name("awkward")


def people(name, **options):
    table = import_table("population", FOLDER / name, **options)
    return table.groupby(["year", "sex"], dropna=False, sort=False).population.sum().tolist()


@pytest.mark.parametrize(
    ("name", "years"),
    [
        ("ages_as_intervals.csv", [80.27]),
        ("estat_death_rates.csv", [80.28, 86.59]),
        ("mhlw_two_panels.csv", [80.27]),
        ("mhlw_unit_written_once.csv", [80.27]),
        ("lower_bound_ages.csv", [80.3]),
        ("tsv_blank_first_cell.txt", [80.38]),
        ("jmd_mx.txt", [80.28, 86.59]),
        ("survivors_by_sex.csv", [80.27, 86.6]),
    ],
)
def test_life_expectancy(name, years):
    tables = import_table("mortality", FOLDER / name).groupby("sex", sort=False)
    assert [expectancy(rows.qx) for _, rows in tables] == pytest.approx(years, abs=0.015)


@pytest.mark.parametrize(
    ("name", "options", "each"),
    [
        ("popest_two_panels.csv", {}, 2_565_000),
        ("popest_two_panels.csv", {"columns": {"population": "日本人人口"}}, 2_529_000),
        ("estat_population_dimension.csv", {}, 25_650_000),
        ("municipal_open_data.csv", {}, 2_565),
        ("ipss_pyramid.csv", {}, 2_565_000),
        ("thousands_points.csv", {"where": {"decimal": "comma"}}, 492_129),
    ],
)
def test_population(name, options, each):
    assert people(name, **options) == pytest.approx([each, each])


@pytest.mark.parametrize(
    ("name", "left_out"), [("unknown_age_column.csv", "300 male"), ("na_age.csv", "30 male")]
)
def test_people_of_unknown_age_are_counted_aloud(name, left_out):
    with pytest.warns(InputWarning, match=f"unknown age.*{left_out}"):
        assert people(name) == pytest.approx([2_565, 2_565])


def test_fertility():
    rates = import_table("fertility", FOLDER / "estat_fertility.csv").births_per_woman
    assert rates.sum() == pytest.approx(1.3245)
    periods = import_table("tfr", FOLDER / "wpp_periods.tsv")
    assert periods.values.tolist() == [[2013, 1.41], [2018, 1.37]]


@pytest.mark.parametrize(
    ("kind", "name", "where", "cause"),
    [
        ("population", "where_month.csv", {"時間軸（年月日現在）": "2025年10月"}, "no row has"),
        ("population", "thousands_points.csv", {}, "decimal=comma if it is 14123"),
        ("marriage", "marriage_per_head.csv", {}, "per head of population"),
    ],
)
def test_refusals(kind, name, where, cause):
    with pytest.raises(InputError, match=cause):
        import_table(kind, FOLDER / name, where=where)
