"""Lines from the rows of a table, and which of their points carry a marker."""

import math
from collections.abc import Sequence
from typing import Final

import numpy as np

from inahsim.figures import palette
from inahsim.figures.chart import Key, Series, Values
from inahsim.figures.source import Cells

_MOST_MARKERS: Final = 11
# With more lines than this, a marker at every point would hide the lines.
_FEW_LINES: Final = 3
_MOST_MARKERS_AMONG_MANY: Final = 4


def _marked(values: Values, line: int, lines: int) -> tuple[int, ...]:
    """Markers take turns, so that lines which coincide can each be seen."""
    most = _MOST_MARKERS if lines <= _FEW_LINES else _MOST_MARKERS_AMONG_MANY
    every = max(1, math.ceil(len(values) / most))
    turn = line * max(1, every // lines) % every
    finite = np.pad(np.isfinite(values), 1)
    # A point with no neighbour has no line, and would vanish without its marker.
    lone = ~finite[:-2] & ~finite[2:]
    chosen = finite[1:-1] & (lone | (np.arange(len(values)) % every == turn))
    return tuple(np.flatnonzero(chosen).tolist())


def lines_of(names: Sequence[str], at: Sequence[int], cells: Cells) -> tuple[Series, ...]:
    """One line for each row of the cells, through the points that its table holds."""
    series = []
    for i, name in enumerate(names):
        held = cells.held[i]
        mean, low, high = cells.mean[i, held], cells.low[i, held], cells.high[i, held]
        marked = _marked(mean, i, len(names))
        points = np.array(at, dtype=float)[held]
        series.append(Series(name, palette.stroke(i), points, mean, low, high, marked))
    return tuple(series)


def line_keys(names: Sequence[str]) -> tuple[Key, ...]:
    return tuple(Key(name, palette.stroke(i)) for i, name in enumerate(names))
