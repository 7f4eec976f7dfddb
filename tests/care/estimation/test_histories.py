import numpy as np
import pandas as pd
import pytest

from inahsim import care
from inahsim.errors import InputError, InputWarning
from tests.care.tables import frame

pytestmark = pytest.mark.filterwarnings("ignore::inahsim.errors.InputWarning")

# Everyone is between 70 and 74 throughout.
REGISTER = """
    id,birth,sex,entry,exit,death
    a,1940-01-01,male,2011-01-01,,2012-01-01
    b,1940-01-01,male,2011-01-01,2011-04-11,
    b,1940-01-01,male,2012-01-01,,
"""
RECORDS = """
    id,date,level
    a,2011-02-10,care_1
    a,2011-06-01,care_1
    b,2009-01-01,support_1
    b,2010-01-01,care_1
    b,2012-01-21,none
"""


def run(register=REGISTER, records=RECORDS, **options):
    options = {"until": "2012-12-31", "smooth": False} | options
    return care.estimate(frame(register), frame(records), **options)


def days(result):
    rows = result.intensities.query("to == 'dead'").groupby("from")["person_years"].sum()
    return (rows * 365.25).round(6).to_dict()


def moves(result):
    rows = result.intensities.query("moves > 0")
    return set(zip(rows["age"], rows["from"], rows["to"], rows["moves"], strict=True))


def test_moves_and_days_by_arithmetic():
    result = run()
    assert moves(result) == {
        ("70-74", "none", "care_1", 1),
        ("70-74", "care_1", "none", 1),
        ("70-74", "care_1", "dead", 1),
    }
    # A stay ends at noon.
    assert days(result) == {"none": 40 + 345.5, "care_1": 325.5 + 100.5 + 20}
    onset = result.mean_ages.set_index(["from", "to"])["mean_age"]["none", "care_1"]
    assert onset == pytest.approx(71 + 40 / 365, abs=0.005)


def test_time_is_cut_at_the_period_and_at_the_first_age():
    assert days(run(since="2011-12-01", until="2012-01-31")) == {"none": 10.5, "care_1": 51.5}
    # The 72nd birthday falls on 2012-01-01.
    assert days(run(first_age=72)) == {"none": 345.5, "care_1": 20.5}


def test_a_certification_on_the_day_of_death_counts():
    assert ("70-74", "care_5", "dead", 1) in moves(run(records=RECORDS + "    a,2012-01-01,care_5"))


def test_a_death_may_come_as_a_record():
    register = REGISTER.replace(",,2012-01-01", ",,")
    assert moves(run(register, RECORDS + "    a,2012-01-01,dead")) == moves(run())


def test_a_death_after_leaving_is_not_seen():
    register = REGISTER + "    c,1940-01-01,male,2011-01-01,2011-02-01,2011-09-01"
    assert moves(run(register)) == moves(run())


def test_of_two_levels_on_one_day_the_heavier_stands():
    with pytest.warns(InputWarning, match="a heavier level has the same date.*row 7"):
        result = run(records=RECORDS + "    a,2011-02-10,support_2")
    assert moves(result) == moves(run())


def test_order_and_repeats_change_nothing_and_every_row_is_accounted_for():
    town = care.made_up_histories(1500, seed=3)
    messy = [
        pd.concat([rows, rows.iloc[::7]], ignore_index=True).sample(frac=1, random_state=1)
        for rows in (town.register, town.records)
    ]
    result = care.estimate(*messy, smooth=False, last_age=80)
    clean = care.estimate(town.register, town.records, smooth=False, last_age=80)
    pd.testing.assert_frame_equal(result.table, clean.table)
    counted = result.accounts.groupby("file")["rows"].sum()
    assert counted.to_dict() == {"register": len(messy[0]), "records": len(messy[1])}
    copies = result.accounts[result.accounts["fate"].str.contains("copy")]
    assert copies["rows"].tolist() == [len(town.register[::7]), len(town.records[::7])]


@pytest.mark.parametrize(
    ("register", "records", "message"),
    [
        ("", "a,2012-01-02,care_2", "records, row 7, column date: .* after death"),
        ("", "a,2011-03-01,care_6", r"records, row 7, column level: .* unknown \('care_6'\)"),
        ("", "z,2011-03-01,care_2", "records, row 7, column id"),
        ("", "a,1930-03-01,care_2", "records, row 7, column date: .* before birth"),
        ("", "a,,care_2", "records, row 7, column date: the date is blank"),
        ("", "a,2011-12-01,dead", "row 7, column date: the register has another date"),
        ("c,1940-01-01,male,2011-01-01,2010-01-01,", "", "register, row 5, column exit"),
        ("c,1940-01-01,male,2011-01-01,,2010-01-01", "", "register, row 5, column death"),
        ("c,1940-01-01,,2011-01-01,,", "", "register, row 5, column sex"),
        ("c,1840-01-01,male,2011-01-01,,", "", "row 5, column birth: the age passes 120"),
    ],
)
def test_an_invalid_row_is_named_or_dropped_and_counted(register, records, message):
    texts = f"{REGISTER}    {register}", f"{RECORDS}    {records}"
    with pytest.raises(InputError, match=message):
        run(*texts)
    result = run(*texts, drop_invalid=True)
    assert (moves(result), days(result)) == (moves(run()), days(run()))
    assert result.accounts["rows"].sum() == 3 + 5 + 1
    assert result.accounts["fate"].str.startswith("dropped").sum() == 1


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("b,1941-01-01,male,2013-01-01,,", "another sex or birth date"),
        ("b,1940-01-01,male,2011-02-01,2011-03-01,", "overlaps"),
        ("a,1940-01-01,male,2012-06-01,,", "row 5, column id"),
        ("c,1940-01-32,male,2011-01-01,,", "row 5, column birth: '1940-01-32' is no date"),
    ],
)
def test_rows_that_contradict_each_other_are_named(row, message):
    with pytest.raises(InputError, match=message):
        run(f"{REGISTER}    {row}")


def test_aalens_estimators_by_arithmetic():
    register = """
        id,birth,sex,entry,exit,death
        a,1940-01-01,male,2010-02-01,,2010-04-01
        b,1940-01-01,male,2010-02-01,2010-05-01,
        c,1940-01-01,male,2010-02-01,,
        d,1940-01-01,male,2010-06-01,,
    """
    result = run(register, "id,date,level\nc,2010-07-01,care_1", until="2010-12-01", first_age=70)
    # One of three dies; later one of the two who are there is certified.
    hazards = result.hazards.query("age == 71").set_index("to")
    assert hazards["cumulative_hazard"].to_dict() == pytest.approx({"care_1": 1 / 2, "dead": 1 / 3})
    assert hazards["se"]["dead"] == pytest.approx(1 / 3)
    chances = result.probabilities.query("age == 71 and `from` == 'none'")
    np.testing.assert_allclose(chances[["none", "care_1", "dead"]], [[1 / 3, 1 / 3, 1 / 3]])
