"""What a chart shows, apart from how it is drawn.

Matplotlib draws these for files and a template draws them for the report, so the two cannot
disagree, and a run does not wait for matplotlib.
"""

from dataclasses import dataclass
from typing import Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from inahsim.figures.palette import Fill, Stroke
from inahsim.figures.scales import Scale
from inahsim.figures.tiling import Place

Values = NDArray[np.float64]
_FEW_ROWS: Final = 30


class Key(NamedTuple):
    """One entry of a legend."""

    label: str
    look: Stroke | Fill


@dataclass(frozen=True)
class Series:
    """Means with their intervals. NaN is a gap."""

    label: str
    look: Stroke
    at: Values  # Along the x axis for lines; the row, counted from the top, for dots.
    mean: Values
    low: Values
    high: Values
    marked: tuple[int, ...]  # The points that carry a marker.


@dataclass(frozen=True)
class Layer:
    """One segment of every row's bar."""

    label: str
    look: Fill
    start: Values
    end: Values


@dataclass(frozen=True)
class Band:
    """One interval of a fan."""

    look: Fill
    at: Values
    low: Values
    high: Values


@dataclass(frozen=True)
class Lines:
    title: str
    x: Scale
    y: Scale
    series: tuple[Series, ...]
    fan: tuple[Band, ...] = ()  # the widest first

    @property
    def banded(self) -> list[Series]:
        """The lines that have a band. One that several share is drawn once, lest it darken."""
        distinct: dict[bytes, Series] = {}
        for line in self.series:
            if np.isfinite(line.low).any():
                distinct.setdefault(line.low.tobytes() + line.high.tobytes(), line)
        return list(distinct.values())


@dataclass(frozen=True)
class Bars:
    """Stacked bars that lie on their side, first row on top."""

    title: str
    x: Scale
    rows: tuple[str, ...]
    layers: tuple[Layer, ...]
    sides: tuple[str, str] | None = None  # A pyramid names its left and right halves.

    @property
    def is_dense(self) -> bool:
        """Whether the rows are so many that they need to be thin."""
        return not self.sides and len(self.rows) > _FEW_ROWS


@dataclass(frozen=True)
class Dots:
    """Estimates and intervals about zero, first row on top."""

    title: str
    x: Scale
    rows: tuple[str, ...]
    series: tuple[Series, ...]


class Tile(NamedTuple):
    name: str
    place: Place
    look: Fill
    value: str
    interval: str


@dataclass(frozen=True)
class Tiles:
    """A map of the prefectures."""

    title: str
    tiles: tuple[Tile, ...]


@dataclass(frozen=True)
class Multiples:
    """Small panels that share both scales."""

    title: str
    parts: tuple[Lines, ...]
    columns: int


Panel = Lines | Bars | Dots | Tiles | Multiples


@dataclass(frozen=True)
class Chart:
    title: str
    caption: str
    panels: tuple[Panel, ...]
    keys: tuple[Key, ...]
    columns: int
    region: str = ""  # of a chart of one region, which names it even where it has no title
