"""The three kinds of record, each a set of narrow arrays linked by record numbers.

Record 0 of each kind stands for "none", so that a kernel can follow a link without testing it.
"""

from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import AGE_SLOTS, BIRTH_ORDERS, DEAD, MARITAL_STATUSES
from inahsim.errors import InputError
from inahsim.population.bridge import Array, Counter, Struct

Records = NDArray[np.uint32]

NOBODY: Final = 0
NO_COUPLE: Final = 0
# Two household numbers are not households: that of the dead, and that of all institutions.
NOWHERE: Final = 0
INSTITUTION: Final = 1
FIRST_HOUSEHOLD: Final = 2
# The type of a household that has changed since it was classified, and of one that is empty.
STALE: Final = -1
NOT_A_HOUSEHOLD: Final = 6

# Bits of `ties`.
WITH_PARENT: Final = 1
WITH_MARRIED_CHILD: Final = 2
WITH_UNMARRIED_CHILD: Final = 4

MOST_RECORDS: Final = 2**32 - 1

PERSON_COLUMNS: Final = (
    *("key", "sex", "age", "marital", "parity", "care", "arrangement", "ties", "flow_origin"),
    *("parents", "next_sibling", "couple", "household", "next_member"),
)
COUPLE_COLUMNS: Final = ("husband", "wife", "first_child", "husband_earlier", "wife_earlier")
HOUSEHOLD_COLUMNS: Final = ("first_member", "size", "old_members", "kind", "head")
_COLUMNS: Final = {
    "n_people": PERSON_COLUMNS,
    "n_couples": COUPLE_COLUMNS,
    "n_households": HOUSEHOLD_COLUMNS,
}
_SPARE: Final = 0.25


class Population(Struct):
    """One marriage market. Only this package writes to it."""

    year = Counter()
    stamp = Counter()  # keys the draws that belong to nobody; differs between copies

    n_people = Counter()  # records in use, the dead included
    first_living = Counter()  # every record before this one is dead
    key = Array(np.uint64)
    sex = Array(np.int8)
    age = Array(np.int8)  # or DEAD, or ABROAD
    marital = Array(np.int8)
    parity = Array(np.int8)  # a woman's births, counted up to BIRTH_ORDERS - 1
    care = Array(np.uint8)  # care state
    arrangement = Array(np.int8)  # these two hold while the household is not STALE
    ties = Array(np.int8)
    flow_origin = Array(np.int8)  # where last year's table of flows had this person
    parents = Array(np.uint32)  # the couple that this person was born to
    next_sibling = Array(np.uint32)
    couple = Array(np.uint32)  # own latest couple; it lasts while `marital` is MARRIED
    household = Array(np.uint32)
    next_member = Array(np.uint32)

    n_couples = Counter()
    husband = Array(np.uint32)
    wife = Array(np.uint32)
    first_child = Array(np.uint32)
    husband_earlier = Array(np.uint32)
    wife_earlier = Array(np.uint32)

    n_households = Counter()  # records in use, the empty included
    first_member = Array(np.uint32)
    size = Array(np.int32)
    old_members = Array(np.int32)
    kind = Array(np.int8)
    head = Array(np.uint32)

    # Running totals of the living, kept by the verbs, so that no event has to count.
    by_marital = Array(np.int64, 3)  # [status, sex, age]
    by_care = Array(np.int64, 3)  # [state, sex, age]
    wives = Array(np.int64, 2)  # [parity, age]
    households_formed = Counter()
    households_dissolved = Counter()
    households_with_old = Counter()

    def __init__(self, year: int, care_states: int) -> None:
        super().__init__()
        self.year = year
        self.attributes: dict[str, NDArray[np.uint8]] = {}  # users' own columns
        self.n_people = self.first_living = self.n_couples = 1
        self.n_households = FIRST_HOUSEHOLD
        for counter, columns in _COLUMNS.items():
            for name in columns:
                setattr(self, name, np.zeros(getattr(self, counter)))
        self.age[NOBODY] = DEAD
        self.kind[:] = NOT_A_HOUSEHOLD
        self.by_marital = np.zeros((len(MARITAL_STATUSES), 2, AGE_SLOTS))
        self.by_care = np.zeros((care_states, 2, AGE_SLOTS))
        self.wives = np.zeros((BIRTH_ORDERS, AGE_SLOTS))

    @property
    def living(self) -> int:
        return int(self.by_marital.sum())

    @property
    def households(self) -> int:
        return self.households_formed - self.households_dissolved

    @property
    def nbytes(self) -> int:
        return sum(a.nbytes for a in (*self.arrays.values(), *self.attributes.values()))

    def reserve(self, people: int = 0, couples: int = 0, households: int = 0) -> None:
        """Make room for this many more records. Kernels never grow an array."""
        for counter, more in zip(_COLUMNS, (people, couples, households), strict=True):
            if more and (needed := getattr(self, counter) + more) > self._room(counter):
                if needed > MOST_RECORDS:
                    raise InputError(
                        f"one marriage market has grown past {MOST_RECORDS:,} records; "
                        "lower initpop.market_persons"
                    )
                self._resize(counter, needed)

    def _room(self, counter: str) -> int:
        return len(self.arrays[_COLUMNS[counter][0]])

    def _resize(self, counter: str, needed: int) -> None:
        used = getattr(self, counter)
        for name in _COLUMNS[counter]:
            setattr(self, name, _with_room(self.arrays[name][:used], needed))
        if counter == "n_people":
            for name, column in self.attributes.items():
                self.attributes[name] = _with_room(column[:used], needed)

    def contents(self) -> dict[str, Any]:
        """Every field and attribute, cut to the records in use. The arrays are views."""
        contents: dict[str, Any] = {name: getattr(self, name) for name in self.fields}
        for counter, columns in _COLUMNS.items():
            contents |= {name: contents[name][: contents[counter]] for name in columns}
        return contents | {
            f"attribute/{name}": column[: self.n_people] for name, column in self.attributes.items()
        }

    @classmethod
    def from_contents(cls, contents: dict[str, Any]) -> "Population":
        """The inverse of `contents`. It keeps the arrays, uncopied."""
        pop = cls(contents["year"], len(contents["by_care"]))
        for name, value in contents.items():
            if name in cls.fields:
                setattr(pop, name, value)
            else:
                pop.attributes[name.removeprefix("attribute/")] = value
        return pop

    def copy(self) -> "Population":
        """An independent copy, with room to grow."""
        pop = Population.from_contents(self.contents())
        for counter in _COLUMNS:
            pop._resize(counter, getattr(pop, counter))
        pop.by_marital, pop.by_care = self.by_marital.copy(), self.by_care.copy()
        pop.wives = self.wives.copy()
        return pop

    def __reduce__(self) -> tuple[Any, ...]:
        return Population.from_contents, (self.contents(),)


def room_for(records: int) -> int:
    """How long to make the arrays for this many records. Untouched room takes no memory."""
    return int(records * (1 + _SPARE)) + 64


def _with_room(column: NDArray[Any], needed: int) -> NDArray[Any]:
    longer = np.zeros(room_for(needed), column.dtype)
    longer[: len(column)] = column
    return longer
