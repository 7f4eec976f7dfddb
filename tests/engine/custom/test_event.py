"""Mistakes get one line that names the event."""

import numba
import numpy as np
import pytest

from inahsim import Attribute, Event, InputError
from tests.engine.making import run, schedule, start_of
from tests.population.making import random_town

FLAG = Attribute("flag", ["no", "yes"])


def nothing(people):
    pass


def refusal(*events):
    with pytest.raises(InputError) as raised:
        run(start_of(random_town(60, 1)), schedule({"until": 2011}), events=events)
    assert "\n" not in str(raised.value)
    return str(raised.value)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Attribute("a/b", ["x", "y"]), "cannot name an attribute"),
        (lambda: Attribute("a", "xy"), "a list of names"),
        (lambda: Attribute("a", {"x", "y"}), "a list of names"),
        (lambda: Attribute("a", [0, 1]), "a list of names"),
        (lambda: Attribute("a", ["x"]), "2 to 256"),
        (lambda: Attribute("a", list(map(str, range(257)))), "2 to 256"),
        (lambda: Attribute("a", ["x", "x"]), "a name of its own"),
        (lambda: Attribute("a", ["x", "y"], "z"), "no category 'z'; choose from x, y"),
        (lambda: Attribute("a", ["x", "y"], 1), "must be a function"),
        (lambda: Event("", nothing), "cannot name an event"),
        (lambda: Event("e", "nothing"), "event 'e': the action must be a function"),
        (lambda: Event("e", numba.njit(nothing)), "cannot itself be compiled"),
        (lambda: Event("e", nothing, FLAG), "a list of inahsim.Attribute"),
        (lambda: Event("e", nothing, after="deaths"), "choose from marriage, birth, death"),
    ],
)
def test_bad_declarations(make, words):
    with pytest.raises(InputError, match=words):
        make()


def test_events_that_cannot_share_a_run():
    assert "two events are named 'e'" in refusal(Event("e", nothing), Event("e", nothing))
    assert "a list of inahsim.Event" in refusal(nothing)
    for other in (Attribute("flag", ["a", "b"]), Attribute("Flag", ["no", "yes"])):
        assert "defined twice" in refusal(Event("a", nothing, [FLAG]), Event("b", nothing, [other]))


@pytest.mark.parametrize(
    ("action", "words"),
    [
        (lambda p: 1 / 0, "ZeroDivisionError"),
        (lambda p: p.ages, "no attribute 'ages'"),
        (lambda p: p["age"], "no attribute 'age' (the run has flag)"),
        (lambda p: p.age.fill(0), "read-only"),
        (lambda p: setattr(p, "age", 0), "people.age cannot be set"),
        (lambda p: p["flag"].fill(256), "value 256; its categories are numbered from 0 to 1"),
        (lambda p: p["flag"].fill(-1), "value -1"),
        (lambda p: p.__setitem__("flag", p.draw("x")), "not float64"),
        (lambda p: p.__setitem__("flag", "yes"), "not text"),
        (lambda p: p.__setitem__("flag", [1, 0]), "one for each person"),
        (lambda p: p["flag"], "returned a value"),
        (lambda p: p.setting("rate"), "custom.rate is not set"),
        (lambda p: p.die(p.spouse), "leave out the -1"),
        (lambda p: p.die(np.ones(3, bool)), "one for each person"),
        (lambda p: p.die(True), "one for each person"),
        (lambda p: p.move_out(p.age >= 0), "aged 18 and over"),
        (lambda p: p.set_care_state(p.age >= 0, "1"), "aged 65 and over"),
        (lambda p: p.set_care_state(p.age >= 65, "care_5"), "use 0, 1, 2, 3"),
        (lambda p: p.set_care_state(p.age >= 65, 4), "from 0 to 3"),
    ],
)
def test_mistakes_in_an_action(action, words):
    message = refusal(Event("就労", action, [FLAG]))
    assert message.startswith("event '就労', in 2011")
    assert words in message


def test_the_message_gives_the_users_own_line():
    def action(people):
        np.concatenate([people.age, None])

    line = action.__code__.co_firstlineno + 1
    assert f"(test_event.py, line {line}): ValueError" in refusal(Event("e", action))


@pytest.mark.parametrize(
    ("initial", "words"),
    [
        (lambda p: p.age, "numbered from 0 to 1"),
        (lambda p: None, "one for each person"),
        (lambda p: p.die([0]) or 0, "may only return values"),
    ],
)
def test_mistakes_in_initial_values(initial, words):
    message = refusal(Event("e", nothing, [Attribute("flag", ["no", "yes"], initial)]))
    assert message.startswith("attribute 'flag', in 2010")
    assert words in message
