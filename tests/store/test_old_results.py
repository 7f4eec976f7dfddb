import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from inahsim.disk import hdf
from inahsim.disk.hdf import FORMATS
from inahsim.experiment import compare, open_results
from inahsim.store import archive
from tests.store.old_results import FIXTURES


@pytest.mark.parametrize("number", range(1, FORMATS["results"] + 1))
def test_results_of_every_format_so_far_open(number):
    folder = FIXTURES / f"format-{number}"
    hdf.verify(folder / "results.h5", archive.KIND)
    results = open_results(folder)
    assert results.seeds == {"standard": [1, 2], "independent": [1, 2]}
    assert results.settings("independent")["institution.rule"] == "independent"
    assert results.implied()["tfr"].iloc[-1] == pytest.approx(1.4)
    assert not results.initial_population().empty
    for name in ("summary", "differences"):
        then, now = pd.read_csv(folder / f"{name}.csv"), results[name]
        assert now["item"].tolist() == then["item"].tolist()
        np.testing.assert_allclose(now[["mean", "low"]], then[["mean", "low"]], atol=1e-12)

    # The counts must still make tables, too.
    people = results.replicates("population").query("item == 'population_m' and year == 2011")
    stored = results["summary"].query("item == 'population_m' and year == 2011")
    assert people["value"].mean() == pytest.approx(stored["mean"].mean())
    assert not compare(results, table="households").empty
    assert set(results.replicates("kin")["item"]) == set(results["kin"]["item"])


def test_results_that_were_pickled_with_the_first_releases_module_names_load():
    results = open_results(Path(__file__).with_name("formats") / "format-1")
    content = pickle.dumps(results, protocol=0)
    for now, then in (
        ("results.opening", "experiment.results"),
        ("store.metadata", "store.records"),
    ):
        assert now.encode() in content
        content = content.replace(now.encode(), then.encode())
    assert pickle.loads(content)["summary"].equals(results["summary"])


@pytest.mark.parametrize("number", range(1, FORMATS["forecast"] + 1))
def test_forecasts_of_every_format_so_far_open(number):
    folder = FIXTURES / f"forecast-{number}"
    then, now = pd.read_csv(folder / "households.csv"), open_results(folder)["households"]
    np.testing.assert_allclose(now.loc[:, "p2.5":], then.loc[:, "p2.5":])
