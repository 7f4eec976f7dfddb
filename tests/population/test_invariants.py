"""Each check can fail: a sound town is damaged in one way, and the fault must be named."""

from types import SimpleNamespace

import pytest

from inahsim.codes import DIVORCED, FEMALE, MALE, MARRIED
from inahsim.population.invariants import find_faults
from tests.population.making import Town, random_town


def sound():
    town = Town()
    late, grandmother, elders = town.couple(80, 78)
    father, mother, couple = town.couple(45, 44, his=elders)
    son = town.man(10, beside=father, parents=couple)
    daughter = town.woman(20, parents=couple)
    town.kill(late)
    return SimpleNamespace(**locals(), home=town.home(father))


def put(column, record, value):
    def damage(t):
        def number(each):
            return getattr(t, each) if isinstance(each, str) else each

        getattr(t.town.pop, column)[number(record)] = number(value)

    return damage


def add(counter, amount):
    return lambda t: setattr(t.town.pop, counter, getattr(t.town.pop, counter) + amount)


def same_key(t):
    t.town.pop.key[t.son] = t.town.pop.key[t.daughter]


DAMAGE = [
    *(
        (f"`{column}` is out of range", put(column, 2, 100))
        for column in (
            *("next_sibling", "next_member", "husband", "wife", "first_child", "first_member"),
            *("head", "parents", "couple", "husband_earlier", "wife_earlier", "household"),
            *("sex", "care", "marital", "parity"),
        )
    ),
    ("`age` is out of range", put("age", "son", -1)),
    ("a number of records is out of range", add("first_living", 100)),
    ("record 0 is in use", put("age", 0, 30)),
    ("record 0 is in use", put("first_child", 0, "son")),
    ("two living people have one key", same_key),
    ("a living person lies among the reclaimed", add("first_living", 2)),
    ("a living person lives nowhere", put("household", "daughter", 0)),
    ("a dead person has a home", put("household", "late", 1)),
    ("a dead person is married", put("marital", "late", MARRIED)),
    ("a minor is married", put("age", "mother", 17)),
    ("a person under 65 has a care state", put("care", "father", 1)),
    ("a parent is no older than their child", put("age", "daughter", 44)),
    ("a parent is no older than their child", put("age", "father", 20)),
    ("a chain of siblings disagrees", put("next_sibling", "daughter", 0)),
    ("a chain of siblings disagrees", put("next_sibling", "son", "daughter")),
    ("a husband has the wrong sex", put("sex", "father", FEMALE)),
    ("a wife has the wrong sex", put("sex", "mother", MALE)),
    ("a chain of marriages disagrees with the husband", put("husband_earlier", "couple", "elders")),
    ("a chain of marriages disagrees with the wife", put("wife_earlier", "couple", "couple")),
    ("a marriage has no living, married husband", put("marital", "grandmother", MARRIED)),
    ("a marriage has no living, married wife", put("marital", "mother", DIVORCED)),
    ("a chain of members disagrees", put("household", "daughter", "home")),
    ("a chain of members disagrees", put("next_member", "daughter", "daughter")),
    ("a household's size is wrong", put("size", "home", 2)),
    ("a household's number of old people is wrong", put("old_members", "home", 1)),
    ("a household has only minors", lambda t: t.town.leave(t.son)),
    ("the total of households is wrong", add("households_formed", 1)),
    ("the total of households with old people is wrong", add("households_with_old", 1)),
    ("the running total `by_marital` is wrong", put("marital", "daughter", DIVORCED)),
    ("the running total `by_care` is wrong", put("care", "grandmother", 2)),
    ("the running total `wives` is wrong", put("parity", "mother", 0)),
]


def test_sound_populations_have_no_faults():
    for pop in (sound().town.pop, Town().pop, random_town(500, 1)):
        assert find_faults(pop) == []


@pytest.mark.parametrize(("fault", "damage"), DAMAGE, ids=[fault for fault, _ in DAMAGE])
def test_damage_is_named(fault, damage):
    example = sound()
    damage(example)
    assert any(found.startswith(fault) for found in find_faults(example.town.pop))
