"""A rate that differs between regions, which the paper lacks.

Our choice: one factor for each region multiplies the national rate. Only the ratios between regions
count, so the nation has as many events as it would without them. An event chooses people at a rate
`raised` to above the highest region's, and its list is then `thinned` to each region's own.
"""

from dataclasses import dataclass
from typing import Final

import numpy as np

from inahsim.compiled.kernels import kernel, wide
from inahsim.events.rule import About, rule
from inahsim.events.step import Step
from inahsim.population.arrays import Population, Records
from inahsim.population.draws import draw
from inahsim.rates.step import Floats

# Those at risk may have a lower mean factor than all people do.
_HEADROOM: Final = 1.15
UNIT: Final = 2.0**30


@dataclass(frozen=True)
class Local:
    name: str
    factors: Floats  # [region]
    raised_by: float

    def raised(self, probability: Floats) -> Floats:
        return probability if self.raised_by == 1 else probability * self.raised_by

    def thinned(self, pop: Population, step: Step, people: Records) -> Records:
        """`people` are those who would have the event at the raised rate."""
        if self.raised_by == 1 or len(people) == 0:
            return people
        mean = mean_factor(self.factors, np.bincount(pop.region[people], minlength=pop.regions))
        kept = self.factors / (self.raised_by * mean)
        return step.keep(_is_kept, pop, people, kept, step.salt(f"{self.name} in the region"))


EVERYWHERE: Final = Local("", np.ones(1), 1.0)


def local(pop: Population, step: Step, name: str) -> Local:
    """`name` is one of the factors of `rates.regions.areas`."""
    if step.rates.regions is None:
        return EVERYWHERE
    factors = step.rates.regions.factors[name]
    if factors.min() == factors.max():
        return EVERYWHERE
    mean = mean_factor(factors, pop.by_region.sum(axis=(1, 2)))
    return Local(name, factors, _HEADROOM * max(factors.max() / mean, 1))


def mean_factor(factors: Floats, people: np.ndarray) -> float:
    """Over so many people in each region; 1 if that leaves nothing to go by."""
    return float((factors * people).sum() / max(people.sum(), 1)) or 1.0


@rule(About.REGION | About.KEY)
def _is_kept(pop: Population, person: int, probability: Floats, salt: int) -> bool:
    return bool(draw(pop.key[person], salt) < probability[pop.region[person]])


@kernel
def in_units(probability: float) -> int:
    """As a whole number of 1 / UNIT, so that a sum does not depend on its order."""
    return wide(probability * UNIT)
