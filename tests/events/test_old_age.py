from itertools import product

import numpy as np
import pytest

from inahsim.codes import AGE_SLOTS, FEMALE, MALE, MOVES
from inahsim.events.old_age import old_age
from inahsim.population.regions import divide_into_regions, set_region
from tests.engine.making import assert_share, happen, step
from tests.population.making import Town

# The paper's table: the probability that each enters, and whether a child comes first.
ALONE = {
    "standard": {2: (1, True), 3: (1, False)},
    "independent": {2: (0.2, True), 3: (1, False)},
}
COUPLES = {
    "standard": {
        (1, 2): (0, 1, True),
        (0, 3): (0, 1, False),
        (1, 3): (0, 1, False),
        (2, 2): (1, 1, False),
        (2, 3): (1, 1, False),
        (3, 3): (1, 1, False),
    },
    "independent": {
        (1, 2): (0, 0.2, True),
        (0, 3): (0, 0.2, False),
        (1, 3): (0, 1, False),
        (2, 2): (0.2, 0.2, False),
        (2, 3): (0, 1, False),
        (3, 3): (1, 1, False),
    },
}
EACH = 200


def moving(probability, overrides=None):
    alone, couple = np.zeros((2, AGE_SLOTS, 4)), np.zeros((AGE_SLOTS, 4))
    alone[:, 66:121] = couple[66:121] = probability
    return step(overrides, old_age__alone=alone, old_age__couple=couple)


def widow(town, level=0, age=85):
    husband, wife, couple = town.couple(age, age, care=(0, level))
    town.kill(husband)
    return wife, couple


@pytest.mark.parametrize("has_child", [False, True])
@pytest.mark.parametrize("age", [65, 85])
@pytest.mark.parametrize("rule", ALONE)
def test_the_rules_for_people_alone_cell_by_cell(rule, age, has_child):
    town = Town()
    cells = {level: [widow(town, level, age) for _ in range(EACH)] for level in range(4)}
    for _, couple in (each for cell in cells.values() for each in cell if has_child):
        town.man(40, parents=couple)
    rates = moving(0.0, {"institution.rule": rule})
    happen(old_age, town, rates)
    entered = 0
    for level, cell in cells.items():
        probability, child_first = ALONE[rule].get(level, (0, False))
        inside = [town.in_institution(person) for person, _ in cell]
        assert_share(inside, 0 if child_first and has_child else probability)
        entered += sum(inside)
    assert rates.log["moves"][MOVES.index("entered_institution")] == entered


@pytest.mark.parametrize("has_child", [False, True])
@pytest.mark.parametrize("ages", [(85, 80), (80, 85), (70, 65), (65, 65)])
@pytest.mark.parametrize("rule", COUPLES)
def test_the_rules_for_couples_cell_by_cell(rule, ages, has_child):
    town = Town()
    levels = list(product(range(4), repeat=2))
    cells = {care: [town.couple(*ages, care=care) for _ in range(EACH // 2)] for care in levels}
    for *_, couple in (each for cell in cells.values() for each in cell if has_child):
        town.man(40, parents=couple)
    happen(old_age, town, moving(0.0, {"institution.rule": rule}))
    for care, cell in cells.items():
        *probabilities, child_first = COUPLES[rule].get(tuple(sorted(care)), (0, 0, False))
        inside = np.array([[town.in_institution(each) for each in couple[:2]] for couple in cell])
        for spouse, probability in zip(np.argsort(care), probabilities, strict=True):
            assert_share(inside[:, spouse], 0 if child_first and has_child else probability)
        if care[0] == care[1]:
            assert (inside[:, 0] == inside[:, 1]).all()


@pytest.mark.parametrize("level", range(4))
def test_only_level_3_is_kept_from_moving_in_with_a_child(level):
    town = Town()
    mother, couple = widow(town, level)
    child = town.man(50, parents=couple)
    happen(old_age, town, moving(1.0))
    assert (town.home(mother) == town.home(child)) == (level < 3)
    assert town.in_institution(mother) == (level == 3)


def test_the_other_readings_of_the_rules_are_settings():
    town = Town()
    mother, couple = widow(town, 3)
    child, childless = town.man(50, parents=couple), widow(town, 3)[0]
    happen(old_age, town, step({"institution.lone_level_3": "child"}))
    assert town.members(child) == {child, mother}
    assert town.in_institution(childless)

    mother, couple = widow(town, 2)
    town.man(50, parents=couple)
    happen(old_age, town, moving(0.0, {"institution.failed_draw_enters": True}))
    assert town.in_institution(mother)


def test_the_rules_leave_larger_households_alone():
    town = Town()
    mother, couple = widow(town, 3, age=65)
    town.man(40, beside=mother, parents=couple)
    husband, wife, couple = town.couple(85, 85, care=(3, 3))
    town.man(50, beside=wife, parents=couple)
    happen(old_age, town, moving(1.0))
    assert not any(map(town.in_institution, (mother, husband, wife)))
    happen(old_age, town, moving(1.0, {"institution.entry": [0, 0, 0, 1]}))
    assert all(map(town.in_institution, (mother, husband, wife)))


def test_a_spouse_under_65_counts_as_level_0():
    town = Town()
    husband, wife, _ = town.couple(80, 60, care=(3, 0))
    happen(old_age, town, moving(0.0))
    assert town.in_institution(husband)
    assert town.members(wife) == {wife}


@pytest.mark.parametrize("level", range(3))
def test_moving_in_follows_the_table_by_sex_age_and_level(level):
    town, families = Town(), {MALE: [], FEMALE: [], "couple": []}
    for _ in range(1000):
        for kind, cases in families.items():
            # The younger spouse has the higher level, and the mean age is 90.
            care = (0, level) if kind == "couple" else (level, level)
            *pair, couple = town.couple(*((95, 85) if kind == "couple" else (90, 90)), care=care)
            if kind != "couple":
                town.kill(pair.pop(1 - kind))
            cases.append((pair, town.man(60, parents=couple)))
    rates = step({"coresidence.in_old_age": 2.0})
    happen(old_age, town, rates)
    table, people = rates.rates.old_age, 0
    for kind, cases in families.items():
        moved = [[town.home(each) == town.home(child) for each in pair] for pair, child in cases]
        expected = table.couple[90, level] if kind == "couple" else table.alone[kind, 90, level]
        assert_share(map(all, moved), expected)
        assert list(map(all, moved)) == list(map(any, moved))
        people += np.sum(moved)
    assert rates.log["moves"][MOVES.index("moved_in_with_child")] == people


@pytest.mark.parametrize("gone", range(6))
def test_married_children_are_preferred_then_sons_then_the_eldest(gone):
    town = Town()
    mother, couple = widow(town)
    in_order = [
        town.couple(45, 45, his=couple)[0],
        town.couple(44, 44, his=couple)[0],
        town.couple(55, 55, hers=couple)[1],
        town.man(50, parents=couple),
        town.woman(60, parents=couple),
        town.woman(59, parents=couple),
    ]
    town.kill(*in_order[:gone])
    happen(old_age, town, moving(1.0))
    assert town.home(mother) == town.home(in_order[gone])


@pytest.mark.parametrize("obstacle", ["parent-in-law", "institution", "minor", "dead"])
def test_a_child_who_cannot_be_a_host_is_as_none(obstacle):
    town = Town()
    mother, couple = widow(town, 2, age=66)
    if obstacle == "parent-in-law":
        in_law, in_laws = widow(town)
        town.couple(45, 45, his=couple, hers=in_laws, beside=in_law)
    elif obstacle == "minor":
        town.man(17, parents=couple, beside=town.woman(40))
    elif obstacle == "institution":
        town.man(40, parents=couple, institution=True)
    else:
        town.kill(town.man(40, parents=couple))
    happen(old_age, town, moving(1.0))
    assert town.in_institution(mother)


def test_a_home_takes_in_only_one_of_two_mothers_who_come_in_one_year():
    town = Town()
    (his_mother, his), (her_mother, hers) = widow(town, 2), widow(town, 2)
    husband, _, _ = town.couple(55, 55, his=his, hers=hers)
    happen(old_age, town, moving(1.0))
    assert len(town.members(husband)) == 3
    assert town.in_institution(his_mother) != town.in_institution(her_mother)


def test_nobody_leaves_an_institution_for_a_child():
    town = Town()
    mother = town.woman(85, institution=True)
    town.man(50, parents=town.marry(town.man(85, institution=True), mother))
    happen(old_age, town, moving(1.0))
    assert town.in_institution(mother)


@pytest.mark.parametrize("seed", range(8))
def test_the_rule_applies_after_the_years_moves_whoever_has_the_lower_key(seed):
    town = Town(seed=seed)
    (needy, hers), (well, his) = widow(town, 2), widow(town, 0)
    son, _, _ = town.couple(55, 55, his=his, hers=hers)
    rates = moving(0.0)
    rates.rates.old_age.alone[..., 0] = 1
    happen(old_age, town, rates)
    assert town.home(well) == town.home(son)
    assert town.in_institution(needy)


@pytest.mark.parametrize(("married", "region"), [(False, 0), (True, 1)])
def test_an_unmarried_host_comes_to_the_parents_region(married, region):
    town = Town()
    mother, couple = widow(town)
    son = town.couple(55, 55, his=couple)[0] if married else town.man(55, parents=couple)
    divide_into_regions(town.pop, 2, 1)
    set_region(town.pop, mother, 0)
    happen(old_age, town, moving(1))
    assert town.home(mother) == town.home(son)
    assert (town.pop.region[mother], town.pop.flows.sum()) == (region, 1)
