import json
import pickle
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from inahsim.errors import InputError
from inahsim.rates.schedule import make_schedule
from inahsim.settings import load_run
from inahsim.tables import Layout, make_layout, tabulate
from tests.tables.counts import random_counts


@pytest.fixture(scope="module")
def layout():
    overrides = {"until": 2022, "table_years": [2019]}
    settings = load_run("fukawa-2012", overrides).cases["tfr_1.7"]
    return make_layout(settings, make_schedule(settings), 128.06e6, None, {"仕事": ["有", "無"]})


def test_years_and_inputs_come_from_the_case(layout):
    assert layout.years == tuple(range(2010, 2023))
    assert layout.table_years == (2010, 2015, 2019, 2020, 2022)
    assert layout.births_per_woman[-1].sum() == approx(1.7)
    e0 = np.cumprod(1 - layout.death_probability[0], axis=1).sum(axis=1)
    assert e0 == approx([79.55, 86.30], abs=0.05)
    assert (layout.costs.medical_total, layout.costs.care_65) == (37.4, 7.36)


def test_a_stored_layout_gives_the_same_tables(layout):
    restored = Layout.from_json(layout.to_json())
    assert restored == layout == pickle.loads(pickle.dumps(layout))
    counts = random_counts(layout, 1)
    again = tabulate(counts, restored)
    for name, cube in tabulate(counts, layout).items():
        assert again[name].axes == cube.axes
        np.testing.assert_array_equal(again[name].values, cube.values)


def test_a_newer_format_is_refused(layout):
    newer = json.dumps(json.loads(layout.to_json()) | {"format": 2})
    with pytest.raises(InputError, match=r"format 2.*Upgrade"):
        Layout.from_json(newer)


def test_tables_are_made_without_numba_or_pandas():
    code = "import sys, inahsim.tables; print(sorted({'numba', 'pandas'} & set(sys.modules)))"
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)
    assert result.stdout.strip() == b"[]"
