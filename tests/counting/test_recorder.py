import numpy as np
import pytest
from numpy.testing import assert_array_equal

from inahsim.codes import AGE_LIMIT, FEMALE, FLOW_DESTINATIONS, MARRIED, OLD_AGE
from inahsim.events.step import EVENT_SHAPES
from tests.counting.balances import BALANCES
from tests.engine.making import EVERYTHING, by_age, by_sex, changed, japan, run, schedule, start_of
from tests.population.making import random_town


@pytest.fixture(scope="module", params=["paper", "everything", "fifty people", "extinction"])
def counts(request):
    if request.param == "paper":
        return run(japan(), schedule())
    if request.param == "everything":
        return run(japan(), schedule(EVERYTHING))
    if request.param == "fifty people":
        return run(start_of(random_town(50, 1), blocks_per_base=2), schedule(EVERYTHING))
    counts = run(start_of(random_town(50, 1)), schedule({"until": 2200, "fertility.tfr": 0.1}))
    assert not counts["people"][-1].any()
    return counts


@pytest.mark.parametrize("balance", BALANCES)
def test_counts_balance_exactly_in_every_year(counts, balance):
    balance(counts)


def test_the_base_year_has_no_events_and_no_stock_holds_the_dead(counts):
    assert not any(counts[name][0].any() for name in (*EVENT_SHAPES, "household_changes"))
    for name in ("people", "care", "living", "members", "with_parent", "heads", "kin"):
        assert not counts[name][:, :, AGE_LIMIT:].any()
    assert all(values.dtype == np.int64 and values.min() >= 0 for values in counts.values())


def test_the_flows_to_death_are_the_deaths_of_last_years_old(counts):
    deaths = counts["deaths"][:, :, OLD_AGE + 1 :].sum(axis=(1, 2))
    assert_array_equal(counts["flows"][..., FLOW_DESTINATIONS.index("dead")].sum(axis=1), deaths)


def test_where_nobody_dies_couples_change_by_marriages_less_divorces():
    rates = schedule({"until": 2015})
    safe = {"death__probability": by_sex(by_age(1.0, AGE_LIMIT, AGE_LIMIT))}
    counts = run(japan(), changed(rates, steps=[changed(step, **safe) for step in rates.steps]))
    wives = counts["people"][:, FEMALE, :, MARRIED]
    change = counts["marriages"][:, FEMALE].sum(axis=-1) - counts["divorces"]
    assert counts["divorces"][1:].sum(axis=1).all()
    assert_array_equal(wives[1:], np.roll(wives[:-1], 1, axis=1) + change[1:])
