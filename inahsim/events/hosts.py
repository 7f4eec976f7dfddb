"""Which child could take an old person in.

Our choice: an adult child of either spouse whose private household holds no other parent or
parent-in-law. Married children come first, then sons, then the eldest. In a given year, married
children may not be willing (`coresidence.married_hosts`), which leaves the unmarried.
"""

from inahsim.codes import AGE_SLOTS, MALE, MARRIED
from inahsim.compiled.kernels import kernel, wide
from inahsim.events.rule import About, rule
from inahsim.events.step import Step
from inahsim.population.arrays import NOBODY, Population, Records
from inahsim.population.kin import (
    first_child,
    has_parent_in,
    is_adult_at_home,
    next_child,
    partner_at_home,
    spouse,
)


def find_hosts(
    pop: Population, step: Step, elders: Records, *, any_will_do: bool = False, married: bool = True
) -> Records:
    """`best_host` for each."""
    partners = step.find(_partner, pop, elders)
    return step.find_children(
        can_host if married else _can_host_unmarried,
        _comes_before,
        pop,
        elders,
        partners,
        any_will_do=any_will_do,
    )


@rule(About.HOME, spouse=About.HOME)
def _partner(pop: Population, elder: int) -> int:
    return partner_at_home(pop, elder)


@rule(About.AGE | About.PARENTS | About.PARENTS_IN_LAW)
def can_host(pop: Population, child: int) -> bool:
    home = pop.household[child]
    taken = has_parent_in(pop, child, home) | has_parent_in(pop, spouse(pop, child), home)
    return is_adult_at_home(pop, child) and not taken


@rule(About.STATUS | About.PARENTS)
def _can_host_unmarried(pop: Population, child: int) -> bool:
    return pop.marital[child] != MARRIED and can_host(pop, child)


@rule(About.STATUS)
def _comes_before(pop: Population, child: int, other: int) -> bool:
    if _standing(pop, child) == _standing(pop, other):
        return bool(pop.key[child] > pop.key[other])
    return _standing(pop, child) > _standing(pop, other)


@kernel
def _standing(pop: Population, child: int) -> int:
    rank = 2 * (pop.marital[child] == MARRIED) + (pop.sex[child] == MALE)
    return wide(rank * AGE_SLOTS + pop.age[child])


@kernel
def best_host(pop: Population, elder: int, married: bool) -> int:
    """Among the children of a person and of the spouse who lives with them; or NOBODY."""
    host = NOBODY
    for parent in (wide(elder), partner_at_home(pop, elder)):
        child = first_child(pop, parent)
        while child != NOBODY:
            able = can_host(pop, child) if married else _can_host_unmarried(pop, child)
            if able and (host == NOBODY or _comes_before(pop, child, host)):
                host = child
            child = next_child(pop, parent, child)
    return host
