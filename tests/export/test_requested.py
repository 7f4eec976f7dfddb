"""Declared and life-course tables in exports, figures and the report."""

import pytest

from inahsim.export import paper_sheets
from inahsim.figures import make_figures
from inahsim.report import write_report
from tests.experiment.small import small_run

OLD = {
    "title": {"en": "Old <b>people</b>", "ja": "高齢者"},
    "where": {"age": "65+"},
    "by": ["age", "spouse.children"],
    "bands": {"age": [90], "spouse.children": [1, 3]},
    "means": ["children"],
}
WIDE = {"by": ["age", "spouse.age"], "bands": {"age": 1}}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("requested")
    tables = {"old": OLD, "indicators": {"count": "couples"}, "wide": WIDE}
    return small_run(
        folder, until=2060, seeds=2, set={"table_every": 50}, tables=tables, life_course=True
    )


def test_a_declared_table_is_printed_with_its_small_cells_marked(results):
    (sheet,) = paper_sheets(results, tables="old", years=2010, lang="ja", intervals=True)
    assert sheet.title == "高齢者" and "age = 65+" in sheet.note and "50未満" in sheet.note
    assert sheet.flat_headers("ja")[:4] == ["年次", "年齢", "配偶者の子の数", "人数（千人）"]
    assert (2010, "90歳以上", "1～2") in sheet.stub
    assert not any("不詳" in keys for keys in sheet.stub)
    thousands, *_, simulated = sheet.columns
    few = {row for row, n in enumerate(simulated.values) if 0 < n < 50}
    assert thousands.marked == few and 0 < len(few) < len(sheet.stub) and not simulated.marked


def test_cohorts_seen_in_part_are_marked(results):
    (sheet,) = paper_sheets(results, tables="life_old_age")
    marked = {sheet.stub[row] for row in sheet.columns[3].marked}
    assert {("Men", "1940–1944"), ("Men", "1970–1974")} < marked
    assert ("Men", "1945–1949") in set(sheet.stub) - marked
    assert "Seen in part" in sheet.note


@pytest.mark.parametrize("lang", ["en", "ja"])
def test_every_life_course_item_is_described_and_worded(results, lang):
    for name in ("life_family", "life_old_age", "life_end"):
        (sheet,) = paper_sheets(results, tables=name, detail=True, lang=lang)
        assert list(results.describe(name).units) == results[name]["item"].unique().tolist()
        assert len(sheet.columns) == results[name]["item"].nunique()
        assert "_" not in "".join([sheet.title, *sheet.flat_headers(lang)])


def test_figures_draw_the_numbers_of_the_table(results):
    figures = make_figures(results, figures="old_by_age,table_indicators,life_old_age")
    assert list(figures) == ["old_by_age-standard", "table_indicators", "life_old_age-standard"]
    lines = figures["old_by_age-standard"].axes[0].get_lines()
    rows = results["old"].query("age == '90+' and `spouse.children` == 'all'")
    expected = rows.query("item == 'thousands'")["mean"].tolist()
    assert any(line.get_ydata().tolist() == expected for line in lines)


def test_the_report_has_them_and_keeps_titles_as_text(results):
    page = write_report(results).read_text(encoding="utf-8")
    for place in ("table-old", "figure-old_by_age", "table-life_end", "figure-life_family"):
        assert f'id="{place}"' in page
    assert "Old &lt;b&gt;people" in page and "<b>people" not in page
    assert 'id="figure-wide"' in page and 'id="table-wide"' not in page
