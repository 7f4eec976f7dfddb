"""Against a made-up nation's known table. benchmarks/care_calibration.py has more cases."""

import numpy as np
import pytest

from benchmarks.care_calibration import TOWN, baby_boom, truth_of
from inahsim import care
from inahsim.care.common.table import CareTable
from inahsim.care.made_up.nation import made_up_nation, slow_wave
from inahsim.errors import InputWarning

MEN = TOWN.frame().query("sex == 'male'")


def errors(truth, open_age, cohorts=slow_wave, years=range(2012, 2016), penalty=1e-5):
    nation = made_up_nation(truth, open_age, cohorts)
    stocks = nation["stocks"][nation["stocks"]["year"].isin(years)]
    result = care.calibrate(MEN, stocks, life_table=nation["life_table"], penalty=penalty)
    tables = TOWN, CareTable.of(result.table)
    return *(np.abs(t.moves[0] - truth.moves[0]).max(axis=(1, 2)) for t in tables), result


@pytest.mark.parametrize(
    ("open_age", "cohorts"), [(85, slow_wave), (90, baby_boom), (95, slow_wave)]
)
def test_every_band_comes_nearer_the_truth(open_age, cohorts):
    before, after, result = errors(truth_of(0.7, 1, 1), open_age, cohorts)
    assert (after < before / 2).all()
    assert result.fit["age"].iloc[-2] == f"{open_age}+"


def test_cross_validation_does_not_chase_the_errors_of_splitting():
    before, after, _ = errors(truth_of(0.7, 1, 1), 85, years=range(2012, 2019), penalty=None)
    assert (after < before / 2).all()


def test_the_true_table_is_left_alone():
    assert errors(TOWN, 90)[2].changes.empty


def test_longer_life_in_care_is_not_laid_on_the_uncertified():
    with pytest.warns(InputWarning, match="each kind of move was scaled"):
        before, after, result = errors(truth_of(0.8, 0.85, 0.85), 90)
    assert (after < before / 4).all()
    np.testing.assert_allclose(result.kinds["factor"], [0.8, 1, 1, 0.85, 0.85], atol=0.04)
    assert result.fit["rmse_before"].iloc[-1] > 5 * result.fit["rmse_after"].iloc[-1]


def test_one_year_will_do_with_a_life_table():
    with pytest.warns(InputWarning, match="of one year"):
        before, after, _ = errors(truth_of(0.7, 1, 1), 90, years=[2018])
    assert (after < before / 2).all()
