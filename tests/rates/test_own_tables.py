import numpy as np
import pytest

from inahsim.codes import FEMALE, MALE
from inahsim.errors import InputError, InputWarning
from inahsim.rates.institution_rule import rule_path
from tests.rates.making import first_step, schedule, write


def test_official_life_tables_give_their_life_expectancy(shared):
    path = str(shared / "official/life_tables.csv")
    made = schedule({"rates.mortality": path, "rates.last_year": 2010, "until": 2025})
    e0 = made.implied().set_index("year").loc[[2010, 2020, 2025], ["e0_male", "e0_female"]]
    published = np.array([[79.55, 86.30], [81.56, 87.71], [81.56, 87.71]])
    assert e0.to_numpy() == pytest.approx(published, abs=0.01)


def test_a_single_life_table_can_be_steered(tmp_path):
    rows = [
        f"{sex},{age},{min(5e-5 * np.exp(0.09 * age), 0.9):.6f}"
        for sex in ("male", "female")
        for age in range(105)
    ]
    path = write(tmp_path, "life.csv", "sex,age,qx", *rows)
    own = first_step({"rates.mortality": path}).death.probability
    assert own[FEMALE, 60] == pytest.approx(5e-5 * np.exp(0.09 * 59.5), rel=0.01)
    steered = schedule({"rates.mortality": path, "mortality.e0_male": 88}).implied()
    assert steered["e0_male"].tolist() == pytest.approx([88] * 3)


def test_a_table_of_one_sex_says_what_the_other_has(shared):
    path = str(shared / "user-files/hmd_DNK_fltper_1x1.txt")
    with pytest.warns(InputWarning, match="no male qx, so the rate set's"):
        made = schedule({"rates.mortality": path, "where.mortality": {"year": "1835"}})
    implied = made.implied().iloc[0]
    assert implied["e0_female"] == pytest.approx(40.25, abs=0.05)
    assert implied["e0_male"] == pytest.approx(79.55, abs=0.01)


def test_the_level_of_fertility_comes_from_the_most_specific_source(tmp_path):
    rows = [f"{age},{0.1 * (20 <= age < 40)}" for age in range(15, 50)]
    own = {"rates.fertility": write(tmp_path, "f.csv", "age,births_per_woman", *rows)}
    assert first_step(own).birth.per_woman[19:22] == pytest.approx([0, 0.05, 0.1])
    own["rates.tfr"] = write(tmp_path, "tfr.csv", "year,tfr", "2012,1.5", "2010,1.0")
    assert schedule(own).implied()["tfr"].tolist() == pytest.approx([1, 1.25, 1.5])
    assert first_step({**own, "fertility.tfr": 3}).birth.per_woman.sum() == pytest.approx(3)


def test_own_marriage_and_divorce_rates_become_probabilities(tmp_path):
    ages = range(15, 80)
    marriage = [f"{sex},{age},0.1,0.2" for sex in ("male", "female") for age in ages]
    header = "sex,age,first_marriage,remarriage"
    step = first_step(
        {
            "rates.marriage": write(tmp_path, "m.csv", header, *marriage),
            "rates.divorce": write(tmp_path, "d.csv", "age,rate", *(f"{a},0.01" for a in ages)),
        }
    )
    got = [step.marriage.first[MALE, 30], step.marriage.again[1, 30], step.divorce.probability[30]]
    assert got == pytest.approx(1 - np.exp([-0.1, -0.2, -0.01]))


def test_own_migrants_are_kept_or_scaled_to_the_net_path(tmp_path):
    rows = [f"{sex},{age},30,10" for sex in ("male", "female") for age in range(50)]
    own = {"rates.migration": write(tmp_path, "m.csv", "sex,age,arrivals,departures", *rows)}
    moves = first_step(own).migration
    assert (moves.arrivals.sum(), moves.departures.sum()) == pytest.approx((3000, 1000))
    moves = first_step({**own, "migration.net": 500}).migration
    assert (moves.arrivals.sum(), moves.departures.sum()) == pytest.approx((1500, 1000))


def test_own_costs_and_totals(tmp_path):
    header = "age,medical,medical_total,medical_65"
    path = write(tmp_path, "c.csv", header, "0-64,100,43,26", "65+,700,,")
    costs = schedule({"rates.costs": path, "base_year": 2011}).costs
    assert costs.medical[[0, 32, 65, 119]] == pytest.approx([100, 100, 700, 700])
    assert (costs.medical_total, costs.medical_65, costs.care_total) == (43, 26, None)
    assert np.array_equal(costs.care, schedule().costs.care)


CORESIDENCE = "age,single_male,single_female,couple"


@pytest.mark.parametrize(
    ("key", "lines", "message"),
    [
        ("coresidence", [CORESIDENCE, "65,0,0,0", "70,0,2.3,0"], "row 3, column single_female"),
        ("coresidence", [CORESIDENCE, "65,0,0,0", "65,0,0,0"], "row 3, column age: 65 overlaps"),
        ("costs", ["age,medical", "0-64,-1", "65+,3"], "row 2, column medical: -1 is below 0"),
        ("costs", ["age,care,care_total", "65+,3,7"], "give both care_total and care_65"),
        ("costs", ["age,care,care_total,care_65", "65+,3,7,8"], "row 2, column care_65"),
        ("divorce", ["age,rate", "20,0.01", "21,-0.01"], "row 3"),
    ],
)
def test_a_number_out_of_range_is_named(tmp_path, key, lines, message):
    with pytest.raises(InputError, match=message):
        schedule({f"rates.{key}": write(tmp_path, "own.csv", *lines)})


def test_a_changed_file_is_read_again_and_has_another_hash(tmp_path):
    own = {"rates.coresidence": write(tmp_path, "c.csv", CORESIDENCE, "65,0.1,0.1,0.1")}
    before = schedule(own)
    write(tmp_path, "c.csv", CORESIDENCE, "65,0.2,0.1,0.1")
    after = schedule(own)
    assert [made.base.old_age.alone[MALE, 80, 1] for made in (before, after)] == [0.1, 0.2]
    changed = [key for key, value in after.sources.items() if value != before.sources[key]]
    assert changed == ["rates.coresidence"]


def test_a_life_table_without_the_young_is_refused(tmp_path):
    rows = [f"male,{age},0.01" for age in range(100)] + [f"female,{a},0.1" for a in range(65, 100)]
    path = write(tmp_path, "old.csv", "sex,age,qx", *rows)
    refusal = pytest.raises(InputError, match=r"old\.csv: has no death rates below age 65")
    with refusal, pytest.warns(InputWarning):
        schedule({"rates.mortality": path})


@pytest.mark.parametrize(
    ("table", "lines", "words"),
    [
        ("fertility", ["age,births_per_woman", "30,0.1"], "below age 30 or above age 30"),
        ("divorce", ["age,rate", "20-49,0.01"], "above age 49"),
        (
            "marriage",
            ["sex,age,first_marriage,remarriage", "male,30+,0.1,0.1", "female,15+,0.1,0.1"],
            "below age 30",
        ),
        ("migration", ["sex,age,net", "male,20-69,50", "female,20-69,50"], "below age 20"),
        ("costs", ["age,medical", "65+,3"], "below age 65"),
    ],
)
def test_missing_ages_are_not_taken_for_0_in_silence(tmp_path, table, lines, words):
    with pytest.warns(InputWarning, match=f"{words}, so .* taken as 0"):
        schedule({f"rates.{table}": write(tmp_path, "part.csv", *lines)})


def test_a_rule_is_read_however_it_was_saved(tmp_path):
    path = tmp_path / "rule.toml"
    path.write_text(rule_path("standard").read_text(encoding="utf-8"), encoding="utf-16")
    np.testing.assert_equal(schedule({"institution.rule": str(path)}).arrays(), schedule().arrays())
