"""Who cares for a certified spouse or parent at home, and what if a lone carer cannot go on?

The model's institution rules look only at people who live alone or as a couple. This event adds
entries from any household in which one adult does all the caring, and tabulates the carers.

    python examples/family_care.py RESULTS [PERSONS]
"""

import sys
from pathlib import Path

import numpy as np

import inahsim
from inahsim.codes import ADULT_AGE, CERTIFIED

CARER = inahsim.Attribute("carer", ["never", "now", "formerly"])


def family_care(people):
    in_need = (people.care_level >= CERTIFIED) & (people.household >= 0)
    able = (people.age >= ADULT_AGE) & (people.care_level < CERTIFIED)

    caring = np.zeros(len(people), bool)
    carers = np.zeros(len(people), int)  # how many each person has
    for relative in (people.spouse, people.mother, people.father):
        # -1 stands for nobody, and would index the last person.
        together = (relative >= 0) & (people.household[relative] == people.household)
        cares = able & together & in_need[relative]
        caring |= cares
        carers += np.bincount(relative[cares], minlength=len(people))

    status = people["carer"]
    status[status == CARER.code("now")] = CARER.code("formerly")
    status[caring] = CARER.code("now")

    breaks_down = people.draw("breakdown") < people.setting("breakdown")
    people.enter_institution((carers == 1) & breaks_down)


EVENT = inahsim.Event("family_care", family_care, attributes=[CARER], after="old_age")


def main(out, persons=None):
    run_file = Path(__file__).with_suffix(".toml")
    results = inahsim.run(run_file, out, cases="all", seeds=4, persons=persons, events=[EVENT])
    for name, rows in (
        ("attribute_carer", "sex == 'female' and age == '60-64'"),
        ("living_arrangements", "sex == 'all' and age == 'all' and item == 'institution'"),
    ):
        table = results.table(name).query(f"year == 2060 and {rows}")
        print(table.round(1).to_string(index=False), end="\n\n")


if __name__ == "__main__":
    if not 2 <= len(sys.argv) <= 3:
        sys.exit(__doc__)
    main(sys.argv[1], *map(int, sys.argv[2:]))
