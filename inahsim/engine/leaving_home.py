"""Leaving home; and two moves that the paper lacks, returning home and moving out as a couple."""

import numpy as np

from inahsim.codes import (
    ADULT_AGE,
    AGE_LIMIT,
    AGE_SLOTS,
    FEMALE,
    MARITAL_STATUSES,
    MARRIED,
)
from inahsim.compiled.hints import prefetch
from inahsim.compiled.kernels import kernel, wide
from inahsim.engine.family import bring_children, move_with_minors, rehouse_minors
from inahsim.engine.lottery import Tickets
from inahsim.engine.scan import select
from inahsim.engine.step import Step
from inahsim.population.arrays import INSTITUTION, NOWHERE, Population, Records
from inahsim.population.key_order import in_key_order
from inahsim.population.kin import lives_with_parent, parental_home, spouse
from inahsim.population.lookahead import (
    ahead,
    fetch_couples_parents,
    fetch_home,
    fetch_parental_home,
    fetch_parents,
)
from inahsim.population.picking import aged, new_list
from inahsim.population.verbs import move_to, new_household
from inahsim.rates.step import Floats


def leaving_home(pop: Population, step: Step) -> None:
    rates = step.rates.home
    # Both lists are drawn up first, so that nobody leaves and returns in one year.
    leaving = _with_parent(pop, _unmarried(pop, step.tickets(pop, "leaving home"), rates.leaving))
    if np.count_nonzero(rates.returning):
        returning = _unmarried(pop, step.tickets(pop, "returning home"), rates.returning)
        step.count_moves("returned_home", _return(pop, in_key_order(pop, returning)))
    for people in (in_key_order(pop, leaving), _come_of_age(pop)):
        pop.reserve(households=len(people))
        set_up_home(pop, people)
        step.count_moves("left_home", len(people))

    if np.count_nonzero(rates.moving_out):
        probability = np.zeros((len(MARITAL_STATUSES), 2, AGE_SLOTS))
        probability[MARRIED, FEMALE] = rates.moving_out
        wives = select(pop, step.tickets(pop, "moving out"), probability, pop.marital)
        pop.reserve(households=len(wives))
        step.count_moves("moved_out_married", _move_out(pop, in_key_order(pop, wives)))


def _unmarried(pop: Population, tickets: Tickets, by_sex_and_age: Floats) -> Records:
    probability = np.zeros((len(MARITAL_STATUSES), 2, AGE_SLOTS))
    probability[..., ADULT_AGE:] = by_sex_and_age[:, ADULT_AGE:]
    probability[MARRIED] = 0
    return select(pop, tickets, probability, pop.marital)


@kernel
def _with_parent(pop: Population, people: Records) -> Records:
    kept, n = new_list(len(people)), 0
    for i, person in enumerate(people):
        fetch_parents(pop, people, i)
        kept[n] = person
        n += lives_with_parent(pop, person)
    return kept[:n]


@kernel
def _come_of_age(pop: Population) -> Records:
    """Those who grew up in an institution and leave it now."""
    people, n = aged(pop, ADULT_AGE), 0
    for person in people:
        people[n] = person
        n += pop.household[person] == INSTITUTION
    return people[:n]


@kernel
def set_up_home(pop: Population, people: Records) -> None:
    for i, person in enumerate(people):
        fetch_home(pop, people, i)
        prefetch(pop.couple, ahead(people, i, 2))
        move_with_minors(pop, person, new_household(pop))


@kernel
def _return(pop: Population, people: Records) -> int:
    returned = 0
    for i, person in enumerate(people):
        fetch_home(pop, people, i)
        fetch_parental_home(pop, people, i)
        if pop.size[pop.household[person]] == 1:
            home = parental_home(pop, person)
            if home != NOWHERE:
                move_to(pop, person, home)
                returned += 1
    return returned


@kernel
def _move_out(pop: Population, wives: Records) -> int:
    moved = 0
    for i, wife in enumerate(wives):
        fetch_couples_parents(pop, wives, i)
        husband, former = spouse(pop, wife), pop.household[wife]
        with_parent = lives_with_parent(pop, husband) or lives_with_parent(pop, wife)
        if with_parent and pop.household[husband] == former:
            home = new_household(pop)
            for parent in (husband, wide(wife)):
                move_to(pop, parent, home)
                bring_children(pop, parent, former, AGE_LIMIT)
            rehouse_minors(pop, former)
            moved += pop.size[home]
    return moved
