"""Limited places, group living, living apart, and children who will not take a parent in."""

import dataclasses

import numpy as np
import pytest

from inahsim.codes import AGE_SLOTS, FEMALE
from inahsim.events.group_living import group_living
from inahsim.events.living_apart import living_apart
from inahsim.events.old_age import old_age
from tests.engine.making import assert_share, happen, step
from tests.population.making import Town

STAYING = {
    "old_age__alone": np.zeros((2, AGE_SLOTS, 4)),
    "old_age__couple": np.zeros((AGE_SLOTS, 4)),
}


@pytest.mark.parametrize(
    ("places", "admitted", "refused"),
    [
        (3, [0, 0, 0], [20, 10]),
        (12, [7, 0, 0], [13, 10]),
        (19, [10, 4, 0], [6, 10]),
        (28, [10, 10, 3], [0, 7]),
        (99, [10, 10, 10], [0, 0]),
    ],
)
def test_places_go_by_need_and_the_rest_are_counted(places, admitted, refused):
    town = Town()
    residents = [town.woman(80, care=3, institution=True) for _ in range(5)]
    town.man(30, institution=True)  # takes no old person's place
    heavy, light = ([town.woman(85, care=level) for _ in range(10)] for level in (3, 2))
    with_others = [town.woman(85, care=3, beside=town.woman(60)) for _ in range(10)]
    settings = {"institution.places": 100 * places, "institution.entry": [0, 0, 0, 1]}
    rates = dataclasses.replace(step(settings, **STAYING), records_per_person=0.01)
    happen(old_age, town, rates)
    assert [sum(map(town.in_institution, g)) for g in (heavy, light, with_others)] == admitted
    assert all(map(town.in_institution, residents))
    assert rates.log["turned_away"][FEMALE, 85].tolist() == refused


def test_those_who_live_alone_get_a_place_first():
    town = Town()
    wives = [town.couple(85, 85, care=(0, 3))[1] for _ in range(20)]
    alone = [town.woman(85, care=3) for _ in range(20)]
    happen(old_age, town, step({"institution.places": 20}, **STAYING))
    assert all(map(town.in_institution, alone))
    assert not any(map(town.in_institution, wives))


def test_unwilling_married_children_leave_it_to_the_unmarried():
    town, families = Town(), []
    for number in range(1600):
        father, mother, couple = town.couple(85, 85)
        town.kill(father)
        son = town.couple(55, 55, his=couple)[0]
        families.append((mother, son, town.woman(50, parents=couple) if number % 2 else None))
    certain = STAYING | {"old_age__alone": np.ones((2, AGE_SLOTS, 4))}
    happen(old_age, town, step({"coresidence.married_hosts": 0.3}, **certain))
    assert_share((town.home(mother) == town.home(son) for mother, son, _ in families), 0.3)
    for mother, son, daughter in families:
        if town.home(mother) != town.home(son):
            assert town.members(mother) == {mother, daughter or mother}


def test_group_living_takes_the_unmarried_without_children_and_lets_them_go():
    town = Town()
    single = [town.man(30) for _ in range(1500)]
    inside = [town.man(50, institution=True) for _ in range(1500)]
    old = [town.woman(70, institution=True) for _ in range(50)]
    married, mothers = [town.couple(30, 30)[0] for _ in range(50)], []
    for _ in range(50):
        father, mother, couple = town.couple(30, 30)
        town.man(3, beside=mother, parents=couple)
        town.kill(father)
        mothers.append(mother)
    curves = {"group_living.entry": {20: 0.2, 40: 0.2}, "group_living.exit": {18: 0.4, 90: 0.4}}
    happen(group_living, town, step(curves))
    assert_share(map(town.in_institution, single), 0.2)
    assert_share(map(town.in_institution, inside), 0.6)
    assert all(town.members(man) == {man} for man in inside if not town.in_institution(man))
    assert all(map(town.in_institution, old))
    assert not any(map(town.in_institution, married + mothers))


def test_husbands_leave_and_go_back_while_the_children_stay():
    town, together, apart = Town(), [], []
    for group in (together, apart) * 1200:
        husband, wife, couple = town.couple(50, 48)
        group.append((husband, wife, town.man(10, beside=wife, parents=couple)))
    for husband, *_ in apart:
        town.leave(husband)
    curves = {"living_apart.rate": {20: 0.1, 60: 0.1}, "living_apart.rejoining": {20: 0.3, 60: 0.3}}
    happen(living_apart, town, step(curves))
    for group, share in ((together, 0.9), (apart, 0.3)):
        assert_share((town.home(husband) == town.home(wife) for husband, wife, _ in group), share)
        assert all(town.home(child) == town.home(wife) for _, wife, child in group)
        assert all(town.pop.spouse[husband] == wife for husband, wife, _ in group)
