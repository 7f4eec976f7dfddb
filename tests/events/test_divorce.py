import pytest

from inahsim.codes import DIVORCED
from inahsim.events.divorce import divorce
from inahsim.population import verbs
from inahsim.population.arrays import INSTITUTION
from tests.engine.making import assert_share, by_age, happen, step
from tests.population.making import Town

AGE = 40


def divorcing(probability=1.0, **changes):
    return step(divorce__probability=by_age(probability, AGE, AGE), **changes)


def family(town):
    (his_father, _, his), (her_father, _, hers) = town.couple(72, 70), town.couple(71, 69)
    husband, wife, couple = town.couple(45, AGE, his=his, hers=hers)
    children = [town.man(age, beside=wife, parents=couple) for age in (3, 17)]
    return husband, wife, his_father, her_father, children


def test_divorce_goes_by_the_wifes_age():
    town = Town()
    at_risk = [town.couple(50, AGE)[1] for _ in range(2000)]
    others = [town.couple(AGE, 50)[1] for _ in range(200)]
    rates = divorcing(0.2)
    happen(divorce, town, rates)
    divorced = town.pop.marital[at_risk] == DIVORCED
    assert_share(divorced, 0.2)
    assert not (town.pop.marital[others] == DIVORCED).any()
    assert rates.log["divorces"][AGE] == rates.log["divorces"].sum() == divorced.sum()


def test_returns_and_custody_have_the_stated_shares_and_children_stay_together():
    town = Town()
    families = [family(town) for _ in range(1500)]
    happen(divorce, town, divorcing())
    homes = [(*map(town.home, each[:4]), set(map(town.home, each[4]))) for each in families]
    assert all(his != hers and children in ({his}, {hers}) for his, hers, *_, children in homes)
    assert_share((home[0] == home[2] for home in homes), 0.43)
    assert_share((home[1] == home[3] for home in homes), 0.35)
    assert_share((home[0] == home[2] and home[1] == home[3] for home in homes), 0.43 * 0.35)
    assert_share((home[4] == {home[1]} for home in homes), 0.83)


@pytest.mark.parametrize("returns", [0.0, 1.0])
@pytest.mark.parametrize("custody", [0.0, 1.0])
@pytest.mark.parametrize("side", [0, 1])
def test_a_spouse_who_lives_with_their_own_parents_stays(side, custody, returns):
    town = Town()
    husband, wife, *fathers, children = family(town)
    for person in (husband, wife, *children):
        town.join(person, fathers[side])
    terms = {"husband_returns": returns, "wife_returns": returns, "mother_has_custody": custody}
    happen(divorce, town, divorcing(**{f"divorce__{name}": each for name, each in terms.items()}))
    stays, leaves = (husband, wife)[side], (husband, wife)[1 - side]
    assert town.home(stays) == town.home(fathers[side]) != town.home(leaves)
    assert (town.home(leaves) == town.home(fathers[1 - side])) == bool(returns)
    assert set(children) <= town.members(wife if custody else husband)


def test_a_stepchild_follows_their_own_parent():
    town = Town()
    husband, first_wife, first = town.couple(45, 44)
    stepchild = town.man(12, beside=husband, parents=first)
    town.kill(first_wife)
    wife = town.woman(AGE, beside=husband)
    child = town.man(2, beside=husband, parents=town.marry(husband, wife))
    happen(divorce, town, divorcing(divorce__mother_has_custody=1.0))
    assert town.members(husband) == {husband, stepchild}
    assert town.members(wife) == {wife, child}


def test_divorce_takes_nobody_out_of_an_institution():
    town = Town()
    husband, wife, _ = town.couple(70, AGE, care=(3, 0))
    verbs.move_to(town.pop, husband, INSTITUTION)
    happen(divorce, town, divorcing())
    assert town.pop.marital[husband] == DIVORCED
    assert town.in_institution(husband)
    assert town.members(wife) == {wife}
