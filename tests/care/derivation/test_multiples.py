import numpy as np
import pandas as pd
import pytest

from inahsim import care
from inahsim.care.made_up import PUBLISHED
from inahsim.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::inahsim.errors.InputWarning")


@pytest.fixture(scope="module")
def recipients():
    levels = pd.read_csv(PUBLISHED / "fukawa_2015_levels_thousands.csv")
    return levels.assign(population=levels["total"], deaths=0.02 * levels["total"])


def test_multiples_hold_where_they_are_given_and_keep_the_mortality(recipients):
    result = care.derive(recipients, death_multiples={"85+": (1, 2, 2), "male 65-69": (2, 3, 5)})
    deaths = result.table["to_dead"].to_numpy().reshape(14, 4)
    np.testing.assert_allclose(
        (deaths / deaths[:, :1])[[0, 7, 3, 4, 13], 1:],
        [[2, 3, 5], [4, 8, 16], [2.5, 5, 8], [1, 2, 2], [1, 2, 2]],
    )
    shares = result.levels.filter(like="pct_").to_numpy() / 100
    np.testing.assert_allclose((shares * deaths).sum(axis=1), result.levels["qx"])


@pytest.mark.parametrize(
    ("given", "message"),
    [({"all": (1, 2)}, "three numbers"), ({"67-69": (1, 2, 3)}, "whole bands")],
)
def test_faults_are_named(recipients, given, message):
    with pytest.raises(InputError, match=message):
        care.derive(recipients, death_multiples=given)
