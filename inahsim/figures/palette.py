"""Colours, dashes and markers, shared by the figure files and the report.

Colour never carries a distinction alone: lines also differ in dash and marker, and neighbouring
fills differ in lightness and hatching.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Final, NamedTuple

import numpy as np

INK: Final = "#1a1a1a"
GRID: Final = "#dddddd"
CENTRE: Final = "#9a9a9a"
EDGE: Final = "#555555"

_COLOURS: Final = (
    INK,
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#a8457e",
    "#b07c00",
    "#4a9fd0",
    "#5e3c99",
    "#777777",
)
# In units of the line's width. Four dashes and five markers make twenty pairs.
_DASHES: Final = ((), (4.5, 1.8), (1.2, 1.4), (5.5, 1.5, 1.2, 1.5))
_MARKERS: Final = ("o", "s", "^", "D", "v")


class Stroke(NamedTuple):
    colour: str
    dashes: tuple[float, ...]
    marker: str
    hollow: bool


class Fill(NamedTuple):
    colour: str
    hatch: str = ""

    @property
    def ink(self) -> str:
        """The colour in which a number on this fill can be read."""
        return "#ffffff" if lightness(self.colour) < 0.45 else "#000000"


def lightness(colour: str) -> float:
    """The grey that a colour prints as, from 0 for black to 1 for white."""
    red, green, blue = bytes.fromhex(colour[1:])
    return (0.299 * red + 0.587 * green + 0.114 * blue) / 255


def stroke(index: int) -> Stroke:
    """The look of the line at this position. The first 40 all differ without their colour."""
    pairs = len(_DASHES) * len(_MARKERS)
    return Stroke(
        colour=_COLOURS[index % len(_COLOURS)],
        dashes=_DASHES[index % len(_DASHES)],
        marker=_MARKERS[index % len(_MARKERS)],
        hollow=(index // len(_MARKERS) + index // pairs) % 2 == 1,
    )


def band_opacity(lines: int) -> float:
    """Fainter as they grow in number, so that bands which overlap do not hide the lines."""
    return round(min(0.2, 1 / lines), 3)


# Kinds with no order: four plain greys far apart, and four hatchings.
KINDS: Final = (
    Fill("#1f4468"),
    Fill("#a9cbe6"),
    Fill("#b4501a"),
    Fill("#f7dcc0", "/"),
    Fill("#7dbba2", "."),
    Fill("#f1f8f3"),
    Fill("#b5b5b5", "\\"),
    Fill("#e6dcf2", "x"),
)
# Grades: darker is more severe.
GRADES: Final = (Fill("#dfeaf4"), Fill("#9bbfdf"), Fill("#4580b5"), Fill("#12304f"))
# The intervals of a fan by their percent, the widest first.
FANS: Final = {95: GRADES[0], 80: GRADES[1]}
UNGRADED: Final = Fill("#ffffff")

# The classes of a map, from the palest: blues above zero, and browns below it.
_ABOVE: Final = ("#e6eff7", "#9bbfdf", "#3a74a8", "#12304f")
_BELOW: Final = ("#fbeadb", "#eeb27c", "#b4501a", "#5c2408")
_FEWEST_SHADES: Final = 4


def classes(edges: Sequence[float]) -> list[Fill]:
    """The fill between each edge and the next. It darkens with the distance from zero."""
    below = sum(high <= 0 for _, high in pairwise(edges))
    above = len(edges) - 1 - below
    shades = max(below, above, _FEWEST_SHADES) - 1
    browns = [_shade(_BELOW, step / shades) for step in range(below)]
    return browns[::-1] + [_shade(_ABOVE, step / shades) for step in range(above)]


def _shade(ramp: Sequence[str], depth: float) -> Fill:
    channels = np.array([list(bytes.fromhex(colour[1:])) for colour in ramp]).T
    stops = np.linspace(0, 1, len(ramp))
    return Fill("#" + bytes(round(np.interp(depth, stops, each)) for each in channels).hex())
