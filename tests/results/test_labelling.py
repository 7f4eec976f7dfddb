import dataclasses

import pytest

from inahsim import InputError, open_results
from inahsim.export import paper_sheets
from inahsim.figures import write_figures
from inahsim.report import write_report
from inahsim.results.labelling import labelled
from inahsim.results.moments import summarise
from inahsim.settings import load_run
from inahsim.store.folder import Folder
from tests.figures.runs import made_up_run

RUN = """
title_ja = "試算"
[cases.base]
label = "Reference"
label_ja = "基準"
description_ja = "何も<b>変えない"
[cases.low]
label = "base"
[cases.bare]
"""


def read(folder, text):
    (folder / "run.toml").write_text(text, encoding="utf-8")
    return load_run(folder / "run.toml")


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """Stored without labels, and then given them."""
    folder = tmp_path_factory.mktemp("labels")
    run, plain = read(folder, RUN), made_up_run(folder / "out", ["base", "low", "bare"])
    record = dataclasses.replace(plain._archive.run, title_ja=run.title_ja, texts=run.texts)
    Folder(plain.folder).gather(record, plain.cases, summarise)
    return open_results(plain.folder)


def test_each_label_stands_for_its_own_case_though_it_is_the_name_of_another(results):
    shown, _ = labelled(results, "ja")
    assert (shown.title, shown.cases) == ("試算", ["基準", "base", "bare"])
    assert results.cases == ["base", "low", "bare"]
    assert shown.persons("base") == results.persons("low") != results.persons("base")
    for table in ("summary", "differences"):
        ours, theirs = (each[table].drop(columns="case") for each in (shown, results))
        assert ours.equals(theirs)


@pytest.mark.parametrize(("lang", "label"), [("en", "Reference"), ("ja", "基準")])
def test_tables_are_chosen_by_name_and_print_the_label(results, lang, label):
    (sheet,) = paper_sheets(results, tables="summary", cases="bare,base", years=2020, lang=lang)
    assert [row[-1] for row in sheet.stub] == ["bare", label]
    (sheet,) = paper_sheets(results, tables="differences", lang=lang)
    assert label in sheet.note


def test_a_figure_shows_the_label_and_its_file_keeps_the_name(results, tmp_path):
    written = write_figures(results, tmp_path, figures="parents", format="svg", lang="ja")
    (row,) = written.to_dict("records")
    assert row["case"] == "base"
    assert row["file"].endswith("parents-base-ja.svg")
    assert row["title"].endswith("基準")


def test_the_report_lists_labels_names_and_descriptions(results):
    page = write_report(results, lang="ja").read_text(encoding="utf-8")
    assert all(text in page for text in ("<h1>試算</h1>", "「基準」", "何も&lt;b&gt;変えない"))
    assert "Reference" not in page


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ('label_ja = "基準"', "would both print as"),
        ('label = "Reference"', "would both print as"),
        ('label_ja = "a\\nb"', "one line"),
        ("label = 3", "text in quotes"),
    ],
)
def test_a_label_that_cannot_be_printed_is_refused(tmp_path, line, complaint):
    with pytest.raises(InputError, match=complaint):
        read(tmp_path, f"{RUN}{line}\n")
