import numpy as np
import pytest

from inahsim import care
from inahsim.errors import InputError
from tests.care.tables import care_table, frame

MATRIX = np.array([[0.6, 0.2, 0.2], [0.1, 0.5, 0.4]])
TABLE = care_table(MATRIX, ["none", "care_3"])
BANDED = """
    sex,age,from,to_0,to_2,to_dead,entry
    male,65-66,0,0,1,0,0.75
    male,65-66,2,0,1,0,0.25
    male,67+,0,0,0,1,
    male,67+,2,0,0,1,
"""


def test_constant_moves_give_the_fundamental_matrix():
    years = care.multistate_expectancy(TABLE, start=["none", "care_3"], groups={"x": ["care_3"]})
    expected = np.linalg.inv(np.eye(2) - MATRIX[:, :2]) - np.eye(2) / 2
    np.testing.assert_allclose(years[["years_none", "years_care_3"]], expected, rtol=1e-6)
    for name in ("care_years", "heavy_care_years", "x_years"):
        assert years[name].equals(years["years_care_3"])
    for name in ("independent_years", "healthy_years", "nearly_healthy_years"):
        assert years[name].equals(years["years_none"])


def test_bands_and_entry_shares_by_arithmetic():
    years = care.multistate_expectancy(frame(BANDED), ages=[65, 66], start=["all"])
    np.testing.assert_allclose(
        years[["life_expectancy", "independent_years"]], [[2.5, 0.375], [1.5, 0]]
    )


def test_occupancy_is_a_power_of_the_matrix_and_ends_in_death():
    shares = care.occupancy(TABLE, ages=[80], start=["care_3"]).set_index("age")
    third = np.linalg.matrix_power(MATRIX[:, :2], 3)[1]
    np.testing.assert_allclose(shares[["none", "care_3"]].loc[83], third)
    assert shares["dead"].iloc[[0, -1]].tolist() == [0, 1]


def test_a_users_states_need_a_level_to_have_independent_years():
    table = care_table(MATRIX, ["fit", "frail"])
    assert "independent_years" not in care.multistate_expectancy(table)
    years = care.multistate_expectancy(table.assign(level=[0, 3]))
    assert years["independent_years"].equals(years["years_fit"])
    years = care.multistate_expectancy(table.assign(level=[0, 3], independent=[1, 1]))
    assert years["independent_years"].equals(years["life_expectancy"])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("67+,0,0,0,1", "67+,0,0,0.5,1", "row 4, column from: the moves from 0 do not sum to 1"),
        ("67+,2", "68+,2", "row 5, column age: there is a gap"),
        ("67+,2", "67+,3", "row 5, column from: the state '3' has no column to_3"),
        ("0.25", "0.5", "row 2, column entry: the shares sum to 1.25"),
        ("to_dead", "gone", "no column to_dead"),
    ],
)
def test_faults_in_a_table_are_named(old, new, message):
    with pytest.raises(InputError, match=message):
        care.multistate_expectancy(frame(BANDED.replace(old, new)))


@pytest.mark.parametrize(
    "options", [{"ages": [60]}, {"start": ["care_9"]}, {"groups": {"x": ["y"]}}]
)
def test_ages_and_states_that_the_table_lacks_are_refused(options):
    with pytest.raises(InputError, match="the table has no"):
        care.multistate_expectancy(TABLE, **options)
