import numpy as np
import pytest

from inahsim.codes import AGE_LIMIT, DEAD, FEMALE, MALE, WIDOWED
from inahsim.events.death import death
from inahsim.population import verbs
from tests.engine.making import assert_share, by_age, by_sex, happen, step
from tests.population.making import Town

DOOMED = 50


def dying_at(*ages, **changes):
    return step(death__probability=by_sex(sum(by_age(1.0, age, age) for age in ages)), **changes)


def old_women(shares, age=85, people=8000):
    town = Town()
    levels = np.repeat(range(4), (np.array(shares) * people).astype(int))
    return town, np.array([town.woman(age, care=int(level)) for level in levels]), levels


def test_aligned_mortality_meets_the_life_table_and_keeps_relative_risks():
    shares, mean = [0.4, 0.2, 0.2, 0.2], 0.2
    town, women, levels = old_women(shares)
    rates = step(death__probability=by_sex(by_age(mean, 85, 85)))
    happen(death, town, rates)
    risks = rates.rates.death.care[FEMALE, 85, :, -1]
    dead = town.pop.age[women] == DEAD
    assert_share(dead, mean)
    for level in range(4):
        assert_share(dead[levels == level], mean * risks[level] / (risks @ shares))
    assert rates.log["deaths"][FEMALE, 85] == rates.log["deaths"].sum() == dead.sum()


def test_alignment_makes_up_for_risks_that_would_pass_one():
    town, women, _ = old_women([0.7, 0.1, 0.1, 0.1], people=4000)
    happen(death, town, step(death__probability=by_sex(by_age(0.8, 85, 85))))
    assert_share(town.pop.age[women] == DEAD, 0.8)


def test_the_unaligned_table_is_followed_cell_by_cell_and_nobody_improves():
    town, women, levels = old_women([0.25] * 4)
    rates = step(death__aligned=False, death__decline=by_sex(by_age(1.0)))
    happen(death, town, rates)
    outcomes = np.where(town.pop.age[women] == DEAD, 4, town.pop.care[women])
    assert (outcomes >= levels).all()
    for level, row in enumerate(rates.rates.death.care[FEMALE, 85]):
        for outcome, probability in enumerate(row):
            assert_share(outcomes[levels == level] == outcome, probability)


def test_care_levels_begin_at_65():
    town = Town()
    younger, turning = ([town.man(age) for _ in range(3000)] for age in (64, 65))
    entry = np.array([[0.4, 0.3, 0.2, 0.1]] * 2)
    happen(death, town, dying_at(DOOMED, death__entry=entry))
    assert not town.pop.care[younger].any()
    for level, share in enumerate(entry[MALE]):
        assert_share(town.pop.care[turning] == level, share)


def test_nobody_reaches_the_age_limit():
    town = Town()
    for level in range(4):
        town.woman(AGE_LIMIT, care=level)
    happen(death, town, step())
    assert town.pop.living == town.pop.households == 0


@pytest.mark.parametrize(("age", "share"), [(64, 0.3), (65, 0.0)])
def test_the_widowed_under_65_return_to_their_parents_with_their_minor_children(age, share):
    town, families = Town(), []
    for _ in range(1000):
        parent, _, parents = town.couple(90, 88)
        _, widow, couple = town.couple(DOOMED, age, hers=parents)
        families.append((parent, widow, town.man(17, beside=widow, parents=couple)))
    happen(death, town, dying_at(DOOMED))
    assert all(town.pop.marital[widow] == WIDOWED for _, widow, _ in families)
    assert all(town.home(widow) == town.home(child) for _, widow, child in families)
    assert_share((town.home(parent) == town.home(widow) for parent, widow, _ in families), share)


def test_nobody_returns_to_a_parent_who_dies_that_year_or_lives_in_an_institution():
    town = Town()
    father = town.man(80, institution=True)
    mother = town.woman(60)
    _, widow, _ = town.couple(DOOMED, 40, hers=town.marry(father, mother))
    home = town.home(widow)
    happen(death, town, dying_at(DOOMED, 60, death__widowed_return=1.0))
    assert town.home(widow) == home


@pytest.mark.parametrize("nearest", ["parent", "sibling", "grandparent", "aunt", None])
def test_orphans_go_together_to_the_nearest_adult_kin_or_else_to_an_institution(nearest):
    town = Town()
    grandfather, grandmother, grandparents = town.couple(80, 78)
    father, mother, couple = town.couple(45, DOOMED, hers=grandparents)
    minors = [town.man(age, beside=mother, parents=couple) for age in (5, 17)]
    verbs.divorce(town.pop, father, mother)
    town.leave(father)
    town.kill(grandfather)
    kin = {
        "parent": father,
        "sibling": town.woman(18, parents=couple),
        "grandparent": grandmother,
        "aunt": town.woman(48, parents=grandparents),
    }
    for relation, person in kin.items():
        if relation == nearest:
            break
        town.kill(person)
    happen(death, town, dying_at(DOOMED))
    if nearest:
        assert town.members(kin[nearest]) == {kin[nearest], *minors}
    else:
        assert all(map(town.in_institution, minors))


def test_orphans_stay_where_another_adult_lives():
    town = Town()
    father, _, couple = town.couple(DOOMED, DOOMED)
    minor, lodger = town.man(5, beside=father, parents=couple), town.man(30, beside=father)
    town.woman(25, parents=couple)
    happen(death, town, dying_at(DOOMED))
    assert town.members(minor) == {minor, lodger}
