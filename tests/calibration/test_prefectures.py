"""The procedure behind the runs by prefecture."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from inahsim.calibration.prefectures import censuses, factors, moves, sheets
from inahsim.calibration.prefectures.censuses import by_band
from inahsim.calibration.prefectures.cohorts import Rates, arrivals, departures, project
from inahsim.calibration.prefectures.gravity import fit_gravity
from inahsim.calibration.prefectures.households import FITTED, solve
from inahsim.calibration.prefectures.movers import fit_schedule
from inahsim.calibration.prefectures.population import Origin, national
from inahsim.calibration.prefectures.rebuilding import origin_of
from inahsim.calibration.present.known import Known
from inahsim.codes import AGE_SLOTS
from inahsim.folders import shipped
from inahsim.prefectures import NAMES
from inahsim.rates.schedule import make_schedule
from inahsim.settings import load_run

FOLDER = shipped("rates") / "regions"
AGES = np.arange(AGE_SLOTS)


def table(source):
    return pd.read_csv(io.StringIO(source) if isinstance(source, str) else source, comment="#")


@pytest.fixture(scope="module")
def steps():
    return make_schedule(national(2010).changed({"until": 2015})).steps


@pytest.fixture(scope="module")
def origins(shared):
    return {year: origin_of(shared, year) for year in (2010, 2020)}


def three_regions(rate=0.02):
    people = np.array([3e4, 1e4, 5e3])[:, None, None] * np.ones((2, 1)) * (AGES < 90)
    flows = np.broadcast_to(rate / 2 * (1 - np.eye(3)), (2, 18, 3, 3))
    ones, sizes = np.ones_like(people), people.sum(axis=(1, 2))
    return people, Rates(np.ones(3), ones, np.array([1.0, 0, 0]), flows, ones[0], sizes)


def test_a_cohort_moves_and_dies_as_worked_by_hand(steps):
    people, rates = three_regions()
    step = replace(steps[0], migration=None)
    found = project(people, rates, [step]).people[:, 0, 70]
    # Each region keeps 98% and gets 1% of each other's.
    by_hand = np.array([29_550, 10_150, 5_300]) * (1 - step.death.probability[0, 70])
    assert found == pytest.approx(by_hand)


def test_a_region_that_has_doubled_draws_twice_as_many():
    people, rates = three_regions(rate=0.03)
    people[1] *= 2
    # The first region's people weigh their own by 2/3, and the others, now 1.5 times, by 1/3.
    assert rates.moves_at(people)[0, 4, 0] == pytest.approx(np.array([0, 0.03, 0.015]) * 6 / 7)


def test_regional_factors_leave_the_nation_as_it_is(steps):
    people, rates = three_regions()
    factor = np.array([0.8, 1.0, 1.5])
    other = replace(rates, fertility=factor, mortality=rates.mortality * factor[:, None, None])
    same, differing = (project(people, each, steps).people for each in (rates, other))
    assert differing.sum(axis=0) == pytest.approx(same.sum(axis=0))
    assert differing[2, :, 0].sum() > 1.4 * same[2, :, 0].sum()


def test_moves_and_fertility_are_recovered_from_two_censuses(steps):
    people, guess = three_regions(rate=0.05)
    true_moves = guess.moves.copy()
    true_moves[:, 4, :, 1] *= 1.3
    true_moves[:, 4, 1, :] /= 1.3
    truth = replace(guess, moves=true_moves, fertility=np.array([1.0, 1.0, 1.2]))
    end = by_band(project(people, truth, steps).people)
    fitted = moves.fit_to_cohorts(guess, people, end, steps)
    nets = [arrivals(end, each.moves) - departures(end, each.moves) for each in (fitted, truth)]
    assert nets[0][1, :, 4] == pytest.approx(nets[1][1, :, 4], rel=0.05)
    # Two censuses cannot quite tell births from the moves of infants.
    assert fitted.fertility / fitted.fertility[0] == pytest.approx(truth.fertility, rel=0.02)


def test_gravity_finds_places_on_a_map_through_noise():
    random = np.random.default_rng(1)
    places, mass = random.uniform(0, 10, (25, 2)), random.uniform(20, 100, 25)
    far = ((places[:, None] - places) ** 2).sum(axis=2) + 1
    truth = np.outer(mass, mass) / far * (1 - np.eye(25))
    counted = random.poisson(truth).astype(float)
    fitted = fit_gravity(counted)
    assert fitted.sum(axis=1) == pytest.approx(counted.sum(axis=1))
    assert abs(fitted - truth).sum() < 0.75 * abs(counted - truth).sum()


def test_a_schedule_by_single_age_is_recovered_from_bands():
    def rate(age):
        young = np.exp(-0.12 * (age - 20) - np.exp(-0.5 * (age - 20))) * (age >= 18)
        return 0.003 + 0.02 * np.exp(-0.1 * age) + 0.2 * young

    people = 1e5 * (AGES < 95)
    found = fit_schedule(by_band(people * rate(AGES + 0.5)), people)
    assert found[20:80] == pytest.approx(rate(AGES[20:80]), rel=0.03)


def test_mortality_factors_agree_with_a_constant_hazard():
    # With a constant q, life expectancy at any age is 1/q - 1/2; odds of 1/4 doubled give q = 1/3.
    qx = np.where(np.arange(120) < 65, 0.002, 0.2)
    alive = (1 - 0.002) ** np.arange(66)
    e0 = (alive[:-1] * (1 - 0.001)).sum() + alive[-1] * 2.5
    assert factors.odds_factors(qx, e0, 2.5) == pytest.approx((1, 2), abs=0.01)


def test_people_agree_with_the_published_totals(shared):
    known = Known(shared, 2020)
    people, main = censuses.people(known, 2020), censuses.of_year(known, "census_2020_main", 2020)
    assert people.sum(axis=(1, 2)) == pytest.approx(main["population"].to_numpy())
    old = people[..., censuses.OLD].sum(axis=(1, 2))
    assert old == pytest.approx(main["pop_65plus_imputed"].to_numpy(), rel=1e-3)
    assert censuses.people(known, 2010)[NAMES.index("Akita")].sum() == pytest.approx(1_085_997)


def test_fertility_agrees_with_the_registered_rates_that_it_never_saw(shared):
    tfr = censuses.of_year(Known(shared, 2020), "vital_statistics", 2018)["tfr"].to_numpy()
    found = table(FOLDER / "prefectures-2020/factors.csv")["fertility"]
    assert np.corrcoef(found, tfr)[0, 1] > 0.9


@pytest.mark.parametrize("year", [2010, 2020])
def test_the_shipped_files_are_what_the_statistics_give(origins, year):
    origin = origins[year]
    # These take minutes of simulation.
    simulated = table(FOLDER / f"prefectures-{year}/factors.csv")[list(FITTED)]
    texts = sheets.of_origin(origin, {name: simulated[name].to_numpy() for name in FITTED})
    texts = {f"prefectures-{year}/{name}": text for name, text in texts.items()}
    for name, text in (texts | {"movers": sheets.schedule(origin.schedule)}).items():
        found, stored = table(text), table(FOLDER / f"{name}.csv")
        if name.endswith("flows"):
            # The optimiser stops at a slightly different place on each platform.
            assert (
                abs(found["migrants"] - stored["migrants"]).sum() < 0.02 * found["migrants"].sum()
            )
        else:
            pd.testing.assert_frame_equal(found, stored, rtol=0.01, atol=0.02, obj=name)


def test_the_back_test_is_the_same_whatever_happened_later(shared, origins, tmp_path):
    for folder in ("official", "prefectures", "user-files"):
        (tmp_path / folder).mkdir()
    for path in (*shared.glob("official/*.csv"), *shared.glob("prefectures/*.csv")):
        rows = pd.read_csv(path, dtype=str)
        if "year" in rows:
            earlier = rows[rows["year"].astype(int) <= 2010]
            earlier.to_csv(tmp_path / path.relative_to(shared), index=False)
    series = "user-files/estat_census_prefectures.csv"
    lines = (shared / series).read_bytes().splitlines(keepends=True)
    (tmp_path / series).write_bytes(b"".join(line for line in lines if b",27,2015," not in line))
    blind = Origin(Known(tmp_path, 2010), 2010, origins[2010].schedule)
    assert sheets.of_origin(blind, {}) == sheets.of_origin(origins[2010], {})


@pytest.mark.parametrize("case", ["standard", "ipss_2023"])
def test_the_nation_has_the_assumptions_of_japan_2020(case):
    ours, theirs = (load_run(run).cases[case].flat() for run in ("prefectures-2020", "japan-2020"))
    differing = {key for key in ours if ours[key] != theirs[key]}
    assert {key.split(".")[0] for key in differing} == {"regions", "persons", "until"}


def test_household_factors_are_found_where_trials_are_clear_and_held_back_where_noisy():
    people = np.repeat([1e6, 1.0], 10)
    truth = np.tile([[0.4, -0.2], [-0.4, 0.2]], (10, 1))
    response = np.array([[0.2, 0.05, 0.0], [0.1, -0.1, 0.3]])

    def trial(logs, seed):
        noise = np.random.default_rng(seed).normal(size=(20, 3)) / np.sqrt(people)[:, None]
        return (truth - logs) @ response + noise

    found = solve(trial, np.zeros((20, 2)), people, np.full(3, 1e-3), np.full(2, 0.3))
    assert found[:10] == pytest.approx(truth[:10], abs=0.01)
    assert abs(found[10:]).mean() < 0.15
