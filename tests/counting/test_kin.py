"""Parents per person and kin of the old, against a brute-force count."""

from fractions import Fraction

import numpy as np

from inahsim.codes import OLD_AGE, PARENT_UNIT
from inahsim.population.verbs import divorce, marry
from tests.engine.making import run, schedule, start_of
from tests.population.making import Town, shuffled

WEIGHTS = (1, 1, Fraction(3, 2), 2)


def alive(people):
    return {person for person in people if person.alive}


def further_kin(person):
    """Parents, nephews and nieces, grandparents, and aunts and uncles."""
    siblings = [each for parent in person.parents for each in parent.children]
    elders = [each for parent in person.parents for each in parent.parents]
    younger = [child for each in (*siblings, *elders) for child in each.children]
    return alive([*person.parents, *elders, *younger])


def test_parents_per_person(observed):
    for counts, records, _, levels in observed:
        expected = np.zeros(counts["parents"].shape, object)
        for person in alive(records):
            if len(person.parents) < 2 or any(parent.abroad for parent in person.parents):
                continue
            expected[person.age, 0] += 1
            for column, parent in enumerate(person.parents, start=1):
                if parent.alive:
                    share = Fraction(PARENT_UNIT, len(alive(parent.children)))
                    expected[person.age, column] += share
                    expected[person.age, 3] += share * WEIGHTS[levels[parent.care]]
        assert (counts["parents"] == expected).all()
        assert expected[:, 3].sum() > expected[:, 1:3].sum() > 0


def test_kin_of_the_old(observed):
    half_siblings = 0
    for counts, records, *_ in observed:
        expected = np.zeros_like(counts["kin"])
        for person in alive(records):
            if person.age < OLD_AGE or not person.parents:
                continue
            children = alive(person.children)
            grandchildren = alive(each for child in person.children for each in child.children)
            siblings = alive(each for parent in person.parents for each in parent.children)
            siblings.remove(person)
            half_siblings += any(each.born_to != person.born_to for each in siblings)
            nobody = not (person.spouse or children or siblings)
            numbers = 1, len(children), len(grandchildren), len(siblings), nobody
            numbers += not children, not (children or person.spouse)
            numbers += (nobody and not grandchildren and not further_kin(person),)
            expected[person.sex, person.age] += numbers
        assert np.array_equal(counts["kin"], expected)
    assert half_siblings
    assert expected.sum(axis=(0, 1)).all()


def test_shares_of_parents_with_very_many_children_do_not_depend_on_storage():
    town = Town()
    for children in range(17, 30):
        *_, couple = town.couple(80, 80, care=(2, 0))
        for _ in range(children):
            town.man(50, parents=couple)
    rates = schedule({"until": 2011})
    starts = (start_of(shuffled(town.pop, seed)) for seed in range(3))
    first, *others = (run(start, rates)["parents"][0, 50] for start in starts)
    assert all(np.array_equal(first, other) for other in others)
    # Each family's children share one father, one mother, and 2.5 parents by weight.
    assert np.allclose(first[1:] / PARENT_UNIT, (13, 13, 32.5), rtol=1e-4)


def test_the_children_of_two_who_married_each_other_twice_are_siblings_once():
    town = Town()
    husband, wife, first = town.couple(95, 95)
    divorce(town.pop, husband, wife)
    for couple in (first, marry(town.pop, husband, wife)):
        town.man(70, parents=couple)
    people, _, _, siblings, *_ = run(start_of(town.pop), schedule({"until": 2011}))["kin"][0, 0, 70]
    assert (people, siblings) == (2, 2)
