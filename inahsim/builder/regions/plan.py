"""Any starting population, with its households placed in a run's regions."""

import dataclasses
import math
import warnings
from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim.builder import cache
from inahsim.builder.plan import Say, StartPlan, digest_of
from inahsim.builder.regions.marks import make_marks
from inahsim.builder.regions.parties import Parties
from inahsim.builder.regions.placing import placings
from inahsim.engine.start import Start
from inahsim.errors import InputError, InputWarning
from inahsim.population.households import classify_all
from inahsim.rates.care_table import read_care_table
from inahsim.rates.regions.areas import Regions
from inahsim.settings import Settings

# Copies of one population are placed in up to so many ways, which averages out a placing's chance.
_MOST_PLACINGS: Final = 12
# Of a region's simulated people in each population that is placed: fewer cannot be given its ages
# and households; and with fewer in all, its figures are mostly noise.
_FEWEST: Final = 50
_FEWEST_UNWARNED: Final = 1000
# People of unknown age may be missing from a census's table.
_MOST_DISAGREEMENT: Final = 0.05
_MOST_NAMED: Final = 5


class RegionalPlan(StartPlan):
    def __init__(self, nation: StartPlan, settings: Settings, regions: Regions) -> None:
        self.nation, self._regions = nation, regions
        self._years, self._seed = settings.regions.years_apart, settings.initpop.seed
        self._levels = read_care_table(settings).states.levels
        self.persons, self.sources = nation.persons, nation.sources
        self._check_total(nation.people)
        self._check_sizes()
        census, moves = regions.census, regions.moves
        arrays = (*vars(census).values(), *vars(moves).values())
        arrays += (regions.factors["care"], regions.immigrants)
        content = [np.nan_to_num(each, nan=-1).astype(np.float32).tobytes() for each in arrays]
        self.digest = digest_of(nation.digest, regions.names, content, self._years, self._seed)

    def _check_total(self, people: float | None) -> None:
        total = self._regions.census.people.sum()
        if people is not None and abs(total / people - 1) > _MOST_DISAGREEMENT:
            raise InputError(
                f"the regions hold {total:,.0f} people, but the starting population stands for "
                f"{people:,.0f}; give regions that cover all of it, with the rest of the country "
                "as one if need be, or set initpop.people and initpop.households to their totals"
            )

    def _check_sizes(self) -> None:
        people = self._regions.census.people.sum(axis=(1, 2))
        shares, placed = people / people.sum(), self.nation.base_persons or self.persons
        if small := self._named(shares * placed, _FEWEST):
            needed = math.ceil(_FEWEST / max(shares.min(), 1e-9) / 1000) * 1000
            keys = "persons, initpop.build_persons and initpop.market_persons"
            raise InputError(
                f"too few simulated people in {small}: a region needs {_FEWEST} in each marriage "
                f"market; merge it with another, or raise {keys} to at least {needed:,}"
            )
        if small := self._named(shares * self.persons, _FEWEST_UNWARNED):
            message = f"few simulated people in {small}: such figures are noisy; raise persons"
            warnings.warn(message, InputWarning, stacklevel=2)

    def _named(self, records: NDArray[np.float64], fewest: int) -> str:
        small = [region for region in np.argsort(records) if records[region] < fewest]
        named = [f"{self._regions.names[r]} ({int(records[r])})" for r in small[:_MOST_NAMED]]
        more = f" and {len(small) - len(named)} more" if len(small) > len(named) else ""
        return ", ".join(named) + more

    def bytes_needed(self, threads: int) -> int:
        return self.bytes_for(self.persons, threads)

    def bytes_for(self, persons: int, threads: int) -> int:
        # Each thread's block has its own counts, of about this size a region over fifty years.
        counts = (threads + 2) * len(self._regions.names) * 600_000
        return self.nation.bytes_for(persons, threads) + counts

    def build(self, say: Say) -> Start:
        return self.placed(self.nation.build(say), say)

    def placed(self, start: Start, say: Say) -> Start:
        self._check_total(start.people)
        count = min(start.blocks_per_base * start.copies_per_block, _MOST_PLACINGS)
        found = cache.load_placings(self.digest)
        if found is None:
            say(f"Placing households in {len(self._regions.names)} regions")
            found = []
            for base in start.bases:
                classify_all(base)
                parties = Parties(base)
                marks = make_marks(parties, self._regions, self._levels)
                seed = f"regions {self._seed}"
                found.append(
                    np.array(placings(parties, marks, self._regions, self._years, count, seed))
                )
            cache.save_placings(self.digest, found)
        return dataclasses.replace(start, regions=self._regions.names, placings=tuple(found))
