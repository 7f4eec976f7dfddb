from inahsim.codes import MOVES
from inahsim.events.leaving_home import leaving_home
from tests.engine.making import assert_share, by_age, by_sex, happen, step
from tests.population.making import Town

NEVER, ALWAYS = by_sex(by_age(0.0)), by_sex(by_age(1.0, 0, 64))


def moves(rates):
    return {name: n for name, n in zip(MOVES, rates.log["moves"], strict=True) if n}


def test_the_unmarried_leave_their_parents_at_the_rate_for_their_sex():
    town, sons, daughters = Town(), [], []
    for _ in range(1500):
        father, _, couple = town.couple(55, 55)
        sons.append(town.man(25, beside=father, parents=couple))
        daughters.append(town.woman(25, beside=father, parents=couple))
    rates = step(home__leaving=by_sex(by_age(0.3), by_age(0.1)))
    happen(leaving_home, town, rates)
    alone = [town.pop.size[town.pop.household[each]] == 1 for each in (sons, daughters)]
    assert_share(alone[0], 0.3)
    assert_share(alone[1], 0.1)
    assert moves(rates) == {"left_home": alone[0].sum() + alone[1].sum()}


def test_minors_the_married_and_those_with_no_parent_at_home_stay():
    town = Town()
    father, _, couple = town.couple(55, 55)
    town.man(17, beside=father, parents=couple)
    town.couple(30, 30, his=couple, beside=father)
    town.woman(30, beside=father)
    happen(leaving_home, town, step(home__leaving=ALWAYS))
    assert len(town.members(father)) == 6


def test_a_lone_parent_leaves_with_their_minor_children():
    town = Town()
    father, _, parents = town.couple(65, 65)
    husband, widow, couple = town.couple(40, 40, hers=parents, beside=father)
    child = town.man(5, beside=father, parents=couple)
    town.kill(husband)
    happen(leaving_home, town, step(home__leaving=ALWAYS))
    assert town.members(widow) == {widow, child}


def test_orphans_leave_an_institution_when_they_come_of_age():
    town = Town()
    minor, adult, old = (town.man(age, institution=True) for age in (17, 18, 70))
    happen(leaving_home, town, step(home__leaving=NEVER))
    assert town.members(adult) == {adult}
    assert town.in_institution(minor)
    assert town.in_institution(old)


def test_nobody_both_leaves_and_returns_in_one_year():
    town = Town()
    father, mother, couple = town.couple(55, 55)
    at_home, away = town.man(25, beside=father, parents=couple), town.man(27, parents=couple)
    rates = step(home__leaving=ALWAYS, home__returning=ALWAYS)
    happen(leaving_home, town, rates)
    assert town.members(father) == {father, mother, away}
    assert town.members(at_home) == {at_home}
    assert moves(rates) == {"left_home": 1, "returned_home": 1}


def test_a_couple_moves_out_with_their_unmarried_children():
    town = Town()
    father, mother, parents = town.couple(75, 75)
    husband, wife, couple = town.couple(50, 50, his=parents, beside=father)
    children = [town.man(age, beside=father, parents=couple) for age in (10, 22)]
    rates = step(home__leaving=NEVER, home__moving_out=by_age(1.0))
    happen(leaving_home, town, rates)
    assert town.members(father) == {father, mother}
    assert town.members(wife) == {husband, wife, *children}
    assert moves(rates) == {"moved_out_married": 4}


def test_the_papers_model_has_neither_further_move():
    rates = step().rates.home
    assert not rates.returning.any()
    assert not rates.moving_out.any()
