import numpy as np
import pytest

from inahsim.codes import DIVORCED, FEMALE, MALE, MARRIED, WIDOWED
from inahsim.events.marriage import marriage
from inahsim.population import verbs
from inahsim.population.kin import spouse
from tests.engine.making import assert_share, by_age, by_sex, happen, over_seeds, step
from tests.population.making import Town

AGE = 30
MANY = 1500


def wedding(men=1.0, women=1.0, age=AGE, again=0.0, seed=1, **changes):
    first = by_sex(by_age(men, age, age), by_age(women, age, age))
    again = by_sex(by_age(again, age, age))
    return step(seed=seed, marriage__first=first, marriage__again=again, **changes)


def child_at_home(town, sex, *, brother=None, married_sibling=False):
    """A single child who lives with both parents, and the father."""
    father, _, couple = town.couple(62, 60)
    child = town.person(sex, AGE, beside=father, parents=couple)
    if brother:
        town.man(35, parents=couple)
        if brother == "dead":
            town.kill(child + 1)
    if married_sibling:
        town.couple(36, 36, hers=couple, beside=father)
    return child, father


def stays(town, families):
    assert all(town.pop.marital[child] == MARRIED for child, _ in families)
    return [town.home(child) == town.home(father) for child, father in families]


def test_a_couple_lives_with_his_parents_at_the_papers_rate():
    town = Town()
    sons = [child_at_home(town, MALE) for _ in range(MANY)]
    wives = [town.woman(AGE) for _ in sons]
    happen(marriage, town, wedding())
    assert_share(stays(town, sons), 0.40901)
    assert all(town.home(wife) == town.home(spouse(town.pop, wife)) for wife in wives)
    assert {town.pop.size[town.home(wife)] for wife in wives} == {2, 4}


@pytest.mark.parametrize(
    ("brother", "share"), [(None, 0.17647), ("dead", 0.17647), ("living", 0.02373)]
)
def test_a_couple_lives_with_her_parents_more_often_if_she_has_no_living_brother(brother, share):
    town = Town()
    daughters = [child_at_home(town, FEMALE, brother=brother) for _ in range(MANY)]
    sons = [child_at_home(town, MALE) for _ in daughters]
    happen(marriage, town, wedding())
    assert_share(stays(town, daughters), share)
    assert_share(stays(town, sons), 0.40901)


@pytest.mark.parametrize("sex", [MALE, FEMALE])
@pytest.mark.parametrize("obstacle", [None, "married sibling", "has left home"])
def test_only_a_child_at_home_with_no_married_sibling_there_brings_a_spouse(sex, obstacle):
    town = Town()
    child, father = child_at_home(town, sex, married_sibling=obstacle == "married sibling")
    partner = town.person(1 - sex, AGE)
    if obstacle == "has left home":
        town.leave(child)
    certain = "with_husbands_parents" if sex == MALE else "with_wifes_parents_no_brother"
    happen(marriage, town, wedding(**{f"marriage__{certain}": 1.0}))
    if obstacle:
        assert town.members(child) == {child, partner}
    else:
        assert town.members(child) == {child, partner, father, father + 1}


def test_minor_children_follow_a_parent_who_remarries():
    town = Town()
    first_husband, mother, couple = town.couple(50, 45)
    minor = town.man(17, beside=mother, parents=couple)
    adult = town.woman(18, beside=mother, parents=couple)
    town.kill(first_husband)
    groom = town.man(45)
    rates = wedding(age=45, again=1.0)
    happen(marriage, town, rates)
    assert town.members(mother) == {mother, groom, minor}
    assert town.members(adult) == {adult}
    assert rates.log["marriages"][:, 45].tolist() == [[1, 0], [0, 1]]


@pytest.mark.parametrize(("men", "women"), [(0.1, 0.1), (0.05, 0.2), (0.3, 0.1)])
def test_marriages_are_the_harmonic_mean_of_both_sexes_demand(men, women):
    town = Town()
    brides = [(town.man(AGE), town.woman(AGE))[1] for _ in range(4 * MANY)]
    happen(marriage, town, wedding(men, women))
    assert_share(town.pop.marital[brides] == MARRIED, 2 * men * women / (men + women))


@pytest.mark.parametrize("status", [WIDOWED, DIVORCED])
def test_the_formerly_married_go_by_the_rate_of_remarriage(status):
    town = Town()
    people = [town.person(sex, AGE) for _ in range(MANY) for sex in (MALE, FEMALE)]
    for person in people:
        verbs.set_marital(town.pop, person, status)
    happen(marriage, town, wedding(again=0.2))
    assert_share(town.pop.marital[people[1::2]] == MARRIED, 0.2)


def test_a_fraction_of_a_marriage_is_not_rounded_down():
    town = Town()
    _, woman = town.man(AGE), town.woman(AGE)
    pops = over_seeds(marriage, town, wedding(0.1, 0.1))
    assert_share((pop.marital[woman] == MARRIED for pop in pops), 0.1)


def relatives(town, relation):
    """A single man and woman of marrying age, so related."""
    grandfather, grandmother, elders = town.couple(90, 88)
    if relation == "siblings":
        his = hers = town.couple(60, 58)[2]
    elif relation == "half-siblings":
        father, mother, his = town.couple(60, 58)
        verbs.divorce(town.pop, father, mother)
        hers = town.marry(father, town.woman(55))
    elif relation == "uncle and niece":
        his, hers = elders, town.couple(60, 58, hers=elders)[2]
    elif relation == "cousins":
        his, hers = town.couple(60, 58, his=elders)[2], town.couple(61, 57, hers=elders)[2]
    else:
        his, hers = town.couple(60, 58, his=elders)[2], town.couple(61, 57)[2]
    town.kill(grandfather, grandmother)
    return town.man(AGE, parents=his), town.woman(AGE, parents=hers)


@pytest.mark.parametrize(
    "relation", ["siblings", "half-siblings", "uncle and niece", "cousins", "strangers"]
)
def test_close_kin_do_not_marry(relation):
    town = Town()
    man, woman = relatives(town, relation)
    happen(marriage, town, wedding())
    assert (spouse(town.pop, man) == woman) == (relation == "strangers")


@pytest.mark.parametrize("institution", [False, True])
@pytest.mark.parametrize("level", range(4))
@pytest.mark.parametrize("sex", [MALE, FEMALE])
def test_care_level_bars_marriage_and_residence_does_not(sex, level, institution):
    town = Town()
    person = town.person(sex, 70, care=level, institution=institution)
    partner = town.person(1 - sex, 70)
    happen(marriage, town, wedding(age=70))
    assert (spouse(town.pop, person) == partner) == (level < 2)
    assert town.in_institution(person) == institution
    assert not town.in_institution(partner)


def test_nobody_marries_where_one_sex_has_no_wish_to():
    town = Town()
    people = [town.man(AGE), town.woman(AGE)]
    happen(marriage, town, wedding(men=0.0))
    assert not np.any(town.pop.marital[people] == MARRIED)
