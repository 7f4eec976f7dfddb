"""Parents per person and kin of the old, counted by passes over the records, not chain walks."""

from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import ABROAD, AGE_LIMIT, MARRIED, OLD_AGE, PARENT_UNIT
from inahsim.population.compiler import kernel, wide
from inahsim.population.records import NO_COUPLE, NOBODY, Population

Tally = NDArray[np.int64]
Numbers = NDArray[np.int32]

# What a parent at each care level counts for, in halves.
_CARE_WEIGHT: Final = (2, 2, 3, 4)
_KNOWN, _FATHERS, _MOTHERS, _WEIGHTED = range(4)
_CHILDREN, _GRANDCHILDREN, _SIBLINGS, _NO_CLOSE_KIN = range(1, 5)


@kernel
def count_kin(pop: Population, levels: Tally, parents: Tally, kin: Tally) -> None:
    # The living children of each couple, and of each person by all their marriages.
    brood = np.zeros(pop.n_couples, np.int32)
    ages, born_to = pop.age[: pop.n_people], pop.parents[: pop.n_people]
    for person in range(np.uint64(pop.first_living), np.uint64(pop.n_people)):
        brood[born_to[person]] += ages[person] <= AGE_LIMIT
    children = _by_partner(pop, brood)

    grand_brood = np.zeros(pop.n_couples, np.int32)
    for person in range(len(ages)):
        grand_brood[born_to[person]] += children[person]
    grandchildren = _by_partner(pop, grand_brood)

    of_couple = _describe_couples(pop, levels, brood, children)
    old, n = np.empty(pop.n_people - pop.first_living + 1, np.uint32), np.uint64(0)
    for person in range(np.uint64(pop.first_living), np.uint64(pop.n_people)):
        age, couple = np.uint8(ages[person]), born_to[person]
        for item in range(4):
            parents[age, item] += of_couple[couple, item]
        old[n] = person
        n += np.uint64((age >= OLD_AGE) & (age <= AGE_LIMIT) & (couple != NO_COUPLE))
    parents[AGE_LIMIT:] = 0

    for person in old[:n]:
        couple = born_to[person]
        father, mother = pop.husband[couple], pop.wife[couple]
        # Full siblings are among both parents' children. A parent who is not known has none.
        half = max(children[father] - brood[couple], 0) + max(children[mother] - brood[couple], 0)
        siblings = brood[couple] - 1 + half
        sex, age = pop.sex[person], ages[person]
        kin[sex, age, _KNOWN] += 1
        kin[sex, age, _CHILDREN] += children[person]
        kin[sex, age, _GRANDCHILDREN] += grandchildren[person]
        kin[sex, age, _SIBLINGS] += siblings
        single = pop.marital[person] != MARRIED
        kin[sex, age, _NO_CLOSE_KIN] += single & (children[person] + siblings == 0)


@kernel
def _by_partner(pop: Population, of_couple: Numbers) -> Numbers:
    of_person = np.zeros(pop.n_people, np.int32)
    husbands, wives = pop.husband, pop.wife
    for couple in range(len(of_couple)):
        of_person[husbands[couple]] += of_couple[couple]
        of_person[wives[couple]] += of_couple[couple]
    of_person[NOBODY] = 0
    return of_person


@kernel
def _describe_couples(pop: Population, levels: Tally, brood: Numbers, children: Numbers) -> Numbers:
    """What each child of a couple adds to the table of parents."""
    of_couple = np.empty((pop.n_couples, 4), np.int32)
    weights = np.array([_CARE_WEIGHT[level] for level in levels], np.int32)
    husbands, wives, ages, care = pop.husband, pop.wife, pop.age, pop.care
    for couple in range(len(brood)):
        father, mother = husbands[couple], wives[couple]
        known = (father != NOBODY) & (mother != NOBODY)
        known &= (ages[father] != ABROAD) & (ages[mother] != ABROAD)
        his = _share(children[father]) * (known & (ages[father] <= AGE_LIMIT))
        hers = _share(children[mother]) * (known & (ages[mother] <= AGE_LIMIT))
        of_couple[couple, _KNOWN] = known
        of_couple[couple, _FATHERS], of_couple[couple, _MOTHERS] = his, hers
        of_couple[couple, _WEIGHTED] = (
            his * weights[care[father]] + hers * weights[care[mother]]
        ) >> 1
    return of_couple


@kernel
def _share(children: int) -> int:
    """One child's share of a parent. It is exact for up to 16 children."""
    return wide(np.uint32(PARENT_UNIT) // np.uint32(max(children, 1)))
