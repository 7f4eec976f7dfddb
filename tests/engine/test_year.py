"""Properties of whole years, on small random populations."""

import numpy as np
import pytest

from inahsim.codes import AGE_LIMIT, FEMALE, MALE, OLD_AGE
from inahsim.engine.step import Step
from inahsim.engine.year import advance
from inahsim.events.order import EVENTS
from inahsim.population.ageing import grow_older
from inahsim.population.arrays import INSTITUTION
from inahsim.population.compaction import compact
from inahsim.population.invariants import find_faults
from tests.engine.making import EVERYTHING, by_age, by_sex, changed, nine_state_file, schedule
from tests.population import plain
from tests.population.making import random_town, shuffled

YEARS = 40
SHARES = (
    *("marriage__with_husbands_parents", "marriage__with_wifes_parents"),
    *("marriage__with_wifes_parents_no_brother", "birth__boys", "death__widowed_return"),
    *("divorce__husband_returns", "divorce__wife_returns", "divorce__mother_has_custody"),
)


@pytest.fixture(scope="module")
def rates():
    return schedule(EVERYTHING | {"until": 2010 + YEARS})


def with_probabilities(rates, choose):
    """Every probability but that of death is `choose()`."""
    old, rule = rates.old_age, rates.old_age.rule
    return changed(
        rates,
        **{name: choose() for name in SHARES},
        marriage__first=by_sex(by_age(choose())),
        marriage__again=by_sex(by_age(choose())),
        birth__per_woman=by_age(choose(), 15, 49),
        divorce__probability=by_age(choose()),
        old_age__alone=(old.alone > 0) * choose(),
        old_age__couple=(old.couple > 0) * choose(),
        old_age__rule__alone_probability=np.full(4, choose()),
        old_age__rule__couple_probability=np.full_like(rule.couple_probability, choose()),
        old_age__rule__from_any_household=np.full(4, choose()),
        home__leaving=by_sex(by_age(choose())),
        home__returning=by_sex(by_age(choose(), last=64)),
        home__moving_out=by_age(choose()),
        home__leaving_relatives=by_age(choose()),
    )


def turbulent(rates, seed):
    """Far more of every event than in life, so that rare cases come up."""
    generator = np.random.default_rng(seed)
    for each in rates.steps:
        each = with_probabilities(each, lambda: generator.uniform(0, 0.3))
        dying = each.death.probability
        yield changed(each, death__probability=np.where(dying > 0, np.maximum(dying, 0.03), 0))


def live_through(pop, steps, care_states, seed, migrants=0.0):
    """Check after every event that the invariants hold and that the dead took no part."""
    for number, rates in enumerate(steps):
        step = Step(rates, care_states, seed, migrants)
        if number % 7 == 6:
            compact(pop)
            assert find_faults(pop) == []
        grow_older(pop)
        for event in EVENTS:
            gone = np.flatnonzero(pop.age[: pop.n_people] > AGE_LIMIT)
            inside = np.flatnonzero((pop.household == INSTITUTION) & (pop.age >= OLD_AGE))
            before, couples = of_the_dead(pop, gone), pop.n_couples
            event(pop, step)
            assert find_faults(pop) == [], (rates.year, event.__name__)
            assert of_the_dead(pop, gone) == before
            wed = np.r_[pop.husband[couples : pop.n_couples], pop.wife[couples : pop.n_couples]]
            assert not np.isin(wed[wed > 0], gone).any()
            assert ((pop.household[inside] == INSTITUTION) | (pop.age[inside] > AGE_LIMIT)).all()


def of_the_dead(pop, gone):
    columns = pop.age, pop.marital, pop.care, pop.parity, pop.household, pop.couple
    return [column[gone].tolist() for column in (*columns, pop.first_child[pop.couple])]


def test_the_events_come_in_the_papers_order():
    paper = "marriage", "birth", "death", "divorce", "old_age", "leaving_home"
    names = [event.__name__ for event in EVENTS]
    assert (*names[:6], *names[-3:]) == (*paper, "migration", "regional_moves", "tie")


@pytest.mark.parametrize("seed", range(3))
def test_fifty_people(rates, seed):
    pop = random_town(50, seed)
    live_through(pop, rates.steps, rates.care_states, seed, migrants=seed * 2e-6)
    assert pop.year == 2010 + YEARS


@pytest.mark.parametrize("seed", range(4))
def test_turbulent_rates_with_migration(rates, seed):
    pop = random_town(300, seed)
    live_through(pop, turbulent(rates, seed), rates.care_states, seed, migrants=2e-5)
    assert pop.living > 0


@pytest.mark.parametrize("sex", [MALE, FEMALE])
def test_one_sex_only(rates, sex):
    pop = random_town(50, 1, sexes=(sex,))
    live_through(pop, turbulent(rates, 1), rates.care_states, 1)
    assert pop.n_couples == 1
    assert pop.by_marital[:, 1 - sex].sum() == 0


def test_extinction_and_a_new_start_by_immigration(rates):
    pop = random_town(200, 1)
    plague = changed(rates.steps[0], death__probability=by_sex(by_age(1.0, 0, AGE_LIMIT)))
    live_through(pop, [plague, *rates.steps[1:9]], rates.care_states, 1)
    assert (pop.living, pop.households, pop.n_people) == (0, 0, 1)
    live_through(pop, rates.steps[9:20], rates.care_states, 1, migrants=1e-5)
    assert pop.living > 0


def test_probabilities_of_0_change_nothing_but_age(rates):
    pop = random_town(200, 1, states=4)
    never = with_probabilities(rates.steps[0], lambda: 0.0)
    never = changed(never, death__probability=by_sex(by_age(1.0, AGE_LIMIT, AGE_LIMIT)))
    never = changed(never, migration=None, home__group_entry=None, home__group_exit=None)
    never = changed(never, home__parting=None, home__rejoining=None)
    before = {key: each[5:] for key, each in plain.portrait(pop).items()}
    assert pop.by_marital[..., AGE_LIMIT - 1].sum() == 0
    live_through(pop, [never], rates.care_states, 1)
    assert {key: each[5:] for key, each in plain.portrait(pop).items()} == before


@pytest.mark.parametrize("seed", range(5))
def test_probabilities_of_0_and_1(rates, seed):
    generator = np.random.default_rng(seed)

    def choose():
        return float(generator.integers(2)) if seed else 1.0

    steps = [with_probabilities(each, choose) for each in rates.steps[:25]]
    pop = random_town(100, seed)
    live_through(pop, steps, rates.care_states, seed, migrants=seed * 1e-5)
    assert pop.year == 2035


def test_nine_care_states(tmp_path):
    rates = schedule(EVERYTHING | {"until": 2040, "rates.care": nine_state_file(tmp_path)})
    pop = random_town(400, 1, states=len(rates.care_states.names))
    live_through(pop, rates.steps, rates.care_states, 1, migrants=2e-5)
    assert pop.by_care[4:].sum() > 0


@pytest.mark.parametrize("seed", range(6))
def test_neither_the_order_of_records_nor_compaction_changes_anything(rates, seed):
    pop = random_town(250, seed)
    others = {"shuffled": pop.copy(), "compacted": pop.copy()}
    for year, each in enumerate(turbulent(rates, seed)):
        step = Step(each, rates.care_states, seed, 1e-5)
        advance(pop, step)
        if year % 4 == 0:
            others["shuffled"] = shuffled(others["shuffled"], year)
        compact(others["compacted"])
        for other in others.values():
            same = Step(each, rates.care_states, seed, 1e-5)
            advance(other, same)
            assert all(np.array_equal(same.log[name], step.log[name]) for name in step.log)
    assert others["compacted"].n_people < pop.n_people
    for name, other in others.items():
        assert plain.portrait(other) == plain.portrait(pop), name
