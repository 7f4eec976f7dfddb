"""The layout is that of 介護保険事業状況報告; the numbers here are made up."""

import io

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

from inahsim import care
from inahsim.cli.main import main
from inahsim.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::inahsim.errors.InputWarning")

PLACES = [("甲県", "山町"), ("甲県", "海市"), ("乙県", "山町")]
GRADES = ["要支援１", "要支援２", *(f"要介護{n}" for n in "１２３４５")]
AGES = [*(f"{age}歳以上{age + 5}歳未満" for age in range(65, 90, 5)), "90歳以上"]
INSURED = np.array([4000, 3000, 1500])


def write(path, sheets):
    with xlsxwriter.Workbook(path) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    return path


def rows(counts, slip=0):
    sizes = {("全　 国", ""): 6} | {place: n for n, place in enumerate(PLACES, 1)}
    return [[*place, *(n * counts), n * sum(counts) + slip] for place, n in sizes.items()]


def certified(path, sex="男女計", ages=AGES, slip=0):
    def sheet(label, counts):
        title = [f"第４－１－１表　保険者別　要介護（要支援）認定者数　{sex}"]
        return [
            title,
            ["都道府県", "保険者", label],
            ["", "", *GRADES, "合計"],
            *rows(counts, slip),
        ]

    by_age = [
        sheet(f"（再掲）第１号被保険者　－{age}－", (np.arange(7) + 10) * (band + 1))
        for band, age in enumerate(ages)
    ]
    others = [sheet(label, np.full(7, 999)) for label in ("総数", "（再掲）第２号被保険者")]
    return write(path, by_age + others)


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    ages = ["６５歳以上７５歳未満", "７５歳以上８５歳未満", "８５歳以上"]
    head = [
        ["第２表（令和５年度末現在）"],
        ["出力日 2025-08-10"],
        ["都道府県", "保険者"],
        ["", "", *ages, "計"],
    ]
    return certified(folder / "c.xlsx"), write(folder / "i.xlsx", [head + rows(INSURED)])


def test_an_insurer_a_prefecture_and_the_nation(books):
    stocks = care.read_report(*books, insurers=["海市", "乙県 山町", "甲県", "全国"])
    assert set(stocks["year"]) == {2024}
    for size, (_, own) in zip((2, 3, 3, 6), stocks.groupby("area", sort=False), strict=True):
        assert own["care_5"].tolist() == [16 * size * band for band in range(1, 7)]
        assert (own["population"].to_numpy().reshape(3, 2).sum(axis=1) == size * INSURED).all()
        assert own["population"].equals(own.loc[:, "none":].sum(axis=1))


def test_a_population_splits_the_insured_by_age_and_sex(books, tmp_path):
    ages = [*(f"{age}-{age + 4}" for age in range(65, 90, 5)), "90+"]
    people = np.array([1000, 3000, 2000, 1000, 750, 750])
    population = pd.concat(
        pd.DataFrame({"sex": sex, "age": ages, "population": share * people})
        for sex, share in (("male", 1), ("female", 3))
    )
    women = certified(tmp_path / "f.xlsx", sex="女")
    stocks = care.read_report(women, books[1], insurers=["海市"], population=population)
    assert set(stocks["sex"]) == {"female"}
    np.testing.assert_allclose(stocks["population"], 2 * 0.75 * people, atol=1)


def test_faults_are_named(books, tmp_path):
    for paths, options, message in (
        (books, {"insurers": ["山町"]}, "choose 甲県山町, 乙県山町"),
        (books, {"insurers": ["海"]}, "nearest are 海市"),
        (books[:1], {}, "第２表"),
        (books * 2, {}, "--year once for each"),
        ((certified(tmp_path / "a.xlsx", slip=1), books[1]), {}, "row 4: the counts do not add up"),
        ((certified(tmp_path / "b.xlsx", ages=AGES[:-1]), books[1]), {}, "an age or a grade"),
    ):
        with pytest.raises(InputError, match=message):
            care.read_report(*paths, **options)


def test_one_command_gives_independent_years_from_an_insurers_deaths(books, tmp_path, capsys):
    stocks = care.read_report(*books, insurers=["海市"])
    stocks["deaths"] = stocks["population"] // 20
    stocks[["age", "deaths"]].to_csv(tmp_path / "d.csv", index=False)
    options = ["--insured", books[1], "--insurer", "海市", "--deaths", tmp_path / "d.csv"]
    with pytest.raises(SystemExit, match="0"):
        main(["expectancy", "sullivan", *map(str, (books[0], *options))])
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out))
    expected = care.sullivan_expectancy(
        stocks.assign(in_care=stocks.loc[:, "care_2":"care_5"].sum(axis=1))
    )
    np.testing.assert_allclose(printed["independent_years"], expected["independent_years"])


def test_the_official_workbooks(shared):
    paths = (shared / "user-files" / f"mhlw_care_{name}.xlsx" for name in ("certified", "insured"))
    totals = care.read_report(*paths, insurers=["全国", "札幌市"]).groupby("area", sort=False)
    totals = totals[["population", "none"]].sum()
    assert totals["population"].tolist() == [35_889_733, 556_069]
    # The certified of 65 and over, as the workbook's second sheet has them.
    assert (totals["population"] - totals["none"]).tolist() == [6_952_265, 119_286]
