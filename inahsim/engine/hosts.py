"""Which child could take an old person in."""

import numpy as np

from inahsim.codes import ADULT_AGE, AGE_SLOTS, MALE, MARRIED
from inahsim.compiled.hints import choose, prefetch
from inahsim.compiled.kernels import kernel, wide
from inahsim.compiled.structs import column
from inahsim.population.arrays import FIRST_HOUSEHOLD, NO_COUPLE, NOBODY, Population, Records
from inahsim.population.kin import earlier_couple, first_child, has_parent_in, next_child, spouse
from inahsim.population.lookahead import GROUP, ahead
from inahsim.population.picking import new_list


@kernel
def can_host(pop: Population, child: int) -> bool:
    """Whether this is an adult whose private home holds no parent or parent-in-law."""
    home = pop.household[child]
    taken = has_parent_in(pop, child, home) | has_parent_in(pop, spouse(pop, child), home)
    return bool((pop.age[child] >= ADULT_AGE) & (home >= FIRST_HOUSEHOLD) & ~taken)


@kernel
def _better(pop: Population, child: int, host: int) -> int:
    """The better host is married, then a son, then the elder."""
    lead = _standing(pop, child) - _standing(pop, host)
    if lead == 0 and child != host:
        lead = 1 if pop.key[child] > pop.key[host] else -1
    return choose((host == NOBODY) | (lead > 0), child, host)


@kernel
def _standing(pop: Population, child: int) -> int:
    rank = 2 * (pop.marital[child] == MARRIED) + (pop.sex[child] == MALE)
    return wide(rank * AGE_SLOTS + pop.age[child])


@kernel
def best_host(pop: Population, person: int, partner: int) -> int:
    """Among the children of both; NOBODY if none can host."""
    host = NOBODY
    for parent in (person, partner):
        child = first_child(pop, parent)
        while child != NOBODY:
            if can_host(pop, child):
                host = _better(pop, child, host)
            child = next_child(pop, parent, child)
    return host


@kernel
def find_hosts(pop: Population, elders: Records, partners: Records, best: bool) -> Records:
    """As `best_host` for each; or, unless the `best` is wanted, the first host found.

    Everyone's first child is looked at, then everyone's second, so that waits for memory overlap.
    """
    hosts = column(np.zeros(len(elders), np.uint32))
    # A search goes through the children of one marriage. Whose each is, and the child it is at:
    whose, children, n = new_list(GROUP), new_list(GROUP), 0
    for i in range(len(elders)):
        prefetch(pop.couple, ahead(elders, i, 12))
        prefetch(pop.couple, ahead(partners, i, 12))
        prefetch(pop.first_child, pop.couple[ahead(elders, i, 6)])
        prefetch(pop.sex, ahead(elders, i, 6))
        own = wide(pop.couple[elders[i]])
        earlier = earlier_couple(pop, partners[i], pop.couple[partners[i]])
        for parent, couple in ((elders[i], own), (partners[i], earlier)):
            while couple != NO_COUPLE:
                whose[n], children[n] = i, pop.first_child[couple]
                n += children[n] != NOBODY
                if n == GROUP:
                    _search(pop, whose, children, n, best, hosts)
                    n = 0
                couple = earlier_couple(pop, parent, couple)
    _search(pop, whose, children, n, best, hosts)
    return hosts


@kernel
def _search(
    pop: Population, whose: Records, children: Records, n: int, best: bool, hosts: Records
) -> None:
    while n > 0:
        _fetch_families(pop, children, n, best)
        left = 0
        for k in range(n):
            i, child = whose[k], wide(children[k])
            better = _better(pop, child, hosts[i]) if best else child
            hosts[i] = choose(can_host(pop, child), better, wide(hosts[i]))
            whose[left], children[left] = i, child
            left += best | (hosts[i] == NOBODY)
        n = 0
        for k in range(left):
            whose[n], children[n] = whose[k], pop.next_sibling[children[k]]
            n += children[n] != NOBODY


@kernel
def _fetch_families(pop: Population, children: Records, n: int, best: bool) -> None:
    for k in range(n):
        prefetch(pop.spouse, children[k])
        prefetch(pop.father, children[k])
        prefetch(pop.household, children[k])
    for k in range(n):
        child = children[k]
        prefetch(pop.father, spouse(pop, child))
        prefetch(pop.household, pop.father[child])
        prefetch(pop.household, pop.mother[child])
        prefetch(pop.age, child)
        prefetch(pop.next_sibling, child)
    for k in range(n if best else 0):
        prefetch(pop.marital, children[k])
        prefetch(pop.sex, children[k])
    for k in range(n):
        prefetch(pop.household, pop.father[spouse(pop, children[k])])
        prefetch(pop.household, pop.mother[spouse(pop, children[k])])
