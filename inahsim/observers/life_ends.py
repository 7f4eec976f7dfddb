"""The year's dead, for the life-course tables: how they lived, and whom they leave."""

from typing import Final

import numpy as np

from inahsim import codes
from inahsim.codes import AGE_LIMIT, MARRIED, OLD_AGE
from inahsim.compiled.hints import prefetch
from inahsim.compiled.kernels import kernel, wide
from inahsim.compiled.lanes import LANES, at_most, equal
from inahsim.counting.children import Children
from inahsim.counting.relatives import count_siblings
from inahsim.observers.life_passes import DIED, KINDS, Notes
from inahsim.population.arrays import INSTITUTION, NO_COUPLE, NOBODY, NOWHERE, Population, Records
from inahsim.population.kin import first_child, is_alive, latest_partner, next_child
from inahsim.population.lookahead import ahead
from inahsim.population.picking import before, collect
from inahsim.tables.lives import AT_DEATH

_SPOUSE, _KNOWN, _CHILDREN, _SIBLINGS, _NO_CHILD, _NO_KIN = range(
    AT_DEATH.index("spouse"), len(AT_DEATH)
)
# By whether one has a spouse.
_WITH_MARRIED: Final = (codes.SINGLE_WITH_MARRIED_CHILD, codes.COUPLE_WITH_MARRIED_CHILD)
_WITH_UNMARRIED: Final = (codes.SINGLE_WITH_UNMARRIED_CHILD, codes.COUPLE_WITH_UNMARRIED_CHILD)


@kernel
def count_deaths(pop: Population, notes: Notes, children: Children) -> None:
    found, n = np.empty(notes.stop - notes.first + 2 * LANES, np.uint32), 0
    for first in range(notes.first, notes.stop, LANES):
        were_living = at_most(notes.age, first - notes.first, AGE_LIMIT) & before(notes.stop, first)
        n = collect(were_living & equal(pop.age, first, codes.DEAD), first, found, n)
    dead = found[:n]
    for i, person in enumerate(dead):
        _fetch(pop, notes, children, dead, i)
        sex, age = pop.sex[person], notes.age[person - notes.first] + 1
        for kind in range(KINDS):
            notes.firsts[sex, age, kind, DIED] += notes.past[person] >> kind & 1 == 0
        if age <= OLD_AGE:
            continue
        was_married = notes.marital[person - notes.first] == MARRIED
        partner = latest_partner(pop, person) if was_married else NOBODY
        notes.deaths[sex, age, _last_arrangement(pop, notes, person, partner)] += 1
        notes.deaths[sex, age, _SPOUSE] += is_alive(pop, partner)
        if pop.parents[person] != NO_COUPLE:
            own = children.of_person[person]
            siblings = count_siblings(pop, person, children.of_couple, children.of_person)
            notes.deaths[sex, age, _KNOWN] += 1
            notes.deaths[sex, age, _CHILDREN] += own
            notes.deaths[sex, age, _SIBLINGS] += siblings
            notes.deaths[sex, age, _NO_CHILD] += own == 0
            notes.deaths[sex, age, _NO_KIN] += (own + siblings == 0) & ~is_alive(pop, partner)


@kernel
def _last_arrangement(pop: Population, notes: Notes, person: int, partner: int) -> int:
    """As `population.households` would have classified it, which is too slow to do every year."""
    home = _last_home(notes, person)
    together = _last_home(notes, partner) == home
    if home == INSTITUTION:
        return codes.IN_INSTITUTION
    if notes.size[home] == 1 + together:
        return codes.WITH_SPOUSE_ONLY if together else codes.ALONE
    arrangement = codes.WITH_OTHERS
    for parent in (person, partner * together):
        child = first_child(pop, parent)
        while child != NOBODY:
            if _last_home(notes, child) == home:
                if notes.marital[child - notes.first] == MARRIED:
                    return _WITH_MARRIED[wide(partner != NOBODY)]
                arrangement = _WITH_UNMARRIED[wide(partner != NOBODY)]
            child = next_child(pop, parent, child)
    return arrangement


@kernel
def _last_home(notes: Notes, person: int) -> int:
    noted = notes.first <= person < notes.stop
    return wide(notes.household[person - notes.first]) if noted else NOWHERE


@kernel
def _fetch(pop: Population, notes: Notes, children: Children, dead: Records, i: int) -> None:
    """Each step along the links is fetched a few people before the next. It changes only speed."""
    person = ahead(dead, i, 16)
    prefetch(pop.father, person)
    prefetch(pop.parents, person)
    prefetch(pop.couple, person)
    prefetch(children.of_person, person)
    prefetch(notes.household, person - notes.first)
    person = ahead(dead, i, 12)
    prefetch(children.of_couple, pop.parents[person])
    prefetch(children.of_person, pop.father[person])
    prefetch(children.of_person, pop.mother[person])
    prefetch(pop.wife, pop.couple[person])
    prefetch(pop.first_child, pop.couple[person])
    prefetch(notes.size, _last_home(notes, person))
    person = ahead(dead, i, 8)
    partner, child = latest_partner(pop, person), pop.first_child[pop.couple[person]]
    prefetch(pop.age, partner)
    prefetch(pop.couple, partner)
    prefetch(notes.household, partner - notes.first)
    for _ in range(2):
        prefetch(pop.next_sibling, child)
        prefetch(pop.parents, child)
        prefetch(notes.household, child - notes.first)
        child = pop.next_sibling[pop.first_child[pop.couple[ahead(dead, i, 4)]]]
