"""Places on a chart of the page, in percent of its width and height.

Nothing is in pixels, so a chart fits any screen while its text keeps its size.
"""

from collections.abc import Iterator

import numpy as np

from inahsim.figures.chart import Band, Bars, Layer, Series, Values
from inahsim.figures.scales import Scale
from inahsim.figures.tiling import HEIGHT, WIDTH, Place


def across(value: float, scale: Scale) -> float:
    return round(100 * (float(value) - scale.low) / (scale.high - scale.low), 2)


def down(value: float, scale: Scale) -> float:
    return round(100 - across(value, scale), 2)


def _stretches(values: Values) -> Iterator[slice]:
    """The runs of defined values."""
    edges = np.flatnonzero(np.diff(np.pad(np.isfinite(values), 1)))
    return (slice(start, end) for start, end in edges.reshape(-1, 2))


def _points(at: Values, values: Values, x: Scale, y: Scale) -> str:
    pairs = zip(at.tolist(), values.tolist(), strict=True)
    return " ".join(f"{across(place, x):g},{down(value, y):g}" for place, value in pairs)


def line_path(line: Series, x: Scale, y: Scale) -> str:
    return "".join("M" + _points(line.at[s], line.mean[s], x, y) for s in _stretches(line.mean))


def band_path(line: Series | Band, x: Scale, y: Scale) -> str:
    return "".join(
        f"M{_points(line.at[s], line.low[s], x, y)} "
        f"{_points(line.at[s][::-1], line.high[s][::-1], x, y)}Z"
        for s in _stretches(line.low)
    )


def segments(panel: Bars, row: int) -> Iterator[tuple[Layer, float, float, float]]:
    """Each visible part of a row's bar, with its amount, left edge and width."""
    for layer in panel.layers:
        start, end = float(layer.start[row]), float(layer.end[row])
        left, right = across(start, panel.x), across(end, panel.x)
        if right > left:
            yield layer, end - start, left, round(right - left, 2)


def tile_box(place: Place) -> str:
    """As CSS."""
    sizes = zip(place._fields, place, (WIDTH, HEIGHT) * 2, strict=True)
    return ";".join(f"{side}:{100 * size / whole:.2f}%" for side, size, whole in sizes)
