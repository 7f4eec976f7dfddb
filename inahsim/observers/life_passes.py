"""The yearly pass over the living for the life-course tables, 64 people at a time."""

from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim import codes
from inahsim.codes import AGE_SLOTS, OLD_AGE
from inahsim.compiled.hints import prefetch
from inahsim.compiled.kernels import kernel, wide
from inahsim.compiled.lanes import LANES, at_most, count_bits, equal, lowest_bit, sharing_bits
from inahsim.compiled.structs import Array, Counter, Struct, column
from inahsim.population.arrays import INSTITUTION, NO_COUPLE, Population
from inahsim.population.kin import earlier_couple
from inahsim.population.lookahead import ahead
from inahsim.population.picking import (
    before,
    collect,
    living,
    next_cohort,
    room_for_all,
    word_starts,
)
from inahsim.tables.lives import AT_DEATH, FATES, FIRSTS, STOCKS, YOUNG_CHILD, YOUTH

Bytes = NDArray[np.uint8]
Words = NDArray[np.uint64]

KINDS: Final = len(FIRSTS)
NEVER, DIED, STAYED, FIRST = range(len(FATES))
_ALONE, _IN_INSTITUTION, _PARENTS_KNOWN, _PARENT_IN_CARE, _DOUBLE_CARE = range(len(STOCKS))
# In `past`, beside a bit for each of FIRSTS.
PARENTS_KNOWN: Final = 1 << KINDS


class Notes(Struct):
    needy = Counter()  # a bit for each care state that is at level 2 or 3
    past = Array(np.uint8)  # for each record, what it has had
    # As they were before the step: for the records from `first` to `stop`, and for each household.
    first = Counter()
    stop = Counter()
    age = Array(np.int8)
    marital = Array(np.int8)
    household = Array(np.uint32)
    size = Array(np.uint8)
    # This year's counts.
    firsts = Array(np.int64, rows=(AGE_SLOTS, KINDS, len(FATES)))
    stocks = Array(np.int64, rows=(AGE_SLOTS, len(STOCKS)))
    deaths = Array(np.int64, rows=(AGE_SLOTS, len(AT_DEATH)))


@kernel
def note_sizes(pop: Population) -> Bytes:
    """Side by side, they take an eighth of the room in the cache."""
    sizes = column(np.empty(pop.n_households, np.uint8))
    for home in range(pop.n_households):
        sizes[home] = pop.size[home]
    sizes[INSTITUTION] = 0
    return sizes


@kernel
def _in_care(pop: Population, first: int, needy: int) -> np.uint64:
    found = np.uint64(0)
    for state in range(len(pop.by_care)):
        if needy >> state & 1:
            found |= equal(pop.care, first, state)
    return found


@kernel
def mark_couples(pop: Population, needy: int) -> Bytes:
    """1 for each couple, past or present, of whom one is living and in care."""
    found, n = room_for_all(pop), 0
    for first in word_starts(pop):
        in_care = _in_care(pop, first, needy)
        if in_care:
            n = collect(in_care, first, found, n)
    people = found[:n]
    marks = np.zeros(pop.n_couples, np.uint8)
    for i, person in enumerate(people):
        prefetch(pop.couple, ahead(people, i, 24))
        prefetch(pop.wife_earlier, pop.couple[ahead(people, i, 12)])
        couple = wide(pop.couple[person])
        while couple != NO_COUPLE:
            marks[couple] = 1
            couple = earlier_couple(pop, person, couple)
    return marks


@kernel
def count_living(pop: Population, notes: Notes, couples: Bytes) -> Words:
    """Returns a bit for each record, set for those who are counted as having a parent in care."""
    caring, marks = (
        np.zeros(pop.n_people // LANES + 1, np.uint64),
        column(np.empty(LANES, np.uint8)),
    )
    homes, sizes = column(np.empty(LANES, np.uint8)), notes.size
    for first in word_starts(pop):
        left = living(pop, first) & ~at_most(pop.age, first, YOUTH - 1)
        old, known = (
            ~at_most(pop.age, first, OLD_AGE - 1),
            sharing_bits(notes.past, first, PARENTS_KNOWN),
        )
        for i in range(LANES if left else 0):
            marks[i] = column(couples)[pop.parents[first + i]]
        caring[first // LANES] = left & known & equal(marks, 0, 1)
        alone = inside = in_care = np.uint64(0)
        if left & old:
            for i in range(LANES):
                homes[i] = sizes[pop.household[first + i]]
            alone, inside = old & equal(homes, 0, 1), old & equal(homes, 0, 0)
            in_care = _in_care(pop, first, notes.needy)
        married = ~equal(pop.marital, first, codes.NEVER_MARRIED)
        widowed = equal(pop.marital, first, codes.WIDOWED)
        while left:
            sex, age, cohort = next_cohort(pop, first, left)
            left &= ~cohort
            notes.stocks[sex, age, _ALONE] += count_bits(cohort & alone)
            notes.stocks[sex, age, _IN_INSTITUTION] += count_bits(cohort & inside)
            notes.stocks[sex, age, _PARENTS_KNOWN] += count_bits(cohort & known)
            notes.stocks[sex, age, _PARENT_IN_CARE] += count_bits(cohort & caring[first // LANES])
            for kind, having in enumerate((married, widowed, in_care, inside)):  # as in FIRSTS
                never = cohort & ~sharing_bits(notes.past, first, 1 << kind)
                stayed, new = never & before(notes.stop, first), never & having
                notes.firsts[sex, age, kind, NEVER] += count_bits(never & ~new)
                notes.firsts[sex, age, kind, STAYED] += count_bits(stayed)
                notes.firsts[sex, age, kind, FIRST] += count_bits(stayed & new)
                while new:
                    notes.past[first + wide(lowest_bit(new))] |= 1 << kind
                    new &= new - np.uint64(1)
    return caring


@kernel
def count_double_care(pop: Population, notes: Notes, caring: Words) -> None:
    """Those with a parent in care who live with a young child of their own."""
    for first in word_starts(pop):
        young = living(pop, first) & at_most(pop.age, first, YOUNG_CHILD - 1)
        while young:
            child = first + wide(lowest_bit(young))
            young &= young - np.uint64(1)
            for parent in (wide(pop.father[child]), wide(pop.mother[child])):
                word, bit = parent // LANES, np.uint64(1) << np.uint64(parent % LANES)
                if caring[word] & bit and pop.household[parent] == pop.household[child]:
                    caring[word] &= ~bit  # once, however many such children there are
                    notes.stocks[pop.sex[parent], pop.age[parent], _DOUBLE_CARE] += 1
