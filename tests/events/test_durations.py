"""Time since the wedding and since the last birth."""

import numpy as np
import pytest

from inahsim.codes import DIVORCED, UNKNOWN_DURATION
from inahsim.events.birth import birth
from inahsim.events.divorce import divorce
from inahsim.events.durations import has_borne_since_wedding, years_married
from inahsim.population import verbs
from tests.engine.making import assert_share, by_age, happen, step
from tests.population.making import Town

AGE = 34


def wives(town, number, years, child_aged=None):
    found = []
    for _ in range(number):
        _, wife, couple = town.couple(AGE, AGE)
        town.pop.age_at_marriage[wife] = AGE - years
        if child_aged is not None:
            town.man(child_aged, beside=wife, parents=couple)
        found.append(wife)
    return np.array(found)


def test_divorce_has_the_given_risks_by_duration_and_keeps_the_rate_of_the_age():
    town = Town()
    new, old = wives(town, 1000, 1), wives(town, 3000, 12)
    curve = {"divorce.by_duration": {1: 4.0, 10: 1.0}}
    rates = step(curve, divorce__probability=by_age(0.14, AGE, AGE))
    happen(divorce, town, rates)
    # The mean risk is (4 + 3 x 1) / 4, so the two groups have 0.14 x 4 / 1.75 and 0.14 / 1.75.
    new, old = (town.pop.marital[group] == DIVORCED for group in (new, old))
    assert_share(new, 0.32)
    assert_share(old, 0.08)
    counted = rates.log["divorce_durations"]
    assert (counted[1], counted[12], counted.sum()) == (new.sum(), old.sum(), new.sum() + old.sum())


def test_a_wedding_of_unknown_date_is_guessed_for_the_risk_but_counted_as_unknown():
    town = Town()
    (_, young, _), (_, old, _) = town.couple(30, 26), town.couple(60, 58)
    for wife in (young, old):
        verbs.forget_wedding(town.pop, wife)
    assert [years_married(town.pop, wife) for wife in (young, old)] == [4, 30]
    rates = step(divorce__probability=by_age(1.0))
    happen(divorce, town, rates)
    assert rates.log["divorce_durations"][UNKNOWN_DURATION] == 2


def test_births_have_the_given_odds_by_wait_and_keep_the_rate_of_the_age():
    town = Town()
    groups = wives(town, 1500, 8, child_aged=1), wives(town, 1500, 8, child_aged=3)
    # Probabilities of 0.1 and 0.5 are odds of 1/9 and 1, and their mean is 0.3.
    curve = {"fertility.after_birth": {1: 1.0, 3: 9.0}, "fertility.match_birth_order": False}
    happen(birth, town, step(curve, birth__per_woman=by_age(0.3, AGE, AGE)))
    for group, probability in zip(groups, (0.1, 0.5), strict=True):
        assert_share(town.pop.parity[group] == 2, probability)


def test_a_first_birth_goes_by_the_time_since_the_wedding():
    town = Town()
    groups = wives(town, 1000, 0), wives(town, 1000, 2)
    curve = {"fertility.after_marriage": {0: 0.0, 1: 1.0}, "fertility.match_birth_order": False}
    happen(birth, town, step(curve, birth__per_woman=by_age(0.2, AGE, AGE)))
    for group, probability in zip(groups, (0.0, 0.4), strict=True):
        assert_share(town.pop.parity[group] == 1, probability)


@pytest.mark.parametrize(("child_aged", "since"), [(2, True), (5, True), (6, False)])
def test_a_child_of_an_earlier_marriage_does_not_start_the_wait(child_aged, since):
    town = Town()
    (wife,) = wives(town, 1, 5, child_aged)
    assert has_borne_since_wedding(town.pop, int(wife)) == since
