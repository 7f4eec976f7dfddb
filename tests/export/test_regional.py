import csv
import zipfile

import pytest

from inahsim import InputError, prefectures
from inahsim.export import export, paper_sheets
from inahsim.export.labels import label, title
from inahsim.tables.catalogue import REGIONAL_TABLES
from tests.results.regions import ODD, TIE_YEARS, japan, odd, odd_forecast, value


@pytest.mark.parametrize("table", REGIONAL_TABLES)
def test_every_table_dimension_and_item_has_a_japanese_name(table):
    assert table.removesuffix("_by_region") not in title(table, "ja")
    for key in (*REGIONAL_TABLES[table].dimensions, *REGIONAL_TABLES[table].units):
        assert label(key, "ja", table) != key


def test_by_default_a_table_has_a_row_for_each_prefecture_even_in_detail():
    sheets = [s for s in paper_sheets(japan(), lang="ja", detail=True) if "_by_region" in s.name]
    assert len(sheets) == 18
    for sheet in sheets:
        assert sheet.stub == tuple((2014, name) for name in prefectures.JAPANESE.values())
        assert not any("_" in header for header in sheet.flat_headers("ja"))


def test_a_named_table_has_the_years_and_detail_asked_for():
    asked = {"tables": "kin_by_region", "cases": "standard", "years": "all", "detail": True}
    (sheet,) = paper_sheets(odd(), **asked)
    assert sheet.stub_headers == ("Year", "Region", "Sex", "Age")
    assert len(sheet.stub) == 3 * len(ODD) * 3 * 8


def test_destinations_are_a_matrix():
    (sheet,) = paper_sheets(odd(), tables="destinations_by_region", cases="other")
    assert [c.header[-1] for c in sheet.columns] == [row[-1] for row in sheet.stub]
    place = {"case": "other", "year": 2014, "region": ODD[0], "to": ODD[2]}
    assert sheet.columns[2].values[0] == value(odd()["destinations_by_region"], **place)


def test_a_tie_has_the_years_of_its_projection():
    (sheet,) = paper_sheets(odd(), tables="tie", cases="standard")
    assert sheet.stub == tuple((year,) for year in TIE_YEARS)


@pytest.mark.parametrize("whole", [odd, odd_forecast])
def test_each_sheet_of_a_region_names_it_and_counts_in_thousands(whole):
    own = whole().region("Akita")
    sheets = paper_sheets(own, tables=["population", "summary", "differences"])
    for sheet in sheets:
        assert sheet.title.startswith("Akita: ")
        assert "Akita alone, with about" in sheet.note
        assert not any("million" in header for header in sheet.flat_headers("en"))
    assert f"about {own.persons():,} simulated" in sheets[0].note
    people = value(own.estimates("population"), case="standard", year=2010, item="population_m")
    assert sheets[0].columns[0].values[0] == pytest.approx(1000 * people)
    if own.kind == "forecast":
        assert all(0 <= chance <= 100 for chance in sheets[-1].columns[0].values)


@pytest.mark.parametrize("table", ["costs", "initial_population", "regional_indicators"])
def test_a_region_has_none_of_the_nations_tables(table):
    with pytest.raises(InputError, match=f"{table} cannot be had for 秋田県 alone"):
        paper_sheets(odd().region("Akita"), tables=table)


def test_names_stay_text(tmp_path):
    def written(name):
        tables = "destinations_by_region"
        return export(odd(), tmp_path / name, tables=tables, cases="standard")[0]

    with written("a.csv").open(encoding="utf-8-sig", newline="") as file:
        assert [row[1] for row in list(csv.reader(file))[2:4]] == ["\t=1+1", ODD[2]]
    assert r"\textless{}b\textgreater{}x\textless{}/b\textgreater{} \& 50\%\_" in written(
        "a.tex"
    ).read_text(encoding="utf-8")
    with zipfile.ZipFile(written("a.xlsx")) as book:
        assert b"<f>" not in book.read("xl/worksheets/sheet1.xml")
        assert b"<t>=1+1</t>" in book.read("xl/sharedStrings.xml")
