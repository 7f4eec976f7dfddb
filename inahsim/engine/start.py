"""The population that a replicate starts from."""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inahsim.population.arrays import Population
from inahsim.population.copies import join_copies
from inahsim.population.regions import divide_into_regions
from inahsim.population.snapshot_file import Description
from inahsim.rates.step import CareStates

REPORT_COLUMNS = ("group", "item", "target", "step_1", "step_2", "step_3")


def empty_report() -> pd.DataFrame:
    texts = REPORT_COLUMNS[:2]
    return pd.DataFrame({c: pd.Series(dtype=str if c in texts else float) for c in REPORT_COLUMNS})


@dataclass(frozen=True)
class Start:
    """Blocks, each a marriage market of its own that is simulated apart from the others.

    Each of `bases` gives `blocks_per_base` blocks, of `copies_per_block` copies with fresh keys.
    """

    bases: tuple[Population, ...]
    people: float  # the real totals that the records stand for
    households: float | None
    report: pd.DataFrame = field(default_factory=empty_report)
    blocks_per_base: int = 1
    copies_per_block: int = 1
    attributes: dict[str, tuple[str, ...]] = field(default_factory=dict)
    regions: tuple[str, ...] = ()
    # For each base that lacks its regions: [placing, living record]. Its copies take them in turn.
    placings: tuple[NDArray[np.uint8], ...] = ()

    @property
    def blocks(self) -> int:
        return len(self.bases) * self.blocks_per_base

    @property
    def people_per_record(self) -> float:
        return self.people / max(self._copies * sum(base.living for base in self.bases), 1)

    @property
    def _copies(self) -> int:
        return self.blocks_per_base * self.copies_per_block

    def block(self, number: int) -> Population:
        """A population of the caller's own."""
        base, place = divmod(number, self.blocks_per_base)
        first = place * self.copies_per_block
        copies = range(first, first + self.copies_per_block)
        pop = join_copies(self.bases[base], copies)
        if self.placings:
            regions = self.placings[base].take(copies, axis=0, mode="wrap").ravel()
            divide_into_regions(pop, len(self.regions), regions)
        elif pop.regions:
            # The step before the base year is none of this run's.
            divide_into_regions(
                pop,
                len(self.regions),
                pop.region[pop.first_living : pop.n_people] * bool(self.regions),
            )
        return pop

    def describe(self, care_states: CareStates) -> Description:
        households = max(self._copies * sum(base.households for base in self.bases), 1)
        return Description(
            year=self.bases[0].year,
            care_states=care_states.names,
            care_levels=care_states.levels,
            people_per_record=self.people_per_record,
            households_per_record=None if self.households is None else self.households / households,
            attributes=self.attributes,
            regions=self.regions,
        )


def divide(persons: int, most_built: int, most_in_market: int) -> tuple[int, int, int]:
    """How many people to build, and the blocks and the copies in each that make up `persons`."""
    blocks = math.ceil(persons / most_in_market)
    copies = math.ceil(persons / blocks / most_built)
    return round(persons / blocks / copies), blocks, copies
