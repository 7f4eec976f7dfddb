"""A household's type and head, and its members' living arrangements."""

from inahsim.codes import (
    ALONE,
    COUPLE_AND_CHILDREN,
    COUPLE_ONLY,
    COUPLE_WITH_MARRIED_CHILD,
    COUPLE_WITH_UNMARRIED_CHILD,
    FEMALE,
    MARRIED,
    ONE_PERSON,
    OTHER_HOUSEHOLD,
    SINGLE_PARENT,
    SINGLE_WITH_MARRIED_CHILD,
    SINGLE_WITH_UNMARRIED_CHILD,
    THREE_GENERATION,
    WITH_OTHERS,
    WITH_SPOUSE_ONLY,
)
from inahsim.population.compiler import kernel, wide
from inahsim.population.kin import father, mother, spouse
from inahsim.population.records import (
    FIRST_HOUSEHOLD,
    NOBODY,
    NOT_A_HOUSEHOLD,
    STALE,
    WITH_MARRIED_CHILD,
    WITH_PARENT,
    WITH_UNMARRIED_CHILD,
    Population,
)


@kernel
def classify_all(pop: Population) -> None:
    """Bring every household up to date. Few change in a year, and only those cost anything."""
    kinds = pop.kind
    for household in range(FIRST_HOUSEHOLD, pop.n_households):
        if kinds[household] == STALE:
            classify(pop, household)


@kernel
def classify(pop: Population, household: int) -> None:
    first = wide(pop.first_member[household])
    second = wide(pop.next_member[first])
    pop.ties[first] = pop.ties[second] = 0
    if first == NOBODY:
        pop.kind[household], pop.head[household] = NOT_A_HOUSEHOLD, NOBODY
    elif second == NOBODY:
        pop.kind[household], pop.head[household] = ONE_PERSON, first
        pop.arrangement[first] = ALONE
    elif pop.size[household] == 2 and spouse(pop, first) == second:
        pop.kind[household], pop.head[household] = COUPLE_ONLY, pop.husband[pop.couple[first]]
        pop.arrangement[first] = pop.arrangement[second] = WITH_SPOUSE_ONLY
    else:
        _find_head(pop, household)
        _find_ties(pop, household)
        _classify_family(pop, household)


@kernel
def _find_head(pop: Population, household: int) -> None:
    """The eldest member, or her husband."""
    head = member = wide(pop.first_member[household])
    while member != NOBODY:
        if (pop.age[member], pop.key[member]) > (pop.age[head], pop.key[head]):
            head = member
        pop.ties[member] = 0
        member = wide(pop.next_member[member])
    if pop.sex[head] == FEMALE and pop.household[spouse(pop, head)] == household:
        head = spouse(pop, head)
    pop.head[household] = head


@kernel
def _find_ties(pop: Population, household: int) -> None:
    """Mark who lives with a parent, and who with a child or stepchild."""
    member = wide(pop.first_member[household])
    while member != NOBODY:
        tie = WITH_MARRIED_CHILD if pop.marital[member] == MARRIED else WITH_UNMARRIED_CHILD
        for parent in (father(pop, member), mother(pop, member)):
            if pop.household[parent] == household:
                pop.ties[member] |= WITH_PARENT
                pop.ties[parent] |= tie
                step_parent = spouse(pop, parent)
                if pop.household[step_parent] == household:
                    pop.ties[step_parent] |= tie
        member = wide(pop.next_member[member])


@kernel
def _classify_family(pop: Population, household: int) -> None:
    unmarried_children, three_generations, other_member = 0, False, NOBODY
    member = wide(pop.first_member[household])
    while member != NOBODY:
        ties, married = pop.ties[member], pop.marital[member] == MARRIED
        if ties & WITH_MARRIED_CHILD:
            arrangement = COUPLE_WITH_MARRIED_CHILD if married else SINGLE_WITH_MARRIED_CHILD
        elif ties & WITH_UNMARRIED_CHILD:
            arrangement = COUPLE_WITH_UNMARRIED_CHILD if married else SINGLE_WITH_UNMARRIED_CHILD
        else:
            arrangement = WITH_OTHERS
        pop.arrangement[member] = arrangement
        if ties & WITH_PARENT and arrangement != WITH_OTHERS:
            three_generations = True
        if ties & WITH_PARENT and not married:
            unmarried_children += 1
        else:
            other_member = member
        member = wide(pop.next_member[member])

    others = pop.size[household] - unmarried_children
    partner = spouse(pop, other_member)
    if three_generations:
        pop.kind[household] = THREE_GENERATION
    elif others == 1:
        pop.kind[household] = SINGLE_PARENT
    elif others == 2 and pop.household[partner] == household:
        pop.kind[household] = COUPLE_AND_CHILDREN
    else:
        pop.kind[household] = OTHER_HOUSEHOLD
