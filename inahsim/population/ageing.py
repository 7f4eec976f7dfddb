"""The turn of the year: ages, and the running totals that go by age."""

from typing import Final

from inahsim.codes import (
    ADULT_AGE,
    AGE_LIMIT,
    AGE_SLOTS,
    OLD_AGE,
)
from inahsim.compiled.hints import prefetch
from inahsim.compiled.kernels import kernel
from inahsim.population.arrays import (
    FIRST_HOUSEHOLD,
    Population,
    Records,
)
from inahsim.population.lookahead import ahead
from inahsim.population.picking import aged

_YEARS_BETWEEN_LISTS: Final = 4


@kernel
def grow_older(pop: Population) -> None:
    """Open the next step: everyone takes the age that they will have at its end."""
    pop.year += 1
    while pop.first_living < pop.n_people and pop.age[pop.first_living] > AGE_LIMIT:
        pop.first_living += 1
    if pop.year % _YEARS_BETWEEN_LISTS == 0:
        _list_vacant(pop)
    ages = pop.age[pop.first_living : pop.n_people]
    for i in range(len(ages)):
        ages[i] += ages[i] < AGE_LIMIT
    _count_birthdays(pop, aged(pop, ADULT_AGE), aged(pop, OLD_AGE))
    for moves in (pop.moved_out.reshape(-1), pop.moved_in.reshape(-1), pop.flows.reshape(-1)):
        for i in range(len(moves)):
            moves[i] = 0
    for totals in (
        pop.by_marital.reshape(-1),
        pop.by_care.reshape(-1),
        pop.wives.reshape(-1),
        pop.by_region.reshape(-1),
    ):
        for row in range(0, len(totals), AGE_SLOTS):
            for age in range(AGE_LIMIT, 0, -1):
                totals[row + age] = totals[row + age - 1]
            totals[row] = 0


@kernel
def _count_birthdays(pop: Population, new_adults: Records, newly_old: Records) -> None:
    for i, person in enumerate(new_adults):
        prefetch(pop.size, pop.household[ahead(new_adults, i, 6)])
        pop.minors[pop.household[person]] -= pop.household[person] >= FIRST_HOUSEHOLD
    for i, person in enumerate(newly_old):
        prefetch(pop.size, pop.household[ahead(newly_old, i, 6)])
        home, private = pop.household[person], pop.household[person] >= FIRST_HOUSEHOLD
        pop.households_with_old += private & (pop.old_members[home] == 0)
        pop.old_members[home] += private


@kernel
def _list_vacant(pop: Population) -> None:
    """Between steps nothing refers to an empty household, so its record may be used again."""
    n = 0
    for household in range(FIRST_HOUSEHOLD, pop.n_households):
        pop.vacant[n] = household
        n += pop.size[household] == 0
    pop.n_vacant = n
