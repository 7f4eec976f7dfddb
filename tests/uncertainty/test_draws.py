import pickle

import numpy as np
import pytest

from inahsim.errors import InputError, InputWarning
from inahsim.rates.schedule import make_schedule
from inahsim.rates.stored import read_document
from inahsim.uncertainty.luck import Luck, uniforms
from inahsim.uncertainty.processes import Process, Processes, processes_path
from tests.engine.making import settings
from tests.uncertainty.making import CERTAIN, PEOPLE, draws_of, sample

OPEN = {"migration.net": 100_000}
SET = """
leaving_home.factor = { 2000 = 1.0, 2010 = 2.0, 2015 = 2.681, 2020 = 3.297 }
leaving_home.male = { 20 = 0.1, 30 = 0.2 }
[fit.spreads]
"leaving_home.factor@2010" = { sd = 0.1, low = 0.01, high = 9, half_life = 10, correlation = [] }
"leaving_home.male@30" = { sd = 0.2, low = 0.01, high = 1.5, correlation = [-0.8] }
"""


@pytest.mark.parametrize(
    ("spreads", "variance"),
    [
        ({"walk": 2}, 4 * 3),
        ({"drift": 1, "half_life": 1}, 3 + 4 * 0.5 + 2 * 0.25),
        ({"swing": 1, "persistence": 0.5}, 1 + 0.25 + 0.0625),
        ({"level": 1, "persistence": 0.5}, 0.875**2),
    ],
)
def test_the_variance_after_three_years_is_the_closed_form(spreads, variance):
    process = Process(source="care", setting="care.stay_factor", status="assumed", **spreads)
    third = [process.deviations(Luck(point), 3)[2] for point in uniforms("test", 1000).tolist()]
    assert np.var(third) == pytest.approx(variance, rel=0.14)


def test_only_earlier_estimates_are_used():
    stored = read_document(processes_path(settings()), Processes)
    for year, latest in ((2005, 2005), (2014, 2010), (2025, 2025)):
        processes, pace = stored.known_in(year)
        assert {each.year for each in (*processes, pace)} == {latest, None}
    with pytest.warns(InputWarning, match="no estimates from data up to 1990"):
        stored.known_in(1990)


def test_what_was_registered_is_certain_but_care_is_not():
    found = sample(draws_of(OPEN | {"uncertainty.observed_until": 2015}), 3)
    varies = {name: np.ptp(values, axis=0) > 0 for name, values in found.items()}
    for name in ("fertility.tfr", "mortality.e0_male", "marriage.factor", "migration.net"):
        assert varies[name].tolist() == [False] * 6 + [True] * 5
    assert varies["care.stay_factor"].tolist() == [False] + [True] * 10


def test_draws_are_shared_whatever_else_differs():
    usual = draws_of({"fertility.tfr": 1.0}).draw(7, PEOPLE).inputs
    others = OPEN | {"fertility.tfr": 2.0, "until": 2030, "uncertainty.spread.divorce": 0}
    other = draws_of(others | {"uncertainty.mortality.e0_male": "fixed"}).draw(7, PEOPLE).inputs
    assert other["fertility.tfr"][:11] == pytest.approx(2 * usual["fertility.tfr"])
    assert other["mortality.e0_female"][:11] == pytest.approx(usual["mortality.e0_female"])
    assert not {"divorce.factor", "mortality.e0_male"} & other.keys()
    assert "migration.net" not in usual


def test_migration_strays_in_proportion_to_the_population():
    draws = draws_of(OPEN)
    whole, tenth = (draws.draw(1, n).inputs["migration.net"] - 1e5 for n in (PEOPLE, PEOPLE / 10))
    assert whole[-1] != 0
    assert tenth == pytest.approx(whole / 10)


@pytest.fixture
def calibrated(tmp_path):
    (tmp_path / "set.toml").write_text(SET)
    others = ("fertility", "mortality", "marriage", "divorce", "care", "model")
    return {"rates.households": tmp_path / "set.toml"} | {
        f"uncertainty.spread.{source}": 0 for source in others
    }


def test_parameters_keep_their_spreads_correlation_bounds_and_trend(calibrated):
    only = {"uncertainty.spread.parameters": 1, "uncertainty.spread.households": 0}
    found = sample(draws_of(calibrated | only), 300)
    path = np.log(found["leaving_home.factor"][:, [0, 10]] / [2, 3.297])
    curve = np.log(found["leaving_home.male@30"][:, 0] / 0.2)
    assert not path[:, 0].any()
    # A tenth of the error a year goes on, and halves in ten years.
    assert path[:, 1].std() == pytest.approx(0.1 * (1 + 0.5 / np.log(2)), rel=0.12)
    assert np.corrcoef(path[:, 1], curve)[0, 1] == pytest.approx(-0.8, abs=0.06)
    assert curve.max() == pytest.approx(np.log(1.5))
    assert (found["leaving_home.male@20"] == 0.1).all()


def test_an_earlier_point_that_is_higher_means_a_slower_trend(calibrated):
    own = calibrated | {"uncertainty.spread.parameters": 1, "uncertainty.spread.households": 0}
    later = draws_of(own).draw(1, PEOPLE).inputs["leaving_home.factor"][10]
    own["rates.households"].write_text(SET.replace("factor@2010", "factor@2000"))
    earlier = draws_of(own).draw(1, PEOPLE).inputs["leaving_home.factor"][10]
    reach = 0.5 / np.log(2)
    assert np.log(earlier / 3.297) / np.log(later / 3.297) == pytest.approx(-reach / (1 + reach))


def test_a_trend_changes_its_pace_but_not_its_shape(calibrated):
    logs = np.log(draws_of(calibrated).draw(1, PEOPLE).inputs["leaving_home.factor"] / 2)
    paces = logs[[5, 10]] / np.log(np.array([2.681, 3.297]) / 2)
    assert paces[0] == pytest.approx(paces[1])
    assert paces[0] != pytest.approx(1)


def test_a_set_without_sound_spreads_is_named(calibrated):
    own = calibrated | {"uncertainty.spread.parameters": 1}
    own["rates.households"].write_text(SET.replace("[-0.8]", "[]"))
    with pytest.raises(InputError, match=r"set\.toml: \[fit\.spreads\]"):
        draws_of(own)
    own["rates.households"].write_text(SET.partition("[fit")[0])
    with pytest.warns(InputWarning, match="stay fixed"):
        draws_of(own)


@pytest.mark.parametrize("change", ["delete", "edit"])
def test_rate_files_travel_with_the_draws(tmp_path, change):
    file = tmp_path / "tfr.csv"
    file.write_text("year,tfr\n2010,1.9\n")
    sent = pickle.dumps(draws_of(CERTAIN | {"rates.tfr": file}))
    file.unlink() if change == "delete" else file.write_text("year,tfr\n2010,1.1\n")
    schedule = make_schedule(pickle.loads(sent).draw(1, PEOPLE).settings)
    assert schedule.implied()["tfr"].iloc[-1] == pytest.approx(1.9)
