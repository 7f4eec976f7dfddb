"""Turns weighted records into records of equal weight, by whole households."""

import numpy as np

from inahsim.builder.survey.people import LINKS, Changes, Ints, People, rekeyed
from inahsim.population.arrays import FIRST_HOUSEHOLD, NOBODY


def has_equal_weights(people: People) -> bool:
    weight = people.weight[people.living]
    return bool(np.allclose(weight, weight[0], rtol=1e-6, atol=0))


def count_copies(people: People, persons: int) -> Ints:
    """How many times each record is used, to make about `persons` living people.

    A household is due copies in proportion to its members' mean weight. The fractions are rounded
    by systematic sampling in order of size and age, which keeps both distributions.
    """
    living = np.flatnonzero(people.living)
    home = people.household[living]
    # In an institution, each person is drawn alone.
    _, unit = np.unique(np.where(home >= FIRST_HOUSEHOLD, home, -living), return_inverse=True)
    size = np.bincount(unit)
    due = np.bincount(unit, people.weight[living]) / size * persons / people.weight.sum()
    eldest, chance = np.zeros(len(size)), np.zeros(len(size))
    np.maximum.at(eldest, unit, 2.0 * people.age[living] + people.sex[living])
    np.maximum.at(chance, unit, people.chance("order of households")[living])
    order = np.lexsort((chance, eldest, size))
    start = people.chance("first household")[living[people.key[living].argmin()]]
    of_unit = np.empty(len(size), np.int64)
    of_unit[order] = np.diff(np.floor(start + due[order].cumsum()), prepend=0)

    copies = np.zeros(len(people), np.int64)
    copies[living] = of_unit[unit]
    # The dead are copied as often as the descendants whom they link.
    dead, before = ~people.living, -1
    dead[NOBODY] = False
    while before != (before := copies.sum()):
        for parent in (people.mother, people.father):
            np.maximum.at(copies, parent[dead[parent]], copies[dead[parent]])
    copies[NOBODY] = 1
    return copies


def replicate(people: People, copies: Ints, changes: Changes) -> People:
    """The n-th copy of a person is linked to the n-th copies of their kin, where those exist."""
    first = copies.cumsum() - copies
    source = np.repeat(np.arange(len(people)), copies)
    nth = np.arange(len(source)) - first[source]
    result = people.take(source)
    result.key = rekeyed(result.key, nth)
    for name in LINKS:
        target = getattr(result, name)
        exists = nth < copies[target]
        setattr(result, name, np.where(exists & (target != NOBODY), first[target] + nth, NOBODY))
        lost = result.living & (target != NOBODY) & ~exists
        changes["links between households lost to unequal weights"] += int(lost.sum())
    for labels, least in ((result.household, FIRST_HOUSEHOLD), (result.sibship, 1)):
        real = labels >= least
        pairs = labels[real] * copies.max() + nth[real]
        labels[real] = np.unique(pairs, return_inverse=True)[1] + least
    return result
