import base64
import html
import io
import re
import shutil
import subprocess
import sys
import tomllib
import warnings
from importlib import resources
from string import Formatter

import pandas as pd
import pytest
from fontTools.ttLib import TTFont

from inahsim.cli.main import main
from inahsim.errors import InputError, InputWarning
from inahsim.experiment import open_results, run
from inahsim.report import write_report
from tests.export.runs import random_run

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ALONE = """
import sys
from inahsim.report import write_report
write_report(sys.argv[1], sys.argv[2])
assert "matplotlib" not in sys.modules
"""


def page_of(results, folder, **options):
    return write_report(results, folder / "page.html", **options).read_text(encoding="utf-8")


def text_of(page):
    return html.unescape(re.sub(r"<[^>]*>", " ", page.partition("<body>")[2]))


def test_a_run_writes_findings_that_agree_with_its_tables(tmp_path):
    # So few people cannot meet every target of the initial population.
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        run("fukawa-2012", tmp_path, persons=4000, until=2020, progress=False)
    text = text_of((tmp_path / "report.html").read_text(encoding="utf-8"))
    last = pd.read_csv(tmp_path / "tables/population.csv").query("year == 2020")
    people = last.set_index("item")["mean"]["population_m"]
    assert f"falls from 128.1 million in 2010 to {people:.1f} million in 2020." in text
    assert "Births outside marriage are not modelled" in text
    assert "There is no international migration" in text
    assert "The initial population (%): targets against results" in text
    assert open_results(tmp_path).command in text


def test_the_largest_difference_is_told_with_its_interval(odd, tmp_path):
    gaps = odd.table("differences").query("year == 2020 and item == 'pct_65'")
    gap = gaps.loc[gaps["mean"].abs().idxmax()]
    mean, low, high = (f"{gap[name]:+.2f}".replace("-", "−") for name in ("mean", "low", "high"))
    verdict = ", which is within simulation noise" if gap["within_noise"] else ""
    said = f"is {gap['case']}, at {mean} points{verdict} (95% interval {low} to {high})."
    assert said in text_of(page_of(odd, tmp_path))


def test_one_seed_claims_no_interval_and_no_costs_are_owned_up_to(brief, tmp_path):
    text = text_of(page_of(brief, tmp_path))
    assert "One seed, so simulation noise is not shown" in text
    assert "at 95%" not in text
    assert "Costs are left out" in text
    assert "Largest differences" not in text


def test_an_extinct_population_leaves_gaps_and_no_nan(extinct, tmp_path):
    page = page_of(extinct, tmp_path)
    assert not re.search(r"\b(nan|inf)\b", page, re.IGNORECASE)
    assert re.search(r"share aged 65 and over [^<]* 2010 [^<]* 2015\.<", page)
    assert "to 0.0 million in 2020" in page
    assert re.search(r"b\s+fertility\.tfr\s+1\.5\s+1\.4", text_of(page))


def test_another_process_writes_the_same_bytes_without_matplotlib(extinct, tmp_path):
    copy = shutil.copytree(extinct.folder, tmp_path / "copy")
    subprocess.run([sys.executable, "-c", ALONE, copy, tmp_path / "other.html"], check=True)
    assert (tmp_path / "other.html").read_text(encoding="utf-8") == page_of(extinct, tmp_path)


def test_the_japanese_page_carries_its_font(brief, tmp_path, capsys):
    copy = shutil.copytree(brief.folder, tmp_path / "copy")
    with pytest.raises(SystemExit):
        main(["report", str(copy), "--lang", "ja"])
    path = copy / "report-ja.html"
    assert capsys.readouterr().out.strip() == str(path)
    page = path.read_text(encoding="utf-8")
    assert "総人口は2010年の1億2,800万人" in page
    font = TTFont(io.BytesIO(base64.b64decode(re.search(r"base64,([^)]+)", page)[1])))
    assert set(re.findall("[ぁ-龥]", page)) <= set(map(chr, font.getBestCmap()))


def test_limited_places_are_owned_up_to(tmp_path):
    results = random_run(tmp_path / "run", ["full"], changes={"institution.places": 1000})
    page = write_report(results, tmp_path / "page.html").read_text(encoding="utf-8")
    assert "are limited in these cases: full" in page and "measures need: places" not in page


def test_other_files_are_not_replaced(odd, tmp_path):
    (tmp_path / "page.html").write_text("my own", encoding="utf-8")
    with pytest.raises(InputError, match="--overwrite"):
        page_of(odd, tmp_path)
    with pytest.raises(InputError, match=r"ending in \.html"):
        write_report(odd, odd.folder / "results.h5", overwrite=True)
    with pytest.raises(InputError, match="--out"):
        write_report(odd, cases="_a")
    text = text_of(page_of(odd, tmp_path, cases="_a", overwrite=True))
    assert "For the case _a." in text
    assert "$x$" not in text


@pytest.mark.parametrize("package", ["inahsim.figures", "inahsim.report"])
def test_both_languages_have_every_sentence_with_the_same_blanks(package):
    entries = tomllib.loads((resources.files(package) / "words.toml").read_text(encoding="utf-8"))
    for key, entry in entries.items():
        blanks = {lang: {p[1] for p in Formatter().parse(s)} - {None} for lang, s in entry.items()}
        assert blanks["en"] == blanks["ja"], key
