import gc
import json
import shlex

import h5py
import numpy as np
import pandas as pd
import pytest

from inahsim import limits
from inahsim.cli.main import main
from inahsim.errors import InputError
from inahsim.experiment import open_results
from tests.experiment.small import CASES, PERSONS, SEEDS, UNTIL, small_run, table_bytes


def test_two_workers_give_the_bytes_of_one(reference, tmp_path):
    small_run(tmp_path, cases=CASES, seeds=SEEDS, workers=2)
    assert table_bytes(tmp_path) == table_bytes(reference.folder)


def test_the_csv_files_are_the_tables(reference):
    for name in ("living_arrangements", "population"):
        path = reference.folder / "tables" / f"{name}.csv"
        written = pd.read_csv(path)
        pd.testing.assert_frame_equal(written, reference[name], rtol=1e-14, atol=1e-14)


def test_tables_are_the_mean_and_sd_of_the_replicates(reference):
    keys = ["case", "year", "sex", "age", "item"]
    values = reference.replicates("care_levels").groupby(keys, sort=False)["value"]
    table = reference["care_levels"]
    assert table["sd"].max() > 0
    for column, expected in {"mean": values.mean(), "sd": values.std()}.items():
        np.testing.assert_allclose(table[column], expected, atol=1e-9)


def test_plain_h5py_finds_the_population_as_documented(reference):
    with h5py.File(reference.folder / "results.h5") as file:
        assert file.attrs["format"] == 1
        assert json.loads(file["cases"].attrs["names"]) == ["standard", "independent"]
        case = file["cases/0"]
        layout = json.loads(case.attrs["layout"])
        assert json.loads(case.attrs["settings"])["persons"] == PERSONS
        assert case["seeds"][:].tolist() == [1, 2, 3]
        assert case["rates/birth.per_woman"][-1].sum() == pytest.approx(1.4)
        records = case["counts/people"][:].sum(axis=(2, 3, 4))
    people = (records[:, -1] * layout["people"] / records[:, 0]).mean()
    table = reference["population"].set_index(["case", "year", "item"])
    assert table["mean"]["standard", UNTIL, "population_m"] == pytest.approx(people / 1e6)


def test_the_institution_rule_leaves_the_population_exactly_as_it_is(reference):
    with h5py.File(reference.folder / "results.h5") as file:
        standard, independent = file["cases/0/counts"], file["cases/1/counts"]
        for name in ("people", "births", "deaths"):
            assert np.array_equal(standard[name], independent[name])
            assert not np.array_equal(standard[name][0], standard[name][1])
        assert not np.array_equal(standard["living"], independent["living"])


def test_the_stored_command_gives_the_same_tables(tmp_path, monkeypatch):
    changes = {"fertility.tfr": {2010: 1.4, 2015: np.float64(2)}, "mortality.e0_male": None}
    changes |= {"institution.rule": "independent", "mortality.aligned": False}
    small_run(tmp_path / "first", cases="standard", seeds=2, set=changes)
    first = small_run(tmp_path / "first", cases="more_marriage", set=changes)
    monkeypatch.chdir(tmp_path)
    for line in first.command.split(" && "):
        with pytest.raises(SystemExit, match="0"):
            main([*shlex.split(line)[1:], "--no-report"])
    assert table_bytes(tmp_path / "results") == table_bytes(first.folder)


def test_without_a_folder_results_last_as_long_as_they_are_held():
    results = small_run(None, report=True)
    folder = results.folder
    assert results["summary"]["low"].isna().all()
    assert results["differences"].empty
    assert not (folder / "report.html").exists()
    del results
    gc.collect()
    assert not folder.exists()


def test_a_population_for_each_seed_makes_the_base_year_vary(reference):
    def base_year_sd(results):
        return results["living_arrangements"].query("year == 2010")["sd"].max()

    assert base_year_sd(reference) == 0
    assert base_year_sd(small_run(None, seeds=2, set={"initpop.per_seed": True})) > 0


def test_case_names_may_be_any_text(tmp_path):
    names = ["=1+1", "../高位", "../高位/", "A", "a"]
    cases = "".join(f'[cases."{name}"]\nfertility.tfr = 1.{n}\n' for n, name in enumerate(names))
    (tmp_path / "odd.toml").write_text(f"format = 1\n{cases}", encoding="utf-8")
    small_run(tmp_path / "out", tmp_path / "odd.toml", cases="all", snapshots=[UNTIL])
    results = open_results(tmp_path / "out")
    assert results.cases == names
    assert [results.settings(name)["fertility.tfr"] for name in names] == [1, 1.1, 1.2, 1.3, 1.4]
    assert len(list((tmp_path / "out" / "snapshots").glob("*/*.h5"))) == len(names)
    written = pd.read_csv(tmp_path / "out" / "tables" / "summary.csv")["case"]
    assert written.str.removeprefix("'").unique().tolist() == names
    assert sorted(path.name for path in tmp_path.iterdir()) == ["odd.toml", "out"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"seeds": 0}, "--seeds"),
        ({"seeds": 2.5}, "--seeds"),
        ({"workers": -1}, "--workers"),
        ({"threads": 0}, "--threads"),
        ({"scheduler": ""}, "--scheduler"),
        ({"workers": 2, "scheduler": "tcp://127.0.0.1:1"}, "--workers"),
        ({"snapshots": [UNTIL + 1]}, f"2010 to {UNTIL}"),
        ({"snapshots": ["last"]}, "--snapshot"),
        ({"cases": "standrd"}, "standard"),
        ({"set": {"rates.mortality": "absent.csv"}}, "absent.csv"),
        ({"set": ["fertility.tfr=-1"]}, "fertility.tfr"),
    ],
)
def test_a_mistake_is_refused_before_the_folder_is_made(tmp_path, options, cause):
    with pytest.raises(InputError, match=cause):
        small_run(tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


def test_a_run_too_large_for_memory_is_refused_at_once(tmp_path, monkeypatch, watch):
    monkeypatch.setattr(limits, "available_memory", lambda: 10**5)
    with pytest.raises(InputError, match="would fit"):
        small_run(tmp_path / "out")
    assert not watch.seeds
    assert not (tmp_path / "out").exists()
