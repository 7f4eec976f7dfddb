import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from inahsim.builder.recipe import load_recipe
from inahsim.cli.main import main
from inahsim.errors import InputError
from inahsim.project import check_run, new_project
from inahsim.rates.schedule import make_schedule
from inahsim.settings import load_run
from inahsim.settings.keys import KEYS
from inahsim.settings.run_file import shipped_runs

AWKWARD = """
extends = "fukawa-2012"
title = 'A "quoted" \\ 題'
until = 2020
rates.households = "fitted.toml"
rates.tfr = "tfr.csv"
where.tfr."area no." = "a"
divorce.factor = 1
custom."喫煙" = {2010 = 0.2, 2020 = 0.1}
[cases."=1+1"]
[cases."高位"]
rates.last_year = 2000
mortality.e0_male = "none"
[cases."tfr_1.3"]
rates.households = "none"
rates.tfr = "none"
rates.care = "fukawa-2015"
"""


def recipe_of(settings):
    recipe = load_recipe(settings)
    history = recipe.history.flat() | {
        "rates.care": None
    }  # the case's own, compared with its rates
    return vars(recipe) | {"ages": recipe.ages.tolist(), "history": history}


def assert_same_rates(source, copy, cases="all"):
    sources, copies = load_run(source), load_run(copy)
    assert (copies.title, copies.descriptions) == (sources.title, sources.descriptions)
    assert (copies.title_ja, copies.texts) == (sources.title_ja, sources.texts)
    for name, settings in sources.select(cases).items():
        with warnings.catch_warnings(action="error"):
            expected, found = (make_schedule(s) for s in (settings, copies.cases[name]))
        assert recipe_of(copies.cases[name]) == recipe_of(settings)
        wanted, got = expected.arrays(), found.arrays()
        assert list(got) == list(wanted)
        for key, values in wanted.items():
            np.testing.assert_allclose(got[key], values, rtol=1e-7, atol=1e-12, err_msg=key)
        for key, value in vars(expected.costs).items():
            assert getattr(found.costs, key) == pytest.approx(value)


@pytest.mark.parametrize("source", shipped_runs())
def test_a_project_has_its_sources_settings_and_rates_wherever_it_is_moved(tmp_path, source):
    new_project(tmp_path / "a", source=source)
    moved = (tmp_path / "a").rename(tmp_path / "研究 1")
    sources, copies = load_run(source).cases, load_run(moved).cases
    assert list(copies) == list(sources)
    for name, settings in sources.items():
        for key, value in copies[name].flat().items():
            assert value == settings.flat()[key] or Path(value).is_relative_to(moved)
    assert_same_rates(source, moved, cases=list(sources)[-1:])


def test_a_project_from_a_run_with_files_of_its_own(tmp_path):
    files = {
        "mine.toml": AWKWARD,
        "fitted.toml": "divorce.factor = 2\nmarriage.factor = 2",
        "tfr.csv": "area no.,year,tfr\na,2010,1.5\nb,2010,1.9\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    path = new_project(tmp_path / "copy", source=tmp_path / "mine.toml")
    assert str(tmp_path) not in path.read_text(encoding="utf-8")
    assert_same_rates(tmp_path / "mine.toml", path)


def test_a_copied_recipe_still_finds_its_files(tmp_path):
    new_project(tmp_path)
    recipe = tmp_path / "initpop/fukawa-2010.toml"
    (tmp_path / "initpop/fukawa-2010.csv").rename(tmp_path / "targets.csv")
    text = recipe.read_text(encoding="utf-8").replace('"fukawa-2010.csv"', '"../targets.csv"')
    text = text.replace("[history]\n", '[history]\nrates.divorce = "../rates/divorce.csv"\n')
    recipe.write_text(text, encoding="utf-8")
    assert_same_rates(tmp_path, new_project(tmp_path / "a/b", source=tmp_path), "standard")


def test_every_setting_is_shown_with_the_value_that_holds(tmp_path):
    path = new_project(tmp_path)
    before = load_run(path).cases["standard"]
    settings, _, _ = path.read_text(encoding="utf-8").partition("# To pick rows")
    uncommented = re.sub(r"^# (?=\w+ = )", "", settings, flags=re.MULTILINE)
    shown = re.findall(r"^\w+ = ", uncommented, re.MULTILINE)
    assert len(shown) == len(["format", "title", "title_ja", *KEYS])
    path.write_text(uncommented, encoding="utf-8")
    assert load_run(path).cases["standard"] == before


def test_an_edited_table_counts(tmp_path):
    path = new_project(tmp_path)
    table = pd.read_csv(tmp_path / "rates/mortality.csv")
    table["qx"] = 0.1
    table.to_csv(tmp_path / "rates/mortality.csv", index=False)
    implied = check_run(path, {"mortality.e0_male": None}, cases="standard").implied
    assert implied["e0_male"].to_numpy() == pytest.approx(1 / 0.1 - 0.5, abs=0.05)


@pytest.mark.parametrize("name", ["run.toml", "rates/care.csv", "rates"])
def test_nothing_is_overwritten_or_half_written(tmp_path, name):
    mine = tmp_path / name
    mine.parent.mkdir(exist_ok=True)
    mine.write_text("mine", encoding="utf-8")
    with pytest.raises(InputError, match="choose another folder"):
        new_project(tmp_path)
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [mine]
    assert mine.read_text(encoding="utf-8") == "mine"


def test_the_command_says_what_to_do_next(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit, match=r"^0$"):
        main(["new", "my study"])
    path = Path("my study/run.toml")
    assert f'inahsim check "{path}"' in capsys.readouterr().out
