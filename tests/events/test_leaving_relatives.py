from inahsim.codes import MOVES
from inahsim.events.leaving_relatives import leaving_relatives
from tests.engine.making import assert_share, by_age, happen, step
from tests.population.making import Town


def always():
    return step(home__leaving_relatives=by_age(1.0))


def test_it_is_off_in_the_papers_run():
    town = Town()
    one = town.man(50)
    town.man(48, beside=one)
    happen(leaving_relatives, town, step())
    assert len(town.members(one)) == 2


def test_people_leave_at_the_rate_for_their_age():
    town, lodgers = Town(), []
    for _ in range(1500):
        lodgers.append(town.man(30, beside=town.woman(80)))
    rates = step({"leaving_relatives.rate": {20: 0.2, 40: 0.2}})
    happen(leaving_relatives, town, rates)
    alone = [town.members(lodger) == {lodger} for lodger in lodgers]
    assert_share(alone, 0.2)
    assert rates.log["moves"][MOVES.index("left_home")] == sum(alone)


def test_of_two_who_both_would_leave_one_keeps_the_household():
    town = Town()
    one = town.man(50)
    other = town.woman(48, beside=one)
    home, rates = town.home(one), always()
    happen(leaving_relatives, town, rates)
    assert [town.home(one), town.home(other)].count(home) == 1
    assert rates.log["moves"].sum() == 1


def test_parents_children_and_parents_in_law_stay_together_while_a_cousin_leaves():
    town = Town()
    father, _, parents = town.couple(80, 78)
    *_, couple = town.couple(50, 48, his=parents, beside=father)
    town.woman(22, beside=father, parents=couple)
    cousin = town.man(40, beside=father)
    happen(leaving_relatives, town, always())
    assert len(town.members(father)) == 5
    assert town.members(cousin) == {cousin}


def test_a_couple_goes_together_and_someone_in_need_of_care_does_not_go():
    town = Town()
    aunt = town.woman(90, care=2)
    home = town.home(aunt)
    husband, wife, _ = town.couple(60, 60, beside=aunt)
    happen(leaving_relatives, town, always())
    assert town.members(wife) == {husband, wife}
    assert town.home(aunt) == home


def test_nobody_leaves_a_minor_behind_or_an_institution():
    town = Town()
    grandmother = town.woman(70)
    town.man(10, beside=grandmother)
    residents = [town.woman(80, institution=True) for _ in range(2)]
    happen(leaving_relatives, town, always())
    assert len(town.members(grandmother)) == 2
    assert all(map(town.in_institution, residents))
