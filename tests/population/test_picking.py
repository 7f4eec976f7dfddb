import numpy as np
import pytest

from inahsim.codes import AGE_LIMIT
from inahsim.population.key_order import in_key_order
from inahsim.population.picking import SPARE, aged, aged_from, collect, collect_few
from tests.population.making import random_town


@pytest.mark.parametrize("take", [collect, collect_few])
def test_the_set_bits_of_a_word_are_added_to_a_list(take):
    generator = np.random.default_rng(1)
    for share in (0, 0.02, 0.1, 0.5, 1):
        for _ in range(20):
            places = np.flatnonzero(generator.random(64) < share).tolist()
            found = np.full(2 + 64 + SPARE, 7, np.uint32)
            n = take(np.uint64(sum(1 << place for place in places)), 1000, found, 2)
            assert found[:n].tolist() == [7, 7, *(1000 + place for place in places)]


@pytest.mark.parametrize("people", [1, 62, 63, 64, 700])
def test_people_are_found_by_age_and_sorted_by_key(people):
    pop = random_town(people, people)
    ages = pop.age[: pop.n_people]
    for age in (1, 18, 65, AGE_LIMIT):
        assert aged(pop, age).tolist() == np.flatnonzero(ages == age).tolist()
        older = aged_from(pop, age)
        assert older.tolist() == np.flatnonzero((ages >= age) & (ages <= AGE_LIMIT)).tolist()
        assert pop.key[in_key_order(pop, older)].tolist() == sorted(pop.key[older].tolist())
