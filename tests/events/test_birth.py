import numpy as np
import pytest

from inahsim.codes import BIRTH_ORDERS, MALE
from inahsim.events.birth import birth
from inahsim.population.kin import father, mother
from tests.engine.making import assert_share, by_age, happen, over_seeds, step
from tests.population.making import Town

FREE_ORDER = np.zeros(BIRTH_ORDERS)


def births_at(rate, first=30, last=30, seed=1, shares=FREE_ORDER):
    return step(seed=seed, birth__per_woman=by_age(rate, first, last), birth__order_shares=shares)


def test_a_newborn_belongs_to_the_couple_and_lives_with_the_mother():
    town = Town()
    husband, wife, _ = town.couple(32, 30)
    rates = births_at(1.0)
    happen(birth, town, rates)
    (baby,) = town.members(wife) - {husband, wife}
    assert (father(town.pop, baby), mother(town.pop, baby)) == (husband, wife)
    assert (town.pop.age[baby], town.pop.parity[wife]) == (0, 1)
    assert rates.log["births"][30].tolist() == [1, 0, 0, 0, 0]


def test_wives_bear_the_births_of_all_women_of_their_age():
    town = Town()
    wives = [town.couple(32, 30)[1] for _ in range(2000)]
    single = [town.woman(30) for _ in range(4000)]
    happen(birth, town, births_at(0.1))
    assert_share(town.pop.parity[wives], 0.3)
    assert not town.pop.parity[single].any()


def test_births_that_an_age_has_no_wives_for_go_to_other_ages():
    town = Town()
    town.woman(29)
    wives = [town.couple(32, 30)[1] for _ in range(2000)]
    happen(birth, town, births_at(0.1, 29, 30))
    assert_share(town.pop.parity[wives], 0.2)


def test_there_are_105_5_boys_for_100_girls():
    town = Town()
    for _ in range(500):
        town.couple(32, 30)
    pops = over_seeds(birth, town, births_at(1.0), 100)
    sexes = np.concatenate([pop.sex[1001 : pop.n_people] for pop in pops])
    assert_share(sexes == MALE, 105.5 / 205.5)


def test_a_fraction_of_a_birth_is_not_rounded_down():
    town = Town()
    town.couple(32, 30)
    pops = over_seeds(birth, town, births_at(0.1, shares=np.full(BIRTH_ORDERS, 0.2)))
    assert_share((pop.living - 2 for pop in pops), 0.1)


@pytest.mark.parametrize("first_births", [0.3, 0.7])
def test_parity_decides_who_bears(first_births):
    town = Town()
    for number in range(4000):
        _, wife, couple = town.couple(32, 30)
        if number % 2:
            town.man(3, beside=wife, parents=couple)
    rates = births_at(0.25, shares=np.array([first_births, 1 - first_births, 0, 0, 0]))
    happen(birth, town, rates)
    first, second = rates.log["births"][30, :2]
    assert_share([True] * first + [False] * second, first_births)
    assert_share(np.arange(4000) < first + second, 0.25)
