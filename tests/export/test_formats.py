"""Each format is read back by something other than its writer."""

import csv
import html
import re
import shutil
import subprocess
import unicodedata

import docx
import openpyxl
import pandas as pd
import pytest
from markdown_it import MarkdownIt

from inahsim.export import export, paper_sheets, write_sheets
from inahsim.export.sheet import from_frame
from tests.export.runs import ODD_NAMES

both_languages = pytest.mark.parametrize("lang", ["en", "ja"])
AWKWARD = (*ODD_NAMES, "a|b", "[x]*y*", "_z_", "$\\{#}~^", "&amp;", "a--b", "5-9", "1.30", "-x")


def awkward_sheet(lang):
    frame = pd.DataFrame({"case": AWKWARD, "tfr": -1.256})
    title = note = " ".join(ODD_NAMES)
    return from_frame(frame, name="a/b", title=title, keys=["case"], note=note, lang=lang)


def tool(*command, cwd):
    if shutil.which(command[0]) is None:
        pytest.skip(f"needs {command[0]}")
    done = subprocess.run(command, cwd=cwd, capture_output=True, timeout=600, check=False)
    output = done.stdout.decode(errors="replace")
    assert done.returncode == 0, output[-2000:]
    return output


def pdf_text(path):
    return unicodedata.normalize("NFKC", tool("pdftotext", "-layout", path, "-", cwd=path.parent))


@both_languages
def test_csv_has_a_mark_and_keeps_text_as_text(tmp_path, lang):
    (path,) = write_sheets([awkward_sheet(lang)], "csv", tmp_path, lang)
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    rows = list(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))[1:]
    assert [(row[0].lstrip("\t"), row[1]) for row in rows[: len(AWKWARD)]] == [
        (name, "-1.26") for name in AWKWARD
    ]
    guarded = [row[0][1:] for row in rows[: len(AWKWARD)] if row[0][0] == "\t"]
    assert guarded == ["=1+1", "5-9", "1.30", "-x"]


@both_languages
def test_excel_holds_numbers_and_text_but_no_formula(tmp_path, lang):
    (path,) = write_sheets([awkward_sheet(lang)] * 2, "xlsx", tmp_path, lang)
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == ["a_b", "a_b_2"]
    rows = list(book.active.iter_rows())
    assert {cell.data_type for row in rows for cell in row} == {"s", "n"}
    body = [(key.value, figure.value, figure.number_format) for key, figure in rows[3:-2]]
    assert body == [(name, -1.256, "#,##0.00") for name in AWKWARD]


def test_spreadsheets_give_each_bound_a_column(results, tmp_path):
    options = {"tables": "costs", "cases": "高位", "years": 2020, "intervals": True}
    (path,) = export(results, tmp_path / "costs.xlsx", **options)
    cell = results.table("costs").set_index(["case", "year", "item"]).loc["高位", 2020, "medical"]
    row = next(row for row in openpyxl.load_workbook(path).active.values if row[0] == 2020)
    assert row[1:4] == pytest.approx(cell[["mean", "low", "high"]].tolist())


@both_languages
def test_word_holds_the_text(tmp_path, lang):
    (path,) = write_sheets([awkward_sheet(lang)], "docx", tmp_path, lang)
    (table,) = docx.Document(path).tables
    rows = [[cell.text for cell in row.cells] for row in table.rows]
    assert rows[1:] == [[name, "-1.26"] for name in AWKWARD]


@both_languages
def test_markdown_renders_as_the_text(tmp_path, lang):
    (path,) = write_sheets([awkward_sheet(lang)], "markdown", tmp_path, lang)
    page = MarkdownIt().enable("table").render(path.read_text(encoding="utf-8"))
    assert [html.unescape(c) for c in re.findall("<td>([^<]*)</td>", page)] == list(AWKWARD)
    assert "<b>" not in page


@pytest.mark.parametrize(
    ("engine", "package", "lang"),
    [
        ("lualatex", "luatexja.sty", "en"),
        ("lualatex", "luatexja.sty", "ja"),
        ("pdflatex", "c70min.fd", "ja"),
        ("xelatex", "HaranoAjiMincho-Regular.otf", "en"),
    ],
)
def test_latex_compiles_fits_and_shows_the_text(results, tmp_path, engine, package, lang):
    if not shutil.which("kpsewhich") or subprocess.run(["kpsewhich", package]).returncode:
        pytest.skip(f"needs TeX Live with {package}")
    sheets = paper_sheets(results, tables="living_arrangements", lang=lang, intervals=True)
    write_sheets([awkward_sheet(lang), *sheets], "latex", tmp_path, lang)
    log = tool(engine, "-interaction=nonstopmode", "-halt-on-error", "tables.tex", cwd=tmp_path)
    assert "Overfull" not in log
    assert "Missing char" not in (tmp_path / "tables.log").read_text("utf-8", errors="replace")
    text = pdf_text(tmp_path / "tables.pdf")
    assert [name for name in AWKWARD if name not in text] == []
    pages = text.split("\f")[:-1]
    assert len(pages) > 1
    for page in pages:
        assert sheets[0].stub_headers[0] in page
        assert any(name in page for name in ODD_NAMES)


def test_english_latex_needs_no_japanese_support(results, tmp_path):
    export(results, tmp_path / "t.tex", tables="population", cases="50%_a&b")
    assert "luatexja" not in (tmp_path / "t.tex").read_text(encoding="utf-8")
    tool("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "t.tex", cwd=tmp_path)
    assert "50%_a&b" in pdf_text(tmp_path / "t.pdf")


def test_libreoffice_opens_word_excel_and_csv(tmp_path):
    files = ["word.docx", "excel.xlsx", "plain.csv"]
    for name in files:
        write_sheets([awkward_sheet("ja")], None, tmp_path / name, "ja")
    office = ("soffice", f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--headless")
    tool(*office, "--convert-to", "pdf", *files[:2], cwd=tmp_path)
    for name in ("word.pdf", "excel.pdf"):
        text = pdf_text(tmp_path / name)
        assert [case for case in AWKWARD if case not in text] == []
    # Comma, double quote, UTF-8, from row 1, and with dates and formulas recognised.
    reading = "--infilter=CSV:44,34,76,1,,0,false,true"
    tool(*office, reading, "--convert-to", "xlsx", files[2], cwd=tmp_path)
    rows = list(openpyxl.load_workbook(tmp_path / "plain.xlsx").active.values)[1:]
    assert [(key.strip(), value) for key, value in rows[: len(AWKWARD)]] == [
        (name, -1.26) for name in AWKWARD
    ]
