"""What comes out, against the rates that went in and against calculations made another way."""

import numpy as np
import pytest

from inahsim.care import occupancy
from inahsim.codes import AGE_LIMIT, FEMALE, MALE, OLD_AGE, SEXES
from tests.engine import making
from tests.engine.making import assert_share, by_age, by_sex, japan, run, schedule, start_of
from tests.population.making import Town
from tests.rates import cohort

SEEDS = 8


@pytest.fixture(scope="module")
def rates():
    return schedule()


@pytest.fixture(scope="module")
def runs(rates):
    """Each count by [seed, year, ...]."""
    each = [run(japan(), rates, seed, table_years=[]) for seed in range(1, SEEDS + 1)]
    return {name: np.stack([counts[name] for counts in each]) for name in each[0]}


@pytest.fixture(scope="module")
def expected(runs, rates):
    people = [runs["care"][0, 0].astype(float)]
    for step in rates.steps:
        people.append(cohort.step(people[-1], step))
    return np.stack(people)


def assert_counts(found, expected, spread=1.0):
    """Means over the seeds, with a variance of at most `spread` times Poisson's."""
    scores = (found.mean(axis=0) - expected) / np.sqrt(spread * (expected + 1) / SEEDS)
    assert np.abs(scores).max() < 4, scores.round(1)


def bands(by_age, edges):
    return np.add.reduceat(by_age, edges, axis=-1)


@pytest.mark.parametrize("year", [2020, 2040, 2060])
def test_people_by_sex_and_age_agree_with_the_cohort_component_method(runs, expected, year):
    edges = range(0, 101, 5)
    found, wanted = runs["care"][:, year - 2010].sum(axis=-1), expected[year - 2010].sum(axis=-1)
    # Second-generation births carry their mothers' chance too.
    assert_counts(bands(found, edges), bands(wanted, edges), spread=1.5)
    totals = found.sum(axis=(1, 2))
    assert abs(totals.mean() - wanted.sum()) < 4.5 * totals.std(ddof=1) / np.sqrt(SEEDS)


@pytest.mark.parametrize("year", [2020, 2040, 2060])
def test_care_levels_agree_with_the_cohort_component_method(runs, expected, year):
    found, wanted = (each[..., year - 2010, :, :, :] for each in (runs["care"], expected))
    assert_counts(*(bands(each.swapaxes(-1, -2), [65, 75, 85, 95]) for each in (found, wanted)))


def at_risk(runs):
    people = np.roll(runs["people"][:, :-1].sum(axis=-1), 1, axis=-1)
    people[..., 0] = runs["newborns"][:, 1:]
    return people.sum(axis=0)


def decades(yearly):
    return yearly.reshape(5, 10, *yearly.shape[1:]).mean(axis=1)


def test_realised_fertility_is_that_of_the_inputs(runs, rates):
    births = runs["births"][:, 1:].sum(axis=(0, -1))
    by_age = births / np.maximum(at_risk(runs)[:, FEMALE], 1)
    assert decades(by_age.sum(axis=-1)) == pytest.approx([1.4] * 5, abs=0.035)
    assert by_age.sum(axis=-1).mean() == pytest.approx(1.4, abs=0.02)
    wanted = np.mean([step.birth.per_woman for step in rates.steps], axis=0)
    ages = np.arange(len(wanted))
    mean_age = np.average(ages, weights=by_age.mean(axis=0))
    assert mean_age == pytest.approx(np.average(ages, weights=wanted), abs=0.15)


def test_birth_orders_have_the_shares_of_the_inputs(runs, rates):
    births = decades(runs["births"][:, 1:].sum(axis=(0, 2)))
    wanted = decades(np.stack([step.birth.order_shares for step in rates.steps]))
    assert births / births.sum(axis=1, keepdims=True) == pytest.approx(wanted, abs=0.015)


def test_realised_life_expectancy_is_that_of_the_inputs(runs, rates):
    inputs = np.stack([step.death.probability for step in rates.steps])
    people = at_risk(runs)
    dying = np.where(people > 0, runs["deaths"][:, 1:].sum(axis=0) / np.maximum(people, 1), inputs)
    found, wanted = (np.cumprod(1 - each, axis=-1).sum(axis=-1) for each in (dying, inputs))
    assert wanted[-1] == pytest.approx([84, 90], abs=0.1)
    assert decades(found) == pytest.approx(decades(wanted), abs=0.35)
    assert found.mean(axis=0) == pytest.approx(wanted.mean(axis=0), abs=0.15)


def test_marriages_and_divorces_are_as_many_as_the_rates_imply(runs, rates):
    people = np.roll(runs["people"][:, :-1], 1, axis=-2)
    first = np.stack([step.marriage.first for step in rates.steps])
    again = np.stack([step.marriage.again for step in rates.steps])
    demand = (people[..., 0] * first + people[..., 2:].sum(axis=-1) * again).sum(axis=-1)
    marriages = 2 * demand.prod(axis=-1) / demand.sum(axis=-1)
    assert_counts(runs["marriages"][:, :, MALE].sum(axis=(1, 2, 3)), marriages.sum() / SEEDS)
    # Those who marry in a step may divorce in it, and the widowed may not.
    wives = runs["people"][:, 1:, FEMALE, :, 1] + runs["divorces"][:, 1:]
    divorces = wives * np.stack([step.divorce.probability for step in rates.steps])
    assert_counts(runs["divorces"].sum(axis=(1, 2)), divorces.sum() / SEEDS)


def test_a_cohort_with_recovery_agrees_with_the_multistate_life_table(tmp_path):
    own = {"until": 2046, "rates.care": making.nine_state_file(tmp_path)}
    rates = schedule(own | {"mortality.aligned": False})
    unscaled = {
        "death__decline": by_sex(by_age(1.0)),
        "death__probability": by_sex(by_age(1.0, AGE_LIMIT, AGE_LIMIT)),
    }
    rates = making.changed(rates, steps=[making.changed(s, **unscaled) for s in rates.steps])
    names = list(rates.care_states.names)
    town = Town(len(names))
    for _ in range(500):
        town.couple(OLD_AGE - 1, OLD_AGE - 1)
    care = run(start_of(town.pop, copies_per_block=100), rates, table_years=[])["care"]

    table = occupancy(making.nine_states(), start=["all"]).set_index(["sex", "age"])
    assert making.nine_states().query("`from` == 'support_1'")["to_none"].min() > 0
    for sex, name in enumerate(SEXES):
        for age in (65, 70, 80, 90, 100):
            for people, share in zip(
                care[age - 64, sex, age], table.loc[(name, age), names], strict=True
            ):
                assert_share(np.arange(50_000) < people, share)
