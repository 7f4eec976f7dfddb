from collections import defaultdict

import numpy as np
import pytest

from inahsim.engine.step import Step
from inahsim.engine.year import advance
from inahsim.population.compaction import compact
from inahsim.population.copies import join_copies
from inahsim.population.invariants import find_faults
from tests.engine.making import MIGRATION, schedule
from tests.population import plain
from tests.population.making import random_town


@pytest.fixture(scope="module")
def aged():
    """Four generations on, with no record reclaimed."""
    pop = random_town(600, 1)
    rates = schedule(MIGRATION | {"until": 2130, "fertility.tfr": 2.2, "divorce.factor": 3})
    for each in rates.steps:
        advance(pop, Step(each, rates.care_states, 1, 2e-6))
    pop.attributes["tag"] = (pop.key % np.uint64(200)).astype(np.uint8)
    return pop


def kin(pop):
    """The living kin of each living person, out to the furthest that are promised."""
    records, broods = plain.records(pop), defaultdict(set)
    for person in records:
        if person.born_to:
            broods[person.born_to].add(person)

    def children(people):
        return {child for person in people for child in person.children}

    def siblings(people):
        found = children(parent for person in people for parent in person.parents)
        return found.union(*(broods[person.born_to] for person in people)) - set(people)

    return {
        person.key: [
            {relative.key for relative in relatives if relative.alive}
            for relatives in (
                children(person.children),
                siblings([person]),
                children(siblings([person])),
                siblings(person.parents),
                children(siblings(person.parents)),
            )
        ]
        for person in records
        if person.alive
    }


def test_compaction_reclaims_the_dead_and_loses_no_kin(aged):
    pop = aged.copy()
    compact(pop)
    assert find_faults(pop) == []
    assert pop.n_people < 0.7 * aged.n_people
    assert pop.n_households == pop.households + 2
    assert plain.portrait(pop) == plain.portrait(aged)
    assert kin(pop) == kin(aged)
    assert all(map(any, zip(*kin(pop).values(), strict=True)))


@pytest.mark.parametrize("compacted", [False, True])
def test_copies_are_whole_populations_with_keys_of_their_own(aged, compacted):
    base = aged.copy()
    if compacted:
        compact(base)
    pop = join_copies(base, range(3))
    assert find_faults(pop) == []
    assert (pop.living, pop.households) == (3 * base.living, 3 * base.households)
    expected = {}
    for copy in range(3):
        expected |= plain.portrait(join_copies(base, [copy]))
    assert plain.portrait(pop) == expected
    assert plain.portrait(base).items() <= expected.items()
