import numpy as np
import pytest
from pytest import approx

from inahsim.codes import AGE_LIMIT, AGE_SLOTS, FEMALE, MALE
from inahsim.tables import realised, tabulate
from inahsim.tables.tally import Tally
from tests.tables.counts import empty_counts, layout_of, row

AGES = np.arange(AGE_SLOTS)


def events_of(counts, layout):
    return row(tabulate(counts, layout)["events"], year=2011)


def test_fertility_is_over_last_years_women_and_takes_the_input_at_empty_ages():
    layout = layout_of(fertility=0.2 * np.isin(AGES, [25, 30, 35]))
    counts = empty_counts(layout)
    counts["people"][0, FEMALE, 24] = [60, 40, 0, 0]
    counts["people"][0, FEMALE, 29, 1] = 50
    counts["people"][0, MALE, 24:40, 1] = 999
    counts["people"][1, FEMALE, 24:40, 1] = 999
    counts["births"][1, 25] = [6, 4, 0, 0, 0]
    counts["births"][1, 30, 0] = 20
    assert events_of(counts, layout)["tfr"] == approx(10 / 100 + 20 / 50 + 0.2)


def test_life_expectancy_is_a_geometric_series_under_constant_survival():
    layout = layout_of(death=0.5)
    counts = empty_counts(layout)
    counts["people"][0, :, :AGE_LIMIT, 0] = 100
    counts["newborns"][1] = 200
    counts["deaths"][1, :, 1:AGE_LIMIT] = [[2], [1]]
    counts["deaths"][1, :, 0] = [4, 2]
    events = events_of(counts, layout)
    assert events["e0_male"] == approx(0.98 * (1 - 0.98**120) / 0.02)
    assert events["e0_female"] == approx(0.99 * (1 - 0.99**120) / 0.01)


def test_the_input_carries_the_life_table_past_the_oldest_person():
    layout = layout_of(death=0.5 * (AGES > 100))
    counts = empty_counts(layout)
    counts["people"][0, :, :100, 0] = 10
    counts["newborns"][1] = 10
    assert events_of(counts, layout)["e0_male"] == approx(101 + 1 - 0.5**19)


def test_a_measure_that_would_mostly_repeat_the_input_is_undefined():
    layout = layout_of(death=0.01, fertility=0.05 * ((AGES >= 15) & (AGES < 50)))
    counts = empty_counts(layout)
    counts["people"][0, :, 30:35, 0] = 1000
    events = events_of(counts, layout)
    assert np.isnan([events["tfr"], events["e0_male"], events["e0_female"]]).all()


def test_one_sex_has_a_life_expectancy_without_the_other():
    layout = layout_of(death=0)
    counts = empty_counts(layout)
    counts["people"][0, MALE, :AGE_LIMIT, 0] = 1
    events = events_of(counts, layout)
    assert events["e0_male"] == 120
    assert np.isnan([events["e0_female"], events["tfr"]]).all()


@pytest.mark.parametrize(("persons", "replicates"), [(440_000, 100), (20_000, 500)])
def test_ten_year_means_have_no_bias(persons, replicates):
    """Binomial draws under a Gompertz law, from a stationary population with a thin old end."""
    dying = 1 - np.exp(-0.0003 - np.array([[2e-5], [1e-5]]) * np.exp(0.1 * AGES))
    fertility = 0.07 * ((AGES >= 20) & (AGES < 40))
    lived = np.cumprod(1 - dying[:, :AGE_LIMIT], axis=1)
    layout = layout_of(range(2010, 2021), dying, fertility, table_years=(2010,))
    cohort = persons / lived.sum()
    rng = np.random.default_rng(1)
    e0, tfr = [], []
    for _ in range(replicates):
        counts = empty_counts(layout)
        people = counts["people"][..., :AGE_LIMIT, 0]
        people[0] = rng.poisson(cohort * lived * np.where(AGES[:AGE_LIMIT] < 90, 1, 0.3))
        for year in range(1, 11):
            counts["newborns"][year] = rng.poisson(cohort, 2)
            at_risk = np.column_stack([counts["newborns"][year], people[year - 1, :, :-1]])
            deaths = rng.binomial(at_risk, dying[:, :AGE_LIMIT])
            births = rng.binomial(at_risk[FEMALE], fertility[:AGE_LIMIT])
            counts["deaths"][year, :, :AGE_LIMIT] = deaths
            counts["births"][year, :AGE_LIMIT, 0] = births
            people[year] = at_risk - deaths
        tally = Tally(counts, layout)
        e0.append(realised.survivors(tally)[1:].sum(axis=-1).mean(axis=0))
        tfr.append(realised.total_fertility(tally)[1:].mean())
    assert np.mean(e0, axis=0) == approx(lived.sum(axis=1), abs=0.05)
    assert np.mean(tfr) == approx(1.4, abs=0.005)
