"""Made-up numbers in the layouts of real publishers."""

import bz2
import gzip
import io
import lzma
import zipfile

import numpy as np
import pytest

from inahsim import limits
from inahsim.errors import InputError, InputWarning
from inahsim.files import import_table
from tests.files.samples import (
    ALIVE,
    BANDS,
    MEN,
    QX,
    WOMEN,
    expectancy,
    lines,
    write,
    write_book,
)

pytestmark = pytest.mark.filterwarnings(
    "error", "ignore:.*(whose rows are|a large share of the rows is) left out"
)

PEOPLE = list(zip(BANDS, MEN, WOMEN, strict=True))
HALVES = list(zip(PEOPLE[:9], PEOPLE[9:], strict=True))
PLAIN = [f"{5 * i}-{5 * i + 4}" for i in range(17)] + ["85+"]
M, W = sum(MEN), sum(WOMEN)
SEXES = (("男", MEN), ("女", WOMEN))

POPULATIONS = {
    "the Statistics Bureau's, in two languages": lines(
        ["", "第１表 年齢、男女別人口及び人口性比－総人口、日本人人口（2020年10月1日現在）"],
        ["", "Table 1. Population by Age and Sex, October 1, 2020"],
        [],
        ["", "総  人  口", "", "", "日本人人口", "", ""] * 2,
        ["", "Total population", "", "", "Japanese population", "", ""] * 2,
        ["年    齢", *[""] * 6] * 2,
        ["Age", *["男", "女", "人口性比"] * 2] * 2,
        ["", *["Male", "Female", "Sex ratio"] * 2] * 2,
        [],
        ["総  数 Total", M, W, 95.1, M - 9, W - 9, 95.2],
        *([a, m, w, 99, 1, 1, 99, b, n, x, 99, 1, 1, 99] for (a, m, w), (b, n, x) in HALVES),
        [*[""] * 7, "（再掲） Regrouped"],
        [*[""] * 7, "15歳未満", sum(MEN[:3]), sum(WOMEN[:3]), 99, 1, 1, 99],
        [*[""] * 7, "割合（％）"],
        [*[""] * 7, "15歳未満", 12.5, 11.5, "-", 12.1, 11.1, "-"],
    ),
    "groups named over their middle column": lines(
        ["2020年"],
        ["", "", "日本人人口", "", "", "総人口", ""],
        ["年齢", *["計", "男", "女"] * 2],
        *([a, 2, 1, 1, m + w, m, w] for a, m, w in PEOPLE),
    ),
    "a panel for each sex": lines(
        ["男（2020年）", "", "", "女（2020年）"],
        ["年齢", "人口", "", "年齢", "人口"],
        *([a, m, "", a, w] for a, m, w in PEOPLE),
    ),
    "panels with the sex in their corner": lines(
        ["男", "2020年", "", "女", "2020年"], *([a, m, "", a, w] for a, m, w in PEOPLE)
    ),
    "blocks with the sex in their corner": lines(
        *(
            row
            for sex, people in (("男女計", np.add(MEN, WOMEN)), *SEXES)
            for row in (
                [sex, "2020年"],
                ["総数", sum(people)],
                *zip(BANDS, people, strict=True),
                [],
            )
        )
    ),
    "sexes among the ages, with their totals": lines(
        ["区分", "令和２年"],
        ["総数", M + W],
        *([a, m + w] for a, m, w in PEOPLE),
        *(row for s, p in SEXES for row in ([s, sum(p)], *zip(BANDS, p, strict=True))),
    ),
    "an age in four cells": lines(
        ["年", "年齢", "", "", "", "男", "女"],
        *([2020, 5 * i, "～", 5 * i + 4, "歳" * (not i), MEN[i], WOMEN[i]] for i in range(17)),
        [2020, 85, "", "", "歳以上", MEN[-1], WOMEN[-1]],
    ),
    "a row of units": lines(
        ["年", "年齢", "男", "女"],
        ["", "歳", "千人", "千人"],
        *([2020, a, m / 1000, w / 1000] for a, m, w in PEOPLE),
    ),
    "a unit over the first column only": lines(
        ["年", "年齢", "男(千人)", "女"], *([2020, a, m / 1000, w / 1000] for a, m, w in PEOPLE)
    ),
    "two units in the title": lines(
        ["2020年 (単位：千人、％)"],
        ["年齢", "男", "女", "構成比"],
        *([a, m / 1000, w / 1000, 5.5] for a, m, w in PEOPLE),
    ),
    "a total beside the sexes": lines(
        ["year", "age", "population", "male", "female"],
        *([2020, a, m + w, m, w] for a, m, w in PEOPLE),
    ),
    "sex and age in one label": lines(
        ["男女・年齢", "2020年"],
        *([f"{s}_{a}", n] for s, p in SEXES for a, n in zip(BANDS, p, strict=True)),
    ),
    "sex, age and measure in one header": lines(
        ["調査年", *(f"{a}人口（{s}）【人】" for s, _ in SEXES for a in BANDS)],
        ["2020年度", *MEN, *WOMEN],
    ),
    "names made for programs": lines(
        ["year", *(f"pop_{a}_{s}".replace("-", "_") for s in ("male", "female") for a in PLAIN)],
        [2020, *MEN, *WOMEN],
    ).replace("+", "_plus"),
    "the census, with codes and nationalities": lines(
        ["令和２年国勢調査 人口等基本集計"],
        ["国籍総数か日本人", "男女", "年齢", "人口"],
        *(
            [nationality, f"{code}_{sex}", f"{i + 1:02}_{BANDS[i]}", people[i] - less]
            for nationality, less in (("1_うち日本人", 5), ("0_国籍総数", 0))
            for code, (sex, people) in enumerate(SEXES, 1)
            for i in range(18)
        ),
    ),
    "the census's workbook": lines(
        ["令和２年国勢調査 人口等基本集計"],
        ["", "表章項目", *["人口"] * 19, "平均年齢"],
        ["", "事項名", *["年齢"] * 19],
        ["", "項目名", "00_総数", *(f"{i + 1:02}_{band}" for i, band in enumerate(BANDS))],
        ["", "階層レベル", *[1] * 19],
        ["", "表章単位", *["人"] * 19, "歳"],
        ["男女", "地域名"],
        *([f"{i}_{s}", "00000_全国", sum(p), *p, 47.1] for i, (s, p) in enumerate(SEXES, 1)),
    ),
    "a city's panels under a date, with summaries": lines(
        [*[""] * 5, "令和2年4月1日現在"],
        ["年齢", "男", "女"] * 2,
        *([*left, *right] for left, right in HALVES),
        ["", "", "", "年少人口（0～14歳）", 2, 1],
        ["", "", "", "平均年齢", 44.1, 45.3],
    ),
    "e-Stat, with two dimensions across": lines(
        ["", "", "", "/人口 コード", 1, 1, 1, 2, 2, 2],
        ["", "", "", "/人口", *["日本人人口"] * 3, *["総人口"] * 3],
        ["表章項目", "時間軸（年）", "年齢各歳", "/男女別・性比", *["男", "女", "人口性比"] * 2],
        *(["人口【千人】", "2020年", a, "", 1, 1, 9, m / 1e3, w / 1e3, 9] for a, m, w in PEOPLE),
    ),
    "the United Nations' CSV": lines(
        ["LocID", "Location", "VarID", "Time", "AgeGrp", "AgeGrpStart", "PopMale", "PopFemale"],
        *([1, "A", 2, 2020, PLAIN[i], 5 * i, MEN[i] / 1e3, WOMEN[i] / 1e3] for i in range(18)),
    ),
    "starts of bands": lines(
        ["year", "age", "male", "female"], *([2020, 5 * i, MEN[i], WOMEN[i]] for i in range(18))
    ),
    "bands that run on": lines(
        ["年", "年齢", "男", "女"], *([2020, f"{5 * i}歳～", MEN[i], WOMEN[i]] for i in range(18))
    ),
    "intervals": lines(
        ["year", "age", "male", "female"],
        *([2020, f"{5 * i}–{5 * i + 5}", MEN[i], WOMEN[i]] for i in range(17)),
        [2020, "85+", MEN[-1], WOMEN[-1]],
    ),
    "measures under headings": lines(
        ["年齢", "男", "女"],
        ["人口（千人）"],
        *([a, m / 1000, w / 1000] for a, m, w in PEOPLE),
        ["割合（％）"],
        *([a, 5.5, 5.5] for a in BANDS),
    ).replace("年齢", "令和2年10月1日現在\n年齢"),
}


def by_band(table):
    assert table.year.unique().tolist() == [2020]
    sums = table.groupby(["sex", table.age.clip(upper=85) // 5]).population.sum()
    return [*sums["male"], *sums["female"]]


@pytest.mark.parametrize("layout", POPULATIONS)
def test_populations(tmp_path, layout):
    table = import_table("population", write(tmp_path, POPULATIONS[layout]))
    assert by_band(table) == pytest.approx([*MEN, *WOMEN])


def test_the_united_nations_workbook(tmp_path):
    sheet = [
        ["World Population Prospects 2024"],
        ["File POP/02-2: Male population by five-year age group, 1950-2100 (thousands)"],
        ["", "", "", "", "", "Male population by five-year age group (thousands)"],
        ["Index", "Variant", "Region, subregion, country or area *", "Type", "Year", *PLAIN],
        [1, "Estimates", "Regions", "Label/Separator", "", *["..."] * 18],
        [2, "Estimates", "Nowhere", "Country/Area", 2020, *(m / 1000 for m in MEN)],
    ]
    path = write_book(tmp_path, {"Estimates": sheet, "NOTES": [["(1) Made up"]]})
    table = import_table("population", path, where={"area": "Nowhere"})
    assert table.groupby("sex").population.sum().to_dict() == pytest.approx({"male": M})


def test_one_of_two_dates_across_is_chosen(tmp_path):
    text = lines(
        ["", "2020年10月1日現在（概算値）", "", "2020年5月1日現在（確定値）", ""],
        ["年齢階級", "総人口（万人）", "", "総人口（千人）", ""],
        ["", *["男", "女"] * 2],
        *([a, 3, 3, m / 1000, w / 1000] for a, m, w in PEOPLE),
    )
    table = import_table("population", write(tmp_path, text), where={"year": "2020年5月"})
    assert by_band(table) == pytest.approx([*MEN, *WOMEN])


def test_birth_rates_beside_births_and_over_their_total(tmp_path):
    rates = dict(zip(PLAIN[3:10], [0.004, 0.03, 0.08, 0.1, 0.05, 0.01, 0.001], strict=True))
    rows = [*([a, 3 * r, r] for a, r in rates.items()), ["合計特殊出生率", "", 1.375]]
    table = import_table("fertility", write(tmp_path, lines(["Age", "Births", "ASFR"], *rows)))
    assert table.births_per_woman.sum() == pytest.approx(1.375)


def test_districts_are_added_up_unless_one_is_their_sum(tmp_path):
    header = ["地域名", "調査年月日", *(f"{a}の{s}性" for s, _ in SEXES for a in BANDS)]
    rows = [[name, "2020/4/1", *MEN, *WOMEN] for name in "東西南"]
    where = {"sum": "地域名"}
    table = import_table("population", write(tmp_path, lines(header, *rows)), where=where)
    assert by_band(table) == pytest.approx(3 * np.array([*MEN, *WOMEN]))
    rows.append(["架空市", "2020/4/1", *(3 * n for n in (*MEN, *WOMEN))])
    with pytest.raises(InputError, match=r"'架空市' .* is already the sum"):
        import_table("population", write(tmp_path, lines(header, *rows)), where=where)


INFANCY = ["0週", 1, 2, 3, 4, "2月", 3, 6]
STARTS = [0, 1, *range(5, 105, 5)]
LIFE_TABLES = {
    "units of age written once": lines(
        ["第23回 生命表（男）"],
        ["年齢", "生存数", "生存率", "死亡率", "平均余命", "定常人口", ""],
        ["x", "lx", "npx", "nqx", "ex", "nLx", "Tx"],
        *([a, 99_999, 0.9999, 0.0001, 80, 1, 1] for a in INFANCY),
        *(
            [a or "0年", 1e5 * ALIVE[a], 1 - QX[a], QX[a], expectancy(QX[a:]), 1, 1]
            for a in range(110)
        ),
    ),
    "sexes side by side, of different lengths": lines(
        ["", "女", "", "", "男", ""],
        ["年齢", "死亡率", "生存数"] * 2,
        *([a, QX[a] / 2, "", *([a, QX[a], ""] if a < 105 else [])] for a in range(110)),
    ),
    "the United Nations' headers": lines(
        ["Male abridged life table"],
        ["Period", "Age (x)", "Age interval (n)", "Probability of dying q(x,n)"],
        *(
            ["2015-2020", a, b - a, 1 - ALIVE[b] / ALIVE[a]]
            for a, b in zip(STARTS, [*STARTS[1:], 120], strict=True)
        ),
    ),
    "deaths of three years": lines(
        ["性別", "年齢", "人口", "死亡数（3年間）"],
        *(["男", a, 1e5, 3e5 * QX[a] / (1 - QX[a] / 2)] for a in range(105)),
    ),
    "a unit in the title": lines(
        ["年齢別死亡率 人口10万対"],
        ["年齢", "男"],
        *([a, 1e5 * QX[a] / (1 - QX[a] / 2)] for a in range(105)),
    ),
}


@pytest.mark.parametrize("layout", LIFE_TABLES)
def test_life_tables(tmp_path, layout):
    table = import_table("mortality", write(tmp_path, LIFE_TABLES[layout]))
    assert expectancy(table.query("sex == 'male'").qx) == pytest.approx(expectancy(QX), abs=0.03)


@pytest.mark.parametrize(
    "text",
    [
        "年次,合計特殊出生率\n平成29年,1.43\n30,1.42\n令和元年,1.36\n2,1.33\n",
        "年次,,,合計特殊出生率\n平成,29,年,1.43\n,30,,1.42\n令和,元,年,1.36\n,2,,1.33\n",
        "元号,年,合計特殊出生率\n平成,29,1.43\n,30,1.42\n令和,元,1.36\n,2,1.33\n",
        "年次,,合計特殊出生率\n2017,平成29年,1.43\n2018,30,1.42\n2019,令和元年,1.36\n2020,2,1.33\n",
        "年次,合計特殊出生率,年次,合計特殊出生率\n2017,1.43,2019,1.36\n2018,1.42,2020,1.33\n",
        "合計特殊出生率\n都道府県,平成29年,30,令和元年,2\n全国,1.43,1.42,1.36,1.33\n",
        "合計特殊出生率\n地域,2017,2018\nA,1.43,1.42\n（つづき）\n地域,2019,2020\nA,1.36,1.33\n",
        "項目,2017,2018,2019,2020\n出生率,7.6,7.4,7,6.8\n合計特殊出生率,1.43,1.42,1.36,1.33\n",
    ],
)
def test_series_of_years(tmp_path, text):
    table = import_table("tfr", write(tmp_path, text))
    assert table.values.tolist() == [[2017, 1.43], [2018, 1.42], [2019, 1.36], [2020, 1.33]]


def test_a_dash_among_the_young_is_no_deaths(tmp_path):
    rows = (["男", a, "-" if a in (9, 104) else 1e5 * QX[a]] for a in range(105))
    path = write(tmp_path, lines(["性別", "年齢", "死亡率(人口10万対)"], *rows))
    with pytest.warns(InputWarning, match="read 1 dash"):
        qx = import_table("mortality", path).qx
    assert qx[9] == 0
    assert qx[104] > qx[103]


def test_measures_beside_their_total(tmp_path):
    rates = {"総数": 0.3, "初婚": 0.1, "再婚": 0.2}
    rows = ([kind, "20歳以上", r, r / 2] for kind, r in rates.items())
    table = import_table("marriage", write(tmp_path, lines(["種類", "年齢", "夫", "妻"], *rows)))
    assert table.query("age == 30").values[:, 3:].tolist() == [[0.1, 0.2], [0.05, 0.1]]


def test_an_era_that_changes_unsaid_is_not_guessed(tmp_path):
    with pytest.raises(InputError, match="'2' is not a single year"):
        import_table("tfr", write(tmp_path, "年次,tfr\n平成30年,1.42\n2,1.33\n"))


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


TFR = b"year,tfr\n2010,1.39\n"


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        bz2.compress,
        lzma.compress,
        lambda data: zipped(
            {"2019/a.csv": data, "readme.txt": "Made up", "__MACOSX/._a.csv": "\0"}
        ),
    ],
)
def test_packed_files(tmp_path, monkeypatch, pack):
    assert import_table("tfr", write(tmp_path, pack(TFR))).values.tolist() == [[2010, 1.39]]
    with pytest.raises(InputError, match="damaged"):
        import_table("tfr", write(tmp_path, pack(TFR)[:-30]))
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10_000)
    with pytest.raises(InputError, match="exceed the limit"):
        import_table("tfr", write(tmp_path, pack(TFR * 1000)))


def test_the_files_of_a_zip_are_as_sheets(tmp_path):
    book = write_book(tmp_path, {"a": [["year", "tfr"], [2015, 1.45]]}).read_bytes()
    path = write(tmp_path, zipped({"a.csv": TFR, "b.xlsx": book}))
    assert import_table("tfr", path).tfr.tolist() == [1.39, 1.45]
    path = write(tmp_path, zipped({"low.csv": TFR, "high.csv": TFR.replace(b"39", b"5")}))
    with pytest.raises(InputError, match=r"--where sheet=low\.csv"):
        import_table("tfr", path)
    assert import_table("tfr", path, where={"sheet": "high.csv"}).tfr.tolist() == [1.5]
