"""Colours, dashes and markers, shared by the figure files and the report.

Colour never carries a distinction alone: lines also differ in dash and marker, and neighbouring
fills differ in lightness and hatching.
"""

from typing import Final, NamedTuple

INK: Final = "#1a1a1a"
GRID: Final = "#dddddd"
EDGE: Final = "#555555"
BAND_OPACITY: Final = 0.18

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
# In units of the line's width. The three cycles have coprime lengths, so pairs repeat late.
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
    return Stroke(
        colour=_COLOURS[index % len(_COLOURS)],
        dashes=_DASHES[index % len(_DASHES)],
        marker=_MARKERS[index % len(_MARKERS)],
        hollow=index // len(_MARKERS) % 2 == 1,
    )


# Kinds with no order: dark and light alternate.
KINDS: Final = (
    Fill("#1f4468"),
    Fill("#a9cbe6"),
    Fill("#cf6a2e"),
    Fill("#f7dcc0", "/"),
    Fill("#3f8f72", "."),
    Fill("#d5ebdd"),
    Fill("#a6a6a6", "\\"),
    Fill("#3d2a52"),
)
# Grades: darker is more severe.
GRADES: Final = (Fill("#dfeaf4"), Fill("#9bbfdf"), Fill("#4580b5"), Fill("#12304f"))
UNGRADED: Final = Fill("#ffffff")
