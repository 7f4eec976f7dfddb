import numpy as np
import pandas as pd
import pytest

from inahsim import care
from inahsim.errors import InputError, InputWarning
from tests.care.tables import frame

MEASURES = ["life_expectancy", "independent_years", "care_years"]
SMALL = """
    age,population,deaths,in_care
    65-74,100000,2000,5000
    75+,50000,5000,10000
"""


@pytest.fixture(scope="module")
def japan(published):
    return published("hashimoto_inputs_2005_reconstructed")


def test_the_papers_expectancies(japan, published):
    paper = published("hashimoto_expectancies_2005")[MEASURES]
    np.testing.assert_allclose(care.sullivan_expectancy(japan)[MEASURES], paper, atol=0.02)


def test_the_papers_improvements(japan, published):
    for _, mortality, prevalence, *paper in published("hashimoto_improvements").to_numpy():
        ours = care.sullivan_expectancy(
            japan, mortality_ratio=mortality, prevalence_ratio=prevalence
        )
        np.testing.assert_allclose(ours[MEASURES].iloc[0], paper, atol=0.02)


def test_the_belgian_example(published):
    belgium = published("jagger_sullivan_belgium_2004_female")
    ours = care.sullivan_expectancy(belgium, details=True)
    np.testing.assert_allclose(ours["life_expectancy"], belgium["life_expectancy"], atol=0.01)
    np.testing.assert_allclose(ours["independent_years"], belgium["healthy_years"], atol=0.01)
    np.testing.assert_allclose(
        ours["variance_prevalence"], belgium["variance_prevalence"], rtol=0.01
    )


def test_intervals_cover_in_an_area_of_150000(japan):
    found = care.sullivan_precision(japan, total_population=127_768_000, sizes=[150_000, 1e6])
    assert found["coverage"].between(93, 97).all()
    np.testing.assert_allclose(found["independent_years_width"][:2], [1.14, 0.44], atol=0.005)


def test_the_published_formulas_by_arithmetic():
    q = 10 * 0.02 / (1 + 5 * 0.02)
    lived, open_years = 10 * (1 - q / 2), 0.8 / 0.1
    open_variance = (0.8**2 * 0.9 / 5000 + 0.16 / 50000) / 0.1**2
    variance = (
        (5 * 0.95 + open_years) ** 2 * q**2 * (1 - q) / 2000
        + lived**2 * 0.05 * 0.95 / 100000
        + (1 - q) ** 2 * open_variance
    )
    first = care.sullivan_expectancy(frame(SMALL)).iloc[0]
    assert first["independent_years"] == pytest.approx(lived * 0.95 + (1 - q) * open_years)
    margin = first["independent_years_high"] - first["independent_years"]
    assert margin == pytest.approx(1.96 * variance**0.5)
    assert first["independent_years"] + first["care_years"] == pytest.approx(
        first["life_expectancy"]
    )


def test_an_area_with_national_death_rates_gets_the_national_life_table(japan, official):
    area = japan.assign(population=japan["population"] / 9, deaths=japan["deaths"] / 9, in_care=0)
    ours = care.sullivan_expectancy(area, life_table=official("life_tables", 2010), nation=japan)
    # Japan's complete life table of 2010, at 65 and 85.
    np.testing.assert_allclose(
        ours["life_expectancy"][[0, 4, 5, 9]], [18.74, 6.00, 23.80, 8.15], atol=0.02
    )


def test_pooled_years_keep_the_estimate_and_narrow_the_interval():
    data = frame(SMALL)
    one = care.sullivan_expectancy(data, details=True)
    three = care.sullivan_expectancy(
        data.assign(deaths=3 * data["deaths"]), death_years=3, details=True
    )
    np.testing.assert_allclose(three[MEASURES], one[MEASURES])
    np.testing.assert_allclose(3 * three["variance_mortality"], one["variance_mortality"])


def test_areas_in_one_shuffled_file_get_their_own_results():
    a, b = frame(SMALL).assign(area="a"), frame(SMALL.replace("2000", "3000")).assign(area="b")
    both = care.sullivan_expectancy(pd.concat([a, b]).iloc[[1, 3, 2, 0]])
    apart = pd.concat(map(care.sullivan_expectancy, (a, b)), ignore_index=True)
    pd.testing.assert_frame_equal(both, apart)


@pytest.mark.parametrize("deaths", [[0, 3], [1, 0], [0, 0], [20, 3]])
def test_a_tiny_area_is_warned_of_and_has_no_nan(deaths):
    village = frame(SMALL).assign(population=[30, 12], deaths=deaths, in_care=[0, 12])
    with pytest.warns(InputWarning, match="pool"):
        result = care.sullivan_expectancy(village, details=True)
    assert np.isfinite(result.drop(columns="age").to_numpy()).all()


def test_an_open_band_without_deaths_borrows_the_other_areas_rate():
    village = frame(SMALL).assign(area="v", population=[30, 12], deaths=[1, 0], in_care=0)
    with pytest.warns(InputWarning, match="v: "):
        result = care.sullivan_expectancy(pd.concat([frame(SMALL).assign(area="a"), village]))
    assert result["life_expectancy"].iloc[-1] == pytest.approx(50012 / 5000)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("5000,10000", "5000,60000", "row 3, column in_care: 60000 in care are more"),
        ("75+", "80+", r"row 3, column age: there is a gap between 65-74 \(row 2\) and 80\+"),
        ("75+", "70+", "row 3, column age: 70\\+ overlaps"),
        ("75+", "75-84", "must be open"),
        ("2000", "-1", "row 2, column deaths: -1 is negative"),
        ("in_care", "prevalence", "not a percentage"),
        ("in_care", "other", "no column in_care or prevalence"),
    ],
)
def test_faults_are_named(old, new, message):
    with pytest.raises(InputError, match=message):
        care.sullivan_expectancy(frame(SMALL.replace(old, new)))


def test_the_table_of_what_ifs_is_the_papers(japan, published):
    ours = care.sullivan_scenarios(japan).query("sex == 'male'")
    paper = published("hashimoto_improvements").iloc[:, 1:].to_numpy()
    np.testing.assert_allclose(
        ours[["mortality_ratio", "prevalence_ratio", *MEASURES]], paper, atol=0.02
    )
    ratios = ours[[f"{name}_ratio" for name in MEASURES]]
    np.testing.assert_allclose(ratios, paper[:, 2:] / paper[0, 2:], atol=0.01)


def test_a_ratio_on_prevalence_scales_years_in_care_and_their_interval():
    whole, half = (care.sullivan_expectancy(frame(SMALL), prevalence_ratio=r) for r in (1, 0.5))
    columns = ["care_years", "care_years_low", "care_years_high"]
    np.testing.assert_allclose(half[columns], whole[columns] / 2)


def test_the_nations_deaths_cover_their_own_years():
    life_table = pd.DataFrame({"age": range(65, 110), "qx": 0.1})
    one = frame("age,population,deaths,in_care\n65-74,10000,1000,0\n75+,10000,1100,0")
    two, three = (one.assign(deaths=n * one["deaths"]) for n in (2, 3))

    def life(nation, **options):
        options |= {"life_table": life_table, "nation": nation, "death_years": 3}
        return care.sullivan_expectancy(three, **options)["life_expectancy"].tolist()

    for found in (life(one), life(three), life(two, nation_death_years=2)):
        assert found == pytest.approx([9.5, 9.5], abs=0.1)
    with pytest.raises(InputError, match="give --nation-death-years"):
        life(two)


def test_deaths_of_several_years_are_suspected():
    data = frame(SMALL)
    with pytest.warns(InputWarning, match=r"\d\.\d times.*--death-years"):
        care.sullivan_expectancy(data.assign(deaths=3 * data["deaths"]))


def test_without_deaths_life_is_the_life_tables_and_has_no_interval():
    life_table = pd.DataFrame({"age": range(65, 110), "qx": 0.2})
    with pytest.warns(InputWarning, match="has no deaths"):
        years = care.sullivan_expectancy(frame(SMALL).drop(columns="deaths"), life_table=life_table)
    np.testing.assert_allclose(years.filter(like="life_expectancy"), 4.5, atol=0.001)


@pytest.mark.parametrize(
    ("old", "new"), [("50000,5000,10000", "0,0,0"), (",5000,", ",,"), ("75+", "80+")]
)
def test_a_fault_in_one_area_leaves_out_only_that_one(old, new):
    good, bad = frame(SMALL).assign(area="a"), frame(SMALL.replace(old, new)).assign(area="v")
    with pytest.warns(InputWarning, match="v is left out: data, row 3"):
        years = care.sullivan_expectancy(pd.concat([bad, good]))
    pd.testing.assert_frame_equal(years, care.sullivan_expectancy(good))
