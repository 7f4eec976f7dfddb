"""The people, households, marital status and factors of regions."""

import numpy as np
import pandas as pd
import pytest

from inahsim import prefectures
from inahsim.errors import InputError, InputWarning
from inahsim.rates.regions.reading import read_regions, region_sources
from tests.rates.regions.regional import BANDS, NAMES, counts, tidy, with_nation

PEOPLE = counts()
ROWS = tidy(population=PEOPLE)
TOTALS = PEOPLE.sum(axis=(1, 2))


def test_a_run_without_regions_has_none(study):
    made = study(people=None)
    assert (made.regions, made.projection, region_sources(made.settings)) == (None, None, {})


def test_people_alone_make_regions_that_are_alike(study):
    regions = study().regions
    assert regions.names == NAMES
    assert regions.census.people == pytest.approx(PEOPLE)
    assert regions.immigrants == pytest.approx(TOTALS / TOTALS.sum())
    assert np.isnan(regions.census.marital).all()
    assert np.isnan(regions.census.households).all()
    assert (regions.mortality == 1).all()
    assert not regions.moves.leaving.any()
    assert (regions.moves.destinations == (1 - np.eye(3)) / 2).all()


def test_files_are_read_again_only_when_they_change(study):
    first = study()
    assert read_regions(first.settings.changed({"regions.marry_elsewhere": 0.2})) is first.regions
    digests = region_sources(first.settings)
    second = study(people=tidy(population=2 * PEOPLE))
    assert second.regions.census.people == pytest.approx(2 * PEOPLE)
    assert region_sources(second.settings)["regions.people"] != digests["regions.people"]
    for factor in (1.1, 1.2):
        regions = study(factors=f"region,care\nNorth,{factor}\nMiddle,1\nSouth,1").regions
        assert regions.factors["care"][0] == pytest.approx(factor)


def test_single_ages_shuffled_rows_and_other_years(study):
    single = np.random.default_rng(1).integers(100, 200, (3, 2, 101))
    rows = tidy(bands=[*map(str, range(100)), "100+"], population=single)
    both = pd.concat([rows.assign(year=2020), rows.assign(year=2015, population=1)])
    regions = study(people=both.sample(frac=1, random_state=1)).regions
    expected = np.add.reduceat(single, range(0, 86, 5), axis=2)
    assert regions.census.people == pytest.approx(expected[list(map(NAMES.index, regions.names))])


def test_percentages_and_unknown_ages_are_scaled_to_the_totals(study):
    areas = pd.DataFrame({"region": NAMES, "people": TOTALS * 1.02})[::-1]
    percent = tidy(percent=100 * PEOPLE / TOTALS[:, None, None])
    unknown = tidy(bands=["不詳"], population=0.02 * PEOPLE.sum(axis=2))
    for files in (
        {"people": percent, "areas": areas},
        {"areas": areas},
        {"people": pd.concat([ROWS, unknown])},
        {"people": pd.concat([ROWS, unknown]), "areas": areas},
    ):
        assert study(**files).regions.census.people == pytest.approx(1.02 * PEOPLE)


def test_a_stated_unit_and_a_national_row_are_understood(study):
    text = "単位：千人\n" + with_nation(PEOPLE / 1000).to_csv(index=False)
    regions = study(people=text).regions
    assert regions.names == NAMES
    assert regions.census.people == pytest.approx(PEOPLE)


def test_ten_year_bands_are_split_with_a_warning(study):
    bands = [*(f"{age}-{age + 9}" for age in range(0, 80, 10)), "80+"]
    tens = PEOPLE.reshape(3, 2, 9, 2).sum(axis=3)
    with pytest.warns(InputWarning, match="split smoothly"):
        people = study(people=tidy(bands=bands, population=tens)).regions.census.people
    assert people.reshape(3, 2, 9, 2).sum(axis=3) == pytest.approx(tens)


def test_areas(study):
    regions = (
        study(
            areas="region,households,one_person (%),couple_only,couple_and_children,single_parent,"
            "other,old_alone,institution,immigrants\n"
            "north,150000,30,20,25,10,15,18%,2.5,1\n"
            "Middle,,40,20,20,,10,,,3\n"
            "South,800000,50,,,5,,20,2,0\n"
        )
    ).regions
    census = regions.census
    nan = np.nan
    expected = [[0.3, 0.2, 0.25, 0.1, 0.15], [0.4, 0.2, 0.2, 0.1, 0.1], [0.5, nan, nan, 0.05, nan]]
    np.testing.assert_allclose(census.types, expected)
    np.testing.assert_allclose(census.households, [150_000, nan, 800_000])
    np.testing.assert_allclose(census.old_alone, [0.18, nan, 0.2])
    np.testing.assert_allclose(census.institution, [0.025, nan, 0.02])
    np.testing.assert_allclose(regions.immigrants, [0.25, 0.75, 0])


def test_marital_status(study):
    marital = study(
        marital="region,sex,age,never_married,married,widowed,divorced\n"
        "North,female,30-34,36,45,0,9\nMiddle,male,30-39,40,,,\nSouth,male,80+,,70,25,\n"
    ).regions.census.marital
    assert marital[0, 1, 6] == pytest.approx([0.4, 0.5, 0, 0.1])
    assert marital[1, 0, 6:8, 0] == pytest.approx([0.4, 0.4])
    assert marital[2, 0, 16:, 1:3].ravel() == pytest.approx([0.7, 0.25, 0.7, 0.25])
    assert (~np.isnan(marital)).sum() == 10


def test_factors(study):
    regions = study(
        factors="region,fertility,mortality_male,old_mortality_male,old_mortality_female\n"
        "South,1.2,1.3,,0.8\nNorth,,1.1,1.05,\nMiddle,0.9,,,\n"
    ).regions
    assert regions.factors["fertility"] == pytest.approx([1, 0.9, 1.2])
    assert regions.mortality[:, :, 64].ravel() == pytest.approx([1.1, 1, 1, 1, 1.3, 1])
    assert regions.mortality[:, :, 65].ravel() == pytest.approx([1.05, 1, 1, 1, 1.3, 0.8])


@pytest.mark.parametrize(
    "name",
    ["秋田県", "秋田", "akita", "Akita-ken", "05 秋田県", "05000_秋田県", "０５秋田", "5 Akita"],
)
def test_a_prefecture_is_one_in_all_its_spellings(study, name):
    people = tidy(("Tokyo", "Akita"), population=counts(2))
    regions = study(people=people, factors=f"region,care\n{name},1.2\n東京都,0.9").regions
    assert regions.names == ("Tokyo", "Akita")
    assert regions.factors["care"] == pytest.approx([0.9, 1.2])


@pytest.mark.parametrize("name", ["秋田市", "06 秋田県", "05201 秋田", "05", "東京圏", ""])
def test_what_is_no_prefecture(name):
    assert prefectures.find(name) is None


def areas(column, *values):
    return pd.DataFrame({"region": NAMES, column: values})


MANY = [f"R{number}" for number in range(256)]
REFUSED = [
    ("people", ROWS[:36], "only one region, 'North'"),
    ("people", tidy(MANY, population=np.ones((256, 2, 18))), "256 regions, but a run can have 255"),
    ("people", pd.concat([ROWS, ROWS[3:4]]), "row 110: .*North.* already given in row 5"),
    ("people", ROWS.drop(40), r"Middle \(male\) has no value for age 20-24"),
    ("people", ROWS[ROWS["age"] != "85+"], "no rows from age 85 on"),
    ("people", ROWS[ROWS["age"] != "0-4"], "no rows below age 5"),
    ("people", ROWS[:-18], "no female rows for 'South'"),
    ("people", ROWS.replace(PEOPLE[0, 0, 1], -1), "row 3, column population: -1 is below 0"),
    ("people", ROWS.replace(PEOPLE[0, 0, 1], np.nan), "row 3: has no value for population"),
    ("people", tidy(bands=["0-14", "15-64", "65+"], population=np.ones(18)), "too wide to split"),
    ("people", with_nation(PEOPLE).replace("全国", "Island"), "row 110: 'Island' is the sum of"),
    ("people", with_nation(PEOPLE)[36:], "but all Japan has .* regions.only"),
    ("people", pd.concat([ROWS.assign(year=y) for y in (2010, 2015)]), "where.people.year=2015"),
    ("people", pd.concat([ROWS.assign(kind=kind) for kind in "ab"]), "'kind' mixes 'a', 'b'"),
    ("people", tidy(percent=np.ones(108)), "give each region's people in regions.areas"),
    ("people", pd.concat([ROWS, tidy(bands=["total"], population=[9] * 6)]), "this total is 9"),
    ("areas", areas("people", *TOTALS / 1000), "row 2: 'North' has .*where.areas.unit=thousands"),
    ("areas", areas("households", 150, 300, 800), "row 2: 150 households cannot hold"),
    ("areas", areas("one_person", 0.3, 0.3, 0.4), "percentages, not fractions"),
    ("areas", areas("one_person", 30, 3000, 40), "row 3, column one_person: 3000 is above 100"),
    ("areas", areas("one_person", 30, 30, 70).assign(other=40), "row 4: the types .* 110%"),
    ("areas", areas("immigrants", 0, 0, 0), "immigrants are all 0"),
    ("areas", areas("wealth", 1, 2, 3), "has none of the columns people"),
    ("factors", areas("care", 1, 105, 1), "row 3, column care: 105 is above 20"),
    ("factors", areas("care", 1, 1, 1)[:2], "no rows for 'South'"),
    ("factors", areas("care", 1, 1, 1).replace("Middle", "Midle"), "row 3: .*mean 'Middle'"),
    ("factors", "region,care\nNorth,1\nMiddle,1\nSouth,1\nNORTH,2", "row 5: .* given in row 2"),
    ("marital", tidy(bands=BANDS[6:7], married=[60] * 6, widowed=[50] * 6), "sum to 110%"),
    ("marital", tidy(bands=["30-34", "30-39"], married=[60] * 12), "30-39 overlaps 30-34"),
]


@pytest.mark.parametrize(("table", "content", "message"), REFUSED, ids=[r[2] for r in REFUSED])
def test_refusals_name_the_file_and_the_cause(study, table, content, message):
    with pytest.raises(InputError, match=rf"^{table}\.csv.*{message}"):
        study(**{table: content})


WARNED = [
    ("people", ROWS.assign(year=2015), "is of 2015, but is used for the base year, 2020"),
    ("people", tidy(prefectures.NAMES[:-1], population=counts(46)), "no rows for 'Okinawa'"),
    ("people", tidy([*prefectures.NAMES, "札幌市"], population=counts(48)), "left out '札幌市'"),
    ("factors", areas("care", 1, 1, 1).assign(fertilty=1.1), "'fertilty' is not read"),
    ("areas", areas("one_person", 30, None, None).assign(people=TOTALS), "only one row has"),
]


@pytest.mark.parametrize(("table", "content", "message"), WARNED, ids=[r[2] for r in WARNED])
def test_warnings(study, table, content, message):
    with pytest.warns(InputWarning, match=message):
        study(**{table: content})


def test_a_regional_file_needs_the_people(study):
    with pytest.raises(InputError, match=r"regions\.factors needs regions; give regions\.people"):
        study(people=None, factors=areas("care", 1, 1, 1))
    settings = study(factors=areas("care", 1, 1, 1)).settings.changed({"regions.people": "none"})
    assert settings.regions.factors is None
