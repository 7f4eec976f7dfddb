"""A chart as a matplotlib figure."""

import math
import string
from typing import Any, Final

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from inahsim.figures import drawing_regions, palette
from inahsim.figures.chart import Bars, Chart, Dots, Key, Lines, Multiples, Panel, Tiles, Values
from inahsim.figures.folding import fold, line_count, width
from inahsim.figures.palette import Fill
from inahsim.figures.scales import Scale, number
from inahsim.figures.style import FONT_SIZE, PAGE_WIDTH, new_figure, stroke_style, style_axes

# Lengths are in inches.
_LINES_HEIGHT: Final = 2.35
_AXIS_HEIGHT: Final = 0.7
_PYRAMID_ROW: Final = 0.125
_BAR_ROW: Final = 0.27
_DENSE_ROW: Final = 0.165
_DOT_ROW: Final = 0.1
_SHORTEST_PANEL: Final = 0.5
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
    labels = [fold(key.label, _KEY_CHARACTERS) for key in chart.keys]
    key_columns, legend_height = _legend_shape(labels)
    title = fold(chart.title if titled else chart.region, _TITLE_CHARACTERS)
    height = rows * _height(chart.panels[0]) + legend_height
    figure = new_figure(PAGE_WIDTH, height + 1.5 * _TEXT_LINE * len(title.splitlines()))
    figure.set_layout_engine("constrained", wspace=0.05, hspace=0.04, w_pad=0.05)
    if title:
        figure.suptitle(title, fontsize=FONT_SIZE + 2, color=palette.INK)
    for index, panel in enumerate(chart.panels):
        axes = figure.add_subplot(rows, columns, index + 1)
        if isinstance(panel, Tiles | Multiples):
            drawing_regions.draw_regions(axes, panel)
        else:
            _draw_panel(axes, panel, chart.panels[index - index % columns], columns)
        letter = f"({string.ascii_lowercase[index % 26]}) " if len(chart.panels) > 1 else ""
        heading = fold(letter + panel.title, _TITLE_CHARACTERS // columns)
        axes.set_title(heading, loc="left", fontsize=FONT_SIZE + 0.5, color=palette.INK)
    if labels:
        _add_legend(figure, chart.keys, labels, key_columns)
    return figure


def _draw_panel(axes: Axes, panel: Lines | Bars | Dots, first: Panel, columns: int) -> None:
    """`first` is the panel that opens its row."""
    style_axes(axes, "y" if isinstance(panel, Lines) else "x")
    if isinstance(panel, Lines):
        _draw_lines(axes, panel)
    elif isinstance(panel, Bars):
        _draw_bars(axes, panel, PAGE_WIDTH / columns - 0.4)
    else:
        _draw_dots(axes, panel)
    if not isinstance(panel, Lines):
        alike = first is not panel and isinstance(first, Bars | Dots) and first.rows == panel.rows
        _name_rows(axes, panel, shown=not alike)
    _set_scale(axes, "x", panel.x)


def _bar_row(panel: Bars) -> float:
    return _PYRAMID_ROW if panel.sides else _DENSE_ROW if panel.is_dense else _BAR_ROW


def _row_edges(panel: Bars | Dots) -> Values:
    """How far down each row begins, and the last one ends. A folded name gets a taller row."""
    if isinstance(panel, Bars):
        heights = [
            _bar_row(panel) + _TEXT_LINE * fold(row, _ROW_CHARACTERS).count("\n")
            for row in panel.rows
        ]
    else:
        least = max(_DOT_ROW * len(panel.series), _SHORTEST_PANEL / len(panel.rows))
        lines = (line_count(fold(row, _ROW_CHARACTERS)) for row in panel.rows)
        heights = [max(least, count * _TEXT_LINE + 0.02) for count in lines]
    return np.cumsum([0.0, *heights])


def _down(panel: Bars | Dots, rows: ArrayLike) -> Values:
    """Rows, whose middles are whole numbers, as inches from the top."""
    edges = _row_edges(panel)
    return np.asarray(np.interp(np.asarray(rows, float), np.arange(len(edges)) - 0.5, edges))


def _height(panel: Panel) -> float:
    if isinstance(panel, Tiles | Multiples):
        return drawing_regions.height(panel)
    return _LINES_HEIGHT if isinstance(panel, Lines) else _AXIS_HEIGHT + _row_edges(panel)[-1]


def _legend_shape(labels: list[str]) -> tuple[int, float]:
    """The number of columns that fit, and the height that they need."""
    if not labels:
        return 0, 0.0
    fitting = max(1, int(PAGE_WIDTH / (max(map(width, labels)) * _CHARACTER + _KEY_HANDLE)))
    columns = math.ceil(len(labels) / math.ceil(len(labels) / fitting))
    lines = np.array([line_count(label) for label in labels])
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
    return {
        "facecolor": look.colour,
        "edgecolor": palette.EDGE,
        "linewidth": 0.3,
        "hatch": look.hatch * 4 or None,
        "hatch_linewidth": 0.4,
    }


def _set_scale(axes: Axes, axis: str, scale: Scale) -> None:
    getattr(axes, f"set_{axis}ticks")(scale.ticks, scale.labels)
    axes.set(**{f"{axis}lim": (scale.low, scale.high), f"{axis}label": scale.title})


def _name_rows(axes: Axes, panel: Bars | Dots, *, shown: bool) -> None:
    names = [fold(row, _ROW_CHARACTERS) for row in panel.rows]
    axes.set_yticks(_down(panel, range(len(names))), names)
    axes.set_ylim(_row_edges(panel)[-1], 0)
    size = FONT_SIZE - (1.5 if isinstance(panel, Bars) and panel.sides else 0.5)
    axes.tick_params(axis="y", length=0, labelleft=shown, labelsize=size)
    axes.spines["left"].set_visible(False)


def _draw_lines(axes: Axes, panel: Lines) -> None:
    for band in panel.fan:
        axes.fill_between(band.at, band.low, band.high, color=band.look.colour, lw=0)
    bands = panel.banded
    for line in bands:
        opacity = palette.band_opacity(len(bands))
        axes.fill_between(line.at, line.low, line.high, fc=line.look.colour, alpha=opacity, lw=0)
    for index, line in enumerate(panel.series):
        style = stroke_style(line.look)
        style.update(markevery=list(line.marked), clip_on=False)
        # The first line, which the others are measured against, lies on top.
        layer = 3 + 1 / (1 + index)
        axes.plot(line.at, line.mean, label=line.label, zorder=layer, in_layout=False, **style)
    _set_scale(axes, "y", panel.y)


def _draw_bars(axes: Axes, panel: Bars, inches: float) -> None:
    middles = _down(panel, range(len(panel.rows)))
    half = _bar_row(panel) * (0.5 if panel.sides else 0.44 if panel.is_dense else 0.38)
    shortest = (panel.x.high - panel.x.low) * _SHORTEST_NUMBERED_BAR / inches
    for layer in panel.layers:
        bars = [
            (row, start, end)
            for row, start, end in zip(middles, layer.start, layer.end, strict=True)
            if end > start
        ]
        boxes = [[(a, r - half), (b, r - half), (b, r + half), (a, r + half)] for r, a, b in bars]
        axes.add_collection(PolyCollection(boxes, label=layer.label, **_fill_style(layer.look)))
        backing = {"facecolor": layer.look.colour, "linewidth": 0, "pad": 1.0}
        for row, start, end in bars:
            if not panel.sides and end - start >= shortest:
                text = axes.text((start + end) / 2, row, number(end - start, 1), bbox=backing)
                text.set(ha="center", va="center", size=FONT_SIZE - 2, color=layer.look.ink)
    if panel.sides:
        axes.axvline(0, color=palette.CENTRE, linewidth=0.6)
        for at, side, align in zip((0.0, 1.0), panel.sides, ("left", "right"), strict=True):
            axes.text(at, 1.0, side, transform=axes.transAxes, ha=align, va="top", size=FONT_SIZE)


def _draw_dots(axes: Axes, panel: Dots) -> None:
    axes.axvline(0, color=palette.INK, linewidth=0.7, clip_on=False, in_layout=False)
    for dots in panel.series:
        at = _down(panel, dots.at)
        axes.hlines(at, dots.low, dots.high, color=dots.look.colour, linewidth=1.0)
        style = stroke_style(dots.look)
        style.update(linestyle="none", clip_on=False)
        axes.plot(dots.mean, at, label=dots.label, zorder=3, in_layout=False, **style)
