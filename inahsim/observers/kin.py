"""Numbers of kin for chosen records."""

from types import SimpleNamespace
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from inahsim.codes import AGE_LIMIT, DEAD
from inahsim.compiled.kernels import kernel
from inahsim.counting.children import Children
from inahsim.counting.relatives import count_siblings, has_further_kin
from inahsim.population.arrays import NOBODY, Population

Rows = NDArray[np.intp]
Bytes = NDArray[np.uint8]


@kernel
def per_parent(pop: Population, children: Rows) -> Bytes:
    """How many of these people are children of each record."""
    found = np.zeros(pop.n_people, np.uint8)
    for child in children:
        found[pop.father[child]] += 1
        found[pop.mother[child]] += 1
    return found


@kernel
def youngest_child(pop: Population, living: Rows) -> Bytes:
    """Its age, for each record; DEAD where there is none."""
    ages = np.full(pop.n_people, DEAD, np.uint8)
    for child in living:
        for parent in (pop.father[child], pop.mother[child]):
            ages[parent] = min(ages[parent], pop.age[child])
    return ages


@kernel
def grandchildren(pop: Population, children: Children) -> NDArray[np.uint16]:
    """For each record."""
    found = np.zeros(pop.n_people, np.uint16)
    for person in range(pop.n_people):
        found[pop.father[person]] += children.of_person[person]
        found[pop.mother[person]] += children.of_person[person]
    return found


@kernel
def siblings(pop: Population, people: Rows, children: Children) -> NDArray[np.int16]:
    found = np.empty(len(people), np.int16)
    for i, person in enumerate(people):
        found[i] = count_siblings(pop, person, children.of_couple, children.of_person)
    return found


@kernel
def have_third_degree_kin(pop: Population, people: Rows, children: Children) -> Bytes:
    found, brood, own = np.empty(len(people), np.uint8), children.of_couple, children.of_person
    for i, person in enumerate(people):
        found[i] = (
            pop.spouse[person] != NOBODY
            or own[person] > 0
            or count_siblings(pop, person, brood, own) > 0
            or has_further_kin(pop, person, brood, own)
        )
    return found


def by_links(pop: Population, relation: str, people: Rows) -> tuple[Bytes, NDArray[np.bool_]]:
    """Any relation of a snapshot's, and whose kin of that kind are known. It is far slower."""
    from inahsim.population.kinship import Kinship  # imports scipy

    used = SimpleNamespace(**pop.contents())
    kinship = Kinship(cast(Any, SimpleNamespace(used=used, spouse=used.spouse)))
    found = kinship.find(relation, people) @ (used.age <= AGE_LIMIT).astype(np.int32)
    return found, kinship.known(relation)[people]
