import itertools
import subprocess
import sys

import pytest

from inahsim.errors import InputError
from inahsim.figures import palette
from inahsim.figures.style import font_for, line_style, new_figure, save

UNTOUCHED = """
import sys, matplotlib
from matplotlib.font_manager import fontManager
before = matplotlib.rcParams.copy(), list(fontManager.ttflist)
from inahsim.figures.style import new_figure, render
figure = new_figure(2, 1)
figure.suptitle("高位")
render(figure, "svg")
assert dict.items(before[0]) == dict.items(matplotlib.rcParams)
assert before[1] == fontManager.ttflist
assert "matplotlib.pyplot" not in sys.modules
"""


def lettered(*texts):
    figure = new_figure(2, 1)
    for i, text in enumerate(texts):
        figure.text(0.1, i / len(texts), text)
    return figure


def test_forty_lines_differ_without_colour():
    styles = map(line_style, range(40))
    looks = {(s["linestyle"], s["marker"], s["markerfacecolor"] == "white") for s in styles}
    assert len(looks) == 40


@pytest.mark.parametrize("fills", [palette.KINDS, palette.GRADES])
def test_fills_differ_without_colour(fills):
    for one, other in itertools.combinations(fills, 2):
        apart = abs(palette.lightness(one.colour) - palette.lightness(other.colour))
        assert one.hatch != other.hatch or apart > 0.15


def test_matplotlib_is_left_as_it_was():
    subprocess.run([sys.executable, "-c", UNTOUCHED], check=True)


def test_each_text_gets_a_bundled_font_that_has_its_characters():
    assert str(font_for("単独世帯").get_file()).endswith("ipaexg.ttf")
    assert str(font_for("Việt").get_file()).endswith("DejaVuSans.ttf")


# Matplotlib warns of each character that its font lacks.
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF")]
)
def test_the_same_figure_is_the_same_file(tmp_path, suffix, start):
    first, second = (
        save(lettered("高位", r"$\nothing$"), tmp_path / f"{name}.{suffix}").read_bytes()
        for name in "ab"
    )
    assert first == second
    assert first.startswith(start)


def test_vector_files_carry_their_glyphs(tmp_path):
    assert b"<text" not in save(lettered("高位"), tmp_path / "a.svg").read_bytes()
    pdf = save(lettered("高位"), tmp_path / "a.pdf").read_bytes()
    assert b"/FontFile2" in pdf
    assert b"/Type3" not in pdf


def test_an_unknown_suffix_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.png, \.svg or \.pdf"):
        save(lettered("a"), tmp_path / "a.jpg")
