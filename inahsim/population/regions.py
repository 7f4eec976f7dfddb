"""The verbs that change people's regions. A household is always in one region."""

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import AGE_LIMIT
from inahsim.compiled.kernels import kernel, wide
from inahsim.population.arrays import FIRST_HOUSEHOLD, NOBODY, Population


@kernel
def region_of(pop: Population, person: int) -> int:
    """0 in a population without regions."""
    return wide(pop.region[person]) if pop.regions else 0


@kernel
def set_region(pop: Population, person: int, region: int) -> None:
    """For a newcomer, who has made no move between regions."""
    sex, age = pop.sex[person], pop.age[person]
    pop.by_region[pop.region[person], sex, age] -= 1
    pop.by_region[region, sex, age] += 1
    pop.region[person] = region


@kernel
def cross_border(pop: Population, person: int, region: int) -> None:
    """Count one person's move, unless they are in that region already."""
    origin, sex, age = wide(pop.region[person]), pop.sex[person], pop.age[person]
    if origin != region:
        pop.moved_out[origin, sex, age] += 1
        pop.moved_in[region, sex, age] += 1
        pop.flows[origin * pop.regions + region] += 1
        set_region(pop, person, region)


@kernel
def first_of_party(pop: Population, person: int) -> int:
    """With `pop.next_member`, walks a person's household; in an institution, that person alone."""
    home = pop.household[person]
    return wide(pop.first_member[home]) if home >= FIRST_HOUSEHOLD else wide(person)


@kernel
def relocate(pop: Population, person: int, region: int) -> None:
    """A person moves to another region with their household."""
    member = first_of_party(pop, person)
    while member != NOBODY:
        cross_border(pop, member, region)
        member = wide(pop.next_member[member])


@kernel
def settle(pop: Population, person: int, region: int) -> None:
    """As `relocate`, for a household of newcomers."""
    member = first_of_party(pop, person)
    while member != NOBODY:
        set_region(pop, member, region)
        member = wide(pop.next_member[member])


def divide_into_regions(pop: Population, regions: int, of_records: NDArray[np.uint8] | int) -> None:
    """Give the records from `first_living` on their regions; or with 0 regions, take them away."""
    pop.clear_regions(regions)
    pop.region[:] = 0
    pop.region[pop.first_living : pop.n_people] = of_records
    if regions:
        _count_residents(pop)


@kernel
def _count_residents(pop: Population) -> None:
    for person in range(pop.first_living, pop.n_people):
        if pop.age[person] <= AGE_LIMIT:
            pop.by_region[pop.region[person], pop.sex[person], pop.age[person]] += 1
