import csv
import io

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from inahsim.cli.main import main
from inahsim.errors import InputError, InputWarning
from inahsim.figures import make_figures, write_figures
from inahsim.figures.catalogue import NAMES
from inahsim.figures.selection import case_parts
from tests.figures.runs import ODD_NAMES, made_up_run

# Matplotlib warns of missing glyphs, and of a layout with no room left.
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def one(results, name, **options):
    (figure,) = make_figures(results, figures=name, **options).values()
    return figure


def rows(results, table, **fixed):
    frame = results.table(table)
    return frame[(frame[list(fixed)] == list(fixed.values())).all(axis=1)]


def lengths(collection):
    return [np.ptp(path.vertices[:, 0]) for path in collection.get_paths()]


def assert_all_fits(figure):
    figure.draw(FigureCanvasAgg(figure).get_renderer())
    drawn = figure.get_tightbbox()
    width, height = figure.get_size_inches()
    assert min(drawn.x0, drawn.y0, width - drawn.x1, height - drawn.y1) >= 0
    assert min(axes.bbox.height for axes in figure.axes) / figure.dpi > 0.3


def test_lines_and_bands_are_the_table(odd):
    axes = one(odd, "population").axes[1]
    for case, line, band in zip(odd.cases, axes.lines, axes.collections, strict=True):
        table = rows(odd, "population", case=case, item="pct_65")
        np.testing.assert_array_equal(line.get_xydata(), table[["year", "mean"]])
        assert set(band.get_paths()[0].vertices[:, 1]) == {*table["low"], *table["high"]}


def test_bars_are_the_shares_of_the_chosen_case_and_years(odd):
    women = one(odd, "living_arrangements", cases=["高位"], years=[2010, 2020]).axes[1]
    table = rows(odd, "living_arrangements", case="高位", sex="female", age="all")
    table = table[table["year"] != 2015]
    assert [label.get_text() for label in women.get_yticklabels()] == ["2010", "2020"]
    layers = {layer.get_label(): layer for layer in women.collections}
    for label, item in (("Alone", "alone"), ("Institution", "institution")):
        assert lengths(layers[label]) == pytest.approx(table[table["item"] == item]["mean"])
    assert layers["Institution"].get_paths()[0].vertices[:, 0].max() == pytest.approx(100)


def test_a_pyramid_has_men_on_the_left_and_the_oldest_on_top(odd):
    axes = one(odd, "pyramid_marital", years=2020).axes[0]
    assert axes.get_yticklabels()[0].get_text() == "100+"
    assert axes.yaxis_inverted()
    widowed = [layer for layer in axes.collections if layer.get_label() == "Widowed"]
    for layer, sex, side in zip(widowed, ("male", "female"), (-1, 1), strict=True):
        table = rows(odd, "pyramid", case=odd.cases[0], year=2020, sex=sex, item="widowed")
        assert lengths(layer)[::-1] == pytest.approx(table[table["age"] != "all"]["mean"] / 1000)
        assert np.sign(layer.get_paths()[0].vertices[0, 0]) == side


def test_care_levels_are_drawn_from_65_only(odd):
    layers = one(odd, "pyramid_care", years=2020).axes[0].collections
    groups = {layer.get_label(): len(layer.get_paths()) for layer in layers}
    assert groups == {"Under 65": 13} | {f"Level {level}": 8 for level in range(4)}


def test_differences_are_from_the_runs_first_case_whichever_are_chosen(odd):
    axes = one(odd, "differences", cases=["_a", "$x$"]).axes[0]
    assert [label.get_text() for label in axes.get_yticklabels()] == ["_a", "$x$"]
    means = rows(odd, "summary", year=2020, item="population_m").set_index("case")["mean"]
    assert axes.lines[-1].get_xdata() == pytest.approx(means[["_a", "$x$"]] - means["=1+1"])
    table = rows(odd, "differences", case="_a", year=2020, item="population_m")
    whisker = axes.collections[0].get_segments()[0][:, 0]
    assert whisker == pytest.approx(table[["low", "high"]].to_numpy()[0])


def test_every_figure_fits_in_japanese_and_odd_names_stay_text(odd):
    figures = make_figures(odd, lang="ja", titles=True)
    assert len(figures) == len(NAMES)
    for figure in figures.values():
        assert_all_fits(figure)
    legend = figures["population"].legends[0].get_texts()
    assert tuple(text.get_text().replace("\n", "") for text in legend) == ODD_NAMES
    assert not any(text.get_parse_math() for text in legend)
    assert figures["household_types-1_1"].legends[0].get_texts()[0].get_text() == "単独世帯"


def test_forty_cases_fit(tmp_path):
    many = made_up_run(tmp_path, [f"tfr={i},rule=standard" for i in range(40)], until=2011)
    figure = one(many, "costs")
    assert len(figure.legends[0].get_texts()) == 40
    assert_all_fits(figure)


def test_figures_without_numbers_are_left_out_or_refused(brief):
    with pytest.warns(InputWarning, match="costs"):
        figures = make_figures(brief)
    assert len(figures) == len(NAMES) - 2
    assert not figures["population"].axes[0].collections
    with pytest.raises(InputError, match="no numbers for the figure costs"):
        one(brief, "costs")
    with pytest.raises(InputError, match="needs a case besides 'standard'"):
        one(brief, "differences")


def test_shares_end_where_the_people_do(extinct):
    figure = one(extinct, "population")
    people, share = (axes.lines[0].get_ydata() for axes in figure.axes[:2])
    assert list(people[-3:]) == [0, 0, 0]
    assert list(np.isnan(share)) == [False] * 8 + [True] * 3
    assert_all_fits(figure)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"figures": "populaton"}, "did you mean population"),
        ({"cases": "nobody"}, "no case 'nobody'"),
        ({"years": "2012"}, "2012"),
        ({"lang": "fr"}, "en or ja"),
        ({"format": "jpg"}, "png, svg or pdf"),
    ],
)
def test_mistakes_are_named_and_nothing_is_written(odd, tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        write_figures(odd, tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


def test_case_names_become_safe_and_distinct_file_names():
    parts = case_parts(["tfr_1.3", "TFR_1_3", "../..", "<>", "高位"])
    assert list(parts.values()) == ["tfr_1_3", "TFR_1_3_2", "case", "case_2", "高位"]


def test_a_different_file_is_replaced_only_when_asked(brief, tmp_path):
    options = {"figures": "household_types", "format": "svg"}
    path = tmp_path / "household_types-standard.svg"
    path.write_text("retouched", encoding="utf-8")
    with pytest.raises(InputError, match="--overwrite"):
        write_figures(brief, tmp_path, **options)
    assert path.read_text(encoding="utf-8") == "retouched"
    write_figures(brief, tmp_path, overwrite=True, **options)
    assert list(write_figures(brief, tmp_path, **options)["file"]) == [str(path)]
    with pytest.raises(InputError, match="a folder"):
        write_figures(brief, path, **options)


def test_the_command_lists_files_and_captions(odd, tmp_path, capsys):
    choices = ["--figures", "household_types", "--cases", "高位,$x$", "--lang", "ja"]
    with pytest.raises(SystemExit) as stop:
        main(["figures", str(odd.folder), "--out", str(tmp_path), "--format", "pdf", *choices])
    assert stop.value.code == 0
    listed = list(csv.DictReader(io.StringIO(capsys.readouterr().out)))
    assert [row["case"] for row in listed] == ["高位", "$x$"]
    assert "2回の試行の平均" in listed[0]["caption"]
    names = {path.name for path in tmp_path.iterdir()}
    assert names == {"household_types-高位-ja.pdf", "household_types-x-ja.pdf"}
