"""Tile maps and small multiples in matplotlib. Each takes one pair of axes, measured in inches."""

import math
from typing import Final

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Rectangle
from numpy.typing import ArrayLike

from inahsim.figures import palette, tiling
from inahsim.figures.chart import Lines, Multiples, Tiles, Values
from inahsim.figures.folding import fold, line_count
from inahsim.figures.scales import Scale
from inahsim.figures.style import FONT_SIZE, PAGE_WIDTH, stroke_style

_WIDTH: Final = PAGE_WIDTH - 0.1
_HEADING: Final = 0.35
_TILE_HEIGHT: Final = 0.44
_TILE_GAP: Final = 0.015
# Of small multiples: the room for the scales, between the panels, and for a line of a name.
_LEFT, _BELOW, _BETWEEN, _NAME_LINE = 0.42, 0.22, 0.11, 0.125
_SMALL: Final = FONT_SIZE - 1.5
_CHARACTER: Final = 0.055
_TALLEST: Final = 1.7


def height(panel: Tiles | Multiples) -> float:
    if isinstance(panel, Tiles):
        return _HEADING + tiling.HEIGHT * _TILE_HEIGHT
    _, tall, above = _sizes(panel)
    return _HEADING + _BELOW + math.ceil(len(panel.parts) / panel.columns) * (tall + above)


def draw_regions(axes: Axes, panel: Tiles | Multiples) -> None:
    axes.set(xlim=(0, _WIDTH), ylim=(height(panel) - _HEADING, 0))
    axes.set_axis_off()
    if isinstance(panel, Tiles):
        _draw_tiles(axes, panel)
    else:
        _draw_multiples(axes, panel)


def _write(
    axes: Axes, at: tuple[float, float], text: str, size: float, align: str, ink: str = palette.INK
) -> None:
    ha, va = align.split()
    axes.text(*at, text, size=size, ha=ha, va=va, color=ink, in_layout=False)


def _draw_tiles(axes: Axes, panel: Tiles) -> None:
    inches = np.tile([_WIDTH / tiling.WIDTH, _TILE_HEIGHT], 2)
    downs = (-0.115, 0.025, 0.14) if any(t.interval for t in panel.tiles) else (-0.075, 0.085, 0)
    for tile in panel.tiles:
        left, top, wide, tall = inches * tile.place
        box = Rectangle(
            (left + _TILE_GAP, top + _TILE_GAP), wide - 2 * _TILE_GAP, tall - 2 * _TILE_GAP
        )
        box.set(facecolor=tile.look.colour, edgecolor=palette.EDGE, linewidth=0.3)
        axes.add_patch(box)
        sizes = (6 if tile.name.isascii() else 7, FONT_SIZE, 5.5)
        for text, size, down in zip(
            (tile.name, tile.value, tile.interval), sizes, downs, strict=True
        ):
            at = left + wide / 2, top + tall / 2 + down
            _write(axes, at, text, size, "center center_baseline", tile.look.ink)


def _names(panel: Multiples) -> list[str]:
    room = int(((_WIDTH - _LEFT) / panel.columns - _BETWEEN) / _CHARACTER)
    return [fold(part.title, room) for part in panel.parts]


def _sizes(panel: Multiples) -> tuple[float, float, float]:
    """A panel's width and height, and the room above it."""
    wide = (_WIDTH - _LEFT) / panel.columns - _BETWEEN
    above = _BETWEEN + _NAME_LINE * max(map(line_count, _names(panel)))
    return wide, min(wide, _TALLEST), above


def _draw_multiples(axes: Axes, panel: Multiples) -> None:
    wide, tall, above = _sizes(panel)
    for index, (part, name) in enumerate(zip(panel.parts, _names(panel), strict=True)):
        row, column = divmod(index, panel.columns)
        left, top = _LEFT + column * (wide + _BETWEEN), above + row * (tall + above)
        _write(axes, (left, top - 0.03), name, _SMALL, "left bottom")
        _draw_part(axes, part, tiling.Place(left, top, wide, tall))
        if column == 0:
            downs = _along(part.y.ticks, part.y, top + tall, -tall)
            for down, text in zip(downs, part.y.labels, strict=True):
                _write(axes, (left - 0.04, down), text, _SMALL, "right center_baseline")
        if index + panel.columns >= len(panel.parts):
            for at, text in zip(
                _along(part.x.ticks, part.x, left, wide), part.x.labels, strict=True
            ):
                # Labels at the ends stay within their own panel.
                side = ("left", "center", "right")[round(2 * (at - left) / wide)]
                side = side if min(at - left, left + wide - at) < _BETWEEN else "center"
                _write(axes, (at, top + tall + 0.04), text, _SMALL - 0.5, f"{side} top")


def _along(values: ArrayLike, scale: Scale, start: float, length: float) -> Values:
    shares = (np.asarray(values, np.float64) - scale.low) / (scale.high - scale.low)
    return start + length * shares


def _draw_part(axes: Axes, part: Lines, place: tiling.Place) -> None:
    left, top, wide, tall = place

    def down(values: ArrayLike) -> Values:
        return _along(values, part.y, top + tall, -tall)

    rules = [[(left, at), (left + wide, at)] for at in down(part.y.ticks)]
    colours = [palette.GRID if tick else palette.CENTRE for tick in part.y.ticks]
    axes.add_collection(LineCollection(rules, colors=colours, linewidths=0.5, zorder=0))
    for line in reversed(part.series):
        at = _along(line.at, part.x, left, wide)
        if np.isfinite(line.low).any():
            band = down(line.low), down(line.high)
            axes.fill_between(at, *band, fc=line.look.colour, alpha=palette.band_opacity(1), lw=0)
        axes.plot(at, down(line.mean), label=line.label, **stroke_style(line.look))
