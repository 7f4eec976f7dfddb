"""The paper's costs, from expected numbers of people: no simulation, so no noise."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from inahsim.codes import AGE_LIMIT, AGE_SLOTS, FEMALE, OLD_AGE, SEXES
from inahsim.rates.schedule import make_schedule
from inahsim.settings import load_run
from inahsim.tables import make_layout, tabulate
from tests.tables.counts import empty_counts


def one_year_older(people, age, death):
    """People by [sex, level] who reach `age`, with mean mortality that of the life table."""
    surviving = people.sum(axis=1) * (1 - death.probability[:, age])
    if age <= OLD_AGE:
        return surviving[:, None] * (death.entry if age == OLD_AGE else np.eye(4)[0])
    moves, dying = death.care[:, age, :, :-1], death.care[:, age, :, -1]
    factor = (people.sum(axis=1) - surviving) / np.maximum((people * dying).sum(axis=1), 1e-300)
    alive = people * np.maximum(1 - factor[:, None] * dying, 0)
    return np.einsum("sf,sft->st", alive, moves / moves.sum(axis=-1, keepdims=True))


def base_population(shared, death):
    census = pd.read_csv(shared / "official/census_population.csv", dtype={"age": str})
    census = census[(census["year"] == 2010) & census["sex"].isin(SEXES)]
    people = np.zeros((2, AGE_SLOTS, 4))
    for sex, age, number in census[["sex", "age", "population"]].itertuples(index=False):
        people[SEXES.index(sex), int(age.rstrip("+")), 0] += number
    levels = np.eye(4)[[0, 0]]
    for age in range(OLD_AGE, AGE_LIMIT):
        levels = one_year_older(levels, age, death)
        levels /= levels.sum(axis=1, keepdims=True)
        people[:, age] = people[:, age, :1] * levels
    return people


@pytest.fixture(scope="module")
def costs(shared):
    settings = load_run("fukawa-2012").cases["standard"]
    schedule = make_schedule(settings)
    years = [base_population(shared, schedule.base.death)]
    for step in schedule.steps:
        starting = np.roll(years[-1], 1, axis=1)
        births = starting[FEMALE].sum(axis=1) @ step.birth.per_woman
        starting[:, 0, 0] = births * step.birth.boys, births * (1 - step.birth.boys)
        people = np.zeros_like(starting)
        for age in range(AGE_LIMIT):
            people[:, age] = one_year_older(starting[:, age], age, step.death)
        years.append(people)
    layout = make_layout(settings, schedule, 128.06e6, None)
    counts = empty_counts(layout)
    counts["care"][:] = np.round(years)
    counts["people"][..., 0] = counts["care"].sum(axis=-1)
    counts["living"][:, :, :, 0] = counts["care"][np.isin(layout.years, layout.table_years)]
    return tabulate(counts, layout)["costs"]


@pytest.mark.parametrize(
    ("item", "tolerance"), [("medical", 0.03), ("care_by_age", 0.07), ("care_by_level", 0.12)]
)
def test_costs_are_near_the_papers(shared, costs, item, tolerance):
    paper = pd.read_csv(shared / "published/fukawa2013_costs_trillion_yen.csv")
    ours = [costs.pick(year=year, item=item) for year in paper["year"]]
    assert np.array(ours) == approx(paper[item].to_numpy(), rel=tolerance)
