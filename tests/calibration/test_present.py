"""The procedure behind the present-day runs."""

import re
import shutil
import tomllib

import numpy as np
import pandas as pd
import pytest

from inahsim.calibration.present import rebuilding, rules
from inahsim.calibration.present.care_need import care_table
from inahsim.calibration.present.known import Known
from inahsim.calibration.present.marital_mortality import marital_mortality
from inahsim.folders import shipped
from inahsim.settings import load_run

ROOT = shipped("runs").parent


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("year", [2010, 2020])
def test_the_shipped_files_are_what_the_statistics_give(shared, year):
    plan = read(f"rates/households/plans/to-{year}-couples.toml")
    curve = tomllib.loads(plan)["given"]["divorce"]["by_duration"]
    durations = curve, re.search(r"divorces of (\d+) by duration", plan)[1]
    files = rebuilding.inputs(shared, year, durations)
    if year == 2020:
        files["rates/care/japan-2020.csv"] = care_table(Known(shared, 2025), year)
    else:
        files |= rebuilding.run_file(shared, year)
    assert [name for name, text in files.items() if text != read(name)] == []


def test_a_back_test_is_the_same_whatever_happened_later(shared, tmp_path):
    for folder in ("official", "national", "prefectures"):
        shutil.copytree(shared / folder, tmp_path / folder, copy_function=shutil.copyfile)
        (tmp_path / folder).chmod(0o700)
    changed = 0
    for path in tmp_path.glob("*/*.csv"):
        table = pd.read_csv(path)
        if "year" in table and (table["year"] > 2005).any():
            numbers = table.select_dtypes("number").columns.drop("year")
            table.loc[table["year"] > 2005, numbers] *= 0
            table.to_csv(path, index=False)
            changed += 1
    assert changed > 15
    assert rebuilding.inputs(tmp_path, 2005) == rebuilding.inputs(shared, 2005)
    facts = [rebuilding.from_the_past(Known(folder, 2005)) for folder in (tmp_path, shared)]
    assert facts[0] == facts[1]


def test_ratios_of_mortality_agree_with_a_cell_worked_by_hand(shared):
    curves, _ = marital_mortality(Known(shared, 2020))
    # Men aged 65-69 in 2020: 12,123 of 565,078 never married died, and 27,474 of 2,980,540 married.
    by_hand = 12_123 / 565_078 / (27_474 / 2_980_540)
    assert curves["never_married_male"][70] == pytest.approx(by_hand, rel=0.1)


def test_the_censuses_imply_about_the_migration_that_the_un_estimates(shared):
    ours = rules.past_migration(Known(shared, 2020))
    un = pd.read_csv(shared / "official/un_net_migration.csv", index_col="year").squeeze()
    assert ours[2018] == pytest.approx(1000 * un.loc[2016:2020].mean(), rel=0.1)


def test_corners_give_the_same_path():
    path = {2000: 0.0, 2001: 5.0, 2002: 5.0, 2003: 5.0, 2004: 7.0, 2005: 7.0}
    corners = rules.corners(path)
    assert len(corners) == 5
    assert np.interp(list(path), list(corners), list(corners.values())).tolist() == [*path.values()]


def test_run_files_of_the_last_release_have_the_new_mechanisms_off(tmp_path):
    path = tmp_path / "old.toml"
    path.write_text(
        'base_year = 2020\ninitpop.recipe = "japan-2020"\nrates.households = "japan-2020"\n'
    )
    old, new, paper = (
        next(iter(load_run(run).cases.values())) for run in (path, "japan-2020", "fukawa-2012")
    )
    for section in ("marital_mortality", "fertility", "group_living", "living_apart"):
        own = [getattr(each, section).model_dump(exclude={"tfr"}) for each in (old, new, paper)]
        assert own[0] == own[2] != own[1]
