import numpy as np
import pandas as pd
import pytest

from inahsim import care
from inahsim.care.made_up.town import PUBLISHED
from inahsim.errors import InputError, InputWarning
from tests.care.tables import assert_valid, cells, frame

pytestmark = pytest.mark.filterwarnings("ignore:.*(repaired|leave no room)")

SMALL = """
    sex,age,population,deaths,level_2,level_3
    male,65-74,8000,150,170,65
    male,75-84,4800,250,360,130
    male,85+,1460,230,350,125
"""


@pytest.fixture(scope="module")
def derive_2015(published, official):
    levels = published("fukawa_base2015_population_by_level_thousands")
    recipients = levels.rename(columns={"total": "population"}).drop(columns=["level_0", "level_1"])
    return lambda **options: care.derive(
        recipients,
        life_table=official("life_tables", 2015),
        population=official("census_population", 2015),
        **options,
    )


def test_staying_at_level_0_and_its_deaths_match_the_paper(derive_2015, published):
    ours, paper = derive_2015().table, published("fukawa_base2015_care_transitions")
    free = paper["from"] == 0
    assert free.sum() == 14
    assert (ours["to_0"] - paper["to_0"])[free].abs().max() < 0.001
    assert (ours["to_dead"] - paper["to_dead"])[free & (paper["age"] != "95+")].abs().max() < 0.002


def test_level_0_shares_and_the_worksheet_match_the_paper(derive_2015, published):
    result, paper = derive_2015(), published("fukawa_base2015_population_by_level_thousands")
    assert (result.levels["pct_level_0"] - 100 * paper["level_0"] / paper["total"]).abs().max() < 1
    both = published("fukawa_base2015_worksheet_male").merge(
        result.worksheet.query("sex == 'male'"), on="age", suffixes=("", "_ours")
    )
    assert len(both) == 20
    np.testing.assert_allclose(both["stay_0_ours"], both["stay_0"], atol=0.0006)
    np.testing.assert_allclose(both["pct_level_0"], both["share_0"], atol=0.06)


def test_with_the_authors_adjustments_every_cell_to_84_is_close(derive_2015, published):
    overrides = pd.read_csv(PUBLISHED / "fukawa_2015_overrides.csv")
    gaps = derive_2015(overrides=overrides).gaps(published("fukawa_base2015_care_transitions"))
    assert len(gaps) == 14 * 14
    assert (gaps["source"] == "override").sum() == len(overrides)
    assert gaps[gaps["age"] < "85"]["gap"].abs().max() < 0.002
    assert gaps["gap"].abs().max() < 0.045


def test_the_formulas_hold_and_the_band_meets_its_mortality():
    overrides = frame("sex,age,from,to,value\nmale,75-84,0,1,0.04")
    result = care.derive(frame(SMALL), overrides=overrides)
    p = cells(result.table)[4:8]
    assert p[0, 1] == 0.04
    np.testing.assert_allclose(p[:, 4] / p[0, 4], [1, 3, 6, 10])
    assert p[2, 2] == pytest.approx((p[0, 0] + p[3, 3]) / 2)
    assert p[1, 1] == pytest.approx((p[0, 0] + p[2, 2]) / 2)
    assert p[1, 2] == pytest.approx((p[2, 3] + 0.04) / 2)
    people = result.levels.filter(regex="^level_").to_numpy()[1]
    assert people @ p[:, 4] / 4800 == pytest.approx(1 - np.exp(-250 / 4800), rel=0.01)


def test_an_impossible_cell_is_repaired_and_reported():
    overrides = frame("sex,age,from,to,value\nmale,65-74,0,1,0.5")
    with pytest.warns(InputWarning, match="repaired.*male 65-74 0->1"):
        result = care.derive(frame(SMALL), overrides=overrides)
    assert_valid(result.table)
    assert result.changes["reason"][0] == "repair"
    assert result.table["to_2"][0] == pytest.approx(0)


def test_any_plausible_input_gives_a_valid_table_without_recovery():
    random = np.random.default_rng(1)
    for _ in range(25):
        data = frame(SMALL)
        data[["deaths", "level_2", "level_3"]] *= random.uniform(0.2, 1.7, (3, 3))
        table = care.derive(data, half_age={"male": random.uniform(60, 90)}).table
        assert_valid(table)
        assert not np.tril(cells(table).reshape(3, 4, 5), -1).any()
        assert table["entry"].sum() == pytest.approx(1)


def test_certified_grades_are_summed_into_levels():
    data = frame(SMALL)
    grades = data.drop(columns=["level_2", "level_3"]).assign(
        care_1=data["level_2"] - 30, care_2=10, care_3=20, care_4=5, care_5=data["level_3"] - 5
    )
    pd.testing.assert_frame_equal(care.derive(grades).table, care.derive(data).table)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("360,130", "4700,130", "row 3, column level_2: there are more people in care"),
        ("75-84", "80-84", "row 3, column age: there is a gap between 65-74"),
        ("85+", "85-89", "row 4, column age: end with an open band"),
        ("8000,150", "8000,9000", "row 2, column deaths"),
        ("8000,150", "8000000,150", "in thousands"),
        ("deaths", "other", "no column deaths"),
    ],
)
def test_faults_are_named(old, new, message):
    with pytest.raises(InputError, match=message):
        care.derive(frame(SMALL.replace(old, new)))


def test_a_remainder_cannot_be_overridden():
    with pytest.raises(InputError, match="row 2, column to: only 0->0"):
        care.derive(frame(SMALL), overrides=frame("sex,age,from,to,value\nmale,85+,0,2,0.1"))
