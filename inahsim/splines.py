"""The cubic splines that every run needs.

They are SciPy's, and are tested against it. Importing `scipy.interpolate` would take longer than
simulating twenty years.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


def hermite(knots: ArrayLike, values: ArrayLike, slopes: ArrayLike, at: ArrayLike) -> Floats:
    """The piecewise cubic with these values and slopes, at places within the knots."""
    x, y, d, places = (np.asarray(each, np.float64) for each in (knots, values, slopes, at))
    piece = (np.searchsorted(x, places, side="right") - 1).clip(0, len(x) - 2)
    width, past = np.diff(x)[piece], places - x[piece]
    chord = np.diff(y)[piece] / width
    bend = (d[piece] + d[piece + 1] - 2 * chord) / width
    square, cube = (chord - d[piece]) / width - bend, bend / width
    return np.asarray(y[piece] + d[piece] * past + square * past**2 + cube * past**3)


def smooth_slopes(knots: ArrayLike, values: ArrayLike, *, natural: bool = False) -> Floats:
    """The slopes that keep curvature continuous. The ends are natural, or else not-a-knot."""
    widths, chords = _chords(knots, values)
    size = len(widths) + 1
    if size == 2:
        return np.repeat(chords, 2)
    system, sums = np.zeros((size, size)), np.zeros(size)
    for knot in range(1, size - 1):
        before, after = widths[knot - 1], widths[knot]
        system[knot, knot - 1 : knot + 2] = after, 2 * (before + after), before
        sums[knot] = 3 * (after * chords[knot - 1] + before * chords[knot])
    for end, inner in ((0, 1), (-1, -2)):
        outer, second = widths[end], widths[inner]
        if natural:
            system[end, [end, inner]], sums[end] = (2, 1), 3 * chords[end]
        elif size == 3:  # one parabola
            system[end, [end, inner]], sums[end] = (1, 1), 2 * chords[end]
        else:
            both = outer + second
            system[end, [end, inner]] = second, both
            sums[end] = (
                (outer + 2 * both) * second * chords[end] + outer**2 * chords[inner]
            ) / both
    return np.asarray(np.linalg.solve(system, sums), np.float64)


def pchip(knots: ArrayLike, values: ArrayLike, at: ArrayLike) -> Floats:
    """Through the points without overshooting them, by Fritsch and Butland's slopes."""
    widths, chords = _chords(knots, values)
    if len(chords) == 1:
        return hermite(knots, values, np.repeat(chords, 2), at)
    slopes = np.zeros(len(chords) + 1)
    for knot in np.flatnonzero(np.sign(chords[:-1]) * np.sign(chords[1:]) > 0) + 1:
        before, after = 2 * widths[knot] + widths[knot - 1], widths[knot] + 2 * widths[knot - 1]
        slopes[knot] = (before + after) / (before / chords[knot - 1] + after / chords[knot])
    for end, inner in ((0, 1), (-1, -2)):
        outer, second = widths[end], widths[inner]
        slope = ((2 * outer + second) * chords[end] - outer * chords[inner]) / (outer + second)
        slopes[end] = np.clip(slope, min(3 * chords[end], 0), max(3 * chords[end], 0))
    return hermite(knots, values, slopes, at)


def _chords(knots: ArrayLike, values: ArrayLike) -> tuple[Floats, Floats]:
    widths = np.diff(np.asarray(knots, np.float64))
    return widths, np.diff(np.asarray(values, np.float64)) / widths
