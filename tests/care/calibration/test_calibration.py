import numpy as np
import pandas as pd
import pytest

from inahsim import care
from inahsim.care.calibration.elastic_net import Problem
from inahsim.care.common.states import CERTIFIED_STATES
from inahsim.care.made_up.town import true_intensities, true_table
from inahsim.errors import InputError
from tests.care.tables import assert_valid, care_table, cells

LOCAL = true_table(true_intensities()).moves[0, 2]
TABLE = care_table(LOCAL, CERTIFIED_STATES)


def stocks_under(matrix, years, random, noise=0.0):
    """Single ages, so that nothing is lost in splitting. Each year's entrants differ."""
    people, parts = np.zeros((36, 8)), []
    people[0] = 1000
    for year in range(2000, 2000 + years):
        seen = people * random.normal(1, noise, people.shape)
        keys = {"year": year, "sex": "male", "age": [*map(str, range(65, 100)), "100+"]}
        parts.append(pd.DataFrame(keys | dict(zip(CERTIFIED_STATES, seen.T, strict=True))))
        older = people @ matrix[:, :-1]
        people = np.vstack([random.lognormal(8, 1, 8), older[:-2], older[-2] + older[-1]])
    return pd.concat(parts, ignore_index=True)


def sparse_change():
    change = np.zeros_like(LOCAL)
    change[0, 0], change[0, 3] = 0.008, -0.008
    change[4, 4], change[4, 6] = -0.05, 0.05
    change[7, 7], change[7, 8] = 0.03, -0.03
    return change


@pytest.mark.parametrize(("noise", "tolerance"), [(0, 1e-4), (0.002, 0.005)])
def test_a_known_sparse_change_is_recovered(noise, tolerance):
    stocks = stocks_under(LOCAL + sparse_change(), 14, np.random.default_rng(1), noise)
    result = care.calibrate(TABLE, stocks)
    np.testing.assert_allclose(cells(result.table) - LOCAL, sparse_change(), atol=tolerance)
    fit = result.fit.iloc[-1]
    assert fit["rmse_after"] <= fit["rmse_held_out"] < fit["rmse_before"] / 5
    assert fit["r2_after"] > fit["r2_before"]


def test_a_table_that_fits_is_left_alone():
    result = care.calibrate(TABLE, stocks_under(LOCAL, 4, np.random.default_rng(1)))
    assert result.changes.empty


def test_the_result_is_valid_whatever_the_stocks():
    random = np.random.default_rng(2)
    for alpha in (0, 0.5, 0.95, 1) * 8:
        matrix = random.dirichlet(np.full(5, 0.4), 4) * (
            random.random((4, 5)) > 0.3
        ) + 0.01 * np.eye(4, 5)
        matrix /= matrix.sum(axis=1, keepdims=True)
        before, after = random.dirichlet(np.ones(4), 3), random.exponential(0.4, (3, 5))
        free = matrix > 0 if random.random() < 0.5 else np.ones((4, 5), dtype=bool)
        result = Problem(matrix, before, after, alpha, free).solve(10 ** random.uniform(-7, 0))
        assert (result >= 0).all()
        assert not result[~free].any()
        np.testing.assert_allclose(result.sum(axis=1), 1, rtol=0, atol=1e-12)


@pytest.mark.parametrize("alpha", [0, 0.5, 1])
def test_one_row_has_a_closed_form(alpha):
    # Minimises (0.1 - e)² + 0.02 (2 alpha e + (1 - alpha) e²).
    problem = Problem(
        np.array([[0.8, 0.2]]),
        np.ones((1, 1)),
        np.array([[0.9, 0.1]]),
        alpha,
        np.ones((1, 2), bool),
    )
    change = (0.1 - 0.02 * alpha) / (1 + 0.02 * (1 - alpha))
    np.testing.assert_allclose(problem.solve(0.02), [[0.8 + change, 0.2 - change]], atol=1e-6)


def test_deaths_are_drawn_to_the_life_table():
    stocks = stocks_under(LOCAL, 4, np.random.default_rng(1))
    life_table = pd.DataFrame({"age": range(65, 110), "qx": 0.3})
    result = care.calibrate(TABLE, stocks, life_table=life_table, penalty=1e-5)
    assert_valid(result.table)
    deaths = result.stocks.query("state == 'dead'")
    people = stocks.groupby("year")[list(CERTIFIED_STATES)].sum().sum(axis=1)
    np.testing.assert_allclose(deaths["observed"], 0.3 * people[:-1])
    assert deaths["before"].sum() < deaths["after"].sum() < deaths["observed"].sum()


def test_faults_are_named():
    stocks = stocks_under(LOCAL, 3, np.random.default_rng(1))
    with pytest.raises(InputError, match="three years running"):
        care.calibrate(TABLE, stocks.query("year < 2002"))
    with pytest.raises(InputError, match="row 41, column age: there is a gap"):
        care.calibrate(TABLE, stocks.drop(index=40))
    with pytest.raises(InputError, match="row 0, column population: more people are in care"):
        care.calibrate(TABLE, stocks.rename(columns={"none": "population"}))


def test_impossible_moves_stay_so_only_when_asked():
    local = np.array([[0.9, 0.05, 0.05], [0.0, 0.8, 0.2]])
    truth = np.zeros((8, 9))
    truth[:2, :2], truth[:2, -1] = [[0.9, 0.05], [0.1, 0.7]], [0.05, 0.2]
    table = care_table(local, CERTIFIED_STATES[:2])
    stocks = stocks_under(truth, 8, np.random.default_rng(1))
    free, kept = (care.calibrate(table, stocks, penalty=1e-7, keep_zeros=k) for k in (False, True))
    assert cells(free.table)[1, 0] == pytest.approx(0.1, abs=0.01)
    assert cells(kept.table)[1, 0] == 0


def test_each_year_takes_the_nearest_life_table_and_entry_is_the_last_years():
    stocks = stocks_under(LOCAL, 4, np.random.default_rng(1))
    life_tables = pd.concat(
        pd.DataFrame({"year": year, "age": range(65, 110), "qx": qx})
        for year, qx in ((1999, 0.1), (2003, 0.2), (2050, 0.4))
    )
    result = care.calibrate(TABLE, stocks, life_table=life_tables, penalty=1e-3)
    people = stocks.groupby("year")[list(CERTIFIED_STATES)].sum().sum(axis=1)
    deaths = result.stocks.query("state == 'dead'")["observed"]
    np.testing.assert_allclose(deaths, people[:-1] * [0.1, 0.2, 0.2])
    youngest = stocks.query("year == 2003 and age == '65'")[list(CERTIFIED_STATES)].to_numpy()[0]
    np.testing.assert_allclose(result.table["entry"], youngest / youngest.sum())


def test_the_lasso_is_chosen_for_a_sparse_change_and_its_path_ends_there():
    stocks = stocks_under(LOCAL + sparse_change(), 6, np.random.default_rng(1))
    result = care.calibrate(TABLE, stocks, alpha=[0, 1], by_kind=False)
    mixing = result.mixing.set_index("method")
    assert mixing["chosen"].to_dict() == {"ridge": False, "lasso": True}
    assert mixing["cells_changed"]["lasso"] < mixing["cells_changed"]["ridge"]
    curve = result.validation
    assert curve["rmse_held_out"][curve["chosen"]].item() == curve["rmse_held_out"].min()
    assert curve["rmse_held_out"].min() == pytest.approx(mixing["rmse_held_out"]["lasso"])
    assert curve["rmse_after"].is_monotonic_decreasing
    chosen = result.paths.query("chosen and abs(change) > 1e-9")
    np.testing.assert_allclose(chosen["change"], result.changes["change"])
