"""Whole runs with regions: their invariants, their sums, and what must not change them."""

import numpy as np
import pytest

from inahsim import codes
from inahsim.engine.step import Step
from inahsim.engine.year import advance
from inahsim.events.order import EVENTS
from inahsim.events.step import event_shapes
from inahsim.population.ageing import grow_older
from inahsim.population.compaction import compact
from inahsim.population.invariants import find_faults
from inahsim.population.regions import divide_into_regions
from inahsim.rates.regions.areas import FACTORS
from inahsim.rates.step import RegionalRates, TieRates
from tests.engine import making
from tests.engine.regional import by_region, census, copies, moves, prepared
from tests.population import plain
from tests.population.making import random_town, shuffled

RECORDS_PER_PERSON = 1e-5


def wild_years(regions, seed, years=20):
    """Any factors, many moves, and every third year a tie to anything."""
    chance, rates = (
        np.random.default_rng(seed),
        making.schedule(making.EVERYTHING | {"until": 2010 + years}),
    )
    for number, each in enumerate(rates.steps):
        to = chance.random((2, 18, regions, regions)) * (1 - np.eye(regions))
        own = RegionalRates(
            factors={name: chance.uniform(0.2, 3, regions) for name in FACTORS},
            mortality=chance.uniform(0.2, 3, (regions, 2, 128)),
            immigrants=chance.dirichlet(np.ones(regions)),
            leaving=chance.uniform(0, 0.4, (regions, 2, 128)),
            destinations=to / to.sum(axis=-1, keepdims=True),
            people=chance.uniform(1, 3, regions),
            mobility=float(chance.choice([0, 1, 3])),
            marry_elsewhere=2.0,
        )
        areas = regions if seed % 2 else 1
        people = chance.uniform(0, 80 / areas, (areas, 2, 4)) / RECORDS_PER_PERSON
        tie = TieRates(np.array([0, 15, 40, 65]), people, 2 - number % 3)
        yield making.changed(each, regions=own, tie=tie), rates.care_states


def step_of(rates, states, seed):
    log = {name: np.zeros(shape, np.int64) for name, shape in event_shapes(rates).items()}
    return Step(rates, states, seed, RECORDS_PER_PERSON, log)


def town_in_regions(regions, seed):
    pop = random_town(300, seed)
    of_homes = np.random.default_rng(seed).integers(regions, size=pop.n_households).astype(np.uint8)
    divide_into_regions(pop, regions, of_homes[pop.household[pop.first_living : pop.n_people]])
    return pop


@pytest.mark.parametrize(("regions", "seed"), [(2, 0), (3, 1), (20, 2), (20, 3)])
def test_every_event_keeps_the_invariants(regions, seed):
    pop = town_in_regions(regions, seed)
    for rates, states in wild_years(regions, seed):
        step, before = step_of(rates, states, seed), pop.by_region.sum(axis=(1, 2))
        grow_older(pop)
        for event in EVENTS:
            event(pop, step)
            assert find_faults(pop) == [], (rates.year, event.__name__)
        log = {
            name: each.reshape(regions, -1).sum(axis=1)
            for name, each in step.log.items()
            if "/" in name
        }
        flows, tie = pop.flows.reshape(regions, regions), step.log["tie"].sum(axis=(1, 2))
        gained = log["regions/births"] + log["regions/arrivals"] + flows.sum(axis=0) + tie[:, 0]
        lost = log["regions/deaths"] + log["regions/departures"] + flows.sum(axis=1) + tie[:, 1]
        assert np.array_equal(pop.by_region.sum(axis=(1, 2)), before + gained - lost)
        assert not flows.diagonal().any()


@pytest.mark.parametrize(("regions", "seed"), [(3, 1), (3, 2), (20, 3)])
def test_neither_the_order_of_records_nor_compaction_changes_anything(regions, seed):
    def regions_of(pop):
        living = pop.age[: pop.n_people] <= codes.AGE_LIMIT
        return dict(
            zip(pop.key[: pop.n_people][living], pop.region[: pop.n_people][living], strict=True)
        )

    pop = town_in_regions(regions, seed)
    other = pop.copy()
    for year, (rates, states) in enumerate(wild_years(regions, seed)):
        other = shuffled(other, year)
        if year % 2:
            compact(other)
        for each in (pop, other):
            advance(each, step_of(rates, states, seed))
    assert plain.portrait(other) == plain.portrait(pop)
    assert regions_of(other) == regions_of(pop)


@pytest.fixture(scope="module")
def two_blocks(tmp_path_factory):
    given = making.EVERYTHING | copies(2) | {"initpop.market_persons": making.PERSONS}
    files = {"moves": moves(census(), [30, 20, 12]), "factors": by_region(fertility=[1.2, 1, 0.9])}
    start, rates = prepared(tmp_path_factory.mktemp("regions"), given, **files)
    assert start.blocks == 2
    return start, rates, making.run(start, rates)


def test_the_regions_sum_to_the_nation_exactly(two_blocks):
    counts = two_blocks[2]
    regions = {
        n.removeprefix("regions/"): v.sum(axis=1) for n, v in counts.items() if "regions/" in n
    }
    in_bands = {"marital": counts["people"]} | {
        n: counts[n] for n in ("living", "with_parent", "members", "heads", "kin")
    }
    nation = {
        name: np.add.reduceat(each, codes.REGIONAL_AGES, axis=2) for name, each in in_bands.items()
    }
    nation |= {
        name: counts[name] for name in ("households", "household_sizes", "newborns", "deaths")
    }
    nation |= {name: counts[name].sum(axis=-1) for name in ("people", "births", "divorces")}
    nation |= {name: counts[name].sum(axis=(1, 2)) for name in ("arrivals", "departures")}
    nation["care"] = counts["care"][:, :, codes.OLD_AGE :]
    nation["marriages"] = counts["marriages"][:, codes.FEMALE].sum(axis=(1, 2))
    assert [name for name in nation if not np.array_equal(regions[name], nation[name])] == []
    assert np.array_equal(regions["moves"][..., 0], regions["moves"][..., 1])
    assert regions["moves"].sum() > 10_000


def test_neither_threads_nor_resuming_change_anything(two_blocks, tmp_path):
    start, rates, counts = two_blocks
    making.assert_same(making.run(start, rates, threads=2), counts)
    done = []

    def stop_midway(share):
        done.append(share)
        if len(done) == 14:
            raise KeyboardInterrupt

    options = {"checkpoints": tmp_path, "checkpoint_seconds": 0}
    with pytest.raises(KeyboardInterrupt):
        making.run(start, rates, progress=stop_midway, **options)
    making.assert_same(making.run(start, rates, **options), counts)
