import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from inahsim import events
from inahsim.codes import AGE_SLOTS, MARITAL_STATUSES, MARRIED
from inahsim.events.rule import About, rule
from inahsim.population.draws import happens
from tests.engine.making import step
from tests.population.making import random_town

EVERYTHING = ~About.NOTHING


@rule(EVERYTHING, spouse=EVERYTHING)
def at_own_rate(pop, person, by_age, draws) -> bool:
    return happens(pop, person, draws, by_age[pop.age[person]])


@rule(About.AGE, About.AGE)
def note_turn(pop, person, other, turns) -> int:
    turns[0] += 1
    turns[turns[0]] = person - other
    return 2


@rule()
def silent(pop, person):
    return 1


@pytest.fixture(scope="module")
def pop():
    return random_town(3000, 1)


@pytest.mark.parametrize("draw", ["divorce", "a rare one"])
def test_thinning_those_chosen_at_a_bound_finds_just_those_chosen_at_their_own_rate(pop, draw):
    year, by_age = step(), np.random.default_rng(1).uniform(0, 0.4, AGE_SLOTS)
    shape = len(MARITAL_STATUSES), 2, AGE_SLOTS
    chosen = year.select(pop, draw, np.full(shape, 0.4), pop.marital)
    kept, others = year.split(at_own_rate, pop, chosen, by_age, year.draws(pop, draw))
    direct = year.select(pop, draw, np.broadcast_to(by_age, shape), pop.marital)
    assert sorted(kept) == sorted(direct) and len(direct) > 300
    assert others.tolist() == [person for person in chosen if person not in set(kept)]


@pytest.mark.parametrize("length", [0, 1, 7, 500])
def test_each_pair_takes_one_turn_in_the_order_of_the_list(pop, length):
    people, others = np.random.default_rng(1).integers(1, 3000, (2, length), np.uint32)
    turns = np.zeros(1 + length, np.int64)
    assert step().each_pair(note_turn, pop, people, others, turns) == 2 * length
    assert turns.tolist() == [length, *(people.astype(int) - others)]


def test_everyone_is_found_whatever_their_draw(pop):
    where = np.zeros((len(MARITAL_STATUSES), 2, AGE_SLOTS), bool)
    where[MARRIED, :, 40:70] = True
    ages, married = pop.age[: pop.n_people], pop.marital[: pop.n_people] == MARRIED
    expected = np.flatnonzero(married & (ages >= 40) & (ages < 70))
    assert len(expected) and sorted(step().everyone(pop, where, pop.marital)) == expected.tolist()


def test_mistaken_rules_and_lists_are_refused(pop):
    people = np.arange(1, 4, dtype=np.uint32)
    with pytest.raises(TypeError, match="silent must say what it returns"):
        step().each(silent, pop, people)
    with pytest.raises(ValueError, match="3 people cannot be paired with 2"):
        step().each_pair(note_turn, pop, people, people[:2], np.zeros(4, np.int64))


def test_a_second_process_loads_a_rules_loop_from_the_cache(pop):
    code = """
import numpy as np
from inahsim.engine.loops import loop_for
from inahsim.events.institution import on_their_own
from inahsim.population.arrays import Population
loop, nobody = loop_for(on_their_own, "kept"), np.zeros(1, np.uint32)
loop(Population(2010, 1), nobody, nobody, np.zeros(1, np.uint8), ())
print(sum(loop.stats.cache_misses.values()))
"""
    for _ in range(2):
        done = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)
    assert done.stdout.strip() == b"0"


def test_events_hold_rules_and_nothing_of_their_speed():
    for path in Path(events.__file__).parent.glob("*.py"):
        text = path.read_text(encoding="utf-8")
        assert not re.search(r"(?i)fetch|\blanes?\b|\blots?\b|lottery|compiled\.hints", text), path
        if path.stem not in ("__init__", "rule", "step"):
            assert re.search(r"(?m)^(The paper's|Our choice): ", text.split('"""')[1]), path
