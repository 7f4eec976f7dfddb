"""A recipe that sizes its cohorts exactly, and corrects only by moves."""

import numpy as np
import pytest

from inahsim.builder.build import build
from inahsim.builder.history import history_schedule, run_history
from inahsim.builder.recipe import load_recipe
from inahsim.codes import AGE_LIMIT, ALONE, CERTIFIED, WITH_SPOUSE_ONLY
from inahsim.population.households import classify_all
from inahsim.population.invariants import find_faults
from inahsim.settings import load_run

PERSONS = 30_000


@pytest.fixture(scope="module")
def steps():
    """The population before and after step 3, and the builder's report."""
    recipe = load_recipe(load_run("japan-2020").cases["standard"])
    schedule = history_schedule(recipe)
    *_, before = run_history(recipe, schedule, PERSONS, "a test")
    built = build(recipe, schedule, PERSONS, "a test")
    return before, built.population, built


def living(pop):
    return np.flatnonzero(pop.age[: pop.n_people] <= AGE_LIMIT)


def mothers(pop):
    """Each living person's key, with that of their mother if she is alive."""
    people = living(pop)
    alive = pop.age[pop.mother[people]] <= AGE_LIMIT
    return dict(zip(pop.key[people], pop.key[pop.mother[people]] * alive, strict=True))


def test_everyone_stays_with_the_same_kin(steps):
    before, after, built = steps
    assert find_faults(after) == []
    assert mothers(after) == mothers(before)
    assert min(built.corrections[move] for move in ("leave_home", "change_status", "wed")) > 0


def test_the_history_alone_meets_the_ages_and_the_size(steps):
    before, _, built = steps
    assert before.living == pytest.approx(PERSONS, rel=0.01)
    ages = built.report.query("group == 'age'")
    # By chance alone, a group of 3% of 30,000 people would be off by 0.08 points on average.
    assert (ages["step_2"] - ages["target"]).abs().mean() < 0.06


def test_nobody_in_need_of_care_is_newly_left_on_their_own(steps):
    def on_their_own(pop):
        classify_all(pop)
        people = living(pop)
        own = np.isin(pop.arrangement[people], (ALONE, WITH_SPOUSE_ONLY))
        return set(pop.key[people[own & (pop.care[people] >= CERTIFIED)]])

    before, after, _ = steps
    assert on_their_own(after) <= on_their_own(before)
    assert on_their_own(before)
