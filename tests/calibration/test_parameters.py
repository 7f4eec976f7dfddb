import math

import numpy as np
import pytest

from inahsim.calibration.parameters import Parameters
from inahsim.calibration.plan import Fit, read_fits, read_plan
from inahsim.calibration.trends import carried_on
from inahsim.errors import InputError
from inahsim.settings import Settings

DOUBLE = math.log(2)


def values(fits, *vector):
    return Parameters(fits, Settings()).values(np.array(vector))


def test_numbers_curves_paths_and_lists_can_be_fitted():
    texts = ["divorce.wife_returns", "leaving_home.male@25", "marriage.trend@2020"]
    fits = read_fits([*texts, "coresidence.alone_by_level@1,2"])
    assert values(fits, DOUBLE, DOUBLE, -DOUBLE, 0, DOUBLE) == {
        "divorce.wife_returns": 0.7,
        "leaving_home.male": Settings().leaving_home.male | {25: 0.14},
        "marriage.trend": {2010: 1, 2020: 0.5},
        "coresidence.alone_by_level": (0.8, 1, 3, 1.5),
    }


def test_points_can_share_one_factor_and_zeros_stay():
    fits = {"institution.entry": Fit(start=[0, 0, 0.1, 0.2], together=True)}
    assert values(fits, DOUBLE) == {"institution.entry": (0, 0, 0.2, 0.4)}


def test_bounds_are_the_settings_own_unless_narrower_ones_are_given():
    fits = {"divorce.wife_returns": Fit(), "divorce.trend": Fit(low=0.5, high=4.0)}
    parameters = Parameters(fits | {"mortality.e0_male": Fit(start=80)}, Settings())
    assert list(parameters.values(parameters.high).values()) == [1, 4, 110]
    assert list(parameters.values(parameters.low).values())[1:] == [0.5, 20]
    assert parameters.spreads[2] < 0.25, "a factor of e is no weak prior for a life expectancy"


def test_smoothing_ties_neighbours_of_one_setting_only():
    fits = {"moving_out.rate": Fit(start={20: 0.1, 30: 0.1}, smooth=0.5), "divorce.trend": Fit()}
    assert Parameters(fits, Settings()).prior().tolist() == [*np.eye(3).tolist(), [-2, 2, 0]]


def test_a_trend_goes_on_at_its_rate_and_halves():
    later = carried_on({2000: 1.0, 2010: math.exp(0.2)}, 10)
    # The integral of 0.02 * 2 ** (-t / 10) over the first ten years, and then over the next.
    assert math.log(later[2020]) - 0.2 == pytest.approx(0.1 / DOUBLE)
    assert math.log(later[2030] / later[2020]) == pytest.approx(0.05 / DOUBLE)
    assert max(later) == 2060


def test_a_trend_stops_short_of_a_bound():
    fit = Fit(start={2000: 0.4, 2010: 0.7}, half_life=10.0)
    path = values({"divorce.wife_returns": fit}, 0, 0)["divorce.wife_returns"]
    assert list(path) == [2000, 2010, 2015]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("leaving_hom.factor", "did you mean leaving_home.factor"),
        ("persons", "a whole number"),
        ("institution.rule", "a choice"),
        ("initpop.people", "rates and factors of events"),
        ("moving_out.rate", "give it a start"),
        ("institution.entry", "a start above 0"),
        ("leaving_home.male@26", "only 18, 25"),
        ("migration.married_share@3", "no points"),
        ("leaving_home.factor@soon", "whole years or ages"),
        ("leaving_home.factor@20", "the year"),
    ],
)
def test_what_cannot_be_fitted_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        Parameters(read_fits([text]), Settings())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[fit.divorce.trend]", r'\[fit."divorce.trend"\]'),
        ('[fit."divorce.trend"]\nspred = 1', "did you mean spread"),
        ('[fit."divorce.trend"]\nspread = 0', "greater than 0"),
        ('[fit."divorce.trend"]\nlow = 2', "between low and high"),
        ('[fit."divorce.trend"]\nhalf_life = 5', "two or more years"),
        ("format = 2", "upgrade"),
    ],
)
def test_a_faulty_plan_is_refused(tmp_path, text, message):
    (tmp_path / "plan.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        Parameters(read_plan(tmp_path / "plan.toml").fit, Settings())
