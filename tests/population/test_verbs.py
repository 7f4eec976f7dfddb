import pickle

import pytest

from inahsim.codes import BIRTH_ORDERS, DIVORCED, MARRIED, WIDOWED
from inahsim.errors import InputError
from inahsim.population import verbs
from inahsim.population.ageing import grow_older
from inahsim.population.arrays import MOST_MEMBERS, NOBODY
from inahsim.population.invariants import find_faults
from inahsim.population.kin import first_child, has_living_brother, next_child, spouse
from tests.population import plain
from tests.population.making import Town, random_town


def children(pop, parent):
    child = first_child(pop, parent)
    while child != NOBODY:
        yield child
        child = next_child(pop, parent, child)


def test_chains_lead_through_every_marriage():
    town = Town()
    father, first_wife, first = town.couple(60, 58)
    elder = town.man(30, parents=first)
    verbs.divorce(town.pop, father, first_wife)
    childless = town.woman(50)
    town.marry(father, childless)
    town.kill(childless)
    assert town.pop.marital[[father, first_wife]].tolist() == [WIDOWED, DIVORCED]
    third_wife = town.woman(45)
    younger = town.woman(20, parents=town.marry(father, third_wife))
    assert sorted(children(town.pop, father)) == [elder, younger]
    assert list(children(town.pop, first_wife)) == [elder]
    assert (spouse(town.pop, father), spouse(town.pop, first_wife)) == (third_wife, NOBODY)
    assert has_living_brother(town.pop, younger)
    assert not has_living_brother(town.pop, elder)

    town.kill(first_wife)
    assert town.pop.marital[father] == MARRIED
    assert find_faults(town.pop) == []


def test_households_are_counted_as_they_form_and_dissolve():
    town = Town()
    old, young = town.woman(64), town.man(30)
    assert (town.pop.households, town.pop.households_with_old) == (2, 0)
    grow_older(town.pop)
    town.join(old, young)
    assert (town.pop.households, town.pop.households_with_old) == (1, 1)
    town.kill(old)
    assert (town.pop.households_formed, town.pop.households_dissolved) == (2, 1)
    assert town.pop.households_with_old == 0


def test_parity_stops_at_the_last_order():
    town = Town()
    _, wife, couple = town.couple(50, 50)
    for age in range(10):
        town.man(age, beside=wife, parents=couple)
    assert town.pop.parity[wife] == BIRTH_ORDERS - 1
    assert find_faults(town.pop) == []


def test_copies_and_pickles_are_equal_and_independent():
    pop = random_town(100, 1)
    before = plain.portrait(pop)
    for other in (pop.copy(), pickle.loads(pickle.dumps(pop))):
        assert plain.portrait(other) == before
        other.reserve(people=1000, couples=1000, households=1000)
        grow_older(other)
        assert find_faults(other) == []
    assert plain.portrait(pop) == before
    assert find_faults(pop) == []


def test_empty_households_are_used_again_but_never_one_with_members():
    town = Town()
    people = [town.man(30) for _ in range(50)]
    for year in range(40):
        grow_older(town.pop)
        for person in people[year % 2 :: 2]:
            town.leave(person)
        assert len({town.home(person) for person in people}) == town.pop.households == 50
        assert find_faults(town.pop) == []
    assert town.pop.households_formed == 50 + 40 * 25
    assert town.pop.n_households < 200


def test_a_household_cannot_outgrow_its_counters():
    town = Town()
    first = town.man(70)
    for _ in range(MOST_MEMBERS - 1):
        town.man(70, beside=first)
    assert find_faults(town.pop) == []
    with pytest.raises(InputError, match="grown past 255 members"):
        town.man(70, beside=first)
