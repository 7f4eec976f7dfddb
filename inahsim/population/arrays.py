"""The three kinds of record, each a set of narrow arrays linked by record numbers.

Record 0 of each kind stands for "none", so that a kernel can follow a link without testing it.
"""

from typing import Any, Final, cast

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import AGE_SLOTS, BIRTH_ORDERS, DEAD, MARITAL_STATUSES
from inahsim.compiled.memory import allocate
from inahsim.compiled.structs import Array, Counter, Struct
from inahsim.errors import InputError

Records = NDArray[np.uint32]

NOBODY: Final = 0
NO_COUPLE: Final = 0
# Two household numbers are not households: that of the dead, and that of all institutions.
NOWHERE: Final = 0
INSTITUTION: Final = 1
FIRST_HOUSEHOLD: Final = 2
# The type of an empty record, and of those two.
NOT_A_HOUSEHOLD: Final = 6

# Bits of `ties`. Stepchildren count as children.
WITH_PARENT: Final = 1
WITH_MARRIED_CHILD: Final = 2
WITH_UNMARRIED_CHILD: Final = 4
WITH_SPOUSE: Final = 8
WITH_SPOUSES_PARENT: Final = 16
HEAD: Final = 32

MOST_RECORDS: Final = 2**32 - 1
MOST_MEMBERS: Final = 255
# Scans take this many records at a time, so each array is that much longer than its room.
STRETCH: Final = 512

# The columns of each kind of record, by the counter of those in use. Columns that scans read have
# an array each. Links that rare work follows together share one, and so one line of the cache.
LAYOUT: Final = {
    "n_people": (
        *(("key",), ("sex",), ("age",), ("marital",), ("parity",), ("care",), ("household",)),
        *(("arrangement",), ("ties",), ("flow_origin",), ("spouse",), ("couple",), ("parents",)),
        *(("next_sibling",), ("father", "mother"), ("next_member", "previous_member")),
        *(("age_at_marriage", "age_at_birth"), ("region",)),
    ),
    "n_couples": (("husband", "wife"), ("first_child", "husband_earlier", "wife_earlier")),
    "n_households": (
        ("first_member", "size", "old_members", "minors", "changed"),
        *(("kind",), ("head",), ("vacant",)),
    ),
}
COLUMNS: Final = {
    counter: tuple(name for group in groups for name in group) for counter, groups in LAYOUT.items()
}
# The columns that hold record numbers, and the kind of record that each points to.
LINKS: Final = (
    dict.fromkeys(("next_sibling", "next_member", "husband", "wife"), "n_people")
    | dict.fromkeys(("first_child", "first_member", "head"), "n_people")
    | dict.fromkeys(("spouse", "father", "mother", "previous_member"), "n_people")
    | dict.fromkeys(("parents", "couple", "husband_earlier", "wife_earlier"), "n_couples")
    | {"household": "n_households"}
)
# Columns that mean nothing for the dead. Copies leave those zeros alone, which saves memory.
OF_THE_LIVING: Final = frozenset(
    (
        *("household", "spouse", "next_member", "previous_member"),
        *("arrangement", "ties", "flow_origin", "region"),
    )
)
TOTALS: Final = ("by_marital", "by_care", "wives", "by_region", "moved_out", "moved_in", "flows")
# Arrays are this many times as long as their records.
_ROOM: Final = {"n_people": 1.3, "n_couples": 1.4, "n_households": 1.3}


class Population(Struct):
    """One marriage market. Only this package writes to it."""

    year = Counter()
    stamp = Counter()  # keys the draws that belong to nobody; differs between copies

    # These two tell whoever keeps notes by record that they are out of date.
    renumberings = Counter()  # how often the records have changed their numbers
    removed = Counter()  # how many people have died or left since then

    n_people = Counter()  # records in use, the dead included
    first_living = Counter()  # every record before this one is dead
    key = Array(np.uint64)
    sex = Array(np.int8)
    age = Array(np.int8)  # or DEAD, or ABROAD
    marital = Array(np.int8)
    parity = Array(np.int8)  # a woman's births, counted up to BIRTH_ORDERS - 1
    age_at_marriage = Array(np.int8, step=2)  # a woman's, at her latest wedding; 0 if not known
    age_at_birth = Array(np.int8, step=2)  # the same at her latest birth
    care = Array(np.uint8)  # care state
    arrangement = Array(np.int8)  # these two, `kind` and `head` hold until the household changes
    ties = Array(np.uint8)
    flow_origin = Array(np.int8)  # where last year's table of flows had this person
    parents = Array(np.uint32)  # the couple that this person was born to
    father = Array(np.uint32, step=2)  # these two are that couple's, a step nearer
    mother = Array(np.uint32, step=2)
    next_sibling = Array(np.uint32)
    couple = Array(np.uint32)  # own latest couple; it lasts while `marital` is MARRIED
    spouse = Array(np.uint32)  # the other of that couple while it lasts, else NOBODY
    household = Array(np.uint32)
    region = Array(np.uint8)  # the same for all members of a household
    next_member = Array(np.uint32, step=2)
    previous_member = Array(np.uint32, step=2)

    n_couples = Counter()
    husband = Array(np.uint32, step=2)
    wife = Array(np.uint32, step=2)
    first_child = Array(np.uint32, step=3)
    husband_earlier = Array(np.uint32, step=3)
    wife_earlier = Array(np.uint32, step=3)

    n_households = Counter()  # records in use, the empty included
    first_member = Array(np.uint32, step=2)
    size = Array(np.uint8, step=8)
    old_members = Array(np.uint8, step=8)
    minors = Array(np.uint8, step=8)
    changed = Array(np.uint8, step=8)  # 1 if it has changed since it was classified
    kind = Array(np.int8)
    head = Array(np.uint32)
    n_vacant = Counter()
    vacant = Array(np.uint32)  # the first `n_vacant` name empty records that may be used again

    # Running totals of the living, kept by the verbs, so that no event has to count.
    by_marital = Array(np.int64, rows=(2, AGE_SLOTS))  # [status, sex, age]
    by_care = Array(np.int64, rows=(2, AGE_SLOTS))  # [state, sex, age]
    wives = Array(np.int64, rows=(AGE_SLOTS,))  # [parity, age]
    households_formed = Counter()
    households_dissolved = Counter()
    households_with_old = Counter()

    regions = Counter()  # how many there are; 0 in a run without them
    by_region = Array(np.int64, rows=(2, AGE_SLOTS))  # [region, sex, age]
    moved_out = Array(np.int64, rows=(2, AGE_SLOTS))  # likewise: this step's moves between regions
    moved_in = Array(np.int64, rows=(2, AGE_SLOTS))
    flows = Array(np.int64)  # the same moves, by origin * regions + destination

    def __init__(self, year: int, care_states: int, regions: int = 0) -> None:
        super().__init__()
        self.year = year
        self.attributes: dict[str, NDArray[np.uint8]] = {}  # users' own columns
        self.groups: dict[tuple[str, ...], NDArray[Any]] = {}  # [record, byte]
        self.resize(dict.fromkeys(LAYOUT, FIRST_HOUSEHOLD))
        self.n_people = self.first_living = self.n_couples = 1
        self.n_households = FIRST_HOUSEHOLD
        self.age[NOBODY] = DEAD
        self.kind[:FIRST_HOUSEHOLD] = NOT_A_HOUSEHOLD
        self.by_marital = np.zeros((len(MARITAL_STATUSES), 2, AGE_SLOTS))
        self.by_care = np.zeros((care_states, 2, AGE_SLOTS))
        self.wives = np.zeros((BIRTH_ORDERS, AGE_SLOTS))
        self.clear_regions(regions)

    def clear_regions(self, regions: int) -> None:
        """Begin the totals of so many regions, as yet with nobody in them."""
        self.regions, self.flows = regions, np.zeros(regions**2)
        self.by_region, self.moved_out, self.moved_in = np.zeros((3, regions, 2, AGE_SLOTS))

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
        if (
            (people and self.n_people + people > self.room("n_people"))
            or (couples and self.n_couples + couples > self.room("n_couples"))
            or (households and self.n_households + households > self.room("n_households"))
        ):
            more = dict(zip(LAYOUT, (people, couples, households), strict=True))
            # What earlier calls have reserved stays reserved.
            self.resize(
                {
                    counter: max(
                        getattr(self, counter) + n, int(self.room(counter) / _ROOM[counter])
                    )
                    for counter, n in more.items()
                }
            )

    def room(self, counter: str) -> int:
        return len(self.arrays[COLUMNS[counter][0]]) - STRETCH

    def resize(self, needed: dict[str, int]) -> None:
        """Move to new arrays with room for so many of each kind of record, and some to spare."""
        if max(needed.values()) > MOST_RECORDS:
            raise InputError(
                f"one marriage market has grown past {MOST_RECORDS:,} records; "
                "lower initpop.market_persons"
            )
        rooms = {c: int(needed[c] * _ROOM[c]) + 64 + STRETCH for c in LAYOUT}
        groups = [(counter, group) for counter in LAYOUT for group in LAYOUT[counter]]
        records = [np.dtype([(name, self._field(name).dtype) for name in g]) for _, g in groups]
        shapes = [(rooms[c], each.itemsize) for (c, _), each in zip(groups, records, strict=True)]
        for (counter, group), record, array in zip(groups, records, allocate(shapes), strict=True):
            if group in self.groups:
                first = self.first_living if OF_THE_LIVING.issuperset(group) else 0
                used = slice(first, getattr(self, counter))
                array[used] = self.groups[group][used]
            self.groups[group] = array
            for name in group:
                setattr(self, name, array.view(record)[name][:, 0])
        for name, column in self.attributes.items():
            self.attributes[name] = np.zeros(rooms["n_people"], column.dtype)
            self.attributes[name][: self.n_people] = column[: self.n_people]

    def _field(self, name: str) -> Array[Any]:
        return cast(Array[Any], self.fields[name])

    def contents(self) -> dict[str, Any]:
        """Every field and attribute, cut to the records in use. The arrays are views."""
        contents: dict[str, Any] = {name: getattr(self, name) for name in self.fields}
        for counter, columns in COLUMNS.items():
            contents |= {name: contents[name][: contents[counter]] for name in columns}
        return contents | {
            f"attribute/{name}": column[: self.n_people] for name, column in self.attributes.items()
        }

    @classmethod
    def from_contents(cls, contents: dict[str, Any]) -> "Population":
        """The inverse of `contents`. Columns and totals that are left out hold zeros."""
        pop = cls(contents["year"], len(contents["by_care"]), int(contents.get("regions", 0)))
        pop.resize({counter: int(contents[counter]) for counter in LAYOUT})
        for name, value in contents.items():
            if name not in cls.fields:
                column = np.zeros(pop.room("n_people"), np.uint8)
                column[: len(value)] = value
                pop.attributes[name.removeprefix("attribute/")] = column
            elif name in pop.arrays:
                pop.arrays[name][: len(value)] = value
            else:
                setattr(pop, name, value)
        return pop

    def copy(self) -> "Population":
        pop = Population(self.year, len(self.by_care))
        for name, field in self.fields.items():
            if isinstance(field, Counter):
                setattr(pop, name, getattr(self, name))
        for name in TOTALS:
            setattr(pop, name, self.arrays[name].copy())
        pop.groups, pop.attributes = dict(self.groups), dict(self.attributes)
        pop.resize({counter: getattr(self, counter) for counter in LAYOUT})
        return pop

    def __reduce__(self) -> tuple[Any, ...]:
        return Population.from_contents, (self.contents(),)
