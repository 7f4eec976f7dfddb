"""The identities that a replicate's counts meet exactly, given tables in every year."""

import numpy as np
from numpy.testing import assert_array_equal

from inahsim.codes import FEMALE, MALE, NEVER_MARRIED, OLD_AGE


def a_year_older(stock):
    """Last year's [year, sex, age], at this year's ages."""
    return np.roll(stock[:-1], 1, axis=2)


def people_balance(counts):
    people = counts["people"].sum(axis=-1)
    expected = a_year_older(people)
    expected[:, :, 0] += counts["newborns"][1:]
    expected += (counts["arrivals"] - counts["deaths"] - counts["departures"])[1:]
    assert_array_equal(people[1:], expected)
    assert_array_equal(counts["births"].sum(axis=(1, 2)), counts["newborns"].sum(axis=1))
    for name in ("care", "living", "members"):
        assert_array_equal(counts[name].reshape(*people.shape, -1).sum(axis=-1), people)


def marriages_balance(counts):
    married, weddings = counts["people"][..., 1].sum(axis=2), counts["marriages"].sum(axis=(2, 3))
    assert_array_equal(married[:, MALE], married[:, FEMALE])
    assert_array_equal(weddings[:, MALE], weddings[:, FEMALE])
    # The never married fall by first marriages, and otherwise only by death or departure.
    single = counts["people"][..., NEVER_MARRIED]
    lost = a_year_older(single) - counts["marriages"][1:, ..., 0] - single[1:]
    lost[:, :, 0] += counts["newborns"][1:]
    assert (lost >= -counts["arrivals"][1:]).all()
    assert (lost <= (counts["deaths"] + counts["departures"])[1:]).all()


def households_balance(counts):
    households, (formed, dissolved) = counts["households"][:, 0], counts["household_changes"].T
    assert_array_equal(np.diff(households), (formed - dissolved)[1:])
    by_type = counts["household_sizes"].sum(axis=-1)
    assert_array_equal(by_type.sum(axis=-1), households)
    assert_array_equal(counts["heads"].sum(axis=(1, 2)), by_type)
    assert_array_equal(counts["members"].sum(axis=(1, 2))[:, :2], by_type[:, :2] * [1, 2])


def flows_balance(counts):
    old, flows = counts["living"][:, :, OLD_AGE:].sum(axis=(1, 2, 4)), counts["flows"]
    assert_array_equal(flows[1:, :8].sum(axis=2), old[:-1])
    assert_array_equal(flows[1:, :, :8].sum(axis=1), old[1:])
    assert not flows[0].any()


BALANCES = people_balance, marriages_balance, households_balance, flows_balance
