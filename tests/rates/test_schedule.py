import pickle
import shutil

import numpy as np
import pandas as pd
import pytest

from inahsim.codes import ADULT_AGE, AGE_LIMIT, AGE_SLOTS, FEMALE, MALE, SEXES
from inahsim.errors import InputError
from inahsim.folders import shipped
from inahsim.rates.parameters import Parameters
from inahsim.rates.schedule import make_schedule
from inahsim.rates.stored import read_document
from inahsim.settings import load_run
from tests.rates.cohort import project
from tests.rates.making import first_step, schedule, write


def test_the_steps_run_from_the_first_year():
    made = schedule(first_year=1750)
    assert made.base.year == 1750
    assert [step.year for step in made.steps] == list(range(1751, 2013))


def test_history_has_the_official_figures():
    implied = schedule({"until": 2030}, 1900).implied().set_index("year")
    assert implied.loc[2010, ["e0_male", "e0_female"]].tolist() == pytest.approx(
        [79.55, 86.30], abs=0.01
    )
    assert implied.loc[[1966, 2005, 2010], "tfr"].tolist() == pytest.approx([1.58, 1.26, 1.39])
    assert implied.loc[2010, "e0_male"] < implied.loc[2012, "e0_male"] < 80.75
    assert implied.loc[1900].equals(implied.loc[1920])
    assert implied.loc[2025].equals(implied.loc[2030])


@pytest.mark.parametrize("e0", [20, 45, 79, 95, 110])
def test_any_life_expectancy_is_met(e0):
    implied = schedule({"mortality.e0_male": e0, "mortality.e0_female": e0}).implied()
    assert implied[["e0_male", "e0_female"]].to_numpy() == pytest.approx(e0)


def test_paths_steer_each_year():
    made = schedule(
        {"fertility.tfr": {2010: 0, 2012: 2}, "mortality.e0_male": {2010: 80, 2012: 84}}
    )
    assert made.implied()["tfr"].tolist() == pytest.approx([0, 1, 2])
    assert made.implied()["e0_male"].tolist() == pytest.approx([80, 82, 84])
    last = made.steps[-1].death
    assert (last.decline[MALE, :AGE_LIMIT] < 1).all()
    assert last.decline * made.base.death.probability == pytest.approx(last.probability)


def test_later_data_cannot_reach_a_back_test(tmp_path):
    folder = shutil.copytree(shipped("rates") / "japan", tmp_path / "cut")
    for table in ("mortality", "fertility", "marriage", "divorce"):
        path = folder / f"{table}.toml"
        file = read_document(path, Parameters)
        early = tuple(entry for entry in file.entry if entry.year <= 2010)
        assert len(early) < len(file.entry)
        path.write_text(file.model_copy(update={"entry": early}).to_toml(), encoding="utf-8")
    common = {"until": 2030, "mortality.e0_male": 85}
    cut = schedule({**common, "rates.set": str(folder)}).arrays()
    ignored = schedule({**common, "rates.last_year": 2010}).arrays()
    np.testing.assert_equal(cut, ignored)
    assert not np.array_equal(cut["marriage.first"], schedule(common).arrays()["marriage.first"])


def test_a_year_fitted_between_two_tables_needs_the_later_one():
    first = {year: first_step({"rates.last_year": year}).marriage.first for year in (2010, 2019)}
    assert np.array_equal(first[2010], first[2019])


def test_birth_order_is_free_before_its_data():
    made = schedule(first_year=1949)
    assert not made.base.birth.order_shares.any()
    assert made.steps[60].birth.order_shares[0] == pytest.approx(509_736 / 1_071_305, abs=1e-4)
    assert not first_step({"fertility.match_birth_order": False}).birth.order_shares.any()


def test_marriage_factors_act_on_the_rate():
    plain = first_step().marriage.first
    doubled = first_step({"marriage.factor": 4, "marriage.trend": 0.5}).marriage.first
    assert 1 - doubled == pytest.approx((1 - plain) ** 2)


@pytest.mark.parametrize("factor", [0, 1, 100])
def test_probabilities_stay_in_range(factor):
    sections = ["marriage", "divorce", "coresidence", "institution", "leaving_home", "moving_out"]
    overrides = {f"{section}.factor": factor for section in sections}
    made = schedule({**overrides, "care.stay_factor": factor, "moving_out.rate": {20: 1, 50: 0}})
    for name, values in made.arrays().items():
        if name not in ("year", "death.decline"):
            assert ((values >= 0) & (values <= 1)).all(), name
    step = made.steps[0]
    for by_age in (step.marriage.first, step.marriage.again, step.home.leaving):
        assert by_age.shape == (2, AGE_SLOTS)
        assert not by_age[:, :ADULT_AGE].any()
        assert not by_age[:, AGE_LIMIT + 1 :].any()
    assert step.death.care[:, : AGE_LIMIT + 1].sum(axis=-1) == pytest.approx(1)


def test_coresidence_factors_reach_every_merger():
    step = first_step({"coresidence.factor": 0.5, "coresidence.in_old_age": 3})
    assert step.marriage.with_husbands_parents == pytest.approx(0.40901 / 2)
    assert (step.divorce.husband_returns, step.death.widowed_return) == (0.215, 0.15)
    # The step that ends at 71 is spent at 70.5 on average.
    assert step.old_age.alone[MALE, 71, 0] == pytest.approx(1.5 * 0.8 * (0.026 + 0.1 * 0.019))
    assert step.old_age.couple[110, 2] == pytest.approx(1.5 * 0.7 * 0.05)
    assert not step.old_age.alone[:, :66].any()


def test_curves_pass_through_their_points():
    home = first_step({"returning_home.female": {20: 0.1, 30: 0.3, 70: 0.3}}).home
    assert home.returning[FEMALE, [19, 20, 30, 64, 65]] == pytest.approx([0, 0.1, 0.3, 0.3, 0])
    assert not home.returning[MALE].any()


def test_the_age_gap_is_the_census_one_and_widens():
    weights = first_step().marriage.age_gap
    assert (weights[ADULT_AGE:AGE_LIMIT, ADULT_AGE:AGE_LIMIT] > 0).all()
    near = weights[[31, 30, 29, 28, 27, 26, 25], 30]
    census = np.array([7.7, 12.9, 13.1, 11.6, 10.6, 9.2, 7.4])
    assert near / near.sum() == pytest.approx(census / census.sum(), abs=0.01)
    assert weights[50, 60] / weights[60, 60] > 2 * weights[20, 30] / weights[30, 30]


@pytest.mark.parametrize("net", [175_000, 0, -30_000])
def test_migration_has_the_net_and_gross_totals(net):
    plain = first_step({"migration.net": net}).migration
    gross = first_step({"migration.net": net, "migration.departures": 50_000}).migration
    assert (gross.arrivals - gross.departures).sum() == pytest.approx(net, abs=1e-6)
    assert (gross.departures - plain.departures).sum() == pytest.approx(50_000)
    assert min(gross.arrivals.min(), gross.departures.min()) >= 0
    assert not gross.arrivals[:, 0].any()
    assert first_step().migration is None


def test_the_institution_rules_are_the_papers():
    standard = first_step().old_age.rule
    assert standard.couple_probability.tolist() == [[0] * 4, [0] * 4, [0, 1, 1, 1], [1] * 4]
    assert np.argwhere(standard.couple_child_first).tolist() == [[1, 2], [2, 1]]
    assert standard.alone_child_first.tolist() == [False, False, True, False]
    rule = first_step({"institution.rule": "independent"}).old_age.rule
    assert rule.couple_probability[2:].tolist() == [[0, 0.2, 0.2, 0], [0.2, 1, 1, 1]]
    assert rule.alone_probability.tolist() == [0, 0, 0.2, 1]
    child = first_step({"institution.lone_level_3": "child"}).old_age
    assert child.rule.alone_child_first[3]
    assert child.alone[FEMALE, 80, 3] == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 2", "format 2.*upgrade"),
        ("alone = [{level = 2, enters = 20}]", "alone number 1 enters"),
        ("alone = [{level = 2, enters = 1}, {level = 2, enters = 0}]", "level 2 twice"),
        ("couple = [{levels = [2, 2], enters = [0, 1]}]", "equal probabilities"),
        ("single = []", "single"),
        ("alone = [", "line 2"),
    ],
)
def test_a_wrong_rule_is_named(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        schedule({"institution.rule": write(tmp_path, "rule.toml", text)})


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("rates.care", "fukawa", "fukawa-2013"),
        ("rates.set", "care", "japan"),
        ("institution.rule", "strict", "standard"),
        ("rates.last_year", 1900, "start in 19"),
    ],
)
def test_a_wrong_choice_names_the_right_ones(key, value, message):
    with pytest.raises(InputError, match=message):
        schedule({key: value})


def test_constant_rates_are_shared():
    made = schedule({"until": 2060, "rates.last_year": 2010, "custom.dose": {2010: 0, 2060: 5}})
    assert len(pickle.dumps(made)) < 300_000
    arrays = made.arrays()
    assert arrays["death.probability"].shape == (1, 2, AGE_SLOTS)
    assert arrays["custom.dose"] == pytest.approx(np.arange(51) / 10)


def test_national_cost_totals_hold_only_for_the_nation_in_their_year():
    costs = schedule().costs
    nation = costs.of_population(128e6)
    assert (nation.medical_total, nation.care_65) == (37.4, 7.36)
    assert costs.medical[72] / costs.medical[17] == pytest.approx(619 / 72, rel=0.08)
    assert schedule({"base_year": 2011}).costs.of_population(128e6).medical_total is None
    assert costs.of_population(1e6).medical_total is None


def test_a_cohort_calculation_gives_the_papers_population(shared):
    census = pd.read_csv(shared / "official/census_population.csv").query("year == 2010")
    by_age = np.zeros((2, AGE_SLOTS))
    for sex, name in enumerate(SEXES):
        people = census.loc[census["sex"] == name, "population"]
        by_age[sex, : len(people)] = people
    made = make_schedule(load_run("fukawa-2012").cases["standard"])
    people = project(by_age * 128.057 / by_age.sum(), made)
    totals = [people[year].sum() for year in (2020, 2030, 2060)]
    assert totals == pytest.approx([124.3, 116.7, 87.8], abs=0.2)
    old = people[2060][:, 65:].sum(axis=(0, 1))
    assert 100 * old.sum() / totals[-1] == pytest.approx(38.4, abs=0.25)
    assert 100 * old / old.sum() == pytest.approx([61.5, 16.8, 13.5, 8.2], abs=0.3)
