"""Contradictions between rows. What has only one sensible reading is settled instead."""

from typing import Final

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from inahsim.builder.survey.faults import Faults
from inahsim.builder.survey.people import LEAST_PARENT_GAP, NOT_GIVEN, Flags, Ints, People
from inahsim.codes import (
    ADULT_AGE,
    FEMALE,
    MALE,
    MARITAL_STATUSES,
    MARRIED,
    SEXES,
    WIDOWED,
)
from inahsim.population.arrays import FIRST_HOUSEHOLD, INSTITUTION, NOBODY

# Assumed: a younger person living with no adult is a mistake.
_YOUNGEST_ALONE: Final = 15
# A larger household is an institution or a wrong column, and too slow to search for kin.
_MOST_MEMBERS: Final = 100


def check_parents(people: People, aged: Flags, faults: Faults) -> None:
    """`aged` marks the living whose age could be read."""
    _check_parent(people, aged, faults, "mother", FEMALE)
    _check_parent(people, aged, faults, "father", MALE)
    entries = np.arange(len(people))
    children, parents = np.tile(entries, 2), np.concatenate([people.mother, people.father])
    graph = coo_array((np.ones(len(parents), np.bool_), (children, parents)), (len(people),) * 2)
    _, circle = connected_components(graph, connection="strong")
    # Ages already rule out a circle of the living.
    in_circle = (np.bincount(circle)[circle] > 1) & ~aged
    for field, parent in (("mother", people.mother), ("father", people.father)):
        faulty = in_circle & (circle[parent] == circle)
        faults.add(faulty, field, "makes this person their own ancestor; correct the links")

    _, firsts, group = np.unique(people.sibship, return_index=True, return_inverse=True)
    first = firsts[group]
    differs = (people.mother != people.mother[first]) | (people.father != people.father[first])
    faults.add(
        (people.sibship > 0) & differs,
        "parents_couple",
        lambda i: (
            f"is the same as in row {people.row[first[i]]}, but the parents differ; "
            "correct them, or leave it blank"
        ),
    )


def _check_parent(people: People, aged: Flags, faults: Faults, field: str, sex: int) -> None:
    parent: Ints = getattr(people, field)
    age, row = people.age, people.row
    own = parent == np.arange(len(people))
    faults.add(own, field, "is this person's own id; correct it or leave it blank")
    faults.add(
        (parent != NOBODY) & ~own & (people.sex[parent] != sex),
        field,
        lambda i: (
            f"the {field}, in row {row[parent[i]]}, is {SEXES[1 - sex]}; correct the link or sex"
        ),
    )
    faults.add(
        aged & aged[parent] & ~own & (age[parent] - age < LEAST_PARENT_GAP),
        field,
        lambda i: (
            f"the {field}, in row {row[parent[i]]}, is aged {age[parent[i]]} and the child "
            f"{age[i]}; a parent is at least {LEAST_PARENT_GAP} years older, so correct an age "
            "or the link"
        ),
    )


def check_spouses(people: People, aged: Flags, faults: Faults) -> None:
    """Also completes the links that only one spouse gives, and sets the status that they imply."""
    entries, row, marital = np.arange(len(people)), people.row, people.marital
    living = people.household > 0
    spouse = people.spouse = np.where(living, people.spouse, NOBODY)

    late = (spouse != NOBODY) & ~people.living[spouse] & ~living[spouse]
    faults.add(
        late & (marital == MARRIED),
        "spouse",
        lambda i: f"the spouse, in row {row[spouse[i]]}, is not living; correct the marital status",
    )
    marital[late & (marital == NOT_GIVEN)] = WIDOWED
    own = spouse == entries
    faults.add(own, "spouse", "is this person's own id; correct it or leave it blank")
    spouse[late | own] = NOBODY

    named = spouse != NOBODY
    silent = named & (spouse[spouse] == NOBODY)
    spouse[spouse[silent]] = entries[silent]
    faults.add(
        named & (spouse[spouse] != entries),
        "spouse",
        lambda i: (
            f"the spouse, in row {row[spouse[i]]}, is married to the person in row "
            f"{row[spouse[spouse[i]]]}; correct one of the links"
        ),
    )
    paired = (spouse != NOBODY) & (spouse[spouse] == entries)
    for faulty, problem in (
        (people.sex == people.sex[spouse], "has the same sex, which the model does not cover"),
        (people.are_close(entries, spouse), "is also a parent, child or sibling"),
    ):
        faults.add(
            paired & faulty & (entries < spouse),
            "spouse",
            lambda i, problem=problem: (  # type: ignore[misc]
                f"the spouse, in row {row[spouse[i]]}, {problem}; correct or remove the link"
            ),
        )
    faults.add(
        paired & (marital != NOT_GIVEN) & (marital != MARRIED),
        "marital_status",
        lambda i: (
            f"is {MARITAL_STATUSES[marital[i]]}, but the person in row {row[spouse[i]]} is "
            "the spouse; write married, or remove the link"
        ),
    )
    marital[paired] = MARRIED
    faults.add(
        aged & (marital == MARRIED) & (people.age < ADULT_AGE),
        "age",
        lambda i: (
            f"a married person is aged {people.age[i]}, but in the model nobody marries under "
            f"{ADULT_AGE}; correct the age or the marriage"
        ),
    )


def check_households(people: People, aged: Flags, faults: Faults) -> None:
    home = people.household
    first = np.zeros(len(people), np.bool_)
    first[np.unique(home, return_index=True)[1]] = True
    private, size = home >= FIRST_HOUSEHOLD, np.bincount(home)[home]
    faults.add(
        first & private & people.impute & (size > _MOST_MEMBERS),
        "household",
        lambda i: (
            f"has {size[i]:,} members, and at most {_MOST_MEMBERS} are allowed; give each "
            "household its own id, name the column in which numbers start again with --column "
            "district=HEADER, or write yes in a column institution"
        ),
    )
    oldest = np.zeros(home.max() + 1, np.int64)
    np.maximum.at(oldest, home, np.where(aged, people.age, ADULT_AGE))
    faults.add(
        first & private & (oldest[home] < _YOUNGEST_ALONE),
        "household",
        lambda i: (
            f"its eldest member is aged {oldest[home[i]]}; add an adult, correct the id, "
            "or write yes in a column institution"
        ),
    )
    lodging = private & (oldest[home] < ADULT_AGE)
    faults.note(lodging, "the model has no households of minors, so they start in an institution")
    home[lodging] = INSTITUTION
