import html
import re

import pytest
from typer.testing import CliRunner

from inahsim import InputError, InputWarning
from inahsim.cli.main import make_app
from inahsim.figures.scales import number
from inahsim.report import write_report
from inahsim.store import reports
from tests.results.regions import ODD, japan, odd, odd_forecast, regional_run, rows, value


def page(results, tmp_path, **options):
    return write_report(results, tmp_path / "page.html", **options).read_text(encoding="utf-8")


def section(text, name):
    return html.unescape(re.search(f'<section id="{name}">.*?</section>', text, re.DOTALL)[0])


def test_the_national_report_maps_the_prefectures_and_stays_small(tmp_path):
    text = page(japan(), tmp_path)
    table = rows(japan()["regional_indicators"], year=2014, item="pct_65_alone")[1:]
    top = table.loc[table["mean"].idxmax()]
    assert f"Highest is {top['region']} at {number(top['mean'], 1)}%" in section(text, "regions")
    assert text.count('class="tiles"') == text.count('class="multiples"') == 7
    assert "Each of the 47 regions" in section(text, "assumptions")
    assert "official projection" not in text
    assert len(text) < 1_000_000


def test_a_tied_run_says_how_much_it_was_adjusted(tmp_path):
    text = page(odd(), tmp_path)
    tie = rows(odd()["tie"], case="standard", sex="all", age="all")
    added = 1000 * rows(tie, item="added")["mean"].sum()
    said = re.search(r"from 2013 to 2014, about ([\d,]+) people are added", text)[1]
    assert int(said.replace(",", "")) == pytest.approx(added, rel=0.005)
    assert f"is {rows(tie, item='pct_adjusted')['mean'].max():.2f}% of the people" in text
    assert "only for these cases: standard, other." in text
    assert "<b>x</b>" not in text


def test_a_case_without_regions_has_no_section_on_them(tmp_path):
    text = page(odd(), tmp_path, cases=["whole"])
    assert 'id="regions"' not in text
    assert "official projection" not in text
    assert "region" not in section(text, "assumptions")


@pytest.mark.parametrize("whole", [odd, odd_forecast])
def test_a_regions_report_is_its_own_and_labels_what_is_not(whole, tmp_path):
    own = whole().region(ODD[2])
    text = page(own, tmp_path)
    assert "<b>x</b>" not in text
    assert f"<h1>{ODD[2]}: Trial</h1>" in html.unescape(text)
    assert f"about {own.persons():,} simulated people in the region" in text
    share = value(own.estimates("summary"), case="standard", year=2014, item="pct_65")
    assert f"to {share:.1f}%" in section(text, "findings")
    assert f"{ODD[2]} at {share:.1f}%" in section(text, "regions")
    for name, opening in {"tables": ODD[2], "assumptions": "The whole run"}.items():
        titles = re.findall("<summary>(.*?)</summary>", section(text, name))
        assert titles
        assert all(title.startswith(f"{opening}: ") for title in titles)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_the_commands_take_a_region_whose_report_does_not_outlast_the_results(tmp_path):
    folder = regional_run(tmp_path, dict.fromkeys("ab", ("Akita", "Tokyo")), seeds=1).folder

    def command(name, *options):
        arguments = [name, str(folder), "--region", "秋田", *map(str, options)]
        return CliRunner().invoke(make_app(), arguments, catch_exceptions=False).stdout

    path = folder / "regions/Akita-ja.html"
    assert command("report", "--lang", "ja").strip() == str(path)
    assert "<h1>秋田県：試算</h1>" in path.read_text(encoding="utf-8")
    with pytest.warns(InputWarning, match="one seed"):
        assert ",moved_in," in command("compare", "--table", "moves")
    command("export", "--tables", "kin", "--out", folder / "kin.md")
    assert (folder / "kin.md").read_text(encoding="utf-8").startswith("## Akita: Kin")
    options = "--figures", "moves", "--format", "svg", "--out", folder
    assert "moves-Akita-a.svg" in command("figures", *options)
    with pytest.raises(InputError, match="the report of the whole run"):
        command("report", "--out", folder / "report.html")
    (notes := path.with_name("notes.html")).write_text("mine")
    reports.remove(folder)
    assert list(path.parent.iterdir()) == [notes]
