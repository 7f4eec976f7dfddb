import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from inahsim.errors import InputError
from inahsim.tables import Cube, catalogue, tabulate
from inahsim.tables.layout import CostBasis
from tests.tables.counts import FLAT, add_people, empty_counts, layout_of, random_counts

LAYOUT = layout_of(
    range(2010, 2016),
    table_years=(2010, 2013, 2015),
    households=4e5,
    costs=CostBasis(FLAT, FLAT, 3, 2, 2, 1),
    attributes={"work": ("yes", "no")},
)


def test_the_catalogue_describes_what_is_made():
    tables = tabulate(random_counts(LAYOUT, 1), LAYOUT)
    assert list(tables) == [*catalogue.TABLES, "attribute_work"]
    named_by_run = {"care_states": ("0", "1", "2", "3"), "attribute_work": ("yes", "no")}
    for name, cube in tables.items():
        entry = catalogue.describe(name)
        assert tuple(cube.axes) == ("year", *entry.dimensions, "item")
        assert cube.axes["item"] == (tuple(entry.units) or named_by_run[name])
        yearly = name in ("population", "events")
        assert cube.axes["year"] == (LAYOUT.years if yearly else LAYOUT.table_years)


@pytest.mark.parametrize("seed", range(3))
def test_only_amounts_follow_the_size_of_the_real_population(seed):
    counts = random_counts(LAYOUT, seed)
    doubled = tabulate(counts, replace(LAYOUT, people=2e6, households=8e5))
    for name, cube in tabulate(counts, LAYOUT).items():
        units = [catalogue.describe(name).unit(item) for item in cube.axes["item"]]
        factors = 1 + np.isin(units, ["millions", "thousands"])
        assert np.isfinite(cube.values[1:]).all(), name
        np.testing.assert_allclose(doubled[name].values, cube.values * factors, err_msg=name)


@pytest.mark.parametrize("seed", range(3))
def test_no_table_follows_the_number_of_records(seed):
    counts = random_counts(LAYOUT, seed)
    larger = tabulate({name: array * 1_000_000 for name, array in counts.items()}, LAYOUT)
    for name, cube in tabulate(counts, LAYOUT).items():
        np.testing.assert_allclose(larger[name].values, cube.values, err_msg=name)


def test_a_years_tables_do_not_depend_on_the_other_table_years():
    full = replace(LAYOUT, table_years=LAYOUT.years)
    counts = random_counts(full, 1)
    shapes = {name: array.shape for name, array in empty_counts(LAYOUT).items()}
    fewer = {k: v if v.shape == shapes[k] else v[[0, 3, 5]] for k, v in counts.items()}
    expected = tabulate(counts, full)
    for name, cube in tabulate(fewer, LAYOUT).items():
        np.testing.assert_array_equal(cube.pick(year=2013), expected[name].pick(year=2013))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("men", [0, 1])
def test_extinction_gives_nothing_or_nan_without_a_warning(men):
    counts = empty_counts(LAYOUT)
    add_people(counts, 0, 0, 80, men)
    for name, cube in tabulate(counts, LAYOUT).items():
        for item in cube.axes["item"]:
            values = cube.pick(year=2015, item=item)
            amount = catalogue.describe(name).unit(item) in ("millions", "thousands")
            assert np.all(np.isnan(values) | (amount & (values == 0))), (name, item)


def test_counts_are_left_as_they_were():
    counts = random_counts(LAYOUT, 1)
    tabulate(counts, LAYOUT)
    np.testing.assert_equal(counts, random_counts(LAYOUT, 1))


def test_an_unknown_table_is_refused():
    with pytest.raises(InputError, match=r"no table 'cost'.*costs"):
        catalogue.describe("cost")


def test_a_cube_refuses_values_that_do_not_fit_its_axes():
    with pytest.raises(ValueError, match="shape"):
        Cube({"year": (2010,), "item": ("a", "b")}, np.zeros((1, 3)))


def test_the_reference_defines_every_item():
    page = (Path(__file__).parents[2] / "docs/reference/tables.md").read_text(encoding="utf-8")
    sections = dict(re.findall(r"^### `(\w+)`\n(.*?)(?=^#|\Z)", page, re.MULTILINE | re.DOTALL))
    for name, entry in catalogue.TABLES.items():
        assert [item for item in entry.units if f"`{item}`" not in sections[name]] == [], name
