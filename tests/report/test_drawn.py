"""Whatever is published of a forecast has its quantiles, and says what its intervals are."""

import numpy as np
import pandas as pd
import pytest

from inahsim.export import export, paper_sheets
from inahsim.figures import make_figures
from inahsim.figures.catalogue import make_chart, names_for
from inahsim.figures.ranking import _by_weight
from inahsim.figures.source import Source
from inahsim.report import write_report
from tests.experiment.drawn import ODD, small_analysis, small_forecast

FORECAST = {"en": "forecast interval", "ja": "予測区間"}
NOISE_ONLY = {"en": "noise only", "ja": "のみを表す"}


def households(case="standard"):
    return small_forecast()["summary"].query(f"case == '{case}' and item == 'households_m'")


@pytest.mark.parametrize(
    ("level", "low", "heading"), [(None, "p10", "10th"), (95, "p2.5", "2.5th")]
)
def test_an_export_has_medians_and_the_intervals_that_it_names(tmp_path, level, low, heading):
    options = {"tables": "population", "cases": "standard", "level": level}
    (sheet,) = paper_sheets(small_forecast(), **options)
    column = next(each for each in sheet.columns if each.header[0].startswith("Households"))
    assert column.values == pytest.approx(households()["p50"].tolist())
    assert [bounds[0] for bounds in column.intervals] == pytest.approx(households()[low].tolist())
    assert f"{level or 80}% forecast intervals: they cover" in sheet.note
    (file,) = export(small_forecast().folder, tmp_path / "table.csv", **options)
    header = file.read_text(encoding="utf-8").splitlines()[0]
    assert "Median" in header and f"{heading} percentile" in header and "Mean" not in header


def test_a_fan_has_the_five_quantiles():
    chart = make_chart(Source(small_forecast()), "fan_summary", "independent")
    (panel,) = (each for each in chart.panels if each.title.startswith("Households"))
    (outer, inner), (median,) = panel.fan, panel.series
    drawn = np.column_stack([outer.low, inner.low, median.mean, inner.high, outer.high])
    np.testing.assert_array_equal(drawn, households("independent").loc[:, "p2.5":"p97.5"])


def test_every_table_has_a_fan_and_every_figure_names_its_interval():
    source = Source(small_forecast(), lang="ja")
    (case,) = source.portrayed
    charts = {name: make_chart(source, name, case) for name in names_for(source.results)}
    assert {f"fan_{name}" for name in source.results.table_names} - {*charts} == {"fan_differences"}
    assert [name for name, chart in charts.items() if not chart.panels] == []
    assert all(FORECAST["ja"] in chart.caption for chart in charts.values())
    assert make_figures(small_forecast(), figures="fan_costs")["fan_costs-standard"].axes


@pytest.mark.parametrize("lang", FORECAST)
def test_reports_never_call_their_intervals_noise(tmp_path, lang):
    forecast, analysis = (
        write_report(each, tmp_path / "page.html", lang=lang).read_text(encoding="utf-8")
        for each in (small_forecast(), small_analysis())
    )
    assert forecast.count(FORECAST[lang]) > 40
    assert 'id="table-probability_positive"' in forecast
    assert "Sobol" in analysis and ODD not in analysis and "&lt;b&gt;" in analysis
    assert NOISE_ONLY[lang] not in forecast + analysis
    assert {"en": "paired by seed", "ja": "同じシード"}[lang] not in forecast
    if lang == "en":
        assert "In 2012 the largest source of uncertainty is fertility.tfr" in analysis


def test_a_source_that_leads_one_headline_in_the_end_comes_before_larger_ones():
    rows = pd.MultiIndex.from_product([["people", "alone"], [2030, 2050]], names=["item", "year"])
    shares = {"marriage": [0, 0, 0, 40], "noise": [45, 40, 60, 30], "model": [55, 60, 40, 30]}
    assert _by_weight(pd.DataFrame(shares, rows)) == ["model", "marriage", "noise"]


def test_sources_are_ranked():
    panel = make_chart(Source(small_analysis()), "sources", "standard").panels[0]
    assert panel.rows == ("fertility.tfr", "Simulation noise", ODD)
