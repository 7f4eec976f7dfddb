"""Regional rates and moves, against what their inputs imply."""

import numpy as np
import pytest

from inahsim import codes
from inahsim.engine.step import Step
from inahsim.events.marriage import marriage
from inahsim.population import verbs
from inahsim.population.arrays import INSTITUTION
from inahsim.population.invariants import find_faults
from inahsim.population.regions import divide_into_regions
from inahsim.rates.regions.yearly import by_size
from tests.engine import making
from tests.engine.regional import SHARES, STARTS, by_region, census, copies, moves, prepared
from tests.population.making import Town
from tests.rates.regions.regional import BANDS, NAMES, pairs, tidy

FACTORS = np.array([1.4, 1.0, 0.8])
RELATIVE = FACTORS / (FACTORS * SHARES).sum()


def first_year(folder, set=None, seeds=6, **files):
    """The counts over some seeds, with regions and without."""
    given = copies(5) | {"until": 2011} | (set or {})
    both = prepared(folder, given, **files), prepared(folder, given, people=None)
    runs = [[making.run(*each, seed) for seed in range(seeds)] for each in both]
    return [{name: sum(run[name] for run in each) for name in each[0]} for each in runs]


def per_head(counts, event):
    events = counts[f"regions/{event}"][1].reshape(3, -1).sum(axis=1)
    return events / events.sum() / SHARES


@pytest.mark.parametrize(
    ("factor", "event"),
    [("fertility", "births"), ("marriage", "marriages"), ("divorce", "divorces")],
)
def test_a_factor_shares_out_the_nations_events(tmp_path, factor, event):
    factors = by_region(**{factor: FACTORS})
    regional, national = first_year(tmp_path, {"divorce.factor": 4}, factors=factors)
    assert per_head(regional, event) == pytest.approx(RELATIVE, rel=0.09)
    assert regional[event].sum() == pytest.approx(national[event].sum(), rel=0.03)


def test_mortality_goes_by_its_own_factor_whatever_the_need_for_care(tmp_path):
    factors = by_region(mortality_male=FACTORS, mortality_female=FACTORS, care=FACTORS[::-1] ** 2)
    regional, national = first_year(tmp_path, factors=factors)
    assert per_head(regional, "deaths") == pytest.approx(RELATIVE, rel=0.09)
    assert regional["deaths"].sum() == pytest.approx(national["deaths"].sum(), rel=0.03)


def test_mortality_goes_by_its_own_factor_whatever_the_marital_statuses(tmp_path):
    statuses = np.add.reduceat(making.japan().bases[0].by_marital, STARTS, axis=-1)
    single = np.tile(100 * statuses[codes.NEVER_MARRIED] / statuses.sum(axis=0), (3, 1, 1))
    single[..., 8:] *= np.array([3, 1.3, 0.5])[:, None, None]
    risks = {f"marital_mortality.never_married_{sex}": {40: 8, 100: 1} for sex in codes.SEXES}
    given = copies(5) | risks | {"until": 2011}
    start, rates = prepared(tmp_path, given, marital=tidy(never_married=single))
    runs = [making.run(start, rates, seed) for seed in range(12)]
    deaths = np.mean([run["regions/deaths"][1].sum(axis=(1, 2)) for run in runs], axis=0)
    by_life_table = np.roll(runs[0]["regions/people"][0], 1, -1) * rates.steps[0].death.probability
    assert deaths == pytest.approx(by_life_table.sum(axis=(1, 2)), rel=0.07)


def test_the_need_for_care_stays_higher_where_its_onset_is(tmp_path):
    counts = making.run(
        *prepared(tmp_path, copies(5) | {"until": 2025}, factors=by_region(care=FACTORS))
    )
    old = counts["regions/living"][-1, :, :, codes.REGIONAL_AGES.index(65) :].sum(axis=(1, 2, 3))
    certified = old[:, codes.CERTIFIED :].sum(axis=1) / old.sum(axis=1)
    assert certified / (certified * SHARES).sum() == pytest.approx(RELATIVE, rel=0.15)


@pytest.mark.parametrize(
    ("factor", "move"),
    [
        *(("leaving_home", "left_home"), ("moving_out", "moved_out_married")),
        *(("moving_in", "moved_in_with_child"), ("institution", "entered_institution")),
    ],
)
def test_factors_on_household_moves_keep_the_nations_total(tmp_path, factor, move):
    factors = by_region(**{factor: [2.0, 1.0, 0.5]})
    regional, national = first_year(tmp_path, making.FURTHER_MOVES, seeds=3, factors=factors)
    own = codes.MOVES.index(move)
    assert regional["moves"][1, own] == pytest.approx(national["moves"][1, own], rel=0.06)
    assert not np.array_equal(regional["living"], national["living"])


def test_more_live_alone_where_more_leave_home(tmp_path):
    counts = making.run(*prepared(tmp_path, factors=by_region(leaving_home=[2.0, 1.0, 0.5])))
    young = slice(codes.REGIONAL_AGES.index(20), codes.REGIONAL_AGES.index(30))
    at_home = counts["regions/with_parent"][-1, :, :, young].sum(axis=(1, 2))
    shares = at_home / counts["regions/marital"][-1, :, :, young].sum(axis=(1, 2, 3))
    assert shares[0] + 0.05 < shares[1] < shares[2] - 0.05


def test_moves_meet_their_rates_by_origin_and_destination(tmp_path):
    flows = np.array([[0, 100, 500], [50, 0, 450], [150, 750, 0]]) * 1000
    start, rates = prepared(
        tmp_path, copies(5) | making.EVERYTHING | {"until": 2011}, flows=pairs(flows)
    )
    counts = [making.run(start, rates, seed) for seed in range(4)]
    moved = np.mean([each["regions/flows"][1] for each in counts], axis=0) * start.people_per_record
    assert moved.sum(axis=1) == pytest.approx(flows.sum(axis=1), rel=0.04)
    assert moved == pytest.approx(flows, rel=0.2)


def test_regions_grow_as_cohort_arithmetic_says(tmp_path):
    start, rates = prepared(
        tmp_path, copies(5) | {"until": 2030}, moves=moves(census(), [40, 20, 10], [1, 3, 1])
    )
    counts = making.run(start, rates)["regions/people"]
    # Those alive at the start, so that births play a part only in the regions' pull.
    people = counts[0].astype(float)
    for step, sizes in zip(rates.steps, counts.sum(axis=(2, 3)), strict=False):
        shares = by_size(step.regions.destinations, sizes, counts[0].sum(axis=(1, 2)))
        people = np.roll(people, 1, axis=-1) * (1 - step.death.probability)
        people[..., codes.AGE_LIMIT :] = 0
        leaving, band = people * step.regions.leaving, np.minimum(np.arange(128) // 5, 17)
        flows = np.einsum("osa,saod->odsa", leaving, shares[:, band])
        people += flows.sum(axis=0) - flows.sum(axis=1)
    bands = [20, 40, 65]
    simulated, expected = (
        np.add.reduceat(x.sum(axis=1), bands, axis=1) for x in (counts[-1], people)
    )
    assert expected[0].sum() < 0.75 * expected.sum() * SHARES[0]
    assert simulated == pytest.approx(expected, rel=0.04)


def test_a_shrinking_region_draws_fewer_from_the_rest_of_the_country(tmp_path):
    names, people = ("Small", "Rest"), census([0.05, 0.95])
    flows = pairs(np.array([[0, 400_000], [100_000, 0]]), names)
    start, rates = prepared(tmp_path, copies(5), people=tidy(names, population=people), flows=flows)
    counts = making.run(start, rates)
    sizes, into = counts["regions/people"].sum(axis=(2, 3))[:, 0], counts["regions/moved"][:, 0, 0]
    assert sizes[-2] < 0.75 * sizes[0]
    assert into[-2:].sum() / into[1:3].sum() == pytest.approx(
        sizes[-3:-1].sum() / sizes[:2].sum(), rel=0.15
    )


def test_without_moves_those_who_join_kin_leave_no_net_flow(tmp_path):
    counts = making.run(
        *prepared(
            tmp_path, copies(3) | making.FURTHER_MOVES, people=tidy(population=census(ageing=0.5))
        )
    )
    into, out = counts["regions/moved"].sum(axis=0).T
    assert (into > 500).all()
    assert into == pytest.approx(out, rel=0.03)


def test_the_old_who_join_their_children_leave_each_ages_net_flow_as_given(tmp_path):
    people = census(ageing=0.7)
    young = np.where(STARTS < 65, people, people / 100)
    files = {"people": tidy(population=people), "moves": moves(young, [60, 25, 15], [1, 1, 0.6])}
    start, rates = prepared(tmp_path, copies(5) | {"until": 2011}, **files)
    counts = sum(making.run(start, rates, seed)["regions/moves"][1] for seed in range(4))
    into, out = counts[0, :, codes.REGIONAL_AGES.index(65) :].sum(axis=(0, 1))
    given = files["moves"]
    given = given[(given["region"] == NAMES[0]) & given["age"].isin(BANDS[13:])]
    given_in, given_out = (
        4 * given[name].sum() / start.people_per_record for name in ("in_migrants", "out_migrants")
    )
    assert out > 3 * given_out
    # Not all come the other way: an old couple needs room among both sexes' moves.
    assert into - out == pytest.approx(given_in - given_out, abs=0.35 * out)


def test_immigrants_settle_by_their_shares(tmp_path):
    areas = by_region(immigrants=[6, 1, 3])
    counts = making.run(*prepared(tmp_path, {"migration.net": 2e6, "until": 2020}, areas=areas))
    arrivals = counts["regions/arrivals"].sum(axis=0)
    assert arrivals / arrivals.sum() == pytest.approx([0.6, 0.1, 0.3], abs=0.03)


def test_a_tiny_region_marries_at_home_and_with_the_nations_age_gaps(tmp_path):
    people = census([0.005, 0.295, 0.7])
    files = {"people": tidy(population=people), "moves": moves(people, [20, 14, 6])}
    start, rates = prepared(tmp_path, copies(10), **files)
    before, gaps, at_home, regions = start.block(0), [], [], []
    for seed in range(40):
        pop = before.copy()
        marriage(pop, Step(rates.steps[0], rates.care_states, seed))
        husbands, wives = (c[before.n_couples : pop.n_couples] for c in (pop.husband, pop.wife))
        gaps.append(pop.age[husbands] - pop.age[wives])
        at_home.append(before.region[husbands] == before.region[wives])
        regions.append(before.region[wives])
    gaps, at_home, tiny = (
        np.concatenate(gaps),
        np.concatenate(at_home),
        np.concatenate(regions) == 0,
    )
    assert tiny.sum() > 300
    assert at_home[tiny].mean() > 0.75
    assert gaps[tiny].mean() == pytest.approx(gaps.mean(), abs=0.7)
    assert gaps[tiny].std() == pytest.approx(gaps.std(), rel=0.15)


def test_joining_a_household_is_a_move_to_its_region():
    town = Town()
    host, guest = town.person(codes.MALE, 50), town.person(codes.FEMALE, 80)
    pop = town.pop
    divide_into_regions(pop, 3, np.array([2, 1], np.uint8))
    verbs.move_to(pop, guest, INSTITUTION)
    assert (pop.region[guest], pop.flows.sum()) == (1, 0)
    verbs.move_to(pop, guest, int(pop.household[host]))
    assert (pop.region[guest], pop.flows.reshape(3, 3)[1, 2], pop.flows.sum()) == (2, 1, 1)
    assert pop.moved_out[1, codes.FEMALE, 80] == pop.moved_in[2, codes.FEMALE, 80] == 1
    assert find_faults(pop) == []
    pop.region[guest] = 0
    assert "a household lies in two regions" in find_faults(pop)[0]
