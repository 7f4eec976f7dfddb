import re
from datetime import date

import pandas as pd
import pytest

from inahsim import limits
from inahsim.errors import InputError, InputWarning
from inahsim.files import Field, decode, read_table, require_unique
from tests.files.samples import CLEAN, POPULATION, RECORDS, rows, write, write_book

pytestmark = pytest.mark.filterwarnings("error")

CELLS = [line.split(",") for line in CLEAN.splitlines()]
EXPECTED = sorted((int(y), s, a, float(n)) for y, s, a, n in CELLS[1:])
JAPANESE = """年次,男女別,年齢（５歳階級）,人口（人）
平成22年,男,０～４歳,"２,５００"
平成22年,男,５歳以上,"61,000"
H22,女,0～4歳,"2,400"
H22.10.1,女性,5歳～,"64,000"
2015年,男性,0～4,"2,300"
平成27(2015)年,男,5歳以上,"60,000"
2015000000,女,0－4歳,"2,200"
2015年度,女,5+,"63,000"
"""

LAYOUTS = {
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": CLEAN.replace(",", ";"),
    "spaces after commas": CLEAN.replace(",", ", "),
    "single spaces": CLEAN.replace(",", " "),
    "aligned": "Population by year sex and age\n\n"
    + "".join("".join(f"{cell:>12}" for cell in line) + "\n" for line in CELLS)
    + "\nSource: made up, 2020\n",
    "aligned with spaces in cells": "".join(
        "".join(f"{cell:<14}" for cell in line) + "\n" for line in CELLS
    ).replace("5+        ", "5 and over"),
    "markdown": "".join(
        f"| {' | '.join(line)} |\n" for line in [CELLS[0], ["---"] * 4, *CELLS[1:]]
    ),
    "excel's delimiter line": "sep=;\n" + CLEAN.replace(",", ";"),
    "old mac": CLEAN.replace("\n", "\r"),
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16": JAPANESE.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "cp932": JAPANESE.encode("cp932"),
    "euc-jp": JAPANESE.replace("～", "〜").replace("－", "-").encode("euc_jp"),
    "titles and notes": "Table 1,,,\nYear:,2020,,\n***,not known,,\n,,,\n"
    + CLEAN.replace("\n2015,male,0", "\n,,,\n2015,male,0")
    + "Total,,,257400\n注：推計値,,,\n1) Includes foreigners, 2010\nCompiled by the city office\n",
    "margins": "".join(f",{line},\n" for line in CLEAN.splitlines()),
    "repeated header": CLEAN.replace("2015,male,0", "year,sex,age,population\n2015,male,0"),
    "row of units": CLEAN.replace("population\n", "population\n,,(years),(persons)\n"),
    "row of bare units": CLEAN.replace("population\n", "population\n,,years,persons\n"),
    "decimal commas in thousands": "year;sex;age;population (thousands)\n"
    + "".join(f"{y};{s};{a};{n / 1000:.1f}\n".replace(".", ",") for y, s, a, n in EXPECTED),
    "unit in the title": "（単位：千人）\nyear,sex,age,人口\n"
    + "".join(f"{y},{s},{a},{n / 1000}\n" for y, s, a, n in EXPECTED),
    "sexes as columns": """year,age,Male,Female
2010,0-4,2500,2400
2010,5+,61000,64000
2015,0-4,2300,2200
2015,5+,60000,63000
""",
    "years as columns": """sex,age,2010,2015
male,0-4,2500,2300
male,5+,61000,60000
female,0-4,2400,2200
female,5+,64000,63000
""",
    "ages as columns": """year,sex,0～4歳,5歳以上
2010,男,2500,61000
2010,女,2400,64000
2015,男,2300,60000
2015,女,2200,63000
""",
    "years over sexes": """,2010,,2015,
age,male,female,male,female
0-4,2500,2400,2300,2200
5+,61000,64000,60000,63000
""",
    "sexes over years": """年齢,男,,女,
,2010,2015,2010,2015
0-4,2500,2300,2400,2200
5+,61000,60000,64000,63000
""",
    "labels in the names": """age,pop_male_2010,pop_female_2010,pop_male_2015,pop_female_2015
0-4,2500,2400,2300,2200
5+,61000,64000,60000,63000
""",
    "japanese labels in the names": """元号,和暦（年）,年齢,男性人口,女性人口
平成,22,0-4,2500,2400
平成,22,5+,61000,64000
平成,27,0-4,2300,2200
平成,27,5+,60000,63000
""",
    "merged cells": """year,sex,age,population
2010,male,0-4,2500
,,5+,61000
,female,0-4,2400
,,5+,64000
2015,male,0-4,2300
,,5+,60000
,female,0-4,2200
,,5+,63000
""",
    "headings": """age,population
平成22年
男
0-4,2500
5+,61000
女
0-4,2400
5+,64000
平成27年
男
0-4,2300
5+,60000
女
0-4,2200
5+,63000
""",
    "stacked tables": """Population in 2010

age,male,female
0-4,2500,2400
5+,61000,64000

Population in 2015

age,male,female
0-4,2300,2200
5+,60000,63000
""",
    "measures in a column": "表章項目,時間軸（調査年）,男女_時系列,"
    "年齢 コード,年齢5歳階級,unit,value\n"
    + "".join(
        f"人口,{y}年,{s},100,{a},千人,{n / 1000}\n割合,{y}年,{s},100,{a},%,5\n"
        for y, s, a, n in EXPECTED
    ),
    "e-stat's wide form": ",,,/男女別 コード,1,2\n表章項目,時間軸(年次),年齢,/男女別,男,女\n"
    '人口【人】,2010年,0～4歳,,"2,500","2,400"\n人口【人】,2010年,5歳以上,,"61,000","64,000"\n'
    '人口【人】,2015年,0～4歳,,"2,300","2,200"\n人口【人】,2015年,5歳以上,,"60,000","63,000"\n',
    "r's row names": '"year" "sex" "age" "population"\n'
    + "".join(f'"{i}" {y} "{s}" "{a}" {n:g}\n' for i, (y, s, a, n) in enumerate(EXPECTED, 1)),
    "no name over the ages": """,2010,2010,2015,2015
,男,女,男,女
0-4,2500,2400,2300,2200
5+,61000,64000,60000,63000
""",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_clean_result(tmp_path, layout):
    folder = tmp_path / "人口 データ (新)"
    folder.mkdir()
    assert rows(read_table(write(folder, LAYOUTS[layout], "表 1.CSV"), POPULATION)) == EXPECTED


def test_rows_keep_their_numbers_and_what_is_left_out_is_counted(tmp_path):
    table = read_table(write(tmp_path, LAYOUTS["titles and notes"]), POPULATION)
    assert table.index.tolist() == [6, 7, 8, 9, 11, 12, 13, 14]
    assert table.attrs["source"] == "table.csv"
    assert table.attrs["skipped"] == {"titles": 3, "totals": 1, "notes": 3}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("61000", "6l000", "row 3, column 'population': '6l000' is not a number"),
        ("61000", "…", "row 3, column 'population': '…' gives no population"),
        ("61000", "61,000", "row 3: more cells than the 4 of the header"),
        ("61000", '"61000', "row 3: a quotation mark is not closed"),
        ("61000", "(61000)", "may or may not be negative"),
        ("male,5+,61000", "male,5月9日,61000", "a spreadsheet made a date"),
        ("2010,male,5+", ",male,5+", "row 3, column 'year': the cell gives no year"),
        ("2010,male,5+,61000", "2010", "row 3, column 'sex'"),
        ("2015,female,5+,63000", "2015,fem", "row 9, column 'sex'"),
        ("2010,male,5+", "2010-2014,male,5+", "is not a single year"),
        ("population", "populaton", "--column population=populaton"),
        (CLEAN, "", "there is nothing in it"),
        (CLEAN, "year,sex,age,population\n", "no rows of data"),
        (CLEAN, "<!DOCTYPE html><p>Sign in", "a web page"),
        (CLEAN, "%PDF-1.7", "a PDF"),
        (CLEAN, "PK\x03\x04 cut short", "not a workbook that can be opened"),
    ],
)
def test_faults_are_named(tmp_path, old, new, message):
    with pytest.raises(InputError, match=re.escape(message)) as caught:
        read_table(write(tmp_path, CLEAN.replace(old, new, 1)), POPULATION)
    assert str(caught.value).startswith("table.csv")


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [
        ("age;population\n0;1.234\n1;987\n", 1.234, 1234),
        ("age;population\n0;1,234\n1;987\n", 1234, 1.234),
        ("age,population\n0,1.234\n1,987\n", 1.234, 1234),
        ('age,population_thousands\n0,"1,234"\n1,987\n', 1234000, 1234),
    ],
)
def test_a_doubtful_decimal_mark_is_asked_for(tmp_path, text, point, comma):
    path = write(tmp_path, text)
    with pytest.raises(InputError, match=r"row 2.*--where decimal=comma"):
        read_table(path, POPULATION[2:])
    for mark, value in (("point", point), ("comma", comma)):
        assert read_table(path, POPULATION[2:], where={"decimal": mark}).population[2] == value


def test_other_numbers_settle_the_decimal_mark(tmp_path):
    path = write(tmp_path, "age;population;share\n0;1.234;0,5\n")
    assert read_table(path, POPULATION[2:]).population[2] == 1234


def test_mixed_decimal_marks_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"row 3.*use one throughout"):
        read_table(write(tmp_path, "age;population\n0;0.5\n1;0,5\n"), POPULATION[2:])


def test_records(tmp_path):
    text = "個人番号,性別,生年月日,要介護度\n"
    text += "007,1,S20.4.1,要介護１\n12.0,2,1950/1/31,\nx,女,3250131,自立\n"
    table = read_table(write(tmp_path, text), RECORDS)
    assert table.id.tolist() == ["007", "12", "x"]
    assert table.sex.tolist() == ["male", "female", "female"]
    assert table.birth_date.dt.date.tolist() == [date(1945, 4, 1), *[date(1950, 1, 31)] * 2]
    assert table.level.fillna("").tolist() == ["care_1", "", "none"]
    assert "weight" not in table


@pytest.mark.parametrize("last", ["3", "P 3,male", "3,,1950-01-01,none", "3,不詳,1950-01-01,none"])
def test_no_person_is_dropped_or_filled_in(tmp_path, last):
    with pytest.raises(InputError, match="row 3"):
        read_table(write(tmp_path, f"id,sex,born,level\n1,m,1950-01-01,none\n{last}\n"), RECORDS)


def test_the_order_of_day_and_month_is_never_guessed(tmp_path):
    text = "id,sex,born,level\n1,m,01/02/1950,none\n"
    with pytest.raises(InputError, match=r"row 2.*--where dates=dmy"):
        read_table(write(tmp_path, text), RECORDS)
    stated = read_table(write(tmp_path, text), RECORDS, where={"dates": "dmy"})
    shown = read_table(write(tmp_path, text + "2,f,12/31/1950,none\n"), RECORDS)
    assert (stated.birth_date[2].month, shown.birth_date[2].month) == (2, 1)


def test_dashes_and_unknown_ages_are_reported(tmp_path):
    with pytest.warns(InputWarning) as caught:
        table = read_table(write(tmp_path, "age,人口\n0,5\n1,－\n不詳,3\n"), POPULATION[2:])
    assert table.population.tolist() == [5, 0]
    assert "1 row(s) of unknown age, from row 4" in str(caught[0].message)
    assert "1 dash(es) as 0, from row 3" in str(caught[1].message)


def test_blank_cells_of_aligned_text_stay_in_their_columns(tmp_path):
    text = "id   mother   father\n1\n2             1\n3    2        1\n4    2        1\n"
    fields = [Field(name, "text", blanks=True) for name in ("id", "mother", "father")]
    table = read_table(write(tmp_path, text), fields).fillna("")
    assert rows(table)[:3] == [("1", "", ""), ("2", "", "1"), ("3", "2", "1")]


AREAS = "code,都道府県,age,population\n05,秋田県,0,1\n05,秋田県,1,2\n13,東京都,0,3\n13,東京都,1,4\n"


@pytest.mark.parametrize("where", [{"都道府県": "秋田県"}, {"area": "秋田県"}, {"code": "5"}])
def test_where_selects_by_header_or_by_usual_name(tmp_path, where):
    table = read_table(write(tmp_path, AREAS), POPULATION[2:], where=where, keep_other=True)
    assert table.population.tolist() == [1, 2]
    assert table.code.tolist() == ["05", "05"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"where": {"area": "秋田"}}, "choose from '秋田県', '東京都'"),
        ({"where": {"town": "x"}}, "'town', which is not a column"),
        ({"where": {"sheet": "1"}}, "has no sheets"),
        ({"where": {"decimal": "x"}}, "choose from point, comma"),
        ({"where": {"encoding": "x"}}, "not an encoding"),
        ({"where": {"header": "99"}}, "no header here"),
        ({"columns": {"population": "n"}}, "'n', which is not a column"),
        ({"columns": {"qx": "code"}}, "choose from age, population"),
    ],
)
def test_wrong_options_are_named(tmp_path, options, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_table(write(tmp_path, AREAS), POPULATION[2:], **options)


def test_repeated_keys_name_the_column_that_parts_them(tmp_path):
    table = read_table(write(tmp_path, AREAS), POPULATION[2:], keep_other=True)
    with pytest.raises(InputError, match="--where 都道府県=秋田県"):
        require_unique(table, ["age"])
    with pytest.raises(InputError, match="row 4: age 0 is already given in row 2"):
        require_unique(table[["age", "population"]], ["age"])


def test_rival_columns_are_asked_about(tmp_path):
    path = write(tmp_path, "age,人口(総人口),人口(日本人)\n0,10,9\n")
    with pytest.raises(InputError, match="--column population=HEADER"):
        read_table(path, POPULATION[2:])
    assert (
        read_table(path, POPULATION[2:], columns={"population": "人口(日本人)"}).population[2] == 9
    )


def test_workbook_cells(tmp_path):
    sheet = [["id", "sex", "born", "level", "weight"], [12, "男", date(1950, 1, 2), 3, 1.234]]
    table = read_table(write_book(tmp_path, {"notes": [["Made up"]], "data": sheet}), RECORDS)
    assert rows(table) == [("12", "male", pd.Timestamp("1950-01-02"), "3", 1.234)]


def test_sheets_of_different_sexes_are_joined(tmp_path):
    sheets = {
        name: [["year", "age", "population"]] + [[y, a, n] for y, s, a, n in EXPECTED if s == sex]
        for name, sex in (("男", "male"), ("女", "female"))
    }
    assert rows(read_table(write_book(tmp_path, sheets), POPULATION)) == EXPECTED
    sheets["女"][0][1] = "?"
    with pytest.warns(InputWarning, match="sheet '女': left out"):
        read_table(write_book(tmp_path, sheets), POPULATION)


def test_sheets_of_variants_are_asked_about(tmp_path):
    path = write_book(tmp_path, {"high": CELLS[:3], "low": CELLS})
    with pytest.raises(InputError, match="--where sheet=NAME"):
        read_table(path, POPULATION)
    assert rows(read_table(path, POPULATION, where={"sheet": "low"})) == EXPECTED


def test_limits(tmp_path, monkeypatch):
    book = write_book(tmp_path, {"data": CELLS * 200})
    monkeypatch.setattr(limits, "MAX_ROWS", 5)
    for path in (write(tmp_path, CLEAN), book):
        with pytest.raises(InputError, match="limit of 5"):
            read_table(path, POPULATION)
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 2 * book.stat().st_size)
    for path in (write(tmp_path, CLEAN * 1000), book):
        with pytest.raises(InputError, match="bytes"):
            read_table(path, POPULATION)


def test_a_stray_cell_in_the_far_corner_is_refused_before_it_fills_the_memory(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(limits, "available_memory", lambda: 10**7)
    path = write_book(tmp_path, {"data": [*CELLS, *[[]] * 5000, [None] * 1000 + ["x"]]})
    with pytest.raises(InputError, match="delete stray cells"):
        read_table(path, POPULATION)


def test_decode(tmp_path):
    assert decode(write(tmp_path, "題 = 1\r\n".encode("cp932"))) == "題 = 1\n"
    with pytest.warns(InputWarning, match="Windows-1252"):
        assert decode(write(tmp_path, "0–4".encode("cp1252"))) == "0–4"
    with pytest.raises(InputError, match="no such file"):
        decode(tmp_path / "absent")
    with pytest.raises(InputError, match="a folder"):
        decode(tmp_path)


def test_a_field_named_for_its_unit_comes_in_that_unit(tmp_path):
    path = write(tmp_path, "age,percent,share (%)\n0,12.5%,12.5%\n1,12.5,12.5\n")
    table = read_table(path, [Field("percent", "number"), Field("share", "number")])
    assert rows(table) == [(12.5, 0.125)] * 2


def test_a_column_of_units(tmp_path):
    text = "age,population,unit\n0,1.5,thousands\n1,2,thousands\n"
    assert read_table(write(tmp_path, text), POPULATION[2:]).population.tolist() == [1500, 2000]
    with pytest.raises(InputError, match="mix the units"):
        read_table(write(tmp_path, text + "2,900,persons\n"), POPULATION[2:])


def test_percent_in_a_workbook_may_be_a_fraction(tmp_path):
    path = write_book(tmp_path, {"a": [["age", "prevalence (%)"], [65, 0.12]]})
    fields = [Field("prevalence", "number")]
    with pytest.raises(InputError, match=r"unit\.prevalence=one"):
        read_table(path, fields)
    assert read_table(path, fields, where={"unit.prevalence": "one"}).prevalence[2] == 0.12


@pytest.mark.parametrize(
    ("text", "where"),
    [
        ("variant,age,population\nlow,0,9\n,1,9\nhigh,0,1\n,1,2\n", {"variant": "high"}),
        ("age,population\nlow\n2010\n0,9\n1,9\nhigh\n0,1\n1,2\n", {"heading": "high"}),
    ],
)
def test_a_label_written_once_selects_its_whole_group(tmp_path, text, where):
    table = read_table(write(tmp_path, text), POPULATION[2:], where=where)
    assert table.population.tolist() == [1, 2]


def test_early_day_numbers_and_marks_for_no_date(tmp_path):
    fields = [Field("id", "text"), *(Field(n, "date", blanks=True) for n in ("birth", "death"))]
    text = "id,birth,death\n1,9536,40452\n2,9537,99999999\n3,9538,9999-12-31\n4,9539,0\n"
    with pytest.warns(InputWarning, match="Excel's day numbers"):
        table = read_table(write(tmp_path, text), fields)
    assert table.birth[2].date() == date(1926, 2, 8)
    assert table.death.isna().tolist() == [False, True, True, True]
    with pytest.raises(InputError, match="'1926' is not a date"):
        read_table(write(tmp_path, "id,birth,death\n1,1926,40452\n"), fields)
