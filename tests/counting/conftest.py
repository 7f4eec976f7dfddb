import pytest

from inahsim.engine.step import Step
from inahsim.engine.year import advance
from tests.engine.making import EVERYTHING, nine_state_file, run, schedule, start_of
from tests.population import plain
from tests.population.making import random_town

LIVELY = EVERYTHING | {"until": 2090, "fertility.tfr": 2.1, "divorce.factor": 3}
TABLE_YEARS = (2010, 2011, 2035, 2060, 2089, 2090)


@pytest.fixture(scope="session", params=["four levels", "nine states"])
def observed(request, tmp_path_factory):
    """For each table year: its counts, the people then and a year before, and the states' levels.

    The people come from a second run that reclaims no record and counts nothing.
    """
    own = {}
    if request.param == "nine states":
        own["rates.care"] = nine_state_file(tmp_path_factory.mktemp("care"))
    rates = schedule(LIVELY | own)
    start = start_of(random_town(1500, 1, states=len(rates.care_states.names)))
    counts = run(start, rates, table_years=TABLE_YEARS)
    pop = start.block(0)
    people = {2010: plain.records(pop)}
    for each in rates.steps:
        advance(pop, Step(each, rates.care_states, 1, 1 / start.people_per_record))
        if {each.year, each.year + 1} & set(TABLE_YEARS):
            people[each.year] = plain.records(pop)
    return [
        (
            {
                name: v[row if len(v) == len(TABLE_YEARS) else year - 2010]
                for name, v in counts.items()
            },
            people[year],
            people.get(year - 1),
            rates.care_states.levels,
        )
        for row, year in enumerate(TABLE_YEARS)
    ]
