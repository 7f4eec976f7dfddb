import numpy as np
import pytest

from inahsim.codes import ABROAD, DIVORCED, MARRIED, NEVER_MARRIED, WIDOWED
from inahsim.events.marriage import marriage
from inahsim.events.migration import migration
from inahsim.population import verbs
from tests.engine.making import assert_share, by_age, by_sex, happen, step
from tests.population.making import Town


@pytest.mark.parametrize(
    ("setting", "shares"),
    [
        ({}, (0.2, 0.2, 0.2)),
        ({"marriage.widowed_ratio": 1 / 3}, (0.2, 0.1, 0.3)),
        ({"marriage.remarriage": {40: 2.5}}, (0.1, 0.25, 0.25)),
    ],
)
def test_marriages_are_shared_out_by_status_and_their_number_stays(setting, shares):
    town, groups = Town(), []
    for status in (NEVER_MARRIED, WIDOWED, DIVORCED):
        groups.append([town.woman(40) for _ in range(1200)])
        for person in (*groups[-1], *(town.man(40) for _ in range(1200))):
            verbs.set_marital(town.pop, person, status)
    rate = by_sex(by_age(0.2))
    happen(marriage, town, step(setting, marriage__first=rate, marriage__again=rate))
    for women, share in zip(groups, shares, strict=True):
        assert_share(town.pop.marital[women] == MARRIED, share)


def test_only_immigrants_leave_again_and_as_many_arrive():
    town = Town()
    parents = town.couple(70, 70)[2]
    natives = [town.man(30, parents=parents) for _ in range(100)]
    settled = [town.couple(30, 30, his=parents)[1] for _ in range(100)]
    immigrants = [town.man(30) for _ in range(1000)]
    before = town.pop.living
    rates = step({"migration.net": 0, "migration.immigrants_leave": {18: 0.3, 40: 0.3}})
    happen(migration, town, rates)
    assert_share(town.pop.age[immigrants] == ABROAD, 0.3)
    assert not np.any(town.pop.age[natives + settled] == ABROAD)
    assert town.pop.living == before
