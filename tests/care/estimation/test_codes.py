"""Municipal forms of the same histories give the same moves and days."""

import pytest

from inahsim import care
from inahsim.errors import InputError, InputWarning
from tests.care.estimation.test_histories import RECORDS, REGISTER, days, moves, run

pytestmark = pytest.mark.filterwarnings("ignore::inahsim.errors.InputWarning")

BY_REASON = """
    id,birth,sex,entry,exit,exit_reason
    a,1940-01-01,male,2011-01-01,2012-01-01,DIED
    b,1940-01-01,male,2011-01-01,2011-04-11,転出
    b,1940-01-01,male,2012-01-01,99999999,
"""


def outcome(result):
    return moves(result), days(result)


@pytest.fixture(scope="module")
def clean():
    return outcome(run())


@pytest.mark.parametrize(
    "levels",
    [("21", "12", "01"), ("21:要介護１", "要支援", "事業対象者"), ("21", "経過的要介護", "06")],
)
def test_levels_as_codes_and_words(clean, levels):
    records = RECORDS
    for ours, theirs in zip(("care_1", "support_1", "none"), levels, strict=True):
        records = records.replace(ours, theirs)
    assert outcome(run(records=records)) == clean


def test_a_bare_grade_is_not_taken_for_a_code():
    with pytest.raises(InputError, match=r"row 2, column level: the level is unknown \('1'\)"):
        run(records="id,date,level\na,2011-02-10,1\na,2011-03-10,2")
    with pytest.raises(InputError, match="row 2, column level: the cell is blank;"):
        run(records="id,date,level\na,2011-02-10,")


def test_death_as_a_reason_for_leaving(clean):
    assert outcome(run(BY_REASON.replace("DIED", "2:死亡"))) == clean
    # Insurance ends on the day after the death that the records give.
    assert moves(run(BY_REASON, RECORDS + "    a,2011-12-31,dead")) == clean[0]
    coded = BY_REASON.replace("DIED", "03")
    assert outcome(run(coded, death_reasons=["3"])) == clean
    with pytest.raises(InputError), pytest.warns(InputWarning, match="03, 転出.*--death-reason"):
        run(coded)
    with pytest.raises(InputError, match="row 2, column exit_reason: a death has no date"):
        run(BY_REASON.replace("2012-01-01,DIED", ",DIED"))


@pytest.mark.parametrize("until", ["平成24年12月31日", "H24.12.31", "20121231"])
def test_era_dates_in_options(clean, until):
    assert outcome(run(until=until)) == clean


def test_a_date_that_could_be_two_is_refused():
    with pytest.raises(InputError, match="'01/02/2012' is no date"):
        run(until="01/02/2012")


@pytest.mark.parametrize(
    ("expires", "grace", "in_care"),
    [
        ("2011-02-19", 60, 10 + 214.5),  # lapses, and is certified again on 1 June
        ("2011-04-30", 60, 325.5),  # renewed a month late
        ("2011-04-30", 0, 80 + 214.5),
        ("2011-05-31", 0, 325.5),  # renewed the next day
    ],
)
def test_a_certificate_lapses_unless_it_is_renewed_in_time(expires, grace, in_care):
    records = f"""
        id,date,level,expires
        a,2011-02-10,care_1,{expires}
        a,2011-06-01,care_1,2012-05-31
    """
    result = run(records=records, grace_days=grace)
    assert days(result)["care_1"] == in_care
    assert result.accounts["rows"].sum() == 3 + 2
    assert result.accounts["fate"].str.contains("lapses").any() == (in_care < 325)


def test_a_death_just_after_the_last_day_is_one_in_care():
    result = run(records="id,date,level,expires\na,2011-02-10,care_1,2011-12-15")
    assert ("70-74", "care_1", "dead", 1) in moves(result)


def test_an_extract_with_the_national_systems_headers(tmp_path):
    texts = {
        "register": "被保険者番号,生年月日,性別,資格取得日,資格喪失日,資格喪失事由\n"
        "1,19400101,1,20110101,20120101,死亡\n2,19400101,1,20110101,99999999,\n",
        "records": "被保険者番号,認定有効期間開始日,認定有効期間終了日,要介護状態区分コード\n"
        "1,20110210,20120229,21\n2,20110101,20110630,13\n",
    }
    for kind, text in texts.items():
        (tmp_path / kind).write_text(text, encoding="cp932")
    result = care.estimate(*(care.read_input(k, tmp_path / k) for k in texts), smooth=False)
    assert days(result) == {"none": 40 + 184.5, "support_2": 181, "care_1": 325.5}
    assert ("70-74", "care_1", "dead", 1) in moves(result)


def test_stocks_are_those_there_on_the_day():
    stocks = run(REGISTER, stocks_on="03-31").stocks.query("population > 0").set_index("year")
    assert stocks[["age", "none", "care_1"]].to_dict("index") == {
        2011: {"age": "70-74", "none": 0, "care_1": 2},
        2012: {"age": "70-74", "none": 1, "care_1": 0},
    }
