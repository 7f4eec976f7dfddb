"""`check` and `new` for runs with regions."""

import dataclasses
import io

import numpy as np
import pandas as pd
import pytest

from inahsim.cli.main import main
from inahsim.experiment.cases import prepare
from inahsim.experiment.changes import changes
from inahsim.project import check_run, new_project
from inahsim.rates.regions.reading import read_regions, region_sources
from inahsim.settings import load_run


def test_check_describes_the_regions(capsys):
    only = 'regions.only=["秋田県"]'
    with pytest.raises(SystemExit, match=r"^0$"):
        main(["check", "prefectures-2020", "--cases", "standard", "--regions", "--set", only])
    out, err = capsys.readouterr()
    table = pd.read_csv(io.StringIO(out), index_col="region")
    assert table["people"].to_dict() == {"Akita": 959_502, "Rest of Japan": 125_186_597}
    assert table["in_migrants"].tolist() == table["out_migrants"].tolist()[::-1]
    assert "2 regions with 126,146,099 people" in err


def test_check_describes_a_tie(tmp_path):
    path = tmp_path / "official.csv"
    rows = [f"2030,{sex},{age},30000000" for sex in ("male", "female") for age in ("0-49", "50+")]
    path.write_text("\n".join(["year,sex,age,population", *rows]))
    assert check_run("japan-2020", {"tie.projection": str(path)}, cases="standard").notes == (
        "Tied as a whole in 2030, by sex and 2 age bands to 50+: 120,000,000 people in 2030, "
        "after which the run goes its own way.",
    )
    path.write_text(path.read_text().replace("30000000", "30000"))
    (problem,) = check_run("japan-2020", {"tie.projection": str(path)}, cases="standard").problems
    assert "has 120,000 people in 2030 for the whole run, which has 126,146," in problem


def test_a_new_project_has_the_regional_files_and_check_lists_the_faults_of_each(tmp_path):
    run = new_project(tmp_path, source="prefectures-2020")
    own, shipped = (load_run(each).cases["standard"] for each in (run, "prefectures-2020"))
    assert own.regions.moves == str(tmp_path / "regions" / "moves.csv")
    assert region_sources(own) == region_sources(shipped)
    assert np.array_equal(read_regions(own).moves.leaving, read_regions(shipped).moves.leaving)

    for name in ("factors", "moves"):
        path = tmp_path / "regions" / f"{name}.csv"
        path.write_text(path.read_text("utf-8").replace("Akita", "Akitta"), "utf-8")
    problems = check_run(run, cases="standard").problems
    assert [problem.partition(",")[0] for problem in problems] == ["factors.csv", "moves.csv"]
    assert all("did you mean 'Akita'" in problem for problem in problems)


def test_check_names_a_regional_file_without_people_once(tmp_path):
    (path := tmp_path / "moves.csv").write_text("region,in_rate,out_rate\nNorth,1,1")
    overrides = {"regions.moves": str(path), "where.moves": {"year": "2020"}}
    (problem,) = check_run("japan-2020", overrides, cases="standard").problems
    assert "regions.moves needs regions" in problem


def test_results_from_before_there_were_regions_are_of_the_same_inputs():
    now = prepare("standard", load_run("fukawa-2012").cases["standard"], (), named=False).inputs
    lacking = {k: v for k, v in now.settings.items() if not k.startswith(("regions.", "tie."))}
    before = dataclasses.replace(now, settings=lacking)
    assert changes(before, now, lambda: ({}, {})) == []
    moving = dataclasses.replace(now, settings=now.settings | {"regions.mobility": 2.0})
    assert changes(before, moving, lambda: ({}, {})) == ["regions.mobility (1.0 there, 2.0 now)"]
