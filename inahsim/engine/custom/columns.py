"""The living of one block as numpy arrays, each made when it is first asked for."""

from functools import cached_property
from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import AGE_LIMIT
from inahsim.errors import InputError
from inahsim.events.step import Step
from inahsim.population.arrays import FIRST_HOUSEHOLD, Population, Records
from inahsim.population.households import classify_all
from inahsim.population.key_order import in_key_order

Integers = NDArray[np.int64]

# In place of a position or a household.
NONE: Final = -1


def living_records(pop: Population) -> Records:
    """In key order, so that not even an action that goes by position can depend on storage."""
    alive = np.flatnonzero(pop.age[: pop.n_people] <= AGE_LIMIT)
    return in_key_order(pop, alive.astype(np.uint32))


class Columns:
    """The arrays are copies, of wide integers so that arithmetic on them cannot overflow."""

    def __init__(self, pop: Population, step: Step, records: Records) -> None:
        self._pop, self._step, self._records = pop, step, records

    def __len__(self) -> int:
        return len(self._records)

    @cached_property
    def key(self) -> NDArray[np.uint64]:
        """A number that stays with a person for life."""
        keys = self._pop.key[self._records]
        keys.flags.writeable = False
        return keys

    @cached_property
    def age(self) -> Integers:
        """At the end of the step."""
        return _fixed(self._pop.age[self._records])

    @cached_property
    def sex(self) -> Integers:
        """Positions in `codes.SEXES`."""
        return _fixed(self._pop.sex[self._records])

    @cached_property
    def marital_status(self) -> Integers:
        """Positions in `codes.MARITAL_STATUSES`."""
        return _fixed(self._pop.marital[self._records])

    @cached_property
    def care_state(self) -> Integers:
        """Positions in `care_states`."""
        return _fixed(self._pop.care[self._records])

    @cached_property
    def care_level(self) -> Integers:
        """From 0 to 3."""
        return _fixed(np.array(self._step.care_states.levels)[self.care_state])

    @cached_property
    def arrangement(self) -> Integers:
        """Positions in `codes.ARRANGEMENTS`."""
        classify_all(self._pop)
        return _fixed(self._pop.arrangement[self._records])

    @cached_property
    def region(self) -> Integers:
        """Positions in `regions`."""
        if not self._pop.regions:
            raise InputError("people.region needs a run with regions, which regions.people gives")
        return _fixed(self._pop.region[self._records])

    @cached_property
    def household(self) -> Integers:
        """The position of the household's first member, or -1 in an institution."""
        homes = self._pop.household[self._records]
        first = np.full(self._pop.n_households, len(self))
        np.minimum.at(first, homes, np.arange(len(self)))
        first[:FIRST_HOUSEHOLD] = NONE
        return _fixed(first[homes])

    @cached_property
    def household_size(self) -> Integers:
        """0 in an institution."""
        homes = self._pop.household[self._records]
        return _fixed(np.where(homes >= FIRST_HOUSEHOLD, self._pop.size[homes], 0))

    @cached_property
    def spouse(self) -> Integers:
        """The spouse's position, or -1."""
        return _fixed(self._positions[self._pop.spouse[self._records]])

    @cached_property
    def mother(self) -> Integers:
        """The mother's position, or -1 if she is dead, abroad or unknown."""
        return _fixed(self._positions[self._pop.mother[self._records]])

    @cached_property
    def father(self) -> Integers:
        """The father's position, or -1 if he is dead, abroad or unknown."""
        return _fixed(self._positions[self._pop.father[self._records]])

    @cached_property
    def _positions(self) -> NDArray[np.int32]:
        positions = np.full(self._pop.n_people, NONE, np.int32)
        positions[self._records] = np.arange(len(self), dtype=np.int32)
        return positions


def _fixed(values: NDArray[Any]) -> Integers:
    """Read-only, since writing to a copy would change nothing and tell nobody."""
    result = values.astype(np.int64, copy=False)
    result.flags.writeable = False
    return result
