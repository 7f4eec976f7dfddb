"""Counts what the life-course tables need, each year by sex and age, 64 people at a time."""

from collections.abc import Mapping
from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim import codes
from inahsim.codes import AGE_LIMIT, AGE_SLOTS, OLD_AGE
from inahsim.compiled.hints import prefetch
from inahsim.compiled.kernels import kernel, wide
from inahsim.compiled.lanes import LANES, at_most, count_bits, equal, lowest_bit, sharing_bits
from inahsim.compiled.structs import Array, Counter, Struct, column
from inahsim.counting.children import Children
from inahsim.counting.recorder import NOTE_PREFIX, Counts
from inahsim.counting.relatives import count_siblings
from inahsim.population.arrays import NO_COUPLE, NOBODY, Population
from inahsim.population.households import classify_all
from inahsim.population.kin import is_alive
from inahsim.population.lookahead import STREAM, ahead
from inahsim.population.picking import (
    before,
    collect,
    living,
    next_cohort,
    word_starts,
)
from inahsim.tables.extras import LIFE_COUNTS
from inahsim.tables.layout import Layout
from inahsim.tables.lives import AT_DEATH, FATES, FIRSTS, STOCKS, YOUNG_CHILD, YOUTH

Bytes = NDArray[np.uint8]

_PAST: Final = f"{NOTE_PREFIX}past"
_FIRSTS: Final = len(FIRSTS)
_SHAPES: Final = ((_FIRSTS, len(FATES)), (len(STOCKS),), (len(AT_DEATH),))
_NEVER, _DIED, _STAYED, _FIRST = range(len(FATES))
_ALONE, _IN_INSTITUTION, _PARENTS_KNOWN, _PARENT_IN_CARE, _DOUBLE_CARE = range(len(STOCKS))
_SPOUSE, _KNOWN, _CHILDREN, _SIBLINGS, _NO_CHILD, _NO_KIN = range(
    len(codes.ARRANGEMENTS), len(AT_DEATH)
)


class _Notes(Struct):
    needy_states = Array(np.int64)
    past = Array(np.uint8)  # for each record, a bit for each of FIRSTS that it has had
    # As they were before the step, for the records from `first` to `stop`.
    first = Counter()
    stop = Counter()
    age = Array(np.int8)
    marital = Array(np.int8)
    arrangement = Array(np.int8)
    # This year's counts.
    firsts = Array(np.int64, rows=(AGE_SLOTS, _FIRSTS, len(FATES)))
    stocks = Array(np.int64, rows=(AGE_SLOTS, len(STOCKS)))
    deaths = Array(np.int64, rows=(AGE_SLOTS, len(AT_DEATH)))


class Lives:
    def __init__(self, layout: Layout, children: Children) -> None:
        self._years, self._children, self._notes = layout.years, children, _Notes()
        levels = np.array(layout.care_states.levels)
        self._notes.needy_states = np.flatnonzero(levels >= codes.CERTIFIED)

    def start(self, pop: Population, counts: Counts) -> None:
        for name, shape in zip(LIFE_COUNTS, _SHAPES, strict=True):
            counts[name] = np.zeros((len(self._years), 2, AGE_SLOTS, *shape), np.int64)
        pop.attributes[_PAST] = np.zeros(len(pop.key), np.uint8)
        self._count(pop, counts)

    def before_step(self, pop: Population) -> None:
        classify_all(pop, only_the_old=True)  # which is due only in a run that has just resumed
        notes = self._notes
        notes.first, notes.stop = pop.first_living // LANES * LANES, pop.n_people
        for name in ("age", "marital", "arrangement"):
            setattr(notes, name, pop.arrays[name][notes.first : notes.stop + LANES].copy())

    def after_step(self, pop: Population, counts: Counts) -> None:
        self._count(pop, counts)
        self._children.count(pop)
        _count_deaths(pop, self._notes, self._children)

    def _count(self, pop: Population, counts: Mapping[str, NDArray[np.int64]]) -> None:
        classify_all(pop, only_the_old=True)
        notes, row = self._notes, self._years.index(pop.year)
        notes.past = pop.attributes[_PAST]
        notes.firsts, notes.stocks, notes.deaths = (counts[name][row] for name in LIFE_COUNTS)
        _count_double_care(pop, notes, _count_living(pop, notes))


@kernel
def _in_care(states: Bytes, first: int, notes: _Notes) -> np.uint64:
    found = np.uint64(0)
    for state in range(len(notes.needy_states)):
        found |= equal(states, first, notes.needy_states[state])
    return found


@kernel
def _count_living(pop: Population, notes: _Notes) -> NDArray[np.uint64]:
    """Returns a bit for each record, set for those who have a parent in care."""
    caring = np.zeros(pop.n_people // LANES + 1, np.uint64)
    his, hers = column(np.empty(LANES, np.uint8)), column(np.empty(LANES, np.uint8))
    unknown = column(np.empty(LANES, np.uint8))
    for first in word_starts(pop):
        left = living(pop, first) & ~at_most(pop.age, first, YOUTH - 1)
        if not left:
            continue
        for i in range(LANES):
            unknown[i] = min(pop.father[first + i], pop.mother[first + i]) == NOBODY
        for i in range(LANES):
            prefetch(pop.father, first + i + STREAM)
            his[i], hers[i] = pop.care[pop.father[first + i]], pop.care[pop.mother[first + i]]
        known = equal(unknown, 0, 0)
        burdened = left & known & (_in_care(his, 0, notes) | _in_care(hers, 0, notes))
        caring[first // LANES] = burdened
        alone = equal(pop.arrangement, first, codes.ALONE)
        old = ~at_most(pop.age, first, OLD_AGE - 1)
        inside = old & equal(pop.arrangement, first, codes.IN_INSTITUTION)
        has = (  # in the order of FIRSTS
            ~equal(pop.marital, first, codes.NEVER_MARRIED),
            equal(pop.marital, first, codes.WIDOWED),
            _in_care(pop.care, first, notes),
            inside,
        )
        while left:
            sex, age, cohort = next_cohort(pop, first, left)
            left &= ~cohort
            notes.stocks[sex, age, _ALONE] += count_bits(cohort & old & alone)
            notes.stocks[sex, age, _IN_INSTITUTION] += count_bits(cohort & inside)
            notes.stocks[sex, age, _PARENTS_KNOWN] += count_bits(cohort & known)
            notes.stocks[sex, age, _PARENT_IN_CARE] += count_bits(cohort & burdened)
            for kind in range(_FIRSTS):
                never = cohort & ~sharing_bits(notes.past, first, 1 << kind)
                stayed, new = never & before(notes.stop, first), never & has[kind]
                notes.firsts[sex, age, kind, _NEVER] += count_bits(never & ~new)
                notes.firsts[sex, age, kind, _STAYED] += count_bits(stayed)
                notes.firsts[sex, age, kind, _FIRST] += count_bits(stayed & new)
                while new:
                    notes.past[first + wide(lowest_bit(new))] |= 1 << kind
                    new &= new - np.uint64(1)
    return caring


@kernel
def _count_double_care(pop: Population, notes: _Notes, caring: NDArray[np.uint64]) -> None:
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


@kernel
def _count_deaths(pop: Population, notes: _Notes, children: Children) -> None:
    found, n = np.empty(notes.stop - notes.first + 2 * LANES, np.uint32), 0
    for first in range(notes.first, notes.stop, LANES):
        were_living = at_most(notes.age, first - notes.first, AGE_LIMIT) & before(notes.stop, first)
        n = collect(were_living & equal(pop.age, first, codes.DEAD), first, found, n)
    dead = found[:n]
    for i, person in enumerate(dead):
        prefetch(pop.father, ahead(dead, i, 12))
        prefetch(pop.parents, ahead(dead, i, 12))
        prefetch(pop.couple, ahead(dead, i, 12))
        later = ahead(dead, i, 6)
        prefetch(children.of_couple, pop.parents[later])
        prefetch(children.of_person, pop.father[later])
        prefetch(children.of_person, pop.mother[later])
        prefetch(pop.wife, pop.couple[later])
        then = person - notes.first
        sex, age = pop.sex[person], notes.age[then] + 1
        for kind in range(_FIRSTS):
            notes.firsts[sex, age, kind, _DIED] += notes.past[person] >> kind & 1 == 0
        if age <= OLD_AGE:
            continue
        couple = pop.couple[person]
        partner = pop.wife[couple] if sex == codes.MALE else pop.husband[couple]
        leaves_spouse = (notes.marital[then] == codes.MARRIED) & is_alive(pop, partner)
        notes.deaths[sex, age, notes.arrangement[then]] += 1
        notes.deaths[sex, age, _SPOUSE] += leaves_spouse
        if pop.parents[person] != NO_COUPLE:
            own = children.of_person[person]
            siblings = count_siblings(pop, person, children.of_couple, children.of_person)
            notes.deaths[sex, age, _KNOWN] += 1
            notes.deaths[sex, age, _CHILDREN] += own
            notes.deaths[sex, age, _SIBLINGS] += siblings
            notes.deaths[sex, age, _NO_CHILD] += own == 0
            notes.deaths[sex, age, _NO_KIN] += (own + siblings == 0) & ~leaves_spouse
