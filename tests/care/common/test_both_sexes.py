import numpy as np
import pandas as pd
import pytest

from inahsim.care.common.cohorts import both_sexes
from inahsim.care.common.mortality import LifeTable
from inahsim.care.common.table import CareTable
from tests.care.tables import frame


def test_the_life_table_of_both_sexes_has_their_survivors_together():
    tables = pd.concat(
        pd.DataFrame({"sex": sex, "age": range(65, 110), "qx": qx})
        for sex, qx in (("male", 0.2), ("female", 0.1))
    )
    survivors = LifeTable.of_sex(tables, "all", needed_from=65).survivors
    assert survivors[75] == pytest.approx((1.05 * 0.8**10 + 0.9**10) / 2.05)


def test_a_care_table_of_both_sexes_weights_each_by_its_years():
    table = frame("sex,from,to_none,to_dead\nmale,none,0.5,0.5\nfemale,none,0.75,0.25")
    # Two deaths in 2 + 4 years.
    np.testing.assert_allclose(both_sexes(CareTable.of(table)).moves[0, 0, 0], [2 / 3, 1 / 3], 1e-6)
