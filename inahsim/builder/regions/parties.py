"""A population as *parties*, which are placed whole: its households, and each resident of an
institution. Two parties are kin if one holds a parent of somebody in the other."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import AGE_LIMIT
from inahsim.population.arrays import FIRST_HOUSEHOLD, Population

Ints = NDArray[np.int64]


class Lists(NamedTuple):
    """A list for each party: `entries[starts[party] : starts[party + 1]]`."""

    starts: Ints
    entries: Ints


def lists_of(owners: Ints, entries: Ints, parties: int) -> Lists:
    order = np.lexsort((entries, owners))
    return Lists(np.searchsorted(owners[order], np.arange(parties + 1)), entries[order])


@dataclass(frozen=True)
class Parties:
    pop: Population

    @cached_property
    def people(self) -> Ints:
        """The living, in key order, so that nothing depends on storage."""
        living = np.flatnonzero(self.pop.age[: self.pop.n_people] <= AGE_LIMIT)
        return living[np.argsort(self.pop.key[living])]

    @cached_property
    def of_people(self) -> Ints:
        """The party of each of `people`. Parties are numbered in the order of their first."""
        homes = self.pop.household[self.people].astype(np.int64)
        own = np.where(homes >= FIRST_HOUSEHOLD, homes, -self.people)
        _, first, numbers = np.unique(own, return_index=True, return_inverse=True)
        return np.argsort(np.argsort(first))[numbers]

    @cached_property
    def sizes(self) -> Ints:
        return np.bincount(self.of_people)

    @cached_property
    def kin(self) -> Lists:
        """Spouses who live apart are kin too."""
        pop, count = self.pop, len(self.sizes)
        party = np.full(pop.n_people, -1)
        party[self.people] = self.of_people
        own = np.tile(self.of_people, 3)
        other = party[
            np.concatenate([c[self.people] for c in (pop.father, pop.mother, pop.spouse)])
        ]
        apart = (other >= 0) & (other != own)
        own, other = own[apart], other[apart]
        pairs = np.unique(np.concatenate([own * count + other, other * count + own]))
        return lists_of(pairs // count, pairs % count, count)
