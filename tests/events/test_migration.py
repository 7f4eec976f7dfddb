import numpy as np
import pytest

from inahsim.codes import ABROAD, ADULT_AGE, AGE_SLOTS, MARRIED
from inahsim.events.immigration import immigration
from inahsim.events.migration import migration
from inahsim.population import verbs
from inahsim.population.arrays import FIRST_HOUSEHOLD, INSTITUTION
from inahsim.population.invariants import find_faults
from inahsim.rates.step import MigrationRates
from tests.engine import making
from tests.engine.making import (
    assert_share,
    by_age,
    by_sex,
    happen,
    japan,
    over_seeds,
    run,
    schedule,
)
from tests.population import plain
from tests.population.making import Town

NOBODY = by_sex(by_age(0.0))


def migrating(arrivals=NOBODY, departures=NOBODY):
    return making.step(migration=MigrationRates(arrivals, departures, 0.5))


@pytest.mark.parametrize(
    ("net", "gross"), [(300_000, 0), (300_000, 400_000), (0, 400_000), (-300_000, 0)]
)
def test_net_migration_is_as_given(net, gross):
    rates = schedule({"until": 2040, "migration.net": net, "migration.departures": gross})
    counts = run(japan(), rates, table_years=[])
    arrivals, departures = (counts[name][1:].sum() for name in ("arrivals", "departures"))
    expected = 30 * net / japan().people_per_record
    assert abs(arrivals - departures - expected) < 4 * np.sqrt(max(arrivals, departures))
    assert departures >= 0.7 * 30 * gross / japan().people_per_record


def test_it_is_off_in_the_papers_run():
    counts = run(japan(), schedule({"until": 2012}))
    assert counts["arrivals"].sum() == counts["departures"].sum() == 0


def test_a_fraction_of_an_arrival_is_not_rounded_down():
    rates = migrating(by_sex(by_age(0.1, 30, 30), by_age(0.0)))
    assert_share((pop.living for pop in over_seeds(migration, Town(), rates)), 0.1)


def test_arrivals_come_singly_and_in_families_whose_kin_abroad_are_unknown():
    town = Town()
    for age in range(20, 50):
        town.couple(age, age)
    residents = town.pop.living
    happen(migration, town, migrating(by_sex(by_age(3.0, 1, 17) + by_age(20.0, 20, 49))))
    arrivals = plain.living(town.pop)[residents:]
    assert len(arrivals) == 2 * (3 * 17 + 20 * 30)
    adults = [person for person in arrivals if person.age >= ADULT_AGE]
    assert not any(person.parents for person in adults)
    assert all(person.spouse in person.home for person in adults if person.spouse)
    assert_share((person.marital == MARRIED for person in adults if person.sex), 0.5)
    for minor in set(arrivals) - set(adults):
        assert minor.mother in minor.home
        assert all(parent.age - minor.age >= ADULT_AGE for parent in minor.parents)


def test_a_couple_leaves_with_their_minor_children_and_nobody_is_widowed():
    town = Town()
    husband, wife, couple = town.couple(45, 44)
    minor, adult = (town.man(age, beside=wife, parents=couple) for age in (17, 18))
    rates = migrating(departures=by_sex(by_age(2.0, 44, 45)))
    happen(migration, town, rates)
    assert (town.pop.age[[husband, wife, minor]] == ABROAD).all()
    assert town.members(adult) == {adult}
    assert rates.log["departures"].sum() == 3


@pytest.mark.parametrize("mother_is", ["custodian", "living apart", "dead"])
def test_a_minor_goes_with_a_divorced_father_unless_the_mother_has_custody(mother_is):
    town = Town()
    father, mother, couple = town.couple(45, 40)
    minor = town.man(10, beside=mother, parents=couple)
    town.woman(70, beside=mother)
    verbs.divorce(town.pop, father, mother)
    town.leave(mother if mother_is == "living apart" else father)
    if mother_is == "dead":
        town.kill(mother)
    happen(migration, town, migrating(departures=by_sex(by_age(1.0, 45, 45))))
    assert town.pop.age[father] == ABROAD
    assert (town.pop.age[minor] == ABROAD) == (mother_is != "custodian")


@pytest.mark.parametrize("institution", [False, True])
@pytest.mark.parametrize("level", range(4))
def test_a_spouses_care_level_bars_leaving_and_residence_does_not(level, institution):
    town = Town()
    husband, wife, _ = town.couple(70, 60, care=(level, 0))
    if institution:
        verbs.move_to(town.pop, husband, INSTITUTION)
    happen(migration, town, migrating(departures=by_sex(by_age(2.0, 60, 70))))
    assert (town.pop.age[[husband, wife]] == ABROAD).tolist() == [level < 2] * 2


def test_no_mother_arrives_with_more_than_four_children():
    town, wanted = Town(), np.zeros((2, AGE_SLOTS))
    wanted[:, 40], wanted[:, 22], wanted[:, 15] = 3, 50, 30
    immigration(town.pop, making.step(), wanted, 1.0)
    pop = town.pop
    minors = np.flatnonzero(pop.age == 15)
    assert np.bincount(pop.mother[minors])[1:].max() == 4
    assert np.count_nonzero(pop.mother[minors]) == 12
    assert (pop.household[minors] >= FIRST_HOUSEHOLD).all()
    assert find_faults(pop) == []
