"""A limit on the places in institutions, which the paper lacks.

Our choice: residents keep their places. Free ones go to those whom the rule of need sends, then to
other applicants; in each group to the higher care level, then to those who live alone, then by a
draw. The rest stay at home and are counted. They have no claim in later years.
"""

import numpy as np

from inahsim.codes import AGE_LIMIT, OLD_AGE
from inahsim.events.step import Step
from inahsim.population.arrays import INSTITUTION, Population, Records
from inahsim.population.draws import draw_all


def admit(
    pop: Population, step: Step, needy: Records, others: Records, places: float
) -> tuple[Records, Records]:
    """Those of each list who get a place. `places` are for real people."""
    age, home = pop.age[: pop.n_people], pop.household[: pop.n_people]
    residents = np.count_nonzero((home == INSTITUTION) & (age >= OLD_AGE) & (age <= AGE_LIMIT))
    free = max(round(places * step.records_per_person) - int(residents), 0)
    others = others[(pop.household[others] != INSTITUTION) & ~np.isin(others, needy)]
    admitted = []
    for kind, applicants in enumerate((needy, others)):
        queue = _by_priority(pop, step, applicants)
        admitted.append(queue[:free])
        refused = queue[free:]
        np.add.at(step.log["turned_away"][..., kind], (pop.sex[refused], pop.age[refused]), 1)
        free -= len(admitted[-1])
    return admitted[0], admitted[1]


def _by_priority(pop: Population, step: Step, people: Records) -> Records:
    level, with_others = step.levels[pop.care[people]], pop.size[pop.household[people]] > 1
    luck = draw_all(pop.key[people], step.salt("place"))
    return people[np.lexsort((luck, with_others, -level))]
