"""Clauses of the rules that only particular families meet."""

import dataclasses

import numpy as np

from inahsim.events.emigration import emigration, return_abroad
from inahsim.events.family import rehouse_minors
from inahsim.events.institution import institution
from inahsim.events.leaving_home import leaving_home
from inahsim.events.marriage import marriage
from inahsim.population.kin import is_alive
from tests.engine.making import assert_share, by_age, by_sex, happen, step
from tests.population.making import Town

NEVER = by_sex(by_age(0.0))


def test_a_minor_whom_an_emigrant_leaves_alone_is_rehoused():
    town = Town()
    guardian = town.man(30)
    ward = town.man(10, beside=guardian)
    wanted = by_sex(by_age(1.0, 30, 30))
    happen(lambda pop, rates: emigration(pop, rates, wanted), town, step())
    assert not is_alive(town.pop, guardian)
    assert town.in_institution(ward)


def test_an_immigrant_who_has_married_a_native_stays():
    town = Town()
    parents = town.couple(70, 70)[2]
    mixed = [town.couple(30, 30, hers=parents)[0] for _ in range(30)]
    single = town.man(30)
    chance = by_sex(by_age(1.0, 30, 30))
    happen(lambda pop, rates: return_abroad(pop, rates, chance), town, step())
    assert not is_alive(town.pop, single)
    assert all(is_alive(town.pop, husband) for husband in mixed)


def test_an_orphan_goes_to_the_eldest_sibling():
    town = Town()
    father, mother, couple = town.couple(55, 50)
    siblings = [town.man(age, parents=couple) for age in (22, 28, 25)]
    orphan = town.man(10, beside=father, parents=couple)
    town.kill(father, mother)
    rehouse_minors(town.pop, town.home(orphan))
    assert town.members(orphan) == {orphan, siblings[1]}


def test_an_orphan_goes_to_the_mothers_side_first():
    town = Town()
    (_, _, his), (_, her_mother, hers) = town.couple(70, 70), town.couple(70, 70)
    father, mother, couple = town.couple(40, 40, his=his, hers=hers)
    orphan = town.man(10, beside=father, parents=couple)
    town.kill(father, mother)
    rehouse_minors(town.pop, town.home(orphan))
    assert town.home(orphan) == town.home(her_mother)


def test_a_married_child_stays_when_the_parents_move_out():
    town = Town()
    grandfather, _, grandparents = town.couple(80, 80)
    husband, wife, couple = town.couple(55, 55, his=grandparents, beside=grandfather)
    town.couple(28, 28, his=couple, beside=grandfather)
    happen(leaving_home, town, step(home__leaving=NEVER, home__moving_out=by_age(1.0, 55, 55)))
    assert town.members(wife) == {husband, wife}


def test_only_those_who_live_alone_return_home():
    town = Town()
    father, mother, couple = town.couple(55, 55)
    alone, sharing = town.man(25, parents=couple), town.man(27, parents=couple)
    town.man(27, beside=sharing)
    happen(leaving_home, town, step(home__leaving=NEVER, home__returning=by_sex(by_age(1.0))))
    assert town.members(father) == {father, mother, alone}


def test_one_draw_takes_both_spouses_to_an_institution_or_neither():
    town = Town()
    couples = [town.couple(85, 84, care=(3, 3))[:2] for _ in range(300)]
    rule = step().rates.old_age.rule
    rule = dataclasses.replace(rule, couple_probability=np.full_like(rule.couple_probability, 0.5))
    happen(institution, town, step(old_age__rule=rule))
    entered = np.array([[town.in_institution(each) for each in couple] for couple in couples])
    assert (entered[:, 0] == entered[:, 1]).all()
    assert_share(entered[:, 0], 0.5)


def test_someone_under_65_leaves_an_institution_to_marry():
    town = Town()
    man, woman = town.man(30, institution=True), town.woman(28)
    happen(marriage, town, step(marriage__first=by_sex(by_age(1.0))))
    assert town.members(woman) == {man, woman}
