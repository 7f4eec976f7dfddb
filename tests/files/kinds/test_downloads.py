"""Real files as their publishers serve them, against the publishers' own figures."""

import numpy as np
import pytest

from inahsim.errors import InputError
from inahsim.files import import_table

pytestmark = pytest.mark.filterwarnings("ignore::inahsim.errors.InputWarning")


def expectancy(table):
    return 0.5 + np.cumprod(1 - table.qx.to_numpy()).sum()


@pytest.mark.filterwarnings("error")
def test_the_ministrys_life_table(shared):
    table = import_table("mortality", shared / "user-files/mhlw_life_table_2019.xlsx")
    assert table.query("age == 0").values.tolist() == [
        [2019, "male", 0, 0.00199],
        [2019, "female", 0, 0.00178],
    ]
    years = [expectancy(rows) for _, rows in table.groupby("sex", sort=False)]
    assert years == pytest.approx([81.41, 87.45], abs=0.005)


@pytest.mark.filterwarnings("error")
def test_population_estimates(shared):
    table = import_table("population", shared / "user-files/population_estimates_2022.xlsx")
    assert table.iloc[0].tolist() == [2022, "male", 0, 409_000]
    # Each age is rounded to a thousand.
    totals = table.groupby("sex").population.sum().to_dict()
    assert totals == pytest.approx({"male": 60_758_000, "female": 64_189_000}, abs=3_001)


def test_births_by_age(shared):
    table = import_table("fertility", shared / "user-files/estat_fertility_by_age.csv")
    rates = table.query("year == 2020").set_index("age").births_per_woman
    assert (rates.loc[30:34].mean(), rates.sum()) == pytest.approx((0.0973, 1.3245))


def test_death_rates_by_cause(shared):
    table = import_table("mortality", shared / "user-files/estat_death_rates.csv")
    years = [expectancy(rows) for _, rows in table.query("year == 2020").groupby("sex", sort=False)]
    assert years == pytest.approx([81.7, 87.8], abs=0.05)


def test_migrants_between_prefectures(shared):
    path = shared / "user-files/estat_migration_prefectures.csv"
    table = import_table("migration", path, where={"area": "北海道", "year": "2025"})
    assert (table.arrivals.sum(), table.departures.sum()) == (53_656, 58_818)


def test_human_mortality_database(shared):
    table = import_table("mortality", shared / "user-files/hmd_DNK_fltper_1x1.txt")
    table = table.query("year == 1835 and sex == 'female'")
    assert table.qx.iloc[0] == 0.16523
    # Infants who die live 0.31 of a year in this table, not a half.
    assert expectancy(table) - 0.16523 * (0.5 - 0.31) == pytest.approx(40.25, abs=0.01)


def test_human_fertility_database(shared):
    table = import_table("fertility", shared / "user-files/hfd_asfrRR_JPN.txt")
    assert table.query("year == 2010").births_per_woman.sum() == pytest.approx(1.380, abs=0.0005)


def test_census_of_prefectures(shared):
    path = shared / "user-files/estat_census_prefectures.csv"
    with pytest.raises(InputError, match="'都道府県名' mixes"):
        import_table("population", path)
    table = import_table("population", path, where={"都道府県名": "秋田県", "year": "2010"})
    totals = table.groupby("sex").population.sum().to_dict()
    assert totals == pytest.approx({"male": 508_687, "female": 575_457}, abs=1e-6)


def test_vital_statistics(shared):
    tfr = import_table("tfr", shared / "user-files/estat_births_tfr.csv").set_index("year").tfr
    assert (tfr[2010], tfr[2023]) == (1.39, 1.20)


def test_projection_workbook(shared):
    table = import_table("population", shared / "user-files/ipss_2017_table_1-9a.xls")
    boys = table.query("year == 2015 and sex == 'male' and age < 5")
    assert boys.population.sum() == pytest.approx(2_560_742, abs=1e-6)
    assert table.year.unique().tolist() == list(range(2015, 2066, 5))


@pytest.mark.parametrize("kind", ["mortality", "fertility", "tfr", "population", "migration"])
def test_a_table_of_something_else(shared, kind):
    with pytest.raises(InputError, match=r"columns are missing for .* header in row 12"):
        import_table(kind, shared / "user-files/estat_title_rows.csv")


def test_complete_life_tables(shared):
    table = import_table("mortality", shared / "official/life_tables.csv", where={"year": "2020"})
    years = [expectancy(rows) for _, rows in table.groupby("sex", sort=False)]
    assert years == pytest.approx([81.56, 87.71], abs=0.01)


def test_abridged_belgian_table(shared):
    path = shared / "published/jagger_sullivan_belgium_2004_female.csv"
    table = import_table("mortality", path, where={"sex": "female"}, columns={"deaths": "deaths"})
    assert expectancy(table) == pytest.approx(81.37, abs=0.1)


def test_sums_of_rates_by_band(shared):
    table = import_table("fertility", shared / "official/tfr_by_birth_order.csv")
    assert table.query("year == 2008").births_per_woman.sum() == pytest.approx(1.37, abs=0.005)


@pytest.mark.parametrize(("last_age", "years"), [(99, 0.02), (89, 0.11), (84, 0.8), (79, 1.7)])
def test_extension_of_life_tables_cut_short(shared, tmp_path, last_age, years):
    whole = import_table("mortality", shared / "official/life_tables.csv").query("year >= 1990")
    whole[whole.age <= last_age].to_csv(tmp_path / "short.csv", index=False)
    extended = import_table("mortality", tmp_path / "short.csv")
    found, true = (t.groupby(["year", "sex"])[["qx"]].apply(expectancy) for t in (extended, whole))
    assert (found - true).abs().max() < years


def test_split_of_censuses_in_five_year_bands(shared, tmp_path):
    whole = import_table("population", shared / "official/census_population.csv")
    whole = whole.query("year >= 2005")
    labels = ["85+" if age >= 85 else f"{age // 5 * 5}-{age // 5 * 5 + 4}" for age in whole.age]
    bands = whole.assign(age=labels).groupby(["year", "sex", "age"]).population.sum()
    bands.to_csv(tmp_path / "bands.csv")
    both = import_table("population", tmp_path / "bands.csv").merge(
        whole, on=["year", "sex", "age"]
    )
    assert (both.population_x - both.population_y).abs().sum() < 0.033 * whole.population.sum()
