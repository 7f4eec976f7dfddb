import numpy as np
import pytest

from inahsim.codes import ADULT_AGE, AGE_LIMIT, MALE, MARRIED
from inahsim.engine.step import Step
from inahsim.engine.year import advance
from inahsim.events.hosts import best_host, find_hosts
from inahsim.population.arrays import FIRST_HOUSEHOLD
from tests.engine.making import by_age, by_sex, changed, schedule, step
from tests.population.making import random_town


@pytest.fixture(scope="module")
def pop():
    """With many second and third marriages."""
    pop, rates = random_town(3000, 1), schedule({"until": 2045})
    for each in rates.steps:
        each = changed(each, divorce__probability=by_age(0.1), marriage__again=by_sex(by_age(0.3)))
        advance(pop, Step(each, rates.care_states, 1))
    return pop


def able_children(pop, parents):
    """Found by searching the couples, without chains."""
    born_to = pop.parents[: pop.n_people]
    own = np.isin(pop.husband[born_to], parents) | np.isin(pop.wife[born_to], parents)
    for child in np.flatnonzero(own):
        couples = pop.parents[[child, pop.spouse[child]]]
        homes = pop.household[np.r_[pop.husband[couples], pop.wife[couples]]]
        home = pop.household[child]
        if pop.age[child] >= ADULT_AGE and home >= FIRST_HOUSEHOLD and home not in homes:
            yield child


def test_every_search_finds_the_child_that_the_rule_prefers(pop):
    ages = pop.age[: pop.n_people]
    elders = np.flatnonzero((ages >= 50) & (ages <= AGE_LIMIT)).astype(np.uint32)
    partners = pop.spouse[elders] * (pop.household[pop.spouse[elders]] == pop.household[elders])
    best, some = (find_hosts(pop, step(), elders, any_will_do=each) for each in (False, True))

    def rank(child):
        return pop.marital[child] == MARRIED, pop.sex[child] == MALE, ages[child], pop.key[child]

    stepchildren = 0
    for i, (elder, partner) in enumerate(zip(elders, partners, strict=True)):
        able = list(able_children(pop, [elder, partner or elder]))
        assert best[i] == best_host(pop, elder, True) == max(able, key=rank, default=0)
        assert some[i] in (able or [0])
        stepchildren += bool(able) and elder not in (pop.father[best[i]], pop.mother[best[i]])
    assert stepchildren > 20
