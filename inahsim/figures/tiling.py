"""Japan as a grid of tiles, one for each prefecture."""

from collections.abc import Sequence
from functools import cache
from typing import Final, NamedTuple

import numpy as np

from inahsim import prefectures

# JIS codes, with north at the top. A code that is repeated makes a larger tile.
_GRID: Final = """
 .  .  .  .  .  .  .  .  .  .  .  1  1
 .  .  .  .  .  .  .  .  .  .  .  1  1
 .  .  .  .  .  .  .  .  .  .  2  2  .
 .  .  .  .  .  .  .  .  .  .  5  3  .
 .  .  .  .  .  .  .  .  .  .  6  4  .
 .  .  .  .  .  . 17 16 15 15  7  7  .
 .  .  .  .  .  . 18 21 20 10  9  8  .
 .  . 32 31 28 26 25 21 20 19 11 12  .
 . 35 34 33 28 27 29 23 22 14 13 12  .
41 40  .  .  . 30 24  .  .  .  .  .  .
42 44  . 38 37  .  .  .  .  .  .  .  .
43 45  . 39 36  .  .  .  .  .  .  .  .
46 46  .  .  .  .  .  .  .  .  .  .  .
47  .  .  .  .  .  .  .  .  .  .  .  .
"""
# The sea between the islands: how far right and down the codes in each range are moved.
_SHIFTS: Final = {
    range(2, 36): (0.0, 0.2),
    range(36, 40): (-0.4, -0.3),
    range(40, 47): (0.0, 0.4),
    range(47, 48): (0.0, 0.7),
}
WIDTH: Final = 13.0
HEIGHT: Final = 14.7


class Place(NamedTuple):
    """In tiles from the top left corner."""

    left: float
    top: float
    width: float
    height: float


# Out at sea, for the nation's own figure.
NATION: Final = Place(0, 0.2, 2, 1)


@cache
def _places() -> dict[str, Place]:
    grid = np.array([line.split() for line in _GRID.strip("\n").splitlines()])
    places = {}
    for code, name in enumerate(prefectures.NAMES, 1):
        rows, columns = (sorted(set(each.tolist())) for each in np.nonzero(grid == str(code)))
        right, down = next((by for codes, by in _SHIFTS.items() if code in codes), (0, 0))
        places[name] = Place(columns[0] + right, rows[0] + down, len(columns), len(rows))
    return places


def places_of(regions: Sequence[str]) -> list[Place] | None:
    """The tile of each region, if the regions are the 47 prefectures."""
    names = [prefectures.find(region) or "" for region in regions]
    return [_places()[name] for name in names] if sorted(names) == sorted(_places()) else None
