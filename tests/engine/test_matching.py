import numpy as np
import pytest

from inahsim.codes import AGE_SLOTS, MARRIED
from inahsim.engine.year import advance
from inahsim.events.marriage import marriage
from tests.engine.making import japan, step


def new_couples(overrides=None, seed=1):
    """The wife's key -> the husband's key, and their ages."""
    pop, rates = japan().block(0), step(overrides, seed=seed)
    before = set(pop.key[pop.marital == MARRIED].tolist())
    advance(pop, rates, [marriage])
    pairs = zip(pop.husband[: pop.n_couples], pop.wife[: pop.n_couples], strict=True)
    return {
        int(pop.key[wife]): (int(pop.key[husband]), int(pop.age[husband]), int(pop.age[wife]))
        for husband, wife in pairs
        if pop.marital[wife] == MARRIED and int(pop.key[wife]) not in before
    }


def share_kept(one, other):
    return np.mean([other.get(wife) == husband for wife, husband in one.items()])


@pytest.mark.parametrize("factor", [0.98, 1.02])
def test_a_small_change_in_the_rates_keeps_most_pairs(factor):
    assert share_kept(new_couples(), new_couples({"marriage.factor": factor})) > 0.8


def test_another_seed_keeps_almost_none():
    assert share_kept(new_couples(), new_couples(seed=2)) < 0.02


def test_ages_at_marriage_meet_both_sexes_demand_with_a_realistic_gap():
    couples = [couple for seed in range(12) for couple in new_couples(seed=seed).values()]
    grooms, brides = np.array([couple[1:] for couple in couples]).T
    rates, people = step().rates.marriage, np.roll(japan().block(0).by_marital, 1, axis=-1)
    demand = people[0] * rates.first + people[2:].sum(axis=0) * rates.again
    for ages, wanted in zip((grooms, brides), demand, strict=True):
        error = ages.std() / np.sqrt(len(ages))
        assert abs(ages.mean() - np.average(np.arange(AGE_SLOTS), weights=wanted)) < 4 * error
    gap = grooms - brides
    assert 1 < gap.mean() < 3.5
    assert np.mean(np.abs(gap - 2) <= 5) > 0.7
