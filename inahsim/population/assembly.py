"""A population from plain columns, in which each person names a spouse, mother and father."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import AGE_LIMIT, MALE
from inahsim.compiled.kernels import kernel
from inahsim.population.arrays import NO_COUPLE, NOBODY, NOT_A_HOUSEHOLD, Population
from inahsim.population.verbs import add_couple, derive_links, enrol

Ints = NDArray[np.int64]


class Persons(NamedTuple):
    """Entry 0 is nobody, and the dead come before the living. Links are entries."""

    key: NDArray[np.uint64]
    sex: Ints
    age: Ints
    marital: Ints
    parity: Ints
    care: Ints
    household: Ints
    spouse: Ints
    mother: Ints
    father: Ints
    sibship: Ints  # above 0, marks as full siblings some whose parents are not both on record


def assemble(
    persons: Persons, attributes: Mapping[str, NDArray[np.uint8]], year: int, care_states: int
) -> Population:
    """The columns must agree with each other; `find_faults` tells whether they did."""
    count, households = len(persons.key), int(persons.household.max()) + 1
    husbands, wives, born_to = _couples(persons)
    pop = Population(year, care_states)
    pop.reserve(people=count, couples=len(wives), households=households)
    pop.n_people, pop.n_households = count, max(households, pop.n_households)
    pop.first_living = int(np.count_nonzero(persons.age > AGE_LIMIT))
    pop.kind[: pop.n_households] = NOT_A_HOUSEHOLD
    for name in ("key", "sex", "age", "marital", "parity", "care"):
        getattr(pop, name)[1:count] = getattr(persons, name)[1:]
    for name, values in attributes.items():
        pop.attributes[name] = np.zeros(len(pop.key), np.uint8)
        pop.attributes[name][:count] = values
    _link(pop, husbands, wives, born_to, persons.household)
    derive_links(pop)
    return pop


def _couples(persons: Persons) -> tuple[Ints, Ints, Ints]:
    """The husband and wife of each couple from number 1, and the couple each person was born to."""
    count = len(persons.key)
    men = np.flatnonzero((persons.sex == MALE) & (persons.spouse != NOBODY))
    fathers = np.concatenate([persons.father, men])
    mothers = np.concatenate([persons.mother, persons.spouse[men]])
    sibship = np.concatenate([persons.sibship, np.zeros(len(men), np.int64)])
    both = (fathers != NOBODY) & (mothers != NOBODY)
    pair = np.where(both | (sibship == 0), fathers * count + mothers, count**2 + sibship)
    # Present marriages come last, since each person's chain starts from their latest couple.
    pair += 2 * count**2 * (both & (persons.spouse[fathers] == mothers))
    _, first, numbers = np.unique(pair, return_index=True, return_inverse=True)
    return fathers[first[1:]], mothers[first[1:]], numbers[:count]


@kernel
def _link(pop: Population, husbands: Ints, wives: Ints, born_to: Ints, homes: Ints) -> None:
    for i in range(len(wives)):
        add_couple(pop, husbands[i], wives[i])
    for person in range(1, pop.n_people):
        couple = born_to[person]
        if couple != NO_COUPLE:
            pop.parents[person], pop.next_sibling[person] = couple, pop.first_child[couple]
            pop.first_child[couple] = person
        if pop.age[person] <= AGE_LIMIT:
            enrol(pop, person, homes[person])
