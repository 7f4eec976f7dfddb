"""A region's own data, from the tutorial's commands to the results."""

import contextlib
import re
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest

import inahsim
from inahsim.builder.targets import TOLERANCES
from inahsim.cli.main import main
from tests.builder.recipes import recipe
from tests.experiment.small import small_run

PAGE = Path(__file__).parents[2] / "docs/tutorials/own-region.md"


def type_in(line):
    command, _, file = line.partition(" > ")
    with contextlib.ExitStack() as stack:
        if file:
            target = stack.enter_context(Path(file).open("w", encoding="utf-8"))
            stack.enter_context(contextlib.redirect_stdout(target))
        with pytest.raises(SystemExit, match=r"^0$"):
            main(shlex.split(command)[1:])


def edit(line):
    path, key = Path("akita/run.toml"), line.partition(" ")[0]
    before, heading, after = path.read_text(encoding="utf-8").partition("[initpop]\n")
    after, count = re.subn(rf"(?m)^# {key} = .*$", line, after, count=1)
    assert count == 1
    path.write_text(before + heading + after, encoding="utf-8")


def test_the_tutorial_projects_akita(shared, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(shared / "user-files/estat_census_prefectures.csv", "census.csv")
    for kind, block in re.findall(r"(?s)```(\w+)\n(.*?)```", PAGE.read_text(encoding="utf-8")):
        for line in block.splitlines():
            (type_in if kind == "sh" else edit)(line)

    read = pd.read_csv("akita/initpop/ages.csv").groupby("sex")["population"].sum()
    assert read.round().to_dict() == {"male": 508_687, "female": 575_457}
    results = inahsim.open_results("akita/results")
    ages = results.initial_population().query("group == 'age'")
    assert (ages["step_3"] - ages["target"]).abs().max() <= TOLERANCES["age"]
    pyramid = results["pyramid"].query("year == 2010 and item == 'total' and sex == 'female'")
    thousands = pyramid.set_index("age")["mean"]
    assert thousands[["85-89", "90-94", "95-99", "100+"]].sum() == pytest.approx(33.463, rel=0.02)
    assert results["costs"]["mean"].isna().all()


def test_a_region_with_a_recipe_of_its_own_gets_no_national_costs(tmp_path):
    sizes = [("128_057_000", "1_280_570"), ("51_842_307", "518_423")]
    region = small_run(None, until=2011, set={"initpop.recipe": recipe(tmp_path, toml=sizes)})
    assert region["costs"]["mean"].isna().all()
    nation = small_run(None, until=2011)["costs"].query("year == 2010 and item == 'medical'")
    assert nation["mean"].item() == pytest.approx(37.4)


def test_a_run_realises_the_life_expectancy_of_a_users_life_table(shared):
    table = f"rates.mortality={shared / 'official/life_tables.csv'}"
    events = inahsim.run("fukawa-2012", until=2030, set=[table], progress=False)["events"]
    # The last table, of 2020, holds from then on. One year alone has an error of about 0.2.
    realised = events.query("year > 2020").groupby("item")["mean"].mean()
    assert realised[["e0_male", "e0_female"]].tolist() == pytest.approx([81.56, 87.71], abs=0.3)
