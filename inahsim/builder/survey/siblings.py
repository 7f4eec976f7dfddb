"""Siblings who share a household are given the same parents, those imputed to the eldest."""

import numpy as np

from inahsim.builder.survey.people import Ints, People
from inahsim.codes import FEMALE, MALE
from inahsim.population.arrays import NOBODY


def choose_eldest(people: People) -> tuple[Ints, Ints]:
    """The younger siblings, and the eldest of each, who is left free to be given parents."""
    members = np.flatnonzero(people.sibship > 0)
    members = members[np.lexsort((people.key[members], -people.age[members]))]
    _, first, group = np.unique(people.sibship[members], return_index=True, return_inverse=True)
    eldest = members[first][group]
    people.sibship[eldest] = 0
    waits = (members != eldest) & (people.mother[members] + people.father[members] == NOBODY)
    return members[waits], eldest[waits]


def share_parents(people: People, younger: Ints, eldest: Ints) -> None:
    people.sibship[:] = 0
    for parent in (people.mother, people.father):
        parent[younger] = parent[eldest]
    # Those parents may be a sibling's parents-in-law. The set then has dead ones of its own.
    clashing = np.unique(eldest[people.married_to_kin(younger)])
    for name, sex in (("mother", FEMALE), ("father", MALE)):
        late = people.add_dead(sex, clashing, f"siblings' late {name}")
        parent = getattr(people, name)
        parent[clashing] = late
        parent[younger] = parent[eldest]
