"""The built population, counted by plain Python and set against its targets."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest

from inahsim.codes import NEVER_MARRIED, OLD_AGE, SEXES
from inahsim.folders import shipped
from inahsim.population.invariants import find_faults
from tests.builder.recipes import build, plan, recipe
from tests.engine.making import japan, nine_state_file, run, schedule
from tests.population import plain

MODERATE = 100_000


@pytest.fixture(scope="module")
def people():
    pop = japan(MODERATE).block(0)
    assert find_faults(pop) == []
    return plain.living(pop)


def targets(group):
    table = pd.read_csv(shipped("initpop") / "fukawa-2010.csv", encoding="utf-8")
    return table[table["group"] == group]


def percent(values):
    counts = Counter(values)
    return {value: 100 * count / counts.total() for value, count in counts.items()}


def band(person):
    first = min(person.age // 5 * 5, 100)
    return SEXES[person.sex], "100+" if first == 100 else f"{first}-{first + 4}"


def test_it_has_the_size_asked_for_and_japans_size_of_household(people):
    assert len(people) == pytest.approx(MODERATE, rel=0.01)
    mean_size = len(people) / len(plain.households(people))
    assert mean_size == pytest.approx(128.057 / 51.842, rel=0.03)


def test_sex_and_age_are_within_five_hundredths_of_a_point(people):
    wanted = targets("age").set_index(["sex", "age"])["percent"].to_dict()
    found = percent(map(band, people))
    assert {key: found.get(key, 0) for key in wanted} == pytest.approx(wanted, abs=0.05)


def test_household_types_are_within_a_point_and_the_report_is_true(people):
    found = percent(map(plain.household_type, plain.households(people)))
    wanted = targets("household").set_index("item")["percent"].to_dict()
    assert found == pytest.approx(wanted, abs=1)
    report = japan(MODERATE).report.query("group == 'household'").set_index("item")
    assert report["step_3"].to_dict() == pytest.approx(found)
    assert report["target"].to_dict() == wanted


def test_the_old_live_as_the_targets_say_within_a_point(people):
    old = [person for person in people if person.age >= OLD_AGE]
    names = (plain.arrangement(person) for person in old)
    found = percent(name[name.find("with_") :] if "with_" in name else name for name in names)
    found |= percent(f"level_{person.care}" for person in old)
    rows = pd.concat([targets("living"), targets("care")]).query("age == '65+'")
    wanted = rows.set_index("item")["percent"].to_dict()
    assert len(wanted) == 8
    assert {item: found[item] for item in wanted} == pytest.approx(wanted, abs=1)


def test_never_married_shares_are_within_two_points_or_named_as_missed(people):
    everyone = Counter(map(band, people))
    single = Counter(band(person) for person in people if person.marital == NEVER_MARRIED)
    rows = targets("marital").query("item == 'never_married'").set_index(["sex", "age"])
    wanted = {key: share for key, share in rows["percent"].items() if key in everyone}
    assert len(wanted) > 20
    found = {key: 100 * single[key] / everyone[key] for key in wanted}
    missed = [key for key in wanted if abs(found[key] - wanted[key]) > 2]
    warned = " ".join(build(plan({"persons": MODERATE}))[2])
    assert len(missed) <= 1
    for sex, age in missed:
        assert f"{sex} {age} never_married ({found[sex, age]:.2f} for" in warned


def test_everyone_has_parents_of_a_plausible_age(people):
    assert all(len(person.parents) == 2 for person in people)
    gaps = [p.mother.age - p.age for p in people if p.mother.alive]
    assert 18 <= min(gaps) <= max(gaps) <= 55


def test_the_third_step_comes_nearer_than_the_second():
    report = japan(MODERATE).report
    second, third = ((report[step] - report["target"]).abs().sum() for step in ("step_2", "step_3"))
    assert third < second


def test_with_a_thousand_people_it_says_what_it_missed_and_goes_on():
    start, _, warned = build(plan())
    assert find_faults(start.block(0)) == []
    assert start.block(0).living == pytest.approx(1000, rel=0.05)
    (warning,) = warned
    assert warning.startswith("1,000 people are too few to meet every target")
    assert len(warning) < 200
    worst = start.report.loc[(start.report["step_3"] - start.report["target"]).abs().idxmax()]
    assert f"{worst['item']} ({worst['step_3']:.2f} for {worst['target']:.2f})" in warning
    assert run(start, schedule())["people"][-1].sum() > 500


def test_a_large_population_is_copies_in_several_markets():
    sizes = {"persons": 6000, "initpop.build_persons": 1000, "initpop.market_persons": 2000}
    start, *_ = build(plan(sizes))
    blocks = [start.block(number) for number in range(start.blocks)]
    keys = np.concatenate(
        [pop.key[: pop.n_people][pop.age[: pop.n_people] < 120] for pop in blocks]
    )
    assert len(blocks) == 3
    assert len(set(keys)) == len(keys) == pytest.approx(6000, rel=0.05)
    assert start.people_per_record * len(keys) == pytest.approx(128_057_000)


def test_it_builds_with_the_runs_own_care_states(tmp_path):
    start, *_ = build(plan({"persons": 3000, "rates.care": nine_state_file(tmp_path)}))
    assert find_faults(start.block(0)) == []
    assert start.block(0).by_care[4:].sum() > 0


def test_targets_that_contradict_each_other_are_named(tmp_path):
    path = recipe(tmp_path, csv=[("one_person,32.9", "one_person,52.9")])
    start, _, warned = build(plan({"initpop.recipe": path}))
    (named,) = (warning for warning in warned if "they add up to 120.0%" in warning)
    assert "household one_person" in named
    assert find_faults(start.block(0)) == []
