import pytest

from inahsim import InputError
from inahsim.builder.start import plan_start
from inahsim.settings import Settings
from tests.builder.survey.own import links, started, written

HEAD = "id,household,sex,age,spouse,mother,father,marital_status"


def refusal(folder, table):
    with pytest.raises(InputError) as caught:
        plan_start(Settings().changed({"initpop.records": str(written(folder, table))}))
    return str(caught.value)


@pytest.mark.parametrize(
    ("rows", "row", "words"),
    [
        ("1,1,m,40,,,, 2,2,m,40,,,, 2,3,f,40,,,,", 4, "already the id of row 3"),
        ("1,1,m,40,9,,,", 2, "nobody has the id '9'"),
        ("1,1,m,40,1,,,", 2, "own id"),
        ("1,1,f,40,,1,,", 2, "own id"),
        ("1,1,m,40,2,,, 2,1,m,40,1,,,", 2, "same sex"),
        ("1,1,m,40,2,,, 2,1,f,40,3,,, 3,1,m,40,2,,,", 2, "married to the person in row 4"),
        ("1,1,m,40,2,,,divorced 2,1,f,40,,,,", 2, "is divorced, but the person in row 3"),
        ("1,1,m,40,2,,, 2,1,f,17,1,,,", 3, "nobody marries under 18"),
        ("1,1,m,40,2,2,, 2,1,f,60,1,,,", 2, "also a parent, child or sibling"),
        ("1,1,m,40,,,, 2,1,f,10,,1,,", 3, "the mother, in row 2, is male"),
        ("1,1,m,40,,,, 2,1,f,35,,,1,", 3, "is aged 40 and the child 35"),
        ("1,1,m,40,,,, 2,2,f,5,,,,", 3, "eldest member is aged 5"),
        ("1,,m,40,,,,", 2, "'household': is blank"),
        ("1,1,m,,,,,", 2, "'age': is blank"),
        ("1,1,m,999,,,,", 2, "999"),
        ("1,1,m,40-44,,,,", 2, "is a band"),
        ("1,1,m,40,,,,2", 2, "'2' is unclear; write never_married"),
    ],
)
def test_a_contradiction_is_named_by_row(tmp_path, rows, row, words):
    (line,) = refusal(tmp_path, f"{HEAD} {rows}").splitlines()
    assert f".csv, row {row}, column" in line
    assert words in line


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("weight 1,1,m,70,-1 2,2,m,70,1", "row 2, column 'weight': is blank or below 0"),
        ("weight 1,1,m,70,0", "every weight is 0"),
        ("care_level 1,1,m,70,7", "'7' is not a level or state"),
        ("vital_status 1,1,m,70,dead", "no living people"),
        ("vital_status,mother 1,,f,,dead,2 2,,f,,dead,1 3,1,f,50,living,1", "their own ancestor"),
        ("mother,parents_couple 1,1,f,70,, 2,1,f,40,1,a 3,1,f,40,,a", "the parents differ"),
        ("attribute_x 1,1,f,70,a 2,1,f,70,", "give everyone a category"),
    ],
)
def test_optional_columns_are_checked(tmp_path, table, words):
    assert words in refusal(tmp_path, f"id,household,sex,age,{table}")


def test_all_are_named_at_once_and_one_kind_does_not_hide_another(tmp_path):
    rows = [f"{n},{n},m,40,,x{n},," for n in range(1, 101)]
    lines = refusal(tmp_path, " ".join([HEAD, *rows, "101,101,f,3,,,,"])).splitlines()
    assert "has 101 contradictions" in lines[0]
    assert "row 102" in lines[-2]
    assert lines[-1] == f"  and {101 - len(lines[1:-1])} more"


def test_other_spellings_give_the_same_people(tmp_path):
    plain = f"{HEAD},care_level 1,1,m,70,2,,,married,2 2,1,f,68,1,,,married,0 3,1,m,40,,2,1,single,"
    other = (
        "個人番号,世帯番号,性別,年齢,配偶者,母,父,配偶関係,要介護度 "
        "001,01,男,７０歳,2,0,0,有配偶,要介護１ "
        "002,1,2,68,0,0,0,,自立 003,1,1,40,0,2.0,1,未婚,-"
    )
    assert links(started(tmp_path, plain)[0]).equals(links(started(tmp_path, other)[0]))


def test_ids_may_be_numbers_within_each_household(tmp_path):
    rows = "1,a,m,40,2,,, 2,a,f,40,1,,, 1,b,f,50,,,, 2,b,m,20,,1,,"
    snapshot, report = started(tmp_path, f"{HEAD} {rows}")
    people = snapshot.people()
    assert (people["spouse"][0], people["mother"][3]) == (people["id"][1], people["id"][2])
    assert "within each household" in report.attrs["warnings"]


def test_what_the_model_cannot_hold_is_changed_with_a_warning(tmp_path):
    table = "id,household,sex,age,care_level 1,1,m,16, 2,2,f,50,2 3,3,f,90+,3 4,4,f,70,"
    snapshot, report = started(tmp_path, table)
    people = snapshot.people()
    assert people["institution"].tolist() == [True, False, False, False]
    assert people["care_level"].tolist() == [0, 0, 3, 0]
    assert people["age"][2] >= 90
    for words in ("row 2: the model has no households", "row 3: care is left", "row 5: a blank"):
        assert words in report.attrs["warnings"]


def test_a_level_becomes_one_of_the_care_tables_states(tmp_path):
    rows = " ".join(f"{n},{n},f,85,{'要介護5' if n < 10 else 2}" for n in range(100))
    (tmp_path / "care.csv").write_text(
        "sex,age,from,to_none,to_care_1,to_care_2,to_care_5,to_dead\n"
        + "".join(f"all,65+,{s},.3,.1,.4,.1,.1\n" for s in ("none", "care_1", "care_2", "care_5")),
        encoding="utf-8",
    )
    changes = {"rates.care": str(tmp_path / "care.csv"), "care.entry": [1, 0, 0, 0]}
    snapshot, _ = started(tmp_path, f"id,household,sex,age,care_level {rows}", set=changes)
    states = snapshot.people()["care_state"]
    assert set(states[:10]) == {"care_5"}
    assert set(states[10:]) == {"care_1", "care_2"}
    assert (states[10:] == "care_2").mean() == pytest.approx(0.8, abs=0.13)
