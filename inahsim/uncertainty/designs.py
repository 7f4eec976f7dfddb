"""Which luck each replicate gives to each source of uncertainty. Replicates count from 1."""

from dataclasses import dataclass
from functools import cache
from typing import Final

from inahsim.rates.step import Floats
from inahsim.settings.uncertainty import NOISE
from inahsim.uncertainty.luck import Luck, uniforms

_SCRAMBLING: Final = 1


@dataclass(frozen=True)
class Independent:
    """A forecast: every draw is a sample of its own, and draw N is simulated with seed N."""

    def replicates(self, draws: int) -> int:
        return draws

    def seed(self, replicate: int) -> int:
        return replicate

    def luck(self, replicate: int, source: str) -> Luck:
        return Luck(float(uniforms(f"draw {replicate} of {source}", 1)[0]))


@dataclass(frozen=True)
class Saltelli:
    """For Sobol indices. Each draw is a sample A, a sample B, and for each source, A with B's."""

    sources: tuple[str, ...]  # the simulation's noise is among them

    def replicates(self, draws: int) -> int:
        return draws * (len(self.sources) + 2)

    def seed(self, replicate: int) -> int:
        draw, from_b = self._place(replicate, NOISE)
        return 2 * draw + from_b + 1

    def luck(self, replicate: int, source: str) -> Luck:
        draw, from_b = self._place(replicate, source)
        count = len(self.sources)
        points = _sobol_points(2 * count, draw.bit_length())
        return Luck(float(points[draw, from_b * count + self.sources.index(source)]))

    def _place(self, replicate: int, source: str) -> tuple[int, bool]:
        draw, sample = divmod(replicate - 1, len(self.sources) + 2)
        return draw, sample in (1, 2 + self.sources.index(source))


Design = Independent | Saltelli


@cache
def _sobol_points(dimensions: int, doublings: int) -> Floats:
    from scipy.stats import qmc  # slow to import, and a forecast does without

    points: Floats = qmc.Sobol(dimensions, seed=_SCRAMBLING).random_base2(doublings)
    return points
