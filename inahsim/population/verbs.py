"""The only code that changes a population's links. Each verb keeps the running totals true.

The caller makes room first, with `Population.reserve`.
"""

import numpy as np

from inahsim.codes import (
    AGE_LIMIT,
    AGE_SLOTS,
    BIRTH_ORDERS,
    DIVORCED,
    FEMALE,
    IN_INSTITUTION,
    MARRIED,
    OLD_AGE,
    WIDOWED,
)
from inahsim.population.compiler import kernel, wide
from inahsim.population.kin import spouse
from inahsim.population.picking import aged
from inahsim.population.records import (
    FIRST_HOUSEHOLD,
    INSTITUTION,
    NOBODY,
    NOT_A_HOUSEHOLD,
    NOWHERE,
    STALE,
    Population,
)

# The `flow_origin` of those whom the table of flows does not count.
NO_FLOW = -1


@kernel
def _count(pop: Population, person: int, change: int) -> None:
    sex, age, marital = pop.sex[person], pop.age[person], pop.marital[person]
    pop.by_marital[marital, sex, age] += change
    pop.by_care[pop.care[person], sex, age] += change
    pop.wives[pop.parity[person], age] += change * ((marital == MARRIED) & (sex == FEMALE))


@kernel
def add_person(pop: Population, key: np.uint64, sex: int, age: int, household: int) -> int:
    """Add a never-married person with no kin. Unused records hold zeros, which mean just that."""
    person = pop.n_people
    pop.n_people += 1
    pop.key[person], pop.sex[person], pop.age[person] = key, sex, age
    if age <= AGE_LIMIT:
        enrol(pop, person, household)
    return person


@kernel
def enrol(pop: Population, person: int, household: int) -> None:
    """Count a record among the living, and give it a home."""
    pop.flow_origin[person] = NO_FLOW
    _count(pop, person, 1)
    move_to(pop, person, household)


@kernel
def add_couple(pop: Population, husband: int, wife: int) -> int:
    """Record a union as the latest of both partners, either of whom may be NOBODY."""
    couple = pop.n_couples
    pop.n_couples += 1
    pop.husband[couple], pop.wife[couple] = husband, wife
    pop.husband_earlier[couple], pop.wife_earlier[couple] = pop.couple[husband], pop.couple[wife]
    for partner in (husband, wife):
        if partner != NOBODY:
            pop.couple[partner] = couple
    return couple


@kernel
def add_child(pop: Population, couple: int, child: int) -> None:
    pop.parents[child] = couple
    pop.next_sibling[child] = pop.first_child[couple]
    pop.first_child[couple] = child
    _mark_stale(pop, pop.household[child])
    wife = pop.wife[couple]
    if pop.age[wife] <= AGE_LIMIT:
        _count(pop, wife, -1)
        pop.parity[wife] = min(pop.parity[wife] + 1, BIRTH_ORDERS - 1)
        _count(pop, wife, 1)


@kernel
def set_marital(pop: Population, person: int, status: int) -> None:
    _count(pop, person, -1)
    pop.marital[person] = status
    _count(pop, person, 1)
    _mark_stale(pop, pop.household[person])


@kernel
def marry(pop: Population, husband: int, wife: int) -> int:
    set_marital(pop, husband, MARRIED)
    set_marital(pop, wife, MARRIED)
    return add_couple(pop, husband, wife)


@kernel
def divorce(pop: Population, husband: int, wife: int) -> None:
    set_marital(pop, husband, DIVORCED)
    set_marital(pop, wife, DIVORCED)


@kernel
def set_care(pop: Population, person: int, state: int) -> None:
    sex, age = pop.sex[person], pop.age[person]
    pop.by_care[pop.care[person], sex, age] -= 1
    pop.by_care[state, sex, age] += 1
    pop.care[person] = state


@kernel
def remove(pop: Population, person: int, fate: int) -> None:
    """Take a person out of the living, as DEAD or ABROAD. The record stays, to link kin."""
    partner = spouse(pop, person)
    if partner != NOBODY:
        set_marital(pop, partner, WIDOWED)
    move_to(pop, person, NOWHERE)
    _count(pop, person, -1)
    pop.age[person] = fate
    pop.marital[person] = pop.parity[person] = pop.care[person] = 0


@kernel
def new_household(pop: Population) -> int:
    """An empty record, which counts as a household once somebody moves in."""
    household = pop.n_households
    pop.n_households += 1
    pop.kind[household] = NOT_A_HOUSEHOLD
    return household


@kernel
def _mark_stale(pop: Population, household: int) -> None:
    if household >= FIRST_HOUSEHOLD:
        pop.kind[household] = STALE


@kernel
def _count_member(pop: Population, household: int, old: int, change: int) -> None:
    pop.kind[household] = STALE
    pop.households_formed += pop.size[household] == 0
    pop.size[household] += change
    pop.households_dissolved += pop.size[household] == 0
    pop.households_with_old -= pop.old_members[household] > 0
    pop.old_members[household] += change * old
    pop.households_with_old += pop.old_members[household] > 0


@kernel
def move_to(pop: Population, person: int, household: int) -> None:
    """Move one person to a household or to INSTITUTION."""
    former = pop.household[person]
    if former == household:
        return
    old = wide(pop.age[person] >= OLD_AGE)
    if former >= FIRST_HOUSEHOLD:
        member = pop.first_member[former]
        if member == person:
            pop.first_member[former] = pop.next_member[person]
        else:
            while pop.next_member[member] != person:
                member = pop.next_member[member]
            pop.next_member[member] = pop.next_member[person]
        _count_member(pop, former, old, -1)
    pop.household[person] = household
    pop.next_member[person] = NOBODY
    if household >= FIRST_HOUSEHOLD:
        pop.next_member[person] = pop.first_member[household]
        pop.first_member[household] = person
        _count_member(pop, household, old, 1)
    elif household == INSTITUTION:
        pop.arrangement[person], pop.ties[person] = IN_INSTITUTION, 0


@kernel
def grow_older(pop: Population) -> None:
    """Open the next step: everyone takes the age that they will have at its end."""
    pop.year += 1
    ages = pop.age[pop.first_living : pop.n_people]
    for i in range(len(ages)):
        ages[i] += ages[i] < AGE_LIMIT
    for person in aged(pop, OLD_AGE):
        home = pop.household[person]
        if home >= FIRST_HOUSEHOLD:
            pop.households_with_old += pop.old_members[home] == 0
            pop.old_members[home] += 1
    for totals in (pop.by_marital.reshape(-1), pop.by_care.reshape(-1), pop.wives.reshape(-1)):
        for row in range(0, len(totals), AGE_SLOTS):
            for age in range(AGE_LIMIT, 0, -1):
                totals[row + age] = totals[row + age - 1]
            totals[row] = 0
