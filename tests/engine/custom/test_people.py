"""What an action sees, and what its verbs do."""

import numba
import numpy as np
import pytest

from inahsim import Attribute, Event
from inahsim.codes import ARRANGEMENTS, DEAD, MOVES, WIDOWED
from inahsim.engine import custom
from inahsim.engine.custom import draw
from inahsim.engine.year import advance
from inahsim.population.invariants import find_faults
from tests.engine.making import EVERYTHING, step
from tests.population import plain
from tests.population.making import Town, random_town


def act(pop, action, rates=None, name="trial", attributes=()):
    """The action alone, with none of the model's events."""
    rates, events = rates or step(), [Event(name, action, attributes)]
    custom.add_attributes(pop, rates, events, {})
    custom.with_events(events)[-3](pop, rates)
    assert find_faults(pop) == []
    return rates


def seen(pop, look, **options):
    found = []
    act(pop, lambda people: found.append(look(people)), **options)
    return found[0]


def these(town, people, *records):
    return np.isin(people.key, town.pop.key[list(records)])


def test_the_arrays_describe_the_living():
    pop = random_town(400, 1)
    for seed in range(8):
        advance(pop, step(EVERYTHING, seed=seed, migration=None, year=2011 + seed))
    expected = sorted(plain.living(pop), key=lambda person: person.key)
    position = {person: number for number, person in enumerate(expected)}
    columns = {
        **{name: lambda p, name=name: getattr(p, name) for name in ("key", "age", "sex")},
        "marital_status": lambda p: p.marital,
        "care_state": lambda p: p.care,
        "care_level": lambda p: p.care,
        "arrangement": lambda p: ARRANGEMENTS.index(plain.arrangement(p)),
        "household": lambda p: min(map(position.get, p.home)) if p.home else -1,
        "household_size": lambda p: len(p.home or ()),
        "spouse": lambda p: position.get(p.spouse, -1),
        "mother": lambda p: position.get(p.mother, -1),
        "father": lambda p: position.get(p.father, -1),
    }
    found = seen(pop, lambda people: {name: getattr(people, name).tolist() for name in columns})
    assert found == {name: list(map(value, expected)) for name, value in columns.items()}
    assert -1 in found["household"]


def test_the_year_and_settings():
    rates = step({"custom.rate": {2010: 0.0, 2020: 1.0}})

    def look(people):
        return people.year, people.setting("rate"), people.setting("absent", 0.0)

    assert seen(random_town(5, 1), look, rates=rates) == (2011, pytest.approx(0.1), 0.0)


def test_draws_depend_on_seed_year_event_and_name_alone():
    pop = random_town(50, 1)

    def draws(stream="a", **options):
        return tuple(seen(pop, lambda people: people.draw(stream), **options))

    others = (
        draws("b"),
        draws(name="other"),
        draws(rates=step(seed=2)),
        draws(rates=step(year=2012)),
    )
    assert draws() == draws()
    assert len({draws(), *others}) == 5


@numba.njit
def compiled_draws(keys, salt):
    return [draw(key, salt) for key in keys]


def test_compiled_code_gets_the_same_draws():
    def look(people):
        return compiled_draws(people.key, people.salt("a")), people.draw("a").tolist()

    compiled, whole = seen(random_town(50, 1), look)
    assert compiled == whole


def test_attributes_are_written_in_place_or_whole():
    pop = random_town(100, 1)

    def action(people):
        people["old"] = people.age >= 65
        people["third"][people.age % 3 == 0] = 2

    act(pop, action, attributes=[Attribute("old", ["no", "yes"]), Attribute("third", list("abc"))])
    for person in plain.living(pop):
        assert pop.attributes["old"][person.record] == (person.age >= 65)
        assert pop.attributes["third"][person.record] == 2 * (person.age % 3 == 0)


def test_set_care_state_by_name_or_for_each_person():
    town = Town()
    first, second, young = town.man(70), town.woman(80, care=3), town.man(30)
    act(town.pop, lambda people: people.set_care_state(people.age == 70, "2"))
    assert town.pop.care[[first, second, young]].tolist() == [2, 3, 0]
    act(town.pop, lambda people: people.set_care_state(people.age >= 65, people.care_state - 1))
    assert town.pop.care[[first, second, young]].tolist() == [1, 2, 0]


def test_entering_an_institution_is_counted_once_and_leaves_no_minor_alone():
    town = Town()
    grandfather, _, elders = town.couple(80, 80)
    father, mother, couple = town.couple(50, 50, his=elders)
    child, resident = town.man(9, beside=father, parents=couple), town.man(90, institution=True)

    def action(people):
        chosen = np.flatnonzero(these(town, people, father, mother, resident))
        people.enter_institution([*chosen, *chosen])

    rates = act(town.pop, action)
    assert town.home(child) == town.home(grandfather)
    assert rates.log["moves"][MOVES.index("entered_institution")] == 2


def test_moving_out_takes_the_spouse_and_minors_and_is_counted():
    town = Town()
    grandfather, grandmother, elders = town.couple(80, 80)
    father, mother, couple = town.couple(50, 50, his=elders, beside=grandfather)
    child = town.man(9, beside=father, parents=couple)
    aunt, alone = town.woman(45, beside=father, parents=elders), town.man(40)
    formed = town.pop.households_formed
    rates = act(town.pop, lambda p: p.move_out(these(town, p, father, mother, aunt, alone)))
    assert town.members(father) == {father, mother, child}
    assert town.members(grandfather) == {grandfather, grandmother}
    assert town.pop.households_formed == formed + 2
    moves = dict(zip(MOVES, rates.log["moves"], strict=True))
    assert (moves["left_home"], moves["moved_out_married"]) == (1, 3)


def test_leaving_an_institution_rejoins_the_spouse():
    town = Town()
    husband, wife, _ = town.couple(80, 80)
    act(town.pop, lambda people: people.enter_institution(people.age > 0))
    act(town.pop, lambda people: people.move_out(people.sex == 0))
    assert town.members(husband) == {husband}
    assert town.in_institution(wife)
    act(town.pop, lambda people: people.move_out(people.household < 0))
    assert town.members(husband) == {husband, wife}


def test_those_who_die_are_counted_and_later_verbs_pass_them_over():
    town = Town()
    husband, wife, _ = town.couple(80, 70)

    def action(people):
        for verb in (people.die, people.die, people.enter_institution, people.move_out):
            verb(people.age == 80)
        people.set_care_state(people.age == 80, "3")
        people.die([])

    rates = act(town.pop, action)
    assert (town.pop.age[husband], town.pop.marital[wife]) == (DEAD, WIDOWED)
    assert rates.log["deaths"].sum() == rates.log["deaths"][0, 80] == 1
    assert not rates.log["moves"].any()
