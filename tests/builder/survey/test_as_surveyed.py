"""Files as surveys and archives write them. Each message's advice is followed."""

import re
import shlex

import pytest

from inahsim import InputError, load_population
from inahsim.builder.start import plan_start
from inahsim.builder.survey.reading import read_records
from inahsim.builder.survey.relations import Relation, relation_named
from inahsim.rates.step import CareStates
from inahsim.settings import Settings
from tests.builder.survey.own import started, written
from tests.cli.test_initpop import status_of

IPUMS = "SERIAL,PERNUM,PERWT,MOMLOC,POPLOC,SPLOC,SEX,AGE"
JAPANESE = "世帯番号,続柄,性別,年齢"
STATES = CareStates(("0", "1", "2", "3"), (0, 1, 2, 3), (True, True, False, False))


def read(folder, table, **where):
    """The records and their warnings, without the work of imputing."""
    records = read_records(written(folder, table), STATES, where=where, columns={})
    return records.people, "\n".join(records.notes)


def at_home(snapshot, link):
    """The age of each person's spouse or parent, by the person's age, if they live together."""
    people = snapshot.people()
    pairs = people.merge(people, left_on=[link, "household"], right_on=["id", "household"])
    return dict(zip(pairs["age_x"], pairs["age_y"], strict=True))


pytestmark = pytest.mark.filterwarnings("ignore::inahsim.InputWarning")


def test_ipums_pointers_and_weights(tmp_path):
    rows = "1,1,100,0,0,0,1,52 1,2,100,0,0,0,2,49 2,1,100,0,0,2,1,70 2,2,100,0,0,1,2,45"
    snapshot, _ = started(tmp_path, f"{IPUMS} {rows} 2,3,100,2,1,0,1,10")
    assert snapshot.people()["weight"].sum() == 500
    assert at_home(snapshot, "spouse") == {70: 45, 45: 70}
    assert (at_home(snapshot, "mother"), at_home(snapshot, "father")) == ({10: 45}, {10: 70})


def test_pointers_of_0_rule_out_a_couple_who_both_are_married(tmp_path):
    table = f"{IPUMS},MARST 1,1,9,0,0,0,1,52,2 1,2,9,0,0,0,2,49,2"
    assert at_home(started(tmp_path, table, where={"codes": "ipums-usa"})[0], "spouse") == {}


def test_pointers_that_the_model_cannot_hold_are_changed_with_a_warning(tmp_path):
    rows = "1,1,9,0,0,2,1,40,1,1 1,2,9,0,0,1,1,41,1,1 2,1,9,0,0,2,1,50,4,1 2,2,9,0,0,1,2,30,6,1"
    table = f"{IPUMS},MARST,GQ {rows} 2,3,9,2,1,0,2,22,6,1 3,1,9,0,0,0,2,9,6,3"
    snapshot, report = started(tmp_path, table, where={"codes": "ipums-usa"})
    assert at_home(snapshot, "spouse") == {50: 30, 30: 50}
    assert (at_home(snapshot, "mother"), at_home(snapshot, "father")) == ({}, {22: 50})
    assert snapshot.people()["institution"].tolist() == [False] * 5 + [True]
    for words in ("couples of one sex", "read as married", "step-parent"):
        assert words in report.attrs["warnings"]


def test_relationships_overrule_ages(tmp_path):
    rows = "1,世帯主,男,52 1,兄弟姉妹,女,49 2,世帯主,男,70 2,配偶者,女,45 2,子,男,10"
    snapshot, _ = started(tmp_path, f"{JAPANESE} {rows} 3,世帯主,男,33 3,同居人,女,30")
    assert at_home(snapshot, "spouse") == {70: 45, 45: 70}
    assert (at_home(snapshot, "mother"), at_home(snapshot, "father")) == ({10: 45}, {10: 70})
    parents = snapshot.people()[["mother", "father"]].to_numpy(int)
    assert parents[0].tolist() == parents[1].tolist()


FAMILY = [(1, 60), (2, 58), (2, 85), (1, 34), (2, 31), (2, 32), (2, 5)]


@pytest.mark.parametrize(
    ("words", "where"),
    [
        ("世帯主 世帯主の配偶者 配偶者の父母 子 子 子の配偶者 孫", {}),
        ("本人 妻 妻の母 長男 二女 長男の妻 子の子", {}),
        ("Head Wife Mother-in-law Son Daughter Daughter-in-law Granddaughter", {}),
        ("01 02 08 03 03 04 05", {"codes": "cslc"}),
        ("1 2 6 3 3 4 9", {"codes.relationship": "ipums-usa"}),
        ("0 1 7 2 2 3 4", {"codes.relationship": "0:本人,1:妻,2:子,3:嫁,4:孫,7:義母"}),
    ],
)
def test_one_family_in_any_wording(tmp_path, words, where):
    rows = [f"1,{word},{s},{age}" for word, (s, age) in zip(words.split(), FAMILY, strict=True)]
    snapshot, report = started(tmp_path, " ".join([JAPANESE, *rows]), where=where)
    assert at_home(snapshot, "spouse") == {60: 58, 58: 60, 34: 32, 32: 34}
    assert at_home(snapshot, "mother") == {58: 85, 34: 58, 31: 58, 5: 32}
    assert at_home(snapshot, "father") == {34: 60, 31: 60, 5: 34}
    assert not report.attrs["warnings"]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        *(("妻(未届)", "SPOUSE"), ("妻の子", "STEPCHILD"), ("子の子の子", "GREAT_GRANDCHILD")),
        *(("2男", "CHILD"), ("07_世帯主の父母", "PARENT"), ("父の兄", "OTHER_RELATIVE")),
        *(("その他の親族", "OTHER_RELATIVE"), ("その他(親族以外)", "NON_RELATIVE")),
    ],
)
def test_words(text, name):
    assert relation_named(text) is Relation[name]


def test_a_stepchild_is_not_the_heads_and_a_grandchild_not_an_unmarried_aunts(tmp_path):
    rows = "1,世帯主,男,50,有配偶 1,妻,女,45,有配偶 1,妻の子,男,20,未婚"
    rows += " 2,世帯主,女,66,死別 2,子,女,38,未婚 2,子,男,41,離別 2,孫,男,10,未婚"
    snapshot, _ = started(tmp_path, f"{JAPANESE},配偶関係 {rows}")
    assert at_home(snapshot, "mother") == {20: 45, 38: 66, 41: 66}
    assert at_home(snapshot, "father") == {10: 41}


def test_codes_of_an_unnamed_survey_do_not_marry_the_head_to_a_sibling(tmp_path):
    snapshot, report = started(tmp_path, f"{JAPANESE} 1,1,男,52 1,10,女,49 2,1,男,70 2,2,女,45")
    assert at_home(snapshot, "spouse") == {70: 45, 45: 70}
    assert "1 is read as the head" in report.attrs["warnings"]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("1,0,男,52 1,1,女,49", "shows no head"),
        ("1,世帯主,男,52 1,家族,女,49", "'家族' is no known relationship"),
        ("1,世帯主,男,52 1,配偶者,男,49", "spouse is not linked"),
        ("1,世帯主,男,52 1,子,男,45", "less than 12 years older"),
        ("1,世帯主,男,52 2,子,男,25", "row 3: the household has no head"),
    ],
)
def test_a_relationship_that_is_not_followed_is_named(tmp_path, rows, words):
    assert words in read(tmp_path, f"{JAPANESE} {rows}")[1]


@pytest.mark.parametrize(
    ("table", "households"),
    [
        ("地区番号,世帯番号,id 101,1,1 101,1,2 102,1,3 102,2,4", [0, 0, 1, 2]),
        ("都道府県,単位区,世帯番号 1,1,1 1,2,1 2,1,1 01,1,01", [0, 1, 2, 0]),
        ("district,household,id a,1,1 a,2,2 a,3,3 b,1,1", [0, 1, 2, 3]),
        ("市区町村,世帯番号,id 北,1,1 ,1,2 南,2,3 南,3,4", [0, 0, 1, 2]),
    ],
)
def test_household_numbers_that_start_again(tmp_path, table, households):
    header, *rows = table.split()
    people, notes = read(tmp_path, " ".join([f"{header},sex,age", *(f"{r},m,40" for r in rows)]))
    assert (people.household[1:] - people.household[1]).tolist() == households
    assert len(set(people.key[1:])) == len(rows)
    assert ("start again" in notes) == header.startswith(("地区", "都道府県"))


@pytest.mark.parametrize(
    ("header", "values", "where", "levels"),
    [
        ("要介護度", "1 2 3 4 5 0", {}, [2, 2, 2, 3, 3, 0]),
        ("要介護度", "01 02 要支援2", {}, [2, 2, 1]),
        ("要介護状態区分コード", "1 12 13 21 24", {}, [0, 1, 1, 2, 3]),
        ("要介護度", "1 2 3 5 6", {"codes": "cslc"}, [1, 1, 2, 2, 3]),
        ("要介護度", "1 2 3", {"codes.care_level": "levels"}, [1, 2, 3]),
        ("care_level", "1 2 3", {}, [1, 2, 3]),
        ("care_level", "1 4", {"codes.care_level": "grades"}, [2, 3]),
    ],
)
def test_care_grades_as_numbers(tmp_path, header, values, where, levels):
    rows = [f"{n},f,80,{value}" for n, value in enumerate(values.split())]
    people, _ = read(tmp_path, " ".join([f"household,sex,age,{header}", *rows]), **where)
    assert people.level[1:].tolist() == levels


@pytest.mark.parametrize(
    ("table", "column", "expected"),
    [
        ("班,household,sex,age a,1,m,50 a,2,f,48 b,1,m,80 b,2,f,30", "household", [1, 2, 3, 4]),
        ("YEAR,SERIAL,PERNUM,SEX,AGE 2010,1,1,1,50 2015,1,1,2,70", "age", [50]),
        ("household,sex,age,要介護度 1,f,80,1 2,f,80,7", "care_level", [1, 3]),
        ("household,sex,age,配偶関係 1,f,80,3", "marital_status", ["widowed"]),
        ("household,sex,age,配偶者の有無 1,f,80,4", "marital_status", ["divorced"]),
    ],
)
def test_advice_works_when_followed(tmp_path, capsys, table, column, expected):
    out = tmp_path / "own.h5"
    words = "initpop", "fukawa-2012", "--from", written(tmp_path, table), "--out", out
    status_of(*words)
    options = shlex.split(re.search(r"--(?:where|column) \S+", capsys.readouterr().err)[0])
    assert status_of(*words, "--overwrite", *options) == 0
    assert "warning" not in capsys.readouterr().err
    assert load_population(out).people()[column].tolist() == expected


def test_in_a_run_the_advice_is_a_setting(tmp_path):
    path = written(tmp_path, "household,sex,age,要介護度 1,f,80,7")
    changes = [f"initpop.records={path}"]
    with pytest.raises(InputError) as caught:
        plan_start(Settings().changed(changes))
    changes.append(re.search(r"where\.records\.\S+", str(caught.value))[0])
    assert plan_start(Settings().changed(changes)).persons == 1


@pytest.mark.parametrize(
    ("table", "where", "words"),
    [
        (f"{JAPANESE} 1,世帯主,男,52 1,世帯主,男,80", {}, "has its head already, in row 2"),
        ("地区,世帯番号,sex,age 1,1,m,40 ,1,f,40 2,1,m,40", {}, "row 3, column '地区': is blank"),
        (f"{IPUMS} 1,1,9,0,0,2,1,52 2,2,9,0,0,0,2,49", {}, "nobody in this household has the id"),
        ("household,sex,age,spouse 1,m,40,2 1,f,40,1", {}, "--column id=HEADER"),
        ("household,sex,age 1,m,40 #REF!,f,40", {}, "row 3.*a spreadsheet's error"),
        ("serial,sex,age 1,m,40", {}, "missing for household"),
        (f"{JAPANESE} 1,1,男,52", {"codes": "jgss"}, "choose from cslc"),
        (f"{JAPANESE} 1,1,男,52", {"codes.sex": "cslc"}, "names no column with codes"),
        (f"{JAPANESE} 1,1,男,52", {"codes.relationship": "1"}, "gives no codes"),
    ],
)
def test_what_cannot_be_read_is_refused_by_cause(tmp_path, table, where, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, table, **where)


def test_the_command_says_which_columns_it_used_and_ignored(tmp_path, capsys):
    table = f"{IPUMS},HHWT,RELATE,MARST,INCTOT,attribute_x 1,1,100,0,0,0,1,52,90,1,6,5,a"
    path = written(tmp_path, table)
    assert status_of("initpop", "fukawa-2012", "--from", path, "--out", tmp_path / "a.h5") == 0
    used, ignored, *_ = capsys.readouterr().err.splitlines()
    assert set(re.findall("[A-Z]{3,}|attribute_x", used)) == {*IPUMS.split(","), "attribute_x"}
    assert set(re.findall(r"'(\w+)'", ignored)) == {"HHWT", "RELATE", "MARST", "INCTOT"}
