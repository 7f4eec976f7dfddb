import numpy as np
import pytest
from scipy import stats

from inahsim.codes import AGE_LIMIT, AGE_SLOTS, DEAD, MARRIED
from inahsim.engine.lottery import Lottery
from inahsim.engine.scan import select
from inahsim.population.arrays import Population
from inahsim.population.draws import draw_all, make_salt, mix
from tests.population.making import Town

EVENTS = ("marriage", "birth", "death", "divorce", "move in", "leaving home", "a rare one")


def crowd(people, states, seed=1):
    """Columns alone, with keys in a row: the worst case for a hash."""
    random = np.random.default_rng(seed)
    pop = Population(2010, states)
    pop.reserve(people=people)
    pop.n_people = people + 1
    pop.key[1 : people + 1] = np.arange(people)
    pop.sex[1 : people + 1] = random.integers(2, size=people)
    pop.age[1 : people + 1] = random.choice([*range(AGE_LIMIT + 1), DEAD], size=people)
    pop.care[1 : people + 1] = random.integers(states, size=people)
    pop.marital[1 : people + 1] = random.integers(4, size=people)
    return pop


def tickets(pop, event, year=2011):
    return Lottery().tickets(pop, event, lambda name: make_salt(1, year, name))


def draws(pop, event, year=2011):
    lots, salt, lot_salt = tickets(pop, event, year).draws
    keys = pop.key[1 : pop.n_people]
    lots = lots[1 : pop.n_people] if len(lots) else np.floor(256 * draw_all(keys, lot_salt))
    return (lots + draw_all(keys, salt)) / 256


@pytest.mark.parametrize("by_cohort", [False, True])
@pytest.mark.parametrize(("people", "states"), [(0, 1), (63, 4), (2048, 9), (30_001, 32)])
def test_a_scan_finds_just_those_whose_draw_is_below_their_probability(people, states, by_cohort):
    pop = crowd(people, states)
    if by_cohort:
        pop.age[1 : people + 1] = np.where(pop.age[1 : people + 1] == DEAD, DEAD, 70)
        pop.age[people // 2 : people + 1 : 2] = 71
    values = [0, 1e-4, 1 / 256, 0.01, 0.3, 255 / 256, 0.999, 1, 7]
    probability = np.random.default_rng(2).choice(values, size=(states, 2, AGE_SLOTS))
    probability[..., AGE_LIMIT + 1 :] = 0
    everyone = np.arange(1, pop.n_people)
    own = probability[pop.care[everyone], pop.sex[everyone], pop.age[everyone]]
    for event in ("death", "a rare one"):
        found = select(pop, tickets(pop, event), probability, pop.care)
        winners = everyone[draws(pop, event) < own]
        assert sorted(found) == winners.tolist()
        married = select(pop, tickets(pop, event), probability, pop.care, married=True)
        assert sorted(married) == winners[pop.marital[winners] == MARRIED].tolist()


def test_draws_are_uniform_and_independent_between_events_and_years():
    pop = crowd(100_000, 1)
    series = [draws(pop, event, year) for event in EVENTS for year in (2011, 2012)]
    assert min(stats.kstest(each, "uniform").pvalue for each in series) > 1e-4
    for first, one in enumerate(series):
        for other in series[:first]:
            table, _, _ = np.histogram2d(one, other, bins=16)
            assert stats.chi2_contingency(table).pvalue > 1e-5


def test_newcomers_get_the_lots_that_they_would_have_had_from_the_start():
    pop, lottery = crowd(5000, 1), Lottery()
    everyone, pop.n_people = pop.n_people, 3000
    lottery.tickets(pop, "birth", lambda name: make_salt(1, 2011, name))
    pop.n_people = everyone
    later = lottery.tickets(pop, "death", lambda name: make_salt(1, 2011, name))
    assert (later.draws.lots[1:everyone] == tickets(pop, "death").draws.lots[1:everyone]).all()


def test_each_common_events_lot_is_its_own_byte_of_one_hash():
    pop = crowd(1000, 1)
    hashes = [int(mix(key, make_salt(1, 2011, "lots"))) for key in pop.key[1:1001]]
    for place, event in enumerate(EVENTS[:-1]):
        expected = [each.to_bytes(8, "big")[place] for each in hashes]
        assert tickets(pop, event).draws.lots[1:1001].tolist() == expected


def test_those_who_died_earlier_in_the_year_are_not_found():
    town, lottery = Town(1), Lottery()
    people = [town.man(70) for _ in range(700)]
    certain = np.ones((1, 2, AGE_SLOTS))
    for survivors in (people, people[::3]):
        town.kill(*set(people) - set(survivors))
        own = lottery.tickets(town.pop, "death", lambda name: make_salt(1, 2011, name))
        assert sorted(select(town.pop, own, certain, town.pop.care)) == survivors
