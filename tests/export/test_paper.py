import math
import re

import pytest

from inahsim.cli.main import main
from inahsim.errors import InputError, InputWarning
from inahsim.export import export, paper_sheets
from inahsim.version import __version__
from tests.export.runs import ODD_NAMES, random_run


def test_in_detail_every_figure_is_printed_once(results):
    for sheet in paper_sheets(results, tables=results.table_names, years="all", detail=True):
        printed = [v for column in sheet.columns for v in column.values if not math.isnan(v)]
        assert sorted(printed) == sorted(results.table(sheet.name)["mean"].dropna()), sheet.name


def test_a_figure_and_its_interval_stand_under_the_right_headers(results):
    (sheet,) = paper_sheets(results, tables="living_arrangements", lang="ja", intervals=True)
    row = sheet.stub.index(("高位", "女", 2015))
    (column,) = (c for c in sheet.columns if c.header == ("子夫婦と同居", "配偶者なし"))
    tidy = results.table("living_arrangements").set_index(["case", "year", "sex", "age", "item"])
    cell = tidy.loc["高位", 2015, "female", "all", "single_with_married_child"]
    assert column.values[row] == cell["mean"]
    assert column.intervals[row] == (cell["low"], cell["high"])
    assert sheet.title.endswith("（%）")


def test_ages_can_run_across(results):
    (sheet,) = paper_sheets(results, tables="parents", cases="高位", years=2020)
    (column,) = (c for c in sheet.columns if c.header[-1] == "60–64")
    tidy = results.table("parents").set_index(["case", "year", "age", "item"])["mean"]
    assert (
        column.values[sheet.stub.index(("Mothers", 2020))] == tidy["高位", 2020, "60-64", "mothers"]
    )


def test_japanese_tables_hold_no_english_but_users_names(results):
    sheets = paper_sheets(results, cases="高位", lang="ja")
    assert [sheet.name for sheet in sheets] == [*results.table_names, "initial_population"]
    for sheet in sheets:
        texts = [sheet.title, *sheet.flat_headers("ja"), *(k for keys in sheet.stub for k in keys)]
        english = set(re.findall("[A-Za-z_]{2,}", " ".join(map(str, texts))))
        assert english == ({"region", "all"} if sheet.name == "attribute_region" else set())


def test_the_note_gives_case_seeds_and_version(results):
    (sheet,) = paper_sheets(results, tables="costs", cases=["=1+1"])
    assert all(text in sheet.note for text in ("=1+1", "3 seeds", f"inahsim {__version__}"))


def test_differences_within_noise_are_marked(results):
    (sheet,) = paper_sheets(results, tables="differences", years=2020, intervals=True)
    for column in sheet.columns:
        spanning_zero = {i for i, (low, high) in enumerate(column.intervals) if low < 0 < high}
        assert column.marked == spanning_zero
    assert "†" in sheet.note
    assert "minus =1+1" in sheet.note


@pytest.mark.parametrize(
    ("years", "expected"),
    [
        (None, [2010, 2015, 2020]),
        ("2020,2012", [2012, 2020]),
        ("2012-2020", [2015, 2020]),
        ("2010-2020:10", [2010, 2020]),
        (range(2011, 2013), [2011, 2012]),
        ("all", list(range(2010, 2021))),
    ],
)
def test_years_are_chosen(results, years, expected):
    (sheet,) = paper_sheets(results, tables="population", cases="高位", years=years)
    assert [year for (year,) in sheet.stub] == expected


def test_cases_come_in_the_order_asked(results):
    (sheet,) = paper_sheets(results, tables="costs", cases="高位,=1+1", years=2020)
    assert sheet.stub == (("高位", 2020), ("=1+1", 2020))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tables": "household"}, "did you mean households"),
        ({"cases": "low"}, "no case 'low'"),
        ({"years": 2100}, "do not cover 2100"),
        ({"years": "2020-2010"}, "do not cover"),
        ({"years": "soon"}, "not a year"),
        ({"years": "2010-2020:0"}, "not a year"),
        ({"tables": "flows", "years": 2010}, "no figures in flows"),
    ],
)
def test_a_wrong_choice_is_explained(results, options, message):
    with pytest.raises(InputError, match=message):
        paper_sheets(results, **options)


def test_a_year_that_some_tables_lack_is_warned_of(results):
    with pytest.warns(InputWarning, match="2012: not a table year, so absent from costs"):
        paper_sheets(results, tables="population,costs", years="2012,2020")


def test_one_seed_has_no_intervals_and_one_case_no_differences(tmp_path):
    single = random_run(tmp_path, ["standard"], until=2015)
    with pytest.warns(InputWarning, match="one seed"):
        (sheet,) = paper_sheets(single, tables="costs", intervals=True)
    assert all(column.intervals is None for column in sheet.columns)
    with pytest.raises(InputError, match="two cases"):
        paper_sheets(single, tables="differences")


def test_the_runs_own_tables_are_never_replaced(results):
    with pytest.raises(InputError, match="its own tables"):
        export(results, results.folder / "tables", format="csv", overwrite=True)


def test_the_command(results, tmp_path, capsys):
    out = tmp_path / "表.md"
    arguments = ["export", str(results.folder), "--out", str(out), "--lang", "ja"]
    with pytest.raises(SystemExit) as stop:
        main([*arguments, "--tables", "households", "--cases", ODD_NAMES[3], "--years", "2020"])
    assert stop.value.code == 0
    assert "単独世帯" in out.read_text(encoding="utf-8")
    with pytest.raises(SystemExit) as stop:
        main([*arguments, "--format", "pdf"])
    assert stop.value.code == 2
    assert "'pdf' is not a format" in capsys.readouterr().err
