import numpy as np
import pandas as pd
import pytest

from inahsim import care
from inahsim.errors import InputError, InputWarning
from tests.care.tables import care_table, frame

STATES = ["none", "care_3"]
MATRIX = np.array([[0.9, 0.06, 0.04], [0.05, 0.75, 0.2]])
TABLE = care_table(MATRIX, STATES)
AGES = [*map(str, range(65, 119)), "119+"]


def history(factor):
    """People [age, state] in each year when deaths are `factor` times the table's."""
    living = MATRIX[:, :2] * ((1 - factor * MATRIX[:, 2]) / (1 - MATRIX[:, 2]))[:, None]
    people = np.outer(np.maximum(np.arange(35, -20, -1), 0), [80.0, 20.0])
    years = {}
    for year in range(2020, 2031):
        years[year] = people
        people = np.vstack([3000 * MATRIX[0, :2], people[:-1] @ living])
    return years


def inputs(years, every=1):
    stocks = pd.DataFrame(
        {"year": 2020, "age": AGES} | dict(zip(STATES, years[2020].T, strict=True))
    )
    population = pd.concat(
        pd.DataFrame({"year": year, "age": AGES, "population": years[year].sum(axis=1)})
        for year in list(years)[::every]
    )
    return stocks, population


@pytest.mark.parametrize(("factor", "every"), [(0.8, 1), (1.3, 1), (1.0, 5)])
def test_the_factor_behind_a_projection_is_found(factor, every):
    years = history(factor)
    result = care.project(TABLE, *inputs(years, every), costs=frame("state,cost\ncare_3,2"))
    np.testing.assert_allclose(result.factors["death_factor"], factor)
    last = result.people.query("year == 2030 and age == 'all'")
    np.testing.assert_allclose(last[STATES], [years[2030].sum(axis=0)])
    np.testing.assert_allclose(last["spending"], 2 * last["care_3"])


def test_a_cohort_that_grows_still_meets_the_projection_with_a_warning():
    stocks, population = inputs(history(1))
    population["population"] *= np.where(population["year"] > 2020, 1.5, 1)
    with pytest.warns(InputWarning, match="more than deaths can explain"):
        result = care.project(TABLE, stocks, population, until=2021)
    total = result.people.query("year == 2021 and age == 'all'")["population"].item()
    assert total == pytest.approx(population.query("year == 2021")["population"].sum())
    assert (result.factors["added"] > 0).all()


def test_stocks_in_another_unit_are_scaled_with_a_warning():
    stocks, population = inputs(history(1))
    stocks[STATES] /= 1000
    with pytest.warns(InputWarning, match="scaled to the projection"):
        result = care.project(TABLE, stocks, population, until=2021)
    np.testing.assert_allclose(result.factors["death_factor"], 1)


def test_new_cohorts_can_take_the_tables_entry_shares():
    table = TABLE.assign(entry=[0.5, 0.5])
    shares = [
        care.project(table, *inputs(history(1)), until=2021, use_entry=use)
        .people["care_3"]
        .iloc[-7]
        for use in (True, False)
    ]
    assert shares[0] - shares[1] == pytest.approx(2880 * (0.5 - 0.06 / 0.96))


def test_faults_are_named():
    stocks, population = inputs(history(1))
    with pytest.raises(InputError, match="no year after the stocks' 2020"):
        care.project(TABLE, stocks, population.query("year == 2020"))
    with pytest.raises(InputError, match="row 2, column state: use none, care_3"):
        care.project(TABLE, stocks, population, costs=frame("state,cost\ncare_4,2"))


def test_by_default_new_cohorts_take_entry_shares_that_the_papers_rule_is_far_from():
    def in_care(entry, **options):
        table = TABLE.assign(entry=[entry, 1 - entry])
        people = care.project(table, *inputs(history(1)), until=2025, **options).people
        return people["care_3"].iloc[-8]

    with pytest.warns(InputWarning, match="80% of new cohorts.*would put 94%"):
        assert in_care(0.8) == in_care(0.8, use_entry=True)
    with pytest.warns(InputWarning, match="94% of new cohorts.*but 80%.*give --use-entry"):
        assert in_care(0.92) == in_care(0.8, use_entry=False)


def test_grades_of_both_sexes_together_serve_a_four_level_table():
    grades = dict.fromkeys(("support_1", "support_2", *(f"care_{n}" for n in range(1, 6))), 10)
    stocks = pd.DataFrame(
        {"year": 2020, "sex": "all", "age": ["65-74", "75+"], "population": 1000} | grades
    )
    population = frame("year,sex,age,population\n2021,male,65+,900\n2021,female,65+,1050")
    with pytest.warns(InputWarning, match="pooled|count as level 2|new cohorts|deaths can"):
        result = care.project(care.read_input("table", "fukawa-2015"), stocks, population)
    totals = result.people.query("age == 'all'")
    np.testing.assert_allclose(totals[["level_2", "level_3"]].iloc[0], [60, 40])
    np.testing.assert_allclose(totals["population"], [2000, 1950])
