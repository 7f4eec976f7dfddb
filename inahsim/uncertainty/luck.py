"""The random numbers of one source of uncertainty in one draw.

They depend on names and on the draw alone. So cases share them, a source keeps them when another
is added, and a longer run starts with those of a shorter one.
"""

import hashlib
import math
from dataclasses import dataclass
from typing import Final

import numpy as np
from scipy.special import ndtri

from inahsim.rates.step import Floats
from inahsim.settings.distributions import FURTHEST

_BITS: Final = 52


def uniforms(name: str, count: int) -> Floats:
    """Between 0 and 1, both left out. A hash gives the same ones under every version of numpy."""
    bits = np.frombuffer(hashlib.shake_128(name.encode()).digest(8 * count), "<u8")
    return np.asarray(((bits >> np.uint64(64 - _BITS)) + 0.5) / 2**_BITS)


@dataclass(frozen=True)
class Luck:
    point: float  # from 0 to 1: a design's coordinate, from which all else follows

    def normals(self, name: str, count: int) -> Floats:
        """Standard normal numbers. The first under the name "" is the point's own quantile."""
        points = uniforms(f"{self.point.hex()} {name}", count)
        if not name:
            points[:1] = self.point
        return np.asarray(np.clip(ndtri(points), -FURTHEST, FURTHEST))

    def correlated(self, name: str, setting: str, correlation: float, count: int) -> Floats:
        """Normal numbers of a setting that correlate so with those of the source's others."""
        common, own = self.normals(name, count), self.normals(f"{name} of {setting}", count)
        return math.sqrt(correlation) * common + math.sqrt(1 - correlation) * own


def remembering(shocks: Floats, persistence: float) -> Floats:
    """Each year is `persistence` times the year before, plus its shock."""
    series = shocks.copy()
    for year in range(1, len(series)):
        series[year] += persistence * series[year - 1]
    return series


def stationary(normals: Floats, persistence: float) -> Floats:
    """Standard normal numbers of which neighbours have the correlation `persistence`."""
    shocks = normals * math.sqrt(1 - persistence**2)
    shocks[:1] = normals[:1]
    return remembering(shocks, persistence)
