"""From checked records to a population, step by step."""

import numpy as np

from inahsim.builder.survey import at_home, parents, partners, siblings, states, weights
from inahsim.builder.survey.past import Past
from inahsim.builder.survey.people import LINKS, Changes, People, rekeyed
from inahsim.builder.survey.reading import SIBLINGS, Records
from inahsim.codes import BIRTH_ORDERS, FEMALE
from inahsim.errors import InputError
from inahsim.population.arrays import NOBODY, Population
from inahsim.population.assembly import Persons, assemble
from inahsim.population.draws import make_salt


def complete(
    records: Records, past: Past, levels: tuple[int, ...], year: int, persons: int | None, seed: str
) -> tuple[Population, dict[str, int]]:
    """The population, and what was imputed. With `persons` None, each record is used once."""
    changes = Changes()
    people = records.people.take(np.arange(len(records.people)))
    people.key = rekeyed(people.key, np.full(len(people), make_salt(seed)))
    if persons is not None:
        people = weights.replicate(people, weights.count_copies(people, persons), changes)
    if not people.living.any():
        raise InputError(f"{records.source}: no household was drawn; raise persons")

    states.spread_top_ages(people, past, changes)
    states.draw_care(people, past, levels, changes)
    given = people.mother != NOBODY, people.father != NOBODY
    at_home.link_at_home(people, records.linked, changes)
    partners.marry_apart(people, changes)
    states.draw_marital(people, past, changes)
    former = partners.complete_parents(people, past, records.linked)
    sets = siblings.choose_eldest(people) if SIBLINGS in records.linked else None
    parents.link_living_parents(people, former, past)
    parents.add_dead_parents(people, past)
    if sets:
        siblings.share_parents(people, *sets)

    for parent, was_given in zip((people.mother, people.father), given, strict=True):
        child = np.flatnonzero(~was_given & (parent[: len(was_given)] != NOBODY))
        inside, living = people.together(child, parent[child]), people.living[parent[child]]
        changes["links to a parent in the household"] += int(inside.sum())
        changes["links to a living parent elsewhere"] += int((living & ~inside).sum())
        changes["links to a dead parent"] += int((~living).sum())
    return _population(people, year, len(levels)), dict(+changes)


def _population(people: People, year: int, care_states: int) -> Population:
    children = people.count_children(np.ones(len(people), np.bool_))
    # The dead come first. An imputed late spouse who got no children links nobody.
    dead = ~people.living & ((people.row > 0) | (children > 0))
    order = np.concatenate([[NOBODY], np.flatnonzero(dead), np.flatnonzero(people.living)])
    numbers = np.zeros(len(people), np.int64)
    numbers[order] = np.arange(len(order))
    births = np.maximum(people.parity, children).clip(max=BIRTH_ORDERS - 1)
    people.parity = births * (people.living & (people.sex == FEMALE))
    people = people.take(order)
    for name in LINKS:
        setattr(people, name, numbers[getattr(people, name)])
    persons = Persons(*(getattr(people, name) for name in Persons._fields))
    return assemble(persons, people.attributes, year, care_states)
