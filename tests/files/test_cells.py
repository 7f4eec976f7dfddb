from datetime import date

import numpy as np
import pytest

from inahsim.errors import InputError
from inahsim.files import age_bounds, parse_number
from inahsim.files.ages import split_counts
from inahsim.files.dates import parse_date, year_named
from inahsim.files.numbers import find_unit
from inahsim.files.words import CellError


@pytest.mark.parametrize(
    ("texts", "value"),
    [
        (["1,234,567", "1.234.567", "1 234 567", "１，２３４，５６７人", "1.234567E+06"], 1234567),
        (["0.123", "0,123", "12.3%", "123‰", ".123", "＋０．１２３"], 0.123),
        (["△1.5", "▲ 1.5", "−1.5", "-1,5"], -1.5),
    ],
)
def test_numbers(texts, value):
    assert [parse_number(text) for text in texts] == [value] * len(texts)


@pytest.mark.parametrize("text", ["", "1,234", "nan", "inf", "1e999", "1_000", "1,23,4", "1 2"])
def test_not_numbers(text):
    with pytest.raises(InputError):
        parse_number(text)


@pytest.mark.parametrize(
    ("header", "power"),
    [
        ("死亡率（人口10万対）", -5),
        ("rate per 100,000", -5),
        ("divorce_per_1000_married", -3),
        ("出生率【人口千対】", -3),
        ("share (%)", -2),
        ("人口（1,000人）", 3),
        ("population_thousands", 3),
        ("人口（万人）", 4),
        ("人口（百万人）", 6),
    ],
)
def test_units(header, power):
    assert find_unit(header)[0].power == power


@pytest.mark.parametrize(
    ("labels", "bounds"),
    [
        (["65", "６５歳", "65.0", "age 65", "Y65", "6.5E+01", "満65才"], (65, 65)),
        (["0～4歳", " 0～ 4", "0 to 4", "00-04", "under 5", "<5", "5歳未満", "4歳以下"], (0, 4)),
        (["65歳以上70歳未満", "[65,70)", "65–69 years", "65歳～69歳", "65_69"], (65, 69)),
        (["85歳以上", "85+", "85 and over", "85-", "85～", "≥85", "Y_GE85"], (85, None)),
        (["12-"], (0, 12)),
        (["総数", "Total", "all ages"], (0, None)),
    ],
)
def test_ages(labels, bounds):
    assert [age_bounds(label) for label in labels] == [bounds] * len(labels)


@pytest.mark.parametrize("label", ["", "-1", "69-65", "6.5", "999", "<0", "6 5", "old"])
def test_not_ages(label):
    with pytest.raises(InputError):
        age_bounds(label)


def test_years():
    texts = ["令和元年", "R1", "平成31年度", "2019年", "(3)令和元(2019)年", "FY2019", "2019 1)"]
    assert {year_named(text) for text in texts} == {2019}
    assert {year_named(text) for text in ["19", "平成22(2011)年", "H0", "2010-14"]} == {None}


def test_dates():
    texts = ["H22.10.1", "平成２２年１０月１日", "2010/10/1 0:00", "20101001", "4221001", "40452"]
    texts += ["1 Oct 2010", "October 1st, 2010", "2010-10-01T00:00:00Z", "1.10.2010"]
    assert {parse_date(text) for text in texts} == {date(2010, 10, 1)}
    for text in ("2010-02-30", "10/10/10", "2010-10", "9999-12-31", "2010"):
        with pytest.raises(CellError):
            parse_date(text)


def test_a_quadratic_is_split_exactly():
    counts = 3000 - 0.3 * (np.arange(60) - 10.0) ** 2
    edges = [0, 1, 5, 10, 20, 30, 45, 60]
    assert split_counts(edges, np.add.reduceat(counts, edges[:-1])) == pytest.approx(counts)


def test_split_counts_keep_their_totals_and_are_never_negative():
    random = np.random.default_rng(1)
    for _ in range(100):
        size = random.integers(1, 12)
        edges = np.cumsum([0, *random.integers(1, 10, size)])
        totals = 10 ** random.uniform(-6, 9, size) * (random.random(size) < 0.8)
        counts = split_counts(edges, totals)
        assert counts.min() >= 0
        np.testing.assert_allclose(np.add.reduceat(counts, edges[:-1]), totals, rtol=1e-12)
