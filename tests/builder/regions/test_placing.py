import numpy as np
import pytest

from inahsim import codes
from inahsim.builder.regions.placing import nearness
from inahsim.builder.start import plan_start
from inahsim.errors import InputError, InputWarning
from inahsim.population.households import classify_all
from inahsim.population.invariants import find_faults
from inahsim.rates.regions.reading import read_regions
from tests.engine import making
from tests.engine.regional import (
    SHARES,
    STARTS,
    by_region,
    census,
    copies,
    moves,
    overrides,
    prepared,
)
from tests.population import plain
from tests.rates.regions.regional import tidy


def living(pop):
    return np.flatnonzero(pop.age[: pop.n_people] <= codes.AGE_LIMIT)


def apart(pop):
    """Of the adults who do not live with their mother, the share in another region."""
    people = living(pop)
    mothers = pop.mother[people]
    own = (pop.age[mothers] <= codes.AGE_LIMIT) & (pop.household[mothers] != pop.household[people])
    return (pop.region[people] != pop.region[mothers])[own].mean()


def test_each_region_gets_its_ages_and_the_nation_stays_as_built(tmp_path):
    people = census(ageing=0.5)
    start, _ = prepared(tmp_path, people=tidy(population=people))
    pop = start.block(0)
    placed = np.add.reduceat(pop.by_region, STARTS, axis=-1) * start.people_per_record
    assert find_faults(pop) == []
    assert placed.sum(axis=(1, 2)) == pytest.approx(people.sum(axis=(1, 2)), rel=0.002)
    assert placed == pytest.approx(people, rel=0.1, abs=10 * start.people_per_record)
    assert plain.portrait(pop) == plain.portrait(making.japan().block(0))


def test_each_region_gets_its_households(tmp_path):
    nation = making.japan()
    base = nation.bases[0]
    kinds = np.minimum(base.kind[base.size > 0], 4)
    types = np.tile(np.bincount(kinds) / len(kinds), (3, 1))
    households = nation.households * SHARES * [1.1, 1.1, 0.9333]
    # More live alone in the first region and fewer in the second, so the nation's share holds.
    types[:2, [0, 2]] += [[0.09, -0.09], [-0.03, 0.03]]
    names = ("one_person", "couple_only", "couple_and_children", "single_parent", "other")
    areas = by_region(households=households, **dict(zip(names, 100 * types.T, strict=True)))
    pop = prepared(tmp_path, areas=areas)[0].block(0)
    classify_all(pop)
    homes = np.flatnonzero(pop.size)
    placed = np.zeros((3, 5))
    np.add.at(placed, (pop.region[pop.first_member[homes]], np.minimum(pop.kind[homes], 4)), 1)
    assert placed.sum(axis=1) / placed.sum() == pytest.approx(
        households / households.sum(), rel=0.005
    )
    assert placed / placed.sum(axis=1, keepdims=True) == pytest.approx(types, abs=0.005)


def test_each_region_gets_its_marital_status(tmp_path):
    base = making.japan().bases[0]
    statuses = np.add.reduceat(base.by_marital, STARTS, axis=-1)
    single = np.tile(100 * statuses[codes.NEVER_MARRIED] / statuses.sum(axis=0), (3, 1, 1))
    single[:2, :, 6:8] += np.array([12, -4])[:, None, None]
    pop = prepared(tmp_path, marital=tidy(never_married=single))[0].block(0)
    people = living(pop)
    thirties = people[pop.age[people] // 10 == 3]
    never = pop.marital[thirties] == codes.NEVER_MARRIED
    shares = [100 * never[pop.region[thirties] == region].mean() for region in range(3)]
    assert shares == pytest.approx(single[:, :, 6:8].mean(axis=(1, 2)), abs=1.5)


def test_nearness_of_two_regions_is_the_closed_form(tmp_path):
    names, people = ("A", "B"), census([0.25, 0.75])
    files = {
        "people": tidy(names, population=people),
        "moves": moves(people, [30, 10], names=names),
    }
    regions = read_regions(making.settings(overrides(tmp_path, **files)))
    mixed = 1 - np.exp(-(0.03 + 0.01) * 20)
    expected = [[(1 - 0.75 * mixed) / 0.25, mixed], [mixed, (1 - 0.25 * mixed) / 0.75]]
    assert nearness(regions, 20) == pytest.approx(np.array(expected), rel=0.02)


@pytest.mark.parametrize("years", [15, 50])
def test_kin_are_as_far_apart_as_so_many_years_of_moves_leave_them(tmp_path, years):
    # Each year 2% of people choose their region anew, in proportion to its size.
    flows = moves(census(), 20 * (1 - SHARES))
    start, _ = prepared(tmp_path, {"regions.years_apart": years}, moves=flows)
    expected = (1 - np.exp(-0.02 * years)) * (1 - (SHARES**2).sum())
    assert apart(start.block(0)) == pytest.approx(expected, abs=0.035)


def test_an_old_region_does_not_get_the_childless(tmp_path):
    pop = prepared(tmp_path, people=tidy(population=census(ageing=0.6)))[0].block(0)
    people = living(pop)
    children = np.bincount(np.r_[pop.father[people], pop.mother[people]], minlength=pop.n_people)
    old = people[pop.age[people] >= codes.OLD_AGE]
    means = [children[old[pop.region[old] == region]].mean() for region in range(3)]
    assert means == pytest.approx([children[old].mean()] * 3, abs=0.08)


def test_copies_are_placed_in_different_ways(tmp_path):
    start, _ = prepared(tmp_path, copies(2))
    pop = start.block(0)
    first, second = np.split(pop.region[pop.first_living : pop.n_people], 2)
    assert find_faults(pop) == []
    assert (first != second).mean() == pytest.approx(1 - (SHARES**2).sum(), abs=0.05)


def test_a_region_too_small_is_named_before_anything_is_built(tmp_path):
    tiny = overrides(tmp_path, people=tidy(population=census([0.0009, 0.3, 0.6991])))
    with pytest.raises(InputError, match=r"too few simulated people in North \(3\d\).*5\d,000"):
        plan_start(making.settings(tiny))
    with pytest.warns(InputWarning, match=r"few simulated people in North \(8\d\)"):
        plan_start(making.settings(tiny | {"persons": 95_000}))


def test_regions_that_are_not_the_whole_are_refused(tmp_path):
    part = overrides(tmp_path, people=tidy(population=census() / 2))
    with pytest.raises(InputError, match=r"the regions hold 64,0\d\d,\d\d\d people"):
        plan_start(making.settings(part))
