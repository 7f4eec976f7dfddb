"""Fetches the records that a loop over people will soon need. It changes nothing but speed."""

from typing import Final

from inahsim.population.compiler import kernel
from inahsim.population.memory import prefetch
from inahsim.population.records import Population, Records

# Each link is asked for this many people before the one that leads on from it is read.
_AHEAD: Final = 4


@kernel
def ahead(people: Records, i: int, links: int) -> int:
    """The person whose records should be fetched now, if so many links remain to be followed."""
    return people[min(i + links * _AHEAD, len(people) - 1)]  # type: ignore[no-any-return]


@kernel
def fetch_person(pop: Population, person: int) -> None:
    prefetch(pop.household, person)
    prefetch(pop.couple, person)
    prefetch(pop.parents, person)
    prefetch(pop.age, person)
    prefetch(pop.sex, person)
    prefetch(pop.marital, person)
    prefetch(pop.care, person)
    prefetch(pop.parity, person)


@kernel
def fetch_home(pop: Population, people: Records, i: int) -> None:
    """For `people[i]` and after: their own records, their household and its first member."""
    fetch_person(pop, ahead(people, i, 4))
    home = pop.household[ahead(people, i, 3)]
    prefetch(pop.first_member, home)
    prefetch(pop.kind, home)
    member = pop.first_member[pop.household[ahead(people, i, 2)]]
    prefetch(pop.next_member, member)
    prefetch(pop.age, member)


@kernel
def fetch_spouse(pop: Population, people: Records, i: int) -> None:
    """Call `fetch_home` too."""
    prefetch(pop.wife, pop.couple[ahead(people, i, 3)])
    person = ahead(people, i, 2)
    couple = pop.couple[person]
    fetch_person(pop, pop.husband[couple] ^ pop.wife[couple] ^ person if couple else person)


@kernel
def fetch_parents(pop: Population, people: Records, i: int) -> None:
    """Where they live. Call `fetch_home` too."""
    prefetch(pop.wife, pop.parents[ahead(people, i, 3)])
    couple = pop.parents[ahead(people, i, 2)]
    prefetch(pop.household, pop.husband[couple])
    prefetch(pop.household, pop.wife[couple])


@kernel
def fetch_children(pop: Population, people: Records, i: int) -> None:
    """Their own records and their spouse's, and those of their latest two children."""
    fetch_person(pop, ahead(people, i, 5))
    person = ahead(people, i, 4)
    prefetch(pop.size, pop.household[person])
    prefetch(pop.wife, pop.couple[person])
    prefetch(pop.first_child, pop.couple[person])
    _fetch_child(pop, pop.first_child[pop.couple[ahead(people, i, 3)]])
    child = pop.first_child[pop.couple[ahead(people, i, 2)]]
    prefetch(pop.kind, pop.household[child])
    _fetch_child(pop, pop.next_sibling[child])


@kernel
def _fetch_child(pop: Population, child: int) -> None:
    prefetch(pop.household, child)
    prefetch(pop.next_sibling, child)
    prefetch(pop.age, child)
    prefetch(pop.ties, child)


@kernel
def fetch_ancestors(pop: Population, people: Records, i: int) -> None:
    prefetch(pop.parents, ahead(people, i, 4))
    prefetch(pop.wife, pop.parents[ahead(people, i, 3)])
    couple = pop.parents[ahead(people, i, 2)]
    prefetch(pop.parents, pop.husband[couple])
    prefetch(pop.parents, pop.wife[couple])
    couple = pop.parents[ahead(people, i, 1)]
    prefetch(pop.wife, pop.parents[pop.husband[couple]])
    prefetch(pop.wife, pop.parents[pop.wife[couple]])
