"""Parents per person and kin of the old, counted by passes over the records, not chain walks."""

from typing import Final

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import ABROAD, AGE_LIMIT, AGE_SLOTS, CARE_LEVELS, MARRIED, OLD_AGE, PARENT_UNIT
from inahsim.population.compiler import kernel, wide
from inahsim.population.records import NO_COUPLE, NOBODY, Population

Tally = NDArray[np.int64]
Numbers = NDArray[np.uint16]

# What a parent at each care level counts for, in halves.
_CARE_WEIGHT: Final = (2, 2, 3, 4)
_KNOWN, _FATHERS, _MOTHERS, _WEIGHTED = range(4)
_CHILDREN, _GRANDCHILDREN, _SIBLINGS, _NO_CLOSE_KIN = range(1, 5)

# All that a parent means to a child fits a byte: the number of living children times 4, plus the
# care level. Two codes that no living parent has stand for the dead and the unknown.
_DEAD_PARENT, _UNKNOWN_PARENT = range(2)
_MOST_CHILDREN: Final = 63


@kernel
def count_kin(pop: Population, levels: Tally, parents: Tally, kin: Tally) -> None:
    # The living children of each couple, and of each person by all their marriages.
    brood = np.zeros(pop.n_couples, np.uint16)
    ages, born_to = pop.age[pop.first_living : pop.n_people], pop.parents[pop.first_living :]
    for i in range(len(ages)):
        brood[born_to[i]] += ages[i] <= AGE_LIMIT
    children = _by_partner(pop, brood)
    _count_parents(pop, _parent_codes(pop, levels, children), parents)

    grand_brood, born_to = np.zeros(pop.n_couples, np.uint16), pop.parents
    for person in range(len(children)):
        grand_brood[born_to[person]] += children[person]
    _count_kin_of_old(pop, brood, children, _by_partner(pop, grand_brood), kin)


@kernel
def _by_partner(pop: Population, of_couple: Numbers) -> Numbers:
    of_person = np.zeros(pop.n_people, np.uint16)
    husbands, wives = pop.husband, pop.wife
    for couple in range(len(of_couple)):
        of_person[husbands[couple]] += of_couple[couple]
        of_person[wives[couple]] += of_couple[couple]
    of_person[NOBODY] = 0
    return of_person


@kernel
def _parent_codes(pop: Population, levels: Tally, children: Numbers) -> NDArray[np.uint8]:
    """[couple, 0 for the father and 1 for the mother]."""
    of_person, ages, care = np.zeros(pop.n_people, np.uint8), pop.age, pop.care
    for state in range(1, len(levels)):
        level = np.uint8(levels[state])
        for person in range(len(of_person)):
            of_person[person] |= level if care[person] == state else 0
    for person in range(len(of_person)):
        code = min(children[person], _MOST_CHILDREN) * CARE_LEVELS + of_person[person]
        gone = _UNKNOWN_PARENT if ages[person] == ABROAD else _DEAD_PARENT
        of_person[person] = code if ages[person] <= AGE_LIMIT else gone
    of_person[NOBODY] = _UNKNOWN_PARENT
    codes, husbands, wives = np.empty((pop.n_couples, 2), np.uint8), pop.husband, pop.wife
    for couple in range(len(codes)):
        his, hers = of_person[husbands[couple]], of_person[wives[couple]]
        known = (his != _UNKNOWN_PARENT) & (hers != _UNKNOWN_PARENT)
        codes[couple, 0] = his if known else _UNKNOWN_PARENT
        codes[couple, 1] = hers if known else _UNKNOWN_PARENT
    return codes


@kernel
def _count_parents(pop: Population, codes: NDArray[np.uint8], parents: Tally) -> None:
    seen = np.zeros((2, AGE_SLOTS, 256), np.uint32)
    ages = pop.age[pop.first_living : pop.n_people].view(np.uint8)
    born_to = pop.parents[pop.first_living :]
    for i in range(len(ages)):
        age, couple = ages[i], born_to[i]
        father, mother = codes[couple, 0], codes[couple, 1]
        seen[0, age, father] += 1
        seen[1, age, mother] += 1
    for age in range(AGE_LIMIT):
        parents[age, _KNOWN] += wide(seen[0, age].sum()) - seen[0, age, _UNKNOWN_PARENT]
    for code in range(CARE_LEVELS, 256):
        # One child's share of a parent. It is exact for up to 16 children.
        share, weight = PARENT_UNIT // (code // CARE_LEVELS), _CARE_WEIGHT[code % CARE_LEVELS]
        for age in range(AGE_LIMIT):
            fathers, mothers = share * seen[0, age, code], share * seen[1, age, code]
            parents[age, _FATHERS] += fathers
            parents[age, _MOTHERS] += mothers
            parents[age, _WEIGHTED] += (fathers + mothers) * weight // 2


@kernel
def _count_kin_of_old(
    pop: Population, brood: Numbers, children: Numbers, grandchildren: Numbers, kin: Tally
) -> None:
    # Full siblings are among both parents' children. A parent who is not known has none.
    siblings, husbands, wives = np.empty(pop.n_couples, np.uint16), pop.husband, pop.wife
    for couple in range(len(siblings)):
        full = wide(brood[couple])
        his, hers = children[husbands[couple]], children[wives[couple]]
        siblings[couple] = max(his, full) + max(hers, full) - full - 1

    old, n = np.empty(pop.n_people - pop.first_living + 1, np.uint32), np.uint64(0)
    ages, sexes, born_to = pop.age.view(np.uint8), pop.sex.view(np.uint8), pop.parents
    for person in range(np.uint64(pop.first_living), np.uint64(pop.n_people)):
        old[n] = person
        n += np.uint64((ages[person] >= OLD_AGE) & (ages[person] <= AGE_LIMIT))
    for person in old[:n]:
        couple, sex, age = born_to[person], sexes[person], ages[person]
        if couple != NO_COUPLE:
            kin[sex, age, _KNOWN] += 1
            kin[sex, age, _CHILDREN] += children[person]
            kin[sex, age, _GRANDCHILDREN] += grandchildren[person]
            kin[sex, age, _SIBLINGS] += siblings[couple]
            single = pop.marital[person] != MARRIED
            kin[sex, age, _NO_CLOSE_KIN] += single & (children[person] + siblings[couple] == 0)
