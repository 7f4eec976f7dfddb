"""The only code that changes a population's links. Each verb keeps the running totals true.

The caller makes room first, with `Population.reserve`.
"""

import numpy as np

from inahsim.codes import (
    ADULT_AGE,
    AGE_LIMIT,
    BIRTH_ORDERS,
    DIVORCED,
    FEMALE,
    IN_INSTITUTION,
    MARRIED,
    OLD_AGE,
    WIDOWED,
)
from inahsim.compiled.hints import choose, prefetch
from inahsim.compiled.kernels import kernel, wide
from inahsim.errors import InputError
from inahsim.population.arrays import (
    FIRST_HOUSEHOLD,
    MOST_MEMBERS,
    NO_COUPLE,
    NOBODY,
    NOT_A_HOUSEHOLD,
    NOWHERE,
    Population,
)
from inahsim.population.kin import latest_partner, spouse
from inahsim.population.regions import cross_border

# The `flow_origin` of those whom the table of flows does not count.
NO_FLOW = -1
_TOO_LARGE = (
    f"a private household has grown past {MOST_MEMBERS} members; check the rates of leaving home, "
    "and that the starting population marks those who live in institutions"
)


@kernel
def _count(pop: Population, person: int, change: int) -> None:
    sex, age, marital = pop.sex[person], pop.age[person], pop.marital[person]
    pop.by_marital[marital, sex, age] += change
    pop.by_care[pop.care[person], sex, age] += change
    pop.wives[pop.parity[person], age] += change * ((marital == MARRIED) & (sex == FEMALE))
    if pop.regions:
        pop.by_region[pop.region[person], sex, age] += change


@kernel
def _note_change(pop: Population, person: int) -> None:
    pop.changed[pop.household[person]] = pop.household[person] >= FIRST_HOUSEHOLD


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
    _join(pop, person, household)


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
    pop.father[child], pop.mother[child] = pop.husband[couple], pop.wife[couple]
    pop.next_sibling[child] = pop.first_child[couple]
    pop.first_child[couple] = child
    _note_change(pop, child)
    wife = pop.wife[couple]
    _note_birth(pop, wife, child)
    if pop.age[wife] <= AGE_LIMIT and pop.parity[wife] < BIRTH_ORDERS - 1:
        married = pop.marital[wife] == MARRIED
        pop.wives[pop.parity[wife], pop.age[wife]] -= married
        pop.parity[wife] += 1
        pop.wives[pop.parity[wife], pop.age[wife]] += married


@kernel
def _note_birth(pop: Population, mother: int, child: int) -> None:
    if pop.age[child] < pop.age[mother] <= AGE_LIMIT:
        pop.age_at_birth[mother] = max(pop.age_at_birth[mother], pop.age[mother] - pop.age[child])


@kernel
def derive_links(pop: Population) -> None:
    """Work out each person's father, mother and spouse from the couples, and mothers' ages."""
    for person in range(pop.n_people):
        born_to, married = pop.parents[person], pop.marital[person] == MARRIED
        pop.father[person], pop.mother[person] = pop.husband[born_to], pop.wife[born_to]
        pop.spouse[person] = latest_partner(pop, person) if married else NOBODY
        _note_birth(pop, pop.mother[person], person)


@kernel
def _change_status(pop: Population, person: int, status: int, partner: int) -> None:
    sex, age, former = pop.sex[person], pop.age[person], pop.marital[person]
    pop.marital[person], pop.spouse[person] = status, partner
    _note_change(pop, person)
    pop.by_marital[former, sex, age] -= 1
    pop.by_marital[status, sex, age] += 1
    wed = wide(status == MARRIED) - wide(former == MARRIED)
    pop.wives[pop.parity[person], age] += wed * (sex == FEMALE)


@kernel
def set_marital(pop: Population, person: int, status: int) -> None:
    """For one spouse at a time. MARRIED renews the person's latest couple."""
    partner = latest_partner(pop, person) if status == MARRIED else NOBODY
    _change_status(pop, person, status, partner)


@kernel
def marry(pop: Population, husband: int, wife: int) -> int:
    _change_status(pop, husband, MARRIED, wife)
    _change_status(pop, wife, MARRIED, husband)
    pop.age_at_marriage[wife] = pop.age[wife]
    return add_couple(pop, husband, wife)


@kernel
def add_marriage(pop: Population, husband: int, wife: int) -> None:
    """As `marry`, for a couple who wed at some unknown time in the past."""
    marry(pop, husband, wife)
    forget_wedding(pop, wife)


@kernel
def forget_wedding(pop: Population, wife: int) -> None:
    pop.age_at_marriage[wife] = 0


@kernel
def forget_last_couple(pop: Population) -> None:
    """Undo the latest `add_couple`. The two must no longer be married, and have no child."""
    pop.n_couples -= 1
    couple = pop.n_couples
    pop.couple[pop.husband[couple]] = pop.husband_earlier[couple]
    pop.couple[pop.wife[couple]] = pop.wife_earlier[couple]
    pop.husband[couple] = pop.wife[couple] = NOBODY
    pop.husband_earlier[couple] = pop.wife_earlier[couple] = NO_COUPLE


@kernel
def divorce(pop: Population, husband: int, wife: int) -> None:
    _change_status(pop, husband, DIVORCED, NOBODY)
    _change_status(pop, wife, DIVORCED, NOBODY)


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
        _change_status(pop, partner, WIDOWED, NOBODY)
        pop.spouse[person] = NOBODY
    _leave(pop, person)
    _count(pop, person, -1)
    pop.age[person] = fate
    pop.removed += 1
    pop.marital[person] = pop.parity[person] = pop.care[person] = 0


@kernel
def new_household(pop: Population) -> int:
    """An empty record, which counts as a household once somebody moves in."""
    if pop.n_vacant > 0:
        pop.n_vacant -= 1
        prefetch(pop.size, pop.vacant[max(pop.n_vacant - 4, 0)])
        return wide(pop.vacant[pop.n_vacant])
    household = pop.n_households
    pop.n_households += 1
    pop.kind[household] = NOT_A_HOUSEHOLD
    return household


@kernel
def move_to(pop: Population, person: int, household: int) -> None:
    """Move one person to a household, and so to its region. An empty household, like INSTITUTION,
    is in the region where they are."""
    if pop.household[person] != household:
        if pop.regions and pop.size[household] > 0:
            cross_border(pop, person, wide(pop.region[pop.first_member[household]]))
        _leave(pop, person)
        _join(pop, person, household)


@kernel
def _leave(pop: Population, person: int) -> None:
    """For somebody in no private household, all these changes come to nothing."""
    home, private = pop.household[person], pop.household[person] >= FIRST_HOUSEHOLD
    before, after = wide(pop.previous_member[person]), wide(pop.next_member[person])
    pop.next_member[choose(before == NOBODY, person, before)] = after
    pop.previous_member[choose(after == NOBODY, person, after)] = before
    pop.first_member[home] = choose(before == NOBODY, after, wide(pop.first_member[home]))
    pop.household[person], pop.next_member[person], pop.previous_member[person] = NOWHERE, 0, 0

    old = private & (pop.age[person] >= OLD_AGE)
    pop.households_dissolved += pop.size[home] == 1
    pop.households_with_old -= old & (pop.old_members[home] == 1)
    pop.changed[home] = private
    pop.size[home] -= private
    pop.old_members[home] -= old
    pop.minors[home] -= private & (pop.age[person] < ADULT_AGE)


@kernel
def _join(pop: Population, person: int, home: int) -> None:
    pop.household[person] = home
    if home < FIRST_HOUSEHOLD:
        pop.arrangement[person], pop.ties[person] = IN_INSTITUTION, 0
        return
    if pop.size[home] == MOST_MEMBERS:
        raise InputError(_TOO_LARGE)
    after = wide(pop.first_member[home])
    pop.previous_member[choose(after == NOBODY, person, after)] = person
    pop.first_member[home], pop.next_member[person], pop.previous_member[person] = person, after, 0

    old = pop.age[person] >= OLD_AGE
    pop.households_formed += pop.size[home] == 0
    pop.households_with_old += old & (pop.old_members[home] == 0)
    pop.changed[home] = True
    pop.size[home] += 1
    pop.old_members[home] += old
    pop.minors[home] += pop.age[person] < ADULT_AGE
