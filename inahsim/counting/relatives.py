"""One person's relatives, for the few of whom a table needs more than the running numbers."""

import numpy as np
from numpy.typing import NDArray

from inahsim.compiled.hints import choose
from inahsim.compiled.kernels import kernel, wide
from inahsim.population.arrays import NO_COUPLE, NOBODY, Population
from inahsim.population.kin import father, first_child, is_alive, mother, next_child

Numbers = NDArray[np.uint16]


@kernel
def count_siblings(pop: Population, person: int, brood: Numbers, children: Numbers) -> int:
    """The living ones, from the living children of each couple and of each person."""
    # Full siblings are among both parents' children. A parent who is not known has none.
    full = wide(brood[pop.parents[person]])
    his, hers = wide(children[pop.father[person]]), wide(children[pop.mother[person]])
    if (his > full) & (hers > full):
        # Two people who marry each other twice are two couples.
        full, couple = 0, wide(pop.couple[pop.father[person]])
        while couple != NO_COUPLE:
            full += brood[couple] * (pop.wife[couple] == pop.mother[person])
            couple = wide(pop.husband_earlier[couple])
    return choose(his > 0, his, full) + choose(hers > 0, hers, full) - full - is_alive(pop, person)


@kernel
def has_further_kin(pop: Population, person: int, brood: Numbers, children: Numbers) -> bool:
    """Whether a grandchild, parent, nephew, niece, grandparent, uncle or aunt is living.

    With a spouse, children and siblings, these are the kin within the third degree by blood. The
    dead who would link great-grandchildren are not kept, so those are left out.
    """
    found = False
    sibling = pop.first_child[pop.parents[person]]  # The couple's own records may be missing.
    while sibling != NOBODY:
        if children[sibling] > 0:
            return True
        sibling = pop.next_sibling[sibling]
    for forebear in (person, father(pop, person), mother(pop, person)):
        child = first_child(pop, forebear)
        while child != NOBODY:
            found |= children[child] > 0
            child = next_child(pop, forebear, child)
        if forebear not in (person, NOBODY):
            line = pop.parents[forebear]
            found |= is_alive(pop, forebear) | (line != NO_COUPLE) & (brood[line] > 0)
            for elder in (father(pop, forebear), mother(pop, forebear)):
                found |= is_alive(pop, elder) | (children[elder] > 0)
    return found
