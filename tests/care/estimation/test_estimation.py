import numpy as np
import pandas as pd
import pytest

from inahsim import care
from inahsim.errors import InputError
from tests.care.tables import assert_valid, cells, frame

KEYS = ["sex", "age", "from", "to"]


def test_the_papers_counts_give_its_matrices(published):
    result = care.estimate_from_counts(
        published("tanaka_transition_counts"), published("tanaka_person_years_reconstructed")
    )
    paper = published("tanaka_transition_percent").query("`from` != 'dead'")
    np.testing.assert_allclose(100 * cells(result.table), paper.iloc[:, 2:], atol=0.02)


def test_known_intensities_lie_in_their_intervals_at_the_nominal_rate(town, town_estimate):
    assert (town.register["entry"] > town.register["entry"].min()).mean() > 0.2
    assert town.register["exit"].notna().mean() > 0.05
    both = town_estimate.intensities.merge(town.intensities, on=KEYS, suffixes=("", "_true"))
    both = both[both["intensity_true"] * both["person_years"] >= 2]
    covered = both["intensity_true"].between(both["low"], both["high"])
    assert len(both) > 500
    assert abs(covered.mean() - 0.95) < 3 * np.sqrt(0.95 * 0.05 / len(both))


def test_smoothing_brings_intensities_closer_to_the_truth(town, town_estimate):
    both = town_estimate.intensities.merge(town.intensities, on=KEYS, suffixes=("", "_true"))
    errors = both[["intensity", "fitted"]].sub(both["intensity_true"], axis=0).pow(2).mean()
    assert errors["fitted"] < errors["intensity"] / 2


def test_the_estimate_and_aalen_johansen_agree_with_the_true_table(town, town_estimate):
    assert_valid(town_estimate.table)
    ours, true = (
        care.multistate_expectancy(t, start=["all"]) for t in (town_estimate.table, town.table)
    )
    np.testing.assert_allclose(ours["independent_years"], true["independent_years"], atol=0.35)
    keys = ["sex", "start_age", "from", "age"]
    curves = care.occupancy(town.table, start=["none"]).set_index(keys)
    found = town_estimate.probabilities.query("`from` == 'none' and age <= 95").set_index(keys)
    np.testing.assert_allclose(found, curves.loc[found.index], atol=0.025)


@pytest.mark.filterwarnings("ignore::inahsim.errors.InputWarning")
@pytest.mark.parametrize(("people", "smoothed"), [(40, True), (300, False), (2000, True)])
def test_a_small_town_gets_a_valid_table(people, smoothed):
    town = care.made_up_histories(people, seed=people)
    table = care.estimate(town.register, town.records, smooth=smoothed).table
    assert_valid(table)
    assert care.multistate_expectancy(table, start=["all"])["life_expectancy"].between(5, 45).all()


def test_counts_without_time_at_risk_are_refused():
    counts = frame("from,none,care_1,dead\nnone,0,5,2\ncare_1,1,0,3")
    years = pd.DataFrame({"state": ["none", "care_1"], "person_years": [100, 0]}, index=[2, 3])
    with pytest.raises(InputError, match="row 3, column person_years: it is 0"):
        care.estimate_from_counts(counts, years)
