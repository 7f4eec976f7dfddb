"""Rates to order, and populations and runs that several tests share."""

import dataclasses
import functools
import math
import warnings

import numpy as np

from inahsim.builder.start import plan_start
from inahsim.codes import ADULT_AGE, AGE_LIMIT, AGE_SLOTS
from inahsim.engine.replicate import simulate
from inahsim.engine.start import Start
from inahsim.engine.step import Step
from inahsim.errors import InputWarning
from inahsim.population.invariants import find_faults
from inahsim.rates.schedule import make_schedule
from inahsim.settings import load_run

PERSONS = 40_000
MIGRATION = {"migration.net": 300_000, "migration.departures": 400_000}
# The moves that the paper lacks.
FURTHER_MOVES = {
    "returning_home.male": {20: 0.05, 60: 0.05},
    "returning_home.female": {20: 0.05, 60: 0.05},
    "moving_out.rate": {20: 0.05, 60: 0.05},
    "leaving_relatives.rate": {20: 0.05, 90: 0.05},
    "institution.entry": [0, 0.01, 0.05, 0.1],
}
PRESENT_DAY = {
    "marital_mortality.never_married_male": {40: 3, 100: 1},
    "marital_mortality.widowed_female": {40: 2, 100: 1},
    "fertility.after_marriage": {0: 0.4, 1: 1, 10: 0.3},
    "fertility.after_birth": {1: 0.2, 3: 1.2, 10: 0.3},
    "marriage.remarriage": {30: 1.5, 65: 1},
    "marriage.widowed_ratio": 0.2,
    "divorce.by_duration": {1: 1, 30: 0.4},
    "coresidence.married_hosts": 0.5,
    "institution.places": 1_500_000,
    "group_living.entry": {18: 0.02, 64: 0.01},
    "group_living.exit": {18: 0.3, 64: 0.1},
    "living_apart.rate": {25: 0.02, 70: 0.02},
    "living_apart.rejoining": {18: 0.2, 80: 0.2},
    "migration.immigrants_leave": {18: 0.1, 64: 0.05},
}
EVERYTHING = MIGRATION | FURTHER_MOVES | PRESENT_DAY


def settings(overrides=None, case="standard"):
    return _cases()[case].changed(overrides or {})


@functools.cache
def _cases():
    return load_run("fukawa-2012").cases


def schedule(overrides=None, case="standard"):
    return make_schedule(settings(overrides, case))


@functools.cache
def japan(persons=PERSONS):
    """The built population of 2010. Tests must not change it."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        return plan_start(settings({"persons": persons})).build(lambda _: None)


def start_of(pop, **options):
    return Start((pop,), people=128e6, households=None, **options)


def run(start, rates, seed=1, **options):
    """With tables in every year, unless told otherwise."""
    years = [rates.base.year, *(step.year for step in rates.steps)]
    return simulate(start, rates, seed, **({"table_years": years} | options))


def assert_same(counts, others):
    assert counts.keys() == others.keys()
    assert [name for name in counts if not np.array_equal(counts[name], others[name])] == []


def changed(rates, **changes):
    """`death__aligned=False` sets `rates.death.aligned`."""
    for path, value in changes.items():
        name, _, rest = path.partition("__")
        value = changed(getattr(rates, name), **{rest: value}) if rest else value
        rates = dataclasses.replace(rates, **{name: value})
    return rates


def step(overrides=None, *, seed=1, **changes):
    """The first step of the standard case, under other settings or with other rates."""
    rates = schedule({"until": 2011, **(overrides or {})})
    return Step(changed(rates.steps[0], **changes), rates.care_states, seed)


def over_seeds(event, town, step, seeds=400):
    """The population after one event, for each of many seeds."""
    for seed in range(seeds):
        pop = town.pop.copy()
        event(pop, Step(step.rates, step.care_states, seed))
        yield pop


def by_age(value=1.0, first=ADULT_AGE, last=AGE_LIMIT - 1):
    values = np.zeros(AGE_SLOTS)
    values[first : last + 1] = value
    return values


def by_sex(men, women=None):
    return np.stack([men, men if women is None else women])


def happen(event, town, step):
    """One event, with nobody growing older."""
    event(town.pop, step)
    assert find_faults(town.pop) == []


def assert_share(outcomes, probability):
    """Within four standard errors; exactly, for a probability of 0 or 1."""
    outcomes = list(outcomes)
    assert outcomes
    error = math.sqrt(probability * (1 - probability) / len(outcomes))
    assert abs(np.mean(outcomes) - probability) <= 4 * error, (np.mean(outcomes), probability)


@functools.cache
def nine_states():
    """A made-up care table with recovery, in the layout of `rates.care`."""
    from inahsim.care import made_up

    return made_up.true_table(made_up.true_intensities()).frame()


def nine_state_file(folder):
    path = folder / "nine.csv"
    nine_states().to_csv(path, index=False)
    return str(path)
