"""A chart as a matplotlib figure."""

import math
import string
import textwrap
import unicodedata
from typing import Any, Final

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from inahsim.figures import palette
from inahsim.figures.chart import Bars, Chart, Dots, Key, Lines, Panel
from inahsim.figures.palette import Fill
from inahsim.figures.scales import Scale, number
from inahsim.figures.style import FONT_SIZE, PAGE_WIDTH, new_figure, stroke_style, style_axes

# Lengths are in inches.
_LINES_HEIGHT: Final = 2.35
_AXIS_HEIGHT: Final = 0.7
_PYRAMID_ROW: Final = 0.125
_BAR_ROW: Final = 0.27
_TEXT_LINE: Final = 0.155
_CHARACTER: Final = 0.068
_KEY_HANDLE: Final = 0.6
_SHORTEST_NUMBERED_BAR: Final = 0.23
# Longer names are folded. Counted in Latin characters; a Japanese one is two.
_KEY_CHARACTERS: Final = 40
_ROW_CHARACTERS: Final = 24
_TITLE_CHARACTERS: Final = 88


def draw(chart: Chart, *, titled: bool = False) -> Figure:
    """The chart at the width of a page, as tall as its panels and legend need."""
    columns = min(chart.columns, len(chart.panels))
    rows = math.ceil(len(chart.panels) / columns)
    labels = [_fold(key.label, _KEY_CHARACTERS) for key in chart.keys]
    key_columns, legend_height = _legend_shape(labels)
    title = _fold(chart.title, _TITLE_CHARACTERS) if titled else ""
    height = rows * _height(chart.panels[0]) + legend_height
    figure = new_figure(PAGE_WIDTH, height + 1.5 * _TEXT_LINE * len(title.splitlines()))
    if title:
        figure.suptitle(title, fontsize=FONT_SIZE + 2, color=palette.INK)
    for index, panel in enumerate(chart.panels):
        axes = figure.add_subplot(rows, columns, index + 1)
        style_axes(axes, "y" if isinstance(panel, Lines) else "x")
        if isinstance(panel, Lines):
            _draw_lines(axes, panel)
        elif isinstance(panel, Bars):
            _draw_bars(axes, panel, PAGE_WIDTH / columns - 0.4)
        else:
            _draw_dots(axes, panel)
        if not isinstance(panel, Lines):
            _name_rows(axes, panel, shown=index % columns == 0)
        _set_scale(axes, "x", panel.x)
        letter = f"({string.ascii_lowercase[index % 26]}) " if len(chart.panels) > 1 else ""
        heading = _fold(letter + panel.title, _TITLE_CHARACTERS // columns)
        axes.set_title(heading, loc="left", fontsize=FONT_SIZE + 0.5, color=palette.INK)
    if labels:
        _add_legend(figure, chart.keys, labels, key_columns)
    return figure


def _width(text: str) -> int:
    """The longest line, in Latin characters."""
    return max(
        sum(2 if unicodedata.east_asian_width(sign) in "WF" else 1 for sign in line)
        for line in text.split("\n")
    )


def _fold(text: str, limit: int) -> str:
    if _width(text) <= limit:
        return text
    return textwrap.fill(text, max(1, limit * len(text) // _width(text)))


def _height(panel: Panel) -> float:
    if isinstance(panel, Lines):
        return _LINES_HEIGHT
    if isinstance(panel, Bars):
        return _AXIS_HEIGHT + len(panel.rows) * (_PYRAMID_ROW if panel.sides else _BAR_ROW)
    lines = max(_fold(row, _ROW_CHARACTERS).count("\n") + 1 for row in panel.rows)
    row = max(lines * _TEXT_LINE + 0.03, 0.1 * len(panel.series))
    return _AXIS_HEIGHT + 0.2 + len(panel.rows) * row


def _legend_shape(labels: list[str]) -> tuple[int, float]:
    """The number of columns that fit, and the height that they need."""
    if not labels:
        return 0, 0.0
    fitting = max(1, int(PAGE_WIDTH / (max(map(_width, labels)) * _CHARACTER + _KEY_HANDLE)))
    columns = math.ceil(len(labels) / math.ceil(len(labels) / fitting))
    lines = np.array([label.count("\n") + 1 for label in labels])
    return columns, 0.1 + _TEXT_LINE * max(int(c.sum()) for c in np.array_split(lines, columns))


def _add_legend(figure: Figure, keys: tuple[Key, ...], labels: list[str], columns: int) -> None:
    handles: list[Artist] = [
        Patch(**_fill_style(key.look))
        if isinstance(key.look, Fill)
        else Line2D([], [], **stroke_style(key.look))
        for key in keys
    ]
    # Some versions of matplotlib drop an entry whose label starts with an underscore.
    legend = figure.legend(
        handles,
        ["label"] * len(keys),
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        fontsize=FONT_SIZE - 0.5,
        labelcolor=palette.INK,
        handlelength=2.0 if isinstance(keys[0].look, Fill) else 3.2,
        handleheight=1.0,
        labelspacing=0.3,
        columnspacing=1.4,
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)


def _fill_style(look: Fill) -> dict[str, Any]:
    hatch = look.hatch * 4 or None
    return {"facecolor": look.colour, "edgecolor": palette.EDGE, "linewidth": 0.3, "hatch": hatch}


def _set_scale(axes: Axes, axis: str, scale: Scale) -> None:
    getattr(axes, f"set_{axis}ticks")(scale.ticks, scale.labels)
    axes.set(**{f"{axis}lim": (scale.low, scale.high), f"{axis}label": scale.title})


def _name_rows(axes: Axes, panel: Bars | Dots, *, shown: bool) -> None:
    axes.set_yticks(range(len(panel.rows)), [_fold(row, _ROW_CHARACTERS) for row in panel.rows])
    axes.set_ylim(len(panel.rows) - 0.5, -0.5)
    size = FONT_SIZE - (1.5 if isinstance(panel, Bars) and panel.sides else 0.5)
    axes.tick_params(axis="y", length=0, labelleft=shown, labelsize=size)
    axes.spines["left"].set_visible(False)


def _draw_lines(axes: Axes, panel: Lines) -> None:
    for line in panel.series:
        if np.isfinite(line.low).any():
            band = {"color": line.look.colour, "alpha": palette.BAND_OPACITY, "linewidth": 0}
            axes.fill_between(line.at, line.low, line.high, **band)  # type: ignore[arg-type]
        style = stroke_style(line.look) | {"markevery": list(line.marked), "clip_on": False}
        axes.plot(line.at, line.mean, label=line.label, zorder=3, in_layout=False, **style)
    _set_scale(axes, "y", panel.y)


def _draw_bars(axes: Axes, panel: Bars, inches: float) -> None:
    half = 0.5 if panel.sides else 0.38
    shortest = (panel.x.high - panel.x.low) * _SHORTEST_NUMBERED_BAR / inches
    for layer in panel.layers:
        bars = [
            (row, start, end)
            for row, (start, end) in enumerate(zip(layer.start, layer.end, strict=True))
            if end > start
        ]
        boxes = [[(a, r - half), (b, r - half), (b, r + half), (a, r + half)] for r, a, b in bars]
        axes.add_collection(PolyCollection(boxes, label=layer.label, **_fill_style(layer.look)))
        backing = {"facecolor": layer.look.colour, "linewidth": 0, "pad": 0.6}
        for row, start, end in bars:
            if not panel.sides and end - start >= shortest:
                text = axes.text((start + end) / 2, row, number(end - start, 1), bbox=backing)
                text.set(ha="center", va="center", size=FONT_SIZE - 2, color=layer.look.ink)
    if panel.sides:
        axes.axvline(0, color="white", linewidth=0.8)
        for at, side, align in zip((0.0, 1.0), panel.sides, ("left", "right"), strict=True):
            axes.text(at, 1.0, side, transform=axes.transAxes, ha=align, va="top", size=FONT_SIZE)


def _draw_dots(axes: Axes, panel: Dots) -> None:
    axes.axvline(0, color=palette.INK, linewidth=0.7, clip_on=False, in_layout=False)
    for dots in panel.series:
        axes.hlines(dots.at, dots.low, dots.high, color=dots.look.colour, linewidth=1.0)
        style = stroke_style(dots.look) | {"linestyle": "none", "clip_on": False}
        axes.plot(dots.mean, dots.at, label=dots.label, zorder=3, in_layout=False, **style)
