import numpy as np
import pytest

from inahsim.codes import AGE_LIMIT, AGE_SLOTS, DEAD, MALE, MARRIED, NEVER_MARRIED
from inahsim.events.death import death
from inahsim.events.death_risks import death_probabilities
from tests.engine.making import assert_share, by_age, by_sex, happen, step
from tests.population.making import Town

RATIO = {"marital_mortality.never_married_male": {40: 3.0, 100: 3.0}}


@pytest.mark.parametrize("age", [50, 80])
def test_the_unmarried_die_at_their_ratio_and_all_together_as_the_life_table(age):
    town = Town()
    single = [town.man(age) for _ in range(1000)]
    married = [town.couple(age, age)[0] for _ in range(2000)]
    happen(death, town, step(RATIO, death__probability=by_sex(by_age(0.2))))
    # (3 x + 2 x) / 3 = 0.2
    assert_share(town.pop.age[single] == DEAD, 0.36)
    assert_share(town.pop.age[married] == DEAD, 0.12)


def test_status_and_care_level_multiply():
    town = Town()
    groups = {
        (status, level): [
            town.couple(85, 80, care=(level, 0))[0]
            if status == MARRIED
            else town.man(85, care=level)
            for _ in range(900)
        ]
        for status in (MARRIED, NEVER_MARRIED)
        for level in (0, 3)
    }
    rates = step(RATIO, death__probability=by_sex(by_age(0.2)))
    by_level = rates.rates.death.care[MALE, 85, :, -1]
    risks = {(s, level): by_level[level] * (1 if s == MARRIED else 3) for s, level in groups}
    happen(death, town, rates)
    for cell, men in groups.items():
        assert_share(town.pop.age[men] == DEAD, 0.2 * risks[cell] / np.mean(list(risks.values())))


@pytest.mark.parametrize("seed", range(5))
def test_expected_deaths_are_the_life_tables_at_every_age(seed):
    chance, rates = np.random.default_rng(seed), step().rates.death
    people = chance.integers(1, 200, (4, 4, 2, AGE_SLOTS))
    ratios = chance.uniform(0.5, 5, (4, 2, AGE_SLOTS))
    dying = death_probabilities(people, rates.probability, rates.care, ratios, rates.decline, True)
    mean = (dying * people).sum(axis=(0, 1)) / people.sum(axis=(0, 1))
    assert dying.max() <= 1
    np.testing.assert_allclose(mean[:, : AGE_LIMIT + 1], rates.probability[:, : AGE_LIMIT + 1])


def test_an_unaligned_table_keeps_its_own_mean():
    rates, people = step().rates.death, np.zeros((4, 4, 2, AGE_SLOTS), np.int64)
    people[[NEVER_MARRIED, MARRIED], 0] = 100
    ratios = np.ones((4, 2, AGE_SLOTS))
    ratios[NEVER_MARRIED] = 3
    dying = death_probabilities(people, rates.probability, rates.care, ratios, rates.decline, False)
    table = rates.care[MALE, 70, 0, -1] * rates.decline[MALE, 70]
    assert dying[[NEVER_MARRIED, MARRIED], 0, MALE, 70] == pytest.approx([1.5 * table, 0.5 * table])
