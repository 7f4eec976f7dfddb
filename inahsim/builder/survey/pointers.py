"""Links given as line numbers within the household, as IPUMS's SPLOC, MOMLOC and POPLOC.

The archive inferred them, and they take in partners and step-parents. Those that the model cannot
hold are dropped with a warning, since there is no mistake for the user to correct.
"""

import numpy as np

from inahsim.builder.survey.faults import Faults
from inahsim.builder.survey.people import LEAST_PARENT_GAP, NOT_GIVEN, Flags, People
from inahsim.codes import ADULT_AGE, MARRIED, NEVER_MARRIED
from inahsim.population.arrays import NOBODY


def settle_pointers(people: People, pointed: list[str], aged: Flags, faults: Faults) -> None:
    """`pointed` are the kinds of link that were given so."""
    age = people.age
    for name in (name for name in pointed if name != "spouse"):
        parent = getattr(people, name)
        other = parent != np.arange(len(people))
        too_young = aged & aged[parent] & other & (age[parent] - age < LEAST_PARENT_GAP)
        faults.note(
            too_young,
            f"a {name} less than {LEAST_PARENT_GAP} years older is taken for a step-parent",
        )
        parent[too_young] = NOBODY
    if "spouse" not in pointed:
        return
    spouse = people.spouse
    paired = aged & aged[spouse] & (spouse != np.arange(len(people)))
    barred = paired & (
        (people.sex == people.sex[spouse]) | (np.minimum(age, age[spouse]) < ADULT_AGE)
    )
    faults.note(
        barred,
        f"the model has no couples of one sex or under {ADULT_AGE}, so these are read as unmarried",
    )
    spouse[barred] = NOBODY
    people.marital[barred & np.isin(people.marital, (MARRIED, NOT_GIVEN))] = NEVER_MARRIED
    partners = paired & ~barred & ~np.isin(people.marital, (MARRIED, NOT_GIVEN))
    faults.note(partners, "partners who are not married are read as married")
    people.marital[partners] = MARRIED
