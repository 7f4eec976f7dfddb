"""Extracts as a city office makes them, from a town whose clean result is known."""

import warnings

import numpy as np
import pandas as pd
import pytest

from inahsim import care

TOWN = care.made_up_histories(6000, seed=2)
REGISTER, RECORDS = TOWN.register, TOWN.records


def run(register=REGISTER, records=RECORDS, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = care.estimate(register, records, last_age=85, width=10, **options)
    return result, "\n".join(str(each.message) for each in caught)


def lived(result):
    return result.intensities.query("to == 'dead'")["person_years"].sum()


@pytest.fixture(scope="module")
def clean():
    result, said = run()
    assert not said
    return result


def test_the_calendar_holds_the_whole_period_and_every_death(clean):
    years = clean.calendar
    assert (years["first_day"].iloc[0], years["last_day"].iloc[-1]) == ("2012-04-01", "2018-03-31")
    deaths = REGISTER["death"].dt.year.value_counts().sort_index()
    assert years["deaths"].tolist() == deaths.tolist()
    assert years["person_years"].sum() == pytest.approx(lived(clean))


def test_expected_deaths_come_from_the_nearest_years_life_table():
    tables = pd.concat(
        pd.DataFrame({"year": year, "age": range(65, 110), "qx": -np.expm1(-rate)})
        for year, rate in ((2000, 0.03), (2040, 0.3))
    )
    years = run(life_table=tables)[0].calendar
    np.testing.assert_allclose(years["expected_deaths"], 0.03 * years["person_years"], rtol=0.01)


def test_one_mistyped_year_adds_no_time(clean):
    alive = REGISTER["id"][REGISTER["death"].isna()].iloc[0]
    stray = {"id": alive, "date": pd.Timestamp("2081-05-01"), "level": "care_1"}
    result, said = run(records=pd.concat([RECORDS, pd.DataFrame(stray, index=[99_999])]))
    assert "records has later dates in row 99999" in said
    assert lived(result) == pytest.approx(lived(clean), rel=0.005)


def test_entry_from_before_the_extract_adds_no_time_unless_asked(clean):
    early = REGISTER["entry"].mask(REGISTER["entry"] == "2012-04-01", pd.Timestamp("2000-04-01"))
    register = REGISTER.assign(entry=early)
    result, said = run(register)
    assert "from 2000-04-01, but hardly any die before 2012-0" in said
    assert lived(result) == pytest.approx(lived(clean), rel=0.005)
    result, said = run(register, since="2010-04-01")
    assert "correct --since" in said
    assert lived(result) > 1.1 * lived(clean)


def test_deaths_dated_by_month_cut_nothing():
    late = REGISTER["death"] + pd.offsets.MonthEnd(0)
    many = pd.concat([REGISTER.assign(id=REGISTER["id"] + copy, death=late) for copy in "abc"])
    result, _ = run(many, RECORDS.assign(id=RECORDS["id"] + "a"))
    assert result.calendar["first_day"].iloc[0] == "2012-04-01"


def without_deaths(lost):
    return REGISTER.assign(
        death=REGISTER["death"].mask(lost), exit=REGISTER["exit"].mask(lost, REGISTER["death"])
    )


@pytest.mark.parametrize(
    ("register", "records", "messages"),
    [
        (
            REGISTER[REGISTER["id"].isin(RECORDS["id"])],
            RECORDS,
            ["certified people only", "Japan's life table gives"],
        ),
        (without_deaths(REGISTER["death"].dt.year == 2015), RECORDS, ["2015: the deaths are out"]),
        (without_deaths(~REGISTER["id"].isin(RECORDS["id"])), RECORDS, ["die uncertified"]),
        (without_deaths(REGISTER.index % 3 > 0), RECORDS, ["check that it has every death"]),
        (REGISTER, RECORDS[RECORDS["date"] >= "2014"], ["2012, 2013: the moves are out"]),
        (REGISTER, RECORDS[RECORDS["level"] != "none"].drop_duplicates("id"), ["over 48 months"]),
    ],
)
def test_an_incomplete_extract_is_named(register, records, messages):
    said = run(register, records)[1]
    assert all(message in said for message in messages), said
